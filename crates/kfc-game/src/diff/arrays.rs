//! Comparing arrays and hash maps, and finding the steps from one to the other.

use std::fmt::Write;

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Error, Type, View};

use super::compare::{Comparison, LONGEST_PRINTED};
use super::delta::{Delta, Position, Selector, Step};
use super::pairing::{Pairing, Patterns};
use crate::equal::is_equal;
use crate::patch::without_optionals;
use crate::rules::keys::{self, Key};
use crate::rules::map::{self, BUCKETS, VALUES};

/// In an array of bytes, more differences than this are one change.
const MOST_BYTE_CHANGES: usize = 16;
/// The same, for an array that is too long to print.
const MOST_BYTE_CHANGES_IF_LONG: usize = 1000;
/// A step takes about as much text as this many plain numbers.
const NUMBERS_IN_A_STEP: usize = 16;

/// Whether an array of `element`s is plain data, in which nothing has an identity.
fn holds_numbers(element: Type<'_>) -> bool {
    use Kind::{
        BlobArray, BlobOptional, BlobString, BlobVariant, Guid, ObjectReference, StaticArray,
        Struct,
    };
    !matches!(
        element.kind(),
        Struct
            | BlobVariant
            | BlobOptional
            | BlobArray
            | StaticArray
            | BlobString
            | Guid
            | ObjectReference
    )
}

/// What people know an element by, if it has a key.
fn name_of(element: View<'_>) -> Option<String> {
    let key = Key::of(element).filter(|key| !matches!(key, Key::Itself(_)))?;
    let debug_name = element
        .fields()
        .ok()?
        .get("debugName")
        .and_then(|name| name.as_str().ok());
    Some(match debug_name {
        Some(name) if !name.is_empty() => format!("{name}, {}", key.to_label()),
        _ => key.to_label(),
    })
}

