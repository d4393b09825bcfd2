//! Reading an archive.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use gamearc_core::fs::{FileBytes, IoContext, find_ignoring_case, folder_of};
use gamearc_core::{Report, SafeName, bytes};

use crate::lookup::Lookup;
use crate::raw::{self, HEADER_LEN, RECORD_LEN};
use crate::{Entry, Error, Flags, Id, Name, Version, Warning, cipher, fat};

/// An archive in a slice, a vector or a mapped file.
pub struct Archive<B = FileBytes> {
    pub(crate) bytes: B,
    pub(crate) path: Option<PathBuf>,
    header: raw::Header,
    version: Version,
    records: Vec<raw::Record>,
    lookup: OnceLock<Lookup>,
}

impl Archive<FileBytes> {
    /// Maps the file at `path` and reads its FAT.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let archive =
            Self::parse(FileBytes::open(path)?).map_err(|error| error.in_file(Some(path)))?;
        Ok(Self {
            path: Some(path.to_owned()),
            ..archive
        })
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Reads the header and the FAT. An entry whose data is cut short fails only when it is read.
    pub fn parse(bytes: B) -> Result<Self, Error> {
        let (header, version, records) = fat::parse(bytes.as_ref())?;
        Ok(Self {
            bytes,
            path: None,
            header,
            version,
            records,
            lookup: OnceLock::new(),
        })
    }

    /// The revision of the format.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The header, with its padding.
    pub fn header(&self) -> &raw::Header {
        &self.header
    }

    /// What the archive was parsed from.
    pub fn source(&self) -> &B {
        &self.bytes
    }

    /// The entries, in the order of the FAT.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> + DoubleEndedIterator + Clone {
        self.records
            .iter()
            .enumerate()
            .map(|(index, &record)| Entry { index, record })
    }

    /// The entry at this position in the FAT.
    pub fn get(&self, index: usize) -> Option<Entry> {
        self.records
            .get(index)
            .map(|&record| Entry { index, record })
    }

    /// The entry called `name`, in any letter case. Of several, the last wins, as in the game.
    pub fn find(&self, name: impl AsRef<[u8]>) -> Option<Entry> {
        self.get(self.lookup().name(Name::query(name.as_ref())?)?)
    }

    /// The entry with this type, such as `SFX`, and this id. Of several, the last wins, as in the game.
    pub fn find_id(&self, extension: impl AsRef<[u8]>, id: impl Into<Id>) -> Option<Entry> {
        self.get(self.lookup().id(extension.as_ref(), id.into())?)
    }

    pub(crate) fn lookup(&self) -> &Lookup {
        self.lookup.get_or_init(|| Lookup::of(self.entries()))
    }

    /// The data of `entry`, deciphered. It is borrowed unless it was enciphered.
    ///
    /// An [external](Flags::EXTERNAL) entry is read from its loose file, beside an archive that was opened by path.
    pub fn read(&self, entry: Entry) -> Result<Cow<'_, [u8]>, Error> {
        if self.get(entry.index) != Some(entry) {
            return Err(Error::NoSuchEntry(format!(
                "{} at that place; is it another archive's?",
                entry.name()
            )));
        }
        let data = if entry.flags().contains(Flags::EXTERNAL) {
            self.read_loose(entry).map(Cow::Owned)
        } else {
            read_stored(self.bytes.as_ref(), entry)
        };
        data.map_err(|error| error.in_file(self.path.as_deref()))
    }

    fn read_loose(&self, entry: Entry) -> Result<Vec<u8>, Error> {
        let name = SafeName::escape(entry.name().to_bytes());
        let loose = self
            .path
            .as_deref()
            .and_then(|path| find_ignoring_case(folder_of(path), name.as_str()));
        let path = loose.ok_or(Error::External(entry.name()))?;
        let mut data = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(entry.size()).read_to_end(&mut data))
            .cannot("read", &path)?;
        bytes::check(data.len() as u64, 0, entry.size(), "its loose file")
            .map_err(|cause| truncated(entry, cause))?;
        Ok(data)
    }

    /// The stretches of the file that belong to no entry, nor to the header or the FAT. Edits keep them.
    pub fn hidden_data(&self) -> Vec<Range<u64>> {
        let (fat, len) = (
            u64::from(self.header.fat_offset.get()),
            self.bytes.as_ref().len() as u64,
        );
        let mut used: Vec<_> = self.entries().map(|entry| entry.extent()).collect();
        used.push(fat..fat + self.records.len() as u64 * RECORD_LEN);
        used.retain(|range| !range.is_empty() && range.start < len);
        used.sort_unstable_by_key(|range| range.start);
        let (mut hidden, mut covered) = (Vec::new(), HEADER_LEN);
        for range in used.into_iter().chain(std::iter::once(len..len)) {
            if range.start > covered {
                hidden.push(covered..range.start);
            }
            covered = covered.max(range.end);
        }
        hidden
    }

    /// Checks that every entry's data is there, and notes hidden data and whatever would trouble the game.
    /// The format has no checksums.
    pub fn verify(&self) -> Report<Error, Warning> {
        let faults = self
            .entries()
            .filter_map(|entry| stored(self.bytes.as_ref(), entry).err());
        let external = self
            .entries()
            .filter(|entry| entry.flags().contains(Flags::EXTERNAL));
        let warnings = (self.entries().flat_map(Entry::warnings))
            .chain(external.map(|entry| Warning::External(entry.name())))
            .chain(self.hidden_data().into_iter().map(Warning::HiddenData));
        Report::new(
            faults
                .map(|fault| fault.in_file(self.path.as_deref()))
                .collect(),
            warnings.collect(),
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

/// The bytes that `entry` takes up in `file`. The offset of an entry without any means nothing.
pub(crate) fn stored(file: &[u8], entry: Entry) -> Result<&[u8], Error> {
    let extent = entry.extent();
    if extent.is_empty() {
        return Ok(&[]);
    }
    bytes::slice(file, extent.start, entry.size(), "its data")
        .map_err(|cause| truncated(entry, cause))
}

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
