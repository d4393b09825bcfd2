//! Which element of an old array is which of the new.

use std::collections::{HashMap, HashSet};

use gamearc_kfc_resource::path::{self, Step};
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{JsonStyle, Type, View};

use crate::wording::quoted;

/// Two arrays, element by element.
pub(super) struct Pairing {
    /// For each new element, the position of the old one that it continues. These only go up.
    pub(super) old_of: Vec<Option<usize>>,
    /// The pattern that selects each old and each new element. `None` if they go by position.
    pub(super) patterns: Option<Patterns>,
}

pub(super) struct Patterns {
    pub(super) old: Vec<String>,
    pub(super) new: Vec<String>,
}

impl Pairing {
    /// By the first of the known `keys` that is unique on both sides; else by any such field; else
    /// by position.
    pub(super) fn of(old: &[View<'_>], new: &[View<'_>], keys: &[&str]) -> Self {
        if let Some(patterns) = keys.iter().find_map(|key| Patterns::by_key(old, new, key)) {
            return Self::by_patterns(patterns);
        }
        let candidates = old
            .first()
            .into_iter()
            .flat_map(|first| first.ty().fields());
        let mut best: Option<Self> = None;
        for field in candidates.filter(|field| can_be_a_key(field.ty)) {
            let Some(pairing) = Patterns::by_key(old, new, field.name).map(Self::by_patterns)
            else {
                continue;
            };
            if pairing.count() > best.as_ref().map_or(0, Self::count)
                || (new.is_empty() && best.is_none())
            {
                best = Some(pairing);
            }
            if best
                .as_ref()
                .is_some_and(|best| best.count() == old.len().min(new.len()))
            {
                break;
            }
        }
        match best {
            Some(best) => best.with_renames(old.len()),
            None => Self::by_position(old.len(), new.len()),
        }
    }

    pub(super) fn by_position(old_len: usize, new_len: usize) -> Self {
        let old_of = (0..new_len).map(|position| (position < old_len).then_some(position));
        Self {
            old_of: old_of.collect(),
            patterns: None,
        }
    }

    fn by_patterns(patterns: Patterns) -> Self {
        let mut old_of = patterns.matches();
        keep_longest_rise(&mut old_of);
        Self {
            old_of,
            patterns: Some(patterns),
        }
    }

    fn count(&self) -> usize {
        self.old_of.iter().flatten().count()
    }

    /// If no element has moved, treats an element with a new key as a change to the old element at
    /// that position.
    fn with_renames(mut self, old_len: usize) -> Self {
        let matches = self
            .patterns
            .as_ref()
            .map(Patterns::matches)
            .unwrap_or_default();
        let is_in_place =
            |(position, old): (usize, &Option<usize>)| old.is_none_or(|old| old == position);
        if old_len == matches.len() && matches.iter().enumerate().all(is_in_place) {
            self.old_of = (0..old_len).map(Some).collect();
        }
        self
    }
}

impl Patterns {
    /// `None` unless every element has a value at the path `key`, and no two on one side have the
    /// same.
    pub(super) fn by_key(old: &[View<'_>], new: &[View<'_>], key: &str) -> Option<Self> {
        let unique = |elements: &[View<'_>]| {
            let patterns = elements.iter().map(|element| pattern_for(*element, key));
            let patterns: Vec<_> = patterns.collect::<Option<_>>()?;
            let distinct: HashSet<_> = patterns.iter().collect();
            (distinct.len() == patterns.len()).then_some(patterns)
        };
        Some(Self {
            old: unique(old)?,
            new: unique(new)?,
        })
    }

    /// For each new element, the position of the old one with its key.
    pub(super) fn matches(&self) -> Vec<Option<usize>> {
        let positions: HashMap<_, _> = self.old.iter().zip(0..).collect();
        self.new
            .iter()
            .map(|pattern| positions.get(pattern).copied())
            .collect()
    }
}

/// The JSON of a pattern that matches what has the same value as `view` at the path `key`.
fn pattern_for(view: View<'_>, key: &str) -> Option<String> {
    if let Data::Variant(held) = view.data().ok()? {
        return Some(match key {
            "" => format!("{{\"$type\": {}}}", quoted(held?.ty().qualified_name())),
            _ => format!("{{\"$value\": {}}}", pattern_for(held?, key)?),
        });
    }
    if key.is_empty() {
        return view.label().and(view.to_json(JsonStyle::Compact).ok());
    }
    let (step, rest) = path::split_first(key)?;
    let (name, inner) = match step {
        Step::Field(name) => (name, view.fields().ok()?.get(name)?),
        Step::Element(index) => ("$any", view.element(index).ok()?),
        Step::Key { .. } => return None,
    };
    Some(format!(
        "{{{}: {}}}",
        quoted(name),
        pattern_for(inner, rest)?
    ))
}

/// Whether values of `ty` are exact and short, which excludes floats, arrays and flags.
fn can_be_a_key(ty: Type<'_>) -> bool {
    use Kind::{
        BlobString, Enum, Guid, ObjectReference, Sint8, Sint16, Sint32, Sint64, Uint8, Uint16,
        Uint32, Uint64,
    };
    match ty.kind() {
        Kind::Struct => ty.fields().len() == 1 && ty.fields().all(|only| can_be_a_key(only.ty)),
        Guid | ObjectReference | BlobString | Enum | Uint8 | Uint16 | Uint32 | Uint64 | Sint8
        | Sint16 | Sint32 | Sint64 => true,
        _ => false,
    }
}

/// Unpairs as few elements as it takes for the rest to be in their old order. Those count as
/// removed and added.
fn keep_longest_rise(old_of: &mut [Option<usize>]) {
    // For each length, the element that ends a rise of that length lowest.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = vec![None; old_of.len()];
    for (position, old) in old_of.iter().enumerate().filter(|(_, old)| old.is_some()) {
        let length = ends.partition_point(|&end| old_of[end] < *old);
        previous[position] = length.checked_sub(1).map(|shorter| ends[shorter]);
        if length == ends.len() {
            ends.push(position);
        } else {
            ends[length] = position;
        }
    }
    let rise: HashSet<_> =
        std::iter::successors(ends.last().copied(), |&position| previous[position]).collect();
    for (position, old) in old_of.iter_mut().enumerate() {
        if !rise.contains(&position) {
            *old = None;
        }
    }
}
