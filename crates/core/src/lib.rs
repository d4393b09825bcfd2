//! The parts that the gamearc crates share: ids and hashes, bounds-checked byte access, and safe
//! file handling.
//!
//! ```
//! use gamearc_core::{Guid, SafeName, TypeHash};
//!
//! assert_eq!(TypeHash::of("keen::ItemInfo").to_string(), "b5ce8765");
//!
//! let guid: Guid = "1d622bd9-8170-41b1-822e-d3984b386d95".parse()?;
//! assert_eq!(guid.hash32(), 0x4310_8313);
//!
//! // A name from an archive must be made into a `SafeName` before it is used as a file name.
//! assert_eq!(SafeName::escape("../CON").as_str(), "%2E.%2FCO%4E");
//! # Ok::<(), gamearc_core::ParseIdError>(())
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `content-hash` | `ContentHash::of` and `ContentHasher` |
//! | `png` | `Image::from_png` and `Image::to_png` |
//! | `serde` | `Serialize` and `Deserialize` for the ids |
//! | `threads` | `Job::workers` |
//! | `uuid` | `Guid::from_name`, and conversions between `Guid` and `uuid::Uuid` |
#![cfg_attr(docsrs, feature(doc_cfg))]

pub mod bytes;
mod fnv;
pub mod fs;
#[cfg(feature = "content-hash")]
mod hash;
mod id;
mod image;
mod job;
mod location;
mod name;
mod report;
pub mod text;

pub use fnv::{fnv1a32, fnv1a32_seeded};
#[cfg(feature = "content-hash")]
pub use hash::ContentHasher;
pub use id::{ContentHash, Guid, ParseIdError, ResourceId, TypeHash};
#[doc(hidden)]
pub use image::Grey16;
pub use image::{Image, ImageError, ImageLimit};
#[cfg(feature = "threads")]
pub use job::Workers;
pub use job::{CancelToken, Cancelled, Job, Meter, Progress};
pub use location::Location;
pub use name::{SafeName, UniqueNames};
pub use report::{Report, group_by_cause};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
