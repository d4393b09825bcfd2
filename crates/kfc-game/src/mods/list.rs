//! The list of mods that one patch applies.

use std::any::{type_name, type_name_of_val};
use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};

use gamearc_core::Job;
use gamearc_core::fs::is_stray_file;

use super::installed::Listing;
use super::manifest::ModInfo;
use super::package::{self, Package};
use super::settings::SettingValue;
use super::source::Source;
use super::{DEFAULT_ZIP_LIMIT, order};
use crate::store::Game;
use crate::{Error, Warning};

/// A list of mods, which [`Edit::apply`](crate::Edit::apply) applies together.
///
/// A mod is a folder, a zip or a single JSON document. A document names a type with `$type`,
/// chooses resources with `$guid`, `$where` or `$from`, and lists the fields that it changes. A mod
/// can also have `text/<language>.json`, `textures/*`, `sounds/*.wav`, `contents/*.bin`, and a
/// `mod.json` with its id, version, dependencies and settings.
///
/// A field's new value can be plain JSON or an operator. `$multiply`, `$add`, `$min` and `$max`
/// change a number, `$edit` and `$append` change an array, and `{"$setting": "key"}` inserts the
/// value of a setting. [`document_schema`](crate::document_schema) lists the keys that each type
/// accepts.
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
    entries: Vec<Entry>,
    zip_limit: u64,
}

#[derive(Debug, Clone)]
enum Entry {
    Ready(Box<Package>),
    /// An installed mod that cannot be applied again as it was. It must be updated or removed.
    Unavailable {
        id: String,
        settings: BTreeMap<String, SettingValue>,
        cause: Error,
    },
}

impl Entry {
    fn id(&self) -> &str {
        match self {
            Self::Ready(package) => &package.info.id,
            Self::Unavailable { id, .. } => id,
        }
    }

    fn package(&self) -> Option<&Package> {
        match self {
            Self::Ready(package) => Some(package),
            Self::Unavailable { .. } => None,
        }
    }

    /// The settings that the player has chosen.
    fn chosen(&self) -> BTreeMap<String, SettingValue> {
        match self {
            Self::Ready(package) => package.info.chosen(),
            Self::Unavailable { settings, .. } => settings.clone(),
        }
    }
}

impl Default for Mod {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            zip_limit: DEFAULT_ZIP_LIMIT,
        }
    }
}

