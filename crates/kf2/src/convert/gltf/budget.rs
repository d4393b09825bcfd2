//! Bounding the size of an export. A few bytes of a model can ask for a great deal of output.

use crate::console::tmd::Tmd;
use crate::error::{Error, Result};
use crate::game::mo::Mo;

/// A packet with a texture of its own can need this much more room than it takes in the model.
const MOST_GROWTH: usize = 8192;
/// What the JSON that describes a view and its accessor takes, roughly.
const VIEW_OVERHEAD: usize = 256;

/// The bytes of output, or of work in proportion, that one export has used and may use.
pub(super) struct Budget {
    spent: usize,
    limit: usize,
}

impl Budget {
    /// The budget of a model: `size_limit`, or less if the model is small.
    pub fn new(tmd: &Tmd, animated: Option<&Mo>, size_limit: usize) -> Self {
        let in_proportion = stored_size(tmd, animated).saturating_mul(MOST_GROWTH);
        Self::of_size(size_limit.min(in_proportion))
    }

    pub fn of_size(limit: usize) -> Self {
        Self { spent: 0, limit }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Counts output or work before it is done, and fails if that passes the limit.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > self.limit {
            let what = "bytes for this model's glTF export";
            return Err(Error::too_many(what, self.spent, self.limit));
        }
        Ok(())
    }

    /// Counts values that are about to go into the buffer.
    pub fn spend_on<T>(&mut self, values: &[T]) -> Result<()> {
        self.spend(size_of_val(values) + VIEW_OVERHEAD)
    }
}

/// About the bytes that the model takes in its file.
fn stored_size(tmd: &Tmd, animated: Option<&Mo>) -> usize {
    let mut size = 12;
    for object in tmd.objects() {
        size += 28 + 8 * object.vertices.len() + 24 * object.packets.len();
    }
    if let Some(model) = animated {
        for animation in model.animations() {
            size += 8 + 12 * animation.frames.len();
        }
        for target in model.targets() {
            size += target.size();
        }
    }
    size
}
