//! From JSON to the patch that gives a value whole, where there is nothing to merge into.
//!
//! Plain JSON is read in one go. What holds a `$text`, or leaves out an id that follows from its
//! GUID, is built up from its parts.

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Json, Type, Value};
use serde::Serialize;

use super::compile::{Scope, VARIANT_KEYS, is_guid, repeats_a_name, without_optionals};
use super::pattern::element_type;
use super::syntax::{self, Fault, Object};
use super::{Action, Compiler, Patch, Position, Selector, Step, StepKind, adjust, steps};
use crate::Error;
use crate::rules::ids;

#[derive(Serialize)]
struct Variant<'a> {
    #[serde(rename = "$type")]
    name: &'a str,
    #[serde(rename = "$value")]
    value: &'a Value,
}

impl<'d> Compiler<'d> {
    pub(super) fn whole(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let path = &scope.path;
        let not_plain = match json.to_value(ty) {
            Ok(value) => {
                return Ok(Patch {
                    json,
                    action: Action::Set(value),
                });
            }
            Err(error) => Fault::new(json, path, error),
        };
        let inner = without_optionals(ty);
        if let Some(element) = element_type(inner)
            && json.source().starts_with('[')
            && json.source().contains('{')
        {
            let array = self.whole_array(json, inner, element, scope)?;
            return Self::wrap(array.ok_or(not_plain)?, ty, None, path);
        }
        let Some(mut object) = Object::read(json, path)? else {
            return Err(not_plain);
        };
        if object.has_any(adjust::KEYS) || object.has_any(steps::ARRAY_KEYS) {
            return Err(Fault::expected(
                json,
                path,
                "a whole value, as there is none here yet to change",
            ));
        }
        match inner.kind() {
            Kind::Struct if !object.has("$some") && !repeats_a_name(inner) => {
                let whole = self.whole_struct(object, inner, scope)?;
                Self::wrap(whole, ty, None, path)
            }
            Kind::BlobVariant
                if object.has("$type") && object.has("$value") && !object.has("$stored") =>
            {
                let named = Self::take_subtype(&mut object, inner, path)?;
                let content = object.take("$value");
                object.finish(path, VARIANT_KEYS)?;
                let (named, content) = named.zip(content).ok_or(not_plain)?;
                self.whole_variant(content, ty, named, scope)
            }
            _ if is_guid(inner) && !object.members.is_empty() => Ok(Patch {
                json,
                action: Self::text(object, path)?,
            }),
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

    fn whole_struct(
        &mut self,
        object: Object<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let json = object.json;
        let follows_its_guid = |name: &str| {
            scope.pairs_ids()
                && ids::pairs_of(ty).any(|pair| pair.id == name && object.has(pair.guid))
        };
        let mut missing: Vec<_> = ty.fields().map(|field| field.name).collect();
        missing.retain(|name| !object.has(name) && !follows_its_guid(name));

        let faults_before = self.faults.len();
        let fields = self.fields_with(object, ty, scope, Self::whole);
        // A misspelt field is missing too, and one message does for both.
        if !missing.is_empty() && self.faults.len() == faults_before {
            return Err(Fault::new(
                json,
                &scope.path,
                Error::Incomplete {
                    name: ty.to_string(),
                    missing: missing.into_iter().map(str::to_owned).collect(),
                },
            ));
        }
        let base = ty
            .default_value()
            .map_err(|error| Fault::new(json, &scope.path, error))?;
        Ok(Patch {
            json,
            action: Action::Build {
                base,
                then: Box::new(fields),
            },
        })
    }

    /// `None` if the array is of a fixed length, and has another.
    fn whole_array(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        element: Type<'_>,
        scope: &Scope,
    ) -> Result<Option<Patch<'d>>, Fault<'d>> {
        let fault = |error| Fault::new(json, &scope.path, error);
        let elements = syntax::elements(json, &scope.path, "an array")?;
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
                    self.faults.push(fault);
                    continue;
                }
            };
            steps.push(Step { json, kind });
        }
        let then = Box::new(Patch {
            json,
            action: Action::Steps(steps),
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
