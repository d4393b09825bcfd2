//! Storing a file that was extracted from a slot, when only a note about the old entry is at hand.

use super::{SECTOR, Store};

/// What the entry was that a file was extracted from. It is for gamearc's own crates.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct ExtractedEntry<'a> {
    /// Its last four bytes.
    pub last_word: &'a [u8],
    /// Whether those were a valid checksum.
    pub had_checksum: bool,
}

impl Store {
    /// Whether a file is a whole entry or a payload to pad, and whether it gets a checksum.
    /// `may_get_checksum` is false for a sound body, and in an archive without checksums.
    #[doc(hidden)]
    pub fn for_extracted(
        bytes: &[u8],
        old: Option<ExtractedEntry<'_>>,
        may_get_checksum: bool,
    ) -> Self {
        // An entry that was edited in place still ends as it did.
        let is_whole = |old: &ExtractedEntry<'_>| {
            bytes.len().is_multiple_of(SECTOR) && bytes.ends_with(old.last_word)
        };
        match old.filter(is_whole) {
            Some(old) if old.had_checksum => Self::Entry,
            Some(_) => Self::Verbatim,
            None if may_get_checksum => Self::Auto,
            None => Self::PayloadWithoutChecksum,
        }
    }
}

/// Whether an archive with so many valid and wrong checksums is meant to have them. It is, unless
/// several entries end in data and none in a checksum, as in some sister games.
#[doc(hidden)]
pub fn uses_checksums(valid: usize, wrong: usize) -> bool {
    valid > 0 || wrong < 2
}
