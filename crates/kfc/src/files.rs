//! The names of an archive's files.

use std::fs;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{FileError, IoContext, find_ignoring_case, folder_of, is_litter};

use crate::{Error, IndexError};

const INDEX: &str = ".kfc";
const RESOURCES: &str = ".kfc_resources";
const BACKUP: &str = ".kfc.bak";
const KFC0_FILES: [&str; 2] = [".kfc_dir", ".kfc_data"];

#[derive(Debug, Clone)]
pub(crate) struct Files {
    index: PathBuf,
    stem: String,
}

impl Files {
    /// The files of the archive whose index is, or will be, at `index`.
    pub(crate) fn at(index: &Path) -> Self {
        Self {
            index: index.to_owned(),
            stem: index
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
        }
    }

    /// The files of the archive that `path` is the folder of, or a file of.
    pub(crate) fn find(path: &Path) -> Result<Self, Error> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // Opening takes so few system calls that each one shows, and an index is about to be opened anyway.
        if strip_suffix(&name, INDEX).is_none() && path.metadata().cannot("open", path)?.is_dir() {
            return Self::in_folder(path);
        }
        let stem = [RESOURCES, BACKUP, ".exe", KFC0_FILES[1]]
            .iter()
            .find_map(|suffix| strip_suffix(&name, suffix))
            .or_else(|| split_container(&name).map(|(stem, _)| stem));
        let Some(stem) = stem else {
            return Ok(Self::at(path));
        };
        let sibling = |suffix| find_ignoring_case(folder_of(path), format!("{stem}{suffix}"));
        let index = sibling(INDEX).or_else(|| sibling(KFC0_FILES[0]));
        index
            .map(|index| Self::at(&index))
            .ok_or_else(|| Error::NoArchive(path.to_owned()))
    }

    fn in_folder(folder: &Path) -> Result<Self, Error> {
        let names = names_in(folder)?;
        let ending = |suffix| {
            names
                .iter()
                .filter(move |name| strip_suffix(name, suffix).is_some())
        };
        match ending(INDEX).collect::<Vec<_>>()[..] {
            [name] => Ok(Self::at(&folder.join(name))),
            [] => Err(match ending(KFC0_FILES[0]).next() {
                Some(name) => Error::Index {
                    path: folder.join(name),
                    cause: IndexError::Kfc0,
                },
                None => Error::NoArchive(folder.to_owned()),
            }),
            _ => Err(Error::SeveralArchives(folder.to_owned())),
        }
    }

    pub(crate) fn index(&self) -> &Path {
        &self.index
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

    pub(crate) fn resources(&self) -> PathBuf {
        self.sibling(RESOURCES)
    }

    /// Like [`resources`](Self::resources), without asking the disk about the letter case.
    pub(crate) fn usual_resources(&self) -> PathBuf {
        self.exact(RESOURCES)
    }

    pub(crate) fn backup(&self) -> PathBuf {
        self.sibling(BACKUP)
    }

    pub(crate) fn old_backup(&self) -> PathBuf {
        self.exact(".kfc.bak.old")
    }

    /// A quick test, which does not list the folder to try other letter cases.
    pub(crate) fn looks_patched(&self) -> bool {
        self.exact(BACKUP).exists()
    }

    pub(crate) fn container(&self, number: usize) -> PathBuf {
        self.sibling(&format!("_{number:03}.dat"))
    }

    /// Where the writer that holds the lock prepares a file. The name is fixed, so a crash leaves no pile behind.
    pub(crate) fn staging(&self) -> PathBuf {
        self.exact(".kfc.tmp")
    }

    pub(crate) fn lock(&self) -> PathBuf {
        self.exact(".kfc.lock")
    }

    /// The containers in the folder whose number is `first` or more.
    pub(crate) fn containers_from(&self, first: usize) -> Result<Vec<PathBuf>, FileError> {
        let mut names = names_in(self.folder())?;
        names.retain(|name| {
            split_container(name).is_some_and(|(stem, number)| {
                stem.eq_ignore_ascii_case(&self.stem) && number >= first
            })
        });
        Ok(names
            .into_iter()
            .map(|name| self.index.with_file_name(name))
            .collect())
    }

    pub(crate) fn fault(&self, cause: IndexError) -> Error {
        Error::Index {
            path: self.index.clone(),
            cause,
        }
    }
}

fn names_in(folder: &Path) -> Result<Vec<String>, FileError> {
    let names = fs::read_dir(folder)
        .cannot("list", folder)?
        .flatten()
        .map(|entry| entry.file_name());
    Ok(names
        .filter(|name| !is_litter(name))
        .filter_map(|name| name.into_string().ok())
        .collect())
}

fn strip_suffix<'a>(name: &'a str, suffix: &str) -> Option<&'a str> {
    let (stem, end) = name.split_at_checked(name.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix).then_some(stem)
}

/// Only the game's own spelling counts, as restore deletes what this accepts.
fn split_container(name: &str) -> Option<(&str, usize)> {
    let (stem, digits) = strip_suffix(name, ".dat")?.rsplit_once('_')?;
    let number: u16 = digits.parse().ok()?;
    (format!("{number:03}") == digits).then_some((stem, number.into()))
}
