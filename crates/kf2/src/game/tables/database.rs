//! The tables that every area shares.

use std::fmt;

use super::member::{self, Payload};
use super::{Armour, Level, Lighting, ObjectClass, SoundEffect, Spell, Weapon};
use crate::error::Result;
use crate::game::t;

/// The tables that every area shares.
#[derive(Clone)]
pub struct Database {
    /// By object id.
    pub object_classes: [ObjectClass; 320],
    /// By object id.
    pub weapons: [Weapon; 18],
    /// By object id less [`Armour::FIRST_ID`].
    pub armour: [Armour; 64],
    /// By level less 1.
    pub levels: [Level; 100],
    /// By the number that weapons and creatures use.
    pub spells: [Spell; 64],
    /// By the number that tiles use.
    pub lighting: [Lighting; 64],
    /// By the number that weapons use.
    pub sound_effects: [SoundEffect; 256],
    stored: Payload,
}

impl Database {
    /// The slot of `FDAT.T` that holds it.
    pub const SLOT: usize = 48;

    /// Reads the database of `FDAT.T`. Fails if its slot is empty or damaged, or if a table differs
    /// in size from the US release.
    pub fn read<B: AsRef<[u8]>>(fdat: &t::Archive<B>) -> Result<Self> {
        let stored = Payload::read(fdat, Self::SLOT)?;
        Ok(Self {
            object_classes: member::OBJECT_CLASSES.read(&stored)?,
            weapons: member::WEAPONS.read(&stored)?,
            armour: member::ARMOUR.read(&stored)?,
            levels: member::LEVELS.read(&stored)?,
            spells: member::SPELLS.read(&stored)?,
            lighting: member::LIGHTING.read(&stored)?,
            sound_effects: member::SOUND_EFFECTS.read(&stored)?,
            stored,
        })
    }

    /// The payload for [its slot](Self::SLOT), with the models that follow the tables. Values are
    /// not checked.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut payload = self.stored.clone();
        member::OBJECT_CLASSES.write(&mut payload, &self.object_classes);
        member::WEAPONS.write(&mut payload, &self.weapons);
        member::ARMOUR.write(&mut payload, &self.armour);
        member::LEVELS.write(&mut payload, &self.levels);
        member::SPELLS.write(&mut payload, &self.spells);
        member::LIGHTING.write(&mut payload, &self.lighting);
        member::SOUND_EFFECTS.write(&mut payload, &self.sound_effects);
        payload.into_bytes()
    }
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Database").finish_non_exhaustive()
    }
}
