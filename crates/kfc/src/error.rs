//! Errors and warnings.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::PathBuf;
use std::{fmt, io};

use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;
use gamearc_core::text::printable;
use gamearc_core::{Cancelled, ContentHash, ResourceId, TypeHash, group_by_cause};

/// Up to this many faults of one kind are listed one by one.
const MOST_LISTED: usize = 10;

/// What is wrong with the bytes of an index.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IndexError {
    /// The bytes start with this text, which is no KFC magic.
    #[error("not a KFC archive: it starts with \"{0}\", where KFC2, KFC3 or KFC4 belongs")]
    NotKfc(String),
    /// The format of early 2024, which shares only the name.
    #[error(
        "this is KFC0, the different format of early 2024 (.kfc_dir and .kfc_data); KFC2 to KFC4 \
         are supported"
    )]
    Kfc0,
    /// A KFC magic that this release does not know.
    #[error("unknown version {0}; KFC2, KFC3 and KFC4 are supported")]
    UnknownVersion(String),
    /// The header or a table reaches past the end.
    #[error("the index is cut short or damaged: {0}")]
    Truncated(#[from] OutOfBounds),
    /// The named table has entries but no place.
    #[error("{0} has entries but a null offset")]
    NullTable(&'static str),
    /// One of the three maps is inconsistent.
    #[error("the {map} map is damaged: {cause}")]
    #[non_exhaustive]
    Map {
        /// `resource`, `content` or `bundle`.
        map: &'static str,
        /// The fault.
        cause: gamearc_static_map::Error,
    },
    /// A number differs from what the rest of the index implies.
    #[error("{what} is {found}, but should be {expected}")]
    #[non_exhaustive]
    Mismatch {
        /// The field.
        what: &'static str,
        /// What the rest implies.
        expected: u64,
        /// What is stored.
        found: u64,
    },
    /// A chunk does not start where the one before it ends.
    #[error(
        "chunk {chunk} starts at {found} in the plain stream, but the one before it ends at \
         {expected}"
    )]
    #[non_exhaustive]
    ChunkGap {
        /// The chunk's number.
        chunk: usize,
        /// The end of the one before.
        expected: u64,
        /// Its start.
        found: u64,
    },
    /// The chunk with this number is not on a 4096-byte boundary, or its frame overflows its slot.
    #[error("the slot of chunk {0} is misaligned or smaller than its frame")]
    ChunkSlot(usize),
    /// The bundle of this type is out of range, or holds something other than resources of the
    /// type, once each.
    #[error("the bundle of type {0} lists a resource that is missing, repeated or of another type")]
    BadBundle(TypeHash),
    /// No bundle lists this resource.
    #[error("resource {0} is in no bundle")]
    Unbundled(ResourceId),
    /// A resource lies outside the stream or off a 16-byte boundary.
    #[error(
        "resource {id} is misplaced: {size} bytes at offset {offset}, in a stream of {stream_len} \
         aligned to 16"
    )]
    #[non_exhaustive]
    ResourcePlace {
        /// The resource.
        id: ResourceId,
        /// Its offset in the plain stream.
        offset: u64,
        /// Its length.
        size: u64,
        /// The stream's length.
        stream_len: u64,
    },
    /// A content lies outside its container or off a 4096-byte boundary, or the container is not
    /// listed.
    #[error(
        "content {hash} is misplaced: offset {offset} of container {container} is misaligned or \
         out of range"
    )]
    #[non_exhaustive]
    ContentPlace {
        /// The content.
        hash: ContentHash,
        /// The container's number.
        container: usize,
        /// The offset in it.
        offset: u64,
    },
    /// A container's count is not the number of contents that lie in it.
    #[error("container {container} is said to hold {stated} contents, but holds {found}")]
    #[non_exhaustive]
    ContainerCount {
        /// The container's number.
        container: usize,
        /// Its stored count.
        stated: u64,
        /// The contents that name it.
        found: u64,
    },
    /// So many entries have one kind of fault that only the first is given.
    #[error("{first}; {count} entries have a fault of this kind")]
    #[non_exhaustive]
    Repeated {
        /// The first one's fault.
        first: Box<Self>,
        /// How many there are, with the first.
        count: usize,
    },
}

impl IndexError {
    /// The fault itself, or the first of [several](Self::Repeated).
    pub fn innermost(&self) -> &Self {
        match self {
            Self::Repeated { first, .. } => first,
            _ => self,
        }
    }

    /// The system's error, as on every gamearc error. There is none here, as an index is just
    /// bytes.
    pub fn io_error(&self) -> Option<&io::Error> {
        None
    }
}

