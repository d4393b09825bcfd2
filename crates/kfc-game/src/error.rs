//! What can go wrong.

use std::io;
use std::path::PathBuf;

use gamearc_core::fs::FileError;
use gamearc_core::{ContentHash, Guid, ImageError, ResourceId, TypeHash, group_by_cause};
use gamearc_kfc_resource::ErrorKind;

/// Why something could not be read from a game or changed in it.
///
/// Most errors come wrapped in the resource or document that they are about. Match on
/// [`innermost`](Self::innermost).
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
    /// The registry has no type with this hash. Such a resource can still be read as bytes from the
    /// archive.
    #[error("the type {0} is not among the game's types")]
    UnknownType(TypeHash),
    /// A type's layout is not the one that the archive was written with.
    #[error(
        "these types are from another build: `{name}` has the layout {in_types:08x} in them, and \
         {in_archive:08x} in the archive; use the executable that came with the archive"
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
    #[error("no such resource exists: {id}{}; {incomplete}", suggestion(*nearest))]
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
    #[error("nothing was changed, because of these faults:{}", one_a_line(.0))]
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
    /// A sound has a number of channels that the game does not know, or samples that do not fill
    /// them evenly.
    #[error(
        "{samples} samples in {channels} channels: the game plays whole frames of 1, 2, 4, 6 or 8 \
         channels"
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
    /// A texture's pixels are stored in a GPU's tile order, which is not known.
    #[error("the texture is tiled for a GPU, and that layout is not supported")]
    Tiled,
    /// An edit would leave a texture, sound or text of a client without its content.
    #[error(
        "`{path}` names the content {hash}, which is neither in the game nor in the mod; is the \
         mod's `contents` folder complete, and was the mod made for this build?"
    )]
    #[non_exhaustive]
    MissingContent {
        /// The field that holds the hash.
        path: String,
        /// The content.
        hash: ContentHash,
    },
    /// What was given as a mod is something else.
    #[error("{} is {what}", path.display())]
    #[non_exhaustive]
    NotAMod {
        /// The file or folder.
        path: PathBuf,
        /// What it is, and what to do.
        what: &'static str,
    },
    /// Several things failed for one cause, such as a missing file or type.
    #[error("{first} ({count} failed in this way)")]
    #[non_exhaustive]
    Repeated {
        /// The first failure.
        first: Box<Self>,
        /// How many there are, with the first.
        count: usize,
    },
}

fn suggestion(nearest: Option<ResourceId>) -> String {
    nearest.map_or_else(String::new, |id| format!(" (did you mean {id}?)"))
}

fn one_a_line(faults: &[Error]) -> String {
    let lines: Vec<_> = faults.iter().map(|fault| format!("\n  {fault}")).collect();
    lines.concat()
}

impl Error {
    /// The cause, without the resource, document or count that it is wrapped in.
    ///
    /// ```no_run
    /// use gamearc_kfc_game::{Error, Game};
    ///
    /// # let game = Game::open("Enshrouded")?;
    /// # let id = game.ids("ItemInfo")?.next().unwrap();
    /// if let Err(error) = game.resource(&id)
    ///     && let Error::OtherBuild { name, .. } = error.innermost()
    /// {
    ///     eprintln!("the game has been updated, and {name} with it");
    /// }
    /// # Ok::<(), Error>(())
    /// ```
    pub fn innermost(&self) -> &Self {
        match self {
            Self::InResource { cause, .. } | Self::InDocument { cause, .. } => cause.innermost(),
            Self::Repeated { first, .. } => first.innermost(),
            _ => self,
        }
    }

    /// The system's error, if reading or writing a file failed at any depth.
    pub fn io_error(&self) -> Option<&io::Error> {
        match self.innermost() {
            Self::File(error) => Some(error.io_error()),
            Self::Archive(error) => error.io_error(),
            Self::Typed(error) => error.io_error(),
            Self::Image(error) => error.io_error(),
            Self::Rejected(faults) => faults.iter().find_map(Self::io_error),
            _ => None,
        }
    }

    /// Text that is equal for errors of one cause; `None` if the cause lies in the one resource or
    /// document.
    fn shared_cause(&self) -> Option<String> {
        use gamearc_kfc::Error::{Chunk, ChunkTooLarge, File, ShortFile};
        match self.innermost() {
            // The file is one that the work needs, and not one of many that it writes.
            Self::Archive(
                error @ (File(_) | ShortFile { .. } | Chunk { .. } | ChunkTooLarge { .. }),
            ) => match error {
                ShortFile { path, .. } => Some(path.display().to_string()),
                _ => Some(error.to_string()),
            },
            cause @ (Self::UnknownType(_)
            | Self::OtherBuild { .. }
            | Self::UnsupportedFormat(_)
            | Self::Tiled
            | Self::Server) => Some(cause.to_string()),
            Self::MissingContent { .. } => Some("a missing content".to_owned()),
            Self::Typed(error) if error.io_error().is_none() => match error.kind() {
                kind @ ErrorKind::BrokenType { .. } => Some(kind.to_string()),
                _ => None,
            },
            cause => cause.io_error().map(io::Error::to_string),
        }
    }

    /// Names the resource that the error is about, unless it does so itself.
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

/// Merges the faults that have one cause into one [`Error::Repeated`] each.
pub(crate) fn merge_repeats(faults: Vec<Error>) -> Vec<Error> {
    let merge = |(first, count)| match first {
        Error::Server => first,
        _ if count == 1 => first,
        _ => Error::Repeated {
            first: Box::new(first),
            count,
        },
    };
    group_by_cause(faults, Error::shared_cause)
        .into_iter()
        .map(merge)
        .collect()
}
