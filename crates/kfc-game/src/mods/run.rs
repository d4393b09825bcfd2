//! Applying mods, one after another, all or nothing.

use std::collections::BTreeMap;

use gamearc_core::fs::FileBytes;
use gamearc_core::{ContentHash, Job, ResourceId};

use super::assets::Strings;
use super::ledger::{Ledger, Setter};
use super::outcome::{Done, Step};
use super::package::{Package, Source};
use crate::error::merge_repeats;
use crate::pending::NewContent;
use crate::{Edit, Error, Mod, Warning};

/// How many places a conflict names besides the first.
const MOST_OTHER_PLACES: usize = 2;

pub(super) struct Run<'r> {
    pub(super) edit: &'r mut Edit,
    pub(super) job: &'r Job<'r>,
    pub(super) ledger: Ledger,
    /// The number in the ledger of the mod that is being applied.
    owner: usize,
    /// Whether that mod multiplies, adds, appends or copies.
    pub(super) accumulates: bool,
    pub(super) takes_bare_variants: bool,
    /// Each table is written once, at the end. So no mod's strings are lost to a later one's whole
    /// `languages`.
    pub(super) strings: Strings,
    pub(super) skipped_on_server: usize,
    /// By the numbers of the earlier and the later mod.
    conflicts: BTreeMap<(usize, usize), Warning>,
    pub(super) faults: Vec<Error>,
    pub(super) warnings: Vec<Warning>,
}

impl Edit {
    /// Applies every mod, or none: [`Error::Rejected`] lists all that is wrong with them. Show the
    /// warnings to the user.
    ///
    /// Each document sees the ones before it. Where a mod overwrites what an earlier one set, also
    /// in an earlier patch, it wins and a warning names both. The commit records the mods as
    /// [installed](crate::Game::installed), and one that multiplies, adds, appends or copies is
    /// refused if it is installed already.
    pub fn apply(&mut self, documents: &Mod, job: &Job<'_>) -> Result<Vec<Warning>, Error> {
        let ledger = match &self.pending.ledger {
            Some(ledger) => ledger.clone(),
            None => Ledger::load(&self.game.archive)?,
        };
        let (ledger, mut warnings) = self.run(ledger, job, |run| {
            for package in &documents.packages {
                run.package(package);
            }
        })?;
        if !documents.packages.is_empty() {
            self.pending.ledger = Some(ledger);
        }
        warnings.extend(self.losses());
        Ok(warnings)
    }

    /// Does `work`, and takes all of it back if that finds a fault.
    pub(super) fn run(
        &mut self,
        ledger: Ledger,
        job: &Job<'_>,
        work: impl FnOnce(&mut Run<'_>),
    ) -> Result<(Ledger, Vec<Warning>), Error> {
        let checkpoint = self.pending.checkpoint();
        let mut run = Run {
            edit: self,
            job,
            ledger,
            owner: 0,
            accumulates: false,
            takes_bare_variants: false,
            strings: Strings::default(),
            skipped_on_server: 0,
            conflicts: BTreeMap::new(),
            faults: Vec::new(),
            warnings: Vec::new(),
        };
        work(&mut run);
        run.write_strings();
        let Run {
            ledger,
            skipped_on_server,
            conflicts,
            faults,
            mut warnings,
            ..
        } = run;
        if let Err(cancelled) = job.check_cancelled() {
            self.pending.roll_back(checkpoint);
            return Err(cancelled.into());
        }
        if !faults.is_empty() {
            self.pending.roll_back(checkpoint);
            return Err(Error::Rejected(merge_repeats(faults)));
        }

        warnings.extend(conflicts.into_values());
        if skipped_on_server > 0 {
            warnings.push(Warning::SkippedOnServer(skipped_on_server));
        }
        let touched = self.pending.accept();
        let (_, broken) = self.check_only(touched.into_iter(), job).into_parts();
        warnings.extend(broken);
        Ok((ledger, warnings))
    }
}

impl Run<'_> {
    pub(super) fn package(&mut self, package: &Package) {
        let is_installed = self.ledger.lists(&package.id);
        let faults_before = self.faults.len();
        self.owner = self.ledger.add(&package.id, package.version.as_deref());
        self.accumulates = false;
        self.warnings.extend(package.warnings.iter().cloned());

        for source in &package.contents {
            if let Err(fault) = self.add_content(source) {
                self.faults.push(fault);
            }
        }
        self.documents(&package.documents);
        self.assets(package);

        if is_installed && self.accumulates {
            // Its other faults, such as taken ids, follow from this one.
            self.faults.truncate(faults_before);
            self.faults
                .push(Error::AlreadyInstalled(package.id.clone()));
        }
    }

