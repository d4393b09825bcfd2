//! Creating and editing an archive.

mod entry_mut;
mod overlay;
mod write;

use std::fmt;

use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use gamearc_core::fs;
use zerocopy::FromZeros;

pub use self::entry_mut::EntryMut;
pub use self::overlay::Overlaid;
use crate::lookup::Lookup;
use crate::raw::{self, RECORD_LEN};
use crate::{Archive, Entry, Error, Id, Name, Version, Warning};

/// An archive in the making: empty from [`new`](Self::new), or an existing one from [`Archive::edit`].
///
/// All that is not edited survives: ids, flags, times, the order of entries and of their data, the header's padding
/// and hidden data. Without edits, the result equals the source byte for byte.
pub struct Builder<B = Vec<u8>> {
    source: B,
    header: raw::Header,
    version: Version,
    slots: Vec<Slot>,
    hidden: Vec<(Range<u64>, Data)>,
    /// Emptied by every edit that could change the winner of a lookup.
    lookup: OnceLock<Lookup>,
}

struct Slot {
    record: raw::Record,
    data: Data,
    /// Where its data lay in the source, which fixes its place in the order. `None` if it is new.
    origin: Option<Range<u64>>,
}

enum Data {
    /// Still in the source, in its stored form.
    Source,
    /// Deciphered.
    Owned(Vec<u8>),
}

impl Builder {
    /// An archive without entries.
    pub fn new(version: Version) -> Self {
        let header = raw::Header {
            signature: raw::SIGNATURE,
            fat_offset: (raw::HEADER_LEN as u32).into(),
            ..FromZeros::new_zeroed()
        };
        Self::over(Vec::new(), header, version)
    }

    /// Starts to put an archive together again from its pieces, as a tool does that has taken one apart.
    ///
    /// With the same header, [records](Self::push_raw) and [hidden data](Self::push_hidden), the bytes are the same.
    pub fn from_raw(header: raw::Header) -> Result<Self, Error> {
        Ok(Self::over(
            Vec::new(),
            raw::Header {
                signature: raw::SIGNATURE,
                ..header
            },
            Version::new(header.version.get())?,
        ))
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Starts editing. The builder owns the bytes, so that a mapped file is released before it is replaced.
    pub fn edit(self) -> Builder<B> {
        let slot = |entry: Entry| Slot {
            record: entry.record,
            data: Data::Source,
            origin: Some(entry.extent()),
        };
        let (header, version) = (*self.header(), self.version());
        Builder {
            slots: self.entries().map(slot).collect(),
            hidden: self
                .hidden_data()
                .into_iter()
                .map(|range| (range, Data::Source))
                .collect(),
            ..Builder::over(self.bytes, header, version)
        }
    }
}

impl<B: AsRef<[u8]>> Builder<B> {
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

    /// The entries as they now stand, in the order of the FAT.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> + DoubleEndedIterator + Clone {
        self.slots.iter().enumerate().map(|(index, slot)| Entry {
            index,
            record: slot.record,
        })
    }

