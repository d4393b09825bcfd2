//! The tables of one area.

use std::fmt;

use super::member::{self, Payload, map_slot};
use super::{Creature, CreatureClass, Effect, Object};
use crate::error::Result;
use crate::game::t;

/// The model that ends a list of creature classes.
pub(crate) const END_OF_CLASSES: u8 = 255;

/// What is placed in one area. Records refer to each other by index, so do not reorder them.
#[derive(Clone)]
pub struct Population {
    /// The [used ones](Self::used_classes) come first.
    pub creature_classes: [CreatureClass; 40],
    /// Used and unused records are mixed.
    pub creatures: [Creature; 200],
    /// Used and unused records are mixed.
    pub objects: [Object; 350],
    /// Used and unused records are mixed.
    pub effects: [Effect; 128],
    stored: Payload,
}

impl Population {
    /// Reads the tables of an area of `FDAT.T`. Fails if the archive has no such area, or a table
    /// has another size than in the US release.
    pub fn read<B: AsRef<[u8]>>(fdat: &t::Archive<B>, area: usize) -> Result<Self> {
        let stored = Payload::read(fdat, map_slot(area)? + 1)?;
        Ok(Self {
            creature_classes: member::CREATURE_CLASSES.read(&stored)?,
            creatures: member::CREATURES.read(&stored)?,
            objects: member::OBJECTS.read(&stored)?,
            effects: member::EFFECTS.read(&stored)?,
            stored,
        })
    }

    /// The slot of `FDAT.T` that it was read from.
    pub fn slot(&self) -> usize {
        self.stored.slot()
    }

    /// The creature classes before the one that ends the list.
    pub fn used_classes(&self) -> &[CreatureClass] {
        used_classes(&self.creature_classes)
    }

    /// The payload for [its slot](Self::slot), with the creatures' behaviour data as it was. Values
    /// are not checked.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut payload = self.stored.clone();
        member::CREATURE_CLASSES.write(&mut payload, &self.creature_classes);
        member::CREATURES.write(&mut payload, &self.creatures);
        member::OBJECTS.write(&mut payload, &self.objects);
        member::EFFECTS.write(&mut payload, &self.effects);
        payload.into_bytes()
    }
}

/// The classes before the one that ends the list.
pub(crate) fn used_classes(classes: &[CreatureClass]) -> &[CreatureClass] {
    let end = classes
        .iter()
        .position(|class| class.model == END_OF_CLASSES);
    &classes[..end.unwrap_or(classes.len())]
}

impl fmt::Debug for Population {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Population")
            .field("slot", &self.slot())
            .finish_non_exhaustive()
    }
}
