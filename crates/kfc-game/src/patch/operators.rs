//! Reading the operators that compute a value: `$copy`, `$refersTo` and `$text`, and the two that
//! are among a struct's fields, `$recurse` and `$variables`.

use gamearc_kfc_resource::{Json, Type, Value, View};

use super::adjust::{self, Adjust};
use super::compile::{Compiler, Scope, no_such_field};
use super::syntax::{self, Fault, Object, join};
use super::{Action, Copied, Deferred, Recursion, Variable};
use crate::query::shape::{element_type, is_guid, is_number, member, without_optionals};
use crate::rules::{arrays, variables};
use crate::{Error, Text};

/// The keys of an object that is given for a GUID.
const GUID_KEYS: &[&str] = &["$text", "$refersTo", "$copy", "$setting"];

/// `value` as a value of `ty`. A value of another type is converted as its JSON would be.
pub(super) fn converted(value: View<'_>, ty: Type<'_>) -> Result<Value, Error> {
    if value.ty().index() == ty.index() {
        return Ok(value.to_value()?);
    }
    Ok(Value::from_encoded(ty, ty.serialize(&value)?))
}

impl<'d> Compiler<'_, 'd> {
    /// The action of `object`, if that computes a value of `ty` without needing the present one.
    pub(super) fn operator(
        &mut self,
        object: &Object<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Option<Action<'d>>, Fault<'d>> {
        let is_for_a_guid = is_guid(without_optionals(ty)) && !object.members.is_empty();
        if !is_for_a_guid && !object.has_any(&["$copy", "$in", "$refersTo"]) {
            return Ok(None);
        }
        let mut object = object.clone();
        let path = &scope.path;
        if let Some(json) = object.take("$copy") {
            return self.copy(json, object, ty, scope).map(Some);
        }
        if object.has("$in") {
            return Err(Fault::expected(
                object.json,
                path,
                "a `$copy` next to `$in`",
            ));
        }
        let Some(query) = object.take("$refersTo") else {
            return self.text(object, path).map(Some);
        };
        if !is_for_a_guid {
            let expected = "a GUID field for `$refersTo`".to_owned();
            let found = format!("a `{ty}`");
            return Err(Fault::new(
                query,
                path,
                Error::Unsuitable { expected, found },
            ));
        }
        object.finish(path, &["$refersTo"])?;
        let id = self.only_match(query, &scope.field("$refersTo", query)?)?;
        let bytes = ty.serialize(&id.guid());
        let bytes = bytes.map_err(|error| Fault::new(query, path, error))?;
        Ok(Some(Action::Set(Value::from_encoded(ty, bytes))))
    }

    /// Reads a `$copy` of the path `json`. `rest` holds the keys beside it.
    fn copy(
        &mut self,
        json: Json<'d>,
        mut rest: Object<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Action<'d>, Fault<'d>> {
        let path = &scope.path;
        let copy_path = join(path, "$copy");
        let fault = |cause: Error| Fault::new(json, &copy_path, cause);
        let source_path = syntax::string(json, &copy_path, "a path such as `equipment.slot`")?;
        let source = if let Some(query) = rest.take("$in") {
            let id = self.only_match(query, &scope.field("$in", query)?)?;
            let resource = self.world.workspace.view(&id).map_err(fault)?;
            let value = resource.get(&source_path).and_then(View::to_value);
            let value =
                value.map_err(|cause| fault(Error::bad_copy_source(&source_path, cause)))?;
            self.charge_for(value.footprint(), json, scope)?;
            Copied::Value(value)
        } else if scope.has_parent {
            self.copies_from_parent = true;
            Copied::Path(source_path.into_owned())
        } else {
            let expected =
                "an `$in` next to this `$copy`, because a new struct has no values to copy from";
            return Err(Fault::expected(rest.json, path, expected));
        };
        // The source may be a value that the mod itself goes on to change.
        self.traits.accumulates = true;
        if rest.has_any(adjust::KEYS) && is_number(without_optionals(ty)) {
            return Ok(Action::Adjust(
                Adjust::read(rest, path)?.into(),
                Some(source),
            ));
        }
        rest.finish(path, &["$copy", "$in"])?;
        match source {
            Copied::Value(value) => Ok(Action::Set(converted(value.view(), ty).map_err(fault)?)),
            source @ Copied::Path(_) => Ok(Action::Copy(source)),
        }
    }

    fn text(&mut self, mut object: Object<'d>, path: &str) -> Result<Action<'d>, Fault<'d>> {
        const EXPECTED: &str = "a string, or an object with a string for each language";
        self.traits.makes_text = true;
        let json = object.take("$text").unwrap_or(object.json);
        object.finish(path, GUID_KEYS)?;
        let mut texts = Vec::new();
        if let Some(text) = json.as_str() {
            texts.push((Text::FALLBACK.to_owned(), text.into_owned()));
            return Ok(Action::Text(texts));
        }
        for (language, text) in Object::require(json, path, EXPECTED)?.members {
            let text = syntax::string(text, &join(path, &language), "a string")?;
            texts.push((language.into_owned(), text.into_owned()));
        }
        let Some((_, first)) = texts.first() else {
            return Err(Fault::expected(json, path, EXPECTED));
        };
        // The languages that are not given fall back to this one.
        let is_fallback =
            |(language, _): &(String, _)| language.eq_ignore_ascii_case(Text::FALLBACK);
        if !texts.iter().any(is_fallback) {
            texts.push((Text::FALLBACK.to_owned(), first.clone()));
        }
        Ok(Action::Text(texts))
    }

    /// Reads the value of `$recurse` in a struct of the type `ty`.
    pub(super) fn recursion(
        json: Json<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Recursion, Fault<'d>> {
        let path = join(&scope.path, "$recurse");
        let holds_itself = |array: Type<'_>| {
            element_type(array)
                .is_some_and(|element| element.resolved().index() == ty.resolved().index())
        };
        let trees = ty.fields().filter(|field| holds_itself(field.ty));
        let trees: Vec<_> = trees.map(|field| format!("\"{}\"", field.name)).collect();
        let expected = match &trees[..] {
            [] => format!("no `$recurse` here, because `{ty}` has no array of its own type"),
            _ => format!("the name of an array of `{ty}`: {}", trees.join(" or ")),
        };
        let name = syntax::string(json, &path, &expected)?;
        let Some((position, array)) = member(ty, &name) else {
            return Err(Fault::new(json, &path, no_such_field(ty, &name)));
        };
        if !holds_itself(array) {
            return Err(Fault::expected(json, &path, expected));
        }
        Ok(Recursion {
            position,
            rule: arrays::rule(ty, &name),
            name: name.into(),
        })
    }

    /// Reads the value of `$variables`. Each program says what types its variables have.
    pub(super) fn variables(
        &mut self,
        json: Json<'d>,
        outer: &Scope,
    ) -> Result<Vec<Variable<'d>>, Fault<'d>> {
        let scope = outer.field(variables::KEY, json)?;
        let expected = "an object with a value for each variable's `dbgName`";
        self.traits.defers = true;
        let mut variables = Vec::new();
        for (name, json) in Object::require(json, &scope.path, expected)?.members {
            variables.push(Variable {
                patches: Deferred::new(&scope.field(&name, json)?),
                name: name.into_owned(),
                json,
            });
        }
        Ok(variables)
    }
}
