//! What is needed to take pending edits back.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Weak};

use gamearc_core::{ContentHash, ResourceId};

use super::{NewContent, ResourceEdit};

/// A state that can be returned to. Its number is unique in the process, so no other stack of
/// edits accepts it.
#[derive(Debug, Clone)]
pub(crate) struct Savepoint(Arc<u64>);

/// What each entry was before its first edit since a savepoint.
#[derive(Clone, Default)]
pub(super) struct Undo {
    pub(super) resources: HashMap<ResourceId, Option<ResourceEdit>>,
    pub(super) contents: HashMap<ContentHash, Option<NewContent>>,
    pub(super) donors: HashMap<ResourceId, Option<ResourceId>>,
}

impl Undo {
    /// Adds what was noted `later`. Where both have an entry, the earlier one stays.
    fn absorb(&mut self, later: Self) {
        for (id, earlier) in later.resources {
            self.resources.entry(id).or_insert(earlier);
        }
        for (hash, earlier) in later.contents {
            self.contents.entry(hash).or_insert(earlier);
        }
        for (id, earlier) in later.donors {
            self.donors.entry(id).or_insert(earlier);
        }
    }
}

/// The edits from one savepoint to the next.
#[derive(Clone)]
struct Level {
    /// It is gone once nobody can ask for this state any more.
    savepoint: Weak<u64>,
    undo: Undo,
}

/// A level for each savepoint, the oldest first. Without a savepoint, no old value is kept.
#[derive(Clone, Default)]
pub(super) struct UndoStack(Vec<Level>);

impl UndoStack {
    pub(super) fn save(&mut self) -> Savepoint {
        static NEXT_NUMBER: AtomicU64 = AtomicU64::new(0);
        self.prune();
        let number = Arc::new(NEXT_NUMBER.fetch_add(1, Ordering::Relaxed));
        self.0.push(Level {
            savepoint: Arc::downgrade(&number),
            undo: Undo::default(),
        });
        Savepoint(number)
    }

    /// Where the next edit must note what it replaces.
    pub(super) fn latest(&mut self) -> Option<&mut Undo> {
        self.0.last_mut().map(|level| &mut level.undo)
    }

    /// Takes all that was noted since `savepoint`, and discards the later savepoints. `None` if it
    /// is not on this stack.
    pub(super) fn take_since(&mut self, savepoint: &Savepoint) -> Option<Undo> {
        let is_wanted = |level: &Level| level.savepoint.upgrade().as_ref() == Some(&savepoint.0);
        let position = self.0.iter().rposition(is_wanted)?;
        let mut undo = std::mem::take(&mut self.0[position].undo);
        for later in self.0.drain(position + 1..) {
            undo.absorb(later.undo);
        }
        Some(undo)
    }

    /// Merges the level of each dropped savepoint into the one before it, if there is any.
    pub(super) fn prune(&mut self) {
        for level in std::mem::take(&mut self.0) {
            if level.savepoint.strong_count() > 0 {
                self.0.push(level);
            } else if let Some(earlier) = self.latest() {
                earlier.absorb(level.undo);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_values_are_kept_only_for_savepoints_that_exist() {
        let hash = ContentHash::of(b"old");
        let old = Arc::new(b"old".to_vec());
        let mut stack = UndoStack::default();
        let first = stack.save();
        for _ in 0..10 {
            let _dropped_at_once = stack.save();
            let content = NewContent::Memory(Arc::clone(&old));
            stack.latest().unwrap().contents.insert(hash, Some(content));
        }
        stack.prune();
        assert_eq!(Arc::strong_count(&old), 2);
        drop(first);
        stack.prune();
        assert_eq!(Arc::strong_count(&old), 1);
    }
}
