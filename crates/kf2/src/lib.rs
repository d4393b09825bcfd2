//! Reads and writes the data of King's Field II (PlayStation, 1995; sold as *King's Field* outside
//! Japan).
//!
//! | what | where |
//! |---|---|
//! | containers | [`t`], [`mix`] and [`disc`]; [`Kind::detect`] tells them apart |
//! | everything in them, at any depth | [`walk`] |
//! | pictures | [`Tim`], [`Rtim`], and the [`Vram`] in which models find them |
//! | putting edited pictures, samples and tables back | [`import`] |
//! | models | [`tmd`] and, with animation, [`mo`] |
//! | samples, banks and music | [`sound`] |
//! | weapons, spells, creatures and the other tables | [`tables`] |
//! | names, menus and shops in `GAME.EXE` | [`executable`] |
//! | where the tiles and things of an area are | [`area`] |
//!
//! Whatever is read and not edited is written back byte for byte.
//!
//! # Replacing a texture
//!
//! ```
//! use gamearc_kf2::{Rtim, t};
//!
//! # let file = gamearc_samples::kf2::fdat();
//! let archive = t::Archive::parse(file)?; // or `t::Archive::open("CD/COM/FDAT.T")`
//! let mut textures = Rtim::parse(archive.get(47).unwrap().payload())?;
//!
//! let mut image = textures.picture(0).unwrap().to_image()?;
//! image.pixels_mut().reverse();
//! textures.replace_image(0, &image)?;
//!
//! let mut edit = archive.edit();
//! edit.set(47, textures.to_bytes()?);
//! let (bytes, warnings) = edit.finish()?; // or `edit.save(path)`
//! assert!(warnings.is_empty());
//! assert!(t::Archive::parse(bytes)?.verify().is_ok());
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! # Posing a model
//!
//! ```
//! use gamearc_kf2::{Mo, mo};
//!
//! # let file = gamearc_samples::kf2::mo();
//! let chest = Mo::parse(&file)?;
//! let half_open = chest.pose(0, mo::WHOLE / 4)?;
//! assert_ne!(half_open, chest.rest_pose());
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default.
//!
//! | feature | adds |
//! |---|---|
//! | `png` | `Image::from_png` and `Image::to_png` |
//! | `json` | the module `json`, for editing tables as text |
//! | `gltf` | `gltf`, for models and areas; `export` and `Importer`, for whole discs; implies both |
//! | `quantize` | reducing a new picture's colours to fit its palette |
//! | `resample` | resampling a new sound to its sample's rate |
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

// What every layer uses.
mod error;
mod kind;
mod raw;
mod report;
mod warning;

// The first layer: the PlayStation's own formats.
mod console;
// The second layer: this game's containers and data. It uses `console`.
mod game;
// The third layer: export and import. It uses `console` and `game`.
mod convert;

pub use console::picture::{Blend, Block, Depth, Picture, Rect, Texture, Tim, Vram};
pub use console::scalar::{Colour16, Fixed16, SVector};
pub use console::tmd::Tmd;
pub use console::{disc, sound, tmd};
#[doc(hidden)]
pub use convert::browse;
pub use convert::import;
#[cfg(feature = "json")]
pub use convert::json;
#[cfg(feature = "gltf")]
pub use convert::{export, gltf};
pub use error::Error;
pub use game::hazards::Hazard;
pub use game::mo::Mo;
pub use game::role::Role;
pub use game::rtim::Rtim;
pub use game::{area, executable, mix, mo, t, tables, walk};
#[doc(no_inline)]
pub use gamearc_core::{Image, ImageLimit, Job, Report};
pub use kind::Kind;
pub use warning::Warning;

#[cfg(all(doctest, feature = "gltf"))]
#[doc = include_str!("../README.md")]
struct Readme;
