//! Warnings of every format.

use std::path::PathBuf;

use gamearc_core::ContentHash;
use gamearc_core::fs::{FileError, ReplacedLink};
use gamearc_core::text::printable;
use gamearc_core::text::wording::{counted, first_few};

/// The most names that one message lists.
pub(crate) const MOST_LISTED: usize = 20;

/// Something that did not stop an operation, but that the user should be told.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// About a KFC archive.
    #[cfg(feature = "kfc")]
    #[error("{0}")]
    Kfc(gamearc_kfc::Warning),
    /// The backup that this pack made may not be of the stock game.
    #[cfg(feature = "kfc")]
    #[error("{0}")]
    Backup(gamearc_kfc::Doubt),
    /// About typed resources.
    #[cfg(feature = "kfc-game")]
    #[error("{0}")]
    KfcGame(gamearc_kfc_game::Warning),
    /// The game's types could not be loaded, so its resources were checked only as bytes.
    #[cfg(feature = "kfc-game")]
    #[error("the resources were not decoded: {0}")]
    NoTypes(gamearc_kfc_game::Error),
    /// About an RFF archive.
    #[cfg(feature = "rff")]
    #[error("{0}")]
    Rff(gamearc_rff::Warning),
    /// About a file of King's Field II.
    #[cfg(feature = "kf2")]
    #[error("{0}")]
    Kf2(gamearc_kf2::Warning),
    /// An entry of a T archive is longer than it was, and the game's buffer for it may be too
    /// small.
    #[error(
        "slot {slot} grew from {old} to {new} bytes; \
         the game loads some entries into buffers of fixed size"
    )]
    #[non_exhaustive]
    EntryGrew {
        /// The slot's number.
        slot: usize,
        /// Its former length in bytes.
        old: usize,
        /// Its length now.
        new: usize,
    },
    /// A member of a sizeless MIX has another length, which moves those after it.
    #[error(
        "member {index} had {old} bytes and now has {new}, but the game expects the later members \
         at fixed offsets"
    )]
    #[non_exhaustive]
    MemberResized {
        /// The member's number.
        index: usize,
        /// Its former length in bytes.
        old: usize,
        /// Its length now.
        new: usize,
    },
    /// The manifest lists an entry whose file is gone, or whose `file` is mistyped.
    #[error(
        "{entry} was left out, because the folder has no file {file:?}",
        entry = printable(entry)
    )]
    #[non_exhaustive]
    LeftOut {
        /// The entry's name.
        entry: String,
        /// The file that the manifest names.
        file: String,
    },
    /// A file that was extracted from a disc is gone from the folder.
    #[error(
        "{file} is missing from the folder, but stays on the disc because files cannot be removed",
        file = printable(file)
    )]
    #[non_exhaustive]
    KeptOnDisc {
        /// Its path on the disc.
        file: String,
    },
    /// A file that was packed into a disc differs from the old one in a way that may stop King's
    /// Field II.
    #[error(
        "{file} may break the game: {reason}",
        file = printable(file),
        reason = printable(reason)
    )]
    #[non_exhaustive]
    MayBreakGame {
        /// Its path on the disc.
        file: String,
        /// What is wrong with it.
        reason: String,
    },
    /// A game had entries that the folder has no files for.
    #[error(
        "removed {} and {} from the game, because the folder has no files for them",
        counted(*resources, "resource"),
        counted(*contents, "content")
    )]
    #[non_exhaustive]
    Removed {
        /// The number of resources.
        resources: usize,
        /// The number of contents.
        contents: usize,
    },
    /// An edited content has a new name, which no resource refers to yet.
    #[error(
        "content {old} was edited and is now {new}; \
         resources that refer to it need the new hash"
    )]
    #[non_exhaustive]
    ContentRenamed {
        /// The hash in the file's name.
        old: ContentHash,
        /// The hash of its bytes.
        new: ContentHash,
    },
    /// Packing removed or overwrote entries that the folder has no record of.
    #[error(
        "packing {} removed or overwrote entries that did not come from this folder: {}",
        printable(path.display()),
        printable(first_few(entries, MOST_LISTED))
    )]
    #[non_exhaustive]
    Dropped {
        /// The archive.
        path: PathBuf,
        /// All of them, named for people to read. The message lists only the first.
        entries: Vec<String>,
    },
    /// A forced pack went into a file of another format, version or build, or a damaged one.
    #[error(
        "{} was overwritten, although {reason}",
        printable(path.display()),
        reason = printable(reason)
    )]
    #[non_exhaustive]
    Overwritten {
        /// The file.
        path: PathBuf,
        /// What it was.
        reason: String,
    },
    /// The folder's record of what it extracted and packed could not be read or written.
    #[error(
        "{0}; without this record, packing cannot tell this folder's edits from other changes, \
         and may have to be forced"
    )]
    NoRecord(FileError),
    /// More than three warnings of one kind. It prints as the first, with a list of the next few.
    #[error("{}", describe_many(.0))]
    Many(Vec<Self>),
    /// A warning about a nested archive.
    #[error("{entry}: {cause}", entry = printable(entry))]
    #[non_exhaustive]
    InEntry {
        /// The name of the entry that is that archive.
        entry: String,
        /// The warning.
        cause: Box<Self>,
    },
    /// The archive was packed in place of a symbolic link.
    #[error("{0}")]
    ReplacedLink(ReplacedLink),
}

impl Warning {
    /// The entry that this is about, or else the whole message.
    fn subject(&self) -> String {
        match self {
            Self::EntryGrew { slot, .. } => format!("slot {slot}"),
            Self::MemberResized { index, .. } => format!("member {index}"),
            Self::LeftOut { entry, .. } => entry.clone(),
            Self::KeptOnDisc { file } => file.clone(),
            Self::ContentRenamed { old, .. } => old.to_string(),
            #[cfg(feature = "rff")]
            Self::Rff(gamearc_rff::Warning::External(name)) => name.to_string(),
            _ => self.to_string(),
        }
    }
}

fn describe_many(all: &[Warning]) -> String {
    let Some((first, others)) = all.split_first() else {
        return String::new();
    };
    let subjects: Vec<_> = others.iter().map(Warning::subject).collect();
    format!(
        "{first} (the same applies to {})",
        printable(first_few(&subjects, MOST_LISTED))
    )
}
