//! What a document did to one resource, and what it needs to know about earlier mods.

use gamearc_core::{ResourceId, TypeHash};
use gamearc_kfc_resource::Value;

use crate::TextId;
use crate::query::FieldPath;
use crate::rules::arrays::{ArrayRule, UNLISTED};
use crate::rules::recipes::CopiedRecipe;

#[derive(Default)]
pub(crate) struct Effects {
    pub(crate) writes: Vec<Write>,
    pub(crate) texts: Vec<NewText>,
    pub(crate) has_changed: bool,
    /// Whether it did more than set single values outside of arrays.
    pub(super) touches_arrays: bool,
    pub(super) recipes: Vec<CopiedRecipe>,
    /// Whether a part that was compiled late would have another effect if it were applied twice.
    pub(super) accumulates: bool,
}

/// A value that a document set or changed.
pub(crate) struct Write {
    pub(crate) path: FieldPath,
    pub(crate) kind: WriteKind,
    /// Present if the write overwrote a value that is [contested](History::is_contested).
    pub(crate) replaced: Option<Box<Replaced>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WriteKind {
    Set,
    /// It built on what was there, or added an element.
    Relative,
    Remove,
}

pub(crate) struct Replaced {
    pub(crate) old: Value,
    /// `None` if the value was removed.
    pub(crate) new: Option<Value>,
    /// The rule by which the elements are paired, if the values are arrays.
    pub(crate) rule: &'static ArrayRule,
}

impl Replaced {
    pub(super) fn new(old: Value, new: Option<Value>) -> Self {
        let rule = &UNLISTED;
        Self { old, new, rule }
    }
}

/// The tag of one `$text`.
pub(crate) struct NewText {
    /// The field that names the tag.
    pub(crate) path: FieldPath,
    pub(crate) id: TextId,
    /// Each language with its string.
    pub(crate) strings: Vec<(String, String)>,
}

/// What earlier documents have done.
pub(crate) trait History: Sync {
    /// Whether a write to `path` could conflict with one of them.
    fn is_contested(&self, id: &ResourceId, path: &FieldPath) -> bool;

    /// The other mods that have removed elements from the array at `path`.
    fn element_removers(&self, id: &ResourceId, path: &FieldPath) -> Vec<String>;

    /// The other mods that have removed resources of this type.
    fn resource_removers(&self, type_hash: TypeHash) -> Vec<String>;
}

impl Effects {
    /// The effects of giving or removing a whole resource.
    pub(super) fn of_whole(kind: WriteKind, replaced: Option<Replaced>) -> Self {
        let write = Write {
            path: FieldPath::default(),
            kind,
            replaced: replaced.map(Box::new),
        };
        Self {
            writes: vec![write],
            has_changed: true,
            ..Self::default()
        }
    }
}
