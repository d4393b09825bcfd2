//! An entry of any format.

use std::fmt;

use gamearc_core::text::printable;

/// An entry of any [`Archive`](crate::Archive). It prints as its name, size and details, with
/// tabs between them.
///
/// An archive refuses another archive's entry with [`Error::NoSuchEntry`](crate::Error), unless it
/// has an equal one: the same index, name, size and details.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub(crate) name: String,
    pub(crate) size: u64,
    pub(crate) details: String,
    pub(crate) index: usize,
}

impl Entry {
    /// Its number in the archive's own table, which no other entry of that archive has.
    ///
    /// That is the slot of a T archive, the member of a MIX, the index that an RFF's `get` takes, or
    /// the position among a disc's files. A KFC archive numbers its resources first, and then its
    /// contents.
    pub fn index(&self) -> usize {
        self.index
    }

    /// A resource id or content hash, `NAME.EXT`, `<slot>.<kind>`, or a path on a disc.
    ///
    /// The name has no control characters. It comes from the archive, so it need not be unique or
    /// safe as a path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of bytes that reading it gives.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Returns what else its format knows about it, for display. The wording can change between
    /// releases.
    pub fn details(&self) -> &str {
        &self.details
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = printable(&self.name);
        let details = printable(&self.details);
        write!(f, "{name}\t{}\t{details}", self.size)
    }
}
