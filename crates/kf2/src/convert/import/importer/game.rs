//! The files of the game that is imported into: as they were, as they are, and as they will be.

use std::cell::RefCell;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, FileError};

use super::assets::{AssetId, Shown, shown_in};
use crate::console::disc::Disc;
use crate::convert::import::place::{self, Place};
use crate::convert::sound::Overwrite;
use crate::error::{Error, Result};
use crate::game::walk::ItemPath;
use crate::game::walk::files::{SourceFile, backup_of};

/// Where one of the game's files is stored.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Location {
    /// The file itself, or the image of its disc.
    pub stored_in: PathBuf,
    /// Its path on that disc, in capitals.
    pub on_disc: Option<String>,
}

pub(super) struct Draft {
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(super) enum Version {
    /// As its `.bak` has it.
    Original,
    /// With the edits so far.
    Draft,
}

pub(super) struct Game {
    /// What the paths of items count from: a folder, or a disc as it was given.
    root: PathBuf,
    /// The disc's image, if the game is a disc.
    pub image: Option<PathBuf>,
    drafts: BTreeMap<Location, Draft>,
    /// The new samples of each file, which are not in its draft yet.
    overwrites: BTreeMap<Vec<String>, Vec<Overwrite>>,
    /// The images that were read from, so that each is opened once.
    discs: RefCell<HashMap<PathBuf, Disc>>,
}

impl Game {
    /// `image` is that of the disc at `path`, if it is one.
    pub fn new(path: &Path, image: Option<&Path>) -> Self {
        let is_loose_file = image.is_none() && !path.is_dir();
        let root = match path.parent() {
            Some(folder) if is_loose_file => folder,
            _ => path,
        };
        Self {
            root: root.to_owned(),
            image: image.map(Path::to_owned),
            drafts: BTreeMap::new(),
            overwrites: BTreeMap::new(),
            discs: RefCell::default(),
        }
    }

    /// Finds the file whose [path](ItemPath::file) is `names`.
    fn locate(&self, names: &[String]) -> Result<Location> {
        let mut stored_in = self.image.clone().unwrap_or_else(|| self.root.clone());
        let mut rest = names;
        while !stored_in.is_file()
            && let [name, after @ ..] = rest
        {
            let as_given = stored_in.join(name);
            let found = fs::find_ignoring_case(fs::folder_of(&as_given), name);
            let Some(name) = found.as_deref().and_then(Path::file_name) else {
                return Err(
                    FileError::new("open", as_given, io::ErrorKind::NotFound.into()).into(),
                );
            };
            stored_in.push(name);
            rest = after;
        }
        let on_disc = (!rest.is_empty()).then(|| rest.join("/").to_ascii_uppercase());
        Ok(Location { stored_in, on_disc })
    }

    /// The disc that holds files, opened through its cue sheet if that was given.
    pub fn open_disc(&self, stored_in: &Path) -> Result<Disc> {
        Disc::open(if self.image.is_some() {
            &self.root
        } else {
            stored_in
        })
    }

    fn read_stored(&self, location: &Location, version: Version) -> Result<Vec<u8>> {
        let backup = backup_of(&location.stored_in);
        let is_backed_up = matches!(version, Version::Original) && backup.is_file();
        let stored = if is_backed_up {
            &backup
        } else {
            &location.stored_in
        };
        let Some(path) = &location.on_disc else {
            return Ok(fs::read(stored)?);
        };
        let mut discs = self.discs.borrow_mut();
        if !discs.contains_key(stored) {
            let disc = if is_backed_up {
                Disc::open(stored)?
            } else {
                self.open_disc(stored)?
            };
            discs.insert(stored.clone(), disc);
        }
        let disc = &discs[stored];
        let file = disc
            .get(path)
            .ok_or_else(|| Error::NotOnDisc(path.clone()))?;
        Ok(file.read()?.into_owned())
    }

    fn read(&self, names: &[String], version: Version) -> Result<Vec<u8>> {
        let location = self.locate(names)?;
        match (version, self.drafts.get(&location)) {
            (Version::Draft, Some(draft)) => Ok(draft.new.clone()),
            _ => self.read_stored(&location, version),
        }
    }

    /// What a version of the file at `path` has for the `wanted` assets.
    pub fn shown(
        &self,
        path: &ItemPath,
        version: Version,
        wanted: &HashSet<&AssetId>,
    ) -> Result<HashMap<AssetId, Shown>> {
        let sibling = |name: &str| {
            let mut names = path.file().to_vec();
            names.pop();
            names.push(name.to_owned());
            self.read(&names, version).ok()
        };
        let file = SourceFile {
            path: ItemPath::of_file(path.file().to_vec()),
            bytes: &self.read(path.file(), version)?,
            sibling: &sibling,
        };
        Ok(shown_in(
            &file,
            wanted,
            matches!(version, Version::Original),
        ))
    }

    /// Makes sure that the draft of `file` is one of these very bytes. Two files of a disc may have
    /// one name, and only the first can be reached by it.
    pub fn start_draft(&mut self, file: &SourceFile<'_>) -> Result<()> {
        if self.draft(&file.path)?.old != file.bytes {
            return Err(Error::ChangedMeanwhile.in_item(&file.path));
        }
        Ok(())
    }

    /// Notes new bytes for an item, which [`finish_overwrites`](Self::finish_overwrites) stores.
    pub fn overwrite_later(&mut self, overwrite: Overwrite) {
        let file = overwrite.item.file().to_vec();
        self.overwrites.entry(file).or_default().push(overwrite);
    }

    /// Stores the noted bytes with one pass over each file, and returns the faults.
    pub fn finish_overwrites(&mut self) -> Vec<Error> {
        let files = std::mem::take(&mut self.overwrites).into_iter();
        let store = |(file, overwrites)| self.overwrite(&ItemPath::of_file(file), overwrites).err();
        files.filter_map(store).collect()
    }

    fn overwrite(&mut self, path: &ItemPath, overwrites: Vec<Overwrite>) -> Result<()> {
        let file = &mut self.draft(path)?.new;
        let items: Vec<_> = overwrites.iter().map(|new| new.item.indices()).collect();
        let places = Place::find_all(path.file_name(), file, &items);
        let mut placed = Vec::new();
        for (place, new) in places.into_iter().zip(overwrites) {
            placed.push((place.map_err(|cause| cause.in_item(new.item))?, new.bytes));
        }
        place::overwrite_all(file, &placed).map_err(|cause| cause.in_item(path))
    }

    /// The file that has `item`, to be edited in memory.
    pub fn draft(&mut self, item: &ItemPath) -> Result<&mut Draft> {
        let location = self.locate(item.file())?;
        let old = if self.drafts.contains_key(&location) {
            Vec::new()
        } else {
            self.read_stored(&location, Version::Draft)?
        };
        Ok(match self.drafts.entry(location) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Draft {
                new: old.clone(),
                old,
            }),
        })
    }

    /// Takes the drafts that differ from what is stored, and closes the discs so that they can be
    /// replaced.
    pub fn take_changes(&mut self) -> BTreeMap<Location, Draft> {
        self.discs.get_mut().clear();
        let mut drafts = std::mem::take(&mut self.drafts);
        drafts.retain(|_, draft| draft.new != draft.old);
        drafts
    }
}
