//! Errors and warnings.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::PathBuf;
use std::{fmt, io};

use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;
use gamearc_core::text::printable;
use gamearc_core::text::wording::{and_more, counted, counted_bytes};
use gamearc_core::{Cancelled, ContentHash, ResourceId, TypeHash, group_by_cause};

/// Up to this many faults of one kind are listed one by one.
const MOST_LISTED: usize = 10;

/// An error in the contents of an index (a `.kfc` file).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IndexError {
    /// The data does not start with a KFC signature. The field is the text that it starts with.
    #[error("not a KFC archive: it starts with \"{0}\" instead of KFC2, KFC3 or KFC4")]
    NotKfc(String),
    /// The archive is KFC0, an unrelated format that the game used in early 2024.
    #[error(
        "this is a KFC0 archive (.kfc_dir and .kfc_data), a different format from early 2024; only \
         KFC2 to KFC4 are supported"
    )]
    Kfc0,
    /// The signature names a KFC version that this crate does not know.
    #[error("unknown version {0}; KFC2, KFC3 and KFC4 are supported")]
    UnknownVersion(String),
    /// The header or a table extends past the end of the data.
    #[error("the index is cut short or damaged: {0}")]
    Truncated(#[from] OutOfBounds),
    /// The named table has entries, but its offset is null.
    #[error("the index is damaged: {0} has entries, but its offset is null")]
    NullTable(&'static str),
    /// One of the three maps is inconsistent.
    #[error("the {map} map is damaged: {cause}")]
    #[non_exhaustive]
    Map {
        /// `resource`, `content` or `bundle`.
        map: &'static str,
        /// The underlying error.
        cause: gamearc_static_map::Error,
    },
    /// A number differs from what the rest of the index implies.
    #[error("{what} is {found}, but should be {expected}")]
    #[non_exhaustive]
    Mismatch {
        /// A description of the field.
        what: &'static str,
        /// The value that the rest of the index implies.
        expected: u64,
        /// The stored value.
        found: u64,
    },
    /// A chunk does not start where the one before it ends.
    #[error(
        "chunk {chunk} starts at offset {found} of the decompressed data, but the previous chunk \
         ends at offset {expected}"
    )]
    #[non_exhaustive]
    ChunkGap {
        /// The chunk's number.
        chunk: usize,
        /// The offset at which the previous chunk ends.
        expected: u64,
        /// The offset at which this chunk starts.
        found: u64,
    },
    /// The chunk with this number is not on a 4096-byte boundary, or its frame overflows its slot.
    #[error("chunk {0} is not aligned to 4096 bytes, or is larger than the space reserved for it")]
    ChunkSlot(usize),
    /// The bundle of this type is out of range, lists a resource twice, or lists a resource of
    /// another type.
    #[error("the bundle of type {0} lists a resource that is missing, repeated or of another type")]
    BadBundle(TypeHash),
    /// No bundle lists this resource.
    #[error("resource {0} is not listed in any bundle")]
    Unbundled(ResourceId),
    /// A resource is outside the plain stream, or is not aligned to 16 bytes.
    #[error(
        "resource {id} ({} at offset {offset}) is not aligned to 16 bytes, or extends past the end \
         of the resource data at offset {stream_len}",
        counted_bytes(*size)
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
    /// A content is outside its container or is not aligned to 4096 bytes, or its container is not
    /// listed.
    #[error(
        "content {hash} (at offset {offset} of container {container}) is not aligned to 4096 \
         bytes, or is out of range"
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
    /// The stored count of a container differs from the number of contents in it.
    #[error("the content count of container {container} is {stated}, but should be {found}")]
    #[non_exhaustive]
    ContainerCount {
        /// The container's number.
        container: usize,
        /// Its stored count.
        stated: u64,
        /// The number of contents that refer to it.
        found: u64,
    },
    /// Many entries have the same kind of error, so only the first is reported.
    #[error("{first}{}", and_more(*count))]
    #[non_exhaustive]
    Repeated {
        /// The error of the first entry.
        first: Box<Self>,
        /// The number of entries, including the first.
        count: usize,
    },
}

impl IndexError {
    /// Returns the first error of a [`Repeated`](Self::Repeated), and otherwise `self`.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::Repeated { first, .. } => first,
            _ => self,
        }
    }

    /// Returns `None`, because parsing an index does no I/O. The method exists for consistency with
    /// gamearc's other error types.
    pub fn io_error(&self) -> Option<&io::Error> {
        None
    }
}

