//! One interface to all formats.

#[cfg(feature = "kf2")]
pub(crate) mod kf2;
#[cfg(feature = "kfc")]
pub(crate) mod kfc;
#[cfg(feature = "rff")]
pub(crate) mod rff;

use std::borrow::Cow;
use std::ops::ControlFlow;

use gamearc_core::Job;

use crate::extract::Extraction;
use crate::guard::Change;
use crate::{Entry, Error, Extracted, Verified, Warning};

/// What the methods of [`Archive`](crate::Archive) do in one format. The names differ from theirs,
/// so that they do not hide the format's own methods.
pub(crate) trait Format {
    fn description(&self) -> String;
    fn guesses(&self) -> Vec<Warning> {
        Vec::new()
    }
    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_>;
    fn look_up(&self, name: &str) -> Option<Entry>;
    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error>;
    fn check(&self, job: &Job<'_>) -> Verified;
    fn extract(&self, extraction: Extraction<'_>) -> Result<Extracted, Error>;

    fn read_each(&self, entries: Vec<Entry>, job: &Job<'_>, visit: Visit<'_>) -> ControlFlow<()> {
        read_one_by_one(self, &entries, job, visit)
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
            Ok(()) => archive.bytes(entry),
            Err(cancelled) => Err(cancelled.into()),
        };
        visit(entry, bytes.as_deref().map_err(Error::clone))?;
        meter.advance(1);
    }
    ControlFlow::Continue(())
}

/// The error for an entry that came from another archive.
fn foreign_entry(entry: &Entry) -> Error {
    Error::NoSuchEntry(entry.name.clone())
}

/// A single-file archive that was built from a folder, and is not written yet.
pub(crate) struct Packed {
    pub(crate) bytes: Vec<u8>,
    pub(crate) change: Change,
    pub(crate) warnings: Vec<Warning>,
}
