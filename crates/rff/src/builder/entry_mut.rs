//! Editing one entry.

use std::time::{SystemTime, UNIX_EPOCH};

use super::{Builder, Data};
use crate::archive::read_stored;
use crate::entry::CRASHING_FLAG;
use crate::{Entry, Error, Flags, Id, Name, raw};

/// A handle for editing one entry of a [`Builder`]. Each method changes one property and keeps the
/// others.
#[derive(Debug)]
pub struct EntryMut<'a, B> {
    pub(super) builder: &'a mut Builder<B>,
    pub(super) index: usize,
}

impl<B: AsRef<[u8]>> EntryMut<'_, B> {
    /// Returns the entry in its current state.
    pub fn get(&self) -> Entry {
        self.builder.entry_in(self.index)
    }

    /// Applies `change` to the entry's record.
    fn change(&mut self, change: impl FnOnce(&mut raw::Record)) -> &mut Self {
        let mut record = self.get().record;
        change(&mut record);
        self.builder.set_record(self.index, record);
        self
    }

    /// Replaces the entry's data. Pass the data unenciphered. An external entry becomes an ordinary
    /// one.
    ///
    /// Fails if the data is 4 GiB or larger.
    pub fn set_data(&mut self, data: impl Into<Vec<u8>>) -> Result<&mut Self, Error> {
        let mut record = self.get().record;
        record.flags &= !Flags::EXTERNAL.bits();
        self.builder.store(Some(self.index), record, data.into())?;
        Ok(self)
    }

    /// Renames the entry. A new extension changes the entry's type, and the id stays the same.
    ///
    /// Fails if `name` is not a valid 8.3 name.
    pub fn rename(&mut self, name: &str) -> Result<&mut Self, Error> {
        let name: Name = name.parse()?;
        Ok(self.change(|record| record.set_name(name)))
    }

    /// Sets the entry's id. It can then be found by its type and `id`, unless a later entry has the
    /// same type and id.
    pub fn set_id(&mut self, id: impl Into<Id>) -> &mut Self {
        self.change(|record| record.set_id(Some(id.into())))
    }

    /// Removes the id, so that the entry can be found only by name.
    pub fn clear_id(&mut self) -> &mut Self {
        self.change(|record| record.set_id(None))
    }

    /// Sets every flag except [`HAS_ID`](Flags::HAS_ID), which depends on whether the entry has an
    /// id. The data is enciphered or deciphered to match the new flags.
    ///
    /// Fails if that would add flag 0x20, which crashes NBlood, or clear
    /// [`EXTERNAL`](Flags::EXTERNAL), which only [`set_data`](Self::set_data) can do.
    pub fn set_flags(&mut self, mut flags: Flags) -> Result<&mut Self, Error> {
        let entry = self.get();
        let added = flags - entry.flags();
        let removed = entry.flags() - flags;
        if added.contains(CRASHING_FLAG) {
            return Err(Error::CrashingFlag(entry.name()));
        }
        if removed.contains(Flags::EXTERNAL) {
            return Err(Error::External(entry.name()));
        }
        let changes_cipher = (added | removed).contains(Flags::ENCIPHERED);
        let data = &mut self.builder.slots[self.index].data;
        if changes_cipher && matches!(data, Data::Source) {
            let plain = read_stored(self.builder.source.as_ref(), entry)?;
            *data = Data::Owned(plain.into_owned());
        }
        flags.set(Flags::HAS_ID, entry.id().is_some());
        Ok(self.change(|record| record.flags = flags.bits()))
    }

    /// Sets the entry's modification time. The time is clamped to the years 1970 to 2106.
    pub fn set_time(&mut self, time: SystemTime) -> &mut Self {
        let since_1970 = time.duration_since(UNIX_EPOCH).unwrap_or_default();
        let seconds = u32::try_from(since_1970.as_secs()).unwrap_or(u32::MAX);
        self.change(|record| record.time = seconds.into())
    }

    /// Removes the entry and its data. Later entries move up by one position.
    pub fn remove(self) {
        let entry = self.get();
        self.builder.slots.remove(self.index);
        if let Some(lookup) = self.builder.lookup.get_mut() {
            lookup.remove(&entry);
            lookup.close_gap(self.index);
        }
    }
}