/// Why an operation on an archive failed.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// This folder holds no index, or this file has none beside it.
    #[error(
        "no .kfc file was found for {}; give the game's folder or one of its archive's files",
        .0.display()
    )]
    NoArchive(PathBuf),
    /// This folder holds several indexes.
    #[error("{} holds several .kfc files; name the one you mean", .0.display())]
    SeveralArchives(PathBuf),
    /// The index is not valid.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Index {
        /// The `.kfc` file.
        path: PathBuf,
        /// The fault.
        cause: IndexError,
    },
    /// A data file is shorter than the index says.
    #[error(
        "{} is cut short: it has {found} bytes, and the index needs {expected}. Restore the game if \
         it was patched, or else verify its files",
        path.display()
    )]
    #[non_exhaustive]
    ShortFile {
        /// The file.
        path: PathBuf,
        /// The length that is needed.
        expected: u64,
        /// Its length.
        found: u64,
    },
    /// A chunk does not decompress to its stated length.
    #[error("{}: chunk {chunk} at offset {offset} is damaged: {reason}", path.display())]
    #[non_exhaustive]
    Chunk {
        /// The `.kfc_resources` file.
        path: PathBuf,
        /// The chunk's number.
        chunk: usize,
        /// Its offset in the file.
        offset: u64,
        /// The decompressor's explanation.
        reason: &'static str,
    },
    /// A chunk is larger than [`Options::chunk_limit`](crate::Options::chunk_limit).
    #[error("chunk {chunk} holds {size} bytes, which is over the limit of {limit}")]
    #[non_exhaustive]
    ChunkTooLarge {
        /// The chunk's number.
        chunk: usize,
        /// Its plain length.
        size: u64,
        /// The limit.
        limit: u64,
    },
    /// The archive has no such resource.
    #[error("the archive has no resource {0}")]
    NoSuchResource(ResourceId),
    /// The archive has no such content.
    #[error("the archive has no content {0}")]
    NoSuchContent(ContentHash),
    /// See [`Size::InDoubt`](crate::Size::InDoubt).
    #[error(
        "another tool's patch left the size of resource {0} in doubt; open the archive with the \
         game's types, which resolve it"
    )]
    SizeInDoubt(ResourceId),
    /// A content's bytes do not match its name.
    #[error("{}: content {expected} is damaged: its bytes hash to {found}", path.display())]
    #[non_exhaustive]
    ContentDamaged {
        /// The file that holds the bytes.
        path: PathBuf,
        /// The content's name.
        expected: ContentHash,
        /// The hash of its bytes.
        found: ContentHash,
    },
    /// The archive has no bundle of this resource's type, and none was declared.
    #[error(
        "the type of resource {0} is new to the archive; give its internal hash with \
         `declare_type`"
    )]
    UndeclaredType(ResourceId),
    /// This resource was added twice.
    #[error("resource {0} was added twice")]
    DuplicateResource(ResourceId),
    /// A number outgrew its field.
    #[error(
        "{what} would be {size}, which is more than the format can hold; if the archive has been \
         patched many times, restore it and apply the mods again"
    )]
    #[non_exhaustive]
    TooLarge {
        /// The field.
        what: &'static str,
        /// The number.
        size: u64,
    },
    /// An earlier write of this builder failed, so what it wrote cannot be trusted.
    #[error("an earlier write to the new archive failed; start again")]
    BuilderFailed,
    /// This index uses a table that is null in every known file, so it cannot be rewritten without
    /// loss.
    #[error(
        "{} uses a table of unknown layout, and cannot be patched without losing it",
        .0.display()
    )]
    UnknownTable(PathBuf),
    /// Another writer holds the lock on this archive.
    #[error("another program is changing {}; try again when it has finished", .0.display())]
    Locked(PathBuf),
    /// This index was replaced after it was opened.
    #[error("{} changed after it was opened; open it again and repeat the edit", .0.display())]
    ChangedOnDisk(PathBuf),
    /// The backup was not made from the present files, and putting it back would break the game.
    #[error(
        "{} does not belong to the present files: {reason}. Nothing was changed. After a game \
         update the files are stock already, and the next patch makes a fresh backup; otherwise \
         let the game's launcher verify them",
        path.display()
    )]
    #[non_exhaustive]
    StaleBackup {
        /// The `.kfc.bak` file.
        path: PathBuf,
        /// How that shows.
        reason: StaleReason,
    },
    /// The new index is in place, but a power cut could still bring back the old one. Either is
    /// whole.
    #[error("the patch is in place, but may not survive a power cut: {0}")]
    NotDurable(FileError),
    /// The archive was opened through this `.kfc.bak`, which only shows the stock game.
    #[error(
        "{} is the backup of the stock game, and cannot be edited; give the game's folder",
        .0.display()
    )]
    IsBackup(PathBuf),
    /// The archive of this name was [supplied](crate::Archive::from_files), so it has no folder to
    /// change, and no backup or record.
    #[error("{} was not opened from its folder, so it can only be read", .0.display())]
    NotOnDisk(PathBuf),
    /// So many of the [supplied](crate::Archive::from_files) files are indexes.
    #[error("exactly one of the supplied files must be a .kfc file, and {0} are")]
    NotOneIndex(usize),
    /// The job was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// This file of [records](crate::Record) cannot be read.
    #[error(
        "{}, which lists the installed mods, is damaged or was written by a later gamearc; \
         restore the game, or patch it from stock",
        .0.display()
    )]
    BadRecord(PathBuf),
    /// The stock game was asked for, and cannot be told from the files.
    #[error("the stock game is not known: {0}")]
    NoStock(crate::Doubt),
    /// A restore undid the patches, but stock containers are missing.
    #[error(
        "the patches are undone, but the game is not whole: {count} of its containers cannot be \
         found, starting with {}; let the game's launcher verify the files",
        first.display()
    )]
    #[non_exhaustive]
    MissingContainers {
        /// The first one.
        first: PathBuf,
        /// How many are missing.
        count: usize,
    },
    /// So many entries of one file have one kind of fault that only the first is given.
    #[error("{first}; {count} entries of that file have a fault of this kind")]
    #[non_exhaustive]
    Repeated {
        /// The first one's fault.
        first: Box<Self>,
        /// How many there are, with the first.
        count: usize,
    },
}

