//! Reads and writes the data of King's Field II (PlayStation, 1995; sold as *King's Field* outside Japan).
//!
//! | what | where |
//! |---|---|
//! | containers | [`t`], [`mix`], [`disc`]; [`Kind::detect`] tells them apart, and [`walk`] goes through all levels |
//! | pictures | [`Tim`], [`Rtim`], and the [`Vram`] in which models find them |
//! | models | [`tmd`] and, with animation, [`mo`] |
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
//! assert!(warnings.is_empty() && t::Archive::parse(bytes)?.verify().is_ok());
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! # Posing a model
//!
//! ```
//! use gamearc_kf2::{Mo, mo};
//!
//! let chest = Mo::parse(&gamearc_samples::kf2::mo())?;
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
//! | `gltf` | the `gltf` module for models, and `export` for whole archives and discs; implies `png` |
//! | `quantize` | reducing a new picture's colours to fit its palette |
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

pub mod disc;
mod error;
#[cfg(feature = "gltf")]
pub mod export;
#[cfg(feature = "gltf")]
pub mod gltf;
mod kind;
pub mod mix;
pub mod mo;
mod picture;
mod raw;
mod role;
mod scalar;
mod sound;
pub mod t;
pub mod tmd;
pub mod walk;
mod warning;

pub use error::Error;
#[doc(no_inline)]
pub use gamearc_core::{Image, ImageLimit, Job, Report};
pub use kind::Kind;
pub use mo::Mo;
pub use picture::{Blend, Block, Depth, Picture, Rect, Rtim, Texture, Tim, Vram};
pub use role::Role;
pub use scalar::{Colour16, Fixed16, SVector};
pub use tmd::Tmd;
pub use warning::Warning;
