//! Keeping two arrays in step whose elements belong together by position, while a document's steps
//! run on one or both. The keys and values of a hash map are such a pair.

use gamearc_kfc_resource::{Type, Value, View};

use super::map::{self, KEYS, Map};
use super::{Lookup, arrays, ids};
use crate::Error;
use crate::query::shape::{element_type, joined, member};

/// The array whose new elements are the debug names of the items in the other array.
const ITEM_NAMES: &str = "dbgNames";

/// How steps have moved the elements of an array.
pub(crate) struct Rearranged {
    pub(crate) old_len: usize,
    /// For each position now, the old position. The added elements count on from `old_len`.
    pub(crate) order: Vec<usize>,
}

/// Two parallel arrays of a struct, of which a document runs steps on at least one.
pub(crate) struct Parallel {
    names: [&'static str; 2],
    /// The positions of the two fields.
    members: [usize; 2],
    /// Which of the two the document leaves alone. That one follows the other.
    follower: Option<usize>,
    is_map: bool,
}

/// The two arrays before the steps.
#[derive(Default)]
pub(crate) struct Before {
    keys: Vec<u32>,
    /// The key that each value repeated.
    repeated: Vec<u32>,
    had_dead_pairs: bool,
}

impl Parallel {
    /// The pair in the struct `ty` that a document runs steps on. The two tests take the position
    /// of a field.
    pub(crate) fn find(
        ty: Type<'_>,
        is_given: impl Fn(usize) -> bool,
        has_steps: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let array = |name| member(ty, name).filter(|(_, ty)| element_type(*ty).is_some());
        arrays::parallel_names().find_map(|names| {
            let members = [array(names[0])?.0, array(names[1])?.0];
            let is_map = names.contains(&KEYS);
            // A document that gives the buckets takes care of the map itself.
            if is_map && (!map::is_map(ty) || is_given(array(map::BUCKETS)?.0)) {
                return None;
            }
            members.into_iter().any(&has_steps).then(|| Self {
                names,
                members,
                follower: members.iter().position(|&member| !is_given(member)),
                is_map,
            })
        })
    }

    pub(crate) fn has_member(&self, position: usize) -> bool {
        self.members.contains(&position)
    }

    fn is_in_step(&self, owner: View<'_>) -> Result<bool, Error> {
        let len = |member| Ok::<_, Error>(owner.child(member)?.elements()?.len());
        Ok(len(self.members[0])? == len(self.members[1])?)
    }

    /// Prepares the struct at `route`. `None` if the arrays differ in length already, so that it is
    /// unknown which elements belong together.
    pub(crate) fn begin(
        &self,
        value: &mut Value,
        route: &[usize],
    ) -> Result<Option<Before>, Error> {
        if !self.is_in_step(value.view().at(route)?)? {
            return Ok(None);
        }
        if !self.is_map {
            return Ok(Some(Before::default()));
        }
        let had_dead_pairs = map::drop_dead_pairs(value, route)?;
        let owner = value.view().at(route)?;
        Ok(Some(Before {
            keys: Map::read(owner)?.keys,
            repeated: map::repeated_keys(owner)?,
            had_dead_pairs,
        }))
    }

    /// The elements that the follower needs for those that the other array of `owner` has gained.
    pub(crate) fn new_followers(
        &self,
        owner: View<'_>,
        moves: &Rearranged,
        lookup: &Lookup<'_>,
    ) -> Result<Vec<Value>, Error> {
        let Some(follower) = self.follower else {
            return Ok(Vec::new());
        };
        let ty = owner.child(self.members[follower])?.elements()?.ty();
        let leaders = owner.child(self.members[1 - follower])?.elements()?;
        let keys_follow_values = map::repeating_field(owner.fields()?.ty()).is_some();
        let mut added = Vec::new();
        for (leader, _) in leaders
            .zip(&moves.order)
            .filter(|(_, old)| **old >= moves.old_len)
        {
            let mut element = ty.default_value()?;
            match self.names[follower] {
                KEYS if keys_follow_values => {}
                ITEM_NAMES => {
                    let name = lookup.item_name(leader.as_guid()?);
                    element.set("", name.ok_or(Error::NotParallel(self.names))?)?;
                }
                _ => return Err(Error::NotParallel(self.names)),
            }
            added.push(element);
        }
        Ok(added)
    }

    /// Gives the follower the moves of the other array and the elements `added`, and sorts a hash
    /// map into its buckets again.
    pub(crate) fn finish(
        &self,
        before: &Before,
        moves: Option<&Rearranged>,
        added: &[Value],
        value: &mut Value,
        route: &[usize],
    ) -> Result<(), Error> {
        let follower = self
            .follower
            .map(|side| joined(route, &[self.members[side]]));
        if let Some((follower, moves)) = follower.as_ref().zip(moves) {
            for (number, element) in added.iter().enumerate() {
                value.insert_at(follower, moves.old_len + number, element.view())?;
            }
            let mut new_positions = moves.old_len..;
            let mut order = moves.order.clone();
            for old in order.iter_mut().filter(|old| **old >= moves.old_len) {
                *old = new_positions.next().unwrap_or_default();
            }
            value.rearrange_at(follower, &order)?;
        }
        if !self.is_in_step(value.view().at(route)?)? {
            return Err(Error::NotParallel(self.names));
        }
        if !self.is_map {
            return Ok(());
        }

        if let Some(keys) =
            follower.filter(|_| self.follower.map(|side| self.names[side]) == Some(KEYS))
        {
            let repeated = map::repeated_keys(value.view().at(route)?)?;
            for (position, key) in repeated.into_iter().enumerate() {
                let old_position = moves.map_or(position, |moves| moves.order[position]);
                if before.repeated.get(old_position) != Some(&key) {
                    ids::set_number(value, &joined(&keys, &[position]), key)?;
                }
            }
        }
        if before.had_dead_pairs || Map::read(value.view().at(route)?)?.keys != before.keys {
            map::sort_into_buckets(value, route)?;
        }
        Ok(())
    }
}
