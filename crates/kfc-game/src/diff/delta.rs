//! What turns one value into another, in the terms of a mod's document.

use gamearc_kfc_resource::{Type, View};

pub(super) enum Delta<'v> {
    /// The value has to be given whole. `old_type` is what the old game takes there.
    Whole {
        new: View<'v>,
        old_type: Type<'v>,
    },
    Fields(Vec<(&'v str, Delta<'v>)>),
    /// A change within a variant that goes on holding the same type.
    Variant {
        name: &'v str,
        inner: Box<Delta<'v>>,
    },
    Steps(Vec<Step<'v>>),
    /// The name and the new JSON of each changed variable of a program.
    Variables(Vec<(String, String)>),
}

pub(super) enum Step<'v> {
    Remove(Selector),
    Change(Selector, Delta<'v>),
    Insert {
        new: View<'v>,
        old_type: Type<'v>,
        position: Position,
    },
}

pub(super) enum Selector {
    Index(usize),
    /// The JSON of a pattern.
    Where(String),
}

pub(super) enum Position {
    End,
    At(usize),
    /// The JSON of a pattern.
    After(String),
}

impl<'v> Delta<'v> {
    /// `new` in place of `old`.
    pub(super) fn whole(old: View<'v>, new: View<'v>) -> Self {
        Self::Whole {
            new,
            old_type: old.ty(),
        }
    }
}
