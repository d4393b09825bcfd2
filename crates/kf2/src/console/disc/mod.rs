//! Disc images: ISO 9660 on plain or raw sectors, given directly or through a cue sheet.
//!
//! ```
//! use gamearc_kf2::disc::Disc;
//! use gamearc_kf2::t;
//!
//! # let image = gamearc_samples::kf2::raw_disc();
//! let disc = Disc::parse(image)?; // or `Disc::open("game.cue")`
//! let file = disc.get("cd/com/fdat.t").unwrap();
//! let archive = t::Archive::parse(file.read()?)?.with_name("FDAT.T");
//! assert_eq!(archive.get(47).unwrap().role().unwrap().to_string(), "common textures");
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! A [`Builder`] replaces files, and a [`Ppf`] is such an edit as a patch to share.

mod changes;
mod clone_cd;
mod codes;
mod cue;
mod damage;
mod edit;
mod file;
mod image;
mod iso9660;
mod locate;
mod ppf;
mod record;
mod sectors;
mod volume;

pub use cue::Cue;
pub(crate) use cue::{has_cue_extension, resembles_cue};
pub use edit::Builder;
pub use file::{File, Form};
pub use image::Disc;
pub use ppf::{PatchWarning, Ppf};
pub(crate) use sectors::{SECTOR, resembles_image};
