//! T archives: numbered slots of whole sectors, most of them ending in a checksum.
//!
//! The game has its slot numbers built in, so they never change here: an empty slot keeps its
//! number.
//!
//! ```
//! use gamearc_kf2::t::{Archive, Builder, Checksum};
//!
//! let mut builder = Builder::new();
//! builder.set(2, b"first draft");
//! let (bytes, _warnings) = builder.finish()?;
//!
//! let mut builder = Archive::parse(bytes)?.edit();
//! builder.set(2, b"second draft");
//! let (bytes, _warnings) = builder.finish()?;
//! let archive = Archive::parse(bytes)?;
//!
//! let entry = archive.get(2).unwrap();
//! assert_eq!(entry.payload(), b"second draft");
//! assert_eq!(entry.checksum(), Checksum::Valid);
//! assert!(archive.get(0).unwrap().is_empty());
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

mod archive;
mod builder;
mod entry;
mod extracted;
mod store;

pub use archive::Archive;
pub use builder::Builder;
pub use entry::{Checksum, Entry};
#[doc(hidden)]
pub use extracted::{ExtractedEntry, uses_checksums};
pub use store::Store;

pub use super::framing::checksum::checksum;

/// The length of a sector in bytes.
pub const SECTOR: usize = crate::console::disc::SECTOR;
