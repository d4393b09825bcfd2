//! File names that are safe on every system.

use std::collections::HashMap;
use std::fmt::{self, Write};
use std::path::Path;

use crate::fs::is_stray_name;

/// Leaves room below the usual limit of 255 bytes for the suffix of [`UniqueNames`].
const LONGEST: usize = 200;
const LONGEST_EXTENSION: usize = 16;

/// A single path component that is a valid name for a regular file or folder on Windows, macOS and
/// Linux.
///
/// It contains only printable ASCII and no separator. It is not `.`, `..` or the name of a device,
/// and it cannot be mistaken for a [stray file](crate::fs::is_stray_file).
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SafeName(String);

impl SafeName {
    /// Makes any stored name safe, by writing each unsafe byte as `%XX` and shortening the name if
    /// it is too long.
    ///
    /// Different names can give the same result. Use [`UniqueNames`] to keep them distinct.
    ///
    /// ```
    /// use gamearc_core::SafeName;
    ///
    /// assert_eq!(SafeName::escape("TONE.RAW").as_str(), "TONE.RAW");
    /// assert_eq!(SafeName::escape("nul.txt").as_str(), "%6Eul.txt");
    /// assert_eq!(SafeName::escape(b"A\\B\x07.").as_str(), "A%5CB%07%2E");
    /// ```
    pub fn escape(stored: impl AsRef<[u8]>) -> Self {
        let stored = stored.as_ref();
        // An entry called `THUMBS.DB` must not be skipped as a stray file when its folder is packed
        // again.
        let looks_stray = is_stray_name(stored);
        let device = is_device(stored);
        let offends = |at: usize| {
            let byte = stored[at];
            let at_edge = at == 0 || at + 1 == stored.len();
            !is_allowed(byte)
                || (at_edge && (looks_stray || matches!(byte, b'.' | b' ')))
                || (at == 0 && device)
        };
        // An export names every one of its files here, and nearly all names need no change.
        if (1..=LONGEST).contains(&stored.len())
            && !offends(0)
            && !offends(stored.len() - 1)
            && stored.iter().all(|&byte| is_allowed(byte))
            && let Ok(name) = str::from_utf8(stored)
        {
            return Self(name.to_owned());
        }

        let mut name = String::with_capacity(stored.len());
        for (at, &byte) in stored.iter().enumerate() {
            if offends(at) {
                // Writing to a `String` cannot fail.
                let _ = write!(name, "%{byte:02X}");
            } else {
                name.push(char::from(byte));
            }
        }
        if name.is_empty() {
            name.push('%');
        }
        if name.len() > LONGEST {
            let (stem, extension) = split_extension(&name);
            name = format!("{}%{extension}", &stem[..LONGEST - 1 - extension.len()]);
        }
        Self(name)
    }

    /// Returns the name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Whether a byte is allowed in the middle of a name on every system. `%` is not, because it is the
/// escape character.
fn is_allowed(byte: u8) -> bool {
    let is_reserved = matches!(
        byte,
        b'<' | b'>' | b':' | b'"' | b'/' | b'\\' | b'|' | b'?' | b'*' | b'%'
    );
    matches!(byte, b' '..=b'~') && !is_reserved
}

/// Whether Windows treats `name` as a device. The extension makes no difference to that.
fn is_device(name: &[u8]) -> bool {
    let stem = name
        .split(|&byte| byte == b'.')
        .next()
        .unwrap_or_default()
        .trim_ascii_end();
    let is_any = |text: &[u8], names: &[&str]| {
        names
            .iter()
            .any(|name| text.eq_ignore_ascii_case(name.as_bytes()))
    };
    match stem {
        [port @ .., b'0'..=b'9'] => is_any(port, &["COM", "LPT"]),
        _ => is_any(
            stem,
            &["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$", "CLOCK$"],
        ),
    }
}

/// The stem, and the extension with its dot. An overlong extension counts as part of the stem.
fn split_extension(name: &str) -> (&str, &str) {
    match name.rfind('.') {
        Some(dot) if name.len() - dot <= LONGEST_EXTENSION => name.split_at(dot),
        _ => (name, ""),
    }
}

impl fmt::Display for SafeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl AsRef<Path> for SafeName {
    fn as_ref(&self) -> &Path {
        Path::new(&self.0)
    }
}

/// Assigns file names within one folder, so that no two are equal when letter case is ignored.
///
/// ```
/// use gamearc_core::{SafeName, UniqueNames};
///
/// let mut names = UniqueNames::new();
/// assert_eq!(names.claim(SafeName::escape("A.RAW")).as_str(), "A.RAW");
/// assert_eq!(names.claim(SafeName::escape("a.raw")).as_str(), "a (2).raw");
/// ```
#[derive(Debug, Default)]
pub struct UniqueNames {
    /// Each taken name in lower case, with the last number tried for it, so that many duplicates
    /// take linear time.
    taken: HashMap<String, u64>,
}

impl UniqueNames {
    /// Creates a set in which no name is taken.
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns `wanted` if it is free, and otherwise a free name with a number before the
    /// extension.
    pub fn claim(&mut self, wanted: SafeName) -> SafeName {
        let key = wanted.0.to_ascii_lowercase();
        let Some(mut number) = self.taken.get(&key).copied() else {
            self.taken.insert(key, 1);
            return wanted;
        };
        let (stem, extension) = split_extension(&wanted.0);
        loop {
            number += 1;
            // Not `~2`, which could be the short name that Windows gives to another file.
            let numbered = format!("{stem} ({number}){extension}");
            let numbered_key = numbered.to_ascii_lowercase();
            if !self.taken.contains_key(&numbered_key) {
                self.taken.insert(numbered_key, 1);
                self.taken.insert(key, number);
                return SafeName(numbered);
            }
        }
    }
}
