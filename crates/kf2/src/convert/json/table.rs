//! The tables by the names of their files.

use std::fmt;

use super::edition::Edition;
use super::rules::{Context, Rules};
use super::{classes, read, tiles, write};
use crate::console::tmd::Tmd;
use crate::error::{Error, Result};
use crate::game::role::{Purpose, Role};
use crate::game::t;
use crate::game::tables::member::{self, AREA_COUNT, Member, Payload};
use crate::game::tables::{Database, Population, TileGrid};
use crate::report;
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
const AREA_TABLES: [(&str, &dyn Codec); 5] = [
    ("tiles", &Tiles),
    ("creature-classes", &Classes),
    ("creatures", &Creatures),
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
        match self.area {
            Some(area) if self.is_grid() => 3 * area,
            Some(area) => 3 * area + 1,
            None => Database::SLOT,
        }
    }

    /// Returns the text of its file. Fails if its slot of `fdat` is empty or damaged, or if it
    /// differs in size from the US release.
    pub fn to_json<B: AsRef<[u8]>>(self, fdat: &t::Archive<B>) -> Result<String> {
        self.codec().to_json(self.payload(fdat)?, Edition::Current)
    }

    /// The text for `member` of the MIX in `bytes`, if `role` says that it is a table.
    pub(crate) fn member_to_json(role: Role, bytes: &[u8], member: usize) -> Option<String> {
        let slot = match role.0 {
            Purpose::AreaMap(area) => 3 * area,
            Purpose::AreaPopulation(area) => 3 * area + 1,
            Purpose::Database => Database::SLOT,
            _ => return None,
        };
        let table = Self::all().find(|table| (table.slot(), table.member()) == (slot, member))?;
        let payload = Payload::parse(slot, bytes).ok()?;
        table.codec().to_json(payload, Edition::Current).ok()
    }

    /// The text that release 0.1.0 wrote for it, which did not write grids.
    #[cfg(feature = "gltf")]
    pub(crate) fn to_first_json<B: AsRef<[u8]>>(self, fdat: &t::Archive<B>) -> Option<String> {
        let payload = self.payload(fdat).ok().filter(|_| !self.is_grid())?;
        self.codec().to_json(payload, Edition::First).ok()
    }

    /// Fails as [`to_json`](Self::to_json) does, without making the text.
    #[cfg(feature = "gltf")]
    pub(crate) fn check<B: AsRef<[u8]>>(self, fdat: &t::Archive<B>) -> Result<()> {
        let (member, len) = self.codec().member();
        self.payload(fdat)?.table(member, len)?;
        Ok(())
    }

    /// Whether it is an area's tiles.
    pub(crate) fn is_grid(self) -> bool {
        self.area.is_some() && self.position == 0
    }

    /// Its member of the MIX in its slot.
    pub(crate) fn member(self) -> usize {
        self.codec().member().0
    }

    pub(super) fn payload<B: AsRef<[u8]>>(self, fdat: &t::Archive<B>) -> Result<Payload> {
        Payload::read(fdat, self.slot())
    }

    /// `payload` with the records of a file, and the warnings about them.
    pub(super) fn apply(self, payload: Payload, edit: &Edit<'_>) -> Result<Applied> {
        let (payload, warnings) = self.codec().apply(payload, edit)?;
        Ok((payload, report::grouped_warnings(warnings)))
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

/// The file of a table, and what its values are checked against.
pub(super) struct Edit<'a> {
    pub text: &'a [u8],
    pub fdat: &'a t::Archive<&'a [u8]>,
    /// For a grid: its area's tile set, if that is at hand.
    pub tile_set: Option<&'a Tmd>,
}

type Applied = (Payload, Vec<Warning>);

/// A table, whatever its type of record.
trait Codec {
    /// Its member of the MIX in its slot, and the length that this must have.
    fn member(&self) -> (usize, usize);
    fn to_json(&self, payload: Payload, edition: Edition) -> Result<String>;
    fn apply(&self, payload: Payload, edit: &Edit<'_>) -> Result<Applied>;
}

impl<R: Rules, const N: usize> Codec for Member<R, N> {
    fn member(&self) -> (usize, usize) {
        (self.index, self.stored_len())
    }

    fn to_json(&self, payload: Payload, edition: Edition) -> Result<String> {
        let records = self.read(&payload)?;
        let context = Context::of(&payload);
        Ok(write::table(&records, &context, edition, |_| Vec::new()))
    }

    fn apply(&self, mut payload: Payload, edit: &Edit<'_>) -> Result<Applied> {
        let mut records = self.read(&payload)?;
        let context = Context::of(&payload);
        let remainders = read::table(&mut records, edit.text, &context)?;
        let warning = read::check_names(&records, &remainders, &context);
        self.write(&mut payload, &records);
        Ok((payload, Vec::from_iter(warning)))
    }
}

struct Tiles;

impl Codec for Tiles {
    fn member(&self) -> (usize, usize) {
        (0, TileGrid::STORED_LEN)
    }

    fn to_json(&self, payload: Payload, _: Edition) -> Result<String> {
        Ok(tiles::to_json(&TileGrid::from_payload(payload)?))
    }

    fn apply(&self, payload: Payload, edit: &Edit<'_>) -> Result<Applied> {
        let mut grid = TileGrid::from_payload(payload)?;
        tiles::apply(&mut grid, edit.text)?;
        let warnings = grid.check_edits(edit.fdat, edit.tile_set)?;
        Ok((grid.to_payload(), warnings))
    }
}

struct Classes;

impl Codec for Classes {
    fn member(&self) -> (usize, usize) {
        member::CREATURE_CLASSES.member()
    }

    fn to_json(&self, payload: Payload, edition: Edition) -> Result<String> {
        Ok(classes::to_json(&Population::of_classes(payload)?, edition))
    }

    fn apply(&self, payload: Payload, edit: &Edit<'_>) -> Result<Applied> {
        let mut population = Population::of_classes(payload)?;
        let warnings = classes::apply(&mut population, edit.text)?;
        Ok((population.to_payload(), warnings))
    }
}

/// A plain table, except that its drops are checked.
struct Creatures;

impl Codec for Creatures {
    fn member(&self) -> (usize, usize) {
        member::CREATURES.member()
    }

    fn to_json(&self, payload: Payload, edition: Edition) -> Result<String> {
        member::CREATURES.to_json(payload, edition)
    }

    fn apply(&self, payload: Payload, edit: &Edit<'_>) -> Result<Applied> {
        let population = Population::of_classes(payload.clone());
        let (payload, mut warnings) = member::CREATURES.apply(payload, edit)?;
        // Without the classes, nothing says which drops count.
        if let Ok(mut population) = population {
            population.creatures = member::CREATURES.read(&payload)?;
            warnings.extend(population.ignored_edits()?);
        }
        Ok((payload, warnings))
    }
}
