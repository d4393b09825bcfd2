//! Checking one array against its row in the table: its order, its keys and its length.

use std::collections::HashMap;

use gamearc_kfc_resource::View;
use gamearc_kfc_resource::view::Elements;

use super::arrays::{ArrayRule, Order, Repeats};
use super::inspect::{Finding, Repair};
use super::keys::{self, Keys};
use super::{ids, map};
use crate::query::shape::{approximate, is_same, member};
use crate::{Error, Rule};

impl ArrayRule {
    /// Whether a mod's documents can leave the array in need of a repair, or with a fault.
    pub(super) fn needs_settling(&self) -> bool {
        let is_sorted = matches!(self.order, Order::Ascending(_) | Order::Descending(_));
        is_sorted
            || self.index_map().is_some()
            || self.repeats == Repeats::Refused
            || self.most < usize::MAX
    }

    pub(super) fn needs_checking(&self) -> bool {
        self.needs_settling() || self.order != Order::Free || self.repeats != Repeats::Allowed
    }
}

/// The array at `position` of a struct, before and after an edit.
pub(super) struct EditedArray<'v> {
    pub(super) rule: &'static ArrayRule,
    pub(super) position: usize,
    pub(super) old_owner: Option<View<'v>>,
    pub(super) owner: View<'v>,
}

impl<'v> EditedArray<'v> {
    /// The rules that the edit breaks. The routes start at the struct.
    pub(super) fn check(&self) -> Result<Vec<Finding>, Error> {
        let mut findings = Vec::new();
        let array = self.owner.child(self.position)?;
        let old_array = self
            .old_owner
            .map(|owner| owner.child(self.position))
            .transpose()?;
        let has_changed = old_array.is_none_or(|old| !is_same(old, array));
        let new = array.elements()?;
        let old = old_array.map(View::elements).transpose()?;
        let keys = Keys::new(self.rule, array.ty());
        if has_changed {
            findings.extend(self.check_length(old.as_ref(), &new));
            findings.extend(self.check_repeats(&keys, old.as_ref(), &new));
        }
        findings.extend(match self.rule.order {
            Order::Parallel(other) => self.check_parallel(other),
            // A map cannot be built from keys that repeat.
            Order::IndexedBy(map) if findings.is_empty() => {
                self.check_index(map, &new, has_changed)?
            }
            _ if !has_changed => None,
            Order::Ascending(path) => self.check_sorted(path, 1.0, old.as_ref(), &new),
            Order::Descending(path) => self.check_sorted(path, -1.0, old.as_ref(), &new),
            Order::Fixed => old.and_then(|old| self.check_positions(&keys, &old, &new)),
            Order::Free | Order::IndexedBy(_) => None,
        });
        Ok(findings)
    }

    fn finding(&self, rule: Rule, detail: String) -> Finding {
        Finding::new(rule, vec![self.position], detail)
    }

    fn check_length(&self, old: Option<&Elements<'v>>, new: &Elements<'v>) -> Option<Finding> {
        let (len, most) = (new.len(), self.rule.most);
        if len <= most || old.is_some_and(|old| old.len() >= len) {
            return None;
        }
        let detail =
            format!("the array would have {len} elements, but the game allows at most {most}");
        Some(Finding::fault(Rule::Limit, vec![self.position], detail))
    }

    fn check_repeats(
        &self,
        keys: &Keys,
        old: Option<&Elements<'v>>,
        new: &Elements<'v>,
    ) -> Vec<Finding> {
        let mut findings = Vec::new();
        let Some(path) = keys
            .paths()
            .first()
            .filter(|_| self.rule.repeats != Repeats::Allowed)
        else {
            return findings;
        };
        // How often each key occurred before the edit, and how often it has been seen since.
        let mut counts = HashMap::<_, (usize, usize)>::new();
        for label in old
            .cloned()
            .into_iter()
            .flatten()
            .filter_map(|old| keys::label(old, path))
        {
            counts.entry(label).or_default().0 += 1;
        }
        let is_fault = self.rule.repeats == Repeats::Refused;
        for (position, element) in new.clone().enumerate() {
            let Some(label) = keys::label(element, path) else {
                continue;
            };
            let (before, now) = counts.entry(label.clone()).or_default();
            *now += 1;
            let detail = match *now {
                _ if now <= before => continue,
                1 if is_fault && label == "0" => {
                    format!("its `{path}` is 0, which the game treats as no id")
                }
                1 => continue,
                _ if path.is_empty() => format!("`{label}` is in this array more than once"),
                _ => format!("another element has the same `{path}`, {label}"),
            };
            let mut finding = self.finding(Rule::UniqueId, detail);
            finding.is_fault = is_fault;
            finding.element = Some(keys.segment_of_new(element, position));
            findings.push(finding);
        }
        findings
    }

