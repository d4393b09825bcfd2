//! Applying one document to the resources that it is for. Whole and partial documents of mods,
//! `Edit::merge` and `Edit::copy` all come through here.

use std::sync::Mutex;

use gamearc_core::{Job, ResourceId, group_by_cause};
use gamearc_kfc_resource::{Json, Value};
use rayon::prelude::*;

use super::Patch;
use super::apply::{Applier, Task};
use super::compile::{Compiler, Traits};
use super::context::{Conditions, Context, Work, World};
use super::effects::{Effects, History, Replaced, WriteKind};
use super::plan::{Plan, plan};
use super::queries::FEWEST_FOR_A_THREAD;
use super::syntax::{Fault, into_errors};
use crate::query::FieldPath;
use crate::query::shape::is_same;
use crate::rules::{Indexes, Settlement, recipes, registration};
use crate::store::Workspace;
use crate::{Error, Warning};

/// The most memory that the edited resources may take together. An archive holds at most 4 GiB.
const MOST_PENDING: usize = 2 << 30;

pub(crate) struct Engine<'e> {
    pub(crate) workspace: &'e mut Workspace,
    pub(crate) indexes: &'e mut Indexes,
    pub(crate) settlement: &'e mut Settlement,
    pub(crate) history: &'e dyn History,
    pub(crate) job: &'e Job<'e>,
}

/// What one document did. If it has faults, the work must be rolled back.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) edits: Vec<(ResourceId, Effects)>,
    pub(crate) faults: Vec<Error>,
    pub(crate) warnings: Vec<Warning>,
    /// Whether it names its resource by the GUID.
    pub(crate) names_its_resource: bool,
    /// Whether applying it twice would have another effect than applying it once.
    pub(crate) accumulates: bool,
    /// Whether it is about something that this server lacks.
    pub(crate) is_skipped: bool,
}

