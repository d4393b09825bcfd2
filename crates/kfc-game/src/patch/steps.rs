//! Reading the steps of an array's `$edit`.

use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::{Json, Type};

use super::compile::{Compiler, Scope};
use super::syntax::{self, Fault, Object, join};
use super::{Patch, Position, Selector, Step, StepKind};
use crate::query::shape::without_optionals;

const EXPECTED: &str = "a step: an object with `$where`, `$index`, `$from` or `$new`";
pub(super) const ARRAY_KEYS: &[&str] = &["$edit", "$append"];
pub(super) const STEP_KEYS: &[&str] = &[
    "$where",
    "$index",
    "$optional",
    "$remove",
    "$from",
    "$new",
    "$after",
    "$value",
    "$type",
    "$if",
    "$recurse",
];
/// The keys that can be left in a step beside the fields that it changes.
const CHANGE_KEYS: &[&str] = &["$value", "$type", "$recurse"];

impl<'d> Compiler<'_, 'd> {
    /// Reads `$edit` and `$append`, for an array of `element`s.
    pub(super) fn steps(
        &mut self,
        mut object: Object<'d>,
        element: Type<'_>,
        outer: &Scope,
    ) -> Result<Vec<Step<'d>>, Fault<'d>> {
        if object.members.is_empty() {
            return Err(Fault::expected(
                object.json,
                &outer.path,
                "an array, or an object with `$edit` or `$append`",
            ));
        }
        let lists = ARRAY_KEYS
            .iter()
            .filter_map(|key| Some((*key, object.take(key)?)));
        let lists: Vec<_> = lists.collect();
        object.finish(&outer.path, ARRAY_KEYS)?;

        let mut steps = Vec::new();
        for (key, list) in lists {
            let list_scope = outer.field(key, list)?;
            for (index, json) in syntax::elements(list, &list_scope.path, "an array")?
                .into_iter()
                .enumerate()
            {
                let scope = list_scope.element(index, json)?;
                let kind = match key {
                    "$edit" => self.step(json, element, &scope),
                    _ => self
                        .new_step(json, Position::End, element, &scope)
                        .map(Some),
                };
                if let Some(Some(kind)) = self.keep(kind) {
                    steps.push(Step { json, kind });
                }
            }
        }
        Ok(steps)
    }

    /// `None` if its `$if` does not hold.
    fn step(
        &mut self,
        json: Json<'d>,
        element: Type<'_>,
        scope: &Scope,
    ) -> Result<Option<StepKind<'d>>, Fault<'d>> {
        let mut object = Object::require(json, &scope.path, EXPECTED)?;
        object.refuse_keywords(&scope.path, STEP_KEYS)?;
        if !self.take_condition(&mut object, scope)? {
            return Ok(None);
        }
        self.step_kind(object, element, scope).map(Some)
    }

    fn step_kind(
        &mut self,
        mut object: Object<'d>,
        element: Type<'_>,
        scope: &Scope,
    ) -> Result<StepKind<'d>, Fault<'d>> {
        let json = object.json;
        let path = &scope.path;
        if let Some(value) = object.take("$new") {
            let position = self.position(&mut object, element, scope)?;
            object.finish(path, &["$new", "$after", "$index"])?;
            return self.new_step(value, position, element, &scope.field("$new", value)?);
        }
        if let Some(donor) = object.take("$from") {
            self.traits.accumulates = true;
            let donor = self.pattern(donor, element, &scope.field("$from", donor)?)?;
            let position = self.position(&mut object, element, scope)?;
            object.refuse_keywords(path, CHANGE_KEYS)?;
            let changes = self.changes(object, element, donor.variant_type(), scope)?;
            return Ok(StepKind::Copy {
                donor,
                changes,
                position,
            });
        }

        let selector = if let Some(pattern) = object.take("$where") {
            Selector::Where {
                is_optional: object.take_flag("$optional", path)?,
                pattern: self.pattern(pattern, element, &scope.field("$where", pattern)?)?,
            }
        } else if let Some(index) = object.take("$index") {
            Selector::Index(syntax::whole_number(index, &join(path, "$index"))? as usize)
        } else {
            return Err(Fault::expected(json, path, EXPECTED));
        };
        if object.take_flag("$remove", path)? {
            object.finish(path, &[])?;
            // A second time, it would remove another element or find none.
            let is_repeatable = matches!(
                selector,
                Selector::Where {
                    is_optional: true,
                    ..
                }
            );
            self.traits.accumulates |= !is_repeatable;
            return Ok(StepKind::Remove(selector));
        }
        object.refuse_keywords(path, CHANGE_KEYS)?;
        let likely = match &selector {
            Selector::Where { pattern, .. } => pattern.variant_type(),
            Selector::Index(_) => None,
        };
        Ok(StepKind::Merge(
            selector,
            self.changes(object, element, likely, scope)?,
        ))
    }

    fn new_step(
        &mut self,
        json: Json<'d>,
        position: Position<'d>,
        element: Type<'_>,
        scope: &Scope,
    ) -> Result<StepKind<'d>, Fault<'d>> {
        self.traits.accumulates = true;
        let mut scope = scope.clone();
        scope.fills_defaults = true;
        Ok(StepKind::New {
            value: self.whole(json, element, &scope)?,
            position,
        })
    }

    /// Takes `$after` or `$index`.
    fn position(
        &mut self,
        object: &mut Object<'d>,
        element: Type<'_>,
        scope: &Scope,
    ) -> Result<Position<'d>, Fault<'d>> {
        match (object.take("$after"), object.take("$index")) {
            (None, None) => Ok(Position::End),
            (Some(after), None) => Ok(Position::After(self.pattern(
                after,
                element,
                &scope.field("$after", after)?,
            )?)),
            (None, Some(index)) => Ok(Position::At(syntax::whole_number(
                index,
                &join(&scope.path, "$index"),
            )? as usize)),
            (Some(_), Some(_)) => Err(Fault::expected(
                object.json,
                &scope.path,
                "either `$after` or `$index`, but not both",
            )),
        }
    }

    /// What the rest of a step does to its element.
    fn changes(
        &mut self,
        mut object: Object<'d>,
        element: Type<'_>,
        likely: Option<TypeIndex>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let inner = without_optionals(element);
        if object.members.is_empty() {
            return Ok(Patch::empty(object.json));
        }
        if inner.kind() == Kind::BlobVariant {
            return self.variant(object, element, likely, scope);
        }
        if let Some(value) = object.take("$value") {
            object.finish(&scope.path, &["$value"])?;
            return self.patch(value, element, &scope.field("$value", value)?);
        }
        if inner.kind() != Kind::Struct {
            let expected = format!("`$value` in this step, because `{element}` has no fields");
            return Err(Fault::expected(object.json, &scope.path, expected));
        }
        Ok(self.fields(object, inner, scope))
    }
}
