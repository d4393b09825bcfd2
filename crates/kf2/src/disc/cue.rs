use gamearc_core::text;

use crate::error::{Error, Result};

/// Ninety-nine tracks with long titles take far less.
const LONGEST_SHEET: usize = 1 << 20;
const FILE_TYPES: [&str; 5] = ["BINARY", "MOTOROLA", "WAVE", "AIFF", "MP3"];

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
}

impl Cue {
    /// Reads a sheet in any encoding, letter case and style of quoting. Commands that do not matter are skipped.
    pub fn parse(sheet: &[u8]) -> Result<Self> {
        let text = text::decode_or_legacy(sheet)?;
        let (mut file, mut found) = (None, None::<Self>);
        for (offset, command, rest) in commands(&text) {
            let expected = |expected| Error::CueSyntax {
                line: text::line_number(&text, offset),
                expected,
            };
            let (first, second) = (split_word(rest).0, split_word(split_word(rest).1).0);
            match (&*command.to_ascii_uppercase(), &mut found) {
                (b"FILE" | b"TRACK", Some(_)) => break,
                (b"FILE", None) => {
                    file = Some(file_name(rest).ok_or_else(|| expected("a file name after FILE"))?);
                }
                (b"TRACK", None) if second.is_empty() => {
                    return Err(expected("a number and a mode after TRACK"));
                }
                (b"TRACK", None) if !second.eq_ignore_ascii_case(b"AUDIO") => {
                    let file =
                        file.ok_or_else(|| expected("a FILE line before the first TRACK"))?;
                    found = Some(Self {
                        file: file.to_vec(),
                        first_sector: 0,
                    });
                }
                (b"INDEX", Some(cue)) if number(first) == Some(1) => {
                    cue.first_sector = time(second)
                        .ok_or_else(|| expected("minutes:seconds:frames after INDEX 01"))?;
                }
                _ => {}
            }
        }
        found.ok_or(Error::NoDataTrack)
    }

    /// The name of the image that holds the track. It is UTF-8 unless the sheet is in a legacy code page.
    pub fn file(&self) -> &[u8] {
        &self.file
    }

    /// The sector of that image at which the track starts.
    pub fn first_sector(&self) -> u32 {
        self.first_sector
    }
}

/// Each line's offset, its first word, and the rest.
fn commands(text: &[u8]) -> impl Iterator<Item = (usize, &[u8], &[u8])> {
    // DOS editors end a file in Ctrl-Z.
    text.split(|byte| matches!(byte, b'\r' | b'\n' | 0x1a | 0))
        .scan(0, |next, line| {
            let offset = std::mem::replace(next, *next + line.len() + 1);
            let (command, rest) = split_word(line);
            Some((offset, command, rest))
        })
}

/// Sheets that were pasted from a web page are indented with no-break spaces.
fn trim(mut text: &[u8]) -> &[u8] {
    while let Some(rest) = text.trim_ascii_start().strip_prefix("\u{a0}".as_bytes()) {
        text = rest;
    }
    text.trim_ascii()
}

fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = trim(text);
    let ends_word = |&at: &usize| {
        text[at].is_ascii_whitespace()
            || text[at] == b'"'
            || text[at..].starts_with("\u{a0}".as_bytes())
    };
    let (word, rest) = text.split_at((0..text.len()).find(ends_word).unwrap_or(text.len()));
    (word, trim(rest))
}

/// The name may hold spaces, and stand in straight or curly quotes or in none.
fn file_name(arguments: &[u8]) -> Option<&[u8]> {
    let without_type = FILE_TYPES.iter().find_map(|kind| {
        let (name, last) = arguments.split_at(arguments.len().checked_sub(kind.len())?);
        last.eq_ignore_ascii_case(kind.as_bytes())
            .then_some(name)
            .filter(|name| !name.ends_with(b"."))
    });
    let name = without_type.unwrap_or(arguments).trim_ascii();
    let name = name.strip_suffix("\u{a0}".as_bytes()).unwrap_or(name);
    let quoted = [["\"", "\""], ["'", "'"], ["\u{201c}", "\u{201d}"]]
        .into_iter()
        .find_map(|[open, close]| {
            let inside = name.strip_prefix(open.as_bytes())?;
            let end = inside
                .windows(close.len())
                .rposition(|bytes| bytes == close.as_bytes());
            Some(&inside[..end.unwrap_or(inside.len())])
        });
    Some(quoted.unwrap_or(name)).filter(|name| !name.is_empty())
}

fn number(digits: &[u8]) -> Option<u32> {
    str::from_utf8(digits)
        .ok()?
        .parse::<u16>()
        .ok()
        .map(u32::from)
}

/// A time in sectors, of which a second has 75.
fn time(text: &[u8]) -> Option<u32> {
    match *text
        .split(|&byte| byte == b':')
        .map(number)
        .collect::<Option<Vec<_>>>()?
    {
        [minutes, seconds, frames] => Some((minutes * 60 + seconds) * 75 + frames),
        _ => None,
    }
}

pub(crate) fn resembles_cue(file: &[u8]) -> bool {
    let Some(Ok(text)) = (file.len() <= LONGEST_SHEET).then(|| text::decode_or_legacy(file)) else {
        return false;
    };
    let mut lines = commands(&text).filter(|(_, command, _)| !command.is_empty());
    lines.any(|(_, command, _)| command.eq_ignore_ascii_case(b"FILE"))
        && lines.any(|(_, command, rest)| {
            let (track, mode) = split_word(rest);
            let is_mode = |name: &[u8]| mode.to_ascii_uppercase().starts_with(name);
            command.eq_ignore_ascii_case(b"TRACK")
                && number(track).is_some()
                && [b"MODE".as_slice(), b"AUDIO", b"CDI"]
                    .into_iter()
                    .any(is_mode)
        })
}
