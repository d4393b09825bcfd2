//! A state of an edit that can be returned to.

use std::fmt;
use std::sync::Arc;

use super::authors::Authors;
use crate::store::Savepoint;

/// A state of an [`Edit`](crate::Edit) that [`checkpoint`](crate::Edit::checkpoint) saves and
/// [`rollback`](crate::Edit::rollback) restores. Clones are cheap.
#[derive(Clone)]
#[must_use = "a checkpoint that is dropped cannot be rolled back to"]
pub struct Checkpoint {
    pub(super) savepoint: Savepoint,
    /// The length of the log of edits at that time.
    pub(super) mark: usize,
    pub(super) authors: Arc<Authors>,
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Checkpoint").field(&self.savepoint).finish()
    }
}
