//! The hash maps inside resources: three arrays of buckets, keys and values.
//!
//! A key is in the bucket `key & (buckets - 1)`, which covers a run of the keys. Other tools leave
//! dead pairs that no bucket covers.

use std::collections::HashSet;

use gamearc_kfc_resource::{Type, Value, View};

use super::ids;
use crate::Error;
use crate::query::shape::{element_type, joined, member};

pub(crate) const BUCKETS: &str = "entries";
pub(crate) const KEYS: &str = "keys";
pub(crate) const VALUES: &str = "values";

#[derive(Clone, Copy, Default, PartialEq)]
struct Bucket {
    start: u32,
    count: u32,
}

/// Whether `ty` is a struct with the three arrays, and ids for keys.
pub(crate) fn is_map(ty: Type<'_>) -> bool {
    let elements = |name| element_type(member(ty, name)?.1);
    let is_bucket = |bucket: Type<'_>| {
        let fields = bucket.fields().map(|field| (field.name, field.offset));
        fields.eq([("start", 0), ("count", 4)]) && bucket.resolved().def().size == 8
    };
    elements(BUCKETS).is_some_and(is_bucket)
        && elements(KEYS).is_some_and(|key| ids::number_route(key).is_some())
        && elements(VALUES).is_some()
}

/// The field in which each value repeats its key.
pub(crate) fn repeating_field(map: Type<'_>) -> Option<&str> {
    let elements = |name| element_type(member(map, name)?.1);
    let key = elements(KEYS)?.resolved().index();
    let mut fields = elements(VALUES)?.fields();
    let field = fields.find(|field| field.ty.resolved().index() == key)?;
    Some(field.name)
}

/// The numbers of one map.
pub(crate) struct Map {
    buckets: Vec<Bucket>,
    pub(super) keys: Vec<u32>,
    value_count: usize,
}

impl Map {
    pub(crate) fn read(map: View<'_>) -> Result<Self, Error> {
        let buckets = map.field(BUCKETS)?.elements()?;
        let words = |position| buckets.words_at(&[position]).ok_or(Error::DamagedMap);
        let buckets = words(0)?.zip(words(1)?);
        Ok(Self {
            buckets: buckets
                .map(|(start, count)| Bucket { start, count })
                .collect(),
            keys: ids::column(&map.field(KEYS)?.elements()?, "")?,
            value_count: map.field(VALUES)?.elements()?.len(),
        })
    }

    fn bucket_of(&self, key: u32) -> usize {
        key as usize & self.buckets.len().wrapping_sub(1)
    }

    /// The position of the pair that the game finds for `key`.
    pub(super) fn find(&self, key: u32) -> Option<usize> {
        let bucket = self.buckets.get(self.bucket_of(key))?;
        let start = bucket.start as usize;
        let run = self.keys.get(start..start + bucket.count as usize)?;
        Some(start + run.iter().position(|other| *other == key)?)
    }

    /// The positions of the pairs that the game can find, in the order of their buckets.
    pub(crate) fn live_positions(&self) -> Result<Vec<usize>, Error> {
        let end = self.keys.len().min(self.value_count);
        let mut positions = Vec::with_capacity(end);
        let buckets = self.buckets.iter().enumerate();
        for (number, bucket) in buckets.filter(|(_, bucket)| bucket.count > 0) {
            let run = bucket.start as usize..bucket.start as usize + bucket.count as usize;
            let belongs = |key: &u32| self.bucket_of(*key) == number;
            if run.end > end || !self.keys[run.clone()].iter().all(belongs) {
                return Err(Error::DamagedMap);
            }
            positions.extend(run);
        }
        Ok(positions)
    }

    /// Whether each bucket starts where the one before it ends, and together they cover all pairs.
    fn is_packed(&self) -> bool {
        let mut end = 0_u64;
        let mut has_gap = false;
        for bucket in &self.buckets {
            has_gap |= u64::from(bucket.start) != end;
            end += u64::from(bucket.count);
        }
        let covers_all = end == self.keys.len() as u64 && self.keys.len() == self.value_count;
        !has_gap && covers_all && !self.buckets.is_empty()
    }

