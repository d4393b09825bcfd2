//! Running the steps on one array.
//!
//! The elements that were there are changed in place, and new ones are values of their own. Only
//! the end writes the array anew, so the time does not grow with the number of steps times its
//! length.

use std::collections::HashMap;

use gamearc_kfc_resource::view::Elements;
use gamearc_kfc_resource::{Value, View};

use super::apply::{Applier, Spot};
use super::syntax::{Fault, excerpt};
use super::{Patch, Pattern, Position, Selector, Step, StepKind};
use crate::Error;
use crate::known::RECIPE;
use crate::rules::{keys, recipes};

/// With more steps than this, matches are looked up and not searched for.
const MOST_STEPS_UNINDEXED: usize = 8;

/// The number of an element, which stays while others come and go. The old elements have their old
/// positions.
pub(super) type Slot = usize;

/// How steps have moved the elements of an array.
pub(super) struct Rearranged {
    pub(super) old_len: usize,
    /// For each position now, its slot.
    pub(super) order: Vec<Slot>,
}

/// The slots that have, or once had, each value.
type Index = HashMap<Vec<u8>, Vec<Slot>>;

struct Array<'v> {
    value: &'v mut Value,
    spot: &'v Spot,
    old_len: usize,
    added: Vec<Value>,
    /// `None` while no element has come or gone, which spares a list for an array of millions.
    order: Option<Vec<Slot>>,
    /// Slots that are removed, and may still be in `order`.
    is_removed: Vec<bool>,
    /// By a path within the elements. `None` if there are too few steps to be worth it.
    indexes: Option<HashMap<String, Index>>,
}

impl<'d> Applier<'_, 'd> {
    pub(super) fn run_steps(
        &mut self,
        steps: &[Step<'d>],
        value: &mut Value,
        spot: &Spot,
    ) -> Result<Option<Rearranged>, Error> {
        let mut array = Array {
            old_len: value.get(&spot.path)?.elements()?.len(),
            value,
            spot,
            added: Vec::new(),
            order: None,
            is_removed: Vec::new(),
            indexes: (steps.len() > MOST_STEPS_UNINDEXED).then(HashMap::new),
        };
        for step in steps {
            if !self.is_reported(step.json)
                && let Err(error) = self.run_step(step, &mut array)
            {
                self.report(Fault::new(step.json, &spot.place, error));
            }
        }
        let has_new_recipes =
            !array.added.is_empty() && array.stored()?.ty().resolved().hash() == RECIPE;
        let rearranged = array.finish()?;
        if let Some(Rearranged { old_len, order }) = &rearranged
            && has_new_recipes
        {
            let is_new = order.iter().map(|slot| slot >= old_len);
            recipes::check_additions(value.get(&spot.path)?.elements()?.zip(is_new))?;
        }
        Ok(rearranged)
    }

    fn run_step(&mut self, step: &Step<'d>, array: &mut Array<'_>) -> Result<(), Error> {
        match &step.kind {
            StepKind::Merge(selector, patch) => {
                for slot in array.select(selector)? {
                    let place = array.place(slot)?;
                    let (value, path) = array.locate(slot);
                    self.apply(patch, value, &Spot { path, place });
                    array.index(slot)?;
                }
            }
            StepKind::Remove(selector) => {
                for slot in array.select(selector)? {
                    self.note_write(
                        &Spot {
                            path: String::new(),
                            place: array.place(slot)?,
                        },
                        false,
                    );
                    array.remove(slot);
                }
            }
            StepKind::Copy {
                donor,
                changes,
                position,
            } => {
                let slot = array.only_match(donor)?;
                let donor = array.view(slot)?.to_value()?;
                let mut copy = donor.clone();
                let is_recipe = donor.view().ty().resolved().hash() == RECIPE;
                if is_recipe {
                    recipes::prepare_copy(&mut copy)?;
                }
                let faults_before = self.faults.len();
                self.fill(changes, &mut copy, array);
                if is_recipe && self.faults.len() == faults_before {
                    self.effects
                        .recipes
                        .push(recipes::finish_copy(donor.view(), &mut copy)?);
                }
                if self.faults.len() == faults_before {
                    array.insert(copy, position)?;
                }
            }
            StepKind::New { value, position } => {
                let mut element = array.stored()?.ty().default_value()?;
                self.fill(value, &mut element, array);
                array.insert(element, position)?;
            }
        }
        Ok(())
    }

    /// Applies `patch` to an element that is about to be added.
    fn fill(&mut self, patch: &Patch<'d>, element: &mut Value, array: &Array<'_>) {
        let slot = array.old_len + array.added.len();
        let spot_of = |element: &Value| Spot {
            path: String::new(),
            place: keys::place(&array.spot.place, element.view(), slot),
        };
        let mut spot = spot_of(element);
        if patch.json.source().contains("\"$text\"") {
            // A tag is derived from its place, which has the key that the element is yet to get.
            let mut trial = element.clone();
            Applier::new(self.lookup, self.id).apply(patch, &mut trial, &spot);
            spot = spot_of(&trial);
        }
        let writes = self.effects.writes.len();
        self.apply(patch, element, &spot);
        self.effects.writes.truncate(writes);
        self.note_write(&spot_of(element), true);
    }
}

