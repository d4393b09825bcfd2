//! Paths, searches and references. This layer knows none of the game's types.

pub(crate) mod follow;
mod glob;
mod index;
mod path;
pub(crate) mod references;
pub(crate) mod referrers;
mod search;
pub(crate) mod shape;

pub(crate) use self::glob::{LONGEST_GLOB, glob_matches};
pub(crate) use self::index::Index;
pub(crate) use self::path::{FieldPath, Segment};
pub(crate) use self::search::{Search, TypeFilter, guid_search};