    pub(super) fn require_valid(&self) -> Result<(), Error> {
        if !self.is_packed() {
            self.live_positions()?;
        }
        Ok(())
    }

    pub(crate) fn has_same_bucket_count(&self, other: &Self) -> bool {
        self.buckets.len() == other.buckets.len()
    }

    /// Whether only the keys and values have changed since `old`, which had no dead pairs. Sorting
    /// them into their buckets is then all that the map needs.
    pub(super) fn only_lacks_sorting(&self, old: &Self) -> bool {
        let distinct: HashSet<_> = self.keys.iter().collect();
        let has_one_value_each =
            distinct.len() == self.keys.len() && distinct.len() == self.value_count;
        self.buckets == old.buckets && old.is_packed() && has_one_value_each
    }
}

/// The key that each value repeats. It is empty if values do not repeat their keys.
pub(super) fn repeated_keys(map: View<'_>) -> Result<Vec<u32>, Error> {
    match repeating_field(map.fields()?.ty()) {
        Some(name) => ids::column(&map.field(VALUES)?.elements()?, name),
        None => Ok(Vec::new()),
    }
}

/// What keeps the game from finding each of the map's values under its key.
pub(crate) fn problem(view: View<'_>) -> Result<Option<String>, Error> {
    let map = Map::read(view)?;
    if map.keys.len() != map.value_count {
        let (keys, values) = (map.keys.len(), map.value_count);
        return Ok(Some(format!(
            "the hash map's `keys` has length {keys}, but its `values` has length {values}"
        )));
    }
    let Ok(live) = map.live_positions() else {
        return Ok(Some(
            "the hash map's buckets do not match its keys".to_owned(),
        ));
    };
    let mut found = HashSet::new();
    let repeated = repeated_keys(view)?;
    for position in live {
        let key = map.keys[position];
        if !found.insert(key) {
            return Ok(Some(format!("the hash map has the key {key} twice")));
        }
        if let Some(id) = repeated.get(position).filter(|id| **id != key) {
            return Ok(Some(format!(
                "the hash map's value with the id {id} is stored under the key {key}"
            )));
        }
    }
    let lost = map.keys.iter().find(|key| !found.contains(*key));
    Ok(lost.map(|key| {
        format!("the key {key} is not in any of the hash map's buckets, so the game cannot find it")
    }))
}

/// The route of the array `name` of the map at `route`.
fn part(value: &Value, route: &[usize], name: &str) -> Result<Vec<usize>, Error> {
    let ty = value.view().at(route)?.fields()?.ty();
    let (position, _) = member(ty, name).ok_or(Error::DamagedMap)?;
    Ok(joined(route, &[position]))
}

/// Drops the dead pairs of the map at `route`, and says whether it had any. It must then be
/// [sorted](sort_into_buckets).
pub(super) fn drop_dead_pairs(value: &mut Value, route: &[usize]) -> Result<bool, Error> {
    let map = Map::read(value.view().at(route)?)?;
    let mut live = map.live_positions()?;
    if live.len() == map.keys.len() {
        return Ok(false);
    }
    live.sort_unstable();
    rearrange(value, route, &live)?;
    Ok(true)
}

/// Sorts all pairs into their buckets. The number of buckets stays, unless it is 0.
pub(super) fn sort_into_buckets(value: &mut Value, route: &[usize]) -> Result<(), Error> {
    let mut map = Map::read(value.view().at(route)?)?;
    let mut sorted_keys = map.keys.clone();
    sorted_keys.sort_unstable();
    if let Some(twins) = sorted_keys.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::IdTaken {
            id: twins[0],
            by: "another entry of this map",
        });
    }
    let count = match map.buckets.len() {
        0 => map.keys.len().next_power_of_two(),
        count => count,
    };
    map.buckets = vec![Bucket::default(); count];
    let mut order: Vec<_> = (0..map.keys.len()).collect();
    order.sort_by_key(|&position| map.bucket_of(map.keys[position]));
    for &position in &order {
        let number = map.bucket_of(map.keys[position]);
        map.buckets[number].count += 1;
    }
    let mut start = 0;
    for bucket in &mut map.buckets {
        bucket.start = start;
        start += bucket.count;
    }
    rearrange(value, route, &order)?;
    write_buckets(value, route, &map.buckets)
}

