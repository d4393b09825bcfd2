//! What is worth knowing, and no fault.

use std::fmt;
use std::path::PathBuf;

use gamearc_core::{ContentHash, ResourceId, TypeHash};

/// Something that is no fault, but worth knowing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Two documents set one field differently. The later one wins.
    #[non_exhaustive]
    Conflict {
        /// The resource.
        id: ResourceId,
        /// The field; empty if one of the documents removes the resource.
        path: String,
        /// The document that loses.
        earlier: PathBuf,
        /// The document that wins.
        later: PathBuf,
    },
    /// A document removes a resource that does not exist, as when a mod is applied twice.
    #[non_exhaustive]
    NothingToRemove {
        /// The resource.
        id: ResourceId,
        /// The document.
        file: PathBuf,
    },
    /// Resources are of a type that the game's own executable lacks.
    #[non_exhaustive]
    UnknownType {
        /// The type.
        type_hash: TypeHash,
        /// The number of resources.
        count: usize,
    },
    /// This resource decodes, but encodes to other bytes.
    NotIdentical(ResourceId),
    /// So many resources decode, but encode to other bytes, that only the first is given.
    #[non_exhaustive]
    ManyNotIdentical {
        /// The first in stored order.
        first: ResourceId,
        /// How many there are.
        count: usize,
    },
    /// Resources name contents that do not exist.
    #[non_exhaustive]
    MissingContents {
        /// The first such resource.
        id: ResourceId,
        /// Its field that holds the hash.
        path: String,
        /// The content.
        hash: ContentHash,
        /// How many such fields there are in all.
        count: usize,
    },
    /// Items of a client have no `UiTextureResource`. Modders report that the game stops when it
    /// shows one.
    #[non_exhaustive]
    ItemsWithoutIcon {
        /// The first such item.
        first: ResourceId,
        /// How many there are.
        count: usize,
    },
    /// A file in a mod's `contents` folder is named after a hash that its bytes no longer have.
    #[non_exhaustive]
    ContentRenamed {
        /// The file.
        file: PathBuf,
        /// The hash under which it is stored.
        hash: ContentHash,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflict {
                id,
                path,
                earlier,
                later,
            } => {
                let what = if path.is_empty() {
                    "the existence".to_owned()
                } else {
                    format!("`{path}`")
                };
                let earlier = earlier.display();
                let later = later.display();
                write!(
                    f,
                    "{earlier} and {later} differ on {what} of {id}; the latter wins"
                )
            }
            Self::NothingToRemove { id, file } => {
                write!(f, "{}: there is no resource {id} to remove", file.display())
            }
            Self::UnknownType { type_hash, count } => {
                write!(f, "{count} resources are of the unknown type {type_hash}")
            }
            Self::NotIdentical(id) => {
                write!(f, "resource {id} decodes, but encodes to other bytes")
            }
            Self::ManyNotIdentical { first, count } => {
                write!(
                    f,
                    "{count} resources decode, but encode to other bytes; the first is {first}"
                )
            }
            Self::MissingContents {
                id,
                path,
                hash,
                count,
            } => {
                write!(
                    f,
                    "resource {id}: `{path}` names the content {hash}, which does not exist"
                )?;
                write_others(f, *count)
            }
            Self::ItemsWithoutIcon { first, count } => {
                let guid = first.guid();
                write!(
                    f,
                    "the item {guid} has no icon (a UiTextureResource with its GUID), and the \
                     game may stop when it shows the item"
                )?;
                write_others(f, *count)
            }
            Self::ContentRenamed { file, hash } => write!(
                f,
                "{} was edited, so it is stored as {hash}; resources that refer to it need that \
                 hash",
                file.display()
            ),
        }
    }
}

/// Ends the message about the first of `count` findings.
fn write_others(f: &mut fmt::Formatter<'_>, count: usize) -> fmt::Result {
    match count {
        0 | 1 => Ok(()),
        _ => write!(f, " (and {} more)", count - 1),
    }
}
