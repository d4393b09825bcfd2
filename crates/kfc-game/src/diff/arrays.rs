//! Comparing arrays and hash maps, and finding the steps from one to the other.

use std::mem;

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Elements;
use gamearc_kfc_resource::{Error, Type, View};

use super::compare::{Comparison, LONGEST_PRINTED};
use super::delta::{Delta, Position, Selector, Step};
use super::pairing::{Pairing, Patterns};
use crate::query::Segment;
use crate::query::shape::without_optionals;
use crate::rules::arrays::{self, UNLISTED};
use crate::rules::keys::Keys;
use crate::rules::map::{self, BUCKETS, Map, VALUES};
use crate::rules::types::debug_name;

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

/// One of the two arrays that are compared.
struct Side<'v> {
    all: Elements<'v>,
    keys: Keys,
    /// The positions of the elements that are compared, in that order.
    positions: Vec<usize>,
    elements: Vec<View<'v>>,
}

impl<'v> Side<'v> {
    fn new(array: View<'v>, keys: Keys, positions: Option<Vec<usize>>) -> Result<Self, Error> {
        let all = array.elements()?;
        let positions = positions.unwrap_or_else(|| (0..all.len()).collect());
        let elements = positions.iter().map(|&position| array.element(position));
        Ok(Self {
            elements: elements.collect::<Result<_, _>>()?,
            all,
            keys,
            positions,
        })
    }

    fn segment(&mut self, number: usize) -> Segment {
        self.keys.segment(&self.all, self.positions[number])
    }
}

impl Comparison {
    pub(super) fn arrays<'v>(
        &mut self,
        old: View<'v>,
        new: View<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        if old.equals(new)? {
            return Ok(None);
        }
        if holds_numbers(old.elements()?.ty()) {
            return self.numbers(old, new);
        }
        let is_fixed = old.ty().kind() == Kind::StaticArray;
        let mut old = Side::new(old, Keys::new(self.rule, old.ty()), None)?;
        let mut new = Side::new(new, Keys::new(self.rule, new.ty()), None)?;
        let pairing = if is_fixed {
            Pairing::by_position(old.elements.len(), new.elements.len())
        } else {
            Pairing::of(&old.elements, &new.elements, old.keys.paths())
        };
        self.steps(&mut old, &mut new, &pairing)
    }

    /// Does `work` on `element`, which is at `position` and has the key `segment`.
    fn in_element<T>(
        &mut self,
        position: usize,
        segment: Segment,
        element: View<'_>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut outer_element = None;
        if matches!(segment, Segment::Key { .. }) && element.fields().is_ok() {
            let name = debug_name(element).map(str::to_owned);
            outer_element = Some(self.element.replace((name, segment.clone())));
        }
        let outer_rule = mem::replace(&mut self.rule, &UNLISTED);
        self.path.push(Segment::Position(position));
        self.keyed_path.push(segment);
        let result = work(self);
        self.path.pop();
        self.keyed_path.pop();
        self.rule = outer_rule;
        if let Some(outer) = outer_element {
            self.element = outer;
        }
        result
    }

    /// The steps come as removals, then changes, then insertions. So a pattern never has two
    /// matches.
    fn steps<'v>(
        &mut self,
        old: &mut Side<'v>,
        new: &mut Side<'v>,
        pairing: &Pairing,
    ) -> Result<Option<Delta<'v>>, Error> {
        let old_type = old.all.ty();
        let patterns = pairing.patterns.as_ref();
        let select = |position: usize| match patterns {
            Some(patterns) => Selector::Where(patterns.old[position].clone()),
            None => Selector::Index(position),
        };
        let mut is_continued = vec![false; old.elements.len()];
        let mut continued = 0;
        let mut changes = Vec::new();
        let mut insertions = Vec::new();
        let last_paired = pairing.old_of.iter().rposition(Option::is_some);
        for (position, old_position) in pairing.old_of.iter().enumerate() {
            let element = new.elements[position];
            let Some(old_position) = *old_position else {
                self.in_element(
                    new.positions[position],
                    new.segment(position),
                    element,
                    |this| this.note(None, Some(element)),
                )?;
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
            let before = old.elements[old_position];
            if before.equals(element)? {
                continue;
            }
            let segment = old.segment(old_position);
            match self.in_element(new.positions[position], segment, before, |this| {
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
        for position in (0..is_continued.len()).filter(|&position| !is_continued[position]) {
            let element = old.elements[position];
            self.in_element(
                old.positions[position],
                old.segment(position),
                element,
                |this| this.note(Some(element), None),
            )?;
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
                    Some((old, new)) => old.equals(new)?,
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
                let segment = Segment::Position(position);
                self.in_element(position, segment, new, |this| this.note(before, after))?;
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
        if old.equals(new)? {
            return Ok(None);
        }
        if let Some(name) = map::repeating_field(old.ty())
            && let Some((old_live, new_live)) = live_positions(old, new)
        {
            let side = |map: View<'v>, positions| {
                let values = map.field(VALUES)?;
                let keys = Keys::new(arrays::rule(map.ty(), VALUES), values.ty());
                Side::new(values, keys, Some(positions))
            };
            let mut old_side = side(old, old_live)?;
            let new_values = side(new, new_live.clone())?.elements;
            if let Some(patterns) = Patterns::by_key(&old_side.elements, &new_values, name) {
                // The order means nothing, so every new value goes last.
                let mut pairs: Vec<_> = patterns.matches().into_iter().zip(new_live).collect();
                pairs.sort_by_key(|(old_position, _)| old_position.unwrap_or(usize::MAX));
                let (old_of, new_order) = pairs.into_iter().unzip();
                let mut new_side = side(new, new_order)?;
                let patterns = Some(patterns);
                let pairing = Pairing { old_of, patterns };
                let steps = self.in_field(old.ty(), VALUES, |this| {
                    this.steps(&mut old_side, &mut new_side, &pairing)
                })?;
                return Ok(steps.map(|steps| Delta::Fields(vec![(VALUES, steps)])));
            }
        }

        // Giving the buckets keeps a mod from rebuilding them.
        let Some(Delta::Fields(mut deltas)) = self.fields(old, new)? else {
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

/// The positions of the values that the game can find in each map. `None` unless both are valid,
/// have the same number of buckets, and have nothing but their three arrays.
fn live_positions(old: View<'_>, new: View<'_>) -> Option<(Vec<usize>, Vec<usize>)> {
    let read = |view: View<'_>| {
        let is_valid = view.ty().fields().len() == 3 && map::problem(view).ok()?.is_none();
        Map::read(view).ok().filter(|_| is_valid)
    };
    let (old, new) = (read(old)?, read(new)?);
    let positions = old.live_positions().ok().zip(new.live_positions().ok());
    positions.filter(|_| old.has_same_bucket_count(&new))
}
