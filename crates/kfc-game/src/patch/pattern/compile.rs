//! From JSON to a pattern for one type.

use std::cmp::Ordering;

use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_kfc_resource::{Json, Type};

use super::{Pattern, Test};
use crate::Error;
use crate::patch::compile::{Compiler, Scope, Subject};
use crate::patch::syntax::{self, Fault, Object, unknown_key};
use crate::patch::whole::id_from_guid;
use crate::query::LONGEST_GLOB;
use crate::query::shape::{
    element_type, is_bitmask, is_guid, is_number, member, without_optionals,
};

pub(crate) const KEYS: &[&str] = &[
    "$gt",
    "$gte",
    "$lt",
    "$lte",
    "$not",
    "$or",
    "$glob",
    "$any",
    "$refersTo",
    "$usedBy",
];
const VARIANT_KEYS: &[&str] = &["$type", "$value", "$not", "$or"];
const CONDITION_KEYS: &[&str] = &["$mod", "$not", "$or"];

impl<'d> Compiler<'_, 'd> {
    pub(crate) fn pattern(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Pattern<'d>, Fault<'d>> {
        let path = &scope.path;
        self.charge(json, scope)?;
        let object = Object::read(json, path)?;
        if let Some(object) = object.filter(|object| !object.has_any(&["$bytes", "$some"])) {
            return self.object_pattern(object, ty, scope);
        }
        let inner = without_optionals(ty);
        if let Some(element) = element_type(inner).filter(|_| json.source().starts_with('[')) {
            let mut patterns = Vec::new();
            let elements = syntax::elements(json, path, "an array")?;
            for (index, json) in elements.into_iter().enumerate() {
                patterns.push(self.pattern(json, element, &scope.element(index, json)?)?);
            }
            return Ok(Pattern::new(json, vec![Test::Elements(patterns)]));
        }
        let value = json
            .to_value(ty)
            .or_else(|error| id_from_guid(json, ty).ok_or(error));
        let value = value.map_err(|error| Fault::new(json, path, error))?;
        Ok(Pattern::new(json, vec![Test::Equal(value)]))
    }

    pub(crate) fn object_pattern(
        &mut self,
        mut object: Object<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Pattern<'d>, Fault<'d>> {
        let json = object.json;
        let kind = without_optionals(ty).kind();
        let mut tests = Vec::new();
        if kind == Kind::BlobVariant {
            tests.extend(self.variant_test(&mut object, without_optionals(ty), scope)?);
        }
        let has_fields = matches!(kind, Kind::Struct | Kind::BlobVariant);
        if !has_fields && object.members.iter().any(|(key, _)| !key.starts_with('$')) {
            let expected = format!("a value of `{ty}`, or a test such as `$not`");
            return Err(Fault::expected(json, &scope.path, expected));
        }
        for (key, value) in object.members {
            let test = self.member_test(&key, value, ty, scope);
            tests.extend(self.keep(test));
        }
        Ok(Pattern::new(json, tests))
    }

    /// Takes the `$if` of a document or a step, and says whether that is to be applied.
    pub(crate) fn take_condition(
        &mut self,
        object: &mut Object<'d>,
        outer: &Scope,
    ) -> Result<bool, Fault<'d>> {
        let Some(json) = object.take("$if") else {
            return Ok(true);
        };
        let mut scope = outer.field("$if", json)?;
        scope.subject = Subject::Settings;
        let settings = self.context.conditions.settings.clone();
        let settings = settings.map_or_else(no_settings, Ok);
        let settings = settings.map_err(|error| Fault::new(json, &scope.path, error))?;
        let expected = "an object with the settings to test";
        let object = Object::require(json, &scope.path, expected)?;
        let pattern = self.object_pattern(object, settings.view().ty(), &scope)?;
        Ok(pattern.matches(settings.view()))
    }

    fn member_test(
        &mut self,
        key: &str,
        json: Json<'d>,
        ty: Type<'_>,
        outer: &Scope,
    ) -> Result<Test<'d>, Fault<'d>> {
        let inner = without_optionals(ty);
        let mut scope = outer.field(key, json)?;
        let only_for = |expected: &str| {
            let cause = Error::Unsuitable {
                expected: format!("{expected} for `{key}`"),
                found: format!("a `{ty}`"),
            };
            Err(Fault::new(json, &outer.path, cause))
        };
        let order = |test: fn(Ordering) -> bool| {
            if !is_number(inner) {
                return only_for("a number");
            }
            Ok(Test::Order(test, syntax::decimal(json, &scope.path)?))
        };
        match key {
            "$gt" => order(Ordering::is_gt),
            "$gte" => order(Ordering::is_ge),
            "$lt" => order(Ordering::is_lt),
            "$lte" => order(Ordering::is_le),
            "$not" => {
                scope.subject = outer.subject;
                Ok(Test::Not(self.pattern(json, ty, &scope)?))
            }
            "$or" => self.alternatives(json, ty, &scope, outer.subject),
            "$glob" if matches!(inner.kind(), Kind::BlobString | Kind::Enum) => glob(json, &scope),
            "$glob" => only_for("a string"),
            "$any" if is_bitmask(inner) => has_flag(json, inner, &scope),
            "$any" => match element_type(inner) {
                Some(element) => Ok(Test::Any(self.pattern(json, element, &scope)?)),
                None => only_for("an array"),
            },
            "$refersTo" if is_guid(inner) => {
                Ok(Test::OneOf(self.query(json, &scope)?.guids.clone()))
            }
            "$refersTo" => only_for("a GUID"),
            "$usedBy" if outer.subject == Subject::Resource => {
                Ok(Test::ResourceIn(self.guids_used_by(json, &scope)?))
            }
            "$usedBy" => only_for("a whole resource"),
            "$mod" if outer.subject == Subject::Settings => {
                let id = syntax::string(json, &scope.path, "a mod's id")?;
                Ok(Test::Constant(self.context.conditions.mods.contains(&*id)))
            }
            _ if inner.kind() == Kind::BlobVariant => {
                Err(unknown_key(key, json, &outer.path, VARIANT_KEYS))
            }
            _ if key.starts_with('$') && outer.subject == Subject::Settings => {
                Err(unknown_key(key, json, &outer.path, CONDITION_KEYS))
            }
            _ if key.starts_with('$') => Err(unknown_key(key, json, &outer.path, KEYS)),
            _ => self.field_test(key, json, inner, outer, &scope),
        }
    }

    fn field_test(
        &mut self,
        name: &str,
        json: Json<'d>,
        owner: Type<'_>,
        outer: &Scope,
        scope: &Scope,
    ) -> Result<Test<'d>, Fault<'d>> {
        if let Some((position, ty)) = member(owner, name) {
            return Ok(Test::Field(
                position,
                name.into(),
                self.pattern(json, ty, scope)?,
            ));
        }
        let malformed = self.context.conditions.malformed.get(name);
        let cause = match malformed.filter(|_| outer.subject == Subject::Settings) {
            Some(cause) => cause.clone(),
            None => super::super::compile::no_such_field(owner, name),
        };
        Err(Fault::new(json, &outer.path, cause))
    }

    fn alternatives(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        outer: &Scope,
        subject: Subject,
    ) -> Result<Test<'d>, Fault<'d>> {
        let mut patterns = Vec::new();
        let alternatives = syntax::elements(json, &outer.path, "an array of patterns")?;
        for (index, json) in alternatives.into_iter().enumerate() {
            let mut scope = outer.element(index, json)?;
            scope.subject = subject;
            let pattern = self.pattern(json, ty, &scope);
            patterns.extend(self.keep(pattern));
        }
        Ok(Test::Or(patterns))
    }

    /// Takes `$type` and `$value`. Without the first, the second is for each subtype that it fits.
    fn variant_test(
        &mut self,
        object: &mut Object<'d>,
        variant: Type<'_>,
        outer: &Scope,
    ) -> Result<Option<Test<'d>>, Fault<'d>> {
        let named = Self::take_subtype(object, variant, &outer.path)?;
        let Some(json) = object.take("$value") else {
            let anything = Pattern::new(object.json, Vec::new());
            return Ok(named.map(|ty| Test::Holds(vec![(ty.index(), anything)])));
        };
        let scope = outer.field("$value", json)?;
        if let Some(ty) = named {
            let pattern = self.pattern(json, ty, &scope)?;
            return Ok(Some(Test::Holds(vec![(ty.index(), pattern)])));
        }

        let members = Object::read(json, &scope.path)?.map(|object| object.members);
        let mut names: Vec<_> = members
            .into_iter()
            .flatten()
            .map(|(name, _)| name)
            .collect();
        names.retain(|name| !name.starts_with('$'));
        let is_candidate = |ty: &Type<'_>| {
            ty.def().kind == Kind::Struct
                && variant.inner().is_some_and(|base| ty.is_a(base))
                && names.iter().all(|name| member(*ty, name).is_some())
        };
        let types = variant.registry().types();
        self.charge_for(types.len(), json, &scope)?;
        let mut cases = Vec::new();
        let mut first_failure = None;
        for ty in types.filter(is_candidate) {
            match self.isolated(|trial| trial.pattern(json, ty, &scope)) {
                Ok(pattern) => cases.push((ty.index(), pattern)),
                Err(faults) => first_failure = first_failure.or(faults.into_iter().next()),
            }
        }
        self.charge(json, &scope)?;
        if cases.is_empty() {
            let expected =
                "fields that exist in one of this variant's types (choose the type with `$type`)";
            return Err(
                first_failure.unwrap_or_else(|| Fault::expected(json, &scope.path, expected))
            );
        }
        Ok(Some(Test::Holds(cases)))
    }
}

fn glob<'d>(json: Json<'d>, scope: &Scope) -> Result<Test<'d>, Fault<'d>> {
    let glob = syntax::string(json, &scope.path, "text with `*` and `?`")?;
    if glob.chars().count() > LONGEST_GLOB {
        let expected = format!("a glob of at most {LONGEST_GLOB} characters");
        return Err(Fault::expected(json, &scope.path, expected));
    }
    Ok(Test::Glob(glob.into_owned()))
}

fn has_flag<'d>(json: Json<'d>, mask: Type<'_>, scope: &Scope) -> Result<Test<'d>, Fault<'d>> {
    let name = syntax::string(json, &scope.path, "a flag's name")?;
    let bytes = mask.serialize(&[name][..]);
    let bits = bytes.and_then(|bytes| mask.view(&bytes)?.as_u64());
    bits.map(Test::HasFlag)
        .map_err(|error| Fault::new(json, &scope.path, error))
}

/// The settings of a mod that has none.
fn no_settings() -> Result<gamearc_kfc_resource::Value, gamearc_kfc_resource::Error> {
    let mut types = Builder::new();
    types.structure("settings", None, &[]);
    types.finish().find("settings")?.default_value()
}
