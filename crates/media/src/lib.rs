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
//!
//! The feature `glb` adds the module of that name, which builds binary glTF files. The feature
//! `resample` adds `Audio::resample`.
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod audio;
mod error;
#[cfg(feature = "glb")]
pub mod glb;
#[cfg(feature = "resample")]
mod resample;
mod wav;

pub use audio::Audio;
pub use error::Error;
