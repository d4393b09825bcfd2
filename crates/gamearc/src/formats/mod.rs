//! One interface to all formats.

#[cfg(feature = "kf2")]
pub(crate) mod kf2;
#[cfg(feature = "kfc")]
pub(crate) mod kfc;
#[cfg(feature = "rff")]
pub(crate) mod rff;

use std::borrow::Cow;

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
