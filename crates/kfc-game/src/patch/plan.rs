//! Compiling a document, and choosing the resources that it is for.

use gamearc_core::{Guid, ResourceId, TypeHash};
use gamearc_kfc_resource::Json;

use super::Patch;
use super::compile::{Compiler, Scope, Subject};
use super::context::World;
use super::effects::History;
use super::engine::Outcome;
use super::header::{Header, Target};
use super::pattern::Pattern;
use super::syntax::{self, Fault};
use crate::Error;
use crate::rules::server;
use crate::store::Workspace;

/// What a compiled document is going to do.
pub(super) enum Plan<'d> {
    Nothing,
    Remove(Vec<ResourceId>),
    Merge {
        ids: Vec<ResourceId>,
        patch: Patch<'d>,
        /// Whether a fault must say which resource it is about.
        is_search: bool,
    },
    Create(ResourceId, Patch<'d>),
    Copy([ResourceId; 2], Patch<'d>),
}

/// Compiles the document `root`, and chooses its resources.
pub(super) fn plan<'d>(
    compiler: &mut Compiler<'_, 'd>,
    root: Json<'d>,
    history: &dyn History,
    outcome: &mut Outcome,
) -> Result<Plan<'d>, Fault<'d>> {
    let Some(header) = compiler.header(root)? else {
        return Ok(Plan::Nothing);
    };
    let mut planner = Planner {
        compiler,
        header: &header,
        history,
        type_hash: header.ty.hash(),
    };
    let workspace = planner.compiler.world.workspace;
    let is_unknown_here =
        server::is_server(&workspace.game) && workspace.ids(planner.type_hash).next().is_none();
    match header.target {
        Target::Guid { guid, part } => {
            outcome.names_its_resource = true;
            planner.named(guid, part)
        }
        _ if is_unknown_here => Err(Fault::new(root, "", Error::Server)),
        Target::Where {
            pattern,
            is_optional,
        } => planner.matching(pattern, is_optional),
        Target::Only => planner.only(),
        Target::Copy { donor, guid, part } => planner.copy(
            donor,
            ResourceId::new(guid, header.ty.hash(), part.unwrap_or(0)),
        ),
    }
}

struct Planner<'p, 'c, 'd> {
    compiler: &'p mut Compiler<'c, 'd>,
    header: &'p Header<'c, 'd>,
    history: &'p dyn History,
    type_hash: TypeHash,
}

