//! Applying a patch to a value.

use std::collections::HashSet;

use gamearc_core::{Guid, ResourceId};
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Json, Type, Value};

use super::array::Rearranged;
use super::parallel::Parallel;
use super::syntax::{Fault, join};
use super::{Action, Compiler, Inside, Patch};
use crate::rules::ids::{Lookup, Pair};
use crate::rules::recipes::CopiedRecipe;
use crate::{Error, TextId};

/// Applies patches to one resource, going on after each fault.
pub(crate) struct Applier<'a, 'd> {
    pub(super) lookup: &'a Lookup<'a>,
    pub(super) id: ResourceId,
    pub(crate) effects: Effects,
    pub(crate) faults: Vec<Fault<'d>>,
    /// The values of the document that have a fault already.
    reported: HashSet<usize>,
}

/// What a patch did besides changing the value.
#[derive(Default)]
pub(crate) struct Effects {
    pub(crate) writes: Vec<Write>,
    pub(crate) texts: Vec<NewText>,
    pub(crate) recipes: Vec<CopiedRecipe>,
    /// Something accumulates that the compiler had not seen yet.
    pub(crate) accumulates: bool,
}

/// A value that a patch set or changed.
pub(crate) struct Write {
    /// See [`Spot::place`].
    pub(crate) place: String,
    /// It built on what was there, and so overwrote nothing.
    pub(crate) is_relative: bool,
}

/// A string of a `$text`.
pub(crate) struct NewText {
    pub(crate) language: String,
    pub(crate) id: TextId,
    pub(crate) text: String,
}

/// Where a patch applies.
#[derive(Clone, Default)]
pub(super) struct Spot {
    /// The path within the value that is being changed, which may be a new element of its own.
    pub(super) path: String,
    /// The path within the resource, with the keys of elements in place of their positions where
    /// they have any. It stays the same when other mods or an update move the elements.
    pub(super) place: String,
}

impl Spot {
    pub(super) fn field(&self, name: &str) -> Self {
        Self {
            path: join(&self.path, name),
            place: join(&self.place, name),
        }
    }
}

impl<'a, 'd> Applier<'a, 'd> {
    pub(crate) fn new(lookup: &'a Lookup<'a>, id: ResourceId) -> Self {
        Self {
            lookup,
            id,
            effects: Effects::default(),
            faults: Vec::new(),
            reported: HashSet::new(),
        }
    }

    /// Applies `patch` to all of `value`. If that adds [faults](Self::faults), the value is of no
    /// further use.
    pub(crate) fn run(&mut self, patch: &Patch<'d>, value: &mut Value) {
        self.apply(patch, value, &Spot::default());
    }

    /// Returns how the elements moved, if the value is an array and any did.
    pub(super) fn apply(
        &mut self,
        patch: &Patch<'d>,
        value: &mut Value,
        spot: &Spot,
    ) -> Option<Rearranged> {
        let result = match &patch.action {
            Action::Steps(steps) => match self.run_steps(steps, value, spot) {
                Ok(rearranged) => return rearranged,
                Err(error) => Err(error),
            },
            Action::Set(new) => self.set(new, value, spot),
            Action::Build { base, then } => self.build(base, then, value, spot),
            Action::Fields { fields, pairs } => self.merge(fields, pairs, value, spot),
            Action::Inside(inside) => self.merge_inside(inside, patch.json, value, spot),
            Action::Adjust(adjust) => {
                self.note_write(spot, true);
                adjust.apply(value, &spot.path)
            }
            Action::Text(texts) => self.new_tag(texts, value, spot),
        };
        if let Err(error) = result {
            self.report(Fault::new(patch.json, &spot.place, error));
        }
        None
    }

    /// Notes a fault, once for each value of the document: a step may meet it in thousands of
    /// elements.
    pub(super) fn report(&mut self, fault: Fault<'d>) {
        if self.reported.insert(fault.origin()) {
            self.faults.push(fault);
        }
    }

