//! Merging a partial archive into a whole one.

use std::collections::HashSet;

use super::Builder;
use crate::archive::read_stored;
use crate::{Archive, Entry, Error, Id, raw};

/// What [`Builder::overlay`] did with one entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlaid {
    /// The entry of the partial archive.
    pub entry: Entry,
    /// The entry that it replaced, as it was before, or `None` if it was appended.
    pub replaced: Option<Entry>,
}

/// An entry of the partial archive that can be found by name or id, and the entry that it replaces.
struct Incoming {
    entry: Entry,
    data: Vec<u8>,
    /// Whether a lookup of its name in the partial archive finds it.
    wins_name: bool,
    /// The id that it will have.
    id: Option<Id>,
    replaced: Option<Entry>,
}

impl Incoming {
    /// Reads the entries of `archive`, apart from those that later ones shadow entirely.
    fn read_all(archive: &Archive<impl AsRef<[u8]>>) -> Result<Vec<Self>, Error> {
        let lookup = archive.lookup();
        let mut incoming = Vec::new();
        for entry in archive.entries() {
            let wins_name = lookup.name(entry.name()) == Some(entry.index);
            let id = lookup.winning_id(&entry);
            if !wins_name && id.is_none() {
                continue;
            }
            let data = read_stored(archive.bytes.as_ref(), entry)
                .map_err(|error| archive.with_path(error))?;
            incoming.push(Self {
                entry,
                data: data.into_owned(),
                wins_name,
                id,
                replaced: None,
            });
        }
        Ok(incoming)
    }

    /// The record to store, in a form that the game can find.
    fn record(&self) -> raw::Record {
        let mut record = self.entry.record;
        record.cache_slot = [0; 16];
        record.set_name(self.entry.name().canonical());
        record.set_id(self.id);
        record
    }
}

impl<B: AsRef<[u8]>> Builder<B> {
    /// Merges a partial archive into this one. Afterwards, every name or id that is found in
    /// `other` gives the data from `other`. The remaining entries are unchanged.
    ///
    /// An entry with an id replaces the entry with the same type and id, including its name. An
    /// entry without an id replaces the entry with the same name and keeps that entry's id, because
    /// the game may look it up by id. All other entries are appended.
    ///
    /// Fails without changing anything if an entry of `other` is truncated.
    pub fn overlay(&mut self, other: &Archive<impl AsRef<[u8]>>) -> Result<Vec<Overlaid>, Error> {
        let mut incoming = Incoming::read_all(other)?;
        self.choose_replaced(&mut incoming);

        let mut done = Vec::new();
        let mut name_winners = HashSet::new();
        for new in incoming {
            let place = new.replaced.map(|old| old.index);
            let index = self.store(place, new.record(), new.data)?.index;
            if new.wins_name {
                name_winners.insert(index);
            }
            done.push(Overlaid {
                entry: new.entry,
                replaced: new.replaced,
            });
        }
        self.unshadow(name_winners);
        Ok(done)
    }

    /// Decides which entry each incoming one replaces. Those with an id choose first, and no entry
    /// is replaced twice, which would put one entry's data under another's id.
    fn choose_replaced(&self, incoming: &mut [Incoming]) {
        let lookup = self.lookup();
        let mut taken = HashSet::new();
        for new in &mut *incoming {
            if let Some(id) = new.id
                && let Some(index) = lookup.id(new.entry.name().extension(), id)
                && taken.insert(index)
            {
                new.replaced = Some(self.entry_in(index));
            }
        }
        for new in incoming {
            if new.id.is_none()
                && let Some(index) = lookup.name(new.entry.name())
                && taken.insert(index)
            {
                let old = self.entry_in(index);
                new.id = lookup.winning_id(&old);
                new.replaced = Some(old);
            }
        }
    }

    /// Makes a lookup by name find the entries at `positions`. Any of them that is hidden by a
    /// later entry of the same name moves to the end of the FAT.
    fn unshadow(&mut self, mut positions: HashSet<usize>) {
        positions.retain(|&index| self.lookup().name(self.entry_in(index).name()) != Some(index));
        let mut moved = Vec::new();
        for (index, slot) in std::mem::take(&mut self.slots).into_iter().enumerate() {
            if positions.contains(&index) {
                moved.push(slot);
            } else {
                self.slots.push(slot);
            }
        }
        self.slots.append(&mut moved);
        self.lookup.take();
    }
}
