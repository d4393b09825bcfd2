//! What a verification found.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

/// The result of a check such as `verify`: faults of type `F` and warnings of type `W`.
#[derive(Debug, Clone)]
#[must_use = "an archive is valid only if its report has no faults"]
pub struct Report<F, W> {
    faults: Vec<F>,
    warnings: Vec<W>,
}

impl<F, W> Report<F, W> {
    /// Creates a report from its faults and warnings.
    pub fn new(faults: Vec<F>, warnings: Vec<W>) -> Self {
        Self { faults, warnings }
    }

    /// Returns `true` if there are no faults. There may still be warnings.
    pub fn is_ok(&self) -> bool {
        self.faults.is_empty()
    }

    /// Returns the faults: data that cannot be read, or that breaks a rule of the format.
    pub fn faults(&self) -> &[F] {
        &self.faults
    }

    /// Returns the warnings: things that are valid, but that the user should know about.
    pub fn warnings(&self) -> &[W] {
        &self.warnings
    }

    /// Splits the report into its faults and its warnings.
    pub fn into_parts(self) -> (Vec<F>, Vec<W>) {
        (self.faults, self.warnings)
    }
}

/// Merges the findings that have the same cause, so that a missing file gives one message instead
/// of one for each entry in it.
///
/// The first finding of each cause keeps its position, and is paired with the number of findings
/// that share the cause. A finding whose `cause` is `None` is never merged.
///
/// ```
/// let faults = ["a: disk full", "b: bad checksum", "c: disk full"];
/// let grouped = gamearc_core::group_by_cause(faults, |fault| Some(&fault[3..]));
/// assert_eq!(grouped, [("a: disk full", 2), ("b: bad checksum", 1)]);
/// ```
#[doc(hidden)]
pub fn group_by_cause<T, C: Eq + Hash>(
    findings: impl IntoIterator<Item = T>,
    cause: impl Fn(&T) -> Option<C>,
) -> Vec<(T, usize)> {
    let mut groups: Vec<(T, usize)> = Vec::new();
    let mut positions = HashMap::<C, usize>::new();
    for finding in findings {
        match cause(&finding).map(|cause| positions.entry(cause)) {
            Some(Entry::Occupied(position)) => groups[*position.get()].1 += 1,
            Some(Entry::Vacant(position)) => {
                position.insert(groups.len());
                groups.push((finding, 1));
            }
            None => groups.push((finding, 1)),
        }
    }
    groups
}
