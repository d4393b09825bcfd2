//! Comparing the bytes of an impact program by its variables.

use gamearc_kfc_resource::{Error, JsonStyle, Value, View};

use super::compare::Comparison;
use super::delta::Delta;
use crate::query::Segment;
use crate::rules::variables::{self, Program, VariableTypes};

/// A variable's name, with its old and its new value.
type Changed<'v> = (&'v str, Value, Value);

impl Comparison {
    /// Compares the field `name` of two programs by their variables. `None` if it is another field,
    /// or if the variables do not account for every byte that differs.
    pub(super) fn variables<'v>(
        &mut self,
        name: &str,
        old: View<'v>,
        new: View<'v>,
    ) -> Result<Option<Delta<'v>>, Error> {
        let data = variables::data_field(old.ty()).and_then(|at| old.ty().fields().nth(at));
        let changed = data
            .filter(|data| data.name == name)
            .and_then(|_| changed_variables(old, new));
        let Some(changed) = changed else {
            return Ok(None);
        };
        let mut members = Vec::new();
        for (name, old_value, new_value) in changed {
            self.in_field(old.ty(), variables::KEY, |this| {
                this.path.push(Segment::key("", name));
                this.keyed_path.push(Segment::key("", name));
                let compared = this.values(old_value.view(), new_value.view()).map(drop);
                this.path.pop();
                this.keyed_path.pop();
                compared
            })?;
            members.push((
                name.to_owned(),
                new_value.view().to_json(JsonStyle::Compact)?,
            ));
        }
        Ok(Some(Delta::Variables(members)))
    }
}

fn changed_variables<'v>(old: View<'v>, new: View<'v>) -> Option<Vec<Changed<'v>>> {
    let (old, new) = (Program::read(old).ok()?, Program::read(new).ok()?);
    if !old.has_layout_of(&new) {
        return None;
    }
    let types = VariableTypes::default();
    let mut data = old.data.to_vec();
    let mut changed = Vec::new();
    // Variables overlap, and the smallest says best what has changed.
    let mut by_size: Vec<_> = new.variables.iter().collect();
    by_size.sort_by_key(|variable| variable.range.len());
    for variable in by_size {
        let range = variable.range.clone();
        if data.get(range.clone()) == new.data.get(range.clone())
            || new.find(variable.name).is_err()
        {
            continue;
        }
        let (Ok(before), Ok(after)) = (old.value(variable, &types), new.value(variable, &types))
        else {
            continue;
        };
        // A document cannot set the padding within a struct, so this encodes the value anew.
        let ty = after.view().ty();
        let written = Value::from_encoded(ty, ty.serialize(&after).ok()?);
        let bytes = variables::encode(variable.name, &written, range.len()).ok()?;
        if before != after && bytes == new.data[range.clone()] {
            data[range].copy_from_slice(&bytes);
            changed.push((variable.name, before, after));
        }
    }
    (data == new.data).then_some(changed)
}
