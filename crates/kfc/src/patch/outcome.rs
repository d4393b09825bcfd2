//! What a commit returns.

use std::{fmt, io};

use super::Transaction;
use crate::{Doubt, Error, Warning};

/// What a commit changed. Edits that stored what was already there are not counted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Committed {
    /// Resources that were added or replaced.
    pub resources_written: usize,
    /// Resources that were removed.
    pub resources_removed: usize,
    /// Contents that were added.
    pub contents_added: usize,
    /// Contents that were removed.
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
    /// Whether the archive's entries were left as they were.
    pub fn is_empty(&self) -> bool {
        let written = self.resources_written + self.contents_added;
        let removed = self.resources_removed + self.contents_removed;
        written + removed == 0
    }

    /// What the user should be told about the commit, besides the [doubt](Self::doubt).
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

    /// Notes which of the game's `rules` the edits broke, with one bit for each. It is for gamearc's
    /// own crates.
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

/// Prints the four counts and any broken rules of the game, and leaves the [doubt](Self::doubt) to a warning of its own.
impl fmt::Display for Committed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("nothing changed");
        }
        write!(
            f,
            "{} resources written and {} removed, {} contents added and {} removed",
            self.resources_written,
            self.resources_removed,
            self.contents_added,
            self.contents_removed,
        )?;
        for rule in self.broken_rules() {
            write!(f, "; warning: {rule}")?;
        }
        Ok(())
    }
}

/// A failed [`Transaction::try_commit`]. It prints as its error, and `?` turns it into that.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct Uncommitted {
    pub(super) error: Error,
    pub(super) transaction: Option<Box<Transaction>>,
}

impl Uncommitted {
    /// Why the commit failed.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The transaction with its edits and its lock. `None` after [`Error::NotDurable`], as the
    /// edits are in place then, or if the archive can no longer be opened as it was.
    pub fn into_transaction(self) -> Option<Transaction> {
        self.transaction.map(|transaction| *transaction)
    }
}

impl From<Uncommitted> for Error {
    fn from(failed: Uncommitted) -> Self {
        failed.error
    }
}