    /// The entry that [`Archive::find`] would give, for editing.
    pub fn entry(&mut self, name: impl AsRef<[u8]>) -> Result<EntryMut<'_, B>, Error> {
        let index = Name::query(name.as_ref()).and_then(|name| self.lookup().name(name));
        self.found(index, || {
            String::from_utf8_lossy(name.as_ref()).into_owned()
        })
    }

    /// The entry that [`Archive::find_id`] would give, for editing.
    pub fn entry_by_id(
        &mut self,
        extension: impl AsRef<[u8]>,
        id: impl Into<Id>,
    ) -> Result<EntryMut<'_, B>, Error> {
        let (extension, id) = (extension.as_ref(), id.into());
        let index = self.lookup().id(extension, id);
        self.found(index, || {
            format!("of type {} with id {id}", extension.escape_ascii())
        })
    }

    /// The entry at this position in the FAT, for editing.
    pub fn entry_at(&mut self, index: usize) -> Result<EntryMut<'_, B>, Error> {
        self.found((index < self.slots.len()).then_some(index), || {
            format!("number {index}")
        })
    }

    fn found(
        &mut self,
        index: Option<usize>,
        wanted: impl FnOnce() -> String,
    ) -> Result<EntryMut<'_, B>, Error> {
        Ok(EntryMut {
            index: index.ok_or_else(|| Error::NoSuchEntry(wanted()))?,
            builder: self,
        })
    }

    /// Appends an entry with no id, no flags and time 0. It shadows any other of the same name.
    pub fn add(&mut self, name: &str, data: impl Into<Vec<u8>>) -> Result<EntryMut<'_, B>, Error> {
        let Name { stem, extension } = name.parse()?;
        self.store(
            None,
            raw::Record {
                extension,
                stem,
                ..FromZeros::new_zeroed()
            },
            data.into(),
        )
    }

    /// Replaces the data of the entry called `name`, keeping its id, flags and time, or [adds](Self::add) it.
    pub fn put(&mut self, name: &str, data: impl Into<Vec<u8>>) -> Result<EntryMut<'_, B>, Error> {
        let Some(index) = self.lookup().name(name.parse()?) else {
            return self.add(name, data);
        };
        let mut entry = EntryMut {
            builder: self,
            index,
        };
        entry.set_data(data)?;
        Ok(entry)
    }

    /// Appends an entry with this record and deciphered data. The record's offset and size say where the data lay in
    /// the archive that was taken apart; `data` may have another length now. An external entry has no data.
    pub fn push_raw(
        &mut self,
        record: raw::Record,
        data: Vec<u8>,
    ) -> Result<EntryMut<'_, B>, Error> {
        let entry = self.store(None, record, data)?;
        entry.builder.slots[entry.index].origin = Some(
            Entry {
                index: entry.index,
                record,
            }
            .extent(),
        );
        Ok(entry)
    }

    /// Puts back bytes that lay at `offset` in the archive that was taken apart, and belonged to no entry.
    pub fn push_hidden(&mut self, offset: u32, bytes: Vec<u8>) {
        self.hidden.push((
            offset.into()..u64::from(offset) + bytes.len() as u64,
            Data::Owned(bytes),
        ));
    }

    /// Drops the [hidden data](Archive::hidden_data). The data of removed and replaced entries goes in any case.
    pub fn compact(&mut self) {
        self.hidden.clear();
    }

    /// Converts the archive to another version.
    pub fn set_version(&mut self, version: Version) {
        self.version = version;
    }

    /// The archive's bytes, and what about its new or replaced entries will trouble the game.
    pub fn finish(self) -> Result<(Vec<u8>, Vec<Warning>), Error> {
        let written = self
            .entries()
            .filter(|entry| matches!(self.slots[entry.index].data, Data::Owned(_)));
        Ok((self.write()?, written.flat_map(Entry::warnings).collect()))
    }

    /// Like [`finish`](Self::finish), into the file at `path`, which may be the source. It lands whole or not at all.
    pub fn save(self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        let (bytes, warnings) = self.finish()?;
        fs::replace(path, &bytes)?;
        Ok(warnings)
    }

    pub(crate) fn lookup(&self) -> &Lookup {
        self.lookup.get_or_init(|| Lookup::of(self.entries()))
    }

    /// Puts an entry in place of the one at `index`, or at the end. The record's size is that of `data`.
    pub(crate) fn store(
        &mut self,
        index: Option<usize>,
        mut record: raw::Record,
        data: Vec<u8>,
    ) -> Result<EntryMut<'_, B>, Error> {
        let entry = Entry {
            index: index.unwrap_or(self.slots.len()),
            record,
        };
        if !entry.flags().contains(crate::Flags::EXTERNAL) {
            record.size = u32::try_from(data.len())
                .map_err(|_| Error::TooLarge(data.len() as u64))?
                .into();
        }
        if index.is_some() {
            self.set_record(entry.index, record);
            self.slots[entry.index].data = Data::Owned(data);
        } else {
            self.slots.push(Slot {
                record,
                data: Data::Owned(data),
                origin: None,
            });
            if let Some(lookup) = self.lookup.get_mut() {
                lookup.push(&entry);
            }
        }
        Ok(EntryMut {
            builder: self,
            index: entry.index,
        })
    }

    fn set_record(&mut self, index: usize, record: raw::Record) {
        let record = raw::Record {
            cache_slot: [0; 16],
            ..record
        };
        let keys = |record: raw::Record| (record.name(), Entry { index, record }.id());
        if keys(std::mem::replace(&mut self.slots[index].record, record)) != keys(record) {
            self.lookup.take();
        }
    }

    /// Where the FAT lay in the source.
    fn fat_origin(&self) -> Range<u64> {
        let start = u64::from(self.header.fat_offset.get());
        start..start + u64::from(self.header.count.get()) * RECORD_LEN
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