    fn add_content(&mut self, source: &Source) -> Result<(), Error> {
        let (hash, content) = match &source.bytes {
            Some(bytes) => (ContentHash::of(bytes), NewContent::Memory(bytes.clone())),
            None => (
                ContentHash::of(&FileBytes::open(&source.file)?),
                NewContent::File(source.file.to_path_buf()),
            ),
        };
        if source
            .stem()
            .parse()
            .is_ok_and(|named: ContentHash| named != hash)
        {
            self.warnings.push(Warning::ContentRenamed {
                file: source.file.to_path_buf(),
                hash,
            });
        }
        self.edit.pending.contents.insert(hash, content);
        Ok(())
    }

    /// Takes over what documents did to the resource `id`. `is_plain` says that they named it by
    /// its GUID.
    pub(super) fn accept(&mut self, id: ResourceId, done: Done<'_>, is_plain: bool) {
        self.faults.extend(done.faults);
        self.warnings.extend(done.warnings);
        if let Some(edit) = done.edit {
            self.edit.pending.set(id, edit);
        }
        for step in done.steps {
            self.accept_step(id, step, is_plain);
        }
    }

    pub(super) fn accept_step(&mut self, id: ResourceId, step: Step<'_>, is_plain: bool) {
        let Step {
            source,
            effects,
            has_changed,
            overwritten,
        } = step;
        self.accumulates |= effects.accumulates;
        let setter = Setter {
            owner: self.owner,
            file: source.file.clone(),
            is_plain,
            has_changed,
            is_relative: false,
        };
        for place in overwritten {
            self.note_conflict(id, place, &setter);
        }
        for write in effects.writes {
            self.ledger.set(
                id,
                write.place,
                Setter {
                    is_relative: write.is_relative,
                    ..setter.clone()
                },
            );
        }
        for text in &effects.texts {
            self.add_tag(source, text);
        }
        match self.edit.register_recipes(&effects.recipes, self.job) {
            Ok(warnings) => self.warnings.extend(warnings),
            Err(fault) => self.faults.push(source.blame(fault)),
        }
    }

    /// Notes that `later` replaces the value at `place`, if another had set that.
    fn note_conflict(&mut self, id: ResourceId, place: String, later: &Setter) {
        let Some(earlier) = self.ledger.setter(&id, &place) else {
            return;
        };
        // A mod may well change all items, and then one of them again. Naming one resource twice is
        // a slip.
        if earlier.owner == later.owner && !(earlier.is_plain && later.is_plain) {
            return;
        }
        let pair = (earlier.owner, later.owner);
        if let Some(Warning::Conflict { count, others, .. }) = self.conflicts.get_mut(&pair) {
            *count += 1;
            if others.len() < MOST_OTHER_PLACES {
                others.push((id, place));
            }
            return;
        }
        let conflict = Warning::Conflict {
            id,
            path: place,
            count: 1,
            others: Vec::new(),
            earlier: earlier.file.to_path_buf(),
            later: later.file.to_path_buf(),
        };
        self.conflicts.insert(pair, conflict);
    }
}