impl<'d> Planner<'_, '_, 'd> {
    fn fault(&self, cause: Error) -> Fault<'d> {
        Fault::new(self.header.body.json, "", cause)
    }

    /// The plan for resources that exist. They are chosen only if the document has no fault so far.
    fn change(
        &mut self,
        is_search: bool,
        choose: impl FnOnce(&Self) -> Result<Vec<ResourceId>, Fault<'d>>,
    ) -> Result<Plan<'d>, Fault<'d>> {
        let patch = (!self.header.removes)
            .then(|| self.compiler.body(self.header))
            .transpose()?;
        if !self.compiler.faults.is_empty() {
            return Ok(Plan::Nothing);
        }
        let ids = choose(self)?;
        Ok(match patch {
            Some(patch) => Plan::Merge {
                ids,
                patch,
                is_search,
            },
            None => Plan::Remove(ids),
        })
    }

    fn named(&mut self, guid: Guid, part: Option<u32>) -> Result<Plan<'d>, Fault<'d>> {
        let workspace = self.compiler.world.workspace;
        let id = ResourceId::new(guid, self.type_hash, part.unwrap_or(0));
        let is_readable =
            workspace.exists(&id) && (self.header.removes || workspace.view(&id).is_ok());
        if is_readable {
            return self.change(false, |_| Ok(vec![id]));
        }
        // Without `$part`, a whole document means part 0, as it does to other tools.
        let incomplete = match self
            .compiler
            .isolated(|compiler| compiler.whole_body(self.header))
        {
            Ok(patch) if !self.header.removes => return Ok(Plan::Create(id, patch)),
            Ok(_) => return Ok(Plan::Remove(vec![id])),
            Err(faults) => faults,
        };
        let mut parts = Vec::new();
        if part.is_none() || workspace.exists(&id) {
            parts = workspace.parts(self.type_hash, guid);
            parts.retain(|other| *other == id || !workspace.exists(&id));
        }
        if parts.is_empty() && server::may_lack_resource(&workspace.game, self.type_hash) {
            return Err(self.fault(Error::Server));
        }
        self.change(false, |this| match parts[..] {
            [only] => Ok(vec![only]),
            [] if this.header.removes => Ok(vec![id]),
            [] => Err(this.fault(Error::NothingToMergeInto {
                id,
                nearest: nearest_id(workspace, id),
                incomplete: incomplete
                    .first()
                    .map(|fault| fault.cause().to_string())
                    .unwrap_or_default(),
                removed_by: this.history.resource_removers(this.type_hash),
            })),
            _ => Err(this.fault(Error::AmbiguousPart(
                parts.iter().map(|id| id.part()).collect(),
            ))),
        })
    }

    fn pattern(&mut self, key: &str, json: Json<'d>) -> Option<Pattern<'d>> {
        let pattern = Scope::root().field(key, json).and_then(|mut scope| {
            scope.subject = Subject::Resource;
            self.compiler.pattern(json, self.header.ty, &scope)
        });
        self.compiler.keep(pattern)
    }

    fn search(&self, pattern: &Pattern<'d>) -> Result<Vec<ResourceId>, Error> {
        self.compiler
            .world
            .search(self.type_hash, pattern, &self.compiler.context.work)
    }

    fn with_removers(&self, cause: Error) -> Error {
        cause.removed_by(self.history.resource_removers(self.type_hash))
    }

    fn matching(&mut self, json: Json<'d>, is_optional: bool) -> Result<Plan<'d>, Fault<'d>> {
        let pattern = self.pattern("$where", json);
        self.compiler.traits.accumulates |= self.header.removes && !is_optional;
        self.change(true, |this| {
            let fault = |cause| Fault::new(json, "$where", this.with_removers(cause));
            let Some(pattern) = pattern else {
                return Ok(Vec::new());
            };
            let ids = this.search(&pattern).map_err(fault)?;
            if ids.is_empty() && !is_optional {
                return Err(fault(
                    this.compiler.world.no_match(this.type_hash, &pattern),
                ));
            }
            Ok(ids)
        })
    }

    fn only(&mut self) -> Result<Plan<'d>, Fault<'d>> {
        self.change(false, |this| {
            let ids: Vec<_> = this.compiler.world.workspace.ids(this.type_hash).collect();
            if ids.len() == 1 {
                return Ok(ids);
            }
            let what = format!(
                "`$guid` or `$where` (the game has {} resources of this type)",
                ids.len()
            );
            Err(Fault::missing(this.header.body.json, &what))
        })
    }

    fn copy(&mut self, json: Json<'d>, id: ResourceId) -> Result<Plan<'d>, Fault<'d>> {
        self.compiler.traits.accumulates = true;
        let World {
            workspace,
            indexes,
            job,
        } = self.compiler.world;
        let is_guid = json.as_str().is_some();
        let pattern = if is_guid {
            None
        } else {
            self.pattern("$from", json)
        };
        let patch = self.compiler.body(self.header)?;
        if !self.compiler.faults.is_empty() {
            return Ok(Plan::Nothing);
        }
        let donor = match pattern {
            Some(pattern) => {
                let ids = self.search(&pattern);
                ids.and_then(|ids| self.compiler.world.only(self.type_hash, &pattern, &ids))
            }
            None => self.donor_with(syntax::guid(json, "$from")?),
        };
        let donor = donor.map_err(|cause| Fault::new(json, "$from", self.with_removers(cause)))?;
        if workspace.exists(&id) {
            return Err(Fault::new(
                self.header.body.json,
                "$guid",
                Error::GuidTaken(id),
            ));
        }
        indexes.announce_read(&donor, workspace, job);
        workspace
            .view(&donor)
            .map_err(|cause| Fault::new(json, "$from", cause))?;
        Ok(Plan::Copy([donor, id], patch))
    }

    fn donor_with(&self, guid: Guid) -> Result<ResourceId, Error> {
        let workspace = self.compiler.world.workspace;
        if let Some(first) = workspace.parts(self.type_hash, guid).first() {
            return Ok(*first);
        }
        if server::may_lack_resource(&workspace.game, self.type_hash) {
            return Err(Error::Server);
        }
        let nearest = nearest_id(workspace, ResourceId::new(guid, self.type_hash, 0));
        Err(Error::NoMatch {
            pattern: guid.to_string(),
            nearest: nearest.map(|id| id.guid().to_string()),
            removed_by: Vec::new(),
        })
    }
}

/// The resource of the same type whose GUID differs from that of `id` in only a few digits.
fn nearest_id(workspace: &Workspace, id: ResourceId) -> Option<ResourceId> {
    let wanted = id.guid().to_ascii();
    let distance = |other: &ResourceId| {
        let digits = other.guid().to_ascii().into_iter().zip(wanted);
        digits.filter(|(found, wanted)| found != wanted).count()
    };
    let nearest = workspace.ids(id.type_hash()).min_by_key(distance)?;
    (distance(&nearest) <= 4).then_some(nearest)
}
