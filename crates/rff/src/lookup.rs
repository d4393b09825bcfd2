//! Lookups by name and by id, as the game does them. If several entries match, the last is used.

use std::collections::HashMap;
use std::hash::Hash;

use crate::name::field;
use crate::{Entry, Id, Name};

#[derive(Debug, Default)]
pub(crate) struct Lookup {
    stored_names: Positions<Name>,
    /// Names that the DOS game cannot find, in the form in which it would look for them.
    canonical_names: Positions<Name>,
    /// By extension and id.
    ids: Positions<([u8; 3], Id)>,
}

impl Lookup {
    pub(crate) fn of(entries: impl Iterator<Item = Entry>) -> Self {
        let mut lookup = Self::default();
        for entry in entries {
            lookup.insert(&entry);
        }
        lookup
    }

    pub(crate) fn insert(&mut self, entry: &Entry) {
        let canonical = entry.name().canonical();
        self.stored_names.insert(entry.name(), entry.index);
        if canonical != entry.name() {
            self.canonical_names.insert(canonical, entry.index);
        }
        if let Some(id) = entry.id() {
            self.ids.insert((canonical.extension, id), entry.index);
        }
    }

    /// Removes `entry`, so that any entry that it shadowed is found again.
    pub(crate) fn remove(&mut self, entry: &Entry) {
        let canonical = entry.name().canonical();
        self.stored_names.remove(&entry.name(), entry.index);
        self.canonical_names.remove(&canonical, entry.index);
        if let Some(id) = entry.id() {
            self.ids.remove(&(canonical.extension, id), entry.index);
        }
    }

    /// Moves up by one all entries after `index`, whose own entry has been removed.
    pub(crate) fn close_gap(&mut self, index: usize) {
        self.stored_names.close_gap(index);
        self.canonical_names.close_gap(index);
        self.ids.close_gap(index);
    }

    /// Finds an entry by all eleven bytes of its name, as the DOS game and BARF do.
    pub(crate) fn exact_name(&self, name: Name) -> Option<usize> {
        self.stored_names.last(&name)
    }

    /// The entry that the game finds, or else one that differs only in letter case or junk.
    pub(crate) fn name(&self, name: Name) -> Option<usize> {
        let name = name.canonical();
        self.exact_name(name)
            .or_else(|| self.canonical_names.last(&name))
    }

    pub(crate) fn id(&self, extension: &[u8], id: Id) -> Option<usize> {
        if extension.len() > 3 {
            return None;
        }
        self.ids.last(&(field(extension), id))
    }

    /// The id of `entry`, if a lookup by that id finds it and not a later entry.
    pub(crate) fn winning_id(&self, entry: &Entry) -> Option<Id> {
        let id = entry.id()?;
        let winner = self.id(entry.name().extension(), id)?;
        (winner == entry.index).then_some(id)
    }
}

/// The sorted positions in the FAT of the entries with each key. The shadowed ones are there too,
/// so that an edit need not search the FAT for the next winner.
#[derive(Debug)]
struct Positions<K>(HashMap<K, Vec<usize>>);

impl<K> Default for Positions<K> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<K: Eq + Hash> Positions<K> {
    fn last(&self, key: &K) -> Option<usize> {
        self.0.get(key)?.last().copied()
    }

    fn insert(&mut self, key: K, index: usize) {
        let positions = self.0.entry(key).or_default();
        let at = positions.partition_point(|&other| other < index);
        positions.insert(at, index);
    }

    fn remove(&mut self, key: &K, index: usize) {
        if let Some(positions) = self.0.get_mut(key)
            && let Ok(at) = positions.binary_search(&index)
        {
            positions.remove(at);
        }
    }

    fn close_gap(&mut self, index: usize) {
        for position in self.0.values_mut().flatten() {
            if *position > index {
                *position -= 1;
            }
        }
    }
}
