//! Cue sheets, as people really write them.

use std::path::Path;

use gamearc_core::text;

use crate::error::{Error, Result};

/// A sheet of 99 tracks with long titles is far smaller than this.
pub(super) const LONGEST_SHEET: usize = 1 << 20;
const FILE_TYPES: [&str; 5] = ["BINARY", "MOTOROLA", "WAVE", "AIFF", "MP3"];

/// Sheets that were pasted from a web page have these for spaces.
const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();
/// Each opening quote with its closing one.
const QUOTES: [(&str, &str); 3] = [("\"", "\""), ("'", "'"), ("\u{201c}", "\u{201d}")];
const SECTORS_PER_SECOND: u32 = 75;

/// What a cue sheet says about its first data track.
///
/// ```
/// let sheet = b"file 'my disc.bin' binary\r\n  track 1 mode2/2352\r\n    index 1 0:2:0\r\n";
/// let cue = gamearc_kf2::disc::Cue::parse(sheet)?;
/// assert_eq!((cue.file(), cue.first_sector()), (b"my disc.bin".as_slice(), 150));
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cue {
    file: Vec<u8>,
    first_sector: u32,
    has_further_tracks: bool,
}

impl Cue {
    /// Reads a sheet in any encoding, letter case and style of quoting. Commands that do not matter
    /// are skipped.
    ///
    /// Fails if the sheet has no data track, or a line up to that track's end is malformed.
    pub fn parse(sheet: &[u8]) -> Result<Self> {
        let text = text::decode_or_legacy(sheet)?;
        let mut lines = lines(&text);
        let file = find_data_track(&text, &mut lines)?;
        Ok(Self {
            file: file.to_vec(),
            has_further_tracks: lines.clone().any(|line| line.is("TRACK")),
            first_sector: read_track_start(&text, lines)?,
        })
    }

    /// The name of the image that holds the track. It is UTF-8 unless the sheet is in a legacy code
    /// page.
    pub fn file(&self) -> &[u8] {
        &self.file
    }

    /// The sector of that image at which the track starts.
    pub fn first_sector(&self) -> u32 {
        self.first_sector
    }

    /// Whether another track follows, in the same image or in one of its own.
    pub(super) fn has_further_tracks(&self) -> bool {
        self.has_further_tracks
    }
}

/// One line of a sheet.
struct Line<'a> {
    /// Where it starts in the text.
    offset: usize,
    command: &'a [u8],
    arguments: &'a [u8],
}

impl Line<'_> {
    fn is(&self, command: &str) -> bool {
        self.command.eq_ignore_ascii_case(command.as_bytes())
    }

    /// The first two words after the command. A missing one is empty.
    fn two_arguments(&self) -> [&[u8]; 2] {
        let (first, rest) = split_word(self.arguments);
        let (second, _) = split_word(rest);
        [first, second]
    }

    /// The error for this line of `text`.
    fn expected(&self, text: &[u8], expected: &'static str) -> Error {
        Error::CueSyntax {
            line: text::line_number(text, self.offset),
            expected,
        }
    }

    /// Whether this is a TRACK line with a number and a known mode.
    fn is_valid_track(&self) -> bool {
        let [track, mode] = self.two_arguments();
        let mode = mode.to_ascii_uppercase();
        let is_known = ["MODE", "AUDIO", "CDI"]
            .iter()
            .any(|known| mode.starts_with(known.as_bytes()));
        self.is("TRACK") && number(track).is_some() && is_known
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> + Clone {
    // DOS editors end a file in Ctrl-Z.
    let pieces = text.split(|byte| matches!(byte, b'\r' | b'\n' | 0x1a | 0));
    let mut next_offset = 0;
    pieces.map(move |line| {
        let offset = next_offset;
        next_offset += line.len() + 1;
        let (command, arguments) = split_word(line);
        Line {
            offset,
            command,
            arguments,
        }
    })
}

/// Reads up to the first TRACK line that is not audio, and returns the name of its file.
fn find_data_track<'a>(text: &[u8], lines: impl Iterator<Item = Line<'a>>) -> Result<&'a [u8]> {
    let mut file = None;
    for line in lines {
        if line.is("FILE") {
            file = file_name(line.arguments);
            if file.is_none() {
                return Err(line.expected(text, "a file name after FILE"));
            }
        } else if line.is("TRACK") {
            let [_, mode] = line.two_arguments();
            if mode.is_empty() {
                return Err(line.expected(text, "a number and a mode after TRACK"));
            }
            if !mode.eq_ignore_ascii_case(b"AUDIO") {
                return file
                    .ok_or_else(|| line.expected(text, "a FILE line before the first TRACK"));
            }
        }
    }
    Err(Error::NoDataTrack)
}

