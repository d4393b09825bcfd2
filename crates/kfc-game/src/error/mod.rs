//! What can go wrong.

mod causes;
mod text;

use std::path::PathBuf;

use gamearc_core::fs::FileError;
use gamearc_core::{ContentHash, Guid, ImageError, ResourceId, TypeHash};

pub(crate) use self::causes::{about, merge_repeats};
use self::text::{
    key_advice, missing_source, nearest_value, no_such_image, one_a_line, place, removal, some_of,
    suggestion,
};
use crate::BrokenRule;
use crate::wording::{counted, listed};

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
    #[error("no such resource exists: {id}{}; {incomplete}{}", suggestion(*nearest), removal(removed_by))]
    #[non_exhaustive]
    NothingToMergeInto {
        /// The resource that the document names.
        id: ResourceId,
        /// One that exists, with nearly that id.
        nearest: Option<ResourceId>,
        /// What the document lacks to make a new one.
        incomplete: String,
        /// The mods that have removed resources of its type.
        removed_by: Vec<String>,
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
    #[error("it is not a {0}")]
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
        /// The one that it may be a misspelling of.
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
    #[error("nothing matches {pattern}{}{}", nearest_value(nearest.as_deref()), removal(removed_by))]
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
        "{count} values match {pattern}{}, where just one may; add a field that tells them apart",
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
        "the mod `{0}` is installed already, and would multiply or add a second time. To update \
         it, rebuild from stock; if this is another mod, give it its own `id` in mod.json"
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
    /// A document needs more work or memory than any mod may take.
    #[error("this needs more work or memory than a mod may take; simplify or split the document")]
    TooMuchWork,
    /// A document has this many faults besides those that are listed.
    #[error("{} not listed", counted(*.0, "more fault"))]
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
    #[error("there is no mod `{id}` among these mods: {}", listed(available))]
    #[non_exhaustive]
    UnknownMod {
        /// The id that was asked for.
        id: String,
        /// The ids that exist.
        available: Vec<String>,
    },
    /// Two mods in one package have the same id.
    #[error("{} and {} both have the id `{id}`; install only one of them", folders[0].display(), folders[1].display())]
    #[non_exhaustive]
    DuplicateMod {
        /// The id.
        id: String,
        /// Their folders.
        folders: Box<[PathBuf; 2]>,
    },
    /// A recorded mod cannot be read again from where it was installed.
    #[error("the mod `{id}` {}; give its files again, or leave it out", missing_source(path.as_deref(), cause.as_deref()))]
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
    #[error("the mod `{id}` is installed already, and this version would leave {} of the installed one in the game, such as {example}; rebuild from stock", counted(*count, "change"))]
    #[non_exhaustive]
    LeftoverChanges {
        /// The mod.
        id: String,
        /// The number of changes that would stay.
        count: usize,
        /// One of them.
        example: String,
    },
    /// A mod was to be written into a folder that holds this file of another mod.
    #[error("{} would become part of the mod; use an empty folder", .0.display())]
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
