//! Whether an edit shares video memory with other pictures.

use super::{Block, Picture};
use crate::warning::Warning;

/// A picture that may be in video memory together with an edited one.
pub(crate) struct Neighbour<'a> {
    /// What a warning calls it.
    pub number: usize,
    pub picture: Picture<'a>,
    /// Whether it is loaded after the edited picture.
    pub is_later: bool,
}

/// The warning for a neighbour that overlaps a block in which `new` differs from `old`. The last
/// neighbour that hides the edit is preferred, and otherwise the first.
pub(crate) fn shared_vram<'a>(
    old: Picture<'_>,
    new: Picture<'_>,
    neighbours: impl Iterator<Item = Neighbour<'a>>,
) -> Option<Warning> {
    let mut changed = Vec::new();
    for (old, new) in old.blocks().zip(new.blocks()) {
        if old != new {
            changed.push(new);
        }
    }
    if changed.is_empty() {
        return None;
    }
    let mut warning = None;
    for neighbour in neighbours {
        let overlap = overlap(neighbour.picture, &changed);
        let hides_edit = neighbour.is_later && overlap == Overlap::OtherContents;
        if hides_edit || (warning.is_none() && overlap != Overlap::None) {
            let other = neighbour.number;
            warning = Some(Warning::SharedVram { other, hides_edit });
        }
    }
    warning
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Overlap {
    None,
    /// Only in blocks that are the same in both.
    SameContents,
    OtherContents,
}

fn overlap(picture: Picture<'_>, changed: &[&Block]) -> Overlap {
    let mut overlap = Overlap::None;
    for block in picture.blocks() {
        for &other in changed {
            if !block.rect.overlaps(other.rect) {
                continue;
            }
            if block != other {
                return Overlap::OtherContents;
            }
            overlap = Overlap::SameContents;
        }
    }
    overlap
}
