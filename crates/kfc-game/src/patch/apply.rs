//! Applying a patch to a resource.

use std::collections::{HashMap, HashSet};
use std::mem;
use std::sync::{Arc, PoisonError};

use gamearc_core::ResourceId;
use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{ErrorKind, Json, Type, Value, View};

use super::adjust::Adjust;
use super::compile::{Compiler, Scope, Traits};
use super::context::{Context, Work, World};
use super::effects::{Effects, History, Replaced, Write, WriteKind};
use super::operators::converted;
use super::syntax::{Fault, join};
use super::{Action, Copied, Deferred, Fields, Inside, Patch, Recursion, Variable};
use crate::Error;
use crate::query::shape::{is_same, joined, without_optionals};
use crate::query::{FieldPath, Segment};
use crate::rules::ids::{Link, Linked};
use crate::rules::keys::Keys;
use crate::rules::parallel::Rearranged;
use crate::rules::variables::{self, Program};
use crate::rules::{Lookup, arrays};

/// What the resources that one document is applied to have in common.
#[derive(Clone, Copy)]
pub(super) struct Task<'a, 'd> {
    pub(super) world: World<'a>,
    pub(super) context: &'a Context<'d>,
    pub(super) history: &'a dyn History,
    pub(super) traits: Traits,
}

/// Applies a patch to one resource, going on after each fault.
pub(super) struct Applier<'a, 'd> {
    pub(super) task: Task<'a, 'd>,
    pub(super) id: ResourceId,
    /// The resource, and after it the elements that have yet to be put into their arrays.
    pub(super) values: Vec<Value>,
    /// The memory that those elements take.
    pub(super) detached_len: usize,
    pub(super) cursor: Cursor,
    /// The enclosing structs that a `$copy` reads from, as they were.
    parents: Vec<Value>,
    /// Whether one write of an enclosing value covers the writes here.
    pub(super) is_covered: bool,
    /// Whether this only finds out which key a new element is going to have.
    pub(super) is_trial: bool,
    /// In a `$recurse`, by the offset of each step: its fault, unless it has matched somewhere.
    pub(super) misses: Option<HashMap<usize, Option<Fault<'d>>>>,
    pub(super) effects: Effects,
    pub(super) faults: Vec<Fault<'d>>,
    /// The offsets of the values in the document that have a fault already.
    reported: HashSet<usize>,
    /// Set after a fault that every later step would meet too.
    pub(super) has_given_up: bool,
}

/// The value that a patch is being applied to.
#[derive(Default)]
pub(super) struct Cursor {
    /// The position in [`Applier::values`], and the route within that value.
    pub(super) value: usize,
    pub(super) route: Vec<usize>,
    /// The path within the resource.
    pub(super) path: FieldPath,
    /// The path that a new tag is named after. It is kept only if the document can make tags.
    pub(super) tag_path: String,
    /// Whether another value may have the same `tag_path`.
    pub(super) is_ambiguous: bool,
}

impl<'a, 'd> Applier<'a, 'd> {
    pub(super) fn new(task: Task<'a, 'd>, id: ResourceId, resource: Value) -> Self {
        Self {
            task,
            id,
            values: vec![resource],
            detached_len: 0,
            cursor: Cursor::default(),
            parents: Vec::new(),
            is_covered: false,
            is_trial: false,
            misses: None,
            effects: Effects::default(),
            faults: Vec::new(),
            reported: HashSet::new(),
            has_given_up: false,
        }
    }

    /// Applies `patch` to the whole resource. After a fault, the work must be rolled back.
    pub(super) fn run(mut self, patch: &Patch<'d>) -> (Value, Effects, Vec<Fault<'d>>) {
        self.apply(patch);
        (self.values.swap_remove(0), self.effects, self.faults)
    }

