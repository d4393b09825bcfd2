//! Creating and editing an archive.

mod entry_mut;
mod finish;
mod layout;
mod overlay;
mod write;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use zerocopy::FromZeros;

pub use self::entry_mut::EntryMut;
pub use self::overlay::Overlaid;
use crate::lookup::Lookup;
use crate::{Archive, Entry, Error, Id, Name, Version, raw};

/// Creates or edits an archive. Use [`new`](Self::new) for an empty archive, or [`Archive::edit`]
/// for an existing one.
///
/// Everything that is not edited is preserved: ids, flags, times, the order of the entries and of
/// their data, the header's padding and hidden data. Without edits, the result is identical to the
/// source.
pub struct Builder<B = Vec<u8>> {
    source: B,
    header: raw::Header,
    version: Version,
    slots: Vec<Slot>,
    hidden: Vec<Hidden>,
    /// Built by the first lookup, and updated by every edit from then on.
    lookup: OnceLock<Lookup>,
}

/// An entry, with its data.
struct Slot {
    record: raw::Record,
    data: Data,
    /// The range of its data in the source, which determines the order of writing. `None` if it is
    /// new.
    origin: Option<Range<u64>>,
}

/// Bytes that belong to no entry.
struct Hidden {
    /// Their range in the source.
    origin: Range<u64>,
    data: Data,
}

enum Data {
    /// Still in the source, in its stored form.
    Source,
    /// Deciphered.
    Owned(Vec<u8>),
}

impl Builder {
    /// Creates a builder for an archive with no entries.
    pub fn new(version: Version) -> Self {
        let header = raw::Header {
            signature: raw::SIGNATURE,
            fat_offset: (raw::HEADER_LEN as u32).into(),
            ..FromZeros::new_zeroed()
        };
        Self::over(Vec::new(), header, version)
    }

    /// Creates a builder that reassembles an archive from its raw parts, for a tool that has
    /// extracted them.
    ///
    /// The same header, [records](Self::push_raw) and [hidden data](Self::push_hidden) give the
    /// same bytes as the original. Fails if the header has a version that the game does not read.
    pub fn from_raw(mut header: raw::Header) -> Result<Self, Error> {
        let version = Version::new(header.version.get())?;
        header.signature = raw::SIGNATURE;
        Ok(Self::over(Vec::new(), header, version))
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Starts editing the archive. The builder takes ownership of the bytes, so that it can unmap a
    /// file before replacing it.
    pub fn edit(self) -> Builder<B> {
        let slot = |entry: Entry| Slot {
            record: entry.record,
            data: Data::Source,
            origin: Some(entry.extent()),
        };
        let hidden = |origin| Hidden {
            origin,
            data: Data::Source,
        };
        let header = *self.header();
        let version = self.version();
        Builder {
            slots: self.entries().map(slot).collect(),
            hidden: self.hidden_data().into_iter().map(hidden).collect(),
            ..Builder::over(self.bytes, header, version)
        }
    }
}

impl<B: AsRef<[u8]>> Builder<B> {
    /// A builder that has no entries yet, and takes unedited data from `source`.
    fn over(source: B, header: raw::Header, version: Version) -> Self {
        Self {
            source,
            header,
            version,
            slots: Vec::new(),
            hidden: Vec::new(),
            lookup: OnceLock::new(),
        }
    }

    /// Returns the entries in their current state, in the order of the FAT.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> + DoubleEndedIterator + Clone {
        (0..self.slots.len()).map(|index| self.entry_in(index))
    }

    /// The entry in the slot `index`, which must exist.
    fn entry_in(&self, index: usize) -> Entry {
        let record = self.slots[index].record;
        Entry { index, record }
    }

