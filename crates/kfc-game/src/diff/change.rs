//! What happened to one resource.

use std::fmt;

use gamearc_core::{ContentHash, ResourceId};
use gamearc_kfc_resource::{Value, View};

use super::compare::Comparison;
use super::text;
use crate::known::TEXT_COLLECTION;
use crate::{Edit, Error, Game};

/// A resource that was added, removed or changed. It prints as one line, and one more for each
/// field.
#[derive(Debug, Clone)]
pub struct Change {
    id: ResourceId,
    type_name: Option<String>,
    kind: ChangeKind,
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
    /// Its path in the new game, such as `tags[2].id`; for an element that is gone, in the old. A
    /// string of the game's text has `text.<language>.<id>`.
    pub path: String,
    /// The name and key of the element that it is in, if that has any: `Recipe_Torch,
    /// recipeGuid=...`.
    pub key: Option<String>,
    /// The old value as compact JSON; `None` if the field or element did not exist.
    /// An array of over 4,096 elements is a string that describes it.
    pub old: Option<String>,
    /// The new value as compact JSON; `None` if the field or element is gone.
    pub new: Option<String>,
}

/// A resource's bytes, with the game whose types they follow.
pub(crate) struct Side<'a> {
    game: &'a Game,
    /// Has the contents that the game does not have yet.
    edit: Option<&'a Edit>,
    bytes: Result<&'a [u8], gamearc_kfc::Error>,
}

impl<'a> Side<'a> {
    pub(crate) fn new(game: &'a Game, bytes: Result<&'a [u8], gamearc_kfc::Error>) -> Self {
        Self {
            game,
            edit: None,
            bytes,
        }
    }

    pub(crate) fn edited(edit: &'a Edit, bytes: &'a [u8]) -> Self {
        Self {
            game: &edit.game,
            edit: Some(edit),
            bytes: Ok(bytes),
        }
    }

    pub(super) fn view(&self, id: ResourceId) -> Result<View<'a>, Error> {
        self.game.view(id, self.bytes.clone()?)
    }

    /// The table of a language's strings.
    pub(super) fn table(&self, hash: ContentHash) -> Result<Value, Error> {
        let bytes = match self.edit {
            Some(edit) => edit.read_asset(hash)?,
            None => self.game.read_asset(hash)?.into(),
        };
        Ok(self.game.table_type()?.view(&bytes)?.to_value()?)
    }
}

fn field_changes(
    id: ResourceId,
    old_side: &Side<'_>,
    new_side: &Side<'_>,
) -> Result<Vec<FieldChange>, Error> {
    let old = old_side.view(id)?;
    let new = new_side.view(id)?;
    let mut comparison = Comparison::default();
    let mut strings = Vec::new();
    if id.type_hash() == TEXT_COLLECTION {
        let text = text::compare(id, old_side, old, new_side, new)?;
        comparison.run(old, text.rest.view())?;
        strings = text.fields;
    } else {
        comparison.run(old, new)?;
    }
    let fields = comparison.found.into_iter().map(|found| found.change);
    Ok(fields.chain(strings).collect())
}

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
        }
    }

    pub(crate) fn added(id: ResourceId, game: &Game) -> Self {
        Self::new(id, game, ChangeKind::Added)
    }

    pub(crate) fn removed(id: ResourceId, game: &Game) -> Self {
        Self::new(id, game, ChangeKind::Removed)
    }

    /// Sorts `changes` by id, and keeps just one of those that a cancelled job left unread.
    pub(crate) fn tidy(changes: &mut Vec<Self>) {
        let is_unread = |change: &mut Self| matches!(change.kind(), ChangeKind::Undecodable(cause) if cause.is_cancelled());
        let unread = changes.extract_if(.., is_unread).last();
        changes.extend(unread);
        changes.sort_by_key(Self::id);
    }

    /// `None` if the values are equal.
    pub(crate) fn between(id: ResourceId, old: &Side<'_>, new: &Side<'_>) -> Option<Self> {
        let kind = match field_changes(id, old, new) {
            Ok(fields) if fields.is_empty() => return None,
            Ok(fields) => ChangeKind::Changed(fields),
            Err(cause) => ChangeKind::Undecodable(cause),
        };
        Some(Self::new(id, new.game, kind))
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = self.id;
        let name = self.type_name().unwrap_or("unknown type");
        match &self.kind {
            ChangeKind::Added => write!(f, "added {name} {id}"),
            ChangeKind::Removed => write!(f, "removed {name} {id}"),
            ChangeKind::Undecodable(cause) => {
                write!(f, "changed {name} {id}\n  cannot be compared: {cause}")
            }
            ChangeKind::Changed(fields) => {
                write!(f, "changed {name} {id}")?;
                for field in fields {
                    write!(f, "\n  {field}")?;
                }
                Ok(())
            }
        }
    }
}

/// Long values are cut short.
impl fmt::Display for FieldChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path)?;
        if let Some(key) = &self.key {
            write!(f, " ({key})")?;
        }
        write!(
            f,
            ": {} -> {}",
            shorten(self.old.as_deref()),
            shorten(self.new.as_deref())
        )
    }
}

fn shorten(value: Option<&str>) -> String {
    let value = value.unwrap_or("(absent)");
    match value.char_indices().nth(200) {
        Some((cut, _)) => format!("{}...", &value[..cut]),
        None => value.to_owned(),
    }
}