/// An error returned when an operation on an archive fails.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// There is no index in this folder, or next to this file.
    #[error(
        "no .kfc file was found for {}; choose the game's folder or one of the archive's files",
        .0.display()
    )]
    NoArchive(PathBuf),
    /// This folder contains more than one index.
    #[error(
        "{} contains several .kfc files; choose one of them instead of the folder",
        .0.display()
    )]
    SeveralArchives(PathBuf),
    /// The index is not valid.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Index {
        /// The `.kfc` file.
        path: PathBuf,
        /// The underlying error.
        cause: IndexError,
    },
    /// A data file is shorter than the index says.
    #[error(
        "{} is cut short: it has {}, but the index needs {expected}; restore the game if it was \
         patched, or verify its files in its launcher",
        path.display(),
        counted_bytes(*found)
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
    #[error(
        "chunk {chunk} decompresses to {}, which is over the limit of {limit}",
        counted_bytes(*size)
    )]
    #[non_exhaustive]
    ChunkTooLarge {
        /// The chunk's number.
        chunk: usize,
        /// Its decompressed length in bytes.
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
    /// The size of this resource is ambiguous. See [`Size::InDoubt`](crate::Size::InDoubt).
    #[error(
        "the size of resource {0} is ambiguous after another tool's patch; open the archive with \
         the game's types to determine it"
    )]
    SizeInDoubt(ResourceId),
    /// The bytes of a content do not match its hash.
    #[error("{}: content {expected} is damaged: its bytes hash to {found}", path.display())]
    #[non_exhaustive]
    ContentDamaged {
        /// The file that holds the bytes.
        path: PathBuf,
        /// The hash under which the content is stored.
        expected: ContentHash,
        /// The hash of its bytes.
        found: ContentHash,
    },
    /// The archive has no bundle of this resource's type, and none was declared.
    #[error(
        "the type of resource {0} is new to the archive; call `declare_type` with its internal \
         hash first"
    )]
    UndeclaredType(ResourceId),
    /// This resource was added twice.
    #[error("resource {0} was added twice")]
    DuplicateResource(ResourceId),
    /// A number is too large for its field in the index.
    #[error(
        "{what} would be {size}, which is more than the format can hold; if the archive has been \
         patched many times, restore it and apply the mods again"
    )]
    #[non_exhaustive]
    TooLarge {
        /// A description of the field.
        what: &'static str,
        /// The number.
        size: u64,
    },
    /// An earlier write by this builder failed, so its files may be incomplete.
    #[error("an earlier write to the new archive failed; create the archive again")]
    BuilderFailed,
    /// This index uses a table that is null in every known file, so it cannot be rewritten without
    /// loss.
    #[error(
        "{} cannot be patched, because it has a table of unknown layout that would be lost",
        .0.display()
    )]
    UnknownTable(PathBuf),
    /// Another writer holds the lock on this archive.
    #[error("another program is changing {}; try again when it has finished", .0.display())]
    Locked(PathBuf),
    /// This index was replaced after it was opened.
    #[error("{} changed after it was opened; open it again and repeat the edit", .0.display())]
    ChangedOnDisk(PathBuf),
    /// The backup was not made from the current files, and restoring it would break the game.
    #[error(
        "{} does not match the game's current files: {reason}. Nothing was changed. If the game \
         was updated, its files are already stock and the next patch makes a new backup; \
         otherwise, verify the game's files in its launcher",
        path.display()
    )]
    #[non_exhaustive]
    StaleBackup {
        /// The `.kfc.bak` file.
        path: PathBuf,
        /// How the backup differs from the files.
        reason: StaleReason,
    },
    /// The new index is in place, but a power cut could still bring back the old one. The archive
    /// is valid in either case.
    #[error("the patch was applied, but may not survive a power cut: {0}")]
    NotDurable(FileError),
    /// The archive was opened through this `.kfc.bak` file, which gives a read-only view of the
    /// stock game.
    #[error(
        "{} is the backup of the stock game and cannot be edited; choose the game's folder instead",
        .0.display()
    )]
    IsBackup(PathBuf),
    /// The archive was opened from [supplied files](crate::Archive::from_files), so it has no
    /// folder to change, and no backup or record.
    #[error("{} was not opened from its folder, so it can only be read", .0.display())]
    NotOnDisk(PathBuf),
    /// The [supplied files](crate::Archive::from_files) do not include exactly one index. The field
    /// is the number of indexes.
    #[error("expected exactly one .kfc file among the supplied files, but found {0}")]
    NotOneIndex(usize),
    /// The job was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// This file of [records](crate::Record) cannot be read.
    #[error(
        "{}, which lists the installed mods, is damaged or was written by a newer version of \
         gamearc; restore the game, or patch it from stock",
        .0.display()
    )]
    BadRecord(PathBuf),
    /// The stock game is needed, but it cannot be reconstructed from the files.
    #[error("the stock game cannot be determined: {0}")]
    NoStock(crate::Doubt),
    /// A restore undid the patches, but stock containers are missing.
    #[error(
        "the patches were undone, but the game is missing {}, starting with {}; verify the game's \
         files in its launcher",
        counted(*count, "container file"),
        first.display()
    )]
    #[non_exhaustive]
    MissingContainers {
        /// The path of the first missing container.
        first: PathBuf,
        /// The number of missing containers.
        count: usize,
    },
    /// Many entries of one file have the same kind of error, so only the first is reported.
    #[error("{first}{}", and_more(*count))]
    #[non_exhaustive]
    Repeated {
        /// The error of the first entry.
        first: Box<Self>,
        /// The number of entries, including the first.
        count: usize,
    },
}

