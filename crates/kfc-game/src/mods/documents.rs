//! Applying one mod's documents.
//!
//! A run of documents that each name their resource is applied together, on all threads and reading
//! each chunk once. One that searches or copies needs the game as the earlier ones left it, and
//! goes alone.

use std::collections::BTreeMap;

use gamearc_core::{Guid, ResourceId, group_by_cause};
use gamearc_kfc_resource::{Document, Json, Type};
use rayon::prelude::*;

use super::header::{Header, Target, missing};
use super::outcome::{Done, Outcome, State, Step, nearest_id};
use super::package::Source;
use super::run::Run;
use crate::error::about;
use crate::patch::syntax::{self, Fault, excerpt, into_errors};
use crate::patch::{Applier, Compiler, Patch, Pattern, Scope};
use crate::rules::ids::Lookup;
use crate::rules::items;
use crate::{Edit, Error};

/// How a document will be applied.
enum Plan {
    InBatch { id: ResourceId, removes: bool },
    Alone,
    SkipOnServer,
}

struct Batched<'m> {
    source: &'m Source,
    removes: bool,
}

type Batch<'m> = BTreeMap<ResourceId, Vec<Batched<'m>>>;

/// A document with its patterns and its patch compiled.
struct Compiled<'d> {
    root: Json<'d>,
    ty: gamearc_core::TypeHash,
    choice: Choice<'d>,
    /// `None` removes.
    patch: Option<Patch<'d>>,
    accumulates: bool,
}

enum Choice<'d> {
    Where {
        pattern: Pattern<'d>,
        is_optional: bool,
    },
    Only,
    Copy {
        donor: Donor<'d>,
        id: ResourceId,
    },
}

enum Donor<'d> {
    Guid(Guid),
    Pattern(Pattern<'d>),
}

impl Edit {
    fn plan(&self, source: &Source) -> Result<Plan, Error> {
        let document = source.load()?;
        let root = document.root()?;
        let Some(header) = Header::read(root, &self.game).map_err(Fault::into_error)? else {
            return Ok(Plan::SkipOnServer);
        };
        let ty = header.ty;
        let is_stored = self.game.archive.index().bundle(ty.hash()).is_some();
        let adds_one =
            || matches!(header.target, Target::Guid { .. }) && document.encode_as(ty).is_ok();
        if self.game.is_server() && !is_stored && self.ids(ty.hash()).is_empty() && !adds_one() {
            return Ok(Plan::SkipOnServer);
        }
        let blame = |cause| source.blame(cause);
        self.writable_type(ResourceId::new(Guid::NIL, ty.hash(), 0))
            .map_err(blame)?;
        let Target::Guid { guid, part } = header.target else {
            return Ok(Plan::Alone);
        };
        let id = self.choose_part(ty, guid, part, &document).map_err(blame)?;
        Ok(Plan::InBatch {
            id,
            removes: header.removes,
        })
    }

    fn choose_part(
        &self,
        ty: Type<'_>,
        guid: Guid,
        part: Option<u32>,
        document: &Document<'_>,
    ) -> Result<ResourceId, Error> {
        let first = ResourceId::new(guid, ty.hash(), part.unwrap_or(0));
        if part.is_some() || self.exists(&first) {
            return Ok(first);
        }
        match self.parts(ty.hash(), guid)[..] {
            [] => Ok(first),
            // To the tool that existing mods were written for, no part is part 0.
            _ if document.encode_as(ty).is_ok() => Ok(first),
            [only] => Ok(only),
            ref several => Err(Error::AmbiguousPart(
                several.iter().map(|id| id.part()).collect(),
            )),
        }
    }
}

