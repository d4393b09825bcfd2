//! Which value comes closest to a pattern that matches none.

use gamearc_core::Guid;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{JsonStyle, View};

use super::{Pattern, Test, held_case};
use crate::Error;
use crate::query::shape::approximate;
use crate::rules::types::debug_name;
use crate::wording::{excerpt, quoted};

/// How a value fails a pattern.
struct Miss<'v> {
    /// From 0 to 1 for each test that fails.
    distance: f64,
    /// The first value that fails, and its path.
    found: View<'v>,
    path: String,
}

impl Pattern<'_> {
    /// The error for matching none of `candidates`, which names the nearest.
    pub(crate) fn no_match<'v>(&self, candidates: impl Iterator<Item = View<'v>>) -> Error {
        // Comparing names is slow, so a huge pattern gets its hint from fewer candidates.
        const MOST_COMPARISONS: usize = 200_000;
        let candidates = candidates.take(MOST_COMPARISONS.div_ceil(self.weight));
        let misses = candidates.filter_map(|view| self.miss(view));
        let nearest = misses.min_by(|a, b| a.distance.total_cmp(&b.distance));
        Error::NoMatch {
            pattern: excerpt(self.json.source()),
            nearest: nearest.map(|miss| match &*miss.path {
                "" => describe(miss.found),
                path => format!("`{path}` = {}", describe(miss.found)),
            }),
            removed_by: Vec::new(),
        }
    }

    /// The error for having these matches where just one is allowed.
    pub(crate) fn several_matches(&self, matches: impl ExactSizeIterator<Item = String>) -> Error {
        const MOST_LISTED: usize = 12;
        Error::SeveralMatches {
            pattern: excerpt(self.json.source()),
            count: matches.len(),
            candidates: matches.take(MOST_LISTED).collect(),
        }
    }

    fn miss<'v>(&self, view: View<'v>) -> Option<Miss<'v>> {
        let mut misses = self.tests.iter().filter_map(|test| test.miss(view));
        let mut first = misses.next()?;
        first.distance += misses.map(|miss| miss.distance).sum::<f64>();
        Some(first)
    }
}

impl Test<'_> {
    fn miss<'v>(&self, view: View<'v>) -> Option<Miss<'v>> {
        if self.passes(view, Guid::NIL) {
            return None;
        }
        let here = |distance| Miss {
            distance,
            found: view,
            path: String::new(),
        };
        let unlikeness =
            |wanted: &str| 1.0 - strsim::normalized_damerau_levenshtein(wanted, &describe(view));
        let inner = match self {
            Self::Field(position, name, pattern) => view
                .child(*position)
                .ok()
                .and_then(|field| pattern.miss(field))
                .map(|mut miss| {
                    let dot = if miss.path.is_empty() || miss.path.starts_with('[') {
                        ""
                    } else {
                        "."
                    };
                    miss.path = format!("{name}{dot}{}", miss.path);
                    miss
                }),
            Self::Any(pattern) => {
                let misses = view
                    .elements()
                    .into_iter()
                    .flatten()
                    .filter_map(|element| pattern.miss(element));
                misses.min_by(|a, b| a.distance.total_cmp(&b.distance))
            }
            Self::Or(patterns) => {
                let misses = patterns.iter().filter_map(|pattern| pattern.miss(view));
                misses.min_by(|a, b| a.distance.total_cmp(&b.distance))
            }
            Self::Holds(cases) => held_case(cases, view).and_then(|pattern| pattern.miss(view)),
            Self::Equal(value) => {
                Some(here(match (approximate(view), approximate(value.view())) {
                    (Some(found), Some(wanted)) => gap(found, wanted),
                    _ => unlikeness(&describe(value.view())),
                }))
            }
            Self::Order(_, wanted) => {
                approximate(view).map(|found| here(gap(found, wanted.to_f64())))
            }
            Self::Glob(glob) => Some(here(unlikeness(&excerpt(glob)))),
            _ => None,
        };
        Some(inner.unwrap_or_else(|| here(1.0)))
    }
}

/// The difference of two numbers, on a scale from 0 to 1.
fn gap(a: f64, b: f64) -> f64 {
    let difference = (a - b).abs();
    difference / (1.0 + difference)
}

/// A value in a few words.
fn describe(view: View<'_>) -> String {
    match view.data() {
        Ok(Data::Variant(Some(held))) => format!("a `{}`", held.ty()),
        Ok(Data::Struct(fields)) if fields.len() > 8 => match debug_name(view) {
            Some(name) => excerpt(&quoted(name)),
            None => format!("a `{}`", fields.ty()),
        },
        Ok(Data::Array(elements)) if elements.len() > 8 => {
            format!("an array of length {}", elements.len())
        }
        _ => excerpt(&view.to_json(JsonStyle::Compact).unwrap_or_default()),
    }
}