/// Reads the rest of a track, and returns the sector of its INDEX 01, or 0 if it has none.
fn read_track_start<'a>(text: &[u8], lines: impl Iterator<Item = Line<'a>>) -> Result<u32> {
    let mut start = 0;
    for line in lines {
        if line.is("FILE") || line.is("TRACK") {
            break;
        }
        let [index, time] = line.two_arguments();
        if line.is("INDEX") && number(index) == Some(1) {
            start = sector_at(time)
                .ok_or_else(|| line.expected(text, "minutes:seconds:frames after INDEX 01"))?;
        }
    }
    Ok(start)
}

/// Removes white space from both ends, and no-break spaces from the start.
fn trim(mut text: &[u8]) -> &[u8] {
    while let Some(rest) = text.trim_ascii_start().strip_prefix(NO_BREAK_SPACE) {
        text = rest;
    }
    text.trim_ascii()
}

/// The first word, which ends at a space or a quote, and the rest.
fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = trim(text);
    let ends_word = |&at: &usize| {
        text[at].is_ascii_whitespace() || text[at] == b'"' || text[at..].starts_with(NO_BREAK_SPACE)
    };
    let end = (0..text.len()).find(ends_word).unwrap_or(text.len());
    (&text[..end], trim(&text[end..]))
}

/// The name in a FILE line. It may contain spaces, and may be in straight quotes, curly quotes or
/// none.
fn file_name(arguments: &[u8]) -> Option<&[u8]> {
    let name = without_file_type(arguments).trim_ascii();
    let name = name.strip_suffix(NO_BREAK_SPACE).unwrap_or(name);
    let name = without_quotes(name);
    if name.is_empty() { None } else { Some(name) }
}

/// Removes a last word such as BINARY, unless it is the name's extension, as in `a.mp3`.
fn without_file_type(arguments: &[u8]) -> &[u8] {
    for file_type in FILE_TYPES {
        let (name, end) = arguments.split_at(arguments.len().saturating_sub(file_type.len()));
        if end.eq_ignore_ascii_case(file_type.as_bytes()) && !name.ends_with(b".") {
            return name;
        }
    }
    arguments
}

/// The text between an opening quote and the last closing one, which may be missing.
fn without_quotes(name: &[u8]) -> &[u8] {
    for (open, close) in QUOTES {
        if let Some(inside) = name.strip_prefix(open.as_bytes()) {
            let end = inside
                .windows(close.len())
                .rposition(|bytes| bytes == close.as_bytes());
            return &inside[..end.unwrap_or(inside.len())];
        }
    }
    name
}

/// A decimal number of at most 16 bits, so that a time cannot overflow.
fn number(digits: &[u8]) -> Option<u32> {
    let number: u16 = str::from_utf8(digits).ok()?.parse().ok()?;
    Some(number.into())
}

/// The sector at a time of the form `minutes:seconds:frames`.
fn sector_at(time: &[u8]) -> Option<u32> {
    let parts: Vec<_> = time.split(|&byte| byte == b':').map(number).collect();
    let [Some(minutes), Some(seconds), Some(frames)] = *parts else {
        return None;
    };
    Some((minutes * 60 + seconds) * SECTORS_PER_SECOND + frames)
}

/// Whether `file` is text with a FILE line and, after that, a TRACK line.
pub(crate) fn resembles_cue(file: &[u8]) -> bool {
    if file.len() > LONGEST_SHEET {
        return false;
    }
    let Ok(text) = text::decode_or_legacy(file) else {
        return false;
    };
    lines(&text)
        .skip_while(|line| !line.is("FILE"))
        .any(|line| line.is_valid_track())
}

pub(crate) fn has_cue_extension(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("cue"))
}