impl Run<'_> {
    pub(super) fn documents(&mut self, sources: &[Source]) {
        let meter = self.job.meter(sources.len() as u64);
        let edit = &*self.edit;
        let plan = |source| {
            meter.advance(1);
            self.job.check_cancelled()?;
            edit.plan(source)
        };
        let plans: Vec<_> = self
            .job
            .workers()
            .run(|| sources.par_iter().map(plan).collect());

        let mut batch = Batch::new();
        for (source, plan) in sources.iter().zip(plans) {
            if self.job.check_cancelled().is_err() {
                return;
            }
            match plan {
                Ok(Plan::InBatch { id, removes }) => batch
                    .entry(id)
                    .or_default()
                    .push(Batched { source, removes }),
                Ok(Plan::Alone) => {
                    self.apply_batch(&std::mem::take(&mut batch));
                    if let Err(faults) = self.apply_alone(source) {
                        self.faults.extend(faults);
                    }
                }
                Ok(Plan::SkipOnServer) => self.skipped_on_server += 1,
                Err(fault) => self.faults.push(fault),
            }
        }
        self.apply_batch(&batch);
    }

    fn apply_batch(&mut self, batch: &Batch<'_>) {
        let edit = &*self.edit;
        let lookup = Lookup::new(edit);
        let work_out = |id: ResourceId, start: State<'_>| {
            let mut outcome = Outcome::new(&edit.game, id, start, &self.ledger);
            for Batched { source, removes } in &batch[&id] {
                if *removes {
                    outcome.remove(source);
                } else {
                    outcome.apply_document(source, &lookup, self.takes_bare_variants);
                }
            }
            (id, outcome.finish())
        };

        let archive = &edit.game.archive;
        let mut stored = Vec::new();
        let mut others = Vec::new();
        for id in batch.keys() {
            match archive.index().resource(id) {
                Some(resource) if !edit.pending.resources().contains_key(id) => {
                    stored.push(resource);
                }
                _ => others.push(*id),
            }
        }
        let mut results = match stored[..] {
            // The cache serves one document after another from Rust, and the commit after it.
            [only] => match archive.read_resource(&only.id()) {
                Ok(bytes) => vec![work_out(only.id(), Ok(&*bytes).into())],
                Err(cause) => vec![work_out(only.id(), State::Unreadable(cause.into()))],
            },
            _ => archive.par_walk(stored, self.job, |resource, bytes| {
                Some(work_out(resource.id(), bytes.map_err(Error::from).into()))
            }),
        };
        let others = others
            .into_par_iter()
            .map(|id| match edit.pending.bytes(&id) {
                Some(bytes) => work_out(id, Ok(bytes).into()),
                None => work_out(id, State::Absent),
            });
        self.job.workers().run(|| results.par_extend(others));
        for (id, done) in results {
            self.accept(id, done, true);
        }
    }

    fn apply_alone(&mut self, source: &Source) -> Result<(), Vec<Error>> {
        let document = source.load().map_err(|fault| vec![fault])?;
        let root = document.root().map_err(|fault| vec![fault.into()])?;
        let mut compiler = Compiler {
            takes_bare_variants: self.takes_bare_variants,
            ..Compiler::default()
        };
        let compiled = self.compile(root, &mut compiler);
        let Some(compiled) = compiled.filter(|_| compiler.faults.is_empty()) else {
            return Err(into_errors(compiler.faults));
        };
        self.accumulates |= compiled.accumulates;
        match &compiled.choice {
            Choice::Copy { donor, id } => self
                .copy(source, &compiled, donor, *id)
                .map_err(into_errors),
            _ => self.change_chosen(source, &compiled),
        }
    }

    fn compile<'d>(&self, root: Json<'d>, compiler: &mut Compiler<'d>) -> Option<Compiled<'d>> {
        let header = compiler.keep(Header::read(root, &self.edit.game))??;
        let ty = header.ty;
        let mut pattern = |key, json| {
            let pattern = Scope::default()
                .field(key, json)
                .and_then(|scope| compiler.pattern(json, ty, &scope));
            compiler.keep(pattern)
        };
        let choice = match header.target {
            Target::Where {
                pattern: json,
                is_optional,
            } => pattern("$where", json).map(|pattern| Choice::Where {
                pattern,
                is_optional,
            }),
            Target::Copy { donor, guid, part } => {
                let donor = match donor.as_str() {
                    Some(_) => compiler.keep(syntax::guid(donor, "$from")).map(Donor::Guid),
                    None => pattern("$from", donor).map(Donor::Pattern),
                };
                compiler.accumulates = true;
                let id = ResourceId::new(guid, ty.hash(), part.unwrap_or(0));
                donor.map(|donor| Choice::Copy { donor, id })
            }
            Target::Only | Target::Guid { .. } => Some(Choice::Only),
        };
        // The body is compiled even after a fault above, so that its own are listed too.
        let patch = if header.removes {
            None
        } else {
            Some(header.compile(compiler)?)
        };
        Some(Compiled {
            root,
            ty: ty.hash(),
            choice: choice?,
            patch,
            accumulates: compiler.accumulates,
        })
    }

    /// The resources of a type that match `pattern`, with their bytes.
    fn search(
        &self,
        compiled: &Compiled<'_>,
        pattern: &Pattern<'_>,
    ) -> Result<Vec<(ResourceId, &[u8])>, Error> {
        let game = &self.edit.game;
        let test = |(id, bytes)| {
            about(id, || {
                let bytes = bytes?;
                let view = game.view(id, bytes)?;
                view.extent()?;
                Ok(pattern.matches(view).then_some((id, bytes)))
            })
        };
        let all = self.edit.all_bytes(compiled.ty, self.job);
        let tested: Vec<_> = self
            .job
            .workers()
            .run(|| all.into_par_iter().map(test).collect());
        tested.into_iter().filter_map(Result::transpose).collect()
    }

    fn no_match<'d>(&self, compiled: &Compiled<'d>, pattern: &Pattern<'d>, key: &str) -> Fault<'d> {
        let all = self
            .edit
            .views(compiled.ty, self.job)
            .filter_map(|(_, view)| view.ok());
        Fault::new(pattern.json, key, pattern.no_match(all))
    }

    fn chosen<'d>(
        &self,
        compiled: &Compiled<'d>,
    ) -> Result<Vec<(ResourceId, State<'_>)>, Fault<'d>> {
        if let Choice::Where {
            pattern,
            is_optional,
        } = &compiled.choice
        {
            let found = self
                .search(compiled, pattern)
                .map_err(|cause| Fault::new(pattern.json, "$where", cause))?;
            if found.is_empty() && !is_optional {
                return Err(self.no_match(compiled, pattern, "$where"));
            }
            return Ok(found
                .into_iter()
                .map(|(id, bytes)| (id, Ok(bytes).into()))
                .collect());
        }
        match self.edit.ids(compiled.ty).len() {
            1 => {}
            count => {
                let what =
                    format!("`$guid` or `$where`, as the game has {count} resources of this type,");
                return Err(missing(compiled.root, &what));
            }
        }
        let all = self.edit.all_bytes(compiled.ty, self.job);
        Ok(all
            .into_iter()
            .map(|(id, bytes)| (id, bytes.into()))
            .collect())
    }

    fn change_chosen(
        &mut self,
        source: &Source,
        compiled: &Compiled<'_>,
    ) -> Result<(), Vec<Error>> {
        let chosen = self
            .chosen(compiled)
            .map_err(|fault| vec![fault.into_error()])?;
        let lookup = Lookup::new(self.edit);
        let game = &self.edit.game;
        let work_out = |(id, start)| {
            let mut outcome = Outcome::new(game, id, start, &self.ledger);
            let mut faults = Vec::new();
            match &compiled.patch {
                Some(patch) => {
                    faults = outcome.apply_patch(source, patch, compiled.accumulates, &lookup);
                }
                None => outcome.remove(source),
            }
            (id, outcome.finish(), faults)
        };
        let results: Vec<(ResourceId, Done<'_>, Vec<Fault<'_>>)> = self
            .job
            .workers()
            .run(|| chosen.into_par_iter().map(work_out).collect());

        let mut faults = Vec::new();
        for (id, done, its_faults) in results {
            faults.extend(its_faults.into_iter().map(|fault| (id, fault)));
            self.accept(id, done, false);
        }
        let names_resource = matches!(compiled.choice, Choice::Where { .. });
        for ((id, fault), count) in group_by_cause(faults, |(_, fault)| Some(fault.origin())) {
            let mut error = fault.into_error();
            if names_resource {
                error = error.in_resource(id);
            }
            if count > 1 {
                error = Error::Repeated {
                    first: Box::new(error),
                    count,
                };
            }
            self.faults.push(error);
        }
        Ok(())
    }

    fn find_donor<'d>(
        &self,
        compiled: &Compiled<'d>,
        donor: &Donor<'d>,
    ) -> Result<ResourceId, Fault<'d>> {
        let fault = |cause| Fault::new(compiled.root, "$from", cause);
        match donor {
            Donor::Guid(guid) => self
                .edit
                .parts(compiled.ty, *guid)
                .first()
                .copied()
                .ok_or_else(|| {
                    let nearest =
                        nearest_id(&self.edit.game, ResourceId::new(*guid, compiled.ty, 0));
                    fault(Error::NoMatch {
                        pattern: guid.to_string(),
                        nearest: nearest.map(|id| id.guid().to_string()),
                    })
                }),
            Donor::Pattern(pattern) => match self.search(compiled, pattern).map_err(fault)?[..] {
                [(only, _)] => Ok(only),
                [] => Err(self.no_match(compiled, pattern, "$from")),
                ref several => {
                    let cause = Error::SeveralMatches {
                        pattern: excerpt(pattern.json.source()),
                        count: several.len(),
                    };
                    Err(Fault::new(pattern.json, "$from", cause))
                }
            },
        }
    }

    fn copy<'d>(
        &mut self,
        source: &Source,
        compiled: &Compiled<'d>,
        donor: &Donor<'d>,
        id: ResourceId,
    ) -> Result<(), Vec<Fault<'d>>> {
        let fault = |cause| vec![Fault::new(compiled.root, "$guid", cause)];
        let donor = self
            .find_donor(compiled, donor)
            .map_err(|fault| vec![fault])?;
        if self.edit.exists(&id) {
            return Err(fault(Error::GuidTaken(id)));
        }
        let mut copy = self.edit.value(&donor).map_err(fault)?;
        items::prepare_copy(&mut copy, id.guid()).map_err(fault)?;

        let lookup = Lookup::new(self.edit);
        let mut applier = Applier::new(&lookup, id);
        if let Some(patch) = &compiled.patch {
            applier.run(patch, &mut copy);
        }
        if !applier.faults.is_empty() {
            return Err(applier.faults);
        }
        // The copy is new, so later mods overwrite only what this one gave it.
        let effects = applier.effects;
        let warnings = self
            .edit
            .add_copy(donor, id, &copy, self.job)
            .map_err(fault)?;
        self.warnings.extend(warnings);
        self.accept_step(
            id,
            Step {
                source,
                effects,
                has_changed: true,
                overwritten: Vec::new(),
            },
            false,
        );
        Ok(())
    }
}
