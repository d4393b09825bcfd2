//! What can go wrong.

mod causes;
mod text;

use std::path::PathBuf;

use gamearc_core::fs::FileError;
use gamearc_core::text::wording::{counted, hint};
use gamearc_core::{ContentHash, Guid, ImageError, ResourceId, TypeHash};

pub(crate) use self::causes::{about, merge_repeats};
use self::text::{
    key_advice, missing_source, nearest_value, no_such_image, one_a_line, place, removal, some_of,
    suggestion,
};
use crate::BrokenRule;

/// An error from reading or changing a game.
///
/// Most errors are wrapped in a variant that names their resource or document. Match on
/// [`innermost`](Self::innermost) to get the cause.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// The archive could not be read or written.
    #[error(transparent)]
    Archive(#[from] gamearc_kfc::Error),
    /// The types, a document or a value are not valid.
    #[error(transparent)]
    Typed(#[from] gamearc_kfc_resource::Error),
    /// A picture could not be read or written.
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
    /// Another error, about a resource that has the wrong type for the operation.
    #[error("its type is `{name}`; {cause}")]
    #[non_exhaustive]
    OfType {
        /// The resource's type, or its hash if the type is unknown.
        name: String,
        /// What was expected instead.
        cause: Box<Self>,
    },
    /// The executable, which should be at this path, is missing.
    #[error(
        "{} is missing; the game's types are read from it, so restore it or load the types from a \
         JSON file",
        .0.display()
    )]
    NoExecutable(PathBuf),
    /// The registry has no type with this hash. The resource can still be read as bytes from the
    /// archive.
    #[error("the game has no type with the hash {0}")]
    UnknownType(TypeHash),
    /// A type's layout is not the one that the archive was written with.
    #[error("{}", text::other_build(name, *in_types, *in_archive))]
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
    #[error("the game has no `{name}` with the GUID {guid}")]
    #[non_exhaustive]
    NoSuchGuid {
        /// The type.
        name: String,
        /// The GUID.
        guid: Guid,
    },
    /// A document has only some of the fields, and its resource does not exist.
    #[error(
        "resource {id} does not exist{}, and the document cannot create it: {incomplete}{}",
        suggestion(*nearest), removal(removed_by)
    )]
    #[non_exhaustive]
    NothingToMergeInto {
        /// The resource that the document names.
        id: ResourceId,
        /// An existing resource with a similar id.
        nearest: Option<ResourceId>,
        /// Why the document cannot create the resource.
        incomplete: String,
        /// The mods that have removed resources of its type.
        removed_by: Vec<String>,
    },
    /// A document gives no `$part`, and its GUID has these parts but not part 0.
    #[error("this GUID has the parts {0:?}; choose one with `$part`")]
    AmbiguousPart(Vec<u32>),
    /// A mod or an edit was not applied, because of these errors.
    #[error("nothing was changed, because:{}", one_a_line(.0))]
    Rejected(Vec<Self>),
    /// A value of this type was given for a resource of a different type.
    #[error("the value is a `{0}`, but the resource has a different type")]
    WrongType(String),
    /// A dedicated server was asked for an asset that only the client has.
    #[error(
        "this is a dedicated server, which has no text, textures, sounds or models; use the game's \
         client"
    )]
    Server,
    /// The archive has none of this kind of asset.
    #[error("the archive has no {0}")]
    NoAssets(&'static str),
    /// The resource is not the expected kind of asset, which the text names.
    #[error("expected a {0}")]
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
    /// This text is not a text id.
    #[error("{0:?} is not a text id; expected eight hex digits or the GUID of a tag")]
    BadTextId(String),
    /// A texture, sound or model has this unsupported format.
    #[error("the format {0} is not supported")]
    UnsupportedFormat(String),
    /// A texture has no such mip level or layer.
    #[error("there is no {what} {index}; the texture has {count}, counted from 0")]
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
    #[error(
        "the data is too short: its size and format need {expected} bytes, but the length is \
         {found}"
    )]
    #[non_exhaustive]
    ShortAsset {
        /// The bytes that are needed.
        expected: u64,
        /// The bytes that are there.
        found: u64,
    },
    /// A texture was to be replaced by a picture without pixels.
    #[error("the picture is empty; a texture needs at least one pixel")]
    EmptyPicture,
    /// A picture with colour or transparency was to replace a texture of this format, which has
    /// one channel.
    #[error(
        "the texture must keep its format {0}, which has one channel; convert the picture to \
         opaque grey"
    )]
    NotGrey(String),
    /// A sound has this sample rate instead of 48,000 Hz.
    #[error(
        "the sound's sample rate is {0} Hz, but the game plays only 48000 Hz; resample it first"
    )]
    SampleRate(u32),
    /// The game does not support a sound's number of channels, or the channels differ in length.
    #[error("{}", text::channels(*channels, *samples))]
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
    /// A sound could not be resampled, for this reason.
    #[error("{0}")]
    Resample(String),
    /// A DDS file could not be read, for this reason.
    #[error("not a usable DDS file: {0}")]
    Dds(&'static str),
    /// A DDS file does not have the pixel format of the texture that it is to replace.
    #[error("{}", text::other_pixel_format(expected, found))]
    #[non_exhaustive]
    OtherPixelFormat {
        /// The texture's format.
        expected: String,
        /// The file's format, as DXGI names it.
        found: String,
    },
    /// A resource has no texture at this index of `images`, or an index is needed and none was
    /// given.
    #[error("{}", no_such_image(*index, available))]
    #[non_exhaustive]
    NoSuchImage {
        /// The position that was asked for.
        index: Option<usize>,
        /// The positions that exist.
        available: Vec<usize>,
    },
    /// Neither an item nor a model has this GUID.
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
    /// A range or an index in a model is out of bounds.
    #[error("the model needs too many {what}: {end}, but the limit is {limit}")]
    #[non_exhaustive]
    ModelRange {
        /// What is counted, such as `vertices` or `bytes of content`.
        what: &'static str,
        /// How many it needs.
        end: u64,
        /// How many there are.
        limit: u64,
    },
    /// A model cannot be used, for this reason.
    #[error("{0}")]
    BadModel(&'static str),
    /// An edit would leave a texture, sound or text of a client without its content.
    #[error("{}", text::missing_content(path, *hash))]
    #[non_exhaustive]
    MissingContent {
        /// The field that holds the hash.
        path: String,
        /// The content.
        hash: ContentHash,
    },
    /// A file or folder is not a mod that gamearc can apply.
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
    /// A document has a `$` key that is not allowed in that position.
    #[error("`{key}` is not allowed here; {}", key_advice(*nearest, allowed))]
    #[non_exhaustive]
    UnknownKey {
        /// The key.
        key: String,
        /// The one that it may be a misspelling of.
        nearest: Option<&'static str>,
        /// The `$` keys that are allowed there.
        allowed: &'static [&'static str],
    },
    /// A value in a document is not of the expected kind.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Unsuitable {
        /// What was expected.
        expected: String,
        /// The start of the value, or what it is.
        found: String,
    },
    /// A struct that must be complete lacks some fields.
    #[error("{}", text::incomplete(name, missing))]
    #[non_exhaustive]
    Incomplete {
        /// The struct's type.
        name: String,
        /// The fields that are not given.
        missing: Vec<String>,
    },
    /// A pattern matches nothing.
    #[error(
        "nothing matches {pattern}{}{}",
        nearest_value(nearest.as_deref()), removal(removed_by)
    )]
    #[non_exhaustive]
    NoMatch {
        /// The start of the pattern.
        pattern: String,
        /// The value that comes closest, if there is any.
        nearest: Option<String>,
        /// The mods that have removed values which it might have matched.
        removed_by: Vec<String>,
    },
    /// A pattern that must have one match has several.
    #[error(
        "{count} values match {pattern}{}, but exactly one must; add a field that tells them apart",
        some_of(candidates)
    )]
    #[non_exhaustive]
    SeveralMatches {
        /// The start of the pattern.
        pattern: String,
        /// The number of matches.
        count: usize,
        /// The first few of them.
        candidates: Vec<String>,
    },
    /// The GUID for a copy is already used by this resource.
    #[error("the GUID {} is already in use; give the copy a different GUID", .0.guid())]
    GuidTaken(ResourceId),
    /// A new item, recipe or entry has an id that is in use.
    #[error("the id {id} is already used by {by}; choose a different GUID or id")]
    #[non_exhaustive]
    IdTaken {
        /// The id.
        id: u32,
        /// What uses the id already.
        by: &'static str,
    },
    /// A workshop would have more recipes than the game allows.
    #[error(
        "the workshop {workshop} would have {count} recipes, but the game crashes if a workshop \
         has more than 512"
    )]
    #[non_exhaustive]
    WorkshopFull {
        /// Its id.
        workshop: u32,
        /// Its recipes, with the new ones.
        count: usize,
    },
    /// The elements of these two arrays are paired by position, and steps would give them different
    /// lengths.
    #[error(
        "the elements of `{}` and `{}` are paired by position; add the same number of elements to \
         both",
        .0[0], .0[1]
    )]
    NotParallel([&'static str; 2]),
    /// The buckets of a hash map inside a resource do not fit its keys.
    #[error("this hash map is damaged: its buckets do not match its keys")]
    DamagedMap,
    /// The mod with this id is already installed, and would multiply, add, append or copy again.
    #[error("{}", text::already_installed(.0))]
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
    /// The operation needs this Cargo feature, which is disabled.
    #[error(
        "this needs the Cargo feature `{0}` of gamearc-kfc-game, which is called `kfc-{0}` in the \
         crate gamearc"
    )]
    FeatureOff(&'static str),
    /// A document needs more work or memory than any mod may take.
    #[error("this document needs more time or memory than a mod may use; simplify it or split it")]
    TooMuchWork,
    /// A document has this many errors in addition to those that are listed.
    #[error("{} not listed", counted(*.0, "more error"))]
    MoreFaults(usize),
    /// A variable of a program cannot be set.
    #[error("the variable `{name}` {problem}")]
    #[non_exhaustive]
    BadVariable {
        /// Its `dbgName`.
        name: String,
        /// What is wrong.
        problem: String,
    },
    /// A mod breaks a rule of the game in a way that cannot be repaired.
    #[error("{0}")]
    BrokenRule(Box<BrokenRule>),
    /// A mod's setting does not exist, is malformed, or cannot have the given value.
    #[error("the setting `{key}` of the mod `{id}` {problem}")]
    #[non_exhaustive]
    BadSetting {
        /// The mod.
        id: String,
        /// The setting.
        key: String,
        /// What is wrong.
        problem: String,
    },
    /// None of the mods has this id.
    #[error("there is no mod `{id}`; {}", hint(id, available.iter().map(String::as_str)))]
    #[non_exhaustive]
    UnknownMod {
        /// The id that was asked for.
        id: String,
        /// The ids that exist.
        available: Vec<String>,
    },
    /// Two mods in one package have the same id.
    #[error(
        "{} and {} both have the id `{id}`; install only one of them",
        folders[0].display(), folders[1].display()
    )]
    #[non_exhaustive]
    DuplicateMod {
        /// The id.
        id: String,
        /// Their folders.
        folders: Box<[PathBuf; 2]>,
    },
    /// A recorded mod cannot be read again from where it was installed.
    #[error(
        "the mod `{id}` {}; supply its files again, or remove it from the list",
        missing_source(path.as_deref(), cause.as_deref())
    )]
    #[non_exhaustive]
    MissingSource {
        /// The mod.
        id: String,
        /// Its folder, zip or document, if that was recorded.
        path: Option<PathBuf>,
        /// Why that cannot be opened.
        cause: Option<Box<Self>>,
    },
    /// A new version of an installed mod would leave changes of the old version in the game.
    #[error("{}", text::leftover_changes(id, *count, example))]
    #[non_exhaustive]
    LeftoverChanges {
        /// The mod.
        id: String,
        /// The number of changes that would stay.
        count: usize,
        /// One of them.
        example: String,
    },
    /// The folder that a mod was to be written to already contains this file.
    #[error(
        "{} already exists, and would become part of the mod; use an empty folder",
        .0.display()
    )]
    ForeignDocument(PathBuf),
    /// A copy was to be made of a resource that is not the first part of its GUID.
    #[error("only the first part of a GUID can be copied")]
    NotFirstPart,
    /// A [`Checkpoint`](crate::Checkpoint) is from another edit, or a rollback has discarded it.
    #[error(
        "the checkpoint belongs to another edit, or was discarded by a rollback to an earlier \
         checkpoint"
    )]
    InvalidCheckpoint,
    /// Several operations failed for the same reason, such as a missing file or type.
    #[error("{first} ({count} failed for the same reason)")]
    #[non_exhaustive]
    Repeated {
        /// The first failure.
        first: Box<Self>,
        /// The number of failures, including the first.
        count: usize,
    },
}
