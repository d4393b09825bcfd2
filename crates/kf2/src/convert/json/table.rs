//! The tables by the names of their files.

use std::fmt;

use super::rules::{Context, Rules};
use super::{read, write};
use crate::error::{Error, Result};
use crate::game::t;
use crate::game::tables::Database;
use crate::game::tables::member::{self, AREA_COUNT, Member, Payload};
use crate::warning::Warning;

const DATABASE_TABLES: [(&str, &dyn Codec); 7] = [
    ("object-classes", &member::OBJECT_CLASSES),
    ("weapons", &member::WEAPONS),
    ("armour", &member::ARMOUR),
    ("levels", &member::LEVELS),
    ("spells", &member::SPELLS),
    ("lighting", &member::LIGHTING),
    ("sound-effects", &member::SOUND_EFFECTS),
];
const AREA_TABLES: [(&str, &dyn Codec); 4] = [
    ("creature-classes", &member::CREATURE_CLASSES),
    ("creatures", &member::CREATURES),
    ("objects", &member::OBJECTS),
    ("effects", &member::EFFECTS),
];

/// One table of `FDAT.T`. It displays as the name of its file, such as `weapons.json` or
/// `area3-creatures.json`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Table {
    /// `None` for a table of the database.
    area: Option<usize>,
    /// Its position in `DATABASE_TABLES` or `AREA_TABLES`.
    position: usize,
}

impl Table {
    /// Every table that `FDAT.T` has room for, in the order of their slots. The US release has
    /// nothing in the [slots](Self::slot) of areas 8 and 9.
    pub fn all() -> impl Iterator<Item = Self> {
        let mut tables = Vec::new();
        for area in (0..AREA_COUNT).map(Some) {
            tables.extend((0..AREA_TABLES.len()).map(|position| Self { area, position }));
        }
        let area = None;
        tables.extend((0..DATABASE_TABLES.len()).map(|position| Self { area, position }));
        tables.into_iter()
    }

    /// The table whose file has this name, in any letter case. Fails if there is none.
    pub fn named(file_name: &str) -> Result<Self> {
        Self::all()
            .find(|table| table.to_string().eq_ignore_ascii_case(file_name))
            .ok_or(Error::UnknownTable)
    }

    /// The slot of `FDAT.T` that holds it.
    pub fn slot(self) -> usize {
        self.area.map_or(Database::SLOT, |area| 3 * area + 1)
    }

    /// The text of its file. Fails if its slot of `fdat` is empty or damaged, or it has another
    /// size than in the US release.
    pub fn to_json<B: AsRef<[u8]>>(self, fdat: &t::Archive<B>) -> Result<String> {
        self.codec().to_json(&self.payload(fdat)?)
    }

    /// Its member of the MIX in its slot.
    pub(crate) fn member(self) -> usize {
        self.codec().member()
    }

    pub(super) fn payload<B: AsRef<[u8]>>(self, fdat: &t::Archive<B>) -> Result<Payload> {
        Payload::read(fdat, self.slot())
    }

    /// Overwrites the table in `payload` with the records of a file.
    pub(super) fn apply(self, payload: &mut Payload, text: &[u8]) -> Result<Vec<Warning>> {
        self.codec().apply(payload, text)
    }

    fn codec(self) -> &'static dyn Codec {
        match self.area {
            Some(_) => AREA_TABLES[self.position].1,
            None => DATABASE_TABLES[self.position].1,
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.area {
            Some(area) => write!(f, "area{area}-{}.json", AREA_TABLES[self.position].0),
            None => write!(f, "{}.json", DATABASE_TABLES[self.position].0),
        }
    }
}

/// A [`Member`] whatever its type of record.
trait Codec {
    fn member(&self) -> usize;
    fn to_json(&self, payload: &Payload) -> Result<String>;
    fn apply(&self, payload: &mut Payload, text: &[u8]) -> Result<Vec<Warning>>;
}

impl<R: Rules, const N: usize> Codec for Member<R, N> {
    fn member(&self) -> usize {
        self.index
    }

    fn to_json(&self, payload: &Payload) -> Result<String> {
        Ok(write::table(&self.read(payload)?, &Context::of(payload)))
    }

    fn apply(&self, payload: &mut Payload, text: &[u8]) -> Result<Vec<Warning>> {
        let mut records = self.read(payload)?;
        let warnings = read::table(&mut records, text, &Context::of(payload))?;
        self.write(payload, &records);
        Ok(warnings)
    }
}
