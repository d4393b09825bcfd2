//! Reporting the rules that edits of any kind have broken.

use std::collections::BTreeMap;

use gamearc_core::{Cancelled, Job, ResourceId};
use rayon::prelude::*;

use super::inspect::{Finding, Inspector};
use super::registration::LISTINGS;
use super::types::{self, ITEM, RECIPE_REGISTRY, debug_name};
use super::{Indexes, Lookup, items, keys, recipes};
use crate::store::Workspace;
use crate::{BrokenRule, Rule};

/// How many places are listed for one rule. The last of them counts the rest.
const MOST_LISTED: usize = 10;

/// The rules that the edits to the resources `ids` break, and that the stored game does not.
pub(crate) fn broken_rules(
    workspace: &Workspace,
    indexes: &Indexes,
    ids: &[ResourceId],
    job: &Job<'_>,
) -> Result<Vec<BrokenRule>, Cancelled> {
    let game = &workspace.game;
    let mut inspector = Inspector::for_checking();
    let mut has_rules = |id: &ResourceId| {
        let value = workspace.pending.value(id);
        value.is_some_and(|value| inspector.has_rules_for(value.view().ty()))
    };
    let inspected: Vec<_> = ids.iter().copied().filter(|id| has_rules(id)).collect();
    game.load(inspected.iter().copied(), job);
    job.check_cancelled()?;

    let inspect = |inspector: &mut Inspector, id: &ResourceId| {
        let findings = findings_in(workspace, indexes, inspector, *id, job);
        findings
            .unwrap_or_default()
            .into_iter()
            .map(|finding| (*id, finding))
            .collect::<Vec<_>>()
    };
    // Each piece of the work learns the rules of the types anew, so the pieces are large.
    let pieces = inspected.par_iter().with_min_len(512);
    let pieces = pieces.map_init(Inspector::for_checking, inspect);
    let mut findings: Vec<_> = job.workers().run(|| pieces.flatten_iter().collect());

    // These use the index of the items' ids, which the threads would each start to build.
    for &id in ids {
        let Some(new) = workspace.pending.value(&id).map(|value| value.view()) else {
            continue;
        };
        let old = || game.stored(&id).ok();
        let found = match id.type_hash() {
            ITEM => Vec::from_iter(items::check_id(workspace, indexes, old(), new, job)),
            RECIPE_REGISTRY => {
                let changes = recipes::Changes::between(old(), new);
                changes
                    .findings(workspace, indexes, new, job)
                    .unwrap_or_default()
            }
            _ => continue,
        };
        findings.extend(found.into_iter().map(|finding| (id, finding)));
    }

    for listing in &LISTINGS {
        let of_type = ids
            .iter()
            .copied()
            .filter(|id| id.type_hash() == listing.resource);
        let came_or_went = of_type.filter(|id| workspace.exists(id) != game.has(id));
        let (added, removed): (Vec<_>, Vec<_>) = came_or_went.partition(|id| workspace.exists(id));
        if added.len() + removed.len() > 0 {
            findings.extend(listing.check(workspace, &added, &removed));
        }
        if listing.resource == ITEM {
            findings.extend(items::check_removed(workspace, &removed, job));
        }
    }
    job.check_cancelled()?;
    Ok(summarize(workspace, findings))
}

fn findings_in(
    workspace: &Workspace,
    indexes: &Indexes,
    inspector: &mut Inspector,
    id: ResourceId,
    job: &Job<'_>,
) -> Option<Vec<Finding>> {
    job.check_cancelled().ok()?;
    let lookup = Lookup {
        workspace,
        indexes,
        job,
        id,
        own: workspace.pending.value(&id)?.view(),
    };
    // A copy is compared with its donor, so that problems it inherited are not reported.
    let stored = workspace.game.has(&id).then(|| workspace.game.stored(&id));
    let old = stored.or_else(|| Some(workspace.view(workspace.pending.donor(&id)?)));
    Some(inspector.inspect(old.and_then(Result::ok), &lookup))
}

fn summarize(workspace: &Workspace, findings: Vec<(ResourceId, Finding)>) -> Vec<BrokenRule> {
    let mut by_rule = BTreeMap::<Rule, Vec<BrokenRule>>::new();
    for (id, finding) in findings {
        let listed = by_rule.entry(finding.rule).or_default();
        match listed.get_mut(MOST_LISTED - 1) {
            Some(last) => last.count += 1,
            None => listed.push(describe(workspace, id, finding)),
        }
    }
    by_rule.into_values().flatten().collect()
}

pub(super) fn describe(workspace: &Workspace, id: ResourceId, finding: Finding) -> BrokenRule {
    let view = workspace
        .view(&id)
        .or_else(|_| workspace.game.stored(&id))
        .ok();
    let mut path = view
        .map(|view| keys::path_to(view, &finding.route))
        .unwrap_or_default();
    if let Some(element) = finding.element {
        path.push(element);
    }
    BrokenRule {
        rule: finding.rule,
        id,
        path: path.to_string(),
        mods: Vec::new(),
        count: 1,
        resource: types::describe(&workspace.game, id, view.and_then(debug_name)),
        detail: finding.detail,
    }
}
