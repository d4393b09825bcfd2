//! Finding the image that a cue sheet names.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, FileBytes, folder_of, foreign_format};

use super::cue::{Cue, LONGEST_SHEET, has_cue_extension};
use crate::error::{Error, Result};
use crate::warning::Warning;

/// The image of a cue sheet.
pub(super) struct Located {
    pub path: PathBuf,
    /// Set unless the path is the one that the sheet states.
    pub guess: Option<Warning>,
}

/// How the names in a sheet are compared with those of files.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Matching {
    /// They must be the same except for letter case.
    Exact,
    /// What is not ASCII may differ. A sheet does not state its code page, nor a file system how it
    /// composes accents.
    AsciiOnly,
}

/// Whether a name in a sheet, the first argument, matches the name of a file.
type NameTest = fn(&[u8], &[u8]) -> bool;

/// Finds the image whose path `sheet` states as `stored`.
pub(super) fn image(sheet: &Path, stored: &[u8]) -> Result<Located> {
    let folder = folder_of(sheet);
    if !is_absolute(stored)
        && let Some(path) = follow(folder, &components(stored), Matching::Exact)
    {
        return Ok(Located { path, guess: None });
    }

    let name = String::from_utf8_lossy(stored).into_owned();
    let is_legacy = str::from_utf8(stored).is_err();
    let Some(path) = guess(sheet, stored) else {
        return Err(packed_image(folder, stored).unwrap_or(Error::MissingImage { name, is_legacy }));
    };
    // The search may have ended at the very file that an absolute path states.
    let is_as_stated = std::path::absolute(&path).is_ok_and(|path| path == Path::new(&name));
    if is_as_stated {
        return Ok(Located { path, guess: None });
    }
    let image = path.clone();
    Ok(Located {
        path,
        guess: Some(Warning::GuessedImage {
            name,
            is_legacy,
            image,
        }),
    })
}

/// The sheets beside the image at `path` that lead to it.
pub(super) fn sheets_of(path: &Path) -> Vec<Cue> {
    let real_path = path.canonicalize().ok();
    let mut sheets = Vec::new();
    let Ok(entries) = std::fs::read_dir(folder_of(path)) else {
        return sheets;
    };
    for sheet in entries.flatten().map(|entry| entry.path()) {
        let could_be_sheet =
            |file: std::fs::Metadata| file.is_file() && file.len() <= LONGEST_SHEET as u64;
        if has_cue_extension(&sheet)
            && sheet.metadata().is_ok_and(could_be_sheet)
            && let Ok(text) = fs::read(&sheet)
            && let Ok(cue) = Cue::parse(&text)
            && let Ok(located) = image(&sheet, cue.file())
            && located.path.canonicalize().ok() == real_path
        {
            sheets.push(cue);
        }
    }
    sheets
}

/// The likeliest image for a sheet whose stated path is absolute, or leads to no file.
fn guess(sheet: &Path, stored: &[u8]) -> Option<PathBuf> {
    let folder = folder_of(sheet);
    let readings = [double_byte_components(stored), components(stored)];
    if !is_absolute(stored) {
        for names in &readings {
            if let Some(path) = follow(folder, names, Matching::AsciiOnly) {
                return Some(path);
            }
        }
    }
    // The folders in the path may be those of the machine that made the image.
    for names in &readings {
        if let Some(&name) = names.last()
            && let Some(path) = follow(folder, &[name], Matching::AsciiOnly)
        {
            return Some(path);
        }
    }
    if let Some(path) = local_absolute_file(stored) {
        return Some(path);
    }
    // People rename the pair and leave the sheet's text as it was.
    for extension in ["bin", "img", "iso"] {
        let renamed = sheet.with_extension(extension);
        let name = renamed.file_name()?.as_encoded_bytes();
        if let Some(path) = follow(folder, &[name], Matching::Exact) {
            return Some(path);
        }
    }
    None
}

/// The error for an image that is there only with `.ecm` added to its name, as discs are often
/// shared.
fn packed_image(folder: &Path, stored: &[u8]) -> Option<Error> {
    let packed_name = [stored, b".ecm"].concat();
    let path = follow(folder, &components(&packed_name), Matching::AsciiOnly)?;
    let advice = foreign_format(&FileBytes::open(&path).ok()?)?;
    Some(Error::Foreign(advice).in_file(&path))
}

