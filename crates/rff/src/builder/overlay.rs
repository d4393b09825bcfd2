use std::collections::HashSet;

use super::Builder;
use crate::archive::read_stored;
use crate::{Archive, Entry, Error, Flags, Id, raw};

/// What [`Builder::overlay`] did with one entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlaid {
    /// The entry of the partial archive.
    pub entry: Entry,
    /// The entry whose place it took, as that was; `None` if it was appended.
    pub replaced: Option<Entry>,
}

impl<B: AsRef<[u8]>> Builder<B> {
    /// Merges in a partial archive, so that every lookup that `other` answers gives its data, and the rest stays.
    ///
    /// An entry with an id replaces the one of that type and id, name included. One without replaces the one of its
    /// name and keeps that entry's id, by which the game may know it. Any other is appended.
    pub fn overlay(&mut self, other: &Archive<impl AsRef<[u8]>>) -> Result<Vec<Overlaid>, Error> {
        let wins_name = |entry: &Entry| other.lookup().name(entry.name()) == Some(entry.index);
        let wins_id = |entry: &Entry| other.lookup().wins_id(entry);
        let visible: Vec<_> = other
            .entries()
            .filter(|entry| wins_name(entry) || wins_id(entry))
            .collect();
        // All is read first, so that a failure leaves the builder as it was.
        let read = |&entry| {
            read_stored(other.bytes.as_ref(), entry)
                .map_err(|error| error.in_file(other.path.as_deref()))
        };
        let data = visible.iter().map(read).collect::<Result<Vec<_>, _>>()?;

        // Ids choose first. No entry is replaced twice, which would put one entry's data under another's id.
        let mut taken = vec![false; self.slots.len()];
        let mut claim = |index: Option<usize>| {
            index.filter(|&index| !std::mem::replace(&mut taken[index], true))
        };
        let lookup = self.lookup();
        let by_id = |entry: &Entry| {
            lookup.id(
                entry.name().extension(),
                entry.id().filter(|_| wins_id(entry))?,
            )
        };
        let mut targets: Vec<_> = visible.iter().map(|entry| claim(by_id(entry))).collect();
        for (target, entry) in targets
            .iter_mut()
            .zip(&visible)
            .filter(|(_, entry)| !wins_id(entry))
        {
            *target = claim(lookup.name(entry.name()));
        }
        let id_of = |index: usize| {
            let entry = Entry {
                index,
                record: self.slots[index].record,
            };
            entry.id().filter(|_| lookup.wins_id(&entry))
        };
        let id_for = |(entry, target): (&Entry, &Option<usize>)| {
            if wins_id(entry) {
                entry.id()
            } else {
                id_of((*target)?)
            }
        };
        let ids: Vec<_> = visible.iter().zip(&targets).map(id_for).collect();

        let replaced = |target: &Option<usize>| {
            target.map(|index| Entry {
                index,
                record: self.slots[index].record,
            })
        };
        let done = visible
            .iter()
            .zip(&targets)
            .map(|(&entry, target)| Overlaid {
                entry,
                replaced: replaced(target),
            })
            .collect();
        let mut name_winners = Vec::new();
        for ((entry, data), (target, id)) in
            visible.iter().zip(data).zip(targets.into_iter().zip(ids))
        {
            let name = entry.name().canonical();
            let mut flags = entry.flags();
            flags.set(Flags::HAS_ID, id.is_some());
            let (flags, id) = (flags.bits(), id.map_or(0, Id::get).into());
            let record = raw::Record {
                cache_slot: [0; 16],
                flags,
                stem: name.stem,
                extension: name.extension,
                id,
                ..entry.record
            };
            let index = self.store(target, record, data.into_owned())?.index;
            if wins_name(entry) {
                name_winners.push((index, name));
            }
        }
        name_winners.retain(|&(index, name)| self.lookup().name(name) != Some(index));
        self.move_to_end(&name_winners.into_iter().map(|(index, _)| index).collect());
        Ok(done)
    }

    /// Lets entries win their name over namesakes that stand later in the FAT.
    fn move_to_end(&mut self, shadowed: &HashSet<usize>) {
        let mut positions = 0..;
        let moved: Vec<_> = self
            .slots
            .extract_if(.., |_| {
                positions.next().is_some_and(|at| shadowed.contains(&at))
            })
            .collect();
        self.slots.extend(moved);
        self.lookup.take();
    }
}
