//! Finding the elements that a step is about.

use gamearc_core::text::wording::counted;
use gamearc_kfc_resource::{Json, View};

use super::{Array, Index, Slot};
use crate::Error;
use crate::patch::Selector;
use crate::patch::apply::Applier;
use crate::patch::pattern::{Anchor, Pattern};
use crate::patch::syntax::Fault;
use crate::rules::types::debug_name;

/// For this many steps, the matches are found by a scan. Then the array is indexed.
const MOST_SCANS: usize = 16;

impl<'d> Applier<'_, 'd> {
    /// Fails with `miss` unless the part `json` of a step `has_matched`. In a `$recurse`, that
    /// waits until the whole tree is done, and this returns whether it has matched here.
    pub(super) fn expect_match(
        &mut self,
        json: Json<'d>,
        has_matched: bool,
        miss: impl FnOnce(&Self) -> Error,
    ) -> Result<bool, Error> {
        let outcome = match &self.misses {
            None if has_matched => return Ok(true),
            None => return Err(miss(self)),
            Some(_) if has_matched => None,
            Some(misses) => {
                // The miss in an empty array cannot name a nearest value, so a later one is better.
                let is_final = |fault: &Option<Fault<'_>>| {
                    let cause = fault.as_ref().map(Fault::cause);
                    !matches!(cause, Some(Error::NoMatch { nearest: None, .. }))
                };
                if misses.get(&json.offset()).is_some_and(is_final) {
                    return Ok(false);
                }
                Some(self.fault(json, miss(self)))
            }
        };
        if let Some(misses) = &mut self.misses {
            misses.insert(json.offset(), outcome);
        }
        Ok(has_matched)
    }

    fn no_match(&self, pattern: &Pattern<'_>, array: &Array) -> Error {
        let candidates = self.live(array).into_iter().flatten();
        // Finding the nearest value compares names, which is slow.
        let charged = self.charge(self.slot_count(array).min(100_000), 256);
        let removers = self
            .task
            .history
            .element_removers(&self.id, &self.cursor.path);
        let error = || {
            pattern
                .no_match(candidates.map(|(_, view)| view))
                .removed_by(removers)
        };
        charged.err().unwrap_or_else(error)
    }

    pub(super) fn select(
        &mut self,
        selector: &Selector<'d>,
        step: Json<'d>,
        array: &mut Array,
    ) -> Result<Vec<Slot>, Error> {
        let (pattern, is_optional) = match selector {
            Selector::Where {
                pattern,
                is_optional,
            } => (pattern, *is_optional),
            &Selector::Index(index) => {
                let (slot, len) = if array.is_rearranged() {
                    self.charge(self.slot_count(array) / 8, 1)?;
                    let order = array.order();
                    (order.get(index).copied(), order.len())
                } else {
                    ((index < array.old_len).then_some(index), array.old_len)
                };
                self.expect_match(step, slot.is_some(), |_| outside(index, len))?;
                return Ok(Vec::from_iter(slot));
            }
        };
        let slots = self.matches(pattern, array)?;
        if !is_optional {
            self.expect_match(step, !slots.is_empty(), |this| {
                this.no_match(pattern, array)
            })?;
        }
        Ok(slots)
    }

    /// `None` only in a `$recurse`, where it may match elsewhere.
    pub(super) fn only_match(
        &mut self,
        pattern: &Pattern<'d>,
        array: &mut Array,
    ) -> Result<Option<Slot>, Error> {
        let slots = self.matches(pattern, array)?;
        if slots.len() > 1 {
            let name = |&slot: &Slot| {
                let element = self.element(array, slot).ok();
                let key =
                    element.map(|element| array.keys.segment_of_new(element, slot).to_string());
                element
                    .and_then(debug_name)
                    .map(str::to_owned)
                    .or(key)
                    .unwrap_or_default()
            };
            return Err(pattern.several_matches(slots.iter().map(name)));
        }
        self.expect_match(pattern.json, !slots.is_empty(), |this| {
            this.no_match(pattern, array)
        })?;
        Ok(slots.first().copied())
    }

    fn matches(&self, pattern: &Pattern<'_>, array: &mut Array) -> Result<Vec<Slot>, Error> {
        let candidates = match pattern.anchor() {
            Some(anchor) => self.candidates(&anchor, array)?,
            None => None,
        };
        let Some(mut slots) = candidates else {
            self.charge(self.slot_count(array), pattern.weight)?;
            let matching = self.live(array)?.filter(|(_, view)| pattern.matches(*view));
            return Ok(matching.map(|(slot, _)| slot).collect());
        };
        self.charge(slots.len() + 1, pattern.weight)?;
        slots.sort_unstable();
        slots.dedup();
        slots.retain(|&slot| {
            array.is_live(slot)
                && self
                    .element(array, slot)
                    .is_ok_and(|view| pattern.matches(view))
        });
        Ok(slots)
    }

    /// The slots that may have the value of `anchor`. `None` if any may.
    fn candidates(
        &self,
        anchor: &Anchor<'_>,
        array: &mut Array,
    ) -> Result<Option<Vec<Slot>>, Error> {
        if array.scans < MOST_SCANS {
            array.scans += 1;
            self.charge(array.old_len / 4, 1)?;
            let mut slots = self.stored()?.positions_of(&anchor.route, anchor.value);
            if let Some(slots) = &mut slots {
                slots.extend(array.old_len..self.slot_count(array));
            }
            return Ok(slots);
        }
        if !array.indexes.contains_key(&anchor.route) {
            self.charge(self.slot_count(array), 32)?;
            let mut index = Index::new();
            for (slot, element) in self.live(array)? {
                enter(&mut index, element, &anchor.route, slot);
            }
            array.indexes.insert(anchor.route.clone(), index);
        }
        let slots = array.indexes[&anchor.route].get(&anchor.value.to_bytes()?);
        Ok(Some(slots.cloned().unwrap_or_default()))
    }

    /// Enters a new or changed element into the indexes.
    pub(super) fn index(&self, array: &mut Array, slot: Slot) -> Result<(), Error> {
        if !array.indexes.is_empty() {
            let element = self.element(array, slot)?;
            for (route, index) in &mut array.indexes {
                enter(index, element, route, slot);
            }
        }
        Ok(())
    }
}

fn enter(index: &mut Index, element: View<'_>, route: &[usize], slot: Slot) {
    if let Ok(bytes) = element.at(route).and_then(View::to_bytes) {
        index.entry(bytes).or_default().push(slot);
    }
}

pub(super) fn outside(index: usize, len: usize) -> Error {
    Error::Unsuitable {
        expected: format!(
            "an `$index` within the array, which has {}",
            counted(len, "element")
        ),
        found: index.to_string(),
    }
}
