//! Running the steps on one array.
//!
//! The elements that were there are changed in place, and new ones are values of their own. Only
//! the end moves any, so the time does not grow with the number of steps times the array's length.

use std::collections::HashMap;
use std::mem;

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Elements;
use gamearc_kfc_resource::{ErrorKind, Json, Value, View};

use super::apply::Applier;
use super::context::Work;
use super::effects::{Replaced, WriteKind};
use super::pattern::{Anchor, Pattern};
use super::{Patch, Position, Selector, Step, StepKind};
use crate::Error;
use crate::query::Segment;
use crate::query::shape::without_optionals;
use crate::rules::arrays::ArrayRule;
use crate::rules::keys::Keys;
use crate::rules::parallel::Rearranged;
use crate::rules::types::debug_name;
use crate::rules::{legacy, recipes};

/// For this many steps, the matches are found by a scan. Then the array is indexed.
const MOST_SCANS: usize = 16;

/// The number of an element, which stays while others come and go. The old elements have their old
/// positions.
type Slot = usize;

/// The slots that have, or once had, each encoded value.
type Index = HashMap<Vec<u8>, Vec<Slot>>;

struct Array {
    keys: Keys,
    old_len: usize,
    /// Where in the applier's values the added elements start.
    first_added: usize,
    /// `None` while no element has come or gone, which spares a list for an array of millions.
    order: Option<Vec<Slot>>,
    /// Slots that are removed, and may still be in `order`.
    is_removed: Vec<bool>,
    scans: usize,
    /// By a route within the elements.
    indexes: HashMap<Vec<usize>, Index>,
}

impl Array {
    fn is_live(&self, slot: Slot) -> bool {
        self.is_removed.get(slot) != Some(&true)
    }

    fn is_rearranged(&self) -> bool {
        self.order.is_some() || !self.is_removed.is_empty()
    }

    /// The slots in their present order, without the removed ones.
    fn order(&mut self) -> &mut Vec<Slot> {
        let order = self
            .order
            .get_or_insert_with(|| (0..self.old_len).collect());
        if !self.is_removed.is_empty() {
            order.retain(|&slot| self.is_removed.get(slot) != Some(&true));
        }
        order
    }
}

