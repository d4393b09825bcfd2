//! Reads and writes game data: Enshrouded's KFC archives and typed resources, Blood's RFF archives,
//! and King's Field II's containers, pictures and models.
//!
//! [`open`] opens any of these archives, and detects the format from its content. [`open_bytes`]
//! does the same for bytes in memory, as in a web page.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("SOUNDS.RFF");
//! # let out = folder.path().join("out");
//! # std::fs::write(&path, gamearc_samples::rff::archive(gamearc::rff::Version::V301))?;
//! use gamearc::Job;
//!
//! let archive = gamearc::open(&path)?;
//! let entry = archive.find("readme.txt").unwrap();
//! assert!(archive.read(&entry)?.starts_with(b"A made-up"));
//! assert!(archive.verify(&Job::new()).report.is_ok());
//!
//! // Take it apart, edit the files, and put it together again.
//! assert!(archive.extract(&out, &Job::new())?.report.is_ok());
//! drop(archive);
//! std::fs::write(out.join("README.TXT"), "Edited.")?;
//! gamearc::pack(&out, &path, &Job::new())?;
//! assert_eq!(gamearc::open(&path)?.find("README.TXT").unwrap().size(), 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Archive::open_entry`], [`Archive::decode`] and [`Archive::with_replaced`] browse and edit nested
//! archives without any code for a particular format.
//!
//! Everything else is in the module of its format. Each is a crate that also works alone, and a
//! feature here.
//!
//! | module | features | for |
//! |---|---|---|
//! | `kfc_game` | `kfc-game` | Enshrouded: items, mods, diffs, text |
//! | | `kfc-textures`, `kfc-encoders`, `kfc-wav`, `kfc-gltf`, `kfc-zip` | its assets; zipped mods |
//! | `kfc` | `kfc` | its archives as bytes: read, create, patch, restore |
//! | `kfc_resource` | `kfc-resource` | its types: views, values, serde, JSON |
//! | `static_map` | `kfc` | the hash map in its indexes |
//! | `rff` | `rff` | Blood: read, edit, merge, scripts, sounds |
//! | `kf2` | `kf2`, `kf2-gltf`, `kf2-json`, `kf2-quantize` | King's Field II, from the disc up |
//! | [`media`] | `resample` | the files that other programs read and write, such as WAV |
//! | [`core`] | `png` for [`Image`] | ids, hashes, pictures, safe files |
//!
//! All features are on by default. The modules' examples name their own crates: where one says
//! `gamearc_rff::`, write `gamearc::rff::`.
//!
//! Editing starts with `edit()`, which consumes what was opened. The edits are then written in one
//! atomic step:
//!
//! | `edit()` of | gives | which is written by |
//! |---|---|---|
//! | an RFF, T or MIX `Archive` | a `Builder` of entries | `save(path)`, or `finish()` for bytes |
//! | `kf2::disc::Disc` | a `Builder` of replaced files | `save(path, &job)`, or `finish()` |
//! | `kfc::Archive` | a `Transaction` of resources and contents | `commit(&job)`, in place |
//! | `kfc_game::Game` | an `Edit` of fields, mods and assets | `commit(&job)`, in place |
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    not(all(feature = "kfc", feature = "rff", feature = "kf2")),
    allow(
        unused,
        unreachable_code,
        irrefutable_let_patterns,
        reason = "each format uses its own part of the shared code"
    )
)]

mod archive;
mod browse;
mod entry;
mod error;
mod extract;
mod folder;
mod formats;
mod grouping;
mod guard;
mod json;
mod manifest;
mod open;
mod pack;
mod record;
mod warning;

pub use archive::{Archive, ReencodedCount, Verified};
pub use entry::Entry;
pub use error::Error;
pub use extract::Extracted;
pub use gamearc_core as core;
pub use gamearc_core::{CancelToken, Image, Job, Report};
#[cfg(feature = "kf2")]
pub use gamearc_kf2 as kf2;
#[cfg(feature = "kfc")]
pub use gamearc_kfc as kfc;
#[cfg(feature = "kfc-game")]
pub use gamearc_kfc_game as kfc_game;
#[cfg(feature = "kfc-resource")]
pub use gamearc_kfc_resource as kfc_resource;
pub use gamearc_media as media;
pub use gamearc_media::Decoded;
#[cfg(feature = "rff")]
pub use gamearc_rff as rff;
#[cfg(feature = "kfc")]
pub use gamearc_static_map as static_map;
pub use open::{open, open_bytes};
pub use pack::{PackOptions, pack, pack_with};
pub use warning::Warning;
