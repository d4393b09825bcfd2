//! What each kind of record is called, and which of its values the game cannot use.

use super::classes;
use super::edition::Edition;
use crate::game::tables::behaviours::NO_RECORD;
use crate::game::tables::member::{BEHAVIOUR_DATA_LEN, CREATURE_CLASSES, Payload};
use crate::game::tables::population::{END_OF_CLASSES, used_classes};
use crate::game::tables::record::Record;
use crate::game::tables::{
    Armour, Creature, CreatureClass, Effect, Level, Lighting, Object, ObjectClass, SoundEffect,
    Spell, TileGrid, Weapon, labels,
};

const UNUSED: &str = "unused";

/// What the labels of a table depend on besides its own records.
pub(super) struct Context {
    /// The area's used creature classes. The database has none.
    classes: Vec<CreatureClass>,
}

impl Context {
    pub fn of(payload: &Payload) -> Self {
        match CREATURE_CLASSES.read(payload) {
            Ok(classes) => Self::of_classes(&classes),
            Err(_) => Self::of_classes(&[]),
        }
    }

    pub fn of_classes(classes: &[CreatureClass]) -> Self {
        let classes = used_classes(classes).to_vec();
        Self { classes }
    }
}

/// A value that fits its bytes, but points outside one of the game's tables.
#[derive(PartialEq)]
pub(super) struct Misfit {
    pub field: String,
    pub value: i64,
    pub expected: &'static str,
}

impl Misfit {
    fn new(field: &str, value: impl Into<i64>, expected: &'static str) -> Self {
        Self {
            field: field.to_owned(),
            value: value.into(),
            expected,
        }
    }
}

pub(super) trait Rules: Record {
    /// The keys that its JSON has besides its fields, `index` and `name`.
    const EXTRA_KEYS: &[&str] = &[];

    /// The `name` of this record at `index` of its table.
    fn label(&self, _index: usize, _context: &Context, _edition: Edition) -> Option<String> {
        None
    }

    fn misfits(&self) -> Vec<Misfit> {
        Vec::new()
    }
}

impl Rules for Lighting {}

impl Rules for SoundEffect {
    fn label(&self, _: usize, _: &Context, _: Edition) -> Option<String> {
        (self.bank_code == -1).then(|| UNUSED.to_owned())
    }
}

impl Rules for ObjectClass {
    fn label(&self, index: usize, _: &Context, edition: Edition) -> Option<String> {
        edition.object_label(index as u16).map(String::from)
    }
}

impl Rules for Weapon {
    fn label(&self, index: usize, _: &Context, edition: Edition) -> Option<String> {
        edition.object_label(index as u16).map(String::from)
    }

    fn misfits(&self) -> Vec<Misfit> {
        let mut misfits = Vec::new();
        for (field, spell) in [
            ("first_spell", self.first_spell),
            ("second_spell", self.second_spell),
        ] {
            if !matches!(spell, 0..64 | 255) {
                let expected = "a spell from 0 to 63, or 255 for none";
                misfits.push(Misfit::new(field, spell, expected));
            }
        }
        misfits
    }
}

impl Rules for Armour {
    fn label(&self, index: usize, _: &Context, _: Edition) -> Option<String> {
        // The later records are spare, and their ids are those of maps and potions.
        const LAST_ID: u16 = 59;
        let id = Self::FIRST_ID + index as u16;
        if id > LAST_ID {
            return Some(UNUSED.to_owned());
        }
        labels::object(id).map(String::from)
    }
}

impl Rules for Level {
    fn label(&self, index: usize, _: &Context, _: Edition) -> Option<String> {
        Some(format!("level {}", index + 1))
    }
}

impl Rules for Spell {
    fn label(&self, index: usize, _: &Context, _: Edition) -> Option<String> {
        labels::spell(index).map(String::from)
    }
}

impl Rules for CreatureClass {
    const EXTRA_KEYS: &[&str] = classes::EXTRA_KEYS;

    fn label(&self, index: usize, context: &Context, edition: Edition) -> Option<String> {
        if self.model == END_OF_CLASSES || index > context.classes.len() {
            return Some(UNUSED.to_owned());
        }
        edition.creature_label(self.model).map(String::from)
    }

    fn misfits(&self) -> Vec<Misfit> {
        let mut misfits = Vec::new();
        if self.model == END_OF_CLASSES {
            return misfits;
        }
        for (index, offset) in self.behaviour_offsets.into_iter().enumerate() {
            let is_inside = (0..BEHAVIOUR_DATA_LEN as i32).contains(&offset);
            if offset != NO_RECORD && !(is_inside && offset % 2 == 0) {
                let field = format!("behaviour_offsets[{index}]");
                let expected = "an even number from 0 to 8190, or -1 for none";
                misfits.push(Misfit::new(&field, offset, expected));
            }
        }
        misfits
    }
}

impl Rules for Creature {
    fn label(&self, _: usize, context: &Context, edition: Edition) -> Option<String> {
        if !self.is_used() {
            return Some(UNUSED.to_owned());
        }
        let class = context.classes.get(usize::from(self.class))?;
        edition.creature_label(class.model).map(String::from)
    }

    fn misfits(&self) -> Vec<Misfit> {
        if !self.is_used() {
            return Vec::new();
        }
        let mut misfits = misfits_of_place(self.layer, self.cell_x, self.cell_z);
        if self.class >= 40 {
            misfits.push(Misfit::new("class", self.class, "from 0 to 39"));
        }
        misfits
    }
}

impl Rules for Object {
    fn label(&self, _: usize, _: &Context, edition: Edition) -> Option<String> {
        if !self.is_used() {
            return Some(UNUSED.to_owned());
        }
        edition.object_label(self.id).map(String::from)
    }

    fn misfits(&self) -> Vec<Misfit> {
        if !self.is_used() {
            return Vec::new();
        }
        let mut misfits = misfits_of_place(self.layer, self.cell_x, self.cell_z);
        if self.id >= 320 {
            let expected = "from 0 to 319, or 65535 for an unused record";
            misfits.push(Misfit::new("id", self.id, expected));
        }
        misfits
    }
}

impl Rules for Effect {
    fn label(&self, _: usize, _: &Context, _: Edition) -> Option<String> {
        match self.model {
            _ if !self.is_used() => Some(UNUSED.to_owned()),
            0 | 1 => Some("flame".to_owned()),
            _ => None,
        }
    }

    fn misfits(&self) -> Vec<Misfit> {
        if !self.is_used() {
            return Vec::new();
        }
        misfits_of_place(self.layer, self.cell_x, self.cell_z)
    }
}

fn misfits_of_place(layer: u8, cell_x: u8, cell_z: u8) -> Vec<Misfit> {
    let mut misfits = Vec::new();
    if !matches!(layer, 1 | 2) {
        misfits.push(Misfit::new("layer", layer, "1 or 2"));
    }
    for (field, cell) in [("cell_z", cell_z), ("cell_x", cell_x)] {
        if cell >= TileGrid::SIDE {
            misfits.push(Misfit::new(field, cell, "from 0 to 79"));
        }
    }
    misfits
}
