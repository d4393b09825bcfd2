//! The names of an archive's files.

use std::fs;
use std::path::{Path, PathBuf};

use gamearc_core::fs::staging::{Disk, remove_leftovers};
use gamearc_core::fs::{
    FileError, IoContext, WriteLock, find_ignoring_case, folder_of, is_stray_file, name_on_disk,
    remove_file,
};

use crate::{Error, IndexError};

const INDEX: &str = ".kfc";
const RESOURCES: &str = ".kfc_resources";
const BACKUP: &str = ".kfc.bak";
const EXECUTABLE: &str = ".exe";
const KFC0_INDEX: &str = ".kfc_dir";
const KFC0_DATA: &str = ".kfc_data";
/// The names under which version 0.1.0 prepared files.
const OLD_STAGING: [&str; 2] = [".kfc.tmp", ".kfc.mods.tmp"];

/// The paths of one archive's files, which all start with the index's stem.
#[derive(Debug, Clone)]
pub(crate) struct Files {
    index: PathBuf,
    stem: String,
}

impl Files {
    /// The files of the archive whose index is, or will be, at `index`.
    pub(crate) fn at(index: &Path) -> Self {
        let index = name_on_disk(index);
        let stem = index.file_stem().unwrap_or_default();
        Self {
            stem: stem.to_string_lossy().into_owned(),
            index,
        }
    }

    /// The files of the archive that `path` is the folder of, or a file of.
    ///
    /// The index itself may be missing if its backup is there.
    pub(crate) fn find(path: &Path) -> Result<Self, Error> {
        let path = name_on_disk(path);
        let name = file_name(&path);
        // Opening takes so few system calls that each one is measurable, so a path that ends in
        // `.kfc` is not checked for being a folder.
        if strip_suffix(&name, INDEX).is_some() {
            return Ok(Self::at(&path));
        }
        if path.metadata().cannot("open", &path)?.is_dir() {
            return Self::in_folder(&path);
        }
        let Some(stem) = stem_of_sibling(&name) else {
            return Ok(Self::at(&path));
        };
        let folder = folder_of(&path);
        let sibling = |suffix| find_ignoring_case(folder, format!("{stem}{suffix}"));
        if let Some(index) = sibling(INDEX).or_else(|| sibling(KFC0_INDEX)) {
            return Ok(Self::at(&index));
        }
        match sibling(BACKUP) {
            Some(backup) => Ok(Self::beside_backup(&backup)),
            None => Err(Error::NoArchive(path)),
        }
    }

    /// The files of the one archive whose index is among `names`.
    pub(crate) fn among(names: &[&str]) -> Result<Self, Error> {
        let mut indexes = Vec::new();
        for &name in names {
            if let Some(stem) = strip_suffix(name, INDEX) {
                indexes.push(Self {
                    index: name.into(),
                    stem: stem.to_owned(),
                });
            }
        }
        match indexes.len() {
            1 => Ok(indexes.remove(0)),
            count => Err(Error::NotOneIndex(count)),
        }
    }

    fn in_folder(folder: &Path) -> Result<Self, Error> {
        let names = names_in(folder)?;
        let only_one_ending_in = |suffix| {
            let mut found = names
                .iter()
                .filter(|name| strip_suffix(name, suffix).is_some());
            let first = found.next();
            if found.next().is_some() {
                return Err(Error::SeveralArchives(folder.to_owned()));
            }
            Ok(first.map(|name| folder.join(name)))
        };
        if let Some(index) = only_one_ending_in(INDEX)? {
            return Ok(Self::at(&index));
        }
        if let Some(backup) = only_one_ending_in(BACKUP)? {
            return Ok(Self::beside_backup(&backup));
        }
        match names
            .iter()
            .find(|name| strip_suffix(name, KFC0_INDEX).is_some())
        {
            Some(name) => Err(Error::Index {
                path: folder.join(name),
                cause: IndexError::Kfc0,
            }),
            None => Err(Error::NoArchive(folder.to_owned())),
        }
    }

    fn beside_backup(backup: &Path) -> Self {
        Self::at(&backup.with_extension(""))
    }

    /// Whether `path` names an archive's backup.
    pub(crate) fn is_backup(path: &Path) -> bool {
        strip_suffix(&file_name(&name_on_disk(path)), BACKUP).is_some()
    }

    pub(crate) fn index(&self) -> &Path {
        &self.index
    }

    pub(crate) fn stem(&self) -> &str {
        &self.stem
    }

    pub(crate) fn folder(&self) -> &Path {
        folder_of(&self.index)
    }

    /// `<stem><suffix>`, whether or not it exists.
    pub(crate) fn exact(&self, suffix: &str) -> PathBuf {
        self.index.with_file_name(format!("{}{suffix}", self.stem))
    }

