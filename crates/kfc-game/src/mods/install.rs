//! Installing mods: their order, their entries in the ledger, and what replacing a mod requires.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use gamearc_core::{Job, ResourceId};

use super::documents::{self, Loaded};
use super::installed::{Listing, is_stock};
use super::ledger::{Entry, Ledger, Writer};
use super::package::Package;
use super::record::RecordedMod;
use super::run::{self, Finished, Run, Turn};
use super::{Mod, losses, order};
use crate::diff::changed_since;
use crate::query::FieldPath;
use crate::rules::registration::SAVED_TYPES;
use crate::rules::types::{debug_name, describe};
use crate::rules::{self, Indexes};
use crate::store::{Game, Workspace};
use crate::{Error, Warning, assets};

/// The ledger of an edit that has not applied a mod yet.
pub(crate) fn first_ledger(
    workspace: &Workspace,
    is_rebuild: bool,
    job: &Job<'_>,
) -> Result<Ledger, Error> {
    let listing = Listing::read(workspace.on_disk(), job);
    if is_rebuild {
        // A rebuild is also how a damaged record is replaced.
        return Ok(Ledger::in_place_of(listing.unwrap_or_default()));
    }
    Ok(Ledger::on_top_of(listing?))
}

/// Applies every mod or none, and returns the new ledger and the warnings.
pub(crate) fn apply(
    workspace: &mut Workspace,
    indexes: &mut Indexes,
    ledger: Ledger,
    mods: &Mod,
    job: &Job<'_>,
) -> Result<(Ledger, Vec<Warning>), Error> {
    let (packages, mut warnings) = mods.in_order()?;
    let installed = ledger
        .current()
        .map(|entry| (&entry.recorded.id, &entry.recorded.version));
    let given = packages
        .iter()
        .map(|package| (&package.info.id, &package.info.version));
    let versions: HashMap<_, _> = installed
        .chain(given)
        .map(|(id, version)| (id.clone(), version.clone()))
        .collect();
    for package in &packages {
        warnings.extend(order::unmet_dependencies(&package.info, &versions));
    }
    let ids = Arc::new(versions.into_keys().collect());

    let work = |run: &mut Run<'_>| {
        let sources: Vec<_> = packages
            .iter()
            .flat_map(|package| &package.documents)
            .collect();
        let mut loaded = documents::load(run.workspace, &sources, job).into_iter();
        for package in &packages {
            let its_own: Vec<_> = loaded.by_ref().take(package.documents.len()).collect();
            if let Err(fault) = run.install(package, its_own, &ids) {
                run.faults.push(fault);
            }
        }
    };
    let check =
        |workspace: &Workspace, indexes: &Indexes, ledger: &Ledger, edited: &[ResourceId]| {
            let (_, mut warnings) =
                assets::check::check_edits(workspace, edited, job)?.into_parts();
            warnings.extend(broken_rules(workspace, indexes, Some(ledger), edited, job)?);
            warnings.extend(losses::of_edit(workspace, ledger, job)?);
            Ok(warnings)
        };
    let finished = run::run(workspace, indexes, ledger, job, work, check)?;
    let Finished {
        ledger,
        warnings: mut later,
    } = finished;
    // The check of the rules has reported these recipes too, and with their mods.
    later.retain(|warning| !matches!(warning, Warning::NotInMenu { .. }));
    warnings.append(&mut later);
    if !packages.is_empty() {
        warnings.extend(losses::other_loaders(workspace.on_disk()));
    }
    Ok((ledger, warnings))
}

/// A warning for each rule that the edits to `ids` break, with the mods that are behind it.
pub(crate) fn broken_rules(
    workspace: &Workspace,
    indexes: &Indexes,
    ledger: Option<&Ledger>,
    ids: &[ResourceId],
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let mut warnings = Vec::new();
    for mut broken in rules::check::broken_rules(workspace, indexes, ids, job)? {
        if let Some(ledger) = ledger {
            broken.mods = ledger.authors(&broken.id, &FieldPath::parse(&broken.path));
        }
        warnings.push(Warning::BrokenRule(broken.into()));
    }
    Ok(warnings)
}

