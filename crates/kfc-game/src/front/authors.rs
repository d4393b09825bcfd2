//! Which of the pending edits came from mods.

use std::collections::BTreeSet;

use gamearc_core::ResourceId;

use crate::mods::Ledger;

/// Who has made the pending edits.
#[derive(Clone, Default)]
pub(super) struct Authors {
    /// `None` until a mod is applied.
    pub(super) ledger: Option<Ledger>,
    pub(super) is_rebuild: bool,
    /// The resources that were edited by anything but mods, before `mark`.
    pub(super) other_edits: BTreeSet<ResourceId>,
    /// The end of the last mod's edits, or of the last rollback.
    pub(super) mark: usize,
}

impl Authors {
    /// Whether the commit lists the installed mods anew.
    pub(super) fn replace_the_record(&self) -> bool {
        self.is_rebuild || self.ledger.is_some()
    }
}
