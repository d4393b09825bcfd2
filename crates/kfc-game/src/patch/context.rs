//! What all parts of one document share, and the bound on what it may cost.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use gamearc_core::Job;
use gamearc_kfc_resource::Value;

use super::queries::Answer;
use super::syntax::Fault;
use crate::Error;
use crate::rules::Indexes;
use crate::store::Workspace;

/// What `$if` can test.
#[derive(Default)]
pub(crate) struct Conditions {
    /// A struct with a field for each of the mod's settings.
    pub(crate) settings: Option<Value>,
    /// Why each of the other settings cannot be used.
    pub(crate) malformed: HashMap<String, Error>,
    /// The ids of the mods that are in this patch, or installed.
    pub(crate) mods: Arc<HashSet<String>>,
}

/// The game as the earlier documents left it.
#[derive(Clone, Copy)]
pub(super) struct World<'w> {
    pub(super) workspace: &'w Workspace,
    pub(super) indexes: &'w Indexes,
    pub(super) job: &'w Job<'w>,
}

pub(super) struct Context<'d> {
    pub(super) conditions: &'d Conditions,
    /// Lets a variant's fields be given without `$value`, as a Rust struct has them.
    pub(super) takes_bare_variants: bool,
    /// By the offset of the query in the document.
    pub(super) answers: Mutex<HashMap<usize, Answered<'d>>>,
    pub(super) work: Work,
}

pub(super) type Answered<'d> = Result<Arc<Answer<'d>>, Vec<Fault<'d>>>;

/// The work that a document has caused, in units of about one comparison.
#[derive(Default)]
pub(super) struct Work(AtomicU64);

impl Work {
    /// The bound for one document. It is some seconds of CPU time, and about a gigabyte of memory.
    const LIMIT: u64 = 1 << 30;
    /// The cost of compiling one value of a document.
    pub(super) const COMPILE: usize = 128;
    /// The cost of changing one value, without its bytes.
    pub(super) const WRITE: usize = 256;

    /// Accounts for `count` things that each cost `cost`.
    pub(super) fn charge(&self, count: usize, cost: usize) -> Result<(), Error> {
        let units = (count as u64)
            .saturating_mul(cost as u64)
            .min(Self::LIMIT + 1);
        if self.0.fetch_add(units, Ordering::Relaxed) + units > Self::LIMIT {
            return Err(Error::TooMuchWork);
        }
        Ok(())
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.0.load(Ordering::Relaxed) > Self::LIMIT
    }
}
