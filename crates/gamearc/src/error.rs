//! Errors of every format.

use std::io;
use std::path::PathBuf;

use gamearc_core::Cancelled;
use gamearc_core::fs::FileError;
use gamearc_core::text::printable;
use gamearc_core::text::wording::and_more;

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
    Kfc(gamearc_kfc::Error),
    /// A typed resource failed.
    #[cfg(feature = "kfc-game")]
    #[error(transparent)]
    KfcGame(gamearc_kfc_game::Error),
    /// An RFF archive failed.
    #[cfg(feature = "rff")]
    #[error(transparent)]
    Rff(gamearc_rff::Error),
    /// A file of King's Field II failed.
    #[cfg(feature = "kf2")]
    #[error(transparent)]
    Kf2(gamearc_kf2::Error),
    /// An archive on a disc is damaged.
    #[cfg(feature = "kf2")]
    #[error("{file}: {cause}", file = printable(file))]
    #[non_exhaustive]
    OnDisc {
        /// Its path on the disc.
        file: String,
        /// What is wrong with it.
        cause: gamearc_kf2::Error,
    },
    /// The file is in none of the formats, or it is the folder of a game other than Enshrouded.
    #[error(
        "{} is not an archive that gamearc knows (KFC, RFF, T, MIX or disc image): {start}",
        printable(path.display()),
        start = printable(start)
    )]
    #[non_exhaustive]
    NotAnArchive {
        /// The file.
        path: PathBuf,
        /// What it is and what to do, if that is known, or else how it starts.
        start: String,
    },
    /// The job was cancelled. Each format's own error for that becomes this one.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The format needs this cargo feature, which is off.
    #[error("this format needs the cargo feature `{0}` of gamearc")]
    FeatureOff(&'static str),
    /// The entry of this name is not one of this archive's.
    #[error("the archive has no entry {}", printable(.0))]
    NoSuchEntry(String),
    /// [`Archive::with_replaced`](crate::Archive::with_replaced) cannot make this change. The text
    /// says why.
    #[error("the entry cannot be replaced: {0}")]
    NotReplaceable(&'static str),
    /// A folder's manifest is not valid.
    #[error("{}: {reason}", printable(path.display()), reason = printable(reason))]
    #[non_exhaustive]
    Manifest {
        /// The manifest.
        path: PathBuf,
        /// What is wrong with it, and where.
        reason: String,
    },
    /// A file in the folder cannot become an entry.
    #[error("{} cannot be packed: {reason}", printable(path.display()), reason = printable(reason))]
    #[non_exhaustive]
    Unpackable {
        /// The file.
        path: PathBuf,
        /// The reason.
        reason: String,
    },
    /// This entry was not extracted, and the archive that is being replaced cannot supply it.
    #[error(
        "{} was not extracted, so this folder can only be packed \
         into the archive that it came from",
        printable(.0)
    )]
    NotExtracted(String),
    /// Packing would overwrite something other than the folder's own archive, or extracting would
    /// mix the files of two archives.
    #[error("{} was not changed: {reason}", printable(path.display()), reason = printable(reason))]
    #[non_exhaustive]
    WrongTarget {
        /// The file that exists.
        path: PathBuf,
        /// What it is.
        reason: String,
    },
    /// Several entries failed for one cause, such as a missing file or a full disk.
    #[error("{first}{}", and_more(*count))]
    #[non_exhaustive]
    Repeated {
        /// The fault of the first.
        first: Box<Self>,
        /// The number of entries, the first included.
        count: usize,
    },
}

#[cfg(feature = "kfc")]
impl From<gamearc_kfc::Error> for Error {
    fn from(error: gamearc_kfc::Error) -> Self {
        match error {
            gamearc_kfc::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            other => Self::Kfc(other),
        }
    }
}

#[cfg(feature = "kfc-game")]
impl From<gamearc_kfc_game::Error> for Error {
    fn from(error: gamearc_kfc_game::Error) -> Self {
        match error {
            gamearc_kfc_game::Error::Archive(gamearc_kfc::Error::Cancelled(cancelled)) => {
                Self::Cancelled(cancelled)
            }
            other => Self::KfcGame(other),
        }
    }
}

#[cfg(feature = "rff")]
impl From<gamearc_rff::Error> for Error {
    fn from(error: gamearc_rff::Error) -> Self {
        match error {
            gamearc_rff::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            other => Self::Rff(other),
        }
    }
}

#[cfg(feature = "kf2")]
impl From<gamearc_kf2::Error> for Error {
    fn from(error: gamearc_kf2::Error) -> Self {
        match error {
            gamearc_kf2::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            error => Self::Kf2(error),
        }
    }
}

impl Error {
    /// Returns the error itself, without the count of entries that share it.
    ///
    /// An error from a format's crate has an `innermost` of its own, which looks through that
    /// crate's wrappers. Together they let you match on a cause without reading the message:
    ///
    /// ```
    /// # #[cfg(feature = "kfc-game")] {
    /// # use gamearc_samples::kfc::{Layout, TORCH, registry, temporary_game};
    /// # let folder = temporary_game();
    /// # let archive = gamearc::kfc::Archive::open(folder.path())?;
    /// # let game = kfc_game::Game::new(archive, registry(Layout::EarlyAccess));
    /// # let id = game.find("ItemInfo", TORCH)?;
    /// use gamearc::{Error, kfc_game};
    ///
    /// fn is_other_build(error: &Error) -> bool {
    ///     let Error::KfcGame(error) = error.innermost() else {
    ///         return false;
    ///     };
    ///     matches!(error.innermost(), kfc_game::Error::OtherBuild { .. })
    /// }
    ///
    /// // This game's executable is older than its archive.
    /// let error = Error::from(game.resource(&id).unwrap_err());
    /// assert!(is_other_build(&error));
    /// # }
    /// # Ok::<(), gamearc::Error>(())
    /// ```
    pub fn innermost(&self) -> &Self {
        match self {
            Self::Repeated { first, .. } => first.innermost(),
            _ => self,
        }
    }

    /// Returns `true` if the operation stopped because its job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        match self.innermost() {
            Self::Cancelled(_) => true,
            #[cfg(feature = "kfc")]
            Self::Kfc(error) => error.is_cancelled(),
            #[cfg(feature = "kfc-game")]
            Self::KfcGame(error) => error.is_cancelled(),
            #[cfg(feature = "rff")]
            Self::Rff(error) => error.is_cancelled(),
            #[cfg(feature = "kf2")]
            Self::Kf2(error) | Self::OnDisc { cause: error, .. } => error.is_cancelled(),
            _ => false,
        }
    }

    /// Returns the underlying I/O error, if a file could not be read or written.
    ///
    /// ```
    /// let error = gamearc::open("no such file").unwrap_err();
    /// let kind = error.io_error().map(std::io::Error::kind);
    /// assert_eq!(kind, Some(std::io::ErrorKind::NotFound));
    /// ```
    pub fn io_error(&self) -> Option<&io::Error> {
        match self.innermost() {
            Self::File(error) => Some(error.io_error()),
            #[cfg(feature = "kfc")]
            Self::Kfc(error) => error.io_error(),
            #[cfg(feature = "kfc-game")]
            Self::KfcGame(error) => error.io_error(),
            #[cfg(feature = "rff")]
            Self::Rff(error) => error.io_error(),
            #[cfg(feature = "kf2")]
            Self::Kf2(error) | Self::OnDisc { cause: error, .. } => error.io_error(),
            _ => None,
        }
    }
}
