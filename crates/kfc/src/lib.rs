//! Reads, verifies, creates, patches and restores Enshrouded's archives, from KFC2 to KFC4.
//!
//! An archive contains *resources*, which are small typed values identified by a [`ResourceId`],
//! and *contents*, which are raw assets identified by their [`ContentHash`]. This crate treats both
//! as bytes; `gamearc-kfc-game` adds the types. The *stock* files are the game's files before any
//! patch.
//!
//! ```
//! use gamearc_kfc::{Archive, Builder, Guid, Job, ResourceId, TypeHash, Version};
//!
//! # let folder = tempfile::tempdir()?;
//! # let game = folder.path();
//! let item = TypeHash::of("keen::ItemInfo");
//! let sword = ResourceId::new(Guid::from_bytes([7; 16]), item, 0);
//!
//! // Create.
//! let mut builder = Builder::create(
//!     game.join("enshrouded.kfc"),
//!     Version::Kfc4,
//!     "my build",
//!     &Job::new(),
//! )?;
//! builder.declare_type(item, 0xa1cd_4671);
//! builder.add_resource(sword, b"sharp")?;
//! let icon = builder.add_content(b"pixels")?;
//! builder.finish()?;
//!
//! // Read.
//! let archive = Archive::open(game)?;
//! assert_eq!(*archive.read_resource(&sword)?, *b"sharp");
//! assert_eq!(archive.read_content(&icon)?, b"pixels");
//! assert_eq!(archive.index().resources_of_type(item).count(), 1);
//!
//! // Patch: all edits are committed, or none.
//! let mut patch = archive.edit()?;
//! patch.put_resource(sword, b"sharper".to_vec())?;
//! patch.commit(&Job::new())?;
//!
//! // Back to the stock files.
//! gamearc_kfc::restore(game, &Job::new())?;
//! assert_eq!(*Archive::open(game)?.read_resource(&sword)?, *b"sharp");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To read many resources, [`Archive::walk`] decompresses each chunk once. [`Index::parse`] works
//! on bytes alone.
#![forbid(unsafe_code)]

mod archive;
mod backup;
mod error;
mod files;
mod index;
mod patch;
pub mod raw;
mod record;
mod version;
mod write;

#[doc(hidden)]
pub use archive::StockIndex;
pub use archive::{Archive, ContentReader, Options, ResourceBytes};
pub use backup::Doubt;
pub use error::{Error, IndexError, StaleReason, Warning};
pub use gamearc_core::fs::{ReadAt, Seekable};
pub use gamearc_core::{CancelToken, ContentHash, Guid, Job, Report, ResourceId, TypeHash};
pub use index::{Bundle, Content, Index, Resource, Size};
pub use patch::{Committed, Restored, Transaction, Uncommitted, restore, restore_with_warnings};
pub use record::Record;
pub use version::Version;
pub use write::Builder;

/// Resources start at multiples of this in the plain stream.
const RESOURCE_ALIGNMENT: u64 = 16;
/// Chunks and contents start at multiples of this in their files.
const PAGE: u64 = 4096;
/// The plain length of a full chunk.
const CHUNK_LEN: usize = 8 << 20;
/// KFC3 and KFC4 store a resource's size modulo this.
const SIZE_WRAP: u64 = 1 << 24;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
