//! From JSON to a pattern for one type.

use std::cmp::Ordering;

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Json, Type};

use super::{Pattern, Test, element_type};
use crate::Error;
use crate::patch::compile::{Compiler, Scope, is_number, without_optionals};
use crate::patch::syntax::{self, Fault, Object, unknown_key};

const KEYS: &[&str] = &["$gt", "$lt", "$not", "$glob", "$any"];
const VARIANT_KEYS: &[&str] = &["$type", "$value", "$not"];

impl<'d> Compiler<'d> {
    pub(crate) fn pattern(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Pattern<'d>, Fault<'d>> {
        let path = &scope.path;
        let inner = without_optionals(ty);
        let object =
            Object::read(json, path)?.filter(|object| !object.has_any(&["$bytes", "$some"]));
        let mut tests = Vec::new();
        if let Some(mut object) = object {
            if inner.kind() == Kind::BlobVariant {
                tests.extend(self.variant_test(&mut object, inner, scope)?);
            }
            let is_struct = matches!(inner.kind(), Kind::Struct | Kind::BlobVariant);
            if !is_struct && object.members.iter().any(|(key, _)| !key.starts_with('$')) {
                return Err(Fault::expected(
                    json,
                    path,
                    format!("a value of `{ty}`, or a test such as `$not`"),
                ));
            }
            for (key, value) in object.members {
                match self.member_test(&key, value, ty, scope) {
                    Ok(test) => tests.push(test),
                    Err(fault) => self.faults.push(fault),
                }
            }
        } else if let Some(element) = element_type(inner)
            && json.source().starts_with('[')
        {
            let mut patterns = Vec::new();
            for (index, json) in syntax::elements(json, path, "an array")?
                .into_iter()
                .enumerate()
            {
                patterns.push(self.pattern(json, element, &scope.element(index, json)?)?);
            }
            tests.push(Test::Elements(patterns));
        } else {
            let value = json
                .to_value(ty)
                .map_err(|error| Fault::new(json, path, error))?;
            tests.push(Test::Equal(value));
        }
        Ok(Pattern { json, tests })
    }

    fn member_test(
        &mut self,
        key: &str,
        json: Json<'d>,
        ty: Type<'_>,
        outer: &Scope,
    ) -> Result<Test<'d>, Fault<'d>> {
        let inner = without_optionals(ty);
        let scope = outer.field(key, json)?;
        let path = &scope.path;
        let only_for = |expected: &str| {
            let cause = Error::Unsuitable {
                expected: format!("{expected} for `{key}`"),
                found: format!("a `{ty}`"),
            };
            Fault::new(json, &outer.path, cause)
        };
        match key {
            "$not" => Ok(Test::Not(self.pattern(json, ty, &scope)?)),
            "$gt" | "$lt" if !is_number(inner) => Err(only_for("a number")),
            "$gt" => Ok(Test::Order(Ordering::Greater, syntax::decimal(json, path)?)),
            "$lt" => Ok(Test::Order(Ordering::Less, syntax::decimal(json, path)?)),
            "$glob" if !matches!(inner.kind(), Kind::BlobString | Kind::Enum) => {
                Err(only_for("a string"))
            }
            "$glob" => Ok(Test::Glob(
                syntax::string(json, path, "text with `*` and `?`")?.into_owned(),
            )),
            "$any" => match element_type(inner) {
                Some(element) => Ok(Test::Any(self.pattern(json, element, &scope)?)),
                None if is_bitmask(inner) => {
                    let name = syntax::string(json, path, "a flag's name")?;
                    let bits =
                        flag_bits(inner, &name).map_err(|error| Fault::new(json, path, error))?;
                    Ok(Test::HasFlag(bits))
                }
                None => Err(only_for("an array")),
            },
            _ if inner.kind() == Kind::BlobVariant => {
                Err(unknown_key(key, json, &outer.path, VARIANT_KEYS))
            }
            _ if key.starts_with('$') => Err(unknown_key(key, json, &outer.path, KEYS)),
            _ => {
                let field = inner
                    .field(key)
                    .map_err(|error| Fault::new(json, &outer.path, error))?;
                Ok(Test::Field(
                    key.to_owned(),
                    self.pattern(json, field.ty, &scope)?,
                ))
            }
        }
    }

    /// Takes `$type` and `$value`. Without the first, the second is for each subtype that it makes
    /// sense for.
    fn variant_test(
        &mut self,
        object: &mut Object<'d>,
        variant: Type<'_>,
        outer: &Scope,
    ) -> Result<Option<Test<'d>>, Fault<'d>> {
        let named = Self::take_subtype(object, variant, &outer.path)?;
        let Some(json) = object.take("$value") else {
            let anything = Pattern {
                json: object.json,
                tests: Vec::new(),
            };
            return Ok(named.map(|ty| Test::Holds(vec![(ty.index(), anything)])));
        };
        let scope = outer.field("$value", json)?;
        if let Some(ty) = named {
            return Ok(Some(Test::Holds(vec![(
                ty.index(),
                self.pattern(json, ty, &scope)?,
            )])));
        }
        let mut cases = Vec::new();
        let is_subtype = |ty: &Type<'_>| {
            ty.def().kind == Kind::Struct && variant.inner().is_some_and(|base| ty.is_a(base))
        };
        for ty in variant.registry().types().filter(is_subtype) {
            let mut trial = Compiler::default();
            if let Ok(pattern) = trial.pattern(json, ty, &scope)
                && trial.faults.is_empty()
            {
                cases.push((ty.index(), pattern));
            }
        }
        if cases.is_empty() {
            let expected = "fields that one of this variant's types has (name it with `$type`)";
            return Err(Fault::expected(json, &scope.path, expected));
        }
        Ok(Some(Test::Holds(cases)))
    }
}

fn is_bitmask(ty: Type<'_>) -> bool {
    matches!(
        ty.kind(),
        Kind::Bitmask8 | Kind::Bitmask16 | Kind::Bitmask32 | Kind::Bitmask64
    )
}

fn flag_bits(mask: Type<'_>, name: &str) -> Result<u64, gamearc_kfc_resource::Error> {
    mask.view(&mask.serialize(&[name][..])?)?.as_u64()
}
