//! Keeping two arrays in step whose elements belong together by position, and hash maps valid.

use gamearc_kfc_resource::{Value, View};

use super::array::Rearranged;
use super::syntax::join;
use super::{Action, Patch};
use crate::Error;
use crate::rules::ids::Lookup;
use crate::rules::map::{self, KEYS, VALUES};

/// The fields that are such arrays, in any struct that has both.
const PARALLEL: [[&str; 2]; 3] = [
    ["itemRefs", "dbgNames"],
    ["workshops", "trees"],
    [VALUES, KEYS],
];

/// Two parallel arrays while steps run on one or both.
pub(super) struct Parallel {
    names: [&'static str; 2],
    /// The array that the patch leaves alone, and that follows the other.
    follower: Option<&'static str>,
    rearranged: Option<Rearranged>,
    /// For a hash map, what its keys were.
    map: Option<map::Before>,
}

impl Parallel {
    /// `None` unless `fields` run steps on one of two arrays of the struct at `path` that are in
    /// step now.
    pub(super) fn begin(
        fields: &[(String, Patch<'_>)],
        value: &mut Value,
        path: &str,
    ) -> Result<Option<Self>, Error> {
        let is_given = |name: &str| fields.iter().any(|(field, _)| field == name);
        let has_steps = |name: &&str| {
            fields
                .iter()
                .any(|(field, patch)| field == name && matches!(patch.action, Action::Steps(_)))
        };
        let Some(names) = PARALLEL
            .into_iter()
            .find(|names| names.iter().any(has_steps))
        else {
            return Ok(None);
        };
        let owner = value.get(path)?;
        let [Some(first), Some(second)] = names.map(|name| len_of(owner, name)) else {
            return Ok(None);
        };
        let is_map = names.contains(&KEYS);
        // Whoever gives the buckets has taken the map into their own hands.
        if first != second || (is_map && (!map::is_map(owner) || is_given(map::BUCKETS))) {
            return Ok(None);
        }
        Ok(Some(Self {
            names,
            follower: names.into_iter().find(|name| !is_given(name)),
            rearranged: None,
            map: if is_map {
                Some(map::open(value, path)?)
            } else {
                None
            },
        }))
    }

    pub(super) fn note(&mut self, field: &str, rearranged: Option<Rearranged>) {
        if self.names.contains(&field) {
            self.rearranged = rearranged;
        }
    }

    pub(super) fn finish(
        self,
        value: &mut Value,
        path: &str,
        lookup: &Lookup<'_>,
    ) -> Result<(), Error> {
        if let (Some(follower), Some(rearranged)) = (self.follower, &self.rearranged) {
            self.follow(follower, rearranged, value, path, lookup)?;
        }
        let owner = value.get(path)?;
        if len_of(owner, self.names[0]) != len_of(owner, self.names[1]) {
            return Err(self.out_of_step());
        }
        if let Some(before) = &self.map {
            if self.follower == Some(KEYS) {
                let order = self
                    .rearranged
                    .as_ref()
                    .map(|rearranged| &rearranged.order[..]);
                map::take_keys_from_values(value, path, before, order)?;
            }
            map::close(value, path, before)?;
        }
        Ok(())
    }

    /// Gives `follower` the removals, insertions and order of the other array.
    fn follow(
        &self,
        follower: &str,
        rearranged: &Rearranged,
        value: &mut Value,
        path: &str,
        lookup: &Lookup<'_>,
    ) -> Result<(), Error> {
        let follower_path = join(path, follower);
        let old = value.get(&follower_path)?.to_value()?;
        let mut elements = Vec::new();
        for (position, &slot) in rearranged.order.iter().enumerate() {
            if slot < rearranged.old_len {
                elements.push(old.view().element(slot)?.to_value()?);
                continue;
            }
            let mut element = old.view().elements()?.ty().default_value()?;
            match follower {
                KEYS if map::values_repeat_keys(value.get(path)?) => {}
                "dbgNames" => {
                    let item = value
                        .get(&join(path, "itemRefs"))?
                        .element(position)?
                        .as_guid()?;
                    element.set(
                        "",
                        &lookup.debug_name(item).ok_or_else(|| self.out_of_step())?,
                    )?;
                }
                _ => return Err(self.out_of_step()),
            }
            elements.push(element);
        }
        let views: Vec<_> = elements.iter().map(Value::view).collect();
        Ok(value.assign_elements(&follower_path, &views)?)
    }

    fn out_of_step(&self) -> Error {
        Error::NotParallel(self.names)
    }
}

fn len_of(owner: View<'_>, array: &str) -> Option<usize> {
    Some(owner.field(array).ok()?.elements().ok()?.len())
}
