//! MIX files and model packs: members one after another, without a table.
//!
//! ```
//! use gamearc_kf2::mix::{Archive, Builder, Layout};
//!
//! let mut builder = Builder::new(Layout::Sized);
//! builder.push(b"grid");
//! builder.push(b"shapes");
//! let (bytes, _warnings) = builder.finish()?;
//! assert_eq!(bytes, b"\x04\0\0\0grid\x06\0\0\0shapes");
//!
//! let mix = Archive::parse(bytes)?;
//! assert_eq!(mix.get(1).unwrap().bytes(), b"shapes");
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

mod archive;
mod builder;
mod entry;

pub use archive::Archive;
pub use builder::Builder;
pub use entry::Entry;

use super::framing::split::{self, Split};
use crate::error::Result;
use crate::kind::Kind;

/// How the members of a MIX are told apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Each member follows its length.
    Sized,
    /// Files lie back to back, and each one's format gives its length. A lone file is a MIX of one.
    Sizeless,
    /// A count, then MO files, which start with their own length.
    ModelPack,
}

impl Layout {
    /// The layout of a container of this kind.
    pub(crate) fn of(kind: Kind) -> Option<Self> {
        match kind {
            Kind::SizedMix => Some(Self::Sized),
            Kind::SizelessMix => Some(Self::Sizeless),
            Kind::ModelPack => Some(Self::ModelPack),
            _ => None,
        }
    }

    /// Finds the members of `data`, which has this layout.
    fn split(self, data: &[u8]) -> Result<Split> {
        match self {
            Self::Sized => split::sized(data),
            Self::Sizeless => Ok(split::sizeless(data)),
            Self::ModelPack => split::model_pack(data),
        }
    }
}
