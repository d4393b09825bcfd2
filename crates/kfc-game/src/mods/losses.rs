//! What a patch or a restore would take out of the game, and what may take the patch out.

use std::collections::HashSet;
use std::path::Path;

use gamearc_core::fs::{find_ignoring_case, folder_of};
use gamearc_core::{Job, ResourceId};
use gamearc_kfc::Archive;

use super::installed::{Differences, Listing, saves_lose};
use super::ledger::Ledger;
use super::record::{ModRecord, RecordedMod};
use crate::diff::{changed_since, changes_to};
use crate::rules::registration::{SAVED_TYPES, is_side_effect};
use crate::rules::types::{debug_name, describe};
use crate::store::{Game, Workspace};
use crate::{Error, Warning};

/// Returns the warning to show before [`restore`](crate::restore), if the game at `path` has items
/// or templates that the stock game lacks. Returns `None` otherwise, and also if the game or its
/// backup cannot be opened.
pub fn saves_at_risk(path: impl AsRef<Path>) -> Option<Warning> {
    let patched = Archive::open(path).ok()?;
    let stock = Archive::open(patched.backup_path()).ok()?;
    let is_stock = |id: &ResourceId| stock.index().resource(id).is_some();
    saves_lose([].into_iter(), saved_resources(&patched), is_stock)
}

/// The resources that saved games can refer to.
fn saved_resources(archive: &Archive) -> impl Iterator<Item = ResourceId> {
    let resources = SAVED_TYPES
        .into_iter()
        .flat_map(|ty| archive.index().resources_of_type(ty));
    resources.map(|resource| resource.id())
}

/// The warnings about what the game on disk has or had, and will lack after the commit.
pub(crate) fn of_edit(
    workspace: &Workspace,
    ledger: &Ledger,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let mut warnings = Vec::new();
    let former = ledger.former.iter().map(|listed| &listed.recorded);
    let on_disk = workspace
        .patched
        .iter()
        .flat_map(|patched| saved_resources(&patched.archive));
    warnings.extend(saves_lose(former, on_disk, |id| {
        workspace.game.has(id) || workspace.exists(id)
    }));

    let current = ledger.current_ids();
    for were_gone in [false, true] {
        let former = ledger
            .former
            .iter()
            .filter(|listed| listed.is_gone == were_gone);
        let ids = former
            .map(|listed| &listed.recorded.id)
            .filter(|id| !current.contains(id.as_str()));
        let ids: Vec<_> = ids.cloned().collect();
        if !ids.is_empty() {
            warnings.push(Warning::ModsDropped { ids, were_gone });
        }
    }
    if let Some(patched) = &workspace.patched {
        warnings.extend(unrecorded_changes(
            workspace,
            patched,
            ledger,
            &job.silent(),
        ));
        job.check_cancelled()?;
    }
    Ok(warnings)
}

/// The warning about the resources that a rebuild reverts, and that no recorded mod had changed.
fn unrecorded_changes(
    workspace: &Workspace,
    patched: &Game,
    ledger: &Ledger,
    job: &Job<'_>,
) -> Option<Warning> {
    let present = ledger
        .former
        .iter()
        .filter(|listed| !listed.is_gone)
        .map(|listed| &listed.recorded);
    let recorded: HashSet<_> = present.clone().flat_map(RecordedMod::resources).collect();
    // Version 0.1.0 did not record the registries that a mod's copies changed.
    let has_old_mods = present.clone().any(|recorded| recorded.digest.is_none());
    let is_unrecorded = |id: &ResourceId| {
        !(recorded.contains(id) || (has_old_mods && is_side_effect(id.type_hash())))
    };
    let unrecorded = changed_since(&workspace.game, patched, is_unrecorded, job);
    let reverted = changes_to(patched, workspace, &unrecorded, job);
    let first = reverted.first()?.id();
    Some(Warning::UnrecordedChanges {
        first,
        name: describe(
            patched,
            first,
            patched.stored(&first).ok().and_then(debug_name),
        ),
        count: reverted.len(),
    })
}

/// The text of the record after the edits. `other_edits` are the resources that were edited by
/// something else than mods. `None` leaves the record as it is.
pub(crate) fn record_text(
    workspace: &Workspace,
    ledger: Option<&Ledger>,
    other_edits: &[ResourceId],
    job: &Job<'_>,
) -> Option<String> {
    let game = &workspace.game;
    let (mut mods, installed_before) = if let Some(ledger) = ledger {
        (
            ledger.to_recorded(),
            ledger
                .current()
                .filter(|entry| entry.is_from_record)
                .count(),
        )
    } else {
        let mods = Listing::read(game, job).ok()?.into_current()?;
        let count = mods.len();
        (mods, count)
    };
    let earlier_mods = &mut mods[..installed_before];
    let recorded: HashSet<_> = earlier_mods
        .iter()
        .flat_map(RecordedMod::resources)
        .collect();
    let contested: Vec<_> = other_edits
        .iter()
        .copied()
        .filter(|id| recorded.contains(id))
        .collect();
    if !contested.is_empty() {
        let changes = Differences::of(changes_to(game, workspace, &contested, &job.silent()));
        for recorded in earlier_mods {
            recorded.unconfirmed |= changes.overlap(recorded);
        }
    }
    Some(ModRecord::new(game, mods).to_json())
}

/// A warning for each loader in the game's folder that rebuilds the archive when the game starts.
pub(super) fn other_loaders(game: &Game) -> Vec<Warning> {
    if game.archive.record().is_err() {
        return Vec::new();
    }
    let folder = folder_of(game.archive.path());
    let has = |name: &str| find_ignoring_case(folder, name).is_some();
    let has_eml = has("eml.json") && (has("dbghelp.dll") || has("dinput8.dll"));
    let loaders = [("EML", has_eml), ("ShroudForge", has("shroudforge"))];
    let present = loaders.into_iter().filter(|(_, is_present)| *is_present);
    present
        .map(|(name, _)| Warning::OtherLoader(name))
        .collect()
}
