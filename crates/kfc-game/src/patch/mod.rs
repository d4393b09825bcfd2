//! The language of a mod's documents, and the one engine that applies them. It knows none of the
//! game's types, and asks [`rules`](crate::rules).
//!
//! A document is first compiled against its type, which finds misspellings even where nothing
//! matches, and is then applied to each resource that it is for.

mod adjust;
mod apply;
mod array;
mod compile;
mod context;
mod decimal;
mod effects;
mod engine;
mod header;
mod operators;
mod pattern;
mod plan;
mod queries;
pub(crate) mod schema;
mod steps;
pub(crate) mod syntax;
mod tags;
mod whole;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use gamearc_kfc_resource::registry::TypeIndex;
use gamearc_kfc_resource::{Json, Value};

use self::adjust::Adjust;
use self::compile::Scope;
pub(crate) use self::context::Conditions;
pub(crate) use self::effects::{Effects, History, NewText, WriteKind};
pub(crate) use self::engine::{Engine, Outcome};
use self::pattern::Pattern;
use self::syntax::Fault;
use crate::rules::arrays::ArrayRule;
use crate::rules::ids::Link;
use crate::rules::parallel::Parallel;

/// What to do to one value.
struct Patch<'d> {
    /// Where it is written, for faults.
    json: Json<'d>,
    action: Action<'d>,
}

enum Action<'d> {
    Set(Value),
    /// Sets `base`, and fills that in. It is for a whole value that is more than plain JSON.
    Build {
        base: Value,
        then: Box<Patch<'d>>,
    },
    Fields(Box<Fields<'d>>),
    /// Merges into what an optional or a variant holds, or else replaces it.
    Inside(Box<Inside<'d>>),
    /// Changes a number, or sets it from the number that is copied.
    Adjust(Box<Adjust>, Option<Copied>),
    Copy(Copied),
    Steps(&'static ArrayRule, Vec<Step<'d>>),
    /// Sets the GUID of a new tag, which has a text for each of these languages.
    Text(Vec<(String, String)>),
}

/// The source of a `$copy`.
enum Copied {
    /// A path in the struct that holds the field.
    Path(String),
    /// A value from the resource that `$in` chose.
    Value(Value),
}

/// What to do to the fields of a struct.
#[derive(Default)]
struct Fields<'d> {
    given: Vec<Field<'d>>,
    /// The GUIDs among them whose ids are not given, and follow.
    links: Vec<Link>,
    parallel: Option<Parallel>,
    /// Whether a `$copy` reads the struct as it was.
    is_copied_from: bool,
    recursion: Option<Recursion>,
    variables: Vec<Variable<'d>>,
}

struct Field<'d> {
    /// Its position in the struct.
    position: usize,
    name: Box<str>,
    patch: Patch<'d>,
}

/// The array that `$recurse` names.
struct Recursion {
    position: usize,
    name: Box<str>,
    rule: &'static ArrayRule,
}

/// One member of `$variables`.
struct Variable<'d> {
    name: String,
    json: Json<'d>,
    patches: Deferred<'d>,
}

struct Inside<'d> {
    /// A variant's `$value`, or else the whole object.
    content: Json<'d>,
    /// A variant's `$type`, if it is given.
    named: Option<TypeIndex>,
    /// By the type that the optional or variant holds.
    patches: Deferred<'d>,
}

/// A part of a document whose type depends on the value that it meets. It is compiled once for each
/// type that it does meet.
struct Deferred<'d> {
    scope: Scope,
    compiled: Mutex<HashMap<Option<TypeIndex>, Compiled<'d>>>,
}

type Compiled<'d> = Result<Arc<Patch<'d>>, Vec<Fault<'d>>>;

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

impl<'d> Patch<'d> {
    /// The patch that changes nothing.
    fn empty(json: Json<'d>) -> Self {
        let action = Action::Fields(Box::default());
        Self { json, action }
    }

    /// Whether it sets the field at `route`, or all of something that holds it.
    fn gives(&self, route: &[usize]) -> bool {
        match &self.action {
            Action::Fields(fields) => fields.gives(route),
            Action::Build { then, .. } => then.gives(route),
            _ => true,
        }
    }
}

impl Fields<'_> {
    fn gives(&self, route: &[usize]) -> bool {
        let Some((first, rest)) = route.split_first() else {
            return !self.given.is_empty();
        };
        let mut fields = self.given.iter();
        fields.any(|field| field.position == *first && field.patch.gives(rest))
    }
}

impl Deferred<'_> {
    fn new(scope: &Scope) -> Self {
        Self {
            scope: scope.clone(),
            compiled: Mutex::default(),
        }
    }
}
