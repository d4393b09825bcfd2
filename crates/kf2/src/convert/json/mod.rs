//! The [tables](crate::tables) of `FDAT.T` and of the [executable](crate::executable), as JSON files
//! that people edit by hand.
//!
//! ```
//! use gamearc_kf2::json::{self, Table};
//! use gamearc_kf2::t;
//!
//! # let fdat = gamearc_samples::kf2::full_fdat();
//! let archive = t::Archive::parse(&fdat)?;
//! let weapons = Table::named("weapons.json")?.to_json(&archive)?;
//! let edited = weapons.replacen("\"reach\": 850", "\"reach\": 1250", 1);
//!
//! let imported = json::import(&fdat, "weapons.json", edited.as_bytes())?;
//! let mut edit = archive.edit();
//! if let Some(payload) = imported.payload {
//!     edit.set(imported.slot, payload);
//! }
//! let (bytes, _warnings) = edit.finish()?;
//! assert_ne!(bytes, fdat);
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! A file of `FDAT.T` is an array with an object for each record, unused ones included. Its keys are
//! the fields of the record's struct, after two that are not stored: `index`, the record's position,
//! and `name`, its [label](crate::tables::labels) or null. A creature class also has `drop`,
//! `drop_chance` and `behaviours`.

mod classes;
mod edition;
mod executable;
mod import;
mod object;
mod read;
mod rules;
mod table;
mod tiles;
mod value;
pub(super) mod write;

pub use executable::ExecutableTable;
#[cfg(feature = "gltf")]
pub(crate) use import::import_table;
pub use import::{Imported, import};
pub use table::Table;
