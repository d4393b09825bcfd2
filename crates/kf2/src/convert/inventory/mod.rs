//! What a source holds that can be exported, and the name of each file.
//!
//! The export writes what the inventory lists, and the import looks for what it lists. So the two
//! cannot disagree about which file belongs to which item. Nothing here uses either of them.

mod fingerprint;
mod listing;
mod naming;
mod record;
mod roles;
mod subject;
mod world;

use std::path::{Path, PathBuf};

pub(super) use self::fingerprint::{Fingerprint, extension};
pub(super) use self::listing::{Inventory, Listed};
pub(super) use self::naming::{Claimed, folder_of_table};
pub(super) use self::record::{History, Origin, Outcome, Record};
pub(super) use self::subject::{Content, Editable, Output, Part, Subject, View};
use crate::game::role::Role;
use crate::game::walk::ItemPath;

/// A file of an export.
#[derive(Debug, Clone)]
pub struct ExportedFile {
    pub(super) item: ItemPath,
    pub(super) role: Option<Role>,
    pub(super) file: PathBuf,
}

impl ExportedFile {
    /// The item that it was made from. Several files may have the same one.
    pub fn item(&self) -> &ItemPath {
        &self.item
    }

    /// What the game uses the file's contents for, where that is known.
    pub fn role(&self) -> Option<Role> {
        self.role
    }

    /// Its path, which starts with the folder that the export was given.
    pub fn file(&self) -> &Path {
        &self.file
    }
}