/// Adds a pair at the end of its bucket. The key must be new.
pub(super) fn insert(
    value: &mut Value,
    route: &[usize],
    mut map: Map,
    key: u32,
    new: View<'_>,
) -> Result<(), Error> {
    if !map.is_packed() {
        drop_dead_pairs(value, route)?;
        sort_into_buckets(value, route)?;
        map = Map::read(value.view().at(route)?)?;
    }
    let number = map.bucket_of(key);
    let position = (map.buckets[number].start + map.buckets[number].count) as usize;
    map.buckets[number].count += 1;
    for later in &mut map.buckets[number + 1..] {
        later.start += 1;
    }
    let keys = part(value, route, KEYS)?;
    let key = ids::new_id(value.view().at(&keys)?.elements()?.ty(), key)?;
    value.insert_at(&keys, position, key.view())?;
    value.insert_at(&part(value, route, VALUES)?, position, new)?;
    write_buckets(value, route, &map.buckets)
}

/// Whether `map` leads from each of `ids` to its position, and has no other pair.
pub(super) fn is_index_of(map: View<'_>, ids: &[u32]) -> Result<bool, Error> {
    let positions = ids::column(&map.field(VALUES)?.elements()?, "")?;
    let map = Map::read(map)?;
    let leads_to = |id: u32| Some(*positions.get(map.find(id)?)? as usize);
    let has_each = (0..ids.len()).all(|position| leads_to(ids[position]) == Some(position));
    Ok(has_each
        && map
            .live_positions()
            .is_ok_and(|live| live.len() == ids.len()))
}

/// A copy of `map` that leads from the id at `key` in each element of `array` to its position.
pub(crate) fn rebuilt_index(map: View<'_>, array: View<'_>, key: &str) -> Result<Value, Error> {
    let mut rebuilt = map.to_value()?;
    let ids = ids::column(&array.elements()?, key)?;
    if !is_index_of(map, &ids)? {
        rebuild_index(&mut rebuilt, &[], &ids)?;
    }
    Ok(rebuilt)
}

/// Makes the map at `route` lead from each of `ids` to its position.
pub(super) fn rebuild_index(value: &mut Value, route: &[usize], ids: &[u32]) -> Result<(), Error> {
    let positions: Vec<_> = (0..ids.len() as u32).collect();
    for (name, numbers) in [(KEYS, ids), (VALUES, &positions)] {
        let array = part(value, route, name)?;
        let ty = value.view().at(&array)?.elements()?.ty();
        let elements = numbers.iter().map(|&number| ids::new_id(ty, number));
        let elements = elements.collect::<Result<Vec<_>, _>>()?;
        value.set_at(&array, &elements)?;
    }
    sort_into_buckets(value, route)
}

/// Keeps the pairs at `positions`, in that order.
fn rearrange(value: &mut Value, route: &[usize], positions: &[usize]) -> Result<(), Error> {
    for name in [KEYS, VALUES] {
        value.rearrange_at(&part(value, route, name)?, positions)?;
    }
    Ok(())
}

fn write_buckets(value: &mut Value, route: &[usize], buckets: &[Bucket]) -> Result<(), Error> {
    let route = part(value, route, BUCKETS)?;
    if value.view().at(&route)?.elements()?.len() != buckets.len() {
        value.set_at(&route, &vec![(0, 0); buckets.len()])?;
    }
    let (records, _) = value.plain_elements_mut(&route)?.as_chunks_mut();
    for (record, bucket) in records.iter_mut().zip(buckets) {
        *record = (u64::from(bucket.count) << 32 | u64::from(bucket.start)).to_le_bytes();
    }
    Ok(())
}
