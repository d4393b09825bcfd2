//! What happened to one resource.

use std::fmt;

use gamearc_core::text::printable;
use gamearc_core::text::wording::shortened;
use gamearc_core::{ContentHash, ResourceId};
use gamearc_kfc_resource::{Value, View};
use serde::Serialize;

use super::compare::Comparison;
use super::text;
use crate::Error;
use crate::assets::text::{is_collection, table_type};
use crate::assets::{read_asset, read_edited_asset};
use crate::store::{Game, Workspace};

/// A resource that was added, removed or changed. It is displayed as one line, followed by a line
/// for each changed field.
#[derive(Debug, Clone, Serialize)]
pub struct Change {
    id: ResourceId,
    type_name: Option<String>,
    #[serde(flatten)]
    kind: ChangeKind,
}

/// What happened to the resource of a [`Change`].
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", content = "details", rename_all = "lowercase")]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new game has it.
    Added,
    /// Only the old game has it.
    Removed,
    /// These fields differ.
    Changed(Vec<FieldChange>),
    /// The bytes differ or cannot be read, and the fields could not be compared because of this
    /// error.
    Undecodable(Error),
}

/// One value that differs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FieldChange {
    /// The value's path in the new game, such as `tags[2].id`. For a removed element, it is the
    /// path in the old game. A string of the game's text has the path `text.<language>.<id>`.
    pub path: String,
    /// The path with keys instead of positions, such as `recipes[recipeGuid=...].level`. It stays
    /// valid when elements move. [`View::get`] accepts it, and conflicts use the same form.
    pub keyed_path: String,
    /// The name and key of the enclosing array element, if it has any, such as
    /// `Recipe_Torch, recipeGuid=...`.
    pub key: Option<String>,
    /// The old value as compact JSON; `None` if the field or element did not exist.
    /// An array of over 4,096 elements is a string that describes it.
    pub old: Option<String>,
    /// The new value as compact JSON; `None` if the field or element is gone.
    pub new: Option<String>,
    /// The debug name of the element that it is in.
    #[serde(skip)]
    pub(super) element_name: Option<String>,
}

/// A resource, with the game whose types it follows.
pub(super) struct Side<'a> {
    game: &'a Game,
    /// Has the contents that the game does not have yet.
    workspace: Option<&'a Workspace>,
    pub(super) view: Result<View<'a>, Error>,
}

impl<'a> Side<'a> {
    pub(super) fn new(
        game: &'a Game,
        id: ResourceId,
        bytes: Result<&'a [u8], gamearc_kfc::Error>,
    ) -> Self {
        Self {
            game,
            workspace: None,
            view: bytes
                .map_err(Error::from)
                .and_then(|bytes| game.view(id, bytes)),
        }
    }

    pub(super) fn edited(workspace: &'a Workspace, id: &ResourceId) -> Self {
        Self {
            game: &workspace.game,
            workspace: Some(workspace),
            view: workspace.view(id),
        }
    }

    /// The table of a language's strings.
    pub(super) fn table(&self, hash: ContentHash) -> Result<Value, Error> {
        let bytes = match self.workspace {
            Some(workspace) => read_edited_asset(workspace, hash)?,
            None => read_asset(self.game, hash)?.into(),
        };
        Ok(table_type(self.game)?.view(&bytes)?.to_value()?)
    }
}

fn field_changes(
    id: ResourceId,
    old_side: &Side<'_>,
    new_side: &Side<'_>,
) -> Result<Vec<FieldChange>, Error> {
    let old = old_side.view.clone()?;
    let new = new_side.view.clone()?;
    let mut comparison = Comparison::default();
    if !is_collection(&id) {
        comparison.run(old, new)?;
        return Ok(comparison.found);
    }
    let text = text::compare(id, old_side, old, new_side, new)?;
    comparison.run(old, text.rest.view())?;
    comparison.found.extend(text.fields);
    Ok(comparison.found)
}

impl Change {
    /// Returns the id of the resource.
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// Returns the qualified name of the resource's type, if the type is known.
    pub fn type_name(&self) -> Option<&str> {
        self.type_name.as_deref()
    }

    /// Returns what happened to the resource.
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

    pub(super) fn added(id: ResourceId, game: &Game) -> Self {
        Self::new(id, game, ChangeKind::Added)
    }

    pub(super) fn removed(id: ResourceId, game: &Game) -> Self {
        Self::new(id, game, ChangeKind::Removed)
    }

    /// Sorts `changes` by id, and keeps just one of those that a cancelled job left unread.
    pub(super) fn tidy(changes: &mut Vec<Self>) {
        let is_unread = |change: &mut Self| match change.kind() {
            ChangeKind::Undecodable(cause) => cause.is_cancelled(),
            _ => false,
        };
        let unread = changes.extract_if(.., is_unread).last();
        changes.extend(unread);
        changes.sort_by_key(Self::id);
    }

    /// `None` if the values are equal.
    pub(super) fn between(id: ResourceId, old: &Side<'_>, new: &Side<'_>) -> Option<Self> {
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
        let name = printable(self.type_name().unwrap_or("unknown type"));
        match &self.kind {
            ChangeKind::Added => write!(f, "added {name} {id}"),
            ChangeKind::Removed => write!(f, "removed {name} {id}"),
            ChangeKind::Undecodable(cause) => {
                write!(
                    f,
                    "changed {name} {id}\n  cannot be compared: {}",
                    printable(cause)
                )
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
        write!(f, "{}", printable(&self.keyed_path))?;
        if let Some(name) = &self.element_name {
            write!(f, " ({})", printable(name))?;
        }
        let [old, new] = [&self.old, &self.new]
            .map(|value| printable(shortened(value.as_deref().unwrap_or("(absent)"), 200)));
        write!(f, ": {old} -> {new}")
    }
}
