//! What happened to one resource.

use std::fmt;

use gamearc_core::ResourceId;

use super::compare::differences;
use crate::{Error, Game};

/// A resource that was added, removed or changed. It prints as one line, and one more for each
/// field.
#[derive(Debug, Clone)]
pub struct Change {
    id: ResourceId,
    type_name: Option<String>,
    kind: ChangeKind,
    /// The members of a JSON object that turns the old value into the new.
    pub(super) patch: Vec<(String, String)>,
}

/// See [`Change`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new game has it.
    Added,
    /// Only the old game has it.
    Removed,
    /// These fields differ.
    Changed(Vec<FieldChange>),
    /// The bytes differ or cannot be read, and this error keeps the fields from being compared.
    Undecodable(Error),
}

/// One value that differs.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldChange {
    /// Its path, such as `tags[2].id`.
    pub path: String,
    /// The old value as compact JSON; `None` if the field or element did not exist.
    pub old: Option<String>,
    /// The new value as compact JSON; `None` if the field or element is gone.
    pub new: Option<String>,
}

/// A resource's bytes, with the game whose types they follow.
type Side<'a> = (&'a Game, Result<&'a [u8], gamearc_kfc::Error>);

impl Change {
    /// The resource.
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// The qualified name of its type, if that is known.
    pub fn type_name(&self) -> Option<&str> {
        self.type_name.as_deref()
    }

    /// What happened to it.
    pub fn kind(&self) -> &ChangeKind {
        &self.kind
    }

    fn new(id: ResourceId, game: &Game, kind: ChangeKind) -> Self {
        Self {
            id,
            type_name: game
                .registry
                .by_hash(id.type_hash())
                .map(|ty| ty.to_string()),
            kind,
            patch: Vec::new(),
        }
    }

    pub(crate) fn added(id: ResourceId, game: &Game) -> Self {
        Self::new(id, game, ChangeKind::Added)
    }

    pub(crate) fn removed(id: ResourceId, game: &Game) -> Self {
        Self::new(id, game, ChangeKind::Removed)
    }

    /// `None` if the values are equal.
    pub(crate) fn between(
        id: ResourceId,
        (old_game, old): Side<'_>,
        (new_game, new): Side<'_>,
    ) -> Option<Self> {
        let compare = || {
            Ok::<_, Error>(differences(
                old_game.view(id, old?)?,
                new_game.view(id, new?)?,
            )?)
        };
        match compare() {
            Ok(found) if found.changes.is_empty() => None,
            Ok(found) => Some(Self {
                patch: found.patch,
                ..Self::new(id, new_game, ChangeKind::Changed(found.changes))
            }),
            Err(cause) => Some(Self::new(id, new_game, ChangeKind::Undecodable(cause))),
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (id, name) = (self.id, self.type_name().unwrap_or("unknown type"));
        match &self.kind {
            ChangeKind::Added => write!(f, "added {name} {id}"),
            ChangeKind::Removed => write!(f, "removed {name} {id}"),
            ChangeKind::Undecodable(cause) => {
                write!(f, "changed {name} {id}\n  cannot be compared: {cause}")
            }
            ChangeKind::Changed(fields) => {
                write!(f, "changed {name} {id}")?;
                fields.iter().try_for_each(|field| write!(f, "\n  {field}"))
            }
        }
    }
}

/// Long values are cut short.
impl fmt::Display for FieldChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |value: Option<&str>| {
            let value = value.unwrap_or("(absent)");
            value.char_indices().nth(200).map_or_else(
                || value.to_owned(),
                |(cut, _)| format!("{}...", &value[..cut]),
            )
        };
        write!(
            f,
            "{}: {} -> {}",
            self.path,
            show(self.old.as_deref()),
            show(self.new.as_deref())
        )
    }
}
