//! Reading the finished drafts back, to say what an import has really changed.

use std::collections::HashSet;

use super::Imported;
use super::folder::Folder;
use super::game::{Game, Version};
use super::input::{Input, State};
use crate::convert::inventory::{ExportedFile, Fingerprint, Outcome, Record};
use crate::error::Result;
use crate::game::catalogue::us_title_screen_beside;
use crate::warning::Warning;

/// Adds what was replaced to `imported`, and returns the record to keep. `inputs` has a list for
/// each file of the game.
pub(super) fn review(
    game: &Game,
    folder: &Folder,
    inputs: Vec<Vec<Input>>,
    imported: &mut Imported,
) -> Result<Record> {
    let mut record = folder.record.clone();
    for mut inputs in inputs {
        inputs.retain(|input| input.state() != State::Unedited);
        let Some(first) = inputs.first() else {
            continue;
        };
        let wanted = inputs.iter().map(|input| &input.id).collect();
        let finals = game.shown(&first.id.item, Version::Draft, &wanted)?;
        for input in inputs {
            // A sample that was replaced by no sound at all is no longer exported.
            let after = finals.get(&input.id).map(|shown| shown.current);
            update_record(&mut record, &input, after);
            report(input, after, imported);
        }
    }
    warn_of_unused_title_screens(folder, imported);
    Ok(record)
}

fn update_record(record: &mut Record, input: &Input, after: Option<Fingerprint>) {
    if input.state() == State::Restored {
        record.forget_outcomes(&input.relative);
        return;
    }
    let Some(game) = after else {
        return;
    };
    // Without a record, a file that equals the game was most likely never edited.
    let is_known_edit = input.state() == State::Edited || input.history.exported.is_some();
    if is_known_edit || game != input.before.current {
        let file = input.fingerprint;
        record.add_outcome(&input.relative, Outcome { file, game });
    }
}

/// Says what became of `input`, whose place has `after` in the end.
fn report(input: Input, after: Option<Fingerprint>, imported: &mut Imported) {
    let warnings = &mut imported.warnings;
    if input.was_overridden(after) {
        warnings.push(Warning::Overridden.in_item(input.name()));
    }
    if input.had_no_effect(after) {
        warnings.push(Warning::EditHasNoEffect.in_item(input.name()));
    }
    let was_stored =
        matches!(input.state(), State::Edited | State::Restored) || input.result.is_some();
    if !was_stored || after == Some(input.before.current) {
        return;
    }
    if input.overwrites_other_change() {
        warnings.push(Warning::ChangedSinceExport.in_item(input.name()));
    }
    imported.replaced.push(ExportedFile {
        item: input.id.item,
        role: input.role,
        file: input.path,
    });
}

/// Warns of each `OP.D` that changed, if an `OPU.D` beside it did not.
fn warn_of_unused_title_screens(folder: &Folder, imported: &mut Imported) {
    let path_of = |file: &ExportedFile| file.item.file().join("/");
    let mut changed: Vec<_> = imported.replaced.iter().map(path_of).collect();
    changed.dedup();
    let changed_keys: HashSet<_> = changed.iter().map(|path| path.to_lowercase()).collect();
    for path in changed {
        if let Some(shown) = us_title_screen_beside(&path).map(|path| path.to_lowercase())
            && folder.game_files.contains(&shown)
            && !changed_keys.contains(&shown)
        {
            let warning = Warning::UnusedTitleScreen.in_item(path);
            imported.warnings.push(warning);
        }
    }
}
