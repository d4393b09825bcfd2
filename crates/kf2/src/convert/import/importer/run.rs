//! One import: matching the export's files with the game's, editing drafts, and writing them.

use std::collections::HashSet;
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::folder::Listing;

use super::assets::{AssetId, OldPicture, Shown};
use super::edits::{self, Messages, Target};
use super::folder::Folder;
use super::game::{Game, Version};
use super::input::{Input, State};
use super::{Imported, commit, review};
use crate::convert::inventory::{Content, Inventory, Listed, Origin, Record, Subject};
use crate::error::{Error, Result};
use crate::game::walk::files::SourceFile;
use crate::game::walk::{ItemPath, Source};
use crate::report;
use crate::warning::Warning;

struct Run {
    folder: Folder,
    inventory: Inventory,
    game: Game,
    /// For each file of the game, the files of the export that belong in it.
    inputs: Vec<Vec<Input>>,
    messages: Messages,
    /// Why the game's `GAME.EXE` cannot be edited, if it cannot.
    unsupported: Option<Error>,
}

pub(super) fn import(
    folder: &Path,
    path: &Path,
    patch: Option<&Path>,
    job: &Job<'_>,
) -> Result<Imported> {
    let source = Source::open(path)?;
    let mut run = Run::new(folder, path, &source)?;
    if let Some(patch) = patch {
        if run.game.image.is_none() {
            return Err(Error::PatchNeedsDisc.in_file(path));
        }
        commit::check_patch_path(patch)?;
    }

    run.draft_all(&source, job)?;
    // Windows does not replace a file that is mapped.
    drop(source);
    if run.inputs.is_empty() {
        let game = path.to_owned();
        return Err(Error::NotAnExport { game }.in_file(folder));
    }
    let mut imported = Imported {
        replaced: Vec::new(),
        written: Vec::new(),
        backups: Vec::new(),
        warnings: run.messages.warnings,
    };
    let new_record = review::review(&run.game, &run.folder, run.inputs, &mut imported)?;
    imported.warnings.extend(run.folder.warn_of_rest()?);

    let changes = run.game.take_changes();
    job.check_cancelled()?;
    if let (Some(patch), Some(image)) = (patch, &run.game.image) {
        commit::write_patch(&run.game, image, &changes, patch, &mut imported)?;
        return Ok(imported);
    }
    commit::write_game(&run.game, &changes, job, &mut imported)?;
    // If this step is lost, the next import finds the edits in the game, and records them then.
    if new_record != run.folder.record
        && let Err(cause) = new_record.save(folder)
    {
        imported.warnings.push(Warning::NoRecord(cause));
    }
    Ok(imported)
}

impl Run {
    fn new(folder: &Path, path: &Path, source: &Source) -> Result<Self> {
        let mut messages = Messages::default();
        messages.warnings.extend_from_slice(source.warnings());
        let record = Record::load(folder).unwrap_or_else(|cause| {
            messages.warnings.push(Warning::NoRecord(cause));
            Record::default()
        });
        let mut game_files = HashSet::new();
        source.files(&mut |file| {
            game_files.extend(file.map(|file| file.path.file().join("/").to_lowercase()));
        });
        let folder = Folder::new(Listing::of(folder)?, record, game_files);
        Ok(Self {
            inventory: Inventory::new(folder.has_sound()),
            folder,
            game: Game::new(path, source.image_path()),
            inputs: Vec::new(),
            messages,
            unsupported: None,
        })
    }

