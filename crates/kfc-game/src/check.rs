//! Whether resources have the contents and icons that they need, and models are whole.

use std::collections::HashSet;

use gamearc_core::{ContentHash, Job, Report, ResourceId, TypeHash};
use gamearc_kfc_resource::{Type, View};
use rayon::prelude::*;

use crate::assets::model::LAYOUT_OF_2025;
use crate::error::merge_repeats;
use crate::known::{ASSET_TYPES, CONTENT_HASH, ITEM, MODEL, UI_TEXTURE};
use crate::search::Search;
use crate::{Edit, Error, Game, Warning};

/// A field that names a content which does not exist.
struct Dangling {
    id: ResourceId,
    path: String,
    hash: ContentHash,
}

type ContentSearch = Search<fn(Type<'_>) -> bool>;

fn content_search() -> ContentSearch {
    Search::new(|ty| ty.resolved().hash() == CONTENT_HASH)
}

/// The fields of the resource `id` whose contents fail the test `exists`.
fn dangling(
    search: &mut ContentSearch,
    id: ResourceId,
    resource: View<'_>,
    exists: impl Fn(&ContentHash) -> bool,
) -> Vec<Dangling> {
    let mut found = Vec::new();
    // A resource that does not decode is the business of `reencode`.
    let _ = search.run(resource, &mut |field, trail| {
        if let Ok(hash) = field.deserialize::<ContentHash>()
            && !hash.is_nil()
            && !exists(&hash)
        {
            found.push(Dangling {
                id,
                path: trail.to_path(),
                hash,
            });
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

impl Game {
    /// Looks for textures, sounds and text whose contents are missing, for items without an icon,
    /// and for models that do not decode or have positions outside their bounding box. Models in
    /// the layout of February 2025 are passed over.
    ///
    /// Each kind of finding is one warning. A server needs no assets, so it has none.
    pub fn check_assets(&self, job: &Job<'_>) -> Vec<Warning> {
        if self.is_server() {
            return Vec::new();
        }
        let index = self.archive.index();
        let assets = ASSET_TYPES
            .into_iter()
            .flat_map(|ty| index.resources_of_type(ty));
        let broken = self.archive.par_walk(assets, job, |resource, bytes| {
            let view = self.view(resource.id(), bytes.ok()?).ok()?;
            let exists = |hash: &ContentHash| index.content(hash).is_some();
            Some(dangling(&mut content_search(), resource.id(), view, exists))
        });
        let mut items: Vec<_> = index
            .resources_of_type(ITEM)
            .map(|item| item.id())
            .collect();
        items.retain(|item| self.parts(UI_TEXTURE, item.guid()).next().is_none());

        let mut warnings = Vec::new();
        warnings.extend(missing_contents(broken.into_iter().flatten().collect()));
        warnings.extend(items_without_icon(&items));
        warnings.extend(self.bad_models(job));
        warnings
    }

    fn bad_models(&self, job: &Job<'_>) -> Option<Warning> {
        let models = self.archive.index().resources_of_type(MODEL);
        let bad = self.archive.par_walk(models, job, |resource, bytes| {
            let id = resource.id();
            match self.check_model(id, self.view(id, bytes.ok()?).ok()?) {
                Ok(()) | Err(Error::ModelLayout(LAYOUT_OF_2025)) => None,
                Err(fault) => Some((id, fault)),
            }
        });
        let (first, fault) = bad.first()?;
        Some(Warning::BadModels {
            first: *first,
            reason: fault.to_string(),
            count: bad.len(),
        })
    }

    fn is_asset_of_a_client(&self, type_hash: TypeHash) -> bool {
        ASSET_TYPES.contains(&type_hash) && !self.is_server()
    }
}

impl Edit {
    /// What the edits would newly break, without writing anything.
    ///
    /// A client's texture, sound or text that names a missing content is a fault, and
    /// [`commit`](Self::commit) refuses it. Any other hash without a content, and a client's
    /// item without an icon, are warnings.
    pub fn check(&self, job: &Job<'_>) -> Report<Error, Warning> {
        let (faults, mut warnings) = self
            .check_only(self.pending.resources().keys().copied(), job)
            .into_parts();
        warnings.extend(self.losses());
        Report::new(faults, warnings)
    }

    /// Like [`check`](Self::check), for some of the edited resources.
    pub(crate) fn check_only(
        &self,
        ids: impl Iterator<Item = ResourceId> + Clone,
        job: &Job<'_>,
    ) -> Report<Error, Warning> {
        let mut faults = Vec::new();
        let mut harmless = Vec::new();
        for field in self.newly_dangling(ids.clone(), job) {
            if self.game.is_asset_of_a_client(field.id.type_hash()) {
                let fault = Error::MissingContent {
                    path: field.path,
                    hash: field.hash,
                };
                faults.push(fault.in_resource(field.id));
            } else {
                harmless.push(field);
            }
        }
        let mut warnings = Vec::new();
        warnings.extend(missing_contents(harmless));
        warnings.extend(items_without_icon(&self.newly_without_icon(ids)));
        Report::new(merge_repeats(faults), warnings)
    }

    /// Fails if the edits newly break an asset.
    pub(crate) fn require_whole_assets(&self, job: &Job<'_>) -> Result<(), Error> {
        let edited = self.pending.resources().keys().copied();
        let assets = edited.filter(|id| self.game.is_asset_of_a_client(id.type_hash()));
        let (faults, _) = self.check_only(assets, job).into_parts();
        if faults.is_empty() {
            Ok(())
        } else {
            Err(Error::Rejected(faults))
        }
    }

    /// The hashes without a content in the resources `ids`, apart from those that were there
    /// before.
    fn newly_dangling(
        &self,
        ids: impl Iterator<Item = ResourceId>,
        job: &Job<'_>,
    ) -> Vec<Dangling> {
        let game = &self.game;
        let exists = |hash: &ContentHash| self.has_content(hash);
        let in_new_bytes = |search: &mut ContentSearch, id: ResourceId| {
            let view = game.view(id, self.pending.bytes(&id)?).ok()?;
            Some(dangling(search, id, view, exists))
        };
        let ids: Vec<_> = ids.collect();
        let searches = ids.into_par_iter().map_init(content_search, in_new_bytes);
        let found: Vec<_> = job.workers().run(|| searches.flatten_iter().collect());
        let mut found: Vec<_> = found.into_iter().flatten().collect();

        let suspects: HashSet<_> = found.iter().map(|field| field.id).collect();
        let stored = suspects
            .iter()
            .filter_map(|id| game.archive.index().resource(id));
        let before = game
            .archive
            .par_walk(stored, &job.silent(), |resource, bytes| {
                let view = game.view(resource.id(), bytes.ok()?).ok()?;
                Some(dangling(&mut content_search(), resource.id(), view, exists))
            });
        let before: HashSet<_> = before
            .iter()
            .flatten()
            .map(|field| (field.id, field.hash))
            .collect();
        found.retain(|field| !before.contains(&(field.id, field.hash)));
        found
    }

    /// The items that are added without an icon, or lose theirs, by the edits to `ids`.
    fn newly_without_icon(&self, ids: impl Iterator<Item = ResourceId>) -> Vec<ResourceId> {
        if self.game.is_server() {
            return Vec::new();
        }
        let mut items = Vec::new();
        for id in ids {
            let is_stored = self.game.archive.index().resource(&id).is_some();
            let may_matter = match id.type_hash() {
                ITEM => !is_stored,
                UI_TEXTURE => is_stored && !self.exists(&id),
                _ => false,
            };
            if may_matter && self.parts(UI_TEXTURE, id.guid()).is_empty() {
                items.extend(self.parts(ITEM, id.guid()));
            }
        }
        items.sort_unstable();
        items.dedup();
        items
    }
}
