use std::time::{SystemTime, UNIX_EPOCH};

use super::{Builder, Data};
use crate::archive::read_stored;
use crate::entry::CRASHING_FLAG;
use crate::{Entry, Error, Flags, Id, Name, raw};

/// One entry of a [`Builder`]. Each call changes one thing and leaves the rest.
#[derive(Debug)]
pub struct EntryMut<'a, B> {
    pub(super) builder: &'a mut Builder<B>,
    pub(super) index: usize,
}

impl<B: AsRef<[u8]>> EntryMut<'_, B> {
    /// The entry as it now stands.
    pub fn get(&self) -> Entry {
        Entry {
            index: self.index,
            record: self.builder.slots[self.index].record,
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut raw::Record)) -> &mut Self {
        let mut record = self.get().record;
        change(&mut record);
        self.builder.set_record(self.index, record);
        self
    }

    /// Replaces the data. An external entry becomes an ordinary one.
    pub fn set_data(&mut self, data: impl Into<Vec<u8>>) -> Result<&mut Self, Error> {
        let entry = self.get();
        let record = raw::Record {
            flags: (entry.flags() - Flags::EXTERNAL).bits(),
            ..entry.record
        };
        self.builder.store(Some(self.index), record, data.into())?;
        Ok(self)
    }

    /// Gives the entry another name. A new extension makes it an entry of another type, with the same id.
    pub fn rename(&mut self, name: &str) -> Result<&mut Self, Error> {
        let name: Name = name.parse()?;
        Ok(self.change(|record| record.set_name(name)))
    }

    /// Makes the entry findable by its type and `id`.
    pub fn set_id(&mut self, id: impl Into<Id>) -> &mut Self {
        self.change(|record| {
            (record.id, record.flags) =
                (id.into().get().into(), record.flags | Flags::HAS_ID.bits());
        })
    }

    /// Takes the id away.
    pub fn clear_id(&mut self) -> &mut Self {
        self.change(|record| {
            (record.id, record.flags) = (0.into(), record.flags & !Flags::HAS_ID.bits());
        })
    }

    /// Sets every flag but [`HAS_ID`](Flags::HAS_ID), which follows the id. The data is enciphered or deciphered to
    /// match. An external entry becomes an ordinary one only through [`set_data`](Self::set_data).
    pub fn set_flags(&mut self, flags: Flags) -> Result<&mut Self, Error> {
        let entry = self.get();
        let (added, removed) = (flags - entry.flags(), entry.flags() - flags);
        if added.contains(CRASHING_FLAG) {
            return Err(Error::CrashingFlag(entry.name()));
        }
        if removed.contains(Flags::EXTERNAL) {
            return Err(Error::External(entry.name()));
        }
        let data = &mut self.builder.slots[self.index].data;
        if (added | removed).contains(Flags::ENCIPHERED) && matches!(data, Data::Source) {
            *data = Data::Owned(read_stored(self.builder.source.as_ref(), entry)?.into_owned());
        }
        Ok(self.change(|record| {
            record.flags = ((flags - Flags::HAS_ID) | (entry.flags() & Flags::HAS_ID)).bits();
        }))
    }

    /// Sets when the entry was last changed. A time outside 1970 to 2106 becomes the nearest that fits.
    pub fn set_time(&mut self, time: SystemTime) -> &mut Self {
        let seconds = time
            .duration_since(UNIX_EPOCH)
            .map_or(0, |since| since.as_secs());
        self.change(|record| record.time = u32::try_from(seconds).unwrap_or(u32::MAX).into())
    }

    /// Removes the entry and its data. Later entries move up by one position.
    pub fn remove(self) {
        self.builder.slots.remove(self.index);
        self.builder.lookup.take();
    }
}