impl<'d> Applier<'_, 'd> {
    pub(super) fn run_steps(
        &mut self,
        rule: &ArrayRule,
        steps: &[Step<'d>],
    ) -> Result<Option<Rearranged>, Error> {
        self.effects.touches_arrays = true;
        let view = self.here()?;
        let mut array = Array {
            keys: Keys::new(rule, view.ty()),
            old_len: view.elements()?.len(),
            first_added: self.values.len(),
            order: None,
            is_removed: Vec::new(),
            scans: 0,
            indexes: HashMap::new(),
        };
        for step in steps {
            if !self.has_given_up
                && !self.is_reported(step.json)
                && let Err(error) = self.run_step(step, &mut array)
            {
                self.report(self.fault(step.json, error));
            }
        }
        let added = self.values.split_off(array.first_added);
        let added_len: usize = added.iter().map(Value::footprint).sum();
        self.detached_len = self.detached_len.saturating_sub(added_len);
        if !array.is_rearranged() || self.has_given_up {
            return Ok(None);
        }
        let moves = Rearranged {
            order: mem::take(array.order()),
            old_len: array.old_len,
        };
        self.rearrange(&moves, added)?;
        Ok(Some(moves))
    }

    /// Puts the `added` elements into the array here, and gives it its new order.
    fn rearrange(&mut self, moves: &Rearranged, added: Vec<Value>) -> Result<(), Error> {
        let Rearranged { old_len, order } = moves;
        self.charge(order.len(), 1)?;
        self.effects.has_changed |= !self.is_covered;
        let array = self.here()?;
        if without_optionals(array.ty()).kind() == Kind::StaticArray {
            let old = array.to_value()?;
            let all: Vec<_> = old
                .view()
                .elements()?
                .chain(added.iter().map(Value::view))
                .collect();
            let elements: Vec<_> = order.iter().map(|&slot| all[slot]).collect();
            return Ok(self.values[self.cursor.value].set_at(&self.cursor.route, &elements)?);
        }
        let value = &mut self.values[self.cursor.value];
        let len = old_len + added.len();
        for (number, element) in added.into_iter().enumerate() {
            value.insert_at(&self.cursor.route, old_len + number, element.view())?;
        }
        if !order.iter().copied().eq(0..len) {
            value.rearrange_at(&self.cursor.route, order)?;
        }
        Ok(())
    }

    fn run_step(&mut self, step: &Step<'d>, array: &mut Array) -> Result<(), Error> {
        match &step.kind {
            StepKind::Merge(selector, patch) => {
                for slot in self.select(selector, step.json, array)? {
                    self.in_slot(array, slot, |this| this.apply(patch))?;
                    self.index(array, slot)?;
                }
            }
            StepKind::Remove(selector) => {
                for slot in self.select(selector, step.json, array)? {
                    self.in_slot(array, slot, Self::note_removal)??;
                    array.is_removed.resize(self.slot_count(array), false);
                    array.is_removed[slot] = true;
                }
            }
            StepKind::Copy {
                donor,
                changes,
                position,
            } => {
                let Some(slot) = self.only_match(donor, array)? else {
                    return Ok(());
                };
                let donor = self.element(array, slot)?.to_value()?;
                let mut copy = donor.clone();
                let is_recipe = recipes::is_recipe(donor.view().ty());
                if is_recipe {
                    recipes::prepare_copy(&mut copy)?;
                }
                let Some(mut copy) = self.filled(copy, changes, array)? else {
                    return Ok(());
                };
                if is_recipe {
                    let recipe = recipes::finish_copy(donor.view(), &mut copy)?;
                    self.effects.recipes.push(recipe);
                }
                self.insert(copy, position, step.json, array)?;
            }
            StepKind::New { value, position } => {
                let default = self.stored()?.ty().default_value()?;
                if let Some(element) = self.filled(default, value, array)? {
                    self.insert(element, position, step.json, array)?;
                }
            }
        }
        Ok(())
    }

    fn note_removal(&mut self) -> Result<(), Error> {
        self.charge(1, Work::WRITE)?;
        let mut replaced = None;
        if self.is_contested() {
            let old = self.here()?.to_value()?;
            replaced = Some(Replaced::new(old, None));
        }
        self.note_write(WriteKind::Remove, replaced);
        Ok(())
    }

    /// The elements that the array here had at the start.
    fn stored(&self) -> Result<Elements<'_>, Error> {
        Ok(self.here()?.elements()?)
    }

    fn slot_count(&self, array: &Array) -> usize {
        array.old_len + self.values.len() - array.first_added
    }

    fn element(&self, array: &Array, slot: Slot) -> Result<View<'_>, Error> {
        match slot.checked_sub(array.old_len) {
            Some(number) => Ok(self.values[array.first_added + number].view()),
            None => Ok(self.here()?.element(slot)?),
        }
    }

    /// Every element that is not removed, with its slot.
    fn live<'s>(
        &'s self,
        array: &'s Array,
    ) -> Result<impl Iterator<Item = (Slot, View<'s>)>, Error> {
        let added = self.values[array.first_added..].iter().map(Value::view);
        let all = self.stored()?.chain(added).enumerate();
        Ok(all.filter(|(slot, _)| array.is_live(*slot)))
    }

    /// Does `work` on the element of the array here that was at `position` at the start.
    pub(super) fn in_element<T>(
        &mut self,
        keys: &mut Keys,
        position: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Error> {
        let segment = keys.segment(&self.stored()?, position);
        let tag_name = self.tag_name(self.here()?.element(position)?, position);
        self.cursor.route.push(position);
        let result = self.in_segment(segment, &tag_name, work);
        self.cursor.route.pop();
        Ok(result)
    }

    /// Does `work` on `values[number]`, which is to become the element `segment` of the array here.
    pub(super) fn in_detached<T>(
        &mut self,
        number: usize,
        segment: Segment,
        tag_name: &str,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer_value = mem::replace(&mut self.cursor.value, number);
        let outer_route = mem::take(&mut self.cursor.route);
        let result = self.in_segment(segment, tag_name, work);
        self.cursor.value = outer_value;
        self.cursor.route = outer_route;
        result
    }

    fn in_segment<T>(
        &mut self,
        segment: Segment,
        tag_name: &str,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer_len = self.cursor.tag_path.len();
        let was_ambiguous = self.cursor.is_ambiguous;
        if self.names_tags() {
            let is_its_key =
                matches!(segment, Segment::Key { .. }) && segment.to_string() == tag_name;
            self.cursor.is_ambiguous |= !is_its_key;
            self.cursor.tag_path.push_str(tag_name);
        }
        self.cursor.path.push(segment);
        let result = work(self);
        self.cursor.path.pop();
        self.cursor.tag_path.truncate(outer_len);
        self.cursor.is_ambiguous = was_ambiguous;
        result
    }

    fn tag_name(&self, element: View<'_>, slot: Slot) -> String {
        if self.names_tags() {
            legacy::element_name(element, slot)
        } else {
            String::new()
        }
    }

    fn in_slot<T>(
        &mut self,
        array: &mut Array,
        slot: Slot,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Error> {
        let Some(number) = slot.checked_sub(array.old_len) else {
            return self.in_element(&mut array.keys, slot, work);
        };
        let number = array.first_added + number;
        let element = &self.values[number];
        let segment = array.keys.segment_of_new(element.view(), slot);
        let tag_name = self.tag_name(element.view(), slot);
        let old_len = element.footprint();
        let result = self.in_detached(number, segment, &tag_name, work);
        self.detached_len = self.detached_len.saturating_sub(old_len);
        self.hold(self.values[number].footprint())?;
        Ok(result)
    }

    /// Accounts for `len` more bytes that are to go into the resource.
    fn hold(&mut self, len: usize) -> Result<(), Error> {
        self.detached_len += len;
        let limit = self.values[0].size_limit();
        if self.values[0].footprint() + self.detached_len > limit {
            return Err(Error::Typed(ErrorKind::TooLarge(limit).into()));
        }
        Ok(())
    }

    /// `element` after `patch`, ready to be added. `None` if that met a fault.
    fn filled(
        &mut self,
        element: Value,
        patch: &Patch<'d>,
        array: &Array,
    ) -> Result<Option<Value>, Error> {
        self.charge(1, Work::WRITE + element.footprint())?;
        let slot = self.slot_count(array);
        let faults_before = self.faults.len();
        let was_covered = mem::replace(&mut self.is_covered, true);
        let fill = |this: &mut Self, element: Value, named_as: View<'_>| {
            let segment = array.keys.segment_of_new(named_as, slot);
            let tag_name = this.tag_name(named_as, slot);
            let number = this.values.len();
            this.values.push(element);
            this.in_detached(number, segment, &tag_name, |this| this.apply(patch));
            this.values.remove(number)
        };
        let mut named_as = element.clone();
        // A tag is named after the key that the element is yet to get, which only a trial shows.
        if self.names_tags() && !self.is_trial {
            let (texts, recipes) = (self.effects.texts.len(), self.effects.recipes.len());
            self.is_trial = true;
            named_as = fill(self, named_as, element.view());
            self.is_trial = false;
            self.effects.texts.truncate(texts);
            self.effects.recipes.truncate(recipes);
        }
        let element = fill(self, element, named_as.view());
        self.is_covered = was_covered;
        Ok((self.faults.len() == faults_before).then_some(element))
    }

    fn insert(
        &mut self,
        element: Value,
        position: &Position<'d>,
        step: Json<'d>,
        array: &mut Array,
    ) -> Result<(), Error> {
        let slot = self.slot_count(array);
        match position {
            Position::End => {
                let old_len = array.old_len;
                array
                    .order
                    .get_or_insert_with(|| (0..old_len).collect())
                    .push(slot);
            }
            Position::At(index) => {
                self.charge(slot / 8, 1)?;
                let order = array.order();
                let is_inside = *index <= order.len();
                if !self.expect_match(step, is_inside, |_| outside(*index, order.len()))? {
                    return Ok(());
                }
                order.insert(*index, slot);
            }
            Position::After(pattern) => {
                self.charge(slot / 8, 1)?;
                let Some(before) = self.only_match(pattern, array)? else {
                    return Ok(());
                };
                let order = array.order();
                let index = order.iter().position(|&slot| slot == before);
                order.insert(index.map_or(order.len(), |index| index + 1), slot);
            }
        }
        self.cursor
            .path
            .push(array.keys.segment_of_new(element.view(), slot));
        self.note_write(WriteKind::Relative, None);
        self.cursor.path.pop();
        let len = element.footprint();
        self.values.push(element);
        self.hold(len)?;
        self.index(array, slot)
    }

    /// Fails with `miss` unless the part `json` of a step `has_matched`. In a `$recurse`, that
    /// waits until the whole tree is done, and this returns whether it has matched here.
    fn expect_match(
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
                let is_final = |fault: &Option<super::Fault<'_>>| {
                    let cause = fault.as_ref().map(super::Fault::cause);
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

    fn select(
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
    fn only_match(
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
    fn index(&self, array: &mut Array, slot: Slot) -> Result<(), Error> {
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

fn outside(index: usize, len: usize) -> Error {
    Error::Unsuitable {
        expected: format!(
            "an `$index` within the array, which has {}",
            crate::wording::counted(len, "element")
        ),
        found: index.to_string(),
    }
}
