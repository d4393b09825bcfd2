//! Reading an archive.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use gamearc_core::fs::{FileBytes, FileError, IoContext, find_ignoring_case, folder_of};
use gamearc_core::{Report, SafeName, bytes};

use crate::lookup::Lookup;
use crate::raw::{self, HEADER_LEN};
use crate::sound::check;
use crate::{Entry, Error, Flags, Id, Name, Version, Warning, cipher, fat};

/// An RFF archive that is read from a slice, a vector or a memory-mapped file.
pub struct Archive<B = FileBytes> {
    pub(crate) bytes: B,
    path: Option<PathBuf>,
    header: raw::Header,
    version: Version,
    records: Vec<raw::Record>,
    lookup: OnceLock<Lookup>,
}

impl Archive<FileBytes> {
    /// Maps the file at `path` into memory and reads its file allocation table (FAT).
    ///
    /// Fails if the file cannot be opened, and in the same cases as [`parse`](Self::parse). The
    /// error includes the path.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if path.is_dir() {
            let advice = "it is a folder; choose one of Blood's .RFF files, such as SOUNDS.RFF";
            let cause = io::Error::new(io::ErrorKind::IsADirectory, advice);
            return Err(FileError::new("open", path, cause).into());
        }
        let file = FileBytes::open(path)?;
        let mut archive = Self::parse(file).map_err(|error| error.in_file(Some(path)))?;
        archive.path = Some(path.to_owned());
        Ok(archive)
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Reads the header and the file allocation table (FAT).
    ///
    /// Fails if the bytes are not an RFF archive of a version that the game reads, or if the FAT is
    /// truncated or garbled. An entry whose data is truncated causes an error only when it is read.
    pub fn parse(bytes: B) -> Result<Self, Error> {
        let fat = fat::parse(bytes.as_ref())?;
        Ok(Self {
            bytes,
            path: None,
            header: fat.header,
            version: fat.version,
            records: fat.records,
            lookup: OnceLock::new(),
        })
    }

    /// Returns the version of the format.
    pub fn version(&self) -> Version {
        self.version
    }

    /// Returns the header, with its padding.
    pub fn header(&self) -> &raw::Header {
        &self.header
    }

    /// Returns the bytes that the archive was parsed from.
    pub fn source(&self) -> &B {
        &self.bytes
    }

    /// Returns the entries, in the order of the FAT.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> + DoubleEndedIterator + Clone {
        self.records
            .iter()
            .enumerate()
            .map(|(index, &record)| Entry { index, record })
    }

    /// Returns the entry at this position in the FAT, counted from 0.
    pub fn get(&self, index: usize) -> Option<Entry> {
        let record = *self.records.get(index)?;
        Some(Entry { index, record })
    }

    /// Finds the entry called `name`, ignoring case. If several match, this returns the last one,
    /// as the game does.
    pub fn find(&self, name: impl AsRef<[u8]>) -> Option<Entry> {
        let name = Name::query(name.as_ref())?;
        self.get(self.lookup().name(name)?)
    }

    /// Finds the entry with the given extension, such as `SFX`, and id. If several match, this
    /// returns the last one, as the game does.
    pub fn find_id(&self, extension: impl AsRef<[u8]>, id: impl Into<Id>) -> Option<Entry> {
        self.get(self.lookup().id(extension.as_ref(), id.into())?)
    }

    pub(crate) fn lookup(&self) -> &Lookup {
        self.lookup.get_or_init(|| Lookup::of(self.entries()))
    }

    /// Reads the data of `entry`, deciphering it if needed. Data that is not enciphered is
    /// borrowed.
    ///
    /// An [external](Flags::EXTERNAL) entry is read from a file of the same name in the archive's
    /// folder, so the archive must have been opened by path. Fails if that file is missing, if the
    /// data is truncated, or if `entry` belongs to another archive.
    pub fn read(&self, entry: Entry) -> Result<Cow<'_, [u8]>, Error> {
        if self.get(entry.index) != Some(entry) {
            let wanted = format!(
                "{} at position {}; the entry may belong to another archive",
                entry.name(),
                entry.index
            );
            return Err(Error::NoSuchEntry(wanted));
        }
        let data = if entry.is_external() {
            self.read_loose(entry).map(Cow::Owned)
        } else {
            read_stored(self.bytes.as_ref(), entry)
        };
        data.map_err(|error| self.with_path(error))
    }

    /// Adds the archive's path to `error`, if the archive was opened by path.
    pub(crate) fn with_path(&self, error: Error) -> Error {
        error.in_file(self.path.as_deref())
    }

    /// Reads an external entry from the file of its name beside the archive.
    fn read_loose(&self, entry: Entry) -> Result<Vec<u8>, Error> {
        let missing = || Error::External(entry.name());
        let folder = folder_of(self.path.as_deref().ok_or_else(missing)?);
        let name = SafeName::escape(entry.name().to_bytes());
        let path = find_ignoring_case(folder, name.as_str()).ok_or_else(missing)?;

        let file = File::open(&path).cannot("read", &path)?;
        let mut data = Vec::new();
        file.take(entry.size())
            .read_to_end(&mut data)
            .cannot("read", &path)?;
        bytes::check(data.len() as u64, 0, entry.size(), "its loose file")
            .map_err(|cause| truncated(entry, cause))?;
        Ok(data)
    }

    /// Returns the byte ranges of the file that are not part of any entry, the header or the FAT,
    /// in ascending order. Editing the archive preserves them.
    pub fn hidden_data(&self) -> Vec<Range<u64>> {
        let file_len = self.bytes.as_ref().len() as u64;
        let mut used: Vec<_> = self.entries().map(|entry| entry.extent()).collect();
        used.push(self.header.fat_extent());
        used.retain(|range| !range.is_empty() && range.start < file_len);
        used.sort_unstable_by_key(|range| range.start);

        let mut hidden = Vec::new();
        let mut covered_to = HEADER_LEN;
        for range in used {
            if range.start > covered_to {
                hidden.push(covered_to..range.start);
            }
            covered_to = covered_to.max(range.end);
        }
        if file_len > covered_to {
            hidden.push(covered_to..file_len);
        }
        hidden
    }

    /// Checks that the data of every entry is present. The format has no checksums, so the data
    /// itself cannot be checked.
    ///
    /// The report warns about hidden data and about anything that would cause problems in the game,
    /// such as a sound without an id or without a sample. All truncated entries are reported as one
    /// fault.
    pub fn verify(&self) -> Report<Error, Warning> {
        let mut cut_short = Vec::new();
        let mut warnings = Vec::new();
        for entry in self.entries() {
            if let Err(fault) = stored(self.bytes.as_ref(), entry) {
                cut_short.push(self.with_path(fault));
            }
            warnings.extend(entry.warnings());
        }
        for entry in self.entries().filter(Entry::is_external) {
            warnings.push(Warning::External(entry.name()));
        }
        for range in self.hidden_data() {
            warnings.push(Warning::HiddenData(range));
        }
        warnings.extend(check::unplayable_sounds(self));
        Report::new(
            Vec::from_iter(Error::merge(cut_short)),
            Warning::group(warnings),
        )
    }
}

fn truncated(entry: Entry, cause: bytes::OutOfBounds) -> Error {
    Error::EntryTruncated {
        index: entry.index,
        name: entry.name(),
        cause,
    }
}

/// The bytes that `entry` takes up in `file`. The offset of an empty or external entry has no
/// meaning, so it is not checked.
pub(crate) fn stored(file: &[u8], entry: Entry) -> Result<&[u8], Error> {
    let extent = entry.extent();
    if extent.is_empty() {
        return Ok(&[]);
    }
    bytes::slice(file, extent.start, entry.size(), "its data")
        .map_err(|cause| truncated(entry, cause))
}

/// Like [`stored`], deciphered.
pub(crate) fn read_stored(file: &[u8], entry: Entry) -> Result<Cow<'_, [u8]>, Error> {
    let mut data = Cow::Borrowed(stored(file, entry)?);
    if entry.flags().contains(Flags::ENCIPHERED) {
        cipher::apply_to_entry(data.to_mut());
    }
    Ok(data)
}

impl<B> fmt::Debug for Archive<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive")
            .field("version", &self.version)
            .field("entries", &self.records.len())
            .finish_non_exhaustive()
    }
}