impl Mod {
    /// Creates an empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Opens the mods at each of `paths`, in that order. A single `&Path` is accepted too. See
    /// [`add_path`](Self::add_path).
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let mut opened = Self::new();
        let paths = paths.into_iter();
        // A path is itself a list of its components, so it is accepted as `paths`, and no bound can
        // tell the two apart. Without this test, each folder on the way would be opened as a mod.
        if type_name_of_val(&paths) == type_name::<path::Iter<'_>>() {
            opened.add_path(paths.collect::<PathBuf>())?;
            return Ok(opened);
        }
        for path in paths {
            opened.add_path(path)?;
        }
        Ok(opened)
    }

    /// Opens the mods that are installed in `game` from their original paths, with the settings
    /// that the player chose. Apply them [from stock](Game::edit_from_stock) after a game update.
    ///
    /// A mod whose source is missing stays in the list, and applying the list fails with
    /// [`Error::MissingSource`] until that mod is [updated](Self::update) or
    /// [removed](Self::remove).
    ///
    /// ```no_run
    /// use gamearc_kfc_game::{Game, Job, Mod};
    ///
    /// let game = Game::open("Enshrouded")?;
    /// let mut mods = Mod::installed_in(&game)?;
    /// mods.update(Mod::open(["downloads/stacks-1.3.zip"])?);
    /// mods.remove("no-fog")?;
    /// mods.set("stacks.factor", "5")?;
    ///
    /// let mut edit = game.edit_from_stock()?;
    /// let warnings = edit.apply(&mods, &Job::new())?;
    /// edit.commit(&Job::new())?;
    /// # Ok::<(), gamearc_kfc_game::Error>(())
    /// ```
    pub fn installed_in(game: &Game) -> Result<Self, Error> {
        let mut mods = Self::new();
        let mut opened = BTreeMap::new();
        for listed in Listing::read(game, &Job::new())?.mods {
            let recorded = listed.recorded;
            let source = recorded.source.map(PathBuf::from);
            let packages = source.as_ref().map(|source| {
                let open = || package::open(source, mods.zip_limit);
                &*opened.entry(source.clone()).or_insert_with(open)
            });
            let all = packages.and_then(|packages| packages.as_ref().ok());
            let found = all
                .into_iter()
                .flatten()
                .find(|package| package.info.id == recorded.id);
            mods.entries.push(match found {
                Some(package) => with_settings(package.clone(), &recorded.settings),
                None => Entry::Unavailable {
                    cause: Error::MissingSource {
                        id: recorded.id.clone(),
                        cause: packages
                            .and_then(|packages| packages.clone().err())
                            .map(Box::new),
                        path: source,
                    },
                    id: recorded.id,
                    settings: recorded.settings,
                },
            });
        }
        Ok(mods)
    }

    /// Adds a folder, a zip or a single document.
    ///
    /// Each `mod.json` in a folder or zip marks one mod. If there is none, the whole folder or zip
    /// is one mod. A mod's id comes from its `mod.json`, or else from the name of its folder or
    /// file. Its documents are applied in the order of their paths.
    ///
    /// A zip is read into memory now, and other files are read when they are applied. Fails on a
    /// Lua mod, a link, two mods with the same id, or a zip that is damaged or [too
    /// large](Self::set_zip_limit).
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.add(package::open(path.as_ref(), self.zip_limit)?);
        Ok(())
    }

    /// Like [`add_path`](Self::add_path), for the bytes of a zip that is called `name`.
    pub fn add_zip(&mut self, name: impl AsRef<Path>, zip: &[u8]) -> Result<(), Error> {
        self.add(package::open_zip(name.as_ref(), zip, self.zip_limit)?);
        Ok(())
    }

    /// Like [`add_path`](Self::add_path), for a folder that is called `name`, and whose files are
    /// given by their relative paths and their bytes.
    pub fn add_files(
        &mut self,
        name: &str,
        files: impl IntoIterator<Item = (impl Into<PathBuf>, impl Into<Vec<u8>>)>,
    ) -> Result<(), Error> {
        let files = files
            .into_iter()
            .map(|(path, bytes)| (path.into(), bytes.into()));
        let files = files.filter(|(path, _): &(PathBuf, _)| {
            !path.iter().any(|part| part != "." && is_stray_file(part))
        });
        self.add(package::from_files(Path::new(name), name, files.collect())?);
        Ok(())
    }

    /// Adds a document from memory as one mod. `name` is its file name in errors, and the name
    /// without its extension is the mod's id.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl Into<String>) {
        let source = Source::in_memory(name.into(), text.into().into_bytes());
        self.add(vec![Package::of_document(source)]);
    }

    fn add(&mut self, packages: Vec<Package>) {
        let entries = packages
            .into_iter()
            .map(|package| Entry::Ready(package.into()));
        self.entries.extend(entries);
    }

    /// Adds the mods of `others`. A mod whose id is already in the list replaces that entry, and
    /// keeps the settings that were chosen for it.
    ///
    /// If the new version does not allow a chosen value, the default is used, and applying the mod
    /// gives a warning.
    pub fn update(&mut self, others: Self) {
        for entry in others.entries {
            let position = self.entries.iter().position(|old| old.id() == entry.id());
            match (position, entry) {
                (Some(position), Entry::Ready(package)) => {
                    self.entries[position] =
                        with_settings(*package, &self.entries[position].chosen());
                }
                (Some(position), entry) => self.entries[position] = entry,
                (None, entry) => self.entries.push(entry),
            }
        }
    }

    /// Removes the mod `id` from the list. Fails if it is not in the list.
    pub fn remove(&mut self, id: &str) -> Result<(), Error> {
        let len = self.entries.len();
        let unknown = self.unknown_mod(id);
        self.entries.retain(|entry| entry.id() != id);
        if self.entries.len() == len {
            Err(unknown)
        } else {
            Ok(())
        }
    }

    /// Changes a setting. `name` is the mod's id, a dot and the setting's key, as in
    /// `stacks.factor`.
    ///
    /// `value` is `true`, `false`, a number, text without quotes, or a comma-separated list. Fails
    /// if the mod or the setting does not exist, or if the value is not allowed. The error says
    /// what is allowed.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        // Ids and keys may both contain dots, so the longest id that fits is meant.
        let key_in = |entry: &Entry| name.strip_prefix(entry.id())?.strip_prefix('.');
        let key = self
            .entries
            .iter()
            .filter_map(key_in)
            .min_by_key(|key| key.len());
        let Some(key) = key else {
            return Err(self.unknown_mod(name.rsplit_once('.').map_or(name, |(id, _)| id)));
        };
        for entry in self
            .entries
            .iter_mut()
            .filter(|entry| key_in(entry) == Some(key))
        {
            match entry {
                Entry::Ready(package) => {
                    package.info.choose(key, value)?;
                    let is_about_it = |warning: &Warning| match warning {
                        Warning::SettingReset { key: other, .. } => other == key,
                        _ => false,
                    };
                    package.warnings.retain(|warning| !is_about_it(warning));
                }
                Entry::Unavailable { cause, .. } => return Err(cause.clone()),
            }
        }
        Ok(())
    }

    fn unknown_mod(&self, id: &str) -> Error {
        Error::UnknownMod {
            id: id.to_owned(),
            available: self
                .entries
                .iter()
                .map(|entry| entry.id().to_owned())
                .collect(),
        }
    }

    /// Returns the description of each mod, in the order in which they apply.
    pub fn infos(&self) -> Vec<&ModInfo> {
        let groups = self.groups().into_iter();
        groups.flatten().map(|package| &package.info).collect()
    }

    /// Limits the unpacked size of each zip that is added after this call. The default is 256 MiB.
    pub fn set_zip_limit(&mut self, bytes: u64) {
        self.zip_limit = bytes;
    }

    /// Returns the number of files with documents. For the number of mods, see
    /// [`infos`](Self::infos).
    pub fn len(&self) -> usize {
        let packages = self.entries.iter().filter_map(Entry::package);
        packages.map(|package| package.documents.len()).sum()
    }

    /// Returns `true` if there are no documents. That includes mods that have only text, textures
    /// or sounds.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The mods in the order in which they apply. Those of a cycle are one group.
    fn groups(&self) -> Vec<Vec<&Package>> {
        let packages: Vec<_> = self.entries.iter().filter_map(Entry::package).collect();
        let infos: Vec<_> = packages.iter().map(|package| &package.info).collect();
        let members = |group: Vec<usize>| {
            group
                .into_iter()
                .map(|position| packages[position])
                .collect()
        };
        order::groups(&infos).into_iter().map(members).collect()
    }

    /// The mods in the order in which they apply, and a warning for each cycle.
    pub(super) fn in_order(&self) -> Result<(Vec<&Package>, Vec<Warning>), Error> {
        let missing = self.entries.iter().filter_map(|entry| match entry {
            Entry::Ready(_) => None,
            Entry::Unavailable { cause, .. } => Some(cause.clone()),
        });
        let missing: Vec<_> = missing.collect();
        if !missing.is_empty() {
            return Err(Error::Rejected(missing));
        }
        let groups = self.groups();
        let ids = |group: &Vec<&Package>| {
            group
                .iter()
                .map(|package| package.info.id.clone())
                .collect()
        };
        let cycles = groups.iter().filter(|group| group.len() > 1);
        let warnings = cycles
            .map(|group| Warning::DependencyCycle(ids(group)))
            .collect();
        Ok((groups.into_iter().flatten().collect(), warnings))
    }
}

/// `package` with those of `settings` that it has not chosen itself.
fn with_settings(mut package: Package, settings: &BTreeMap<String, SettingValue>) -> Entry {
    let own = package.info.chosen();
    for (key, value) in settings.iter().filter(|(key, _)| !own.contains_key(*key)) {
        if let Err(cause) = package.info.choose(key, &value.to_string()) {
            package.warnings.push(Warning::SettingReset {
                id: package.info.id.clone(),
                key: key.clone(),
                reason: cause.to_string(),
            });
        }
    }
    Entry::Ready(package.into())
}
