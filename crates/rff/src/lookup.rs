//! The game's two indexes. In each, the last entry wins.

use std::collections::HashMap;

use crate::name::field;
use crate::{Entry, Id, Name};

#[derive(Debug, Default)]
pub(crate) struct Lookup {
    stored_names: HashMap<Name, usize>,
    /// Names that the DOS game cannot find, in the form in which it would look for them.
    tidied_names: HashMap<Name, usize>,
    ids: HashMap<([u8; 3], Id), usize>,
}

impl Lookup {
    pub(crate) fn of(entries: impl Iterator<Item = Entry>) -> Self {
        let mut lookup = Self::default();
        entries.for_each(|entry| lookup.push(&entry));
        lookup
    }

    /// Adds an entry that comes after all others.
    pub(crate) fn push(&mut self, entry: &Entry) {
        let (stored, tidied) = (entry.name(), entry.name().canonical());
        self.stored_names.insert(stored, entry.index);
        if tidied != stored {
            self.tidied_names.insert(tidied, entry.index);
        }
        if let Some(id) = entry.id() {
            self.ids.insert((tidied.extension, id), entry.index);
        }
    }

    /// Compares all eleven bytes, as the DOS game and BARF do.
    pub(crate) fn exact_name(&self, name: Name) -> Option<usize> {
        self.stored_names.get(&name).copied()
    }

    /// The entry that the game finds, or else one that differs only in letter case or junk.
    pub(crate) fn name(&self, name: Name) -> Option<usize> {
        let name = name.canonical();
        self.exact_name(name)
            .or_else(|| self.tidied_names.get(&name).copied())
    }

    /// The id of `entry`, if a lookup by that id finds it and not a later entry.
    pub(crate) fn winning_id(&self, entry: &Entry) -> Option<Id> {
        let id = entry.id()?;
        let winner = self.id(entry.name().extension(), id)?;
        (winner == entry.index).then_some(id)
    }

    pub(crate) fn id(&self, extension: &[u8], id: Id) -> Option<usize> {
        self.ids
            .get(&(field(extension), id))
            .copied()
            .filter(|_| extension.len() <= 3)
    }
}
