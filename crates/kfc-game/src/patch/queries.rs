//! Finding the resources that match a pattern, and the queries of `$refersTo`, `$usedBy` and `$in`.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock, PoisonError};

use gamearc_core::{Guid, ResourceId, TypeHash};
use gamearc_kfc_resource::{Json, View};
use rayon::prelude::*;

use super::compile::{Compiler, Scope, Subject};
use super::context::{Work, World};
use super::pattern::Pattern;
use super::syntax::{self, Fault, Object};
use crate::Error;
use crate::query::guid_search;
use crate::rules::server;
use crate::rules::types::debug_name;

/// How deep queries may nest within each other.
const DEEPEST_QUERY: usize = 8;
/// Fewer resources than this are not worth a thread.
pub(super) const FEWEST_FOR_A_THREAD: usize = 128;

/// The resources that match a query.
pub(super) struct Answer<'d> {
    type_hash: TypeHash,
    pattern: Pattern<'d>,
    ids: Vec<ResourceId>,
    pub(super) guids: Arc<HashSet<Guid>>,
    /// The GUIDs that occur in them.
    used_guids: OnceLock<Arc<HashSet<Guid>>>,
}

impl World<'_> {
    /// The resources of a type that match `pattern`.
    pub(super) fn search(
        self,
        type_hash: TypeHash,
        pattern: &Pattern<'_>,
        work: &Work,
    ) -> Result<Vec<ResourceId>, Error> {
        let Self { workspace, job, .. } = self;
        let candidates = match pattern.anchor() {
            None => workspace.views(type_hash, job)?,
            Some(anchor) => {
                let index = &self.indexes.by_value;
                let ids = index.find(workspace, type_hash, &anchor.route, anchor.value, job)?;
                let with_view = |id| Ok((id, workspace.view(&id)?));
                ids.into_iter()
                    .map(with_view)
                    .collect::<Result<_, Error>>()?
            }
        };
        // Looking a resource up costs more than a comparison.
        work.charge(candidates.len(), pattern.weight.saturating_add(16))?;
        let if_it_matches = |&(id, view): &(ResourceId, View<'_>)| {
            job.check_cancelled().ok()?;
            pattern.matches_resource(view, id.guid()).then_some(id)
        };
        let found = if candidates.len() < 2 * FEWEST_FOR_A_THREAD {
            candidates.iter().filter_map(if_it_matches).collect()
        } else {
            let pieces = candidates.par_iter().with_min_len(FEWEST_FOR_A_THREAD);
            job.workers()
                .run(|| pieces.filter_map(if_it_matches).collect())
        };
        job.check_cancelled()?;
        Ok(found)
    }

    /// The error for a pattern that matches no resource of a type. On a server that may lack the
    /// resource, it is [`Error::Server`].
    pub(super) fn no_match(self, type_hash: TypeHash, pattern: &Pattern<'_>) -> Error {
        if server::may_lack_resource(&self.workspace.game, type_hash) {
            return Error::Server;
        }
        let all = self
            .workspace
            .views(type_hash, self.job)
            .unwrap_or_default();
        pattern.no_match(all.into_iter().map(|(_, view)| view))
    }

    /// The only one of `ids`, which are the matches of `pattern`.
    pub(super) fn only(
        self,
        type_hash: TypeHash,
        pattern: &Pattern<'_>,
        ids: &[ResourceId],
    ) -> Result<ResourceId, Error> {
        let name = |id: &ResourceId| {
            let name = self.workspace.view(id).ok().and_then(debug_name);
            name.map_or_else(|| id.guid().to_string(), str::to_owned)
        };
        match ids {
            [only] => Ok(*only),
            [] => Err(self.no_match(type_hash, pattern)),
            _ => Err(pattern.several_matches(ids.iter().map(name))),
        }
    }
}

impl<'d> Compiler<'_, 'd> {
    /// The answer to the query `json`. It is worked out once for the document.
    pub(super) fn query(
        &mut self,
        json: Json<'d>,
        scope: &Scope,
    ) -> Result<Arc<Answer<'d>>, Fault<'d>> {
        let answers = &self.context.answers;
        let lock = || answers.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().get(&json.offset()).cloned();
        let answered = known.unwrap_or_else(|| {
            let answered = self
                .isolated(|compiler| compiler.answer(json, scope))
                .map(Arc::new);
            lock().insert(json.offset(), answered.clone());
            answered
        });
        answered.map_err(|faults| self.last_of(faults, json))
    }

    fn answer(&mut self, json: Json<'d>, outer: &Scope) -> Result<Answer<'d>, Fault<'d>> {
        let path = &outer.path;
        let fault = |cause: Error| Fault::new(json, path, cause);
        if outer.query_depth == DEEPEST_QUERY {
            let expected = format!("at most {DEEPEST_QUERY} nested queries");
            return Err(Fault::expected(json, path, expected));
        }
        let expected = "a query: an object with `$type` and the fields to match";
        let mut object = Object::require(json, path, expected)?;
        let type_json = object.take("$type");
        let type_json = type_json.ok_or_else(|| Fault::expected(json, path, expected))?;
        let name = syntax::string(type_json, path, "a type's name")?;
        let game = &self.world.workspace.game;
        let ty = match game.type_named(name.trim()) {
            Err(_) if server::may_lack_type(game, &name) => Err(Error::Server),
            found => found,
        };
        let ty = ty.map_err(|cause| Fault::new(type_json, path, cause))?;

        let mut scope = outer.clone();
        scope.subject = Subject::Resource;
        scope.query_depth += 1;
        let pattern = self.object_pattern(object, ty, &scope)?;
        let mut ids = Vec::new();
        if self.faults.is_empty() {
            let found = self.world.search(ty.hash(), &pattern, &self.context.work);
            ids = found.map_err(fault)?;
        }
        Ok(Answer {
            type_hash: ty.hash(),
            pattern,
            guids: Arc::new(ids.iter().map(|id| id.guid()).collect()),
            ids,
            used_guids: OnceLock::new(),
        })
    }

    /// The one resource that matches the query `json`.
    pub(super) fn only_match(
        &mut self,
        json: Json<'d>,
        scope: &Scope,
    ) -> Result<ResourceId, Fault<'d>> {
        let answer = self.query(json, scope)?;
        let only = self
            .world
            .only(answer.type_hash, &answer.pattern, &answer.ids);
        only.map_err(|cause| Fault::new(json, &scope.path, cause))
    }

    /// The GUIDs that occur in the resources that match the query `json`.
    pub(super) fn guids_used_by(
        &mut self,
        json: Json<'d>,
        scope: &Scope,
    ) -> Result<Arc<HashSet<Guid>>, Fault<'d>> {
        let answer = self.query(json, scope)?;
        if let Some(used) = answer.used_guids.get() {
            return Ok(Arc::clone(used));
        }
        let mut used = HashSet::new();
        let mut search = guid_search();
        for id in &answer.ids {
            let resource = self.world.workspace.view(id);
            let resource = resource.map_err(|cause| Fault::new(json, &scope.path, cause))?;
            let mut count = 1;
            search.find_map(resource, |field, _| {
                used.extend(field.as_guid().ok().filter(|guid| !guid.is_nil()));
                count += 1;
                None::<()>
            });
            self.charge_for(4 * count, json, scope)?;
        }
        Ok(Arc::clone(answer.used_guids.get_or_init(|| Arc::new(used))))
    }
}
