//! What a walk meets.

use std::fmt;

use gamearc_core::text::printable;

use crate::game::role::Role;
use crate::kind::Kind;

/// Where an item is: a file, and then a slot or member number for each level inside it.
/// It displays as `CD/COM/FDAT.T/48/7/3`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct ItemPath {
    pub(crate) file: Vec<String>,
    pub(crate) indices: Vec<usize>,
}

impl ItemPath {
    /// The folders and then the name of the file. These may come from a disc, and be unsafe as
    /// paths.
    pub fn file(&self) -> &[String] {
        &self.file
    }

    /// The slot or member numbers, outermost first. The file itself has none.
    pub fn indices(&self) -> &[usize] {
        &self.indices
    }

    pub(crate) fn of_file(file: Vec<String>) -> Self {
        Self {
            file,
            indices: Vec::new(),
        }
    }

    pub(crate) fn file_name(&self) -> &str {
        self.file.last().map_or("", String::as_str)
    }
}

/// Control characters in the names are escaped.
impl fmt::Display for ItemPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", printable(self.file.join("/")))?;
        for index in &self.indices {
            write!(f, "/{index}")?;
        }
        Ok(())
    }
}

/// A file, or an entry or member of a container.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub(super) path: &'a ItemPath,
    pub(super) kind: Kind,
    pub(super) role: Option<Role>,
    pub(super) bytes: &'a [u8],
}

impl<'a> Item<'a> {
    /// Where it is, from the source's root. Clone it to use it after the visit.
    pub fn path(self) -> &'a ItemPath {
        self.path
    }

    /// Its format. Something too damaged to read is [raw](Kind::Raw), and comes with a fault.
    pub fn kind(self) -> Kind {
        self.kind
    }

    /// What the game uses it for, where that is known.
    pub fn role(self) -> Option<Role> {
        self.role
    }

    /// Returns its bytes. For a T entry, those are the [payload](crate::t::Entry::payload).
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Item")
            .field("path", &self.path)
            .field("kind", &self.kind)
            .finish_non_exhaustive()
    }
}
