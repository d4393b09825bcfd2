//! What a commit returns.

use std::{fmt, io};

use gamearc_core::text::wording::counted;

use super::Transaction;
use crate::{Doubt, Error, Warning};

/// What a commit changed. Edits that stored what was already there are not counted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Committed {
    /// The number of resources that were added or replaced.
    pub resources_written: usize,
    /// The number of resources that were removed.
    pub resources_removed: usize,
    /// The number of contents that were added.
    pub contents_added: usize,
    /// The number of contents that were removed.
    pub contents_removed: usize,
    /// Set if this commit had to make its backup from files that may not be stock. Show it to the
    /// user.
    pub doubt: Option<Doubt>,
    pub(super) was_not_locked: bool,
    pub(super) replaced_links: bool,
    /// Why a rebuild could not free its unused space.
    pub(super) reclaim_error: Option<io::ErrorKind>,
    /// One bit for each of `rules` that the edits broke.
    pub(super) broken_rules: u32,
    pub(super) rules: &'static [&'static str],
}

impl Committed {
    /// Returns `true` if no entry of the archive was changed.
    pub fn is_empty(&self) -> bool {
        let written = self.resources_written + self.contents_added;
        let removed = self.resources_removed + self.contents_removed;
        written + removed == 0
    }

    /// Returns the warnings to show to the user, in addition to [`doubt`](Self::doubt).
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if self.was_not_locked {
            warnings.push(Warning::NotLocked);
        }
        if self.replaced_links {
            warnings.push(Warning::LinksReplaced);
        }
        warnings.extend(self.reclaim_error.map(Warning::SpaceNotReclaimed));
        warnings.extend(self.broken_rules().map(Warning::BrokenGameRule));
        warnings
    }

    /// Notes which of the game's `rules` the edits broke, with one bit for each. It is for
    /// gamearc's own crates.
    #[doc(hidden)]
    pub fn set_broken_rules(&mut self, rules: &'static [&'static str], broken: u32) {
        if broken != 0 {
            self.rules = rules;
            self.broken_rules = broken;
        }
    }

    fn broken_rules(&self) -> impl Iterator<Item = &'static str> {
        let rules = self.rules.iter().zip(0..u32::BITS);
        let broken = rules.filter(|(_, bit)| self.broken_rules >> bit & 1 == 1);
        broken.map(|(rule, _)| *rule)
    }
}

/// Displays the four counts and any broken game rules. It does not include [`doubt`](Self::doubt),
/// which should be shown as a separate warning.
impl fmt::Display for Committed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("nothing changed");
        }
        write!(
            f,
            "{} written and {} removed, {} added and {} removed",
            counted(self.resources_written, "resource"),
            self.resources_removed,
            counted(self.contents_added, "content"),
            self.contents_removed,
        )?;
        for rule in self.broken_rules() {
            write!(f, "; warning: {rule}")?;
        }
        Ok(())
    }
}

/// The error of a failed [`Transaction::try_commit`], together with the edits. It is displayed as
/// the underlying [`Error`], and `?` converts it into that.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct Uncommitted {
    pub(super) error: Error,
    pub(super) transaction: Option<Box<Transaction>>,
}

impl Uncommitted {
    /// Returns the reason why the commit failed.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// Returns `true` if the commit stopped because its job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.error.is_cancelled()
    }

    /// Returns the transaction with its edits and its lock.
    ///
    /// Returns `None` after [`Error::NotDurable`], because the edits were applied, or if the
    /// archive can no longer be opened in its earlier state.
    pub fn into_transaction(self) -> Option<Transaction> {
        self.transaction.map(|transaction| *transaction)
    }
}

impl From<Uncommitted> for Error {
    fn from(failed: Uncommitted) -> Self {
        failed.error
    }
}
