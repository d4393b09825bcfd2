//! T archives: numbered slots of whole sectors, most of them ending in a checksum.
//!
//! The game has its slot numbers built in, so they never change here: an empty slot keeps its number.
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
//! let archive = Archive::parse(builder.finish()?.0)?;
//!
//! let entry = archive.get(2).unwrap();
//! assert_eq!((entry.payload(), entry.checksum()), (b"second draft".as_slice(), Checksum::Valid));
//! assert!(archive.get(0).unwrap().is_empty());
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

mod archive;
mod builder;
mod checksum;
mod entry;
mod plan;
mod table;

pub use archive::Archive;
pub use builder::{Builder, Store};
pub use checksum::{Checksum, checksum};
pub(crate) use checksum::{ends_in_checksum, seal, without_checksum};
pub use entry::Entry;
pub(crate) use table::{is_intact, nested_len, resembles_archive};

/// The length of a sector in bytes.
pub const SECTOR: usize = 2048;
