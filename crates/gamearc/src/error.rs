//! Errors and warnings of every format.

use std::path::PathBuf;

use gamearc_core::ContentHash;
use gamearc_core::fs::FileError;

/// Why an archive could not be opened, read, extracted or packed.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// A KFC archive failed.
    #[cfg(feature = "kfc")]
    #[error(transparent)]
    Kfc(#[from] gamearc_kfc::Error),
    /// A typed resource failed.
    #[cfg(feature = "kfc-game")]
    #[error(transparent)]
    KfcGame(#[from] gamearc_kfc_game::Error),
    /// An RFF archive failed.
    #[cfg(feature = "rff")]
    #[error(transparent)]
    Rff(#[from] gamearc_rff::Error),
    /// A file of King's Field II failed.
    #[cfg(feature = "kf2")]
    #[error(transparent)]
    Kf2(#[from] gamearc_kf2::Error),
    /// An archive on a disc is damaged.
    #[cfg(feature = "kf2")]
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    OnDisc {
        /// Its path on the disc.
        file: String,
        /// What is wrong with it.
        cause: gamearc_kf2::Error,
    },
    /// The file is in none of the formats.
    #[error("{} is not an archive that gamearc knows (KFC, RFF, T, MIX or disc image): {start}", path.display())]
    #[non_exhaustive]
    NotAnArchive {
        /// The file.
        path: PathBuf,
        /// How it starts.
        start: String,
    },
    /// The format needs this cargo feature, which is off.
    #[error("this format needs gamearc's feature `{0}`")]
    FeatureOff(&'static str),
    /// The entry of this name is not one of this archive's.
    #[error("the archive has no entry {0}")]
    NoSuchEntry(String),
    /// A folder's manifest is not valid.
    #[error("{}: {reason}", path.display())]
    #[non_exhaustive]
    Manifest {
        /// The manifest.
        path: PathBuf,
        /// What is wrong with it, and where.
        reason: String,
    },
    /// A file in the folder cannot become an entry.
    #[error("{} cannot be packed: {reason}", path.display())]
    #[non_exhaustive]
    Unpackable {
        /// The file.
        path: PathBuf,
        /// Why not.
        reason: String,
    },
    /// This entry was not extracted, and the archive that is being replaced cannot supply it.
    #[error(
        "{0} was not extracted, so this folder can only be packed into the archive that it came from"
    )]
    NotExtracted(String),
    /// Packing or extracting would destroy, or mix in, something other than what was meant.
    #[error("{} was left alone: {reason}", path.display())]
    #[non_exhaustive]
    WrongTarget {
        /// The file that exists.
        path: PathBuf,
        /// What it is.
        reason: String,
    },
}

/// Something that is no fault, but worth knowing.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// About a KFC archive.
    #[cfg(feature = "kfc")]
    #[error("{0}")]
    Kfc(gamearc_kfc::Warning),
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
    /// An entry of a T archive is longer than it was, and the game's buffer for it may be too small.
    #[error(
        "slot {slot} grew from {old} to {new} bytes; the game loads some entries into buffers of fixed size"
    )]
    #[non_exhaustive]
    EntryGrew {
        /// The slot's number.
        slot: usize,
        /// Its former length.
        old: usize,
        /// Its length now.
        new: usize,
    },
    /// A member of a sizeless MIX has another length, which moves those behind it.
    #[error(
        "member {index} had {old} bytes and now has {new}; the game looks for the later members at fixed offsets"
    )]
    #[non_exhaustive]
    MemberResized {
        /// The member's number.
        index: usize,
        /// Its former length.
        old: usize,
        /// Its length now.
        new: usize,
    },
    /// The manifest lists an entry whose file is gone, or whose `file` is mistyped.
    #[error("{entry} was left out, as the folder has no file {file:?}")]
    #[non_exhaustive]
    LeftOut {
        /// The entry's name.
        entry: String,
        /// The file that the manifest names.
        file: String,
    },
    /// A game had entries that the folder has no files for.
    #[error(
        "{resources} resources and {contents} contents were removed from the game, as the folder has no files for them"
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
        "content {old} was edited and is now {new}; resources that refer to it need the new hash"
    )]
    #[non_exhaustive]
    ContentRenamed {
        /// The hash in the file's name.
        old: ContentHash,
        /// The hash of its bytes.
        new: ContentHash,
    },
}
