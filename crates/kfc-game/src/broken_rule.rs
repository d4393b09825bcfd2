//! The rules of the game that an edit can break.

use std::fmt;

use gamearc_core::ResourceId;
use gamearc_core::text::wording::and_more;
use serde::Serialize;

use crate::wording::the_mods;

/// A requirement that the game has for its data, in addition to the types.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// A 32-bit id must belong to the GUID beside it.
    IdMatchesGuid,
    /// An id or key must identify one item, recipe, buff, skill or component.
    UniqueId,
    /// A reference to an item must name one that exists.
    ItemExists,
    /// The buckets, keys and values of a hash map must agree.
    HashMap,
    /// Two arrays whose elements belong together by position must have the same length.
    ParallelArrays,
    /// A sorted array must stay sorted.
    SortedArray,
    /// The elements of an array that the game indexes must keep their positions.
    FixedPositions,
    /// The number of skills, of templates, and of recipes in a workshop must not exceed the game's
    /// limit.
    Limit,
    /// The list of items, perks, sequences or programs must contain exactly those that exist.
    Registered,
    /// The crafting menu must list a recipe under its workshop.
    InMenu,
    /// A recipe that unlocks another must exist.
    UnlockExists,
    /// Skills and links must list each other, and every skill must be connected to a root.
    SkillTree,
    /// A tooltip must show the number of its config.
    Tooltip,
    /// Setting a program's variable has no effect where a config overrides it.
    OverriddenVariable,
}

/// The code and the summary of each rule, in the order of their declaration.
const NAMES: [(&str, &str); 14] = [
    ("id-matches-guid", "an id does not match its GUID"),
    ("unique-id", "an id is not unique"),
    ("item-exists", "a reference names a missing item"),
    ("hash-map", "a hash map is inconsistent"),
    ("parallel-arrays", "parallel arrays differ in length"),
    ("sorted-array", "a sorted array is out of order"),
    ("fixed-positions", "elements of an indexed array have moved"),
    ("limit", "a limit of the game is exceeded"),
    ("registered", "a registry does not match its resources"),
    ("in-menu", "a recipe is not in the crafting menu"),
    ("unlock-exists", "a recipe is unlocked by a missing recipe"),
    ("skill-tree", "the skill tree is inconsistent"),
    ("tooltip", "a tooltip shows an old number"),
    ("overridden-variable", "a config overrides a variable"),
];

impl Rule {
    /// The summary of each rule, by its number.
    pub(crate) const SUMMARIES: [&str; NAMES.len()] = {
        let mut summaries = [""; NAMES.len()];
        let mut number = 0;
        while number < NAMES.len() {
            summaries[number] = NAMES[number].1;
            number += 1;
        }
        summaries
    };

    pub(crate) fn code(self) -> &'static str {
        NAMES[self as usize].0
    }
}

/// One place where edits break a [`Rule`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BrokenRule {
    /// The rule.
    pub rule: Rule,
    /// The resource.
    pub id: ResourceId,
    /// The path of the value, in the syntax of [`View::get`](crate::View::get). It is empty for the
    /// whole resource.
    pub path: String,
    /// The mods that changed the value, if any did.
    pub mods: Vec<String>,
    /// The number of violations that this entry reports. It is 1, except in the last entry of a
    /// long list, which also counts those that were left out.
    pub count: usize,
    /// The resource's type and name.
    #[serde(skip)]
    pub(crate) resource: String,
    /// What is wrong, and what follows from it.
    #[serde(rename = "message")]
    pub(crate) detail: String,
}

impl fmt::Display for BrokenRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.resource)?;
        if !self.path.is_empty() {
            write!(f, ", at `{}`", self.path)?;
        }
        write!(f, ": {}", self.detail)?;
        if !self.mods.is_empty() {
            write!(f, "; this was changed by {}", the_mods(&self.mods))?;
        }
        f.write_str(&and_more(self.count))
    }
}
