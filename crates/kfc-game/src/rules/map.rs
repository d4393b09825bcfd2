//! The hash maps inside resources: three arrays of buckets, keys and values.
//!
//! A key lies in the bucket `key & (buckets - 1)`, which covers a run of the keys. Other tools
//! leave dead pairs that no bucket covers.

use std::collections::HashSet;

use gamearc_kfc_resource::{Value, View};
use serde::{Deserialize, Serialize};

use super::ids;
use crate::Error;

pub(crate) const BUCKETS: &str = "entries";
pub(crate) const KEYS: &str = "keys";
pub(crate) const VALUES: &str = "values";

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Bucket {
    start: usize,
    count: usize,
}

/// A map's pairs when it was [opened](open).
pub(crate) struct Before {
    keys: Vec<u32>,
    /// The key that each value repeats, if values do.
    repeated: Vec<u32>,
    had_dead_pairs: bool,
}

fn child(path: &str, name: &str) -> String {
    format!("{path}.{name}").trim_start_matches('.').to_owned()
}

/// Whether `owner` is a struct with the three arrays, and ids for keys.
pub(crate) fn is_map(owner: View<'_>) -> bool {
    let Ok(fields) = owner.fields() else {
        return false;
    };
    let element_type = |name| Some(fields.get(name)?.elements().ok()?.ty());
    element_type(BUCKETS).is_some_and(|bucket| {
        bucket
            .fields()
            .map(|field| field.name)
            .eq(["start", "count"])
    }) && element_type(KEYS).is_some_and(|key| ids::number_path(key).is_some())
        && element_type(VALUES).is_some()
}

/// The field in which each value repeats its key.
pub(crate) fn repeating_field(map: View<'_>) -> Option<&str> {
    let element_type = |name| Some(map.field(name).ok()?.elements().ok()?.ty());
    let key = element_type(KEYS)?.resolved().index();
    let field = element_type(VALUES)?
        .fields()
        .find(|field| field.ty.resolved().index() == key)?;
    Some(field.name)
}

pub(crate) fn values_repeat_keys(map: View<'_>) -> bool {
    repeating_field(map).is_some()
}

pub(crate) fn keys(map: View<'_>) -> Result<Vec<u32>, Error> {
    map.field(KEYS)?.elements()?.map(ids::number).collect()
}

/// The positions of the pairs that the game can find, in the order of their buckets.
pub(crate) fn live_positions(map: View<'_>) -> Result<Vec<usize>, Error> {
    let buckets: Vec<Bucket> = map.field(BUCKETS)?.deserialize()?;
    let keys = keys(map)?;
    let mut positions = Vec::new();
    // Buckets that overlap would make the work quadratic.
    let mut budget = keys.len().min(map.field(VALUES)?.elements()?.len());
    let end = budget;
    for (number, bucket) in buckets.iter().enumerate() {
        let run = bucket.start..bucket.start.saturating_add(bucket.count);
        let fits = run.is_empty() || (run.end <= end && run.len() <= budget);
        if !fits
            || run
                .clone()
                .any(|position| keys[position] as usize & (buckets.len() - 1) != number)
        {
            return Err(Error::DamagedMap);
        }
        budget -= run.len();
        positions.extend(run);
    }
    Ok(positions)
}

/// Readies the map at `path` for changes to its keys and values, by dropping any dead pairs.
pub(crate) fn open(value: &mut Value, path: &str) -> Result<Before, Error> {
    let mut live = live_positions(value.get(path)?)?;
    let had_dead_pairs = live.len() < keys(value.get(path)?)?.len();
    if had_dead_pairs {
        live.sort_unstable();
        rearrange(value, path, &live)?;
    }
    let map = value.get(path)?;
    Ok(Before {
        keys: keys(map)?,
        repeated: repeated_keys(map)?,
        had_dead_pairs,
    })
}

pub(crate) fn repeated_keys(map: View<'_>) -> Result<Vec<u32>, Error> {
    let Some(name) = repeating_field(map) else {
        return Ok(Vec::new());
    };
    let values = map.field(VALUES)?.elements()?;
    values
        .map(|value| ids::number(value.field(name)?))
        .collect()
}

/// Sets the key of each value that is new, or repeats another key than before. `order` has the
/// values' old positions.
pub(crate) fn take_keys_from_values(
    value: &mut Value,
    path: &str,
    before: &Before,
    order: Option<&[usize]>,
) -> Result<(), Error> {
    for (position, key) in repeated_keys(value.get(path)?)?.into_iter().enumerate() {
        let old_position = order.map_or(position, |order| order[position]);
        if before.repeated.get(old_position) != Some(&key) {
            ids::set_number(value, &format!("{}[{position}]", child(path, KEYS)), key)?;
        }
    }
    Ok(())
}

/// Sorts the pairs into their buckets again, if the keys have changed. The number of buckets stays.
pub(crate) fn close(value: &mut Value, path: &str, before: &Before) -> Result<(), Error> {
    let map = value.get(path)?;
    let keys = keys(map)?;
    if keys == before.keys && !before.had_dead_pairs {
        return Ok(());
    }
    let mut seen = HashSet::new();
    if let Some(&id) = keys.iter().find(|key| !seen.insert(**key)) {
        return Err(Error::IdTaken {
            id,
            by: "another entry of this map",
        });
    }
    let bucket_count = match map.field(BUCKETS)?.elements()?.len() {
        0 => keys.len().next_power_of_two(),
        count => count,
    };
    let bucket_of = |position: usize| keys[position] as usize & (bucket_count - 1);
    let mut order: Vec<_> = (0..keys.len()).collect();
    order.sort_by_key(|&position| bucket_of(position));

    let mut buckets = vec![Bucket::default(); bucket_count];
    for &position in &order {
        buckets[bucket_of(position)].count += 1;
    }
    let mut start = 0;
    for bucket in &mut buckets {
        bucket.start = start;
        start += bucket.count;
    }
    rearrange(value, path, &order)?;
    Ok(value.set(&child(path, BUCKETS), &buckets)?)
}

/// Leaves the pairs at `positions`, in that order.
fn rearrange(value: &mut Value, path: &str, positions: &[usize]) -> Result<(), Error> {
    for name in [KEYS, VALUES] {
        let path = child(path, name);
        let old = value.get(&path)?.to_value()?;
        let elements = positions
            .iter()
            .map(|&position| old.view().element(position));
        value.assign_elements(&path, &elements.collect::<Result<Vec<_>, _>>()?)?;
    }
    Ok(())
}