impl Engine<'_> {
    /// Applies the document `root`.
    pub(crate) fn apply<'d>(
        &mut self,
        root: Json<'d>,
        conditions: &'d Conditions,
        takes_bare_variants: bool,
    ) -> Outcome {
        let context = Context {
            conditions,
            takes_bare_variants,
            answers: Mutex::default(),
            work: Work::default(),
        };
        let mut outcome = Outcome::default();
        let mut compiler = Compiler::new(self.world(), &context);
        let plan = compiler.isolated(|compiler| plan(compiler, root, self.history, &mut outcome));
        let traits = compiler.traits;
        outcome.accumulates = traits.accumulates;
        let result =
            plan.and_then(|plan| self.carry_out(plan, root, &context, traits, &mut outcome));
        match result {
            Err(faults) if faults.iter().any(is_about_a_client) => outcome.is_skipped = true,
            Err(faults) => outcome.faults.extend(into_errors(faults)),
            Ok(()) => {}
        }
        outcome
    }

    /// Applies a document that was read as the whole resource `id`. It does what
    /// [`apply`](Self::apply) would, several times as fast.
    pub(crate) fn put(&mut self, id: ResourceId, value: Value) -> Outcome {
        let mut outcome = Outcome {
            names_its_resource: true,
            ..Outcome::default()
        };
        // A resource that cannot be read is repaired by replacing it.
        let old = self
            .workspace
            .exists(&id)
            .then(|| self.workspace.view(&id).ok())
            .flatten();
        if old.is_some_and(|old| is_same(old, value.view())) {
            return outcome;
        }
        let old = old.filter(|_| self.history.is_contested(&id, &FieldPath::default()));
        let replaced = old
            .and_then(|old| old.to_value().ok())
            .map(|old| Replaced::new(old, Some(value.clone())));
        self.settlement.watch(self.workspace, id);
        self.workspace.put(id, value);
        outcome
            .edits
            .push((id, Effects::of_whole(WriteKind::Set, replaced)));
        outcome
    }

    fn world(&self) -> World<'_> {
        World {
            workspace: self.workspace,
            indexes: self.indexes,
            job: self.job,
        }
    }

    fn task<'t, 'd>(&'t self, context: &'t Context<'d>, traits: Traits) -> Task<'t, 'd> {
        Task {
            world: self.world(),
            context,
            history: self.history,
            traits,
        }
    }

    fn carry_out<'d>(
        &mut self,
        plan: Plan<'d>,
        root: Json<'d>,
        context: &Context<'d>,
        traits: Traits,
        outcome: &mut Outcome,
    ) -> Result<(), Vec<Fault<'d>>> {
        let fault = |cause: Error| vec![Fault::new(root, "", cause)];
        match plan {
            Plan::Nothing => {}
            Plan::Remove(ids) => {
                for id in ids {
                    self.remove(id, root, outcome);
                }
            }
            Plan::Merge {
                ids,
                patch,
                is_search,
            } => {
                let faults = self
                    .merge(&ids, &patch, context, traits, outcome)
                    .map_err(fault)?;
                if !is_search || faults.iter().any(|(_, fault)| is_about_a_client(fault)) {
                    let faults: Vec<_> = faults.into_iter().map(|(_, fault)| fault).collect();
                    if !faults.is_empty() {
                        return Err(faults);
                    }
                } else {
                    outcome.faults.extend(by_cause(faults));
                }
            }
            Plan::Create(id, patch) => {
                let ty = self
                    .workspace
                    .writable_type(id.type_hash())
                    .map_err(fault)?;
                let default = ty.default_value().map_err(|cause| fault(cause.into()))?;
                let (value, mut effects) = self.make(id, default, &patch, context, traits)?;
                effects.has_changed = true;
                self.settlement.watch(self.workspace, id);
                self.workspace.put(id, value);
                outcome.edits.push((id, effects));
            }
            Plan::Copy([donor, id], patch) => {
                let mut copy = self.workspace.value(&donor).map_err(fault)?;
                registration::prepare_copy(&mut copy, id.guid()).map_err(fault)?;
                let (copy, mut effects) = self.make(id, copy, &patch, context, traits)?;
                effects.has_changed = true;
                self.settlement.watch_copy(self.workspace, id);
                let warnings = registration::add_copy(
                    self.workspace,
                    self.indexes,
                    [donor, id],
                    copy,
                    self.job,
                );
                outcome.warnings.extend(warnings.map_err(fault)?);
                outcome.edits.push((id, effects));
            }
        }
        for (_, effects) in &outcome.edits {
            outcome.accumulates |= effects.accumulates;
            let warnings =
                recipes::register(self.workspace, self.indexes, &effects.recipes, self.job);
            outcome.warnings.extend(warnings.map_err(fault)?);
        }
        if self.workspace.pending.footprint() > MOST_PENDING {
            return Err(fault(Error::TooMuchWork));
        }
        Ok(())
    }

    /// The new resource `id`, which `patch` makes of `start`.
    fn make<'d>(
        &self,
        id: ResourceId,
        start: Value,
        patch: &Patch<'d>,
        context: &Context<'d>,
        traits: Traits,
    ) -> Result<(Value, Effects), Vec<Fault<'d>>> {
        let (value, mut effects, faults) =
            Applier::new(self.task(context, traits), id, start).run(patch);
        // There was nothing to overwrite.
        for write in &mut effects.writes {
            write.replaced = None;
        }
        if faults.is_empty() {
            Ok((value, effects))
        } else {
            Err(faults)
        }
    }

    fn remove(&mut self, id: ResourceId, root: Json<'_>, outcome: &mut Outcome) {
        if !self.workspace.exists(&id) {
            let file = root.file().map(ToOwned::to_owned).unwrap_or_default();
            outcome.warnings.push(Warning::NothingToRemove { id, file });
            outcome.edits.push((
                id,
                Effects {
                    has_changed: false,
                    ..Effects::of_whole(WriteKind::Remove, None)
                },
            ));
            return;
        }
        let is_contested = self.history.is_contested(&id, &FieldPath::default());
        let old = is_contested
            .then(|| self.workspace.value(&id).ok())
            .flatten();
        let replaced = old.map(|old| Replaced::new(old, None));
        self.workspace.remove(&id);
        outcome
            .edits
            .push((id, Effects::of_whole(WriteKind::Remove, replaced)));
    }

    /// Applies `patch` to each of the resources `ids`, and returns the faults that it met.
    fn merge<'d>(
        &mut self,
        ids: &[ResourceId],
        patch: &Patch<'d>,
        context: &Context<'d>,
        traits: Traits,
        outcome: &mut Outcome,
    ) -> Result<Vec<(ResourceId, Fault<'d>)>, Error> {
        // Editing in place spares a copy of a large registry for each document. A part that is
        // compiled late may query the resource, and must then find it as it was.
        let in_place = match ids {
            [only] if !traits.defers && self.workspace.pending.value(only).is_some() => Some(*only),
            _ => None,
        };
        let results = if let Some(id) = in_place {
            self.settlement.watch(self.workspace, id);
            let value = self.workspace.take(&id)?;
            vec![Applier::new(self.task(context, traits), id, value).run(patch)]
        } else {
            let task = self.task(context, traits);
            let apply = |id: &ResourceId| {
                let value = task.world.workspace.view(id)?.to_value()?;
                Ok::<_, Error>(Applier::new(task, *id, value).run(patch))
            };
            if ids.len() < 2 * FEWEST_FOR_A_THREAD {
                ids.iter().map(apply).collect::<Result<_, _>>()?
            } else {
                let pieces = ids.par_iter().with_min_len(FEWEST_FOR_A_THREAD);
                self.job
                    .workers()
                    .run(|| pieces.map(apply).collect::<Result<_, _>>())?
            }
        };

        let faults = ids
            .iter()
            .zip(&results)
            .flat_map(|(id, (_, _, faults))| faults.iter().map(|fault| (*id, fault.clone())));
        let faults: Vec<_> = faults.collect();
        // A server skips the whole document if a part that was compiled late needs a client.
        if faults.iter().any(|(_, fault)| is_about_a_client(fault)) {
            return Ok(faults);
        }
        for (&id, (value, effects, its_faults)) in ids.iter().zip(results) {
            outcome.accumulates |= effects.accumulates;
            let is_kept = effects.has_changed && its_faults.is_empty();
            if is_kept && effects.touches_arrays && in_place.is_none() {
                self.settlement.watch(self.workspace, id);
            }
            if is_kept || in_place.is_some() {
                self.workspace.put(id, value);
            }
            if its_faults.is_empty() {
                outcome.edits.push((id, effects));
            }
        }
        Ok(faults)
    }
}

fn is_about_a_client(fault: &Fault<'_>) -> bool {
    matches!(fault.cause(), Error::Server)
}

/// One error for each value of the document that met a fault, with the first resource that had it.
fn by_cause(faults: Vec<(ResourceId, Fault<'_>)>) -> Vec<Error> {
    let groups = group_by_cause(faults, |(_, fault)| Some(fault.origin()));
    let (resources, faults): (Vec<_>, Vec<_>) = groups
        .into_iter()
        .map(|((id, fault), count)| ((id, count), fault))
        .unzip();
    let mut errors = into_errors(faults);
    let listed = errors
        .iter_mut()
        .filter(|error| !matches!(error.innermost(), Error::MoreFaults(_)));
    for (error, (id, count)) in listed.zip(resources) {
        *error = error.clone().in_resource(id).repeated(count);
    }
    errors
}