impl Comparison {
    pub(super) fn arrays<'v>(
        &mut self,
        old: View<'v>,
        new: View<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        if is_equal(old, new)? {
            return Ok(None);
        }
        let old_elements = old.elements()?;
        let old_type = old_elements.ty();
        if holds_numbers(old_type) {
            return self.numbers(old, new);
        }
        let old_elements: Vec<_> = old_elements.collect();
        let new_elements: Vec<_> = new.elements()?.collect();
        let pairing = match old.ty().kind() {
            Kind::StaticArray => Pairing::by_position(old_elements.len(), new_elements.len()),
            _ => Pairing::of(&old_elements, &new_elements),
        };
        self.steps(&old_elements, &new_elements, old_type, &pairing)
    }

    /// Does `work` on the element at `position`, which `element` is one side of.
    fn in_element<T>(
        &mut self,
        position: usize,
        element: View<'_>,
        old_position: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let path_len = self.path.len();
        let place = keys::place(&self.place, element, old_position);
        let outer_place = std::mem::replace(&mut self.place, place);
        let outer_key = self.key.clone();
        let was_in_array = std::mem::replace(&mut self.is_in_array, true);
        // Writing to a `String` cannot fail.
        let _ = write!(self.path, "[{position}]");
        if let Some(name) = name_of(element) {
            self.key = Some(name);
        }
        let result = work(self);
        self.path.truncate(path_len);
        self.place = outer_place;
        self.key = outer_key;
        self.is_in_array = was_in_array;
        result
    }

    /// The steps come as removals, then changes, then insertions. So a pattern never has two
    /// matches.
    fn steps<'v>(
        &mut self,
        old: &[View<'v>],
        new: &[View<'v>],
        old_type: Type<'v>,
        pairing: &Pairing,
    ) -> Result<Option<Delta<'v>>, Error> {
        let patterns = pairing.patterns.as_ref();
        let select = |position: usize| match patterns {
            Some(patterns) => Selector::Where(patterns.old[position].clone()),
            None => Selector::Index(position),
        };
        let mut is_continued = vec![false; old.len()];
        let mut continued = 0;
        let mut changes = Vec::new();
        let mut insertions = Vec::new();
        let last_paired = pairing.old_of.iter().rposition(Option::is_some);
        for (position, (&element, old_position)) in new.iter().zip(&pairing.old_of).enumerate() {
            let Some(old_position) = *old_position else {
                self.in_element(position, element, position, |this| {
                    this.note(None, Some(element))
                })?;
                let position = match (patterns, position.checked_sub(1)) {
                    _ if last_paired.is_none_or(|last| position > last) => Position::End,
                    (Some(patterns), Some(before)) => Position::After(patterns.new[before].clone()),
                    _ => Position::At(position),
                };
                insertions.push(Step::Insert {
                    new: element,
                    old_type,
                    position,
                });
                continue;
            };
            is_continued[old_position] = true;
            continued += 1;
            let before = old[old_position];
            if is_equal(before, element)? {
                continue;
            }
            match self.in_element(position, before, old_position, |this| {
                this.values(before, element)
            })? {
                // A step's `$value` cannot make a variant empty.
                Some(Delta::Whole { .. })
                    if without_optionals(old_type).kind() == Kind::BlobVariant =>
                {
                    changes.push(Step::Remove(select(old_position)));
                    changes.push(Step::Insert {
                        new: element,
                        old_type,
                        position: Position::At(continued - 1),
                    });
                }
                Some(delta) => changes.push(Step::Change(select(old_position), delta)),
                None => {}
            }
        }

        let mut steps = Vec::new();
        for (position, &element) in old
            .iter()
            .enumerate()
            .filter(|(position, _)| !is_continued[*position])
        {
            self.in_element(position, element, position, |this| {
                this.note(Some(element), None)
            })?;
            steps.push(Step::Remove(select(position)));
        }
        // From the end, so that each removal leaves the other positions as they are.
        steps.reverse();
        steps.extend(changes);
        steps.extend(insertions);
        Ok((!steps.is_empty()).then_some(Delta::Steps(steps)))
    }

    /// Compares arrays of plain numbers by position. A mod gets steps if few differ, and else the
    /// whole array.
    fn numbers<'v>(&mut self, old: View<'v>, new: View<'v>) -> Result<Option<Delta<'v>>, Error> {
        let old_elements = old.elements()?;
        let new_elements = new.elements()?;
        let len = new_elements.len();
        let most_steps = len / NUMBERS_IN_A_STEP;
        let bytes = old_elements.as_bytes().zip(new_elements.as_bytes());
        let most_listed = match bytes {
            _ if len > LONGEST_PRINTED => MOST_BYTE_CHANGES_IF_LONG,
            Some(_) => MOST_BYTE_CHANGES,
            None => usize::MAX,
        };
        let has_other_length = old_elements.len() != len;
        if has_other_length && (bytes.is_some() || len.max(old_elements.len()) > LONGEST_PRINTED) {
            self.note(Some(old), Some(new))?;
            return Ok(Some(Delta::whole(old, new)));
        }

        let mut differing = Vec::new();
        let enough = most_steps.max(most_listed).saturating_add(1);
        if let Some((old, new)) = bytes {
            differing.extend(
                (0..len)
                    .filter(|&position| old[position] != new[position])
                    .take(enough),
            );
        } else {
            for position in 0..len.max(old_elements.len()) {
                let is_same = match old_elements.get(position).zip(new_elements.get(position)) {
                    Some((old, new)) => is_equal(old, new)?,
                    None => false,
                };
                if !is_same && differing.len() < enough {
                    differing.push(position);
                }
            }
        }

        if differing.len() <= most_listed {
            for &position in &differing {
                let before = old_elements.get(position);
                let after = new_elements.get(position);
                self.in_element(
                    position,
                    before.or(after).unwrap_or(new),
                    position,
                    |this| this.note(before, after),
                )?;
            }
        } else if len > LONGEST_PRINTED {
            let after = format!("\"{len} elements, over {most_listed} of them changed\"");
            self.note_text(Some(format!("\"{len} elements\"")), Some(after));
        } else {
            self.note(Some(old), Some(new))?;
        }
        if has_other_length || differing.len() > most_steps {
            return Ok(Some(Delta::whole(old, new)));
        }
        let mut steps = Vec::new();
        for position in differing {
            let delta = Delta::whole(old.element(position)?, new.element(position)?);
            steps.push(Step::Change(Selector::Index(position), delta));
        }
        Ok(Some(Delta::Steps(steps)))
    }

    /// Compares two hash maps by their keys. A mod's steps go on `values`, and the rest follows
    /// from those.
    pub(super) fn maps<'v>(
        &mut self,
        old: View<'v>,
        new: View<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        if is_equal(old, new)? {
            return Ok(None);
        }
        let has_same_buckets =
            old.field(BUCKETS)?.elements()?.len() == new.field(BUCKETS)?.elements()?.len();
        if let Some(name) = map::repeating_field(old)
            && has_same_buckets
            && old.fields()?.len() == 3
            && let Some((old_values, new_values)) = live_values(old).zip(live_values(new))
            && let Some(patterns) = Patterns::by_field(&old_values, &new_values, name)
        {
            // The order means nothing, so every new value goes last.
            let mut pairs: Vec<_> = patterns.matches().into_iter().zip(new_values).collect();
            pairs.sort_by_key(|(old_position, _)| old_position.unwrap_or(usize::MAX));
            let (old_of, new_values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
            let pairing = Pairing {
                old_of,
                patterns: Some(patterns),
            };
            let old_type = old.field(VALUES)?.elements()?.ty();
            let steps = self.in_field(VALUES, |this| {
                this.steps(&old_values, &new_values, old_type, &pairing)
            })?;
            return Ok(steps.map(|steps| Delta::Fields(vec![(VALUES, steps)])));
        }

        // No valid map, or one of another size. Giving its buckets keeps a mod from rebuilding it.
        let Some(Delta::Fields(mut deltas)) = self.fields(&old.fields()?, &new.fields()?)? else {
            return Ok(None);
        };
        if !deltas.iter().any(|(name, _)| *name == BUCKETS) {
            deltas.push((
                BUCKETS,
                Delta::whole(old.field(BUCKETS)?, new.field(BUCKETS)?),
            ));
        }
        Ok(Some(Delta::Fields(deltas)))
    }
}

/// The values that the game can find; `None` unless the map is valid, and each value repeats its
/// key.
fn live_values(map: View<'_>) -> Option<Vec<View<'_>>> {
    let keys = map::keys(map).ok()?;
    let repeated = map::repeated_keys(map).ok()?;
    let Ok(Data::Array(values)) = map.field(VALUES).ok()?.data() else {
        return None;
    };
    let mut live = Vec::new();
    for position in map::live_positions(map).ok()? {
        if keys.len() != values.len() || repeated.get(position) != keys.get(position) {
            return None;
        }
        live.push(values.get(position)?);
    }
    Some(live)
}
