//! Applying mods, one after another, all or nothing.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem;
use std::path::Path;
use std::sync::Arc;

use gamearc_core::{Job, ResourceId};
use gamearc_kfc_resource::Document;

use super::documents::Loaded;
use super::ledger::{Ledger, Writer};
use super::package::Package;
use super::source::Source;
use super::strings::Strings;
use crate::conflict::{self, Conflict, ConflictSide};
use crate::diff::overwritten;
use crate::error::merge_repeats;
use crate::patch::{Conditions, Effects, Engine, Outcome, WriteKind};
use crate::query::FieldPath;
use crate::rules::types::{debug_name, describe};
use crate::rules::{Indexes, Settlement};
use crate::store::Workspace;
use crate::{Error, Warning};

pub(super) struct Run<'r> {
    pub(super) workspace: &'r mut Workspace,
    indexes: &'r mut Indexes,
    pub(super) job: &'r Job<'r>,
    pub(super) ledger: Ledger,
    pub(super) turn: Turn,
    pub(super) strings: Strings,
    /// The resources that mods of this run have added.
    pub(super) added: HashSet<ResourceId>,
    pub(super) skipped_on_server: usize,
    pub(super) faults: Vec<Error>,
    pub(super) warnings: Vec<Warning>,
}

/// What is known about the mod that is being applied.
#[derive(Default)]
pub(super) struct Turn {
    /// Its position in the ledger.
    pub(super) owner: usize,
    /// The positions of the installed mods with the same id, which it takes the place of.
    pub(super) replaces: Vec<usize>,
    /// Whether applying it twice would have another effect than applying it once.
    pub(super) accumulates: bool,
    /// If it replaces a mod: the whole resources, strings and assets that it gives as they are.
    pub(super) unchanged: HashSet<(ResourceId, FieldPath)>,
    /// Resources that will change because of it, after all mods.
    pub(super) side_effects: BTreeSet<ResourceId>,
    settlement: Settlement,
    /// The file that has changed each resource. `None` if there are several.
    files: HashMap<ResourceId, Option<Arc<Path>>>,
}

impl Turn {
    pub(super) fn new(owner: usize, replaces: Vec<usize>) -> Self {
        Self {
            owner,
            replaces,
            ..Self::default()
        }
    }

    pub(super) fn is_replacing(&self) -> bool {
        !self.replaces.is_empty()
    }
}

/// What a run leaves.
pub(super) struct Finished {
    pub(super) ledger: Ledger,
    pub(super) warnings: Vec<Warning>,
}