/// The rules that a patched game breaks, and its stock form does not. Fails only if the job is
/// cancelled.
pub(crate) fn broken_since_stock(game: &Game, job: &Job<'_>) -> Result<Vec<Warning>, Error> {
    let Ok(Some(stock)) = game.archive.stock() else {
        return Ok(Vec::new());
    };
    let job = &job.silent();
    let mut workspace = Workspace::new(Game::new(stock, game.registry.clone()));
    let mut ids = changed_since(&workspace.game, game, |_| true, job);
    let stored = ids
        .iter()
        .filter_map(|id| game.archive.index().resource(id));
    // A resource that does not decode is reported by `reencode`.
    let values = game.archive.par_walk(stored, job, |resource, bytes| {
        let view = game.view(resource.id(), bytes.ok()?).ok()?;
        Some((resource.id(), view.to_value().ok()?))
    });
    for (id, value) in values {
        workspace.put(id, value);
    }
    for id in ids.iter().filter(|id| !game.has(id)) {
        workspace.remove(id);
    }
    ids.retain(|id| workspace.pending.get(id).is_some());
    let ledger = Listing::read(game, job).ok().map(Ledger::on_top_of);
    broken_rules(&workspace, &Indexes::default(), ledger.as_ref(), &ids, job)
}

impl Run<'_> {
    fn install(
        &mut self,
        package: &Package,
        loaded: Vec<Loaded>,
        ids: &Arc<HashSet<String>>,
    ) -> Result<(), Error> {
        let info = &package.info;
        let conditions = info
            .conditions(ids)
            .map_err(|fault| fault.in_document(&package.root))?;
        let is_given_twice = self.enter(package);
        let faults_before = self.faults.len();
        let mark = self.workspace.pending.mark();
        self.warnings.extend(package.warnings.iter().cloned());
        self.files(package, loaded.into_iter(), &conditions);
        self.job.check_cancelled()?;

        let has_faults = self.faults.len() > faults_before;
        let digest = package.digest().map(|digest| digest.to_string());
        self.ledger.mods[self.turn.owner].recorded.digest = digest.as_ref().ok().cloned();
        let is_installed = is_given_twice || self.turn.is_replacing();
        let is_the_same = self
            .turn
            .replaces
            .iter()
            .any(|&old| self.is_the_same_as(old));
        if is_installed && (self.turn.accumulates || (has_faults && is_the_same)) {
            // Its other faults, such as taken ids, follow from this one.
            self.faults.truncate(faults_before);
            return Err(Error::AlreadyInstalled(info.id.clone()));
        }
        if has_faults {
            return Ok(());
        }
        digest?;
        if is_given_twice {
            self.warnings.push(Warning::SameId(info.id.clone()));
        }
        if self.turn.accumulates && self.ledger.lacks_record {
            self.ledger.lacks_record = false;
            if !is_stock(&self.workspace.game.archive) {
                self.warnings.push(Warning::MayBeInstalled(info.id.clone()));
            }
        }
        for old in self.turn.replaces.clone() {
            self.take_over(old, package)?;
        }
        self.note_resources(mark);
        Ok(())
    }

    /// Starts the turn of a mod, and says whether this edit has applied another with its id.
    pub(super) fn enter(&mut self, package: &Package) -> bool {
        let info = &package.info;
        let mut replaces = Vec::new();
        let mut is_given_twice = false;
        for (position, entry) in self.ledger.mods.iter_mut().enumerate() {
            if entry.recorded.id != info.id || entry.is_superseded {
                continue;
            }
            is_given_twice |= !entry.is_from_record;
            if entry.is_from_record {
                entry.is_superseded = true;
                replaces.push(position);
            }
        }
        let recorded = RecordedMod {
            id: info.id.clone(),
            version: info.version.clone(),
            source: info
                .source
                .as_ref()
                .map(|path| path.to_string_lossy().into_owned()),
            settings: info.chosen(),
            ..RecordedMod::default()
        };
        self.turn = Turn::new(self.ledger.mods.len(), replaces);
        self.ledger.mods.push(Entry {
            recorded,
            is_from_record: false,
            is_superseded: false,
        });
        is_given_twice
    }

    /// Whether the mod at `old` has the same files and settings as the present one.
    fn is_the_same_as(&self, old: usize) -> bool {
        let [old, new] =
            [old, self.turn.owner].map(|position| &self.ledger.mods[position].recorded);
        match old.digest {
            Some(_) => (&old.digest, &old.settings) == (&new.digest, &new.settings),
            // Version 0.1.0 recorded no digest.
            None => old.version == new.version,
        }
    }

    /// Gives the present mod what the ledger has for the one at `old`, which it replaces. Fails if
    /// that has changed values which the present one leaves as they are.
    fn take_over(&mut self, old: usize, package: &Package) -> Result<(), Error> {
        let owner = self.turn.owner;
        let is_the_same = self.is_the_same_as(old);
        let writes = self
            .ledger
            .writes()
            .filter(|(.., writer)| writer.owner == old);
        let uncovered = writes.filter(|(id, path, _)| !self.ledger.is_covered_by(owner, id, path));
        let uncovered: Vec<_> = uncovered
            .map(|(id, path, writer)| (id, path.clone(), writer.kind))
            .collect();
        let is_given = |id: ResourceId, path: &FieldPath| {
            [FieldPath::default(), path.clone()]
                .into_iter()
                .any(|path| self.turn.unchanged.contains(&(id, path)))
        };
        let left: Vec<_> = uncovered
            .iter()
            .filter(|(id, path, _)| !is_given(*id, path))
            .collect();
        if let Some((id, path, _)) = left
            .iter()
            .min_by_key(|(id, path, _)| (id, path))
            .filter(|_| !is_the_same)
        {
            let name = self.workspace.view(id).ok().and_then(debug_name);
            let resource = describe(&self.workspace.game, *id, name);
            return Err(Error::LeftoverChanges {
                id: package.info.id.clone(),
                count: left.len(),
                example: match path.segments() {
                    [] => resource,
                    _ => format!("`{path}` of {resource}"),
                },
            });
        }
        for (id, path, kind) in uncovered {
            let writer = Writer {
                owner,
                file: None,
                names_its_resource: false,
                kind,
            };
            self.ledger.note(id, path, writer);
        }

        let old = self.ledger.mods[old].recorded.clone();
        let new = &mut self.ledger.mods[owner].recorded;
        if !is_the_same && !package.has_own_id && old.source.is_some() && old.source != new.source {
            self.warnings.push(Warning::SameId(old.id));
        }
        new.adds.extend(old.adds);
        new.touches.extend(old.touches);
        Ok(())
    }

    /// Records the resources that the present mod has added or changed since `mark`.
    fn note_resources(&mut self, mark: usize) {
        let owner = self.turn.owner;
        let mut edited = self.workspace.pending.edited_since(mark);
        edited.extend(&self.turn.side_effects);
        for id in edited {
            let is_new = self.workspace.exists(&id) && !self.workspace.game.has(&id);
            if is_new && SAVED_TYPES.contains(&id.type_hash()) && self.added.insert(id) {
                self.ledger.mods[owner].recorded.adds.push(id);
            } else if !self.ledger.has_paths_in(owner, &id) {
                self.ledger.mods[owner].recorded.touches.push(id);
            }
        }
        let recorded = &mut self.ledger.mods[owner].recorded;
        for ids in [&mut recorded.adds, &mut recorded.touches] {
            ids.sort_unstable();
            ids.dedup();
        }
    }
}
