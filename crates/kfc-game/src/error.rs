//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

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
    #[error(
        "{} is missing, and the game's types are in it; put it back, or give a JSON file of the \
         types",
        .0.display()
    )]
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
        "this is a dedicated server, which has no text, textures or sound, and no models; use the \
         game's client"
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
    /// A picture with colour or transparency was to replace a texture of this format, which has
    /// one channel.
    #[error("the texture is {0} and must stay so; convert the picture to opaque grey")]
    NotGrey(String),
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
    /// A sound could not be brought to another rate, for this reason.
    #[error("{0}")]
    Resample(String),
    /// A DDS file could not be read, for this reason.
    #[error("not a usable DDS file: {0}")]
    Dds(&'static str),
    /// A DDS file does not have the pixel format of the texture that it is to replace.
    #[error(
        "the texture is {expected} and must stay so, but the DDS file is {found}; save it in that \
         format, or as a PNG"
    )]
    #[non_exhaustive]
    OtherPixelFormat {
        /// The texture's format.
        expected: String,
        /// The file's, by its name in DXGI.
        found: String,
    },
    /// A resource has no texture with this position in `images`, or without one.
    #[error("{}", no_such_image(*index, available))]
    #[non_exhaustive]
    NoSuchImage {
        /// The position that was asked for.
        index: Option<usize>,
        /// The positions that exist.
        available: Vec<usize>,
    },
    /// A model was asked for by this GUID, which neither an item nor a model has.
    #[error("the game has no item and no model with the GUID {0}")]
    NoItemOrModel(Guid),
    /// The item with this GUID names no model that exists.
    #[error("the item {0} has no model")]
    NoModel(Guid),
    /// The build's models have a layout that cannot be read.
    #[error("this build's models have {0}, which is not supported")]
    ModelLayout(&'static str),
    /// A model has no such level of detail.
    #[error("there is no level of detail {index}; the model has {count}, counted from 0")]
    #[non_exhaustive]
    NoSuchLod {
        /// The one that was asked for.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A range or an index of a model leads outside of what it belongs to.
    #[error("the model needs {end} {what}, but can have only {limit}")]
    #[non_exhaustive]
    ModelRange {
        /// What is counted, such as `vertices` or `bytes of content`.
        what: &'static str,
        /// How many it needs.
        end: u64,
        /// How many there are.
        limit: u64,
    },
    /// A model is unusable in this other way.
    #[error("{0}")]
    BadModel(&'static str),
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
    /// Another error, about one value of a document.
    #[error("{}: {cause}", place(file.as_deref(), *line, path))]
    #[non_exhaustive]
    AtLine {
        /// The document, unless it came from Rust.
        file: Option<PathBuf>,
        /// The value's line, from 1.
        line: usize,
        /// Its path, which is empty for the root.
        path: String,
        /// What is wrong with it.
        cause: Box<Self>,
    },
    /// A document has a `$` key that means nothing where it stands.
    #[error("`{key}` does not belong here; {}", key_advice(*nearest, allowed))]
    #[non_exhaustive]
    UnknownKey {
        /// The key.
        key: String,
        /// The one that it may be a slip for.
        nearest: Option<&'static str>,
        /// The `$` keys that can stand there.
        allowed: &'static [&'static str],
    },
    /// A value of a document is not of the sort that its place needs.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Unsuitable {
        /// What would be right.
        expected: String,
        /// The start of the value, or what it is.
        found: String,
    },
    /// A struct that must be given whole lacks fields.
    #[error(
        "a new `{name}` needs all of its fields, and lacks `{}`; or copy one with `$from`",
        missing.join("`, `")
    )]
    #[non_exhaustive]
    Incomplete {
        /// The struct's type.
        name: String,
        /// The fields that are not given.
        missing: Vec<String>,
    },
    /// A pattern matches nothing.
    #[error("nothing matches {pattern}{}", nearest_value(nearest.as_deref()))]
    #[non_exhaustive]
    NoMatch {
        /// The start of the pattern.
        pattern: String,
        /// The value that comes closest, if there is any.
        nearest: Option<String>,
    },
    /// A pattern that must have one match has several.
    #[error(
        "{count} values match {pattern}, where just one may; add a field that tells them apart"
    )]
    #[non_exhaustive]
    SeveralMatches {
        /// The start of the pattern.
        pattern: String,
        /// The number of matches.
        count: usize,
    },
    /// A copy was to get the type and GUID of this resource, which exists.
    #[error("the GUID {} is taken; give the copy another", .0.guid())]
    GuidTaken(ResourceId),
    /// A new item, recipe or entry has an id that is in use.
    #[error("the id {id} is taken by {by}; give another GUID or id")]
    #[non_exhaustive]
    IdTaken {
        /// The id.
        id: u32,
        /// What has it.
        by: &'static str,
    },
    /// A workshop would have more recipes than the game takes.
    #[error(
        "the workshop {workshop} would have {count} recipes, and the game aborts on more than 512"
    )]
    #[non_exhaustive]
    WorkshopFull {
        /// Its id.
        workshop: u32,
        /// Its recipes, with the new ones.
        count: usize,
    },
    /// Steps would leave these two arrays, whose elements belong together by position, out of step.
    #[error(
        "`{}` and `{}` go together, so each must get as many new elements as the other",
        .0[0], .0[1]
    )]
    NotParallel([&'static str; 2]),
    /// The buckets of a hash map inside a resource do not fit its keys.
    #[error("the game's hash map here is damaged: its buckets do not fit its keys")]
    DamagedMap,
    /// The mod with this id multiplies, adds, appends or copies, and is installed already.
    #[error(
        "the mod `{0}` is installed already, and would multiply or add a second time; to update \
         it, patch from stock (--from-stock). If this is another mod, give it its own `id` in \
         mod.json"
    )]
    AlreadyInstalled(String),
    /// A mod's zip file cannot be read.
    #[error("{}: {reason}", path.display())]
    #[non_exhaustive]
    Zip {
        /// The zip file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The work needs this cargo feature, which is off.
    #[error("this needs the feature `{0}` of gamearc-kfc-game")]
    FeatureOff(&'static str),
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

fn no_such_image(index: Option<usize>, available: &[usize]) -> String {
    match (index, available) {
        (None, []) => "it has no texture with pixels".to_owned(),
        (None, _) => format!("say which of the material's images {available:?} is meant"),
        (Some(index), []) => format!("there is no image {index}, as it is no material with images"),
        (Some(index), _) => format!("there is no image {index}; the material has {available:?}"),
    }
}

fn suggestion(nearest: Option<ResourceId>) -> String {
    nearest.map_or_else(String::new, |id| format!(" (did you mean {id}?)"))
}

fn place(file: Option<&Path>, line: usize, path: &str) -> String {
    let mut parts = Vec::new();
    if let Some(file) = file {
        parts.push(format!("{}, line {line}", file.display()));
    }
    if !path.is_empty() {
        parts.push(format!("at `{path}`"));
    }
    if parts.is_empty() {
        "in the changes".to_owned()
    } else {
        parts.join(", ")
    }
}

fn key_advice(nearest: Option<&str>, allowed: &[&str]) -> String {
    match nearest {
        Some(key) => format!("did you mean `{key}`?"),
        None if allowed.is_empty() => "remove it".to_owned(),
        None => format!("there are `{}`", allowed.join("`, `")),
    }
}

fn nearest_value(nearest: Option<&str>) -> String {
    match nearest {
        Some(value) => format!("; the nearest is {value}"),
        None => ", as there is nothing to choose from; `\"$optional\": true` beside a `$where` \
                 allows that"
            .to_owned(),
    }
}

fn one_a_line(faults: &[Error]) -> String {
    let lines: Vec<_> = faults.iter().map(|fault| format!("\n  {fault}")).collect();
    lines.concat()
}

impl From<gamearc_core::Cancelled> for Error {
    fn from(cancelled: gamearc_core::Cancelled) -> Self {
        Self::Archive(cancelled.into())
    }
}

impl Error {
    /// Whether the job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        matches!(
            self.innermost(),
            Self::Archive(gamearc_kfc::Error::Cancelled(_))
        )
    }

    /// The cause, without the resource, document or count that it is wrapped in. Of the faults in
    /// [`Rejected`](Self::Rejected), it is that of the first.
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
            Self::InResource { cause, .. }
            | Self::InDocument { cause, .. }
            | Self::AtLine { cause, .. } => cause.innermost(),
            Self::Repeated { first, .. } => first.innermost(),
            Self::Rejected(faults) => faults.first().map_or(self, Self::innermost),
            _ => self,
        }
    }

    /// The system's error, if reading or writing a file failed at any depth.
    pub fn io_error(&self) -> Option<&io::Error> {
        if let Self::Rejected(faults) = self {
            return faults.iter().find_map(Self::io_error);
        }
        match self.innermost() {
            Self::File(error) => Some(error.io_error()),
            Self::Archive(error) => error.io_error(),
            Self::Typed(error) => error.io_error(),
            Self::Image(error) => error.io_error(),
            _ => None,
        }
    }

    /// Text that is equal for errors of one cause; `None` if the cause lies in the one resource or
    /// document.
    fn shared_cause(&self) -> Option<String> {
        use gamearc_kfc::Error::{Cancelled, Chunk, ChunkTooLarge, File, ShortFile};
        match self.innermost() {
            Self::Archive(cancelled @ Cancelled(_)) => Some(cancelled.to_string()),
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

    /// A copy was to get the GUID of zeros in `field`.
    pub(crate) fn nil_guid_in_copy(field: &str) -> Self {
        Self::Unsuitable {
            expected: format!("a `{field}` of its own for the copy"),
            found: "the nil GUID, which the game takes for no reference at all".to_owned(),
        }
    }

    /// Names the resource that the error is about, unless it does so itself.
    pub(crate) fn in_resource(self, id: ResourceId) -> Self {
        use gamearc_kfc::Error::{Cancelled, NoSuchResource, SizeInDoubt};
        match self {
            Self::InResource { .. }
            | Self::Server
            | Self::Archive(Cancelled(_) | NoSuchResource(_) | SizeInDoubt(_)) => self,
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
        _ if count == 1 || first.is_cancelled() => first,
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