/// Does `work`, and then `check` on the resources that it edited. If either finds a fault, or the
/// job is cancelled, all of it is taken back.
pub(super) fn run(
    workspace: &mut Workspace,
    indexes: &mut Indexes,
    ledger: Ledger,
    job: &Job<'_>,
    work: impl FnOnce(&mut Run<'_>),
    check: impl FnOnce(&Workspace, &Indexes, &Ledger, &[ResourceId]) -> Result<Vec<Warning>, Error>,
) -> Result<Finished, Error> {
    let mark = workspace.pending.mark();
    let old_conflicts = ledger.conflicts.len();
    let savepoint = workspace.pending.save();
    let mut run = Run {
        workspace,
        indexes,
        job,
        ledger,
        turn: Turn::default(),
        strings: Strings::default(),
        added: HashSet::new(),
        skipped_on_server: 0,
        faults: Vec::new(),
        warnings: Vec::new(),
    };
    work(&mut run);
    if run.faults.is_empty() && job.check_cancelled().is_ok() {
        let edited = run.workspace.pending.edited_since(mark);
        let written = run.write_strings(&edited);
        run.faults.extend(written.err());
    }
    let Run {
        ledger,
        skipped_on_server,
        faults,
        mut warnings,
        ..
    } = run;

    let checked = job.check_cancelled().map_err(Error::from).and_then(|()| {
        if !faults.is_empty() {
            return Err(Error::Rejected(merge_repeats(faults)));
        }
        check(
            workspace,
            indexes,
            &ledger,
            &workspace.pending.edited_since(mark),
        )
    });
    if checked.is_err() {
        workspace.pending.roll_back(&savepoint)?;
        indexes.forget_ids();
    }
    workspace.pending.release(savepoint);
    let checked = checked?;
    warnings.extend(conflict::warnings(&ledger.conflicts[old_conflicts..]));
    if skipped_on_server > 0 {
        warnings.push(Warning::SkippedOnServer(skipped_on_server));
    }
    warnings.extend(checked);
    Ok(Finished { ledger, warnings })
}

impl Run<'_> {
    /// Applies the files of one mod, whose documents are `loaded`.
    pub(super) fn files(
        &mut self,
        package: &Package,
        loaded: impl Iterator<Item = Loaded>,
        conditions: &Conditions,
    ) {
        for source in &package.contents {
            let added = self.add_content(source);
            self.faults.extend(added.err());
        }
        let faults_before = self.faults.len();
        for (source, loaded) in package.documents.iter().zip(loaded) {
            if self.job.check_cancelled().is_err() {
                return;
            }
            if let Err(faults) = self.file(package, source, loaded, conditions) {
                self.faults.extend(faults);
            }
        }
        // A document with a fault leaves its resource half changed, which would break more rules.
        if self.faults.len() == faults_before {
            self.settle(&package.root);
        }
        self.assets(package);
    }

    fn file(
        &mut self,
        package: &Package,
        source: &Source,
        loaded: Loaded,
        conditions: &Conditions,
    ) -> Result<(), Vec<Error>> {
        let (id, value) = match loaded {
            Loaded::Unreadable(fault) => return Err(vec![*fault]),
            Loaded::Partial(document) => {
                let document = document.map_or_else(|| source.load(), |document| Ok(*document));
                let document = document.map_err(|fault| vec![fault])?;
                let Some(text) = package.info.substitute(&document)? else {
                    return self.documents(source, &document, conditions, false);
                };
                let document = source.parse(text.as_bytes()).map_err(|fault| vec![fault])?;
                return self.documents(source, &document, conditions, false);
            }
            Loaded::AsStored(id) if self.workspace.pending.get(&id).is_none() => {
                self.note_unchanged(id, FieldPath::default);
                return Ok(());
            }
            Loaded::AsStored(id) => {
                let stored = self
                    .workspace
                    .game
                    .stored(&id)
                    .and_then(|view| Ok(view.to_value()?));
                (id, stored.map_err(|fault| vec![source.blame(fault)])?)
            }
            Loaded::Whole(id, value) => (id, *value),
        };
        let outcome = self.engine().put(id, value);
        if outcome.edits.is_empty() {
            self.note_unchanged(id, FieldPath::default);
        }
        self.accept(source, outcome);
        Ok(())
    }

    /// Applies a file that holds one document, or an array of them.
    pub(super) fn documents(
        &mut self,
        source: &Source,
        document: &Document<'_>,
        conditions: &Conditions,
        takes_bare_variants: bool,
    ) -> Result<(), Vec<Error>> {
        let root = document.root().map_err(|fault| vec![fault.into()])?;
        let elements = root
            .elements()
            .map_err(|fault| vec![root.locate(fault, "").into()])?;
        for json in elements.unwrap_or_else(|| vec![root]) {
            let outcome = self.engine().apply(json, conditions, takes_bare_variants);
            self.accept(source, outcome);
            self.job
                .check_cancelled()
                .map_err(|cancelled| vec![cancelled.into()])?;
        }
        Ok(())
    }

    fn engine(&mut self) -> Engine<'_> {
        Engine {
            workspace: self.workspace,
            indexes: self.indexes,
            settlement: &mut self.turn.settlement,
            history: &self.ledger,
            job: self.job,
        }
    }

    /// Repairs what the documents so far have left to the game's rules. A fault that is due to
    /// several of them is blamed on `root`.
    pub(super) fn settle(&mut self, root: &Path) {
        let settlement = mem::take(&mut self.turn.settlement);
        for (id, fault) in settlement.finish(self.workspace, self.indexes, self.job) {
            let file = self.turn.files.get(&id).and_then(Option::as_deref);
            self.faults.push(fault.in_document(file.unwrap_or(root)));
        }
    }

    fn accept(&mut self, source: &Source, outcome: Outcome) {
        self.faults.extend(outcome.faults);
        self.warnings.extend(outcome.warnings);
        self.turn.accumulates |= outcome.accumulates;
        self.skipped_on_server += usize::from(outcome.is_skipped);
        for (id, effects) in outcome.edits {
            if effects.has_changed {
                let file = self
                    .turn
                    .files
                    .entry(id)
                    .or_insert_with(|| Some(Arc::clone(&source.file)));
                file.take_if(|file| *file != source.file);
            }
            self.accept_effects(source, id, effects, outcome.names_its_resource);
        }
    }

    fn accept_effects(
        &mut self,
        source: &Source,
        id: ResourceId,
        effects: Effects,
        names_its_resource: bool,
    ) {
        for tag in &effects.texts {
            if let Err(fault) = self.set_tag(source, id, tag) {
                self.faults.push(source.blame(fault));
            }
        }
        for write in effects.writes {
            let writer = self.writer(source, write.kind, names_its_resource);
            let changes = write.replaced.map(|replaced| {
                let new = replaced.new.as_ref().map(|new| new.view());
                overwritten(&write.path, replaced.old.view(), new, replaced.rule)
            });
            for change in changes.into_iter().flatten() {
                let path = FieldPath::parse(&change.keyed_path);
                self.overwrite(id, &path, [change.old, change.new], &writer);
            }
            self.ledger.note(id, write.path, writer);
        }
    }

    pub(super) fn writer(
        &self,
        source: &Source,
        kind: WriteKind,
        names_its_resource: bool,
    ) -> Writer {
        Writer {
            owner: self.turn.owner,
            file: Some(Arc::clone(&source.file)),
            names_its_resource,
            kind,
        }
    }

    /// Notes that the mod gives a value just as the game has it.
    pub(super) fn note_unchanged(&mut self, id: ResourceId, path: impl FnOnce() -> FieldPath) {
        if self.turn.is_replacing() {
            self.turn.unchanged.insert((id, path()));
        }
    }

    /// Notes a conflict with each mod that loses its value at `path`. `values` are the old and the
    /// new one.
    pub(super) fn overwrite(
        &mut self,
        id: ResourceId,
        path: &FieldPath,
        values: [Option<String>; 2],
        later: &Writer,
    ) {
        let [old, new] = values;
        let side = |writer: &Writer, value: &Option<String>| ConflictSide {
            id: self.ledger.mods[writer.owner].recorded.id.clone(),
            file: writer.file.as_deref().map(Path::to_owned),
            value: value.clone(),
        };
        let mut conflicts = Vec::new();
        for earlier in self.ledger.losers(&id, path) {
            // It is normal for a mod to change all items and then one of them again. But naming the
            // same resource in two files is a mistake.
            let is_named_twice = earlier.names_its_resource
                && later.names_its_resource
                && earlier.file != later.file;
            if earlier.owner == later.owner && !is_named_twice {
                continue;
            }
            let game = &self.workspace.game;
            let view = self.workspace.view(&id).or_else(|_| game.stored(&id));
            let name = view.ok().and_then(debug_name);
            conflicts.push(Conflict {
                id,
                debug_name: name.map(str::to_owned),
                path: path.to_string(),
                earlier: side(&earlier, &old),
                later: side(later, &new),
                resource: describe(game, id, name),
            });
        }
        self.ledger.conflicts.append(&mut conflicts);
        if later.kind != WriteKind::Relative {
            self.ledger.forget(&id, path);
        }
    }
}
