//! The language of a mod's documents: patterns, relative numbers and array steps.
//!
//! A document is first compiled against its type, which finds misspellings even where nothing
//! matches, and then applied to each value that it is for.

mod adjust;
mod apply;
mod array;
mod compile;
mod decimal;
mod parallel;
mod pattern;
mod steps;
pub(crate) mod syntax;
mod whole;

use gamearc_kfc_resource::registry::TypeIndex;
use gamearc_kfc_resource::{Json, Value};

use self::adjust::Adjust;
pub(crate) use self::apply::{Applier, Effects, NewText, Write};
pub(crate) use self::compile::{Compiler, Scope, repeats_a_name, without_optionals};
pub(crate) use self::decimal::Decimal;
pub(crate) use self::pattern::Pattern;
#[cfg(all(feature = "textures", feature = "wav"))]
pub(crate) use self::pattern::glob_matches;
use crate::rules::ids::Pair;

/// What to do to one value.
pub(crate) struct Patch<'d> {
    /// Where it is written, for faults.
    json: Json<'d>,
    action: Action<'d>,
}

enum Action<'d> {
    Set(Value),
    /// Sets `base`, and fills that in. For a whole value that is more than plain JSON.
    Build {
        base: Value,
        then: Box<Patch<'d>>,
    },
    Fields {
        fields: Vec<(String, Patch<'d>)>,
        /// The GUIDs among them whose ids are not given, and follow.
        pairs: Vec<&'static Pair>,
    },
    /// Merges into what an optional or a variant holds, or else replaces it.
    Inside(Box<Inside<'d>>),
    Adjust(Adjust),
    Steps(Vec<Step<'d>>),
    /// Sets the GUID of a new tag, which has a text for each of these languages.
    Text(Vec<(String, String)>),
}

struct Inside<'d> {
    /// A variant's `$value`, or else the whole object.
    content: Json<'d>,
    /// A variant's `$type`, if it is given.
    named: Option<TypeIndex>,
    /// The patch for a content of this type. For another, it is compiled when that is met.
    prepared: Option<(TypeIndex, Patch<'d>)>,
    scope: Scope,
}

/// One step of an array's `$edit`.
struct Step<'d> {
    json: Json<'d>,
    kind: StepKind<'d>,
}

enum StepKind<'d> {
    Merge(Selector<'d>, Patch<'d>),
    Remove(Selector<'d>),
    Copy {
        donor: Pattern<'d>,
        changes: Patch<'d>,
        position: Position<'d>,
    },
    New {
        value: Patch<'d>,
        position: Position<'d>,
    },
}

enum Selector<'d> {
    Index(usize),
    Where {
        pattern: Pattern<'d>,
        is_optional: bool,
    },
}

/// Where a new element goes.
enum Position<'d> {
    End,
    At(usize),
    After(Pattern<'d>),
}

impl Patch<'_> {
    /// Whether it sets the field at the dotted `path`, or all of something that holds it.
    fn gives(&self, path: &str) -> bool {
        let Action::Fields { fields, .. } = &self.action else {
            return true;
        };
        if path.is_empty() {
            return !fields.is_empty();
        }
        let (first, rest) = path.split_once('.').unwrap_or((path, ""));
        fields
            .iter()
            .any(|(name, patch)| name == first && patch.gives(rest))
    }
}
