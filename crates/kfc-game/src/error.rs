//! Errors and warnings.

use std::fmt;
use std::path::PathBuf;

use gamearc_core::fs::FileError;
use gamearc_core::{Guid, ImageError, ResourceId, TypeHash};

/// Why something could not be read from a game or changed in it.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// The archive failed.
    #[error(transparent)]
    Archive(#[from] gamearc_kfc::Error),
    /// The types, a document or a value failed.
    #[error(transparent)]
    Typed(#[from] gamearc_kfc_resource::Error),
    /// A picture failed.
    #[error(transparent)]
    Image(#[from] ImageError),
    /// Another error, about one resource.
    #[error("resource {id}: {cause}")]
    #[non_exhaustive]
    InResource {
        /// The resource.
        id: ResourceId,
        /// What is wrong with it.
        cause: Box<Self>,
    },
    /// Another error, about one document of a mod.
    #[error("{}: {cause}", file.display())]
    #[non_exhaustive]
    InDocument {
        /// The document.
        file: PathBuf,
        /// What is wrong with it.
        cause: Box<Self>,
    },
    /// The executable, which should be at this path, is missing.
    #[error("{} is missing, and the game's types are in it; put it back, or give a JSON file of the types", .0.display())]
    NoExecutable(PathBuf),
    /// The registry has no type with this hash. Such a resource can still be read as bytes from the archive.
    #[error("the type {0} is not among the game's types")]
    UnknownType(TypeHash),
    /// A type's layout is not the one that the archive was written with.
    #[error(
        "these types are from another build: `{name}` has the layout {in_types:08x} in them, and {in_archive:08x} in \
         the archive; use the executable that came with the archive"
    )]
    #[non_exhaustive]
    OtherBuild {
        /// The type.
        name: String,
        /// Its internal hash in the registry.
        in_types: u32,
        /// Its internal hash in the archive.
        in_archive: u32,
    },
    /// No resource has this type and GUID.
    #[error("no such resource exists: the game has no `{name}` with the GUID {guid}")]
    #[non_exhaustive]
    NoSuchGuid {
        /// The type.
        name: String,
        /// The GUID.
        guid: Guid,
    },
    /// A document holds only some fields, and its resource does not exist.
    #[error("no such resource exists: {id}{}; {incomplete}", nearest.map(|id| format!(" (did you mean {id}?)")).unwrap_or_default())]
    #[non_exhaustive]
    NothingToMergeInto {
        /// The resource that the document names.
        id: ResourceId,
        /// One that exists, with nearly that id.
        nearest: Option<ResourceId>,
        /// What the document lacks to make a new one.
        incomplete: String,
    },
    /// A document gives no `$part`, and its GUID has these parts but not part 0.
    #[error("this GUID has the parts {0:?}; say which one with `$part`")]
    AmbiguousPart(Vec<u32>),
    /// A mod has these faults, so none of it was applied.
    #[error("nothing was changed, because of these faults:{}", .0.iter().map(|fault| format!("\n  {fault}")).collect::<Vec<_>>().concat())]
    Rejected(Vec<Self>),
    /// A value of this type was given for a resource of another.
    #[error("a value of the type `{0}` cannot be stored under this id, which is of another type")]
    WrongType(String),
    /// A dedicated server was asked for an asset that only the client has.
    #[error(
        "this is a dedicated server, which has no text, textures or sound; use the game's client"
    )]
    Server,
    /// The archive has none of this kind of asset.
    #[error("the archive has no {0}")]
    NoAssets(&'static str),
    /// The resource is not of a type that holds this kind of asset.
    #[error("it is no {0}")]
    NotAnAsset(&'static str),
    /// The game has no such language.
    #[error("the game has no language `{name}`; it has {}", available.join(", "))]
    #[non_exhaustive]
    NoSuchLanguage {
        /// The name that was asked for.
        name: String,
        /// The names that exist.
        available: Vec<String>,
    },
    /// This text is no text id.
    #[error("{0:?} is not a text id: eight hex digits, or a tag's GUID")]
    BadTextId(String),
    /// A texture or a sound is in this format.
    #[error("the format {0} is not supported")]
    UnsupportedFormat(String),
    /// A texture has no such mip level or layer.
    #[error("there is no {what} {index}; the texture has {count}")]
    #[non_exhaustive]
    NoSuchPicture {
        /// `mip level` or `layer`.
        what: &'static str,
        /// The one that was asked for.
        index: u32,
        /// How many there are.
        count: u32,
    },
    /// An asset's data is shorter than its description says.
    #[error("its data has {found} bytes, but its size and format need {expected}")]
    #[non_exhaustive]
    ShortAsset {
        /// The bytes that are needed.
        expected: u64,
        /// The bytes that are there.
        found: u64,
    },
    /// A texture was to be replaced by a picture without pixels.
    #[error("a texture needs at least one pixel")]
    EmptyPicture,
    /// A sound has this sample rate.
    #[error("the sound has {0} samples a second, but the game plays only 48000; resample it first")]
    SampleRate(u32),
    /// A sound has a number of channels that the game does not know, or samples that do not fill them evenly.
    #[error(
        "{samples} samples in {channels} channels: the game plays whole frames of 1, 2, 4, 6 or 8 channels"
    )]
    #[non_exhaustive]
    Channels {
        /// The number of channels.
        channels: u16,
        /// The number of samples.
        samples: usize,
    },
    /// A WAV file could not be read or written, for this reason.
    #[error("not a usable WAV file: {0}")]
    Wav(String),
}

impl Error {
    pub(crate) fn in_resource(self, id: ResourceId) -> Self {
        use gamearc_kfc::Error::{NoSuchResource, SizeInDoubt};
        match self {
            Self::InResource { .. }
            | Self::Server
            | Self::Archive(NoSuchResource(_) | SizeInDoubt(_)) => self,
            cause => Self::InResource {
                id,
                cause: Box::new(cause),
            },
        }
    }
}

/// Names the resource in whatever `work` fails with.
pub(crate) fn about<T>(
    id: ResourceId,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    work().map_err(|error| error.in_resource(id))
}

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
                write!(
                    f,
                    "{} and {} differ on {what} of {id}; the latter wins",
                    earlier.display(),
                    later.display()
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
        }
    }
}
