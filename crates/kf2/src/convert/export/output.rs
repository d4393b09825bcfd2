//! Giving each exported file a safe name of its own.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use gamearc_core::fs::OutputDir;
use gamearc_core::{SafeName, UniqueNames};

use super::products::Place;
use crate::convert::names;
use crate::error::Result;
use crate::game::walk::ItemPath;

/// A folder of the export, with everything that was made below it.
pub(super) struct Output {
    folder: OutputDir,
    taken: UniqueNames,
    /// By the full name of the folder or container that each stands for.
    subfolders: HashMap<String, Output>,
}

/// One step of an item's path: a folder, the file, or a slot or member number.
struct Level {
    name: String,
    /// What the export calls it.
    exported_name: String,
}

impl Output {
    pub fn create(root: &Path) -> Result<Self> {
        Ok(Self::new(OutputDir::create(root)?))
    }

    fn new(folder: OutputDir) -> Self {
        Self {
            folder,
            taken: UniqueNames::new(),
            subfolders: HashMap::new(),
        }
    }

    /// Writes a file that was made from `item`.
    pub fn write(&mut self, item: &ItemPath, place: Place, bytes: &[u8]) -> Result<PathBuf> {
        match place {
            Place::NamedAfter { item, ending } => self.write_named_after(&item, &ending, bytes),
            Place::InTopFolder { folder, name } => {
                // A source may hold several games, and each gets a folder of its own.
                let level = Level {
                    name: format!("{}/{folder}", item.file().join("/")),
                    exported_name: folder.to_owned(),
                };
                self.subfolder(level)?.write_here(name, bytes)
            }
        }
    }

    /// Writes the file for `item`, whose name is the item's followed by `ending`.
    fn write_named_after(
        &mut self,
        item: &ItemPath,
        ending: &str,
        bytes: &[u8],
    ) -> Result<PathBuf> {
        let mut levels = levels(item);
        let stem = levels
            .pop()
            .map(|last| last.exported_name)
            .unwrap_or_default();
        let mut output = self;
        for level in levels {
            output = output.subfolder(level)?;
        }
        output.write_here(stem + ending, bytes)
    }

    fn write_here(&mut self, name: String, bytes: &[u8]) -> Result<PathBuf> {
        let name = self.taken.claim(SafeName::escape(name));
        Ok(self.folder.write(&name, bytes)?)
    }

    /// The subfolder for `level`, which is made on first use.
    fn subfolder(&mut self, level: Level) -> Result<&mut Self> {
        match self.subfolders.entry(level.name) {
            Entry::Occupied(known) => Ok(known.into_mut()),
            Entry::Vacant(new) => {
                let name = self.taken.claim(SafeName::escape(level.exported_name));
                Ok(new.insert(Self::new(self.folder.subfolder(&name)?)))
            }
        }
    }
}

/// The steps of an item's path. The file loses its extension, since a folder with an archive's full
/// name could not be made beside the archive.
fn levels(item: &ItemPath) -> Vec<Level> {
    let unchanged = |name: String| Level {
        exported_name: name.clone(),
        name,
    };
    let mut levels: Vec<_> = item.file().iter().cloned().map(unchanged).collect();
    if let Some(file) = levels.last_mut() {
        file.exported_name = names::stem(&file.name).to_owned();
    }
    levels.extend(item.indices().iter().map(usize::to_string).map(unchanged));
    levels
}