    /// `<stem><suffix>` in the letter case in which it exists, or as given if it does not.
    pub(crate) fn sibling(&self, suffix: &str) -> PathBuf {
        find_ignoring_case(self.folder(), format!("{}{suffix}", self.stem))
            .unwrap_or_else(|| self.exact(suffix))
    }

    pub(crate) fn executable(&self) -> PathBuf {
        self.sibling(EXECUTABLE)
    }

    pub(crate) fn resources(&self) -> PathBuf {
        self.sibling(RESOURCES)
    }

    pub(crate) fn backup(&self) -> PathBuf {
        self.sibling(BACKUP)
    }

    /// The path for a backup that cannot be used, but might be the only copy of the stock index.
    pub(crate) fn old_backup(&self) -> PathBuf {
        self.exact(".kfc.bak.old")
    }

    /// Where an [old backup](Self::old_backup) goes when another one is set aside.
    pub(crate) fn older_backup(&self, number: u32) -> PathBuf {
        self.exact(&format!(".kfc.bak.old.{number}"))
    }

    /// Whether there is a backup. To be quick, this does not try other letter cases.
    pub(crate) fn looks_patched(&self) -> bool {
        self.exact(BACKUP).exists()
    }

    pub(crate) fn container(&self, number: usize) -> PathBuf {
        self.sibling(&container_suffix(number))
    }

    pub(crate) fn record(&self) -> PathBuf {
        self.exact(".kfc.mods")
    }

    /// An empty file that exists while the archive is being created. If it is found without an
    /// index, the data files are those of a killed writer.
    pub(crate) fn unfinished_mark(&self) -> PathBuf {
        self.exact(".kfc.unfinished")
    }

    /// Locks out other writers until the result is dropped, and removes the temporary files of
    /// killed ones.
    pub(crate) fn acquire_lock(&self) -> Result<WriteLock, Error> {
        let lock = WriteLock::try_acquire_for(&self.exact(".kfc.lock"), &self.index)?;
        let lock = lock.ok_or_else(|| Error::Locked(self.index.clone()))?;

        let mut leftovers = OLD_STAGING.map(|suffix| self.exact(suffix)).to_vec();
        if self.index.exists() {
            leftovers.push(self.unfinished_mark());
        }
        // A leftover that cannot be removed does no harm.
        for path in leftovers {
            let _ = remove_file(&path);
        }
        let _ = remove_leftovers(&Disk::real(), self.folder());
        Ok(lock)
    }

    /// The containers in the folder whose number is `first` or more.
    pub(crate) fn containers_from(&self, first: usize) -> Result<Vec<PathBuf>, FileError> {
        let mut containers = Vec::new();
        for name in names_in(self.folder())? {
            if let Some((stem, number)) = split_container(&name)
                && stem.eq_ignore_ascii_case(&self.stem)
                && number >= first
            {
                containers.push(self.index.with_file_name(name));
            }
        }
        Ok(containers)
    }

    /// Adds the path of the index to `cause`.
    pub(crate) fn fault(&self, cause: IndexError) -> Error {
        Error::Index {
            path: self.index.clone(),
            cause,
        }
    }
}

/// What follows the stem in the name of the container `number`.
pub(crate) fn container_suffix(number: usize) -> String {
    format!("_{number:03}.dat")
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The archive's stem, if `name` is that of one of the files beside an index.
fn stem_of_sibling(name: &str) -> Option<&str> {
    if let Some((stem, _)) = split_container(name) {
        return Some(stem);
    }
    [RESOURCES, BACKUP, EXECUTABLE, KFC0_DATA]
        .into_iter()
        .find_map(|suffix| strip_suffix(name, suffix))
}

fn names_in(folder: &Path) -> Result<Vec<String>, FileError> {
    let entries = fs::read_dir(folder).cannot("list", folder)?.flatten();
    let names = entries
        .map(|entry| entry.file_name())
        .filter(|name| !is_stray_file(name))
        .filter_map(|name| name.into_string().ok());
    Ok(names.collect())
}

/// Like [`str::strip_suffix`], in any letter case.
fn strip_suffix<'a>(name: &'a str, suffix: &str) -> Option<&'a str> {
    let stem_len = name.len().checked_sub(suffix.len())?;
    let (stem, end) = name.split_at_checked(stem_len)?;
    end.eq_ignore_ascii_case(suffix).then_some(stem)
}

/// The stem and number in a container's name. Only the game's own spelling of the number counts, as
/// restore deletes what this accepts.
fn split_container(name: &str) -> Option<(&str, usize)> {
    let (stem, digits) = strip_suffix(name, ".dat")?.rsplit_once('_')?;
    let number: u16 = digits.parse().ok()?;
    (format!("{number:03}") == digits).then_some((stem, number.into()))
}