    /// Like [`entry_in`](Self::entry_in), for editing.
    fn entry_mut(&mut self, index: usize) -> EntryMut<'_, B> {
        EntryMut {
            builder: self,
            index,
        }
    }

    /// Finds an entry as [`Archive::find`] does, for editing. Fails with [`Error::NoSuchEntry`] if
    /// there is none.
    pub fn entry(&mut self, name: impl AsRef<[u8]>) -> Result<EntryMut<'_, B>, Error> {
        let name = name.as_ref();
        let missing = || Error::NoSuchEntry(String::from_utf8_lossy(name).into_owned());
        let query = Name::query(name).ok_or_else(missing)?;
        let index = self.lookup().name(query).ok_or_else(missing)?;
        Ok(self.entry_mut(index))
    }

    /// Finds an entry as [`Archive::find_id`] does, for editing. Fails with [`Error::NoSuchEntry`]
    /// if there is none.
    pub fn entry_by_id(
        &mut self,
        extension: impl AsRef<[u8]>,
        id: impl Into<Id>,
    ) -> Result<EntryMut<'_, B>, Error> {
        let extension = extension.as_ref();
        let id = id.into();
        let Some(index) = self.lookup().id(extension, id) else {
            let wanted = format!("of type {} with id {id}", extension.escape_ascii());
            return Err(Error::NoSuchEntry(wanted));
        };
        Ok(self.entry_mut(index))
    }

    /// Returns the entry at position `index` in the FAT, for editing. Fails with
    /// [`Error::NoSuchEntry`] if there is none.
    pub fn entry_at(&mut self, index: usize) -> Result<EntryMut<'_, B>, Error> {
        if index >= self.slots.len() {
            return Err(Error::NoSuchEntry(format!("at position {index}")));
        }
        Ok(self.entry_mut(index))
    }

    /// Appends an entry with no id, no flags and a time of 0. It hides any earlier entry of the
    /// same name from lookups.
    ///
    /// Fails if `name` is not a valid 8.3 name, or if `data` is 4 GiB or larger.
    pub fn add(&mut self, name: &str, data: impl Into<Vec<u8>>) -> Result<EntryMut<'_, B>, Error> {
        let record = raw::Record::named(name.parse()?);
        self.store(None, record, data.into())
    }

    /// Replaces the data of the entry called `name`, keeping its id, flags and time. If there is no
    /// such entry, this [adds](Self::add) one.
    ///
    /// Fails in the same cases as [`add`](Self::add).
    pub fn put(&mut self, name: &str, data: impl Into<Vec<u8>>) -> Result<EntryMut<'_, B>, Error> {
        let Some(index) = self.lookup().name(name.parse()?) else {
            return self.add(name, data);
        };
        let mut entry = self.entry_mut(index);
        entry.set_data(data)?;
        Ok(entry)
    }

    /// Appends an entry with the given record and unenciphered data. An external entry has no data.
    ///
    /// The record's offset and size describe where the data was in the original archive. `data` may
    /// now have a different length. Fails if it is 4 GiB or larger.
    pub fn push_raw(
        &mut self,
        record: raw::Record,
        data: Vec<u8>,
    ) -> Result<EntryMut<'_, B>, Error> {
        let index = self.store(None, record, data)?.index;
        let as_it_was = Entry { index, record };
        self.slots[index].origin = Some(as_it_was.extent());
        Ok(self.entry_mut(index))
    }

    /// Adds bytes that were at `offset` in the original archive and did not belong to any entry.
    pub fn push_hidden(&mut self, offset: u32, bytes: Vec<u8>) {
        let start = u64::from(offset);
        self.hidden.push(Hidden {
            origin: start..start + bytes.len() as u64,
            data: Data::Owned(bytes),
        });
    }

    /// Removes the [hidden data](Archive::hidden_data). The data of removed and replaced entries is
    /// always dropped, even without this call.
    pub fn compact(&mut self) {
        self.hidden.clear();
    }

    /// Converts the archive to another version.
    pub fn set_version(&mut self, version: Version) {
        self.version = version;
    }

    pub(crate) fn lookup(&self) -> &Lookup {
        self.lookup.get_or_init(|| Lookup::of(self.entries()))
    }

    /// Puts an entry in place of the one at `replaced`, or else at the end. Unless the entry is
    /// external, its size becomes that of `data`.
    pub(crate) fn store(
        &mut self,
        replaced: Option<usize>,
        mut record: raw::Record,
        data: Vec<u8>,
    ) -> Result<EntryMut<'_, B>, Error> {
        let index = replaced.unwrap_or(self.slots.len());
        let entry = Entry { index, record };
        if !entry.is_external() {
            let size = u32::try_from(data.len()).map_err(|_| Error::TooLarge(data.len() as u64))?;
            record.size = size.into();
        }
        let data = Data::Owned(data);
        if replaced.is_some() {
            self.set_record(index, record);
            self.slots[index].data = data;
        } else {
            self.slots.push(Slot {
                record,
                data,
                origin: None,
            });
            if let Some(lookup) = self.lookup.get_mut() {
                lookup.insert(&entry);
            }
        }
        Ok(self.entry_mut(index))
    }

    /// Replaces the record in the slot `index`. Its cache slot is zeroed, as the DOS game needs.
    fn set_record(&mut self, index: usize, mut record: raw::Record) {
        record.cache_slot = [0; 16];
        let old = self.entry_in(index);
        let new = Entry { index, record };
        self.slots[index].record = record;
        if let Some(lookup) = self.lookup.get_mut() {
            lookup.remove(&old);
            lookup.insert(&new);
        }
    }
}

impl<B> fmt::Debug for Builder<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("version", &self.version)
            .field("entries", &self.slots.len())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Building it anew for each edit would take quadratic time.
    #[test]
    fn edits_update_the_lookup_in_place() {
        let mut builder = Builder::new(Version::V301);
        builder.put("A.SFX", "a").unwrap().set_id(1);
        builder.put("B.SFX", "b").unwrap().set_id(1);
        builder
            .put("C.SFX", "c")
            .unwrap()
            .set_id(2)
            .clear_id()
            .rename("D.SFX")
            .unwrap();
        builder.entry("B.SFX").unwrap().remove();

        let lookup = builder.lookup.get().expect("the lookup was thrown away");
        assert_eq!(lookup.id(b"SFX", 1.into()), Some(0));
        assert_eq!(lookup.id(b"SFX", 2.into()), None);
        assert_eq!(lookup.name("C.SFX".parse().unwrap()), None);
        assert_eq!(lookup.name("D.SFX".parse().unwrap()), Some(1));
    }
}
