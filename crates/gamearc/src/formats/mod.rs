//! One interface to all formats.
//!
//! A format is a module here that implements [`Format`] for its crate's archive, a row of
//! [`DRIVERS`], and a variant of [`Archive`].

#[cfg(feature = "kf2")]
pub(crate) mod kf2;
#[cfg(feature = "kfc")]
pub(crate) mod kfc;
#[cfg(feature = "rff")]
pub(crate) mod rff;

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::FileBytes;

use crate::extract::Extraction;
use crate::manifest::Kind;
use crate::pack::Request;
use crate::{Archive, Decoded, Entry, Error, Extracted, Verified, Warning};

/// The formats that this build has, in the order in which they are tried.
pub(crate) const DRIVERS: &[Driver] = &[
    #[cfg(feature = "kfc")]
    Driver::of::<gamearc_kfc::Archive>(Kind::Kfc),
    #[cfg(feature = "rff")]
    Driver::of::<gamearc_rff::Archive>(Kind::Rff),
    #[cfg(feature = "kf2")]
    Driver::of::<gamearc_kf2::t::Archive>(Kind::T),
    #[cfg(feature = "kf2")]
    Driver::of::<gamearc_kf2::disc::Disc>(Kind::Disc),
    #[cfg(feature = "kf2")]
    Driver::of::<gamearc_kf2::mix::Archive>(Kind::Mix),
];

/// The new bytes of an archive, and what the user should know about them.
pub(crate) type Rebuilt = (Vec<u8>, Vec<Warning>);

/// Everything that the facade does with one format. The names differ from those of [`Archive`], so
/// that they do not hide the format's own methods.
///
/// A method that takes an entry is called only with one that [`has`](Self::has) accepts.
pub(crate) trait Format {
    /// Whether a file starts like this format, even if it is damaged.
    fn recognises(file: &FileBytes) -> bool
    where
        Self: Sized;
    /// Opens a file that was recognised.
    fn open_file(path: &Path) -> Result<Archive, Error>
    where
        Self: Sized;
    /// Opens bytes that were recognised.
    fn open_bytes(file: FileBytes) -> Result<Archive, Error>
    where
        Self: Sized;
    /// Opens an archive of several files, by its folder or by any of them.
    fn open_related(_path: &Path) -> Result<Option<Archive>, Error>
    where
        Self: Sized,
    {
        Ok(None)
    }
    /// The archive if it is of this format, and otherwise the archive as it was.
    fn from_any(archive: Archive) -> Result<Self, Archive>
    where
        Self: Sized;
    fn pack(request: Request<'_>) -> Result<Vec<Warning>, Error>
    where
        Self: Sized;

    fn description(&self) -> String;
    fn guesses(&self) -> Vec<Warning> {
        Vec::new()
    }
    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_>;
    fn look_up(&self, name: &str) -> Option<Entry>;
    /// Whether [`list`](Self::list) would give an equal entry.
    fn has(&self, entry: &Entry) -> bool;
    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error>;
    fn unpadded_bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        self.bytes(entry)
    }
    fn nested(&self, _entry: &Entry) -> Result<Option<Archive>, Error> {
        Ok(None)
    }
    fn decoded(&self, entry: &Entry) -> Result<Decoded, Error>;
    fn rebuilt(&self, entry: &Entry, new: Replacement<'_>) -> Result<Rebuilt, Error>;
    fn check(&self, job: &Job<'_>) -> Verified;
    fn extract(&self, extraction: Extraction<'_>) -> Result<Extracted, Error>;

    /// Unlike the other methods, this is also given foreign entries.
    fn read_each(&self, entries: Vec<Entry>, job: &Job<'_>, visit: Visit<'_>) -> ControlFlow<()> {
        read_one_by_one(self, &entries, job, visit)
    }
}

/// The new contents of an entry.
#[derive(Clone, Copy)]
pub(crate) struct Replacement<'a> {
    pub(crate) bytes: &'a [u8],
    /// Whether they are a nested archive that was just rebuilt, and so has given its own warnings.
    pub(crate) is_checked: bool,
}

/// The functions of a [`Format`] that are called before there is an archive.
pub(crate) struct Driver {
    pub(crate) kind: Kind,
    pub(crate) recognises: fn(&FileBytes) -> bool,
    pub(crate) open_file: fn(&Path) -> Result<Archive, Error>,
    pub(crate) open_bytes: fn(FileBytes) -> Result<Archive, Error>,
    pub(crate) open_related: fn(&Path) -> Result<Option<Archive>, Error>,
    pub(crate) pack: fn(Request<'_>) -> Result<Vec<Warning>, Error>,
}

impl Driver {
    const fn of<F: Format>(kind: Kind) -> Self {
        Self {
            kind,
            recognises: F::recognises,
            open_file: F::open_file,
            open_bytes: F::open_bytes,
            open_related: F::open_related,
            pack: F::pack,
        }
    }

    /// Fails if the format's feature is off.
    pub(crate) fn for_kind(kind: Kind) -> Result<&'static Self, Error> {
        let driver = DRIVERS.iter().find(|driver| driver.kind == kind);
        driver.ok_or(Error::FeatureOff(kind.feature()))
    }
}

/// Takes an entry and its bytes, and says whether to go on.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&Entry, Result<&[u8], Error>) -> ControlFlow<()>;

fn read_one_by_one(
    archive: &(impl Format + ?Sized),
    entries: &[Entry],
    job: &Job<'_>,
    visit: Visit<'_>,
) -> ControlFlow<()> {
    let meter = job.meter(entries.len() as u64);
    for entry in entries {
        let bytes = match job.check_cancelled() {
            Ok(()) if archive.has(entry) => archive.bytes(entry),
            Ok(()) => Err(foreign_entry(entry)),
            Err(cancelled) => Err(cancelled.into()),
        };
        visit(entry, bytes.as_deref().map_err(Error::clone))?;
        meter.advance(1);
    }
    ControlFlow::Continue(())
}

/// The error for an entry that came from another archive.
pub(crate) fn foreign_entry(entry: &Entry) -> Error {
    Error::NoSuchEntry(entry.name.clone())
}

/// Converts what a format's builder gives. `wrap` is that format's variant of [`Warning`].
fn rebuilt<W>((bytes, warnings): (Vec<u8>, Vec<W>), wrap: fn(W) -> Warning) -> Rebuilt {
    (bytes, warnings.into_iter().map(wrap).collect())
}
