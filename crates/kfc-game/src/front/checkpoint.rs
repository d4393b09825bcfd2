//! A state of an edit that can be returned to.

use std::fmt;
use std::sync::Arc;

use super::authors::Authors;
use crate::store::Savepoint;

/// A state of one [`Edit`](crate::Edit), from its [`checkpoint`](crate::Edit::checkpoint) and for
/// its [`rollback`](crate::Edit::rollback). Clones are cheap.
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
