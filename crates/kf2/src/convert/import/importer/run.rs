//! One import: matching the export's files with the game's, editing drafts, and writing them.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::FileBytes;

use super::assets::{Asset, AssetId, Contents, Part};
use super::fingerprint::Fingerprint;
use super::folder::Folder;
use super::game::{Game, Version};
use super::input::{Input, State, import_samples};
use super::record::{Outcome, Record};
use super::{Imported, commit};
use crate::convert::export::{ExportedFile, Names};
use crate::error::{Error, Result};
use crate::game::walk::files::SourceFile;
use crate::game::walk::{ItemPath, Source};
use crate::report;
use crate::warning::Warning;

struct Run {
    folder: Folder,
    record: Record,
    names: Names,
    game: Game,
    /// For each file of the game, the files of the export that belong in it.
    inputs: Vec<Vec<Input>>,
    faults: Vec<Error>,
    imported: Imported,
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
    let new_record = run.review()?;

    let mut imported = run.imported;
    imported
        .warnings
        .extend(run.folder.warn_of_rest(&run.record)?);
    let changes = run.game.take_changes();
    job.check_cancelled()?;
    if let (Some(patch), Some(image)) = (patch, &run.game.image) {
        commit::write_patch(&run.game, image, &changes, patch, &mut imported)?;
        return Ok(imported);
    }
    commit::write_game(&run.game, &changes, job, &mut imported)?;
    if new_record != run.record
        && let Err(cause) = new_record.save(folder)
    {
        imported.warnings.push(Warning::NoRecord(cause));
    }
    Ok(imported)
}

/// The inputs that ask for a change, in the order in which to make those.
///
/// Restoring a picture also changes its copies and its other palettes. So it comes first, and the
/// edits that the game has in the same item are made again.
fn to_import(inputs: &mut [Input]) -> Vec<&mut Input> {
    let mut restored_items = HashSet::new();
    for input in &*inputs {
        if input.state() == State::Restored && matches!(input.asset.id.part, Part::Picture(_)) {
            restored_items.insert(input.asset.id.item.clone());
        }
    }
    let mut restored = Vec::new();
    let mut edited = Vec::new();
    for input in inputs {
        let is_redone = input.exported.is_some() && restored_items.contains(&input.asset.id.item);
        match input.state() {
            State::Restored => restored.push(input),
            State::Edited => edited.push(input),
            State::InGame if is_redone => edited.push(input),
            State::InGame | State::Unedited => {}
        }
    }
    restored.append(&mut edited);
    restored
}

