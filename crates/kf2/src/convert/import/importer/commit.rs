//! Writing what an import has changed.
//!
//! Every new file is written beside its old one before any takes the old one's place. So a full
//! disk or a cancelled job changes nothing.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use gamearc_core::Job;
use gamearc_core::fs::{self, FileBytes, IoContext};

use super::Imported;
use super::game::{Draft, Game, Location};
use crate::console::disc::Builder;
use crate::error::{Error, Result};
use crate::game::walk::files::backup_of;
use crate::warning::Warning;

type Changes = BTreeMap<Location, Draft>;

/// A new file that waits beside the one that it is to replace. Unless it has replaced that, it goes
/// on drop, with any backup that was made for it.
struct Staged {
    holder: PathBuf,
    /// The holder, past any link.
    target: PathBuf,
    temporary: PathBuf,
    new_backup: Option<PathBuf>,
}

impl Staged {
    fn beside(holder: &Path) -> Result<Self> {
        let target = holder.canonicalize().cannot("open", holder)?;
        let mut name = OsString::from(format!(".gamearc-{}-", std::process::id()));
        name.push(target.file_name().unwrap_or_default());
        name.push(".new");
        Ok(Self {
            holder: holder.to_owned(),
            temporary: target.with_file_name(name),
            target,
            new_backup: None,
        })
    }

    /// Keeps the old file as a `.bak`, unless there is one.
    fn back_up(&mut self) -> Result<()> {
        let backup = backup_of(&self.holder);
        if backup.is_file() {
            return Ok(());
        }
        // The old file is about to lose its name, so a second name saves copying a whole disc.
        if std::fs::hard_link(&self.target, &backup).is_err() {
            let mut old = File::open(&self.target).cannot("open", &self.holder)?;
            fs::replace_with(&backup, |file| {
                io::copy(&mut old, file).cannot("write", &backup)
            })?;
        }
        let folder = fs::folder_of(&backup).to_owned();
        self.new_backup = Some(backup);
        Ok(fs::sync_folder(&folder).cannot("sync", &folder)?)
    }

    fn replace_old(mut self, imported: &mut Imported) -> Result<()> {
        let old = self.target.metadata().cannot("inspect", &self.holder)?;
        std::fs::set_permissions(&self.temporary, old.permissions())
            .cannot("write", &self.holder)?;
        fs::rename(&self.temporary, &self.target)?;
        imported.written.push(self.holder.clone());
        imported.backups.extend(self.new_backup.take());
        let folder = fs::folder_of(&self.target);
        Ok(fs::sync_folder(folder).cannot("sync", folder)?)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        // The error that led here is the one worth reporting.
        let _ = fs::remove_file(&self.temporary);
        if let Some(backup) = &self.new_backup {
            let _ = fs::remove_file(backup);
        }
    }
}

/// Replaces the game's files.
pub(super) fn write_game(
    game: &Game,
    changes: &Changes,
    job: &Job<'_>,
    imported: &mut Imported,
) -> Result<()> {
    let mut holders: Vec<_> = changes.keys().map(|location| &location.holder).collect();
    holders.dedup();
    for holder in &holders {
        fs::require_writable(holder)?;
    }

    let mut all_staged = Vec::new();
    for holder in holders {
        job.check_cancelled()?;
        let staged = Staged::beside(holder)?;
        let as_loose_file = Location {
            holder: holder.clone(),
            on_disc: None,
        };
        if let Some(draft) = changes.get(&as_loose_file) {
            if fs::read(holder)? != draft.old {
                return Err(Error::ChangedMeanwhile.in_file(holder));
            }
            fs::replace(&staged.temporary, &draft.new)?;
        } else {
            let warnings = edit_disc(game, holder, changes)?.save(&staged.temporary, job)?;
            imported.warnings.extend(warnings);
        }
        all_staged.push(staged);
    }
    for staged in &mut all_staged {
        staged.back_up()?;
    }
    job.check_cancelled()?;
    for staged in all_staged {
        staged.replace_old(imported)?;
    }
    Ok(())
}

/// Fails unless `path` is free for a patch. A slip must not cost the image or its cue sheet.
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

fn edit_disc(game: &Game, holder: &Path, changes: &Changes) -> Result<Builder> {
    let disc = game.open_disc(holder)?;
    let mut files = Vec::new();
    for (location, draft) in changes {
        if let Some(path) = &location.on_disc
            && location.holder == holder
        {
            let stored = disc.get(path).and_then(|file| file.read().ok());
            if stored.as_deref() != Some(&draft.old) {
                return Err(Error::ChangedMeanwhile.in_file(holder));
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