impl Array<'_> {
    /// The old elements.
    fn stored(&self) -> Result<Elements<'_>, Error> {
        Ok(self.value.get(&self.spot.path)?.elements()?)
    }

    fn view(&self, slot: Slot) -> Result<View<'_>, Error> {
        match slot.checked_sub(self.old_len) {
            Some(number) => Ok(self.added[number].view()),
            None => Ok(self.value.get(&self.spot.path)?.element(slot)?),
        }
    }

    /// The value that holds an element, and its path there.
    fn locate(&mut self, slot: Slot) -> (&mut Value, String) {
        match slot.checked_sub(self.old_len) {
            Some(number) => (&mut self.added[number], String::new()),
            None => (self.value, format!("{}[{slot}]", self.spot.path)),
        }
    }

    fn place(&self, slot: Slot) -> Result<String, Error> {
        Ok(keys::place(&self.spot.place, self.view(slot)?, slot))
    }

    fn is_live(&self, slot: Slot) -> bool {
        self.is_removed.get(slot) != Some(&true)
    }

    /// Every element that is not removed, with its slot.
    fn live(&self) -> Result<impl Iterator<Item = (Slot, View<'_>)>, Error> {
        let all = self.stored()?.chain(self.added.iter().map(Value::view));
        Ok(all.enumerate().filter(|(slot, _)| self.is_live(*slot)))
    }

    fn select(&mut self, selector: &Selector<'_>) -> Result<Vec<Slot>, Error> {
        match selector {
            Selector::Index(index) => Ok(vec![self.slot_at(*index)?]),
            Selector::Where {
                pattern,
                is_optional,
            } => {
                let slots = self.matches(pattern)?;
                if slots.is_empty() && !is_optional {
                    return Err(pattern.no_match(self.live()?.map(|(_, view)| view)));
                }
                Ok(slots)
            }
        }
    }

    fn only_match(&mut self, pattern: &Pattern<'_>) -> Result<Slot, Error> {
        match self.matches(pattern)?[..] {
            [only] => Ok(only),
            [] => Err(pattern.no_match(self.live()?.map(|(_, view)| view))),
            ref several => Err(Error::SeveralMatches {
                pattern: excerpt(pattern.json.source()),
                count: several.len(),
            }),
        }
    }

    fn matches(&mut self, pattern: &Pattern<'_>) -> Result<Vec<Slot>, Error> {
        let anchor = self.indexes.as_ref().and_then(|_| pattern.anchor());
        let Some((path, wanted)) = anchor else {
            let matching = self.live()?.filter(|(_, view)| pattern.matches(*view));
            return Ok(matching.map(|(slot, _)| slot).collect());
        };
        let mut candidates = self.look_up(&path, &wanted.to_bytes()?)?;
        candidates.sort_unstable();
        candidates.dedup();
        candidates.retain(|&slot| {
            self.is_live(slot) && self.view(slot).is_ok_and(|view| pattern.matches(view))
        });
        Ok(candidates)
    }

    /// The slots that may have the value `bytes` at `path`. The first call for a path indexes all
    /// elements.
    fn look_up(&mut self, path: &str, bytes: &[u8]) -> Result<Vec<Slot>, Error> {
        let mut indexes = self.indexes.take().unwrap_or_default();
        if !indexes.contains_key(path) {
            let mut index = HashMap::new();
            for (slot, view) in self.live()? {
                enter(&mut index, view, path, slot);
            }
            indexes.insert(path.to_owned(), index);
        }
        let slots = indexes[path].get(bytes).cloned();
        self.indexes = Some(indexes);
        Ok(slots.unwrap_or_default())
    }

    /// Enters a new or changed element into the indexes.
    fn index(&mut self, slot: Slot) -> Result<(), Error> {
        let Some(mut indexes) = self.indexes.take() else {
            return Ok(());
        };
        for (path, index) in &mut indexes {
            enter(index, self.view(slot)?, path, slot);
        }
        self.indexes = Some(indexes);
        Ok(())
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

    fn is_rearranged(&self) -> bool {
        self.order.is_some() || !self.is_removed.is_empty()
    }

    fn slot_at(&mut self, index: usize) -> Result<Slot, Error> {
        if !self.is_rearranged() {
            require_below(index, self.old_len, self.old_len)?;
            return Ok(index);
        }
        let order = self.order();
        require_below(index, order.len(), order.len())?;
        Ok(order[index])
    }

    fn remove(&mut self, slot: Slot) {
        self.is_removed
            .resize(self.old_len + self.added.len(), false);
        self.is_removed[slot] = true;
    }

    fn insert(&mut self, element: Value, position: &Position<'_>) -> Result<(), Error> {
        let slot = self.old_len + self.added.len();
        match position {
            Position::End => self
                .order
                .get_or_insert_with(|| (0..self.old_len).collect())
                .push(slot),
            Position::At(index) => {
                let order = self.order();
                require_below(*index, order.len() + 1, order.len())?;
                order.insert(*index, slot);
            }
            Position::After(pattern) => {
                let before = self.only_match(pattern)?;
                let order = self.order();
                let index = order
                    .iter()
                    .position(|&slot| slot == before)
                    .map_or(order.len(), |index| index + 1);
                order.insert(index, slot);
            }
        }
        self.added.push(element);
        self.index(slot)
    }

    /// Writes the array anew, if elements came or went.
    fn finish(mut self) -> Result<Option<Rearranged>, Error> {
        if !self.is_rearranged() {
            return Ok(None);
        }
        let order = std::mem::take(self.order());
        let old = self.value.get(&self.spot.path)?.to_value()?;
        let mut elements = Vec::with_capacity(order.len());
        for &slot in &order {
            elements.push(match slot.checked_sub(self.old_len) {
                Some(number) => self.added[number].view(),
                None => old.view().element(slot)?,
            });
        }
        self.value.assign_elements(&self.spot.path, &elements)?;
        Ok(Some(Rearranged {
            old_len: self.old_len,
            order,
        }))
    }
}

fn enter(index: &mut Index, element: View<'_>, path: &str, slot: Slot) {
    if let Ok(bytes) = element.get(path).and_then(View::to_bytes) {
        index.entry(bytes).or_default().push(slot);
    }
}

/// Fails unless `index` is below `end`, in an array of `len` elements.
fn require_below(index: usize, end: usize, len: usize) -> Result<(), Error> {
    if index < end {
        return Ok(());
    }
    Err(Error::Unsuitable {
        expected: format!("an `$index` within the array, which has {len} elements"),
        found: index.to_string(),
    })
}