impl Error {
    /// Returns the first error of a [`Repeated`](Self::Repeated), and otherwise `self`. Use this to
    /// match on the kind of error.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::Repeated { first, .. } => first,
            _ => self,
        }
    }

    /// Returns `true` if the operation stopped because its job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        matches!(self.innermost(), Self::Cancelled(_))
    }

    /// Returns the underlying I/O error, if reading or writing a file failed.
    pub fn io_error(&self) -> Option<&io::Error> {
        match self.innermost() {
            Self::File(error) | Self::NotDurable(error) => Some(error.io_error()),
            _ => None,
        }
    }
}

/// If more than [`MOST_LISTED`] faults have the same `kind`, replaces them with one, which
/// `repeated` makes from the first fault and their count.
pub(crate) fn merge_repeated<E, K: Eq + Hash>(
    faults: Vec<E>,
    kind: impl Fn(&E) -> K,
    repeated: impl Fn(Box<E>, usize) -> E,
) -> Vec<E> {
    let mut counts = HashMap::<K, usize>::new();
    for fault in &faults {
        *counts.entry(kind(fault)).or_default() += 1;
    }
    let frequent_kind = |fault: &E| Some(kind(fault)).filter(|kind| counts[kind] > MOST_LISTED);
    let merge = |(first, count)| match count {
        1 => first,
        _ => repeated(Box::new(first), count),
    };
    group_by_cause(faults, frequent_kind)
        .into_iter()
        .map(merge)
        .collect()
}

/// The reason why a backup does not match the current files.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StaleReason {
    /// The backup is not a valid index.
    #[error("it is damaged ({0})")]
    Damaged(IndexError),
    /// The game was updated.
    #[error(
        "it is from the build \"{}\", but the game is now \"{}\"",
        printable(backup),
        printable(present)
    )]
    #[non_exhaustive]
    OtherBuild {
        /// The backup's version and build text.
        backup: String,
        /// The current version and build text of the archive.
        present: String,
    },
    /// The data that it describes is not in the files.
    #[error("the data that it describes is no longer in the files")]
    OtherData,
}

/// A problem that a check, a commit or a restore noticed, and that is not damage to the archive.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The size of this resource is ambiguous. See [`Size::InDoubt`](crate::Size::InDoubt).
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
    /// Some of the archive's files were symbolic links and were replaced by regular files. The
    /// targets of the links were not changed.
    LinksReplaced,
    /// A rebuild from stock is in place, but could not free the space of earlier patches. The next
    /// one tries again.
    SpaceNotReclaimed(io::ErrorKind),
    /// Edits by path were committed, but they break the game rule that the field describes. Before
    /// the commit, `Edit::check` in `gamearc-kfc-game` reports where.
    BrokenGameRule(&'static str),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SizeInDoubt(id) => Error::SizeInDoubt(*id).fmt(f),
            Self::ExcessBytes { path, count } => {
                let count = counted_bytes(*count);
                write!(
                    f,
                    "{} has {count} of unused data at its end",
                    path.display()
                )
            }
            Self::NotLocked => f.write_str(
                "the game's file system does not support locks; make sure that only one program \
                 changes the game at a time",
            ),
            Self::LinksReplaced => f.write_str(
                "some of the game's files were symbolic links and have been replaced by regular \
                 files; the targets of the links were not changed",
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
