//! Each format behind one interface.

#[cfg(feature = "kf2")]
pub(crate) mod kf2;
#[cfg(feature = "kfc")]
pub(crate) mod kfc;
#[cfg(feature = "rff")]
pub(crate) mod rff;

use std::borrow::Cow;

use gamearc_core::Job;

use crate::extract::Extraction;
use crate::{Entry, Error, Extracted, Verified};

/// See the methods of [`Archive`](crate::Archive).
pub(crate) trait Format {
    fn description(&self) -> String;
    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_>;
    fn look_up(&self, name: &str) -> Option<Entry>;
    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error>;
    fn check(&self, job: &Job<'_>) -> Verified;
    fn extract(&self, extraction: &Extraction<'_>) -> Result<Extracted, Error>;
}

fn not_ours(entry: &Entry) -> Error {
    Error::NoSuchEntry(entry.name.clone())
}
