//! Reads, verifies, creates, edits and merges Blood's RFF archives, and runs the scripts of the DOS
//! archiver BARF.
//!
//! ```
//! use gamearc_rff::{Archive, Builder, Flags, Version};
//!
//! // Create.
//! let mut builder = Builder::new(Version::V301);
//! builder.add("tone.raw", b"samples")?.set_flags(Flags::ENCIPHERED)?;
//! builder.add("tone.sfx", b"header")?.set_id(12000);
//! let (bytes, _warnings) = builder.finish()?;
//!
//! // Read. `Archive::open` does the same from a path.
//! let archive = Archive::parse(bytes)?;
//! let tone = archive.find("Tone.Raw").unwrap();
//! assert_eq!(*archive.read(tone)?, *b"samples");
//! assert_eq!(archive.find_id("SFX", 12000).unwrap().name().to_string(), "TONE.SFX");
//!
//! // Edit. Everything else keeps its bytes. `save` would write a file atomically.
//! let mut builder = archive.edit();
//! builder.put("TONE.SFX", b"louder")?;
//! let edited = Archive::parse(builder.finish()?.0)?;
//! assert_eq!(*edited.read(edited.find_id("SFX", 12000).unwrap())?, *b"louder");
//! # Ok::<(), gamearc_rff::Error>(())
//! ```
//!
//! [`Builder::overlay`] merges a mod's partial archive into the game's, [`script`] runs `.RFS`
//! files, and [`sound`] converts sounds to WAV files and back. The `resample` feature, which is off
//! by default, allows importing WAV files at sample rates that the game does not support.
#![forbid(unsafe_code)]

mod archive;
mod builder;
mod cipher;
mod decode;
mod entry;
mod error;
mod fat;
mod lookup;
mod name;
mod path;
pub mod raw;
pub mod script;
pub mod sound;
mod version;
mod warning;

pub use archive::Archive;
pub use builder::{Builder, EntryMut, Overlaid};
pub use entry::{Entry, Flags, Id};
pub use error::Error;
pub use gamearc_core::Report;
pub use name::Name;
pub use path::resolve_path;
pub use version::Version;
pub use warning::Warning;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