fn is_separator(byte: u8) -> bool {
    byte == b'/' || byte == b'\\'
}

/// Whether a path starts at a root or a drive, on any system.
fn is_absolute(path: &[u8]) -> bool {
    matches!(path, [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', ..])
}

/// The file at an absolute path of this machine. A sheet must not make us contact a network share.
fn local_absolute_file(stored: &[u8]) -> Option<PathBuf> {
    if matches!(stored, [b'/' | b'\\', b'/' | b'\\', ..]) {
        return None;
    }
    let path = Path::new(str::from_utf8(stored).ok()?);
    (path.is_absolute() && path.is_file()).then(|| path.to_owned())
}

fn components(path: &[u8]) -> Vec<&[u8]> {
    path.split(|&byte| is_separator(byte)).collect()
}

/// The components of a path in a code page like Shift JIS, where a character's second byte may be
/// that of a backslash.
fn double_byte_components(path: &[u8]) -> Vec<&[u8]> {
    if str::from_utf8(path).is_ok() {
        return components(path);
    }
    let mut names = Vec::new();
    let mut start = 0;
    let mut is_second_byte = false;
    for (at, &byte) in path.iter().enumerate() {
        if byte == b'/' || (byte == b'\\' && !is_second_byte) {
            names.push(&path[start..at]);
            start = at + 1;
        }
        is_second_byte = !is_second_byte && !byte.is_ascii();
    }
    names.push(&path[start..]);
    names
}

/// The file that `names` lead to from `folder`.
fn follow(folder: &Path, names: &[&[u8]], matching: Matching) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for &name in names {
        match name {
            b"" | b"." => {}
            b".." => path.push(".."),
            _ => path.push(find_entry(&path, name, matching)?),
        }
    }
    path.is_file().then_some(path)
}

/// The one entry of `folder` that matches `name` best; `None` if several match as well.
fn find_entry(folder: &Path, name: &[u8], matching: Matching) -> Option<OsString> {
    // The system may know spellings that a listing does not show, such as Windows's short names.
    if let Ok(name) = str::from_utf8(name)
        && folder.join(name).exists()
    {
        return Some(name.into());
    }
    let entries = std::fs::read_dir(folder).ok()?.flatten();
    let entries: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    let mut tests: Vec<NameTest> = vec![is_same_but_for_case];
    if matching == Matching::AsciiOnly {
        tests.push(has_same_ascii);
    }
    for test in tests {
        let matches: Vec<_> = entries
            .iter()
            .filter(|entry| test(name, entry.as_encoded_bytes()))
            .collect();
        match *matches {
            [] => {}
            [only] => return Some(only.clone()),
            _ => return None,
        }
    }
    None
}

fn is_same_but_for_case(stated: &[u8], actual: &[u8]) -> bool {
    match (str::from_utf8(stated), str::from_utf8(actual)) {
        (Ok(stated), Ok(actual)) => stated.to_lowercase() == actual.to_lowercase(),
        _ => stated.eq_ignore_ascii_case(actual),
    }
}

/// Whether two names that are not all ASCII agree in what every encoding leaves alone: the ASCII
/// at both ends, and all digits and punctuation, which tell tracks and discs apart.
fn has_same_ascii(stated: &[u8], actual: &[u8]) -> bool {
    let stated = stated.to_ascii_lowercase();
    let actual = actual.to_ascii_lowercase();
    let is_foreign = |byte: &u8| !byte.is_ascii();
    let Some(first) = stated.iter().position(is_foreign) else {
        return false;
    };
    let last = stated.iter().rposition(is_foreign).unwrap_or(first);
    // The byte next to a foreign one may be the letter under an accent, or the second of a pair.
    let start = &stated[..first.saturating_sub(1)];
    let end = stated.get(last + 2..).unwrap_or_default();
    !actual.is_ascii()
        && actual.starts_with(start)
        && actual.ends_with(end)
        && !actual.ends_with(b".cue")
        && digits_and_punctuation(&stated) == digits_and_punctuation(&actual)
}

/// The bytes below `@`, which the double-byte code pages do not use in their pairs.
fn digits_and_punctuation(name: &[u8]) -> Vec<u8> {
    name.iter().copied().filter(|&byte| byte < b'@').collect()
}
