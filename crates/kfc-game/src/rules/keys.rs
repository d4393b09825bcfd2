//! Naming an array's elements by their keys. Positions move with every update and every other mod.

use std::borrow::Cow;
use std::collections::HashMap;

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::{Data, Elements};
use gamearc_kfc_resource::{Type, View};

use super::arrays::{self, ArrayRule, ITSELF, UNLISTED};
use crate::query::shape::{element_type, is_guid, member, route_to, without_optionals};
use crate::query::{FieldPath, Segment};

/// For this many elements, a key's uniqueness is found by a scan. Then all keys are counted once.
const MOST_SCANS: usize = 16;

/// The keys of one array.
pub(crate) struct Keys {
    /// Those of the rule's keys that the elements can have.
    paths: Vec<&'static str>,
    /// How many elements have each label, for each of `paths`.
    counts: Vec<Option<HashMap<String, usize>>>,
    scans: usize,
}

/// The label of the key at `path` in `element`.
pub(crate) fn label<'v>(element: View<'v>, path: &str) -> Option<Cow<'v, str>> {
    element.get(path).ok()?.label()
}

impl Keys {
    /// The keys of an array of the type `array`.
    pub(crate) fn new(rule: &ArrayRule, array: Type<'_>) -> Self {
        let array = without_optionals(array);
        let mut paths = Vec::new();
        // In an array of fixed length, the position is what an element means.
        if let Some(element) = element_type(array).filter(|_| array.kind() == Kind::BlobArray) {
            let element = without_optionals(element);
            let is_variant = element.kind() == Kind::BlobVariant;
            let is_a_name = is_variant || is_guid(element) || element.kind() == Kind::BlobString;
            paths.extend(rule.keys.iter().filter(|path| match **path {
                ITSELF => rule.is_listed() || is_a_name,
                _ if is_variant => rule.is_listed(),
                _ => member(element, path.split('[').next().unwrap_or(path)).is_some(),
            }));
        }
        Self {
            counts: vec![None; paths.len()],
            paths,
            scans: 0,
        }
    }

    pub(crate) fn paths(&self) -> &[&'static str] {
        &self.paths
    }

    /// The segment for the element at `position`: its first key that is unique, or the position.
    pub(crate) fn segment(&mut self, elements: &Elements<'_>, position: usize) -> Segment {
        let element = elements.get(position);
        for number in 0..self.paths.len() {
            let path = self.paths[number];
            if let Some(key) = element.and_then(|element| element.get(path).ok())
                && let Some(label) = key.label()
                && self.count(number, elements, key, &label) <= 1
            {
                return Segment::key(path, &label);
            }
        }
        Segment::Position(position)
    }

    /// The segment for an element that is being added at `position`. If its key is taken, it gets
    /// the segment of the element that has that key.
    pub(crate) fn segment_of_new(&self, element: View<'_>, position: usize) -> Segment {
        let keyed = |path: &&str| Some(Segment::key(path, &label(element, path)?));
        let segment = self.paths.iter().find_map(keyed);
        segment.unwrap_or(Segment::Position(position))
    }

    /// How many elements have `key`, whose label is `wanted`, at the path with this number.
    fn count(
        &mut self,
        number: usize,
        elements: &Elements<'_>,
        key: View<'_>,
        wanted: &str,
    ) -> usize {
        let path = self.paths[number];
        if self.scans < MOST_SCANS
            && let Some((route, _)) = route_to(elements.ty(), path)
            && let Some(positions) = elements.positions_of(&route, key)
        {
            self.scans += 1;
            return positions.len();
        }
        let counts = self.counts[number].get_or_insert_with(|| {
            let mut counts = HashMap::new();
            for label in elements.clone().filter_map(|element| label(element, path)) {
                *counts.entry(label.into_owned()).or_default() += 1;
            }
            counts
        });
        counts.get(wanted).copied().unwrap_or_default()
    }
}

/// The keyed path of the value at `route` in the resource `view`.
pub(crate) fn path_to(mut view: View<'_>, route: &[usize]) -> FieldPath {
    let mut path = FieldPath::default();
    let mut rule = &UNLISTED;
    for &index in route {
        match view.content() {
            Ok(Data::Struct(fields)) => {
                let name = fields.clone().nth(index).map_or("", |(name, _)| name);
                rule = arrays::rule(fields.ty(), name);
                path.push(Segment::field(name));
            }
            Ok(Data::Array(elements)) => {
                path.push(Keys::new(rule, view.ty()).segment(&elements, index));
                rule = &UNLISTED;
            }
            _ => break,
        }
        let Ok(child) = view.child(index) else {
            break;
        };
        view = child;
    }
    path
}

/// For each new element, the position of the old one with the same key. `None` if the array has no
/// keys.
pub(super) fn old_positions(
    keys: &Keys,
    old: &Elements<'_>,
    new: &Elements<'_>,
) -> Option<Vec<Option<usize>>> {
    keys.paths.first()?;
    let mut found = vec![None; new.len()];
    let mut is_taken = vec![false; old.len()];
    for path in &keys.paths {
        // Elements with the same key are paired in their order.
        let mut unpaired = HashMap::<_, Vec<_>>::new();
        for position in (0..old.len()).rev().filter(|&position| !is_taken[position]) {
            if let Some(label) = old.get(position).and_then(|old| label(old, path)) {
                unpaired.entry(label).or_default().push(position);
            }
        }
        if unpaired.is_empty() {
            continue;
        }
        for (element, found) in new.clone().zip(&mut found) {
            if found.is_none()
                && let Some(label) = label(element, path)
                && let Some(position) = unpaired.get_mut(&label).and_then(Vec::pop)
            {
                is_taken[position] = true;
                *found = Some(position);
            }
        }
    }
    Some(found)
}
