//! Running the steps on one array.
//!
//! The elements that were there are changed in place, and new ones are values of their own. Only
//! the end moves any, so the time does not grow with the number of steps times the array's length.

mod select;

use std::collections::HashMap;
use std::mem;

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Elements;
use gamearc_kfc_resource::{ErrorKind, Json, Value, View};

use self::select::outside;
use super::apply::Applier;
use super::context::Work;
use super::effects::{Replaced, WriteKind};
use super::{Patch, Position, Step, StepKind};
use crate::Error;
use crate::query::Segment;
use crate::query::shape::without_optionals;
use crate::rules::arrays::ArrayRule;
use crate::rules::keys::Keys;
use crate::rules::parallel::Rearranged;
use crate::rules::{legacy, recipes};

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
}