    pub(super) fn here(&self) -> Result<View<'_>, Error> {
        Ok(self.values[self.cursor.value]
            .view()
            .at(&self.cursor.route)?)
    }

    pub(super) fn lookup(&self) -> Lookup<'_> {
        Lookup {
            workspace: self.task.world.workspace,
            indexes: self.task.world.indexes,
            job: self.task.world.job,
            id: self.id,
            own: self.values[0].view(),
        }
    }

    pub(super) fn charge(&self, count: usize, cost: usize) -> Result<(), Error> {
        self.task.world.job.check_cancelled()?;
        self.task.context.work.charge(count, cost)
    }

    /// Returns how the elements moved, if the value is an array and any did.
    pub(super) fn apply(&mut self, patch: &Patch<'d>) -> Option<Rearranged> {
        if self.has_given_up {
            return None;
        }
        let result = match &patch.action {
            Action::Steps(rule, steps) => match self.run_steps(rule, steps) {
                Ok(rearranged) => return rearranged,
                Err(error) => Err(error),
            },
            Action::Set(new) => self.set(new),
            Action::Build { base, then } => self.build(base, then),
            Action::Fields(fields) => self.merge_tree(fields),
            Action::Inside(inside) => self.merge_inside(inside, patch.json),
            Action::Adjust(adjust, source) => self.adjust(adjust, source.as_ref()),
            Action::Copy(source) => self.copy(source),
            Action::Text(texts) => self.new_tag(texts),
        };
        if let Err(error) = result {
            self.report(self.fault(patch.json, error));
        }
        None
    }

    pub(super) fn fault(&self, json: Json<'d>, cause: Error) -> Fault<'d> {
        Fault::new(json, &self.cursor.path.to_string(), cause)
    }

    /// Notes a fault, once for each value of the document: a step may meet it in thousands of
    /// elements.
    pub(super) fn report(&mut self, fault: Fault<'d>) {
        if self.has_given_up {
            return;
        }
        self.has_given_up = match fault.cause() {
            Error::Typed(error) => matches!(error.kind(), ErrorKind::TooLarge(_)),
            cause => cause.is_cancelled() || self.task.context.work.is_exhausted(),
        };
        if self.reported.insert(fault.origin()) {
            self.faults.push(fault);
        }
    }

    pub(super) fn is_reported(&self, json: Json<'d>) -> bool {
        self.reported.contains(&json.offset())
    }

    /// Whether the value here may be one that another document has set.
    pub(super) fn is_contested(&self) -> bool {
        !self.is_covered && self.task.history.is_contested(&self.id, &self.cursor.path)
    }

    pub(super) fn note_write(&mut self, kind: WriteKind, replaced: Option<Replaced>) {
        if !self.is_covered {
            self.effects.writes.push(Write {
                path: self.cursor.path.clone(),
                kind,
                replaced: replaced.map(Box::new),
            });
        }
    }

    fn replaced(&self, old: Value, new: Value) -> Replaced {
        let mut replaced = Replaced::new(old, Some(new));
        let value = self.values[self.cursor.value].view();
        if let Some((_, route)) = self.cursor.route.split_last()
            && let Some(Segment::Field(name)) = self.cursor.path.segments().last()
            && let Ok(owner) = value.at(route).and_then(View::fields)
        {
            replaced.rule = arrays::rule(owner.ty(), name);
        }
        replaced
    }

    pub(super) fn set(&mut self, new: &Value) -> Result<(), Error> {
        self.store(new, WriteKind::Set, true)
    }

    /// `overwrites` says whether the new value discards what an earlier mod meant.
    fn store(&mut self, new: &Value, kind: WriteKind, overwrites: bool) -> Result<(), Error> {
        self.charge(1, Work::WRITE + new.footprint())?;
        let old = self.here()?;
        if is_same(old, new.view()) {
            self.note_write(kind, None);
            return Ok(());
        }
        let mut replaced = None;
        if overwrites && self.is_contested() {
            replaced = Some(self.replaced(old.to_value()?, new.clone()));
        }
        let can_hold_arrays = matches!(
            without_optionals(old.ty()).kind(),
            Kind::Struct | Kind::BlobArray | Kind::StaticArray | Kind::BlobVariant
        );
        self.values[self.cursor.value].assign_at(&self.cursor.route, new.view())?;
        self.effects.has_changed |= !self.is_covered;
        self.effects.touches_arrays |= can_hold_arrays;
        self.note_write(kind, replaced);
        Ok(())
    }

    fn build(&mut self, base: &Value, then: &Patch<'d>) -> Result<(), Error> {
        let old = self.here()?.to_value()?;
        let was_covered = mem::replace(&mut self.is_covered, true);
        let result = self.set(base);
        if result.is_ok() {
            self.apply(then);
        }
        self.is_covered = was_covered;
        result?;

        let new = self.here()?;
        let mut replaced = None;
        if !was_covered && !is_same(old.view(), new) {
            if self.is_contested() {
                replaced = Some(self.replaced(old, new.to_value()?));
            }
            self.effects.has_changed = true;
        }
        self.note_write(WriteKind::Set, replaced);
        Ok(())
    }

    fn source<'s>(&'s self, source: &'s Copied) -> Result<View<'s>, Error> {
        match source {
            Copied::Value(value) => Ok(value.view()),
            Copied::Path(path) => {
                let parent = self.parents.last().unwrap_or(&self.values[0]);
                parent
                    .get(path)
                    .map_err(|cause| Error::bad_copy_source(path, cause))
            }
        }
    }

    fn copy(&mut self, source: &Copied) -> Result<(), Error> {
        let new = converted(self.source(source)?, self.here()?.ty())?;
        self.set(&new)
    }

    fn adjust(&mut self, adjust: &Adjust, source: Option<&Copied>) -> Result<(), Error> {
        let present = self.here()?;
        let Some(source) = source else {
            let result = adjust.apply(present, present.ty())?;
            return self.store(&result.value, WriteKind::Relative, result.is_clamped);
        };
        let result = adjust.apply(self.source(source)?, present.ty())?;
        self.set(&result.value)
    }

    /// Does `work` on the field at `position` of the struct here.
    fn in_field<T>(&mut self, position: usize, name: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut outer_tag_path = String::new();
        if self.names_tags() {
            let inner = join(&self.cursor.tag_path, name);
            outer_tag_path = mem::replace(&mut self.cursor.tag_path, inner);
        }
        self.cursor.route.push(position);
        self.cursor.path.push(Segment::field(name));
        let result = work(self);
        self.cursor.route.pop();
        self.cursor.path.pop();
        self.cursor.tag_path = outer_tag_path;
        result
    }

    /// Merges `fields` into the struct here, and with `$recurse` into all below it.
    fn merge_tree(&mut self, fields: &Fields<'d>) -> Result<(), Error> {
        if fields.recursion.is_none() || self.misses.is_some() {
            return self.merge(fields);
        }
        self.misses = Some(HashMap::new());
        let result = self.merge(fields);
        let misses = self.misses.take().unwrap_or_default();
        let mut misses: Vec<_> = misses.into_values().flatten().collect();
        misses.sort_by_key(Fault::origin);
        for fault in misses {
            self.report(fault);
        }
        result
    }

    fn merge(&mut self, fields: &Fields<'d>) -> Result<(), Error> {
        self.charge(1, 8)?;
        if fields.is_copied_from {
            let parent = self.here()?.to_value()?;
            self.charge(1, parent.footprint() / 16)?;
            self.parents.push(parent);
        }
        // The elements go first, so that those which the fields add are not visited.
        let mut result = match &fields.recursion {
            Some(array) => self.in_field(array.position, &array.name, |this| {
                this.recurse(array, fields)
            }),
            None => Ok(()),
        };
        result = result.and_then(|()| self.merge_own_fields(fields));
        if fields.is_copied_from {
            self.parents.pop();
        }
        result
    }

    fn recurse(&mut self, array: &Recursion, fields: &Fields<'d>) -> Result<(), Error> {
        let mut keys = Keys::new(array.rule, self.here()?.ty());
        for position in 0..self.here()?.elements()?.len() {
            self.in_element(&mut keys, position, |this| this.merge(fields))??;
        }
        Ok(())
    }

    fn merge_own_fields(&mut self, fields: &Fields<'d>) -> Result<(), Error> {
        let owner = self.here()?;
        let linked = fields.links.iter().map(|link| link.read(owner));
        let linked = linked.collect::<Result<Vec<_>, _>>()?;
        let value = self.cursor.value;
        let mut parallel = None;
        if let Some(arrays) = &fields.parallel {
            let before = arrays.begin(&mut self.values[value], &self.cursor.route)?;
            parallel = before.map(|before| (arrays, before));
        }

        let faults_before = self.faults.len();
        let mut moves = None;
        for field in &fields.given {
            let rearranged =
                self.in_field(field.position, &field.name, |this| this.apply(&field.patch));
            if fields
                .parallel
                .as_ref()
                .is_some_and(|arrays| arrays.has_member(field.position))
            {
                moves = rearranged;
            }
        }
        for variable in &fields.variables {
            if let Err(error) = self.set_variable(variable) {
                self.report(Fault::new(variable.json, variables::KEY, error));
            }
        }
        if self.faults.len() > faults_before || self.has_given_up {
            return Ok(());
        }

        if let Some((arrays, before)) = parallel {
            let added = match &moves {
                Some(moves) => arrays.new_followers(self.here()?, moves, &self.lookup())?,
                None => Vec::new(),
            };
            let route = &self.cursor.route;
            arrays.finish(
                &before,
                moves.as_ref(),
                &added,
                &mut self.values[value],
                route,
            )?;
        }
        for (link, old) in fields.links.iter().zip(&linked) {
            self.follow_guid(link, old)?;
        }
        Ok(())
    }

    /// Sets the ids of `link` in the struct here, if its GUIDs are no longer the `old` ones.
    fn follow_guid(&mut self, link: &Link, old: &Linked) -> Result<(), Error> {
        let owner = self.here()?;
        let route = (self.cursor.value == 0).then_some(&self.cursor.route[..]);
        let Some(ids) = link.new_ids(old, owner, route, &self.lookup())? else {
            return Ok(());
        };
        let mut path = self.cursor.path.clone();
        for segment in FieldPath::by_position(owner, &link.id).segments() {
            path.push(segment.clone());
        }
        let route = joined(&self.cursor.route, &link.id);
        let outer_path = mem::replace(&mut self.cursor.path, path);
        let outer_route = mem::replace(&mut self.cursor.route, route);
        let result = self.set(&ids);
        self.cursor.path = outer_path;
        self.cursor.route = outer_route;
        result
    }

    fn set_variable(&mut self, variable: &Variable<'d>) -> Result<(), Error> {
        let owner = self.here()?;
        let data = variables::data_field(owner.ty()).unwrap_or_default();
        let program = Program::read(owner)?;
        let found = program.find(&variable.name)?;
        let range = found.range.clone();
        let value = program.value(found, &self.task.world.indexes.variable_types)?;
        let ty = value.view().ty();
        let compile = |compiler: &mut Compiler<'_, 'd>, scope: &Scope| {
            compiler.patch(variable.json, ty, scope)
        };
        let Some(patch) = self.compile_late(&variable.patches, Some(ty.index()), compile) else {
            return Ok(());
        };

        self.cursor.path.push(Segment::field(variables::KEY));
        let segment = Segment::key("", &variable.name);
        let tag_name = segment.to_string();
        self.values.push(value);
        self.in_detached(self.values.len() - 1, segment, &tag_name, |this| {
            this.apply(&patch)
        });
        self.cursor.path.pop();
        let value = self.values.remove(self.values.len() - 1);
        let bytes = variables::encode(&variable.name, &value, range.len())?;
        let route = joined(&self.cursor.route, &[data]);
        self.values[self.cursor.value].plain_elements_mut(&route)?[range].copy_from_slice(&bytes);
        Ok(())
    }

    fn merge_inside(&mut self, inside: &Inside<'d>, json: Json<'d>) -> Result<(), Error> {
        let outer = self.here()?;
        let held = match outer.content()? {
            Data::Struct(fields) => Some(fields.ty().resolved().index()),
            _ => None,
        };
        let outer = outer.ty().index();
        let registry = &self.task.world.workspace.game.registry;
        let type_at = |index: Option<TypeIndex>| index.and_then(|index| registry.get(index));
        let compile = |compiler: &mut Compiler<'_, 'd>, scope: &Scope| {
            let outer: Option<Type<'_>> = type_at(Some(outer));
            let outer = outer.ok_or_else(|| Fault::expected(json, &scope.path, "a known type"))?;
            match (type_at(inside.named), type_at(held)) {
                (Some(named), _) => compiler.whole_variant(inside.content, outer, named, scope),
                (None, Some(held)) => compiler.patch(inside.content, held, scope),
                (None, None) => compiler.whole(json, outer, scope),
            }
        };
        if let Some(patch) = self.compile_late(&inside.patches, held, compile) {
            self.apply(&patch);
        }
        Ok(())
    }

    /// The patch of `deferred` for the type `key`. `None` if that has faults, which are reported.
    fn compile_late(
        &mut self,
        deferred: &Deferred<'d>,
        key: Option<TypeIndex>,
        compile: impl FnOnce(&mut Compiler<'_, 'd>, &Scope) -> Result<Patch<'d>, Fault<'d>>,
    ) -> Option<Arc<Patch<'d>>> {
        let lock = || {
            deferred
                .compiled
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let known = lock().get(&key).cloned();
        // A query may use the job's threads, and one of those may come here. So no lock is held.
        let compiled = known.unwrap_or_else(|| {
            let mut compiler = Compiler::new(self.task.world, self.task.context);
            let compiled = compiler.isolated(|compiler| compile(compiler, &deferred.scope));
            self.effects.accumulates |= compiler.traits.accumulates;
            let compiled = compiled.map(Arc::new);
            lock().insert(key, compiled.clone());
            compiled
        });
        compiled
            .map_err(|faults| faults.into_iter().for_each(|fault| self.report(fault)))
            .ok()
    }
}
