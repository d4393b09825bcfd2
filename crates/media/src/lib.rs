//! File formats that several games' data is converted to and from, such as WAV.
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
//!
//! The `resample` feature adds `Audio::resample`. The features `glb`, `qoa`, `textures` and
//! `texture-encoders` enable codecs for gamearc's own crates, and add nothing to the public API.
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod audio;
mod decoded;
mod error;
// Hidden, so that the version of gltf-json is no part of what later releases keep.
#[cfg(feature = "glb")]
#[doc(hidden)]
pub mod glb;
#[cfg(feature = "qoa")]
#[doc(hidden)]
pub mod qoa;
#[cfg(feature = "resample")]
mod resample;
#[doc(hidden)]
pub mod riff;
#[cfg(feature = "textures")]
#[doc(hidden)]
pub mod texture;
mod wav;

pub use audio::Audio;
pub use decoded::Decoded;
pub use error::Error;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
