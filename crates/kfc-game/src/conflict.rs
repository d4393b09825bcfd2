//! Two mods that set the same value.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use gamearc_core::ResourceId;
use gamearc_core::text::wording::shortened;
use serde::Serialize;

use crate::Warning;

/// A value that one mod set and a later mod replaces. It is displayed as one sentence.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The resource.
    pub id: ResourceId,
    /// The resource's debug name, if it has one.
    pub debug_name: Option<String>,
    /// The value, as in [`FieldChange::keyed_path`](crate::FieldChange::keyed_path). It is empty if
    /// the resource is removed.
    pub path: String,
    /// The mod whose value is replaced.
    pub earlier: ConflictSide,
    /// The mod whose value is kept. It can be the same mod, if two of its documents name the
    /// resource.
    pub later: ConflictSide,
    /// The resource's type and name.
    #[serde(skip)]
    pub(crate) resource: String,
}

/// One of the two mods in a [`Conflict`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ConflictSide {
    /// The mod's id.
    pub id: String,
    /// Its file that sets the value. `None` if an earlier patch installed the mod.
    #[serde(serialize_with = "crate::diagnostic::serialize_path")]
    pub file: Option<PathBuf>,
    /// Its value as compact JSON. `None` if it removes the value, or the value is a texture or a
    /// sound.
    pub value: Option<String>,
}

impl ConflictSide {
    /// Its file, or else its id.
    fn origin(&self) -> PathBuf {
        self.file.clone().unwrap_or_else(|| self.id.clone().into())
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sides = [&self.earlier, &self.later];
        let is_one_mod = self.earlier.id == self.later.id;
        let [earlier, later] = sides.map(|side| {
            if is_one_mod {
                side.origin().display().to_string()
            } else {
                format!("`{}`", side.id)
            }
        });
        let kind = if is_one_mod { "documents" } else { "mods" };
        write!(f, "the {kind} {earlier} and {later} both change ")?;
        if !self.path.is_empty() {
            write!(f, "`{}` of ", self.path)?;
        }
        write!(f, "{}: {later} ", self.resource)?;
        match sides.map(|side| side.value.as_deref().map(|value| shortened(value, 60))) {
            [Some(old), Some(new)] => write!(f, "replaces {old} with {new}"),
            [Some(_), None] => f.write_str("removes it"),
            [None, _] => f.write_str("replaces it"),
        }
    }
}

/// One warning for each pair of mods among `conflicts`.
pub(crate) fn warnings(conflicts: &[Conflict]) -> Vec<Warning> {
    /// How many values a warning names besides the first.
    const MOST_OTHERS: usize = 2;
    let mut warnings = Vec::new();
    let mut positions = BTreeMap::new();
    for conflict in conflicts {
        let pair = (&conflict.earlier.id, &conflict.later.id);
        let position = *positions.entry(pair).or_insert(warnings.len());
        if let Some(Warning::Conflict { count, others, .. }) = warnings.get_mut(position) {
            *count += 1;
            if others.len() < MOST_OTHERS {
                others.push((conflict.id, conflict.path.clone()));
            }
            continue;
        }
        warnings.push(Warning::Conflict {
            id: conflict.id,
            path: conflict.path.clone(),
            count: 1,
            others: Vec::new(),
            earlier: conflict.earlier.origin(),
            later: conflict.later.origin(),
            first: Box::new(conflict.clone()),
        });
    }
    warnings
}
