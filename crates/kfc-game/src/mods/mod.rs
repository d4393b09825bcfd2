//! Mods: documents and assets that are applied together.

mod assets;
mod documents;
mod from_rust;
mod header;
mod installed;
mod ledger;
mod outcome;
mod package;
mod run;
#[cfg(feature = "zip")]
mod zip;

use std::any::{type_name, type_name_of_val};
use std::path::{self, Path, PathBuf};

pub use self::installed::{Installed, InstalledMod, saves_at_risk};
pub(crate) use self::ledger::Ledger;
pub(crate) use self::package::{CONTENTS_FOLDER, TEXT_FOLDER};
use self::package::{Package, Source};
use crate::Error;

/// Mods in the order in which they apply. Each is a folder, a zip of one, or a single document.
///
/// A document names a type with `$type`, chooses resources with `$guid`, `$where` or `$from`, and
/// holds just what it changes. Beside documents, a mod can have `text/<language>.json`,
/// `textures/*`, `sounds/*.wav`, `contents/*.bin` and a `mod.json` with its `id` and `version`. The
/// manual's page `docs/formats/kfc-mods.md` has the whole format.
///
/// ```
/// use gamearc_kfc_game::{Game, Job, Mod};
///
/// # let folder = gamearc_samples::kfc::temporary_game();
/// # let folder = folder.path();
/// let mut stacks = Mod::new();
/// stacks.add_text(
///     "stacks.json",
///     r#"{"$type": "ItemInfo", "$where": {"maxStackSize": {"$gt": 1}},
///         "maxStackSize": {"$multiply": 10}}"#,
/// );
///
/// let mut edit = Game::open(folder)?.edit();
/// for warning in edit.apply(&stacks, &Job::new())? {
///     eprintln!("{warning}");
/// }
/// let changes = edit.changes(&Job::new());
/// assert!(changes[0].to_string().contains("maxStackSize: 20 -> 200"));
/// edit.commit(&Job::new())?;
/// # Ok::<(), gamearc_kfc_game::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Mod {
    packages: Vec<Package>,
    zip_limit: u64,
}

impl Default for Mod {
    fn default() -> Self {
        Self {
            packages: Vec::new(),
            zip_limit: 256 << 20,
        }
    }
}

impl Mod {
    /// No mods yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The mod at each of `paths`, in that order, or at a single `&Path`. See
    /// [`add_path`](Self::add_path).
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let mut opened = Self::new();
        let paths = paths.into_iter();
        // A path is itself a list of its components, so it passes for `paths`. No bound can tell the
        // two apart, and each folder on the way would be opened as a mod.
        if type_name_of_val(&paths) == type_name::<path::Iter<'_>>() {
            opened.add_path(paths.collect::<PathBuf>())?;
            return Ok(opened);
        }
        for path in paths {
            opened.add_path(path)?;
        }
        Ok(opened)
    }

    /// Adds a folder, a zip or a single document as one mod. Its documents apply in the order of
    /// their paths.
    ///
    /// The mod's id is that in its `mod.json`, or else the name of the folder or file. A zip is
    /// read into memory, and other files when they are applied. Fails on a Lua mod, a link, or
    /// a zip that is damaged or [too large](Self::set_zip_limit).
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.packages
            .push(Package::open(path.as_ref(), self.zip_limit)?);
        Ok(())
    }

    /// Adds a document from memory as one mod. `name` stands for it in errors, and without its
    /// extension is its id.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl Into<String>) {
        let source = Source::in_memory(name.into(), text.into().into_bytes());
        self.packages.push(Package::of_document(source));
    }

    /// Lets each zip that is added from now on unpack to at most `bytes`. The default is 256 MiB.
    pub fn set_zip_limit(&mut self, bytes: u64) {
        self.zip_limit = bytes;
    }

    /// The number of documents, not counting text files.
    pub fn len(&self) -> usize {
        self.packages
            .iter()
            .map(|package| package.documents.len())
            .sum()
    }

    /// Whether there are no documents, as in a mod that has only text, textures or sounds.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
