//! The files that more than one game's data becomes, or is made from.
//!
//! ```
//! use gamearc_media::Audio;
//!
//! let stereo = Audio::new(2, 48_000, vec![0, 0, 1000, -1000])?;
//! let wav = stereo.to_wav()?;
//! assert!(wav.starts_with(b"RIFF"));
//! assert_eq!(Audio::from_wav(&wav)?, stereo);
//! # Ok::<(), gamearc_media::Error>(())
//! ```
//! The feature `resample` adds `Audio::resample`. The feature `glb` is for gamearc's own crates,
//! which build their binary glTF files with it.
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod audio;
mod error;
// Hidden, so that the version of gltf-json is no part of what later releases keep.
#[cfg(feature = "glb")]
#[doc(hidden)]
pub mod glb;
#[cfg(feature = "resample")]
mod resample;
mod wav;

pub use audio::Audio;
pub use error::Error;
