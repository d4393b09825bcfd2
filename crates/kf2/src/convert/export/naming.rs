//! Giving each exported file a safe name of its own. An import finds the files by the same names.

use std::collections::HashMap;
use std::path::PathBuf;

use gamearc_core::{SafeName, UniqueNames};

use crate::convert::json::Table;
use crate::convert::names;
use crate::game::walk::ItemPath;

/// Where a file goes.
pub(crate) enum Destination {
    /// Its name is that of `item`, followed by `ending`.
    NamedAfter { item: ItemPath, ending: String },
    /// It is the file `name` in a folder at the top of the export, such as `tables`.
    InTopFolder { folder: &'static str, name: String },
}

impl Destination {
    pub fn named_after(item: &ItemPath, ending: &str) -> Self {
        Self::NamedAfter {
            item: item.clone(),
            ending: ending.to_owned(),
        }
    }

    pub fn of_table(table: Table) -> Self {
        Self::InTopFolder {
            folder: "tables",
            name: table.to_string(),
        }
    }
}

/// The names in a folder of the export, and in the folders below it.
#[derive(Default)]
pub(crate) struct Names {
    taken: UniqueNames,
    /// By the full name of the folder or container that each stands for.
    subfolders: HashMap<String, (SafeName, Names)>,
}

/// The path of a file within the export.
pub(crate) struct Claimed {
    pub folders: Vec<SafeName>,
    pub name: SafeName,
}

/// One step of an item's path: a folder, the file, or a slot or member number.
struct Level {
    name: String,
    /// What the export calls it.
    exported_name: String,
}

impl Names {
    /// Takes a free name for a file that is made from `item`.
    pub fn claim(&mut self, item: &ItemPath, destination: &Destination) -> Claimed {
        let (levels, name) = match destination {
            Destination::NamedAfter { item, ending } => {
                let mut levels = levels(item);
                let stem = levels.pop().map(|last| last.exported_name);
                (levels, stem.unwrap_or_default() + ending)
            }
            Destination::InTopFolder { folder, name } => {
                // A source may hold several games, and each gets a folder of its own.
                let level = Level {
                    name: format!("{}/{folder}", item.file().join("/")),
                    exported_name: (*folder).to_owned(),
                };
                (vec![level], name.clone())
            }
        };
        let mut folders = Vec::new();
        let mut names = self;
        for level in levels {
            let (folder, below) = names.subfolders.entry(level.name).or_insert_with(|| {
                let folder = names.taken.claim(SafeName::escape(level.exported_name));
                (folder, Self::default())
            });
            folders.push(folder.clone());
            names = below;
        }
        let name = names.taken.claim(SafeName::escape(name));
        Claimed { folders, name }
    }
}

impl Claimed {
    pub fn path(&self) -> PathBuf {
        self.folders.iter().chain([&self.name]).collect()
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
