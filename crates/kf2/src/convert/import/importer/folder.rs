//! The files of an export that is being imported, and which asset each belongs to.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use gamearc_core::fs::FileBytes;
use gamearc_core::fs::folder::{Listing, key};

use crate::convert::inventory::{Fingerprint, Origin, Record, extension, folder_of_table};
use crate::convert::json::ExecutableTable;
use crate::error::Result;
use crate::game::catalogue::without_folders;
use crate::warning::Warning;

/// A file with one of these was probably meant to be imported.
const MEDIA_EXTENSIONS: [&str; 17] = [
    "png", "wav", "json", "bmp", "gif", "jpeg", "jpg", "tga", "tif", "tiff", "webp", "aif", "aiff",
    "flac", "mp3", "ogg", "jsonc",
];
/// An export has files with these only if it includes sound.
const SOUND_EXTENSIONS: [&str; 3] = ["wav", "sf2", "mid"];
/// So many files are named in a warning each. The rest are counted.
const MOST_NAMED: usize = 10;

/// The files, which are taken out one by one as they find their place in the game.
pub(super) struct Folder {
    listing: Listing,
    pub record: Record,
    /// The key and the exact origin of each recorded file, by its origin in lower case.
    by_origin: HashMap<Origin, Vec<(String, Origin)>>,
    /// The paths of the game's files, in lower case.
    pub game_files: HashSet<String>,
}

impl Folder {
    pub fn new(listing: Listing, record: Record, game_files: HashSet<String>) -> Self {
        let mut by_origin = HashMap::<_, Vec<_>>::new();
        for (key, history) in record.files() {
            if let Some(origin) = &history.origin {
                let files = by_origin.entry(in_lower_case(origin)).or_default();
                files.push((key.to_owned(), origin.clone()));
            }
        }
        Self {
            listing,
            record,
            by_origin,
            game_files,
        }
    }

    pub fn root(&self) -> &Path {
        self.listing.root()
    }

    /// Whether the export included sound, which may change the names of its other files.
    pub fn has_sound(&self) -> bool {
        let present = self.listing.rest().map(|(key, _)| key);
        let mut keys = present.chain(self.record.files().map(|(key, _)| key));
        keys.any(|key| SOUND_EXTENSIONS.contains(&extension(key).as_str()))
    }

    /// Takes the file for the asset at `origin`, which an export would now call `name`, and returns
    /// its relative path.
    ///
    /// The record decides, because names shift when the game gains or loses a file. Without one,
    /// the name does.
    pub fn take(&mut self, origin: &Origin, name: &Path) -> Option<PathBuf> {
        let name_key = key(name);
        if let Some(recorded) = self.take_recorded(origin, &name_key) {
            let is_same_name = recorded == name_key;
            let relative = if is_same_name {
                name
            } else {
                Path::new(&recorded)
            };
            return self.listing.take(relative);
        }
        match self.record.history(name).origin {
            Some(recorded) if !self.has_moved(&recorded, origin) => None,
            _ => self.listing.take(name),
        }
    }

    /// Returns a file whose asset cannot be read, so that an edit of it gets a warning.
    pub fn put_back(&mut self, relative: PathBuf) {
        self.listing.insert(relative);
    }

    /// The key of the file that was exported from `origin`. There are several if the game's files
    /// differ only in letter case, or an earlier export into the folder gave another name.
    fn take_recorded(&mut self, origin: &Origin, name_key: &str) -> Option<String> {
        let files = self.by_origin.get_mut(&in_lower_case(origin))?;
        let rank = |&position: &usize| {
            let (key, recorded) = &files[position];
            (recorded == origin, key == name_key)
        };
        let best = (0..files.len()).max_by_key(rank)?;
        Some(files.swap_remove(best).0)
    }

    /// Whether the game's file of `recorded` is now that of `found`: it is gone from its old path,
    /// and the other has its name or is the only file. An export of a disc can so be imported into
    /// a loose `FDAT.T`.
    fn has_moved(&self, recorded: &Origin, found: &Origin) -> bool {
        let [old_path, new_path] = [recorded, found].map(|origin| origin.file.to_lowercase());
        let has_same_name = without_folders(&old_path) == without_folders(&new_path);
        !self.game_files.contains(&old_path)
            && (has_same_name || self.game_files.len() == 1)
            && (&recorded.indices, &recorded.part) == (&found.indices, &found.part)
    }

    /// Whether a table of `GAME.EXE` is not taken, and not as it was exported.
    pub fn has_edits_for_executable(&self) -> Result<bool> {
        let key_of = |table| format!("{}/{table}", folder_of_table(table));
        let keys: Vec<_> = ExecutableTable::all().map(key_of).collect();
        for (key, relative) in self.listing.rest() {
            if keys.iter().any(|other| other == key) && self.is_edited(relative)? != Some(false) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Warns of the files that are not taken, and are edited or look misnamed.
    pub fn warn_of_rest(&self) -> Result<Vec<Warning>> {
        let mut edited = Vec::new();
        let mut misnamed = Vec::new();
        for (key, relative) in self.listing.rest() {
            let file = self.root().join(relative);
            match self.is_edited(relative)? {
                Some(true) => edited.push(Warning::EditNotImported.in_item(file.display())),
                None if MEDIA_EXTENSIONS.contains(&extension(key).as_str()) => {
                    misnamed.push(Warning::Misnamed.in_item(file.display()));
                }
                _ => {}
            }
        }
        Ok([shortened(edited), shortened(misnamed)].concat())
    }

    /// `None` if the record does not say what the file was.
    fn is_edited(&self, relative: &Path) -> Result<Option<bool>> {
        let Some(exported) = self.record.history(relative).exported else {
            return Ok(None);
        };
        Ok(Some(self.fingerprint(relative)? != exported))
    }

    pub fn fingerprint(&self, relative: &Path) -> Result<Fingerprint> {
        let bytes = FileBytes::open(self.root().join(relative))?;
        Ok(Fingerprint::of_file(&relative.to_string_lossy(), &bytes))
    }
}

fn in_lower_case(origin: &Origin) -> Origin {
    Origin {
        file: origin.file.to_lowercase(),
        ..origin.clone()
    }
}

fn shortened(mut warnings: Vec<Warning>) -> Vec<Warning> {
    if warnings.len() > MOST_NAMED {
        let count = warnings.len() - (MOST_NAMED - 1);
        let first = Box::new(warnings.swap_remove(MOST_NAMED - 1));
        warnings.truncate(MOST_NAMED - 1);
        warnings.push(Warning::Repeated { first, count });
    }
    warnings
}
