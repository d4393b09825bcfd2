//! Comparing two values by the names of their fields, so that they may be of different builds.

use gamearc_kfc_resource::view::{Data, Fields};
use gamearc_kfc_resource::{Error, JsonStyle, Type, View};

use super::FieldChange;
use super::delta::Delta;
use crate::query::{FieldPath, Segment};
use crate::rules::arrays::{self, ArrayRule, UNLISTED};
use crate::rules::{ids, map, variables};

/// An array with more elements than this is described, and not printed.
pub(super) const LONGEST_PRINTED: usize = 4096;

pub(super) struct Comparison {
    pub(super) found: Vec<FieldChange>,
    /// The path of the values that are being compared, by positions and by keys.
    pub(super) path: FieldPath,
    pub(super) keyed_path: FieldPath,
    /// The rule of those values, if they are arrays.
    pub(super) rule: &'static ArrayRule,
    /// The innermost element that has a key: its debug name, and the key.
    pub(super) element: Option<(Option<String>, Segment)>,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            found: Vec::new(),
            path: FieldPath::default(),
            keyed_path: FieldPath::default(),
            rule: &UNLISTED,
            element: None,
        }
    }
}

/// The values within the one at `path` that a write has replaced or removed. `rule` pairs
/// the elements if they are arrays.
pub(crate) fn overwritten(
    path: &FieldPath,
    old: View<'_>,
    new: Option<View<'_>>,
    rule: &'static ArrayRule,
) -> Vec<FieldChange> {
    let mut comparison = Comparison {
        keyed_path: path.clone(),
        rule,
        ..Comparison::default()
    };
    let compared = match new {
        Some(new) => comparison.values(old, new).map(drop),
        None => comparison.note(Some(old), None),
    };
    if compared.is_err() {
        comparison.note_text(Some("(unknown)".to_owned()), None);
    }
    comparison.found.retain(|change| change.old.is_some());
    comparison.found
}

/// Whether a struct has a field with the name of one of its base's. No path leads to the second.
fn repeats_a_name(ty: Type<'_>) -> bool {
    let mut names = std::collections::HashSet::new();
    let has_base_fields = ty.inner().is_some_and(|base| base.fields().len() > 0);
    has_base_fields && !ty.fields().all(|field| names.insert(field.name))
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
            (Data::Struct(_), Data::Struct(_)) => {
                if map::is_map(old.ty()) && map::is_map(new.ty()) {
                    return self.maps(old, new);
                }
                let delta = self.fields(old, new)?;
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
            _ if old.equals(new)? => Ok(None),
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
        let key = self.element.as_ref().map(|(name, key)| {
            let key = key.to_string();
            let key = &key[1..key.len() - 1];
            name.as_ref()
                .map_or_else(|| key.to_owned(), |name| format!("{name}, {key}"))
        });
        self.found.push(FieldChange {
            path: self.path.to_string(),
            keyed_path: self.keyed_path.to_string(),
            key,
            old,
            new,
            element_name: self.element.as_ref().and_then(|(name, _)| name.clone()),
        });
    }

    /// Does `work` on the field `name` of a struct of the type `owner`.
    pub(super) fn in_field<T>(
        &mut self,
        owner: Type<'_>,
        name: &str,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.rule = arrays::rule(owner, name);
        self.path.push(Segment::field(name));
        self.keyed_path.push(Segment::field(name));
        let result = work(self);
        self.path.pop();
        self.keyed_path.pop();
        result
    }

    pub(super) fn fields<'v>(
        &mut self,
        old_owner: View<'v>,
        new_owner: View<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        let (old, new) = (old_owner.fields()?, new_owner.fields()?);
        let ty = old.ty();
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
            let Some(old_field) = old_field else {
                // A field that the old game lacks cannot be set in it.
                self.in_field(ty, name, |this| this.note(None, Some(new_field)))?;
                continue;
            };
            if old_field.equals(new_field)? || is_rebuilt_index(name, old_owner, new_owner) {
                continue;
            }
            if let Some(delta) = self.variables(name, old_owner, new_owner)? {
                deltas.push((variables::KEY, delta));
            } else if let Some(delta) =
                self.in_field(ty, name, |this| this.values(old_field, new_field))?
            {
                deltas.push((name, delta));
            }
        }
        if !is_aligned {
            for (name, old_field) in old.clone().filter(|(name, _)| new.get(name).is_none()) {
                self.in_field(ty, name, |this| this.note(Some(old_field), None))?;
            }
        }
        if deltas.is_empty() {
            return Ok(None);
        }
        pin_ids(&mut deltas, old_owner, &new);
        Ok(Some(Delta::Fields(deltas)))
    }
}

/// Whether the field `name` is a hash map that a mod's changes to another array rebuild just so.
fn is_rebuilt_index(name: &str, old: View<'_>, new: View<'_>) -> bool {
    let is_rebuilt_from = |array_name: &str| {
        let rule = arrays::rule(new.ty(), array_name);
        let map = new
            .field(name)
            .ok()
            .filter(|_| rule.index_map() == Some(name))?;
        let (old_array, array) = (old.field(array_name).ok()?, new.field(array_name).ok()?);
        let rebuilt = map::rebuilt_index(old.field(name).ok()?, array, rule.keys[0]).ok()?;
        Some(!old_array.equals(array).ok()? && rebuilt.view().equals(map).ok()?)
    };
    let is_map = new.field(name).is_ok_and(|map| map::is_map(map.ty()));
    is_map
        && new
            .ty()
            .fields()
            .any(|field| is_rebuilt_from(field.name) == Some(true))
}

/// Gives each id whole that would follow a changed GUID, so that a mod does not derive another.
fn pin_ids<'v>(deltas: &mut Vec<(&'v str, Delta<'v>)>, old: View<'v>, new: &Fields<'v>) {
    let names: Vec<_> = old.ty().fields().map(|field| field.name).collect();
    let has_changed = |position: usize| deltas.iter().any(|(name, _)| *name == names[position]);
    for link in ids::links(old.ty(), has_changed) {
        let name = names[link.id[0]];
        if link.may_follow(old)
            && let Some((old_id, new_id)) = old.child(link.id[0]).ok().zip(new.get(name))
        {
            deltas.retain(|(other, _)| *other != name);
            deltas.push((name, Delta::whole(old_id, new_id)));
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
