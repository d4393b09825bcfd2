//! One file of the export, and whether it asks for a change.
//!
//! Three fingerprints decide that: of the file now, of the file when it was exported, and of what
//! the game has in its place.
//!
//! | the file is | the game has | state |
//! |---|---|---|
//! | as exported | what an earlier import of this file gave | `Restored` |
//! | as exported | anything else | `Unedited` |
//! | edited | the same, or what importing it gave | `InGame` |
//! | edited | anything else | `Edited` |

use std::collections::HashSet;
use std::path::PathBuf;

use super::assets::{AssetId, OldPicture, Shown};
use crate::convert::inventory::{Fingerprint, History, Part};
use crate::game::role::Role;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Unedited,
    InGame,
    Edited,
    Restored,
}

/// A file of the export, with its place in the game.
pub(super) struct Input {
    pub id: AssetId,
    pub role: Option<Role>,
    /// What the game has there before the import.
    pub before: Shown,
    pub old_picture: Option<OldPicture>,
    /// From the export's folder.
    pub relative: PathBuf,
    pub path: PathBuf,
    pub fingerprint: Fingerprint,
    pub history: History,
    /// What the file was when it was exported, from the record or else from the game's backup.
    pub exported: Option<Fingerprint>,
    /// What the place of a picture showed right after its import.
    pub result: Option<Fingerprint>,
}

impl Input {
    pub fn state(&self) -> State {
        let is_as_exported = self.exported == Some(self.fingerprint);
        let is_identical = self.before.is(self.fingerprint);
        let was_imported = self.earlier_edits().any(|file| file == self.fingerprint);
        match (is_as_exported, is_identical || was_imported) {
            (true, false) if self.game_has_earlier_edit() => State::Restored,
            (true, _) => State::Unedited,
            (false, true) => State::InGame,
            (false, false) => State::Edited,
        }
    }

    /// The versions of this file whose import has led to what the game has.
    fn earlier_edits(&self) -> impl Iterator<Item = Fingerprint> {
        let outcomes = self.history.outcomes.iter();
        outcomes
            .filter(|outcome| self.before.is(outcome.game))
            .map(|outcome| outcome.file)
    }

    fn game_has_earlier_edit(&self) -> bool {
        self.earlier_edits().next().is_some()
    }

    /// Whether the place has changed since the export, and not through this file.
    pub fn overwrites_other_change(&self) -> bool {
        let has_changed = |exported| !self.before.is(exported);
        self.history.exported.is_some_and(has_changed) && !self.game_has_earlier_edit()
    }

    /// Whether another file has changed this edited picture, whose place has `after` in the end.
    pub fn was_overridden(&self, after: Option<Fingerprint>) -> bool {
        let expected = match self.state() {
            State::Edited | State::InGame if self.result.is_some() => self.result,
            // Without a record, nothing says that a file which the game has was ever edited.
            State::InGame if self.exported.is_some() => Some(self.before.current),
            _ => return false,
        };
        self.is_picture() && after != expected && after != Some(self.fingerprint)
    }

    /// Whether this picture was imported, and its place still has what was exported.
    pub fn had_no_effect(&self, after: Option<Fingerprint>) -> bool {
        let unchanged = Some(self.before.current);
        self.result == unchanged && after == unchanged && self.history.exported == unchanged
    }

    pub fn is_picture(&self) -> bool {
        matches!(self.id.part, Part::Picture(_))
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }
}

/// Those of one item's inputs that are to be stored, in the order in which to do that.
///
/// Restoring a picture also changes its copies and its other palettes, so it comes first, and the
/// edits that the game has are made again. So is an earlier edit that did not fit a shared palette,
/// because a new edit of that palette may leave room for it.
pub(super) fn to_import(inputs: &mut [Input]) -> Vec<&mut Input> {
    let restores_picture =
        (inputs.iter()).any(|input| input.state() == State::Restored && input.is_picture());
    let palette_of = |input: &Input| input.old_picture.as_ref()?.shared_palette.clone();
    let edited_palettes: HashSet<_> = (inputs.iter())
        .filter(|input| input.state() == State::Edited)
        .filter_map(palette_of)
        .collect();

    let mut restored = Vec::new();
    let mut redone = Vec::new();
    let mut edited = Vec::new();
    for input in inputs {
        match input.state() {
            State::Restored => restored.push(input),
            State::Edited => edited.push(input),
            State::InGame if input.exported.is_some() => {
                let may_fit_better = !input.before.is(input.fingerprint)
                    && palette_of(input).is_some_and(|palette| edited_palettes.contains(&palette));
                if restores_picture || may_fit_better {
                    redone.push(input);
                }
            }
            State::InGame | State::Unedited => {}
        }
    }
    restored.append(&mut redone);
    restored.append(&mut edited);
    restored
}