    /// Makes every edit in memory. Fails with every file that is refused, not just the first.
    fn draft_all(&mut self, source: &Source, job: &Job<'_>) -> Result<()> {
        let mut bytes_left = source.size();
        let meter = job.meter(bytes_left);
        let mut unreadable = Vec::new();
        source.files(&mut |file| match file {
            Ok(_) if job.check_cancelled().is_err() => {}
            Ok(file) => {
                if let Err(fault) = self.draft_file(&file) {
                    self.messages.faults.push(fault);
                }
                // A disc's files may overlap.
                let done = bytes_left.min(file.bytes.len() as u64);
                bytes_left -= done;
                meter.advance(done);
            }
            Err(fault) => unreadable.push(fault),
        });
        for cause in report::grouped(unreadable, Vec::new()).faults() {
            let cause = Box::new(cause.clone());
            self.messages.warnings.push(Warning::NotSearched { cause });
        }
        meter.advance(bytes_left);
        job.check_cancelled()?;

        let mut faults = std::mem::take(&mut self.messages.faults);
        faults.extend(self.game.finish_overwrites());
        if let Some(cause) = self.unsupported.take()
            && self.folder.has_edits_for_executable()?
        {
            faults.push(cause);
        }
        match faults.len() {
            0 => Ok(()),
            1 => Err(faults.remove(0)),
            _ => Err(Error::Several(faults)),
        }
    }

    fn draft_file(&mut self, file: &SourceFile<'_>) -> Result<()> {
        let mut subjects = Vec::new();
        self.inventory.list(file, &mut |listed| match listed {
            Listed::Subject(subject) => subjects.push(*subject),
            Listed::UnsupportedExecutable(cause) => self.unsupported = Some(cause),
            // What cannot be exported has no file to import.
            Listed::Warning(_) | Listed::Fault(_) => {}
        });
        let mut targets = Vec::new();
        for subject in subjects {
            let inputs = self.inputs_for(&subject)?;
            if !inputs.is_empty() {
                let Subject { item, content, .. } = subject;
                targets.push(Target {
                    item,
                    content,
                    inputs,
                });
            }
        }
        if targets.is_empty() {
            return Ok(());
        }
        self.consult_backup(&file.path, &mut targets);
        edits::make(&mut self.game, file, &mut targets, &mut self.messages)?;
        let inputs = targets.into_iter().flat_map(|target| target.inputs);
        self.inputs.push(inputs.collect());
        Ok(())
    }

    /// The export's files for the pictures, samples or tables of `subject`.
    fn inputs_for(&mut self, subject: &Subject) -> Result<Vec<Input>> {
        let mut inputs = Vec::new();
        if matches!(subject.content, Content::TruncatedTim(_)) {
            return Ok(inputs);
        }
        for (output, view) in subject.views() {
            let origin = Origin::new(&subject.item, output.part);
            let Some(relative) = self.folder.take(&origin, &output.name.path()) else {
                continue;
            };
            let history = self.folder.record.history(&relative);
            let Some(before) = Shown::of(view, history.origin.is_none()) else {
                self.folder.put_back(relative);
                continue;
            };
            inputs.push(Input {
                id: AssetId {
                    item: subject.item.clone(),
                    part: output.part,
                },
                role: output.role,
                before,
                old_picture: OldPicture::of(subject, view),
                path: self.folder.root().join(&relative),
                fingerprint: self.folder.fingerprint(&relative)?,
                relative,
                exported: history.exported,
                history,
                result: None,
            });
        }
        Ok(inputs)
    }

    /// Takes the files that the record lacks to have been exported from the game's `.bak`.
    fn consult_backup(&self, file: &ItemPath, targets: &mut [Target]) {
        let mut unrecorded: Vec<_> = (targets.iter_mut())
            .flat_map(|target| &mut target.inputs)
            .filter(|input| input.exported.is_none() && input.state() == State::Edited)
            .collect();
        let wanted: HashSet<_> = unrecorded.iter().map(|input| &input.id).collect();
        if wanted.is_empty() {
            return;
        }
        let Ok(originals) = self.game.shown(file, Version::Original, &wanted) else {
            return;
        };
        for input in &mut unrecorded {
            input.exported = match originals.get(&input.id) {
                Some(original) if original.is(input.fingerprint) => Some(input.fingerprint),
                original => original.map(|original| original.current),
            };
        }
    }
}
