//! Patterns: partial values that select resources and elements.

mod compile;
mod nearest;

use std::cmp::Ordering;

use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Json, Type, Value, View};

use super::Decimal;
use super::syntax::join;
use crate::equal::is_equal;

pub(crate) struct Pattern<'d> {
    pub(crate) json: Json<'d>,
    /// All must hold.
    tests: Vec<Test<'d>>,
}

enum Test<'d> {
    Equal(Value),
    Field(String, Pattern<'d>),
    /// An array of as many elements, each of which matches its own pattern.
    Elements(Vec<Pattern<'d>>),
    Any(Pattern<'d>),
    /// A bitmask with this bit.
    HasFlag(u64),
    Not(Pattern<'d>),
    /// How the value must compare with the number.
    Order(Ordering, Decimal),
    Glob(String),
    /// A variant that holds one of these types, and matches what goes with it.
    Holds(Vec<(TypeIndex, Pattern<'d>)>),
}

pub(super) fn element_type(ty: Type<'_>) -> Option<Type<'_>> {
    match ty.kind() {
        Kind::BlobArray | Kind::StaticArray => ty.inner(),
        _ => None,
    }
}

impl Pattern<'_> {
    /// `view` must have passed [`View::extent`], or be part of a [`Value`].
    pub(crate) fn matches(&self, view: View<'_>) -> bool {
        self.tests.iter().all(|test| test.passes(view))
    }

    /// The type of variant that every match holds, if the pattern names one.
    pub(super) fn variant_type(&self) -> Option<TypeIndex> {
        self.tests.iter().find_map(|test| match test {
            Test::Holds(cases) if cases.len() == 1 => Some(cases[0].0),
            _ => None,
        })
    }

    /// A path at which every match has just this value, by which matches can be looked up.
    pub(super) fn anchor(&self) -> Option<(String, View<'_>)> {
        self.tests.iter().find_map(|test| match test {
            Test::Equal(value) => {
                // Equal floats, and equal padding inside anything larger, need not have equal
                // bytes.
                let is_exact = matches!(
                    value.view().data(),
                    Ok(Data::Unsigned(_)
                        | Data::Signed(_)
                        | Data::Guid(_)
                        | Data::Reference(_)
                        | Data::Text(_))
                );
                is_exact.then(|| (String::new(), value.view()))
            }
            Test::Field(name, pattern) => {
                let (rest, value) = pattern.anchor()?;
                Some((
                    if rest.is_empty() {
                        name.clone()
                    } else {
                        join(name, &rest)
                    },
                    value,
                ))
            }
            _ => None,
        })
    }
}

impl Test<'_> {
    fn passes(&self, view: View<'_>) -> bool {
        match self {
            Self::Equal(value) => {
                let is_zero =
                    |view: View<'_>| matches!(view.content(), Ok(Data::F32(0.0) | Data::F64(0.0)));
                // Zero matches minus zero.
                is_equal(view, value.view()).unwrap_or(false)
                    || (is_zero(value.view()) && is_zero(view))
            }
            Self::Field(name, pattern) => {
                field(view, name).is_some_and(|field| pattern.matches(field))
            }
            Self::Elements(patterns) => view.elements().is_ok_and(|elements| {
                elements.len() == patterns.len()
                    && elements
                        .zip(patterns)
                        .all(|(element, pattern)| pattern.matches(element))
            }),
            Self::Any(pattern) => view
                .elements()
                .is_ok_and(|mut all| all.any(|element| pattern.matches(element))),
            Self::HasFlag(bit) => view.as_u64().is_ok_and(|bits| bits & bit != 0),
            Self::Not(pattern) => !pattern.matches(view),
            Self::Order(wanted, number) => order(view, *number) == Some(*wanted),
            Self::Glob(glob) => view.as_str().is_ok_and(|text| glob_matches(glob, text)),
            Self::Holds(cases) => {
                held_case(cases, view).is_some_and(|pattern| pattern.matches(view))
            }
        }
    }
}

fn field<'v>(view: View<'v>, name: &str) -> Option<View<'v>> {
    match view.content() {
        Ok(Data::Struct(fields)) => fields.get(name),
        _ => None,
    }
}

/// What goes with the type that the variant `view` holds, if that is among `cases`.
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

/// Whether all of `text` fits `glob`, in which `*` is any run of characters and `?` any one.
pub(crate) fn glob_matches(glob: &str, text: &str) -> bool {
    let mut glob = glob.chars();
    let mut text = text.chars();
    // After a mismatch, the last `*` takes one more character.
    let mut retry = None;
    loop {
        let text_before = text.clone();
        match (glob.next(), text.next()) {
            (Some('*'), _) => {
                text = text_before;
                retry = Some((glob.clone(), text.clone()));
            }
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
            _ => {
                let Some((after_star, skipped)) = &mut retry else {
                    return false;
                };
                if skipped.next().is_none() {
                    return false;
                }
                glob = after_star.clone();
                text = skipped.clone();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::glob_matches;

    #[test]
    fn a_glob_covers_the_whole_text() {
        for (glob, text) in [
            ("Block_*", "Block_"),
            ("*a*b", "xaab_ab"),
            ("F?ckel", "Fäckel"),
            ("*", ""),
        ] {
            assert!(glob_matches(glob, text), "{glob} {text}");
        }
        assert!(
            !glob_matches("Block", "Block_1")
                && !glob_matches("*b", "ba")
                && !glob_matches("?", "")
        );
    }
}
