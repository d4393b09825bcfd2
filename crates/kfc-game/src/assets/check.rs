//! Checks that contents and icons exist, and that models can be decoded.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use gamearc_core::{Cancelled, ContentHash, Job, Report, ResourceId};
use gamearc_kfc_resource::View;
use rayon::prelude::*;

use super::model::check_model;
use crate::error::merge_repeats;
use crate::query::{FieldPath, Search};
use crate::rules::server::is_server;
use crate::rules::types::{ASSET_TYPES, CONTENT_HASH, ITEM, MODEL, UI_TEXTURE};
use crate::store::{Game, Workspace};
use crate::{Error, Warning};

/// A field that names a content which does not exist.
struct Dangling {
    id: ResourceId,
    path: String,
    hash: ContentHash,
}

fn content_search() -> Search {
    Search::new(|ty| ty.resolved().hash() == CONTENT_HASH)
}

/// The fields of the resource `id` whose contents fail the test `exists`.
fn dangling(
    search: &mut Search,
    id: ResourceId,
    resource: View<'_>,
    exists: impl Fn(&ContentHash) -> bool,
) -> Vec<Dangling> {
    let mut found = Vec::new();
    // A resource that does not decode is reported by `reencode`.
    let _ = search.for_each(resource, |field, route| {
        if let Ok(hash) = field.deserialize::<ContentHash>()
            && !hash.is_nil()
            && !exists(&hash)
        {
            let path = FieldPath::by_position(resource, route).to_string();
            found.push(Dangling { id, path, hash });
        }
    });
    found
}

/// One warning for all of them, if there are any.
fn missing_contents(all: Vec<Dangling>) -> Option<Warning> {
    let count = all.len();
    let Dangling { id, path, hash } = all.into_iter().next()?;
    Some(Warning::MissingContents {
        id,
        path,
        hash,
        count,
    })
}

fn items_without_icon(items: &[ResourceId]) -> Option<Warning> {
    Some(Warning::ItemsWithoutIcon {
        first: *items.first()?,
        count: items.len(),
    })
}

/// Collects the flaws in the assets of a whole game, from any number of threads.
pub(crate) struct GameCheck<'g> {
    game: &'g Game,
    is_server: bool,
    flaws: Mutex<Flaws>,
}

#[derive(Default)]
struct Flaws {
    dangling: Vec<Dangling>,
    bad_models: Vec<(ResourceId, Error)>,
}

impl<'g> GameCheck<'g> {
    pub(crate) fn new(game: &'g Game) -> Self {
        Self {
            game,
            is_server: is_server(game),
            flaws: Mutex::default(),
        }
    }

    /// Visits every resource that can have a flaw.
    pub(crate) fn walk(&self, job: &Job<'_>) {
        let archive = &self.game.archive;
        let is_wanted = |resource: &gamearc_kfc::Resource| self.is_about(&resource.id());
        let resources = archive.index().resources().filter(is_wanted);
        archive.par_walk(resources, job, |resource, bytes| {
            self.visit(
                resource.id(),
                self.game.view(resource.id(), bytes.ok()?).ok()?,
            );
            None::<()>
        });
    }

    fn is_about(&self, id: &ResourceId) -> bool {
        !self.is_server && (id.type_hash() == MODEL || ASSET_TYPES.contains(&id.type_hash()))
    }

    pub(crate) fn visit(&self, id: ResourceId, view: View<'_>) {
        if !self.is_about(&id) {
            return;
        }
        let flaws = || self.flaws.lock().unwrap_or_else(PoisonError::into_inner);
        if id.type_hash() != MODEL {
            let exists = |hash: &ContentHash| self.game.archive.index().content(hash).is_some();
            let found = dangling(&mut content_search(), id, view, exists);
            flaws().dangling.extend(found);
        } else if let Err(fault) = check_model(self.game, id, view) {
            flaws().bad_models.push((id, fault));
        }
    }

