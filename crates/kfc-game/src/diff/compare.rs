//! Comparing two values by the names of their fields, so that they may be of different builds.

use gamearc_kfc_resource::view::{Data, Fields};
use gamearc_kfc_resource::{Error, JsonStyle, View};

use super::FieldChange;
use super::delta::Delta;
use crate::equal::is_equal;
use crate::patch::repeats_a_name;
use crate::rules::{ids, map};

/// An array with more elements than this is described, and not printed.
pub(super) const LONGEST_PRINTED: usize = 4096;

/// One value that differs.
pub(super) struct Found {
    pub(super) change: FieldChange,
    /// Its path with keys for positions, by which mods' conflicts are told.
    pub(super) place: String,
}

#[derive(Default)]
pub(super) struct Comparison {
    pub(super) found: Vec<Found>,
    pub(super) path: String,
    pub(super) place: String,
    /// The name of the innermost element that has a key.
    pub(super) key: Option<String>,
    /// Within an array, where a step that sets a GUID would also set its id.
    pub(super) is_in_array: bool,
}

/// The places at which `new` has replaced or removed a value of `old`.
pub(crate) fn overwritten_places(old: View<'_>, new: View<'_>) -> Result<Vec<String>, Error> {
    let mut comparison = Comparison::default();
    comparison.run(old, new)?;
    let overwritten = comparison
        .found
        .into_iter()
        .filter(|found| found.change.old.is_some());
    Ok(overwritten.map(|found| found.place).collect())
}

impl Comparison {
    /// Notes every difference, and returns what a mod needs to make them.
    pub(super) fn run<'v>(
        &mut self,
        old: View<'v>,
        new: View<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        // With no overlapping blobs, the comparison is bounded by the resources' sizes.
        old.extent()?;
        new.extent()?;
        self.values(old, new)
    }

    pub(super) fn values<'v>(
        &mut self,
        old: View<'v>,
        new: View<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        match (old.data()?, new.data()?) {
            (Data::Struct(old_fields), Data::Struct(new_fields)) => {
                if map::is_map(old) && map::is_map(new) {
                    return self.maps(old, new);
                }
                let delta = self.fields(&old_fields, &new_fields)?;
                if delta.is_some() && repeats_a_name(old.ty()) {
                    return Ok(Some(Delta::whole(old, new)));
                }
                Ok(delta)
            }
            (Data::Array(_), Data::Array(_)) => self.arrays(old, new),
            (Data::Optional(Some(old_inner)), Data::Optional(Some(new_inner))) => {
                Ok(self.values(old_inner, new_inner)?.map(|delta| match delta {
                    Delta::Whole { .. } => Delta::whole(old, new),
                    other => other,
                }))
            }
            (Data::Variant(Some(old_held)), Data::Variant(Some(new_held)))
                if old_held.ty().hash() == new_held.ty().hash() =>
            {
                let name = new_held.ty().qualified_name();
                Ok(self.values(old_held, new_held)?.map(|delta| match delta {
                    Delta::Whole { .. } => Delta::whole(old, new),
                    inner => Delta::Variant {
                        name,
                        inner: Box::new(inner),
                    },
                }))
            }
            _ if is_equal(old, new)? => Ok(None),
            _ => {
                self.note(Some(old), Some(new))?;
                Ok(Some(Delta::whole(old, new)))
            }
        }
    }

    /// Notes a difference at the present path.
    pub(super) fn note(
        &mut self,
        old: Option<View<'_>>,
        new: Option<View<'_>>,
    ) -> Result<(), Error> {
        self.note_text(old.map(print).transpose()?, new.map(print).transpose()?);
        Ok(())
    }

    pub(super) fn note_text(&mut self, old: Option<String>, new: Option<String>) {
        let change = FieldChange {
            path: self.path.trim_start_matches('.').to_owned(),
            key: self.key.clone(),
            old,
            new,
        };
        self.found.push(Found {
            change,
            place: self.place.trim_start_matches('.').to_owned(),
        });
    }

    /// Does `work` one field further along the path.
    pub(super) fn in_field<T>(&mut self, name: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let path_len = self.path.len();
        let place_len = self.place.len();
        self.path.extend([".", name]);
        self.place.extend([".", name]);
        let result = work(self);
        self.path.truncate(path_len);
        self.place.truncate(place_len);
        result
    }

    pub(super) fn fields<'v>(
        &mut self,
        old: &Fields<'v>,
        new: &Fields<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        let mut deltas = Vec::new();
        let mut in_order = old.clone();
        let mut is_aligned = old.len() == new.len();
        for (name, new_field) in new.clone() {
            let old_field = match in_order.next() {
                Some((old_name, field)) if old_name == name => Some(field),
                _ => {
                    is_aligned = false;
                    old.get(name)
                }
            };
            match old_field {
                Some(old_field) => {
                    if let Some(delta) =
                        self.in_field(name, |this| this.values(old_field, new_field))?
                    {
                        deltas.push((name, delta));
                    }
                }
                // A field that the old game lacks cannot be set in it.
                None => self.in_field(name, |this| this.note(None, Some(new_field)))?,
            }
        }
        if !is_aligned {
            for (name, old_field) in old.clone().filter(|(name, _)| new.get(name).is_none()) {
                self.in_field(name, |this| this.note(Some(old_field), None))?;
            }
        }
        if deltas.is_empty() {
            return Ok(None);
        }
        if self.is_in_array {
            pin_ids(&mut deltas, old, new);
        }
        Ok(Some(Delta::Fields(deltas)))
    }
}

/// Gives the id beside each changed GUID whole, so that a step does not derive another.
fn pin_ids<'v>(deltas: &mut Vec<(&'v str, Delta<'v>)>, old: &Fields<'v>, new: &Fields<'v>) {
    for pair in ids::pairs_of(old.ty()) {
        let holder = pair.id.split('.').next().unwrap_or_default();
        if deltas.iter().any(|(name, _)| *name == pair.guid)
            && let Some((old_id, new_id)) = old.get(holder).zip(new.get(holder))
        {
            deltas.retain(|(name, _)| *name != holder);
            deltas.push((holder, Delta::whole(old_id, new_id)));
        }
    }
}

/// A value as compact JSON. Of a huge array, only its length is given.
fn print(view: View<'_>) -> Result<String, Error> {
    match view.data()? {
        Data::Array(elements) if elements.len() > LONGEST_PRINTED => {
            Ok(format!("\"{} elements\"", elements.len()))
        }
        _ => view.to_json(JsonStyle::Compact),
    }
}
