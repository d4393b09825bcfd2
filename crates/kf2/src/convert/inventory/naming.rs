//! Giving each exported file a safe name of its own.

use std::collections::HashMap;
use std::path::PathBuf;

use gamearc_core::{SafeName, UniqueNames};

use crate::convert::json::ExecutableTable;
use crate::convert::names;
use crate::game::walk::ItemPath;

pub(super) const TABLES_FOLDER: &str = "tables";

/// Where a file goes.
pub(super) enum Destination<'a> {
    /// Its name is that of `item`, followed by `ending`.
    NamedAfter { item: &'a ItemPath, ending: &'a str },
    /// It is the file `name` in a folder at the top of the export, such as `tables`. A source may
    /// hold several games, and each gets such a folder of its own.
    InTopFolder {
        folder: &'a str,
        game: usize,
        name: &'a str,
    },
}

/// A file of which a game has one, and whose tables go to the top of the export.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum GameFile {
    Fdat,
    Executable,
}

/// The folder at the top of the export that has a table of `GAME.EXE`.
pub(crate) fn folder_of_table(table: ExecutableTable) -> &'static str {
    match table {
        ExecutableTable::Text(_) => "text",
        ExecutableTable::Shops => TABLES_FOLDER,
    }
}

/// The names that an export has given.
#[derive(Default)]
pub(super) struct Names {
    root: FolderNames,
    games: HashMap<GameFile, usize>,
}

/// The names in a folder of the export, and in the folders below it.
#[derive(Default)]
struct FolderNames {
    taken: UniqueNames,
    /// By the full name of the folder or container that each is made for.
    subfolders: HashMap<String, (SafeName, FolderNames)>,
}

/// The path of a file within the export.
#[derive(Clone)]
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
    /// The number of the game that the next file of this kind belongs to.
    pub fn next_game(&mut self, file: GameFile) -> usize {
        let count = self.games.entry(file).or_default();
        *count += 1;
        *count
    }

    /// Takes a free name for a file.
    pub fn claim(&mut self, destination: &Destination<'_>) -> Claimed {
        let (levels, name) = match *destination {
            Destination::NamedAfter { item, ending } => {
                let mut levels = levels(item);
                let stem = levels.pop().map(|last| last.exported_name);
                (levels, stem.unwrap_or_default() + ending)
            }
            Destination::InTopFolder { folder, game, name } => {
                let level = Level {
                    name: format!("{game}/{folder}"),
                    exported_name: folder.to_owned(),
                };
                (vec![level], name.to_owned())
            }
        };
        let mut folders = Vec::new();
        let mut names = &mut self.root;
        for level in levels {
            let (folder, below) = names.subfolders.entry(level.name).or_insert_with(|| {
                let folder = names.taken.claim(SafeName::escape(level.exported_name));
                (folder, FolderNames::default())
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
