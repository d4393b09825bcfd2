//! Patterns: partial values that select resources and elements.

mod compile;
mod nearest;

use std::cmp::Ordering;
use std::collections::HashSet;
use std::sync::Arc;

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::TypeIndex;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Json, Value, View};

use super::decimal::Decimal;
use crate::query::glob_matches;
use crate::query::shape::is_same;
use crate::rules::ids;

pub(crate) struct Pattern<'d> {
    pub(super) json: Json<'d>,
    /// All must hold.
    tests: Vec<Test<'d>>,
    /// About how many comparisons it takes to match one value.
    pub(super) weight: usize,
}

enum Test<'d> {
    Equal(Value),
    /// The field with this position and name.
    Field(usize, Box<str>, Pattern<'d>),
    /// An array of as many elements, each of which matches its own pattern.
    Elements(Vec<Pattern<'d>>),
    Any(Pattern<'d>),
    /// A bitmask with this bit.
    HasFlag(u64),
    Not(Pattern<'d>),
    Or(Vec<Pattern<'d>>),
    /// The test of how the value compares with the number.
    Order(fn(Ordering) -> bool, Decimal),
    Glob(String),
    /// A variant that holds one of these types, and matches the pattern for that type.
    Holds(Vec<(TypeIndex, Pattern<'d>)>),
    /// One of these GUIDs.
    OneOf(Arc<HashSet<Guid>>),
    /// A resource that has one of these GUIDs.
    ResourceIn(Arc<HashSet<Guid>>),
    /// A test whose result does not depend on the value.
    Constant(bool),
}

/// A value that every match of a pattern has, by which the matches can be looked up.
pub(super) struct Anchor<'p> {
    pub(super) route: Vec<usize>,
    pub(super) value: View<'p>,
}

impl<'d> Pattern<'d> {
    fn new(json: Json<'d>, tests: Vec<Test<'d>>) -> Self {
        let weight = tests
            .iter()
            .map(Test::weight)
            .fold(1, usize::saturating_add);
        Self {
            json,
            tests,
            weight,
        }
    }

    /// `view` must have passed [`View::extent`], or be part of a [`Value`].
    pub(super) fn matches(&self, view: View<'_>) -> bool {
        self.matches_resource(view, Guid::NIL)
    }

    /// Like [`matches`](Self::matches), for the resource that has `guid`.
    pub(super) fn matches_resource(&self, view: View<'_>, guid: Guid) -> bool {
        self.tests.iter().all(|test| test.passes(view, guid))
    }

    /// The type of variant that every match holds, if the pattern names one.
    pub(super) fn variant_type(&self) -> Option<TypeIndex> {
        self.tests.iter().find_map(|test| match test {
            Test::Holds(cases) if cases.len() == 1 => Some(cases[0].0),
            _ => None,
        })
    }

    pub(super) fn anchor(&self) -> Option<Anchor<'_>> {
        self.tests.iter().find_map(|test| match test {
            Test::Equal(value) => has_exact_bytes(value.view()).then(|| Anchor {
                route: Vec::new(),
                value: value.view(),
            }),
            Test::Field(position, _, pattern) => {
                let mut anchor = pattern.anchor()?;
                anchor.route.insert(0, *position);
                Some(anchor)
            }
            _ => None,
        })
    }
}

/// Whether every equal value has the same bytes. That is not so for a float, or for a struct with
/// padding.
fn has_exact_bytes(value: View<'_>) -> bool {
    use Data::{Guid, Reference, Signed, Text, Unsigned};
    let is_plain = matches!(
        value.data(),
        Ok(Unsigned(_) | Signed(_) | Guid(_) | Reference(_) | Text(_))
    );
    let ty = value.ty();
    is_plain || (ids::number_route(ty).is_some() && ty.resolved().def().size == 4)
}

impl Test<'_> {
    fn weight(&self) -> usize {
        /// The number of elements that an array is assumed to have.
        const ELEMENTS: usize = 4;
        let sum = |patterns: &[Pattern<'_>]| patterns.iter().map(|pattern| pattern.weight).sum();
        match self {
            Self::Field(_, _, pattern) | Self::Not(pattern) => pattern.weight,
            Self::Any(pattern) => pattern.weight.saturating_mul(ELEMENTS),
            Self::Elements(patterns) | Self::Or(patterns) => sum(patterns),
            Self::Holds(cases) => {
                let heaviest = cases.iter().map(|(_, pattern)| pattern.weight).max();
                heaviest.unwrap_or_default() + cases.len() / 16
            }
            Self::Glob(glob) => 1 + glob.len() / 4,
            _ => 1,
        }
    }

    fn passes(&self, view: View<'_>, resource: Guid) -> bool {
        match self {
            Self::Equal(value) => {
                let is_zero =
                    |view: View<'_>| matches!(view.content(), Ok(Data::F32(0.0) | Data::F64(0.0)));
                // Zero matches minus zero.
                is_same(view, value.view()) || (is_zero(value.view()) && is_zero(view))
            }
            Self::Field(position, _, pattern) => view
                .child(*position)
                .is_ok_and(|field| pattern.matches(field)),
            Self::Elements(patterns) => view.elements().is_ok_and(|elements| {
                let has_same_len = elements.len() == patterns.len();
                let mut pairs = elements.zip(patterns);
                has_same_len && pairs.all(|(element, pattern)| pattern.matches(element))
            }),
            Self::Any(pattern) => view
                .elements()
                .is_ok_and(|mut all| all.any(|element| pattern.matches(element))),
            Self::HasFlag(bit) => view.as_u64().is_ok_and(|bits| bits & bit != 0),
            Self::Not(pattern) => !pattern.matches_resource(view, resource),
            Self::Or(patterns) => {
                let mut patterns = patterns.iter();
                patterns.any(|pattern| pattern.matches_resource(view, resource))
            }
            Self::Order(is_wanted, number) => order(view, *number).is_some_and(is_wanted),
            Self::Glob(glob) => view.as_str().is_ok_and(|text| glob_matches(glob, text)),
            Self::Holds(cases) => {
                held_case(cases, view).is_some_and(|pattern| pattern.matches(view))
            }
            Self::OneOf(guids) => view.as_guid().is_ok_and(|guid| guids.contains(&guid)),
            Self::ResourceIn(guids) => guids.contains(&resource),
            Self::Constant(result) => *result,
        }
    }
}

/// The pattern for the type that the variant `view` holds, if that is among `cases`.
fn held_case<'c, 'd>(
    cases: &'c [(TypeIndex, Pattern<'d>)],
    view: View<'_>,
) -> Option<&'c Pattern<'d>> {
    let held = view.fields().ok()?.ty().index();
    let (_, pattern) = cases.iter().find(|(ty, _)| *ty == held)?;
    Some(pattern)
}

/// How the number `view` compares with `number`, in the precision that it is stored in.
fn order(view: View<'_>, number: Decimal) -> Option<Ordering> {
    match view.content().ok()? {
        Data::Unsigned(found) => Some(number.order_of(found.into())),
        Data::Signed(found) => Some(number.order_of(found.into())),
        Data::F32(found) => found.partial_cmp(&(number.to_f64() as f32)),
        Data::F64(found) => found.partial_cmp(&number.to_f64()),
        _ => None,
    }
}