    fn check_parallel(&self, other: &str) -> Option<Finding> {
        // The keys and values of a hash map are checked with its buckets.
        if map::is_map(self.owner.fields().ok()?.ty()) {
            return None;
        }
        let lengths = |owner: View<'_>| {
            let own = owner.child(self.position).ok()?.elements().ok()?.len();
            Some((own, owner.field(other).ok()?.elements().ok()?.len()))
        };
        let (own, others) = lengths(self.owner)?;
        let was_in_step = self
            .old_owner
            .and_then(lengths)
            .is_none_or(|(own, others)| own == others);
        let detail = format!(
            "this array has length {own} and `{other}` has length {others}, but their elements are \
             paired by position"
        );
        (own != others && was_in_step).then(|| self.finding(Rule::ParallelArrays, detail))
    }

    fn check_index(
        &self,
        name: &str,
        new: &Elements<'v>,
        has_changed: bool,
    ) -> Result<Option<Finding>, Error> {
        let map = member(self.owner.fields()?.ty(), name).filter(|(_, ty)| map::is_map(*ty));
        let Some((position, _)) = map else {
            return Ok(None);
        };
        let map = self.owner.child(position)?;
        let old_map = self
            .old_owner
            .map(|owner| owner.child(position))
            .transpose()?;
        if !has_changed && old_map.is_some_and(|old| is_same(old, map)) {
            return Ok(None);
        }
        let key = self.rule.keys[0];
        let ids = ids::column(new, key)?;
        if map::is_index_of(map, &ids)? {
            return Ok(None);
        }
        let detail = format!(
            "this hash map does not map each `{key}` to the position of its element, so the game \
             finds the wrong element or none"
        );
        let finding = Finding::new(Rule::HashMap, vec![position], detail);
        Ok(Some(finding.repaired_by(Repair::RebuildIndex(ids))))
    }

    /// `sign` is 1 for an ascending order, and -1 for a descending one.
    fn check_sorted(
        &self,
        path: &str,
        sign: f64,
        old: Option<&Elements<'v>>,
        new: &Elements<'v>,
    ) -> Option<Finding> {
        let numbers = |elements: &Elements<'v>| {
            let number = |element: View<'_>| Some(sign * approximate(element.get(path).ok()?)?);
            elements.clone().map(number).collect::<Option<Vec<_>>>()
        };
        // The game can depend on the order only where its own data has it.
        if old.is_some_and(|old| numbers(old).is_none_or(|old| !old.is_sorted())) {
            return None;
        }
        let numbers = numbers(new).filter(|numbers| !numbers.is_sorted())?;
        let mut order: Vec<_> = (0..numbers.len()).collect();
        order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
        let direction = if sign > 0.0 {
            "ascending"
        } else {
            "descending"
        };
        let detail = match path {
            "" => format!("its elements must be in {direction} order"),
            _ => format!(
                "its elements must be in {direction} order of `{path}`, or the game misses some"
            ),
        };
        Some(
            self.finding(Rule::SortedArray, detail)
                .repaired_by(Repair::Reorder(order)),
        )
    }

    fn check_positions(
        &self,
        keys: &Keys,
        old: &Elements<'v>,
        new: &Elements<'v>,
    ) -> Option<Finding> {
        let has_moved = match keys::old_positions(keys, old, new) {
            _ if new.len() < old.len() => true,
            Some(old_positions) => {
                let mut kept = old_positions.into_iter().enumerate();
                // Where a key repeats, an element is not moved if its own position has that key.
                kept.any(|(position, old_position)| {
                    let label = |elements: &Elements<'v>| {
                        keys::label(elements.get(position)?, keys.paths()[0])
                    };
                    let is_displaced = new.len() > old.len() && position >= old.len();
                    old_position.is_some_and(|old| old != position)
                        && (is_displaced || label(old) != label(new))
                })
            }
            // Without keys, an insertion shows in the old last element being last again.
            None => {
                let last = |elements: &Elements<'v>| elements.get(elements.len().checked_sub(1)?);
                let is_prefix = old
                    .clone()
                    .zip(new.clone())
                    .all(|(old, new)| is_same(old, new));
                let ends_alike = last(old)
                    .zip(last(new))
                    .is_some_and(|(old, new)| is_same(old, new));
                new.len() > old.len() && !is_prefix && ends_alike
            }
        };
        let detail = "the game refers to these elements by position, and some were removed or \
            moved; add new ones only at the end";
        has_moved.then(|| self.finding(Rule::FixedPositions, detail.to_owned()))
    }
}
