//! Disc images: ISO 9660 on plain or raw sectors, by themselves or behind a cue sheet.
//!
//! ```
//! use gamearc_kf2::disc::Disc;
//! use gamearc_kf2::t;
//!
//! let disc = Disc::parse(gamearc_samples::kf2::raw_disc())?; // or `Disc::open("game.cue")`
//! let file = disc.get("cd/com/fdat.t").unwrap();
//! let archive = t::Archive::parse(file.read()?)?.with_name("FDAT.T");
//! assert_eq!(archive.get(47).unwrap().role().unwrap().to_string(), "common textures");
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

mod cue;
mod file;
mod image;
mod iso9660;
mod locate;
mod sectors;

pub use cue::Cue;
pub(crate) use cue::resembles_cue;
pub use file::{File, Form};
pub use image::Disc;
pub(crate) use sectors::resembles_image;