    pub(super) fn is_reported(&self, json: Json<'d>) -> bool {
        self.reported.contains(&json.source().as_ptr().addr())
    }

    pub(super) fn note_write(&mut self, spot: &Spot, is_relative: bool) {
        self.effects.writes.push(Write {
            place: spot.place.clone(),
            is_relative,
        });
    }

    fn set(&mut self, new: &Value, value: &mut Value, spot: &Spot) -> Result<(), Error> {
        self.note_write(spot, false);
        Ok(value.assign(&spot.path, new.view())?)
    }

    fn build(
        &mut self,
        base: &Value,
        then: &Patch<'d>,
        value: &mut Value,
        spot: &Spot,
    ) -> Result<(), Error> {
        self.set(base, value, spot)?;
        let writes = self.effects.writes.len();
        self.apply(then, value, spot);
        // The one write of the whole covers its parts.
        self.effects.writes.truncate(writes);
        Ok(())
    }

    fn merge(
        &mut self,
        fields: &[(String, Patch<'d>)],
        pairs: &[&Pair],
        value: &mut Value,
        spot: &Spot,
    ) -> Result<(), Error> {
        let mut old_guids = Vec::new();
        for pair in pairs {
            old_guids.push(pair.guids(value.get(&spot.path)?)?);
        }
        let mut parallel = Parallel::begin(fields, value, &spot.path)?;

        let faults_before = self.faults.len();
        for (name, patch) in fields {
            let rearranged = self.apply(patch, value, &spot.field(name));
            if let Some(parallel) = &mut parallel {
                parallel.note(name, rearranged);
            }
        }
        if self.faults.len() > faults_before {
            return Ok(());
        }

        if let Some(parallel) = parallel {
            parallel.finish(value, &spot.path, self.lookup)?;
        }
        for (pair, old) in pairs.iter().zip(old_guids) {
            if pair.update_ids(&old, value, &spot.path, self.lookup)? {
                self.note_write(&spot.field(pair.id), false);
            }
        }
        Ok(())
    }

    fn merge_inside(
        &mut self,
        inside: &Inside<'d>,
        json: Json<'d>,
        value: &mut Value,
        spot: &Spot,
    ) -> Result<(), Error> {
        let outer = value.get(&spot.path)?;
        let held = match outer.content()? {
            Data::Struct(fields) => Some(fields.ty().resolved()),
            _ => None,
        };
        if let Some((ty, patch)) = &inside.prepared
            && Some(*ty) == held.map(Type::index)
        {
            self.apply(patch, value, spot);
            return Ok(());
        }

        let outer = outer.ty();
        let named = inside.named.and_then(|index| outer.registry().get(index));
        let mut compiler = Compiler::default();
        let compiled = match (named, held) {
            (Some(named), _) => compiler.whole_variant(inside.content, outer, named, &inside.scope),
            (None, Some(held)) => compiler.patch(inside.content, held, &inside.scope),
            (None, None) => compiler.whole(json, outer, &inside.scope),
        };
        self.effects.accumulates |= compiler.accumulates;
        match compiled {
            Ok(patch) if compiler.faults.is_empty() => {
                self.apply(&patch, value, spot);
            }
            Ok(_) => {}
            Err(fault) => compiler.faults.push(fault),
        }
        for fault in compiler.faults {
            self.report(fault);
        }
        Ok(())
    }

    fn new_tag(
        &mut self,
        texts: &[(String, String)],
        value: &mut Value,
        spot: &Spot,
    ) -> Result<(), Error> {
        // Nothing but the resource and the place goes in, so every run and every server derives the
        // same.
        let tag = Guid::from_name(&format!("gamearc/text/{}/{}", self.id, spot.place));
        value.set(&spot.path, &tag)?;
        self.note_write(spot, false);
        for (language, text) in texts {
            self.effects.texts.push(NewText {
                language: language.clone(),
                id: tag.into(),
                text: text.clone(),
            });
        }
        Ok(())
    }
}
