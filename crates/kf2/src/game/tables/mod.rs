//! The game's tables as typed records: the [`Database`] of weapons, armour, levels and spells, and
//! each area's [`Population`] and [`TileGrid`]. All are in `FDAT.T`.
//!
//! ```
//! use gamearc_kf2::t;
//! use gamearc_kf2::tables::{Database, labels};
//!
//! # let file = gamearc_samples::kf2::full_fdat();
//! let archive = t::Archive::parse(file)?; // or `t::Archive::open("CD/COM/FDAT.T")`
//! let mut database = Database::read(&archive)?;
//! assert_eq!(labels::object(0), Some("Dagger"));
//! database.weapons[0].reach += 400;
//!
//! let mut edit = archive.edit();
//! edit.set(Database::SLOT, database.to_bytes());
//! let (bytes, _warnings) = edit.finish()?; // or `edit.save(path)`
//! assert_eq!(Database::read(&t::Archive::parse(bytes)?)?.weapons[0].reach, 1250);
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! The game copies each table into a fixed place and refers to records by their position, so the
//! tables are arrays. A field called `unknown_1c` holds the bytes from that hexadecimal offset,
//! whose meaning is not known. Every byte that is not edited is written back as it was.

pub(crate) mod behaviours;
mod classes;
mod database;
mod equipment;
mod grid;
mod grid_checks;
pub mod labels;
pub(crate) mod member;
mod needs;
mod placements;
pub(crate) mod population;
mod population_checks;
mod problem;
pub(crate) mod record;
mod surroundings;

pub use behaviours::{BehaviourRecords, ClassDrop};
pub use classes::{Behaviour, CreatureClass, ObjectClass};
pub use database::Database;
pub use equipment::{Armour, Damage, Defence, Level, Spell, Weapon};
pub use grid::{Tile, TileGrid};
pub use placements::{Arguments, Attachment, Creature, Effect, Object};
pub use population::Population;
pub use problem::{TableError, TableWarning};
pub use surroundings::{Lighting, SoundEffect};