impl Run {
    fn new(folder: &Path, path: &Path, source: &Source) -> Result<Self> {
        let mut warnings = source.warnings().to_vec();
        let record = Record::load(folder).unwrap_or_else(|cause| {
            warnings.push(Warning::NoRecord(cause));
            Record::default()
        });
        Ok(Self {
            folder: Folder::list(folder)?,
            record,
            names: Names::default(),
            game: Game::new(path, source.image_path()),
            inputs: Vec::new(),
            faults: Vec::new(),
            imported: Imported {
                replaced: Vec::new(),
                written: Vec::new(),
                backups: Vec::new(),
                warnings,
            },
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
                    self.faults.push(fault);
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
            self.imported.warnings.push(Warning::NotSearched { cause });
        }
        meter.advance(bytes_left);
        job.check_cancelled()?;
        match self.faults.len() {
            0 => Ok(()),
            1 => Err(self.faults.remove(0)),
            _ => Err(Error::Several(std::mem::take(&mut self.faults))),
        }
    }

    fn draft_file(&mut self, file: &SourceFile<'_>) -> Result<()> {
        let contents = Contents::of(file);
        if let Some(other) = &contents.other {
            self.names.claim(&file.path, other);
        }
        let mut inputs = Vec::new();
        for asset in contents.assets {
            inputs.extend(self.input_for(asset)?);
        }
        if inputs.is_empty() {
            return Ok(());
        }
        self.consult_backup(&file.path, &mut inputs);

        let mut edited = to_import(&mut inputs);
        // Two files of a disc may have one name, and only the first can be reached by it.
        if !edited.is_empty() && self.game.draft(&file.path)?.old != file.bytes {
            return Err(Error::ChangedMeanwhile.in_item(&file.path));
        }
        let mut outcomes = Vec::new();
        for input in &mut edited {
            outcomes.push(input.import(&mut self.game));
        }
        for site in &contents.sites {
            outcomes.push(import_samples(&mut self.game, site, &edited));
        }
        for outcome in outcomes {
            match outcome {
                Ok(warnings) => self.imported.warnings.extend(warnings),
                Err(fault) => self.faults.push(fault),
            }
        }
        self.inputs.push(inputs);
        Ok(())
    }

    /// The export's file for `asset`, if it has one.
    fn input_for(&mut self, asset: Asset) -> Result<Option<Input>> {
        let name = self.names.claim(&asset.id.item, &asset.destination).path();
        let Some(relative) = self.folder.take(&name) else {
            return Ok(None);
        };
        let path = self.folder.root.join(&relative);
        let history = self.record.history(&relative);
        Ok(Some(Input {
            fingerprint: Fingerprint::of_file(&name.to_string_lossy(), &FileBytes::open(&path)?),
            exported: history.exported,
            history,
            result: None,
            asset,
            relative,
            path,
        }))
    }

    /// Takes the files that the record lacks to have been exported from the game's `.bak`.
    fn consult_backup(&self, file: &ItemPath, inputs: &mut [Input]) {
        let is_in_doubt =
            |input: &Input| input.exported.is_none() && input.state() == State::Edited;
        if inputs.iter().any(is_in_doubt)
            && let Ok(originals) = self.fingerprints(file, Version::Original)
        {
            for input in inputs.iter_mut().filter(|input| is_in_doubt(input)) {
                input.exported = originals.get(&input.asset.id).copied();
            }
        }
    }

    fn fingerprints(
        &self,
        file: &ItemPath,
        version: Version,
    ) -> Result<HashMap<AssetId, Fingerprint>> {
        let assets = self.game.contents(file, version)?.assets.into_iter();
        Ok(assets.map(|asset| (asset.id, asset.fingerprint)).collect())
    }

    /// Reads the finished drafts back to say what was replaced, and returns the record to keep.
    fn review(&mut self) -> Result<Record> {
        let mut record = self.record.clone();
        for mut inputs in std::mem::take(&mut self.inputs) {
            inputs.retain(|input| input.state() != State::Unedited);
            let Some(first) = inputs.first() else {
                continue;
            };
            let finals = self.fingerprints(&first.asset.id.item, Version::Draft)?;
            for input in inputs {
                // A sample that was replaced by no sound at all is no longer exported.
                let shown = finals.get(&input.asset.id).copied();
                if input.state() == State::Restored {
                    record.forget_outcomes(&input.relative);
                } else if let Some(game) = shown
                    && (input.state() == State::Edited || game != input.fingerprint)
                {
                    let file = input.fingerprint;
                    record.add_outcome(&input.relative, Outcome { file, game });
                }
                self.report(input, shown);
            }
        }
        Ok(record)
    }

    /// Says what became of `input`, whose place has `shown` in the end.
    fn report(&mut self, input: Input, shown: Option<Fingerprint>) {
        let is_edited = matches!(input.state(), State::Edited | State::Restored);
        let warnings = &mut self.imported.warnings;
        if input.was_overridden(shown) {
            warnings.push(Warning::Overridden.in_item(input.name()));
        }
        if input.had_no_effect(shown) {
            warnings.push(Warning::EditHasNoEffect.in_item(input.name()));
        }
        if !is_edited || shown == Some(input.asset.fingerprint) {
            return;
        }
        if input.overwrites_other_change() {
            warnings.push(Warning::ChangedSinceExport.in_item(input.name()));
        }
        self.imported.replaced.push(ExportedFile {
            item: input.asset.id.item,
            role: input.asset.role,
            file: input.path,
        });
    }
}