impl Error {
    /// The error itself, or the first of [several](Self::Repeated). Match on this.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::Repeated { first, .. } => first,
            _ => self,
        }
    }

    /// The system's error, if reading or writing a file failed.
    pub fn io_error(&self) -> Option<&io::Error> {
        match self.innermost() {
            Self::File(error) | Self::NotDurable(error) => Some(error.io_error()),
            _ => None,
        }
    }
}

/// Replaces each flood of faults of one `kind` by what `repeated` makes of the first and their
/// count.
pub(crate) fn merge_floods<E, K: Eq + Hash>(
    faults: Vec<E>,
    kind: impl Fn(&E) -> K,
    repeated: impl Fn(Box<E>, usize) -> E,
) -> Vec<E> {
    let mut counts = HashMap::<K, usize>::new();
    for fault in &faults {
        *counts.entry(kind(fault)).or_default() += 1;
    }
    let flood = |fault: &E| Some(kind(fault)).filter(|kind| counts[kind] > MOST_LISTED);
    let merge = |(first, count)| match count {
        1 => first,
        _ => repeated(Box::new(first), count),
    };
    group_by_cause(faults, flood)
        .into_iter()
        .map(merge)
        .collect()
}

/// How a backup shows that it is not of the present files.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StaleReason {
    /// It is no valid index.
    #[error("it is damaged ({0})")]
    Damaged(IndexError),
    /// The game was updated.
    #[error(
        "it is of the build \"{}\", and the game is now \"{}\"",
        printable(backup),
        printable(present)
    )]
    #[non_exhaustive]
    OtherBuild {
        /// The backup's version and build text.
        backup: String,
        /// The archive's.
        present: String,
    },
    /// The data that it describes is not in the files.
    #[error("the data that it describes is no longer in the files")]
    OtherData,
}

/// Something that a check, a commit or a restore noticed, and that is not damage.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// See [`Size::InDoubt`](crate::Size::InDoubt).
    SizeInDoubt(ResourceId),
    /// A container is longer than the index says, as after a patch that was killed. The next patch
    /// trims it.
    #[non_exhaustive]
    ExcessBytes {
        /// The container.
        path: PathBuf,
        /// The number of bytes that nothing uses.
        count: u64,
    },
    /// The file system has no locks, so other writers were not kept out.
    NotLocked,
    /// Some of the archive's files were symbolic links. They were replaced by files, and what they
    /// led to was left alone.
    LinksReplaced,
    /// A rebuild from stock is in place, but could not free the space of earlier patches. The next
    /// one tries again.
    SpaceNotReclaimed(io::ErrorKind),
    /// Edits by path were committed, and break a rule of the game in this way. `Edit::check` of
    /// `gamearc-kfc-game` says where, before the commit.
    BrokenGameRule(&'static str),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SizeInDoubt(id) => Error::SizeInDoubt(*id).fmt(f),
            Self::ExcessBytes { path, count } => {
                write!(f, "{} ends in {count} unused bytes", path.display())
            }
            Self::NotLocked => f.write_str(
                "the game's file system has no locks; make sure that only one program changes the \
                 game at a time",
            ),
            Self::LinksReplaced => f.write_str(
                "some of the game's files were symbolic links and are now files of its own; the \
                 files that the links led to were not changed",
            ),
            Self::BrokenGameRule(rule) => write!(f, "the edits break a rule of the game: {rule}"),
            Self::SpaceNotReclaimed(cause) => write!(
                f,
                "the game is patched, but the space of earlier patches could not be freed \
                 ({cause}); the next rebuild from stock tries again"
            ),
        }
    }
}