    /// One warning for each kind of flaw.
    pub(crate) fn finish(self, job: &Job<'_>) -> Vec<Warning> {
        if job.check_cancelled().is_err() {
            return vec![Warning::Cancelled];
        }
        let game = self.game;
        let index = game.archive.index();
        let stored_at = |id: &ResourceId| index.resource(id).map(|resource| resource.offset());
        let mut flaws = self
            .flaws
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        flaws.dangling.sort_by_key(|field| stored_at(&field.id));
        let items = index.resources_of_type(ITEM).map(|item| item.id());
        let lacks_icon = |item: &ResourceId| game.parts(UI_TEXTURE, item.guid()).next().is_none();
        let items: Vec<_> = items
            .filter(|item| !self.is_server && lacks_icon(item))
            .collect();

        let mut warnings = Vec::new();
        warnings.extend(missing_contents(flaws.dangling));
        warnings.extend(items_without_icon(&items));
        if let Some((first, fault)) = flaws.bad_models.iter().min_by_key(|(id, _)| stored_at(id)) {
            warnings.push(Warning::BadModels {
                first: *first,
                reason: fault.to_string(),
                count: flaws.bad_models.len(),
            });
        }
        warnings
    }
}

/// Whether a missing content in the resource `id` is a fault: it is a texture, a sound or the text
/// of a client.
pub(crate) fn needs_its_contents(game: &Game, id: &ResourceId) -> bool {
    ASSET_TYPES.contains(&id.type_hash()) && !is_server(game)
}

/// What the edits to the resources `ids` newly break.
pub(crate) fn check_edits(
    workspace: &Workspace,
    ids: &[ResourceId],
    job: &Job<'_>,
) -> Result<Report<Error, Warning>, Cancelled> {
    let mut faults = Vec::new();
    let mut harmless = Vec::new();
    for field in newly_dangling(workspace, ids, job) {
        if needs_its_contents(&workspace.game, &field.id) {
            let Dangling { id, path, hash } = field;
            faults.push(Error::MissingContent { path, hash }.in_resource(id));
        } else {
            harmless.push(field);
        }
    }
    let mut warnings = Vec::new();
    warnings.extend(missing_contents(harmless));
    warnings.extend(items_without_icon(&newly_without_icon(workspace, ids)));
    // A check that was cut short may have missed that a flaw is an old one.
    job.check_cancelled()?;
    Ok(Report::new(merge_repeats(faults), warnings))
}

/// The hashes without a content in the resources `ids`, apart from those that were there before.
fn newly_dangling(workspace: &Workspace, ids: &[ResourceId], job: &Job<'_>) -> Vec<Dangling> {
    let game = &workspace.game;
    let exists = |hash: &ContentHash| workspace.has_content(hash);
    let in_new_value = |search: &mut Search, id: &ResourceId| {
        let value = workspace.pending.value(id);
        value.map_or_else(Vec::new, |value| {
            dangling(search, *id, value.view(), exists)
        })
    };
    let searches = ids
        .par_iter()
        .with_min_len(128)
        .map_init(content_search, in_new_value);
    let mut found: Vec<_> = job.workers().run(|| searches.flatten_iter().collect());

    let suspects: HashSet<_> = found.iter().map(|field| field.id).collect();
    game.load(suspects.iter().copied(), job);
    let mut before = HashSet::new();
    let mut search = content_search();
    for id in suspects {
        let old = game
            .stored(&id)
            .map(|old| dangling(&mut search, id, old, exists));
        before.extend(old.into_iter().flatten().map(|field| (id, field.hash)));
    }
    found.retain(|field| !before.contains(&(field.id, field.hash)));
    found
}

/// The items that are added without an icon, or lose theirs, by the edits to `ids`.
fn newly_without_icon(workspace: &Workspace, ids: &[ResourceId]) -> Vec<ResourceId> {
    let mut items = Vec::new();
    if is_server(&workspace.game) {
        return items;
    }
    for id in ids {
        let may_matter = match id.type_hash() {
            ITEM => !workspace.game.has(id),
            UI_TEXTURE => workspace.game.has(id) && !workspace.exists(id),
            _ => false,
        };
        if may_matter && workspace.parts(UI_TEXTURE, id.guid()).is_empty() {
            items.extend(workspace.parts(ITEM, id.guid()));
        }
    }
    items.sort_unstable();
    items.dedup();
    items
}
