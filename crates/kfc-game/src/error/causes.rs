//! Wrapping errors in their context, and finding their causes.

use std::path::Path;
use std::{fmt, io};

use gamearc_core::{ResourceId, group_by_cause};
use gamearc_kfc_resource::ErrorKind;

use super::Error;

impl From<gamearc_core::Cancelled> for Error {
    fn from(cancelled: gamearc_core::Cancelled) -> Self {
        Self::Archive(cancelled.into())
    }
}

impl Error {
    /// Returns `true` if the error means that the job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        if let Self::Rejected(errors) = self {
            return errors.iter().any(Self::is_cancelled);
        }
        matches!(
            self.innermost(),
            Self::Archive(gamearc_kfc::Error::Cancelled(_))
        )
    }

    /// Returns the underlying error, without the resource, document or count that wraps it. For
    /// [`Rejected`](Self::Rejected), it returns that of the first error in the list.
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
            | Self::OfType { cause, .. }
            | Self::InDocument { cause, .. }
            | Self::AtLine { cause, .. } => cause.innermost(),
            Self::Repeated { first, .. } => first.innermost(),
            Self::Rejected(faults) => faults.first().map_or(self, Self::innermost),
            _ => self,
        }
    }

    /// Returns the I/O error, if this error or one that it wraps came from reading or writing a
    /// file.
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

    /// Text that is equal for errors of one cause; `None` if the cause is in the one resource or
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
            expected: format!("a new `{field}` for the copy"),
            found: "the nil GUID, which the game treats as no reference".to_owned(),
        }
    }

    /// The path of a `$copy` leads to no value.
    pub(crate) fn bad_copy_source(path: &str, cause: impl fmt::Display) -> Self {
        Self::Unsuitable {
            expected: "the path of a value to copy".to_owned(),
            found: format!("`{path}` ({cause})"),
        }
    }

    /// Names the mods that may have removed what was not found.
    pub(crate) fn removed_by(mut self, mods: Vec<String>) -> Self {
        if let Self::NoMatch { removed_by, .. } | Self::NothingToMergeInto { removed_by, .. } =
            &mut self
        {
            *removed_by = mods;
        }
        self
    }

    /// Makes the error the first of `count` with one cause.
    pub(crate) fn repeated(self, count: usize) -> Self {
        if count == 1 || self.is_cancelled() || matches!(self, Self::Server) {
            return self;
        }
        let first = Box::new(self);
        Self::Repeated { first, count }
    }

    /// Names the document that the error is about. One that was made from Rust has no path.
    pub(crate) fn in_document(self, file: &Path) -> Self {
        if file.as_os_str().is_empty() {
            return self;
        }
        Self::InDocument {
            file: file.to_owned(),
            cause: Box::new(self),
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
    let groups = group_by_cause(faults, Error::shared_cause).into_iter();
    groups.map(|(first, count)| first.repeated(count)).collect()
}
