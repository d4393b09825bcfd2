//! From JSON to the patch that gives a value whole, where there is nothing to merge into.
//!
//! Plain JSON is read in one go. A value that holds an operator, or leaves out a field, is built up
//! from its parts.

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Json, Type, Value};
use serde::Serialize;

use super::compile::{Compiler, Scope, VARIANT_KEYS};
use super::syntax::{Fault, Object};
use super::{Action, Patch, Position, Selector, Step, StepKind, adjust, steps};
use crate::Error;
use crate::query::shape::{element_type, is_guid, without_optionals};
use crate::rules::ids;

#[derive(Serialize)]
struct Variant<'a> {
    #[serde(rename = "$type")]
    name: &'a str,
    #[serde(rename = "$value")]
    value: &'a Value,
}

/// The id of the type `ty` that is written as the GUID whose hash it is.
pub(super) fn id_from_guid(json: Json<'_>, ty: Type<'_>) -> Option<Value> {
    ids::number_route(ty).filter(|_| ty.kind() == Kind::Struct)?;
    let guid: Guid = json.as_str()?.trim().parse().ok()?;
    ids::new_id(ty, ids::hash(guid)).ok()
}

impl<'d> Compiler<'_, 'd> {
    pub(super) fn whole(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let path = &scope.path;
        self.charge(json, scope)?;
        let plain = json.to_value(ty);
        let not_plain = match plain.or_else(|error| id_from_guid(json, ty).ok_or(error)) {
            Ok(value) => {
                let action = Action::Set(value);
                return Ok(Patch { json, action });
            }
            Err(_) if is_guid(ty) && json.as_str().is_some_and(|text| !text.contains('-')) => {
                let expected = r#"a GUID or null, or {"$text": "..."} to give it new text"#;
                Fault::expected(json, path, expected)
            }
            Err(error) => Fault::new(json, path, error),
        };
        let inner = without_optionals(ty);
        if let Some(element) = element_type(inner)
            && let Ok(Some(elements)) = json.elements()
            && elements
                .iter()
                .any(|json| json.source().starts_with(['{', '[', '"']))
        {
            let array = self.whole_array(json, elements, inner, element, scope)?;
            return Self::wrap(array.ok_or(not_plain)?, ty, None, path);
        }
        let Some(mut object) = Object::read_with_repeats(json, path)? else {
            return Err(not_plain);
        };
        if object.has_any(&["$some", "$stored", "$bytes"]) {
            return Err(not_plain);
        }
        if inner.kind() != Kind::Struct {
            object.refuse_repeats(path, |_| true)?;
        }
        if let Some(action) = self.operator(&object, ty, scope)? {
            return Ok(Patch { json, action });
        }
        if object.has_any(adjust::KEYS) || object.has_any(steps::ARRAY_KEYS) {
            let expected = "a complete value, because there is no existing value to change";
            return Err(Fault::expected(json, path, expected));
        }
        match inner.kind() {
            Kind::Struct => Self::wrap(self.whole_struct(object, inner, scope)?, ty, None, path),
            Kind::BlobVariant if object.has("$type") && object.has("$value") => {
                let named = Self::take_subtype(&mut object, inner, path)?;
                let content = object.take("$value");
                object.finish(path, VARIANT_KEYS)?;
                let (named, content) = named.zip(content).ok_or(not_plain)?;
                self.whole_variant(content, ty, named, scope)
            }
            _ => Err(not_plain),
        }
    }

    /// A variant of the type `ty` that holds a `named`, whose fields are `content`.
    pub(super) fn whole_variant(
        &mut self,
        content: Json<'d>,
        ty: Type<'_>,
        named: Type<'_>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let whole = self.whole(content, named, scope)?;
        Self::wrap(whole, ty, Some(named), &scope.path)
    }

    pub(super) fn whole_struct(
        &mut self,
        object: Object<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let json = object.json;
        let mut scope = scope.clone();
        scope.has_parent = false;
        let faults_before = self.faults.len();
        let fields = self.members(object, ty, &scope, Self::whole);

        let is_set = |position: usize| {
            let mut links = fields.links.iter();
            let follows_its_guid = links.any(|link| link.is_named() && link.id == [position]);
            follows_its_guid || fields.given.iter().any(|field| field.position == position)
        };
        let missing = ty
            .fields()
            .enumerate()
            .filter(|(position, _)| !is_set(*position));
        let missing: Vec<_> = missing.map(|(_, field)| field.name.to_owned()).collect();
        // A misspelt field is missing too, and one message is enough for both.
        if !missing.is_empty() && !scope.fills_defaults && self.faults.len() == faults_before {
            let name = ty.to_string();
            return Err(Fault::new(
                json,
                &scope.path,
                Error::Incomplete { name, missing },
            ));
        }
        let base = ty.default_value();
        let base = base.map_err(|error| Fault::new(json, &scope.path, error))?;
        self.charge_for(base.footprint(), json, &scope)?;
        let action = Action::Fields(fields.into());
        let then = Box::new(Patch { json, action });
        let action = Action::Build { base, then };
        Ok(Patch { json, action })
    }

    /// `None` if the array is of a fixed length, and has another.
    fn whole_array(
        &mut self,
        json: Json<'d>,
        elements: Vec<Json<'d>>,
        ty: Type<'_>,
        element: Type<'_>,
        scope: &Scope,
    ) -> Result<Option<Patch<'d>>, Fault<'d>> {
        let fault = |error| Fault::new(json, &scope.path, error);
        let mut base = ty.default_value().map_err(fault)?;
        let is_fixed = ty.kind() == Kind::StaticArray;
        if !is_fixed {
            base.assign_elements("", &[]).map_err(fault)?;
        } else if base.view().elements().map_err(fault)?.len() != elements.len() {
            return Ok(None);
        }
        let mut steps = Vec::new();
        for (index, json) in elements.into_iter().enumerate() {
            let kind = match self.whole(json, element, &scope.element(index, json)?) {
                Ok(value) if is_fixed => StepKind::Merge(Selector::Index(index), value),
                Ok(value) => StepKind::New {
                    value,
                    position: Position::End,
                },
                Err(fault) => {
                    self.keep::<()>(Err(fault));
                    continue;
                }
            };
            steps.push(Step { json, kind });
        }
        let then = Box::new(Patch {
            json,
            action: Action::Steps(scope.array_rule, steps),
        });
        Ok(Some(Patch {
            json,
            action: Action::Build { base, then },
        }))
    }

    /// Puts the value of a whole `patch` into the optionals or the variant of the type `ty`.
    fn wrap(
        mut patch: Patch<'d>,
        ty: Type<'_>,
        named: Option<Type<'_>>,
        path: &str,
    ) -> Result<Patch<'d>, Fault<'d>> {
        if let Action::Set(value) | Action::Build { base: value, .. } = &mut patch.action
            && value.view().ty().index() != ty.index()
        {
            *value =
                wrapped(value, ty, named).map_err(|error| Fault::new(patch.json, path, error))?;
        }
        Ok(patch)
    }
}

fn wrapped(value: &Value, ty: Type<'_>, named: Option<Type<'_>>) -> Result<Value, Error> {
    let bytes = match named {
        Some(named) => ty.serialize(&Variant {
            name: named.qualified_name(),
            value,
        })?,
        None => ty.serialize(value)?,
    };
    Ok(ty.view(&bytes)?.to_value()?)
}
