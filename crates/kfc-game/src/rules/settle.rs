//! The repairs that follow a mod's documents.
//!
//! They wait for the last document, so that a mod which does these steps itself finds the data as
//! it left them.

use std::collections::BTreeMap;

use gamearc_core::{Job, ResourceId};

use super::check::describe;
use super::inspect::Inspector;
use super::registration::{self, LISTINGS};
use super::types::RECIPE_REGISTRY;
use super::{Indexes, Lookup, recipes};
use crate::Error;
use crate::store::{ResourceEdit, Workspace};

/// The resources that the documents of one mod have changed.
#[derive(Default)]
pub(crate) struct Settlement {
    /// The pending edit that each had before; `None` if it was as stored.
    before: BTreeMap<ResourceId, Option<ResourceEdit>>,
    /// The copies, in the order in which they were made.
    copies: Vec<ResourceId>,
}

impl Settlement {
    /// Notes that a document is about to change the resource `id`.
    pub(crate) fn watch(&mut self, workspace: &Workspace, id: ResourceId) {
        let before = || workspace.pending.get(&id).cloned();
        self.before.entry(id).or_insert_with(before);
    }

    /// Notes that a document is about to add the resource `id` as a copy.
    pub(crate) fn watch_copy(&mut self, workspace: &Workspace, id: ResourceId) {
        self.watch(workspace, id);
        self.copies.push(id);
    }

    /// Repairs what the rules can repair. Returns the faults, each with its resource.
    pub(crate) fn finish(
        self,
        workspace: &mut Workspace,
        indexes: &mut Indexes,
        job: &Job<'_>,
    ) -> Vec<(ResourceId, Error)> {
        let mut faults = Vec::new();
        for &id in &self.copies {
            if workspace.exists(&id)
                && let Err(fault) = registration::list_late(workspace, id)
            {
                faults.push((id, fault));
            }
        }
        for listing in &LISTINGS {
            let is_added = |id: &&ResourceId| {
                id.type_hash() == listing.resource
                    && workspace.exists(id)
                    && !workspace.game.has(id)
            };
            if let Some(&id) = self.before.keys().find(is_added)
                && let Some(finding) = listing.check_count(workspace)
            {
                faults.push((
                    id,
                    Error::BrokenRule(describe(workspace, id, finding).into()),
                ));
            }
        }

        let mut inspector = indexes
            .settler
            .take()
            .unwrap_or_else(Inspector::for_settling);
        for (&id, before) in &self.before {
            let settled = settle(workspace, indexes, &mut inspector, id, before.as_ref(), job);
            let its_faults = settled.unwrap_or_else(|fault| vec![fault]);
            faults.extend(its_faults.into_iter().map(|fault| (id, fault)));
        }
        indexes.settler = Some(inspector);
        faults
    }
}

fn settle(
    workspace: &mut Workspace,
    indexes: &Indexes,
    inspector: &mut Inspector,
    id: ResourceId,
    before: Option<&ResourceEdit>,
    job: &Job<'_>,
) -> Result<Vec<Error>, Error> {
    let Some(new) = workspace.pending.value(&id).map(|value| value.view()) else {
        return Ok(Vec::new());
    };
    let is_recipes = id.type_hash() == RECIPE_REGISTRY;
    if !is_recipes && !inspector.has_rules_for(new.ty()) {
        return Ok(Vec::new());
    }
    let old = match before {
        Some(before) => before.value().map(|value| value.view()),
        None => workspace.game.stored(&id).ok(),
    };
    let old = old.or_else(|| workspace.view(workspace.pending.donor(&id)?).ok());
    let lookup = Lookup {
        workspace,
        indexes,
        job,
        id,
        own: new,
    };
    let mut faults = Vec::new();
    let mut repairs = Vec::new();
    for mut finding in inspector.inspect(old, &lookup) {
        if finding.is_fault {
            faults.push(Error::BrokenRule(describe(workspace, id, finding).into()));
        } else if let Some(repair) = finding.repair.take() {
            repairs.push((repair, finding.route));
        }
    }
    if is_recipes {
        let changes = recipes::Changes::between(old, new);
        faults.extend(changes.faults().into_iter().map(|(_, fault)| fault));
        changes.update_menu(workspace)?;
    }
    for (repair, route) in repairs {
        workspace.modify(&id, |value| repair.apply(value, &route))?;
    }
    Ok(faults)
}
