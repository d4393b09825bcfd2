//! One message for each cause, however many entries it affects.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::mem::{self, Discriminant};
use std::path::{Path, PathBuf};

use gamearc_core::fs::FileError;
use gamearc_core::group_by_cause;

use crate::{Error, Warning};

/// Up to this many warnings of one kind stay apart, as each names an entry to look at.
const MOST_APART: usize = 3;

/// What faults have in common when one thing went wrong.
#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// Files could not be written for one reason, such as a full disk.
    Output(ErrorKind, Option<i32>),
    /// One of the archive's files is missing or unreadable.
    Input(PathBuf, ErrorKind),
    /// One of the archive's files is cut short; `None` if it has only one.
    CutShort(Option<PathBuf>),
    /// Any other, by its message.
    Other(String),
}

impl Cause {
    fn of(fault: &Error, output: &Path) -> Self {
        match fault {
            Error::File(error) => Self::of_file_error(error, output),
            #[cfg(feature = "kfc")]
            Error::Kfc(error) => match error {
                gamearc_kfc::Error::File(error) => Self::of_file_error(error, output),
                gamearc_kfc::Error::ShortFile { path, .. } => Self::CutShort(Some(path.clone())),
                _ => Self::Other(error.to_string()),
            },
            #[cfg(feature = "rff")]
            Error::Rff(error)
                if matches!(error.innermost(), gamearc_rff::Error::EntryTruncated { .. }) =>
            {
                Self::CutShort(None)
            }
            _ => Self::Other(fault.to_string()),
        }
    }

    fn of_file_error(error: &FileError, output: &Path) -> Self {
        let cause = error.io_error();
        if error.path().starts_with(output) {
            Self::Output(cause.kind(), cause.raw_os_error())
        } else {
            Self::Input(error.path().to_owned(), cause.kind())
        }
    }
}

/// Merges the faults of an extraction into `output` that have one cause.
pub(crate) fn faults(faults: Vec<Error>, output: &Path) -> Vec<Error> {
    let mut merged = Vec::new();
    for (first, count) in group_by_cause(faults, |fault| Some(Cause::of(fault, output))) {
        if count == 1 || matches!(first, Error::Cancelled(_)) {
            merged.push(first);
        } else {
            let first = Box::new(first);
            merged.push(Error::Repeated { first, count });
        }
    }
    merged
}

/// The kind of a warning that can be given for each entry.
fn kind(warning: &Warning) -> Option<Discriminant<Warning>> {
    let is_per_entry = match warning {
        Warning::EntryGrew { .. }
        | Warning::MemberResized { .. }
        | Warning::LeftOut { .. }
        | Warning::KeptOnDisc { .. }
        | Warning::ContentRenamed { .. } => true,
        #[cfg(feature = "rff")]
        Warning::Rff(gamearc_rff::Warning::External(_)) => true,
        _ => false,
    };
    is_per_entry.then(|| mem::discriminant(warning))
}

/// Folds each kind of warning of which there are many into one [`Warning::Many`], at the end.
pub(crate) fn warnings(warnings: Vec<Warning>) -> Vec<Warning> {
    let counts = group_by_cause(warnings.iter().filter_map(kind), |&kind| Some(kind));
    let mut frequent = HashMap::new();
    let mut groups = Vec::new();
    for (kind, count) in counts {
        if count > MOST_APART {
            frequent.insert(kind, groups.len());
            groups.push(Vec::new());
        }
    }
    let mut result = Vec::new();
    for warning in warnings {
        match kind(&warning).and_then(|kind| frequent.get(&kind)) {
            Some(&group) => groups[group].push(warning),
            None => result.push(warning),
        }
    }
    result.extend(groups.into_iter().map(Warning::Many));
    result
}
