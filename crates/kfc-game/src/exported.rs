//! The result of an export.

use crate::Error;
use crate::error::merge_repeats;

/// What an export wrote, and what it could not.
#[derive(Debug, Clone, Default)]
#[must_use = "an export continues after an error, and reports it only here"]
#[non_exhaustive]
pub struct Exported {
    /// The number of files or lines.
    pub written: usize,
    /// The errors for what was left out. Errors with the same cause are merged into one
    /// [`Error::Repeated`].
    pub faults: Vec<Error>,
}

impl Exported {
    pub(crate) fn new(written: usize, faults: Vec<Error>) -> Self {
        Self {
            written,
            faults: merge_repeats(faults),
        }
    }

    /// From the result of writing each file.
    pub(crate) fn of(results: impl IntoIterator<Item = Result<(), Error>>) -> Self {
        let mut written = 0;
        let mut faults = Vec::new();
        for result in results {
            match result {
                Ok(()) => written += 1,
                Err(fault) => faults.push(fault),
            }
        }
        Self::new(written, faults)
    }
}
