//! Writing what an import has changed.
//!
//! Every new file is written beside its old one before any takes the old one's place. So a full
//! disk or a cancelled job changes nothing.

use std::collections::BTreeMap;
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::staging::{NewBackup, Staged, require_replaceable};
use gamearc_core::fs::{self, FileBytes, IoContext};

use super::Imported;
use super::game::{Draft, Game, Location};
use crate::console::disc::Builder;
use crate::error::{Error, Result};
use crate::game::walk::files::backup_of;
use crate::warning::Warning;

type Changes = BTreeMap<Location, Draft>;

/// Replaces the game's files.
pub(super) fn write_game(
    game: &Game,
    changes: &Changes,
    job: &Job<'_>,
    imported: &mut Imported,
) -> Result<()> {
    let mut targets: Vec<_> = changes.keys().map(|location| &location.stored_in).collect();
    targets.dedup();
    for stored_in in &targets {
        require_replaceable(stored_in)?;
    }

    let mut all_staged = Vec::new();
    for stored_in in &targets {
        job.check_cancelled()?;
        all_staged.push(stage(game, stored_in, changes, job, imported)?);
    }
    job.check_cancelled()?;
    let mut backups = Vec::new();
    for (stored_in, staged) in targets.iter().zip(&all_staged) {
        backups.push(NewBackup::make(staged.target(), &backup_of(stored_in))?);
    }

    for ((stored_in, staged), backup) in targets.into_iter().zip(all_staged).zip(backups) {
        let folder = fs::folder_of(staged.target()).to_owned();
        let link = staged.replaced_link();
        staged.replace()?;
        imported.written.push(stored_in.clone());
        imported.backups.extend(backup.map(NewBackup::keep));
        imported.warnings.extend(link.map(Warning::ReplacedLink));
        fs::sync_folder(&folder).cannot("sync", &folder)?;
    }
    Ok(())
}

/// Writes and syncs the new form of `stored_in`, which is a loose file or a disc image.
fn stage(
    game: &Game,
    stored_in: &Path,
    changes: &Changes,
    job: &Job<'_>,
    imported: &mut Imported,
) -> Result<Staged> {
    let as_loose_file = Location {
        stored_in: stored_in.to_owned(),
        on_disc: None,
    };
    let Some(draft) = changes.get(&as_loose_file) else {
        let (staged, warnings) = edit_disc(game, stored_in, changes)?.stage(stored_in, job)?;
        imported.warnings.extend(warnings);
        return Ok(staged);
    };
    if fs::read(stored_in)? != draft.old {
        return Err(Error::ChangedMeanwhile.in_file(stored_in));
    }
    let mut staged = Staged::in_folder(stored_in)?;
    staged.output().write(&draft.new)?;
    staged.sync()?;
    Ok(staged)
}

/// Fails unless `path` is free for a patch. A mistyped path must not overwrite the image or its cue
/// sheet.
pub(super) fn check_patch_path(path: &Path) -> Result<()> {
    match FileBytes::open(path) {
        Ok(file) if !file.is_empty() && !file.starts_with(b"PPF") => {
            Err(Error::PatchWouldOverwrite.in_file(path))
        }
        _ => Ok(()),
    }
}

/// Writes the changes to the disc at `image` as a patch, which is named after its file.
pub(super) fn write_patch(
    game: &Game,
    image: &Path,
    changes: &Changes,
    path: &Path,
    imported: &mut Imported,
) -> Result<()> {
    let description = path.file_stem().unwrap_or_default().to_string_lossy();
    let (patch, warnings) = edit_disc(game, image, changes)?.finish_as_ppf(&description)?;
    fs::replace(path, &patch)?;
    imported.written.push(path.to_owned());
    imported.warnings.extend(warnings);
    let backup = backup_of(image);
    if backup.is_file() {
        imported
            .warnings
            .push(Warning::PatchForEditedDisc { backup });
    }
    Ok(())
}

fn edit_disc(game: &Game, stored_in: &Path, changes: &Changes) -> Result<Builder> {
    let disc = game.open_disc(stored_in)?;
    let mut files = Vec::new();
    for (location, draft) in changes {
        if let Some(path) = &location.on_disc
            && location.stored_in == stored_in
        {
            let stored = disc.get(path).and_then(|file| file.read().ok());
            if stored.as_deref() != Some(&draft.old) {
                return Err(Error::ChangedMeanwhile.in_file(stored_in));
            }
            files.push((path, draft.new.clone()));
        }
    }
    let mut edit = disc.edit();
    for (path, bytes) in files {
        edit.replace(path, bytes)?;
    }
    Ok(edit)
}
