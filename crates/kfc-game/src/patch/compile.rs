//! From a document's JSON to the patch for a value that exists.

use std::mem;
use std::sync::Arc;

use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::{ErrorKind, Json, Type};

use super::adjust::{self, Adjust};
use super::context::{Context, Work, World};
use super::syntax::{self, Fault, Object, join, unknown_key};
use super::{Action, Deferred, Field, Fields, Inside, Patch, steps};
use crate::Error;
use crate::query::shape::{DEEPEST, element_type, is_number, without_optionals};
use crate::rules::arrays::{self, ArrayRule, UNLISTED};
use crate::rules::parallel::Parallel;
use crate::rules::{ids, variables};

pub(super) const VARIANT_KEYS: &[&str] = &["$type", "$value"];
/// The keys that can be among the fields of a struct.
pub(super) const STRUCT_KEYS: &[&str] = &["$recurse", variables::KEY];

/// Collects every fault of a document, going on after each.
pub(crate) struct Compiler<'c, 'd> {
    pub(super) world: World<'c>,
    pub(super) context: &'c Context<'d>,
    pub(super) faults: Vec<Fault<'d>>,
    pub(super) traits: Traits,
    /// Whether a `$copy` reads from the struct that is being compiled.
    pub(super) copies_from_parent: bool,
}

/// What the parts of a document that were compiled so far do.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// Applying it twice would have another effect than applying it once.
    pub(super) accumulates: bool,
    pub(super) makes_text: bool,
    /// Parts of it are compiled while it is applied, and may do anything.
    pub(super) defers: bool,
}

/// What a pattern is matched against.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Subject {
    #[default]
    Value,
    Resource,
    Settings,
}

/// Where in a document the compiler is.
#[derive(Clone)]
pub(crate) struct Scope {
    pub(super) path: String,
    depth: usize,
    pub(super) subject: Subject,
    pub(super) query_depth: usize,
    /// The rule of the array, if this is the value of a field.
    pub(super) array_rule: &'static ArrayRule,
    /// In a `$new`, where fields that are left out get their defaults.
    pub(super) fills_defaults: bool,
    /// Whether the struct that holds this value exists already, so that `$copy` can read from it.
    pub(super) has_parent: bool,
}

impl Scope {
    pub(super) fn root() -> Self {
        Self {
            path: String::new(),
            depth: 0,
            subject: Subject::Value,
            query_depth: 0,
            array_rule: &UNLISTED,
            fills_defaults: false,
            has_parent: false,
        }
    }

    /// The scope of `json`, which is the member `name`.
    pub(super) fn field<'d>(&self, name: &str, json: Json<'d>) -> Result<Self, Fault<'d>> {
        self.deeper(join(&self.path, name), json)
    }

    pub(super) fn element<'d>(&self, index: usize, json: Json<'d>) -> Result<Self, Fault<'d>> {
        self.deeper(format!("{}[{index}]", self.path), json)
    }

    fn deeper<'d>(&self, path: String, json: Json<'d>) -> Result<Self, Fault<'d>> {
        if self.depth >= DEEPEST {
            let cause = gamearc_kfc_resource::Error::from(ErrorKind::TooDeep(DEEPEST));
            return Err(Fault::new(json, "", cause));
        }
        Ok(Self {
            path,
            depth: self.depth + 1,
            subject: Subject::Value,
            array_rule: &UNLISTED,
            ..*self
        })
    }
}

/// The error for a name that is not a field of `ty`. It suggests the nearest.
pub(super) fn no_such_field(ty: Type<'_>, name: &str) -> Error {
    let error = ty.field(name).err();
    Error::Typed(error.unwrap_or_else(|| ErrorKind::RepeatedField(name.to_owned()).into()))
}

/// Compiles one value.
pub(super) type Compile<'c, 'd> =
    fn(&mut Compiler<'c, 'd>, Json<'d>, Type<'_>, &Scope) -> Result<Patch<'d>, Fault<'d>>;

impl<'c, 'd> Compiler<'c, 'd> {
    pub(super) fn new(world: World<'c>, context: &'c Context<'d>) -> Self {
        Self {
            world,
            context,
            faults: Vec::new(),
            traits: Traits::default(),
            copies_from_parent: false,
        }
    }

    /// The result, or `None` after noting its fault.
    pub(super) fn keep<T>(&mut self, result: Result<T, Fault<'d>>) -> Option<T> {
        let is_too_much = |fault: &Fault<'_>| matches!(fault.cause(), Error::TooMuchWork);
        match result {
            Ok(value) => return Some(value),
            Err(fault) if is_too_much(&fault) && self.faults.last().is_some_and(is_too_much) => {}
            Err(fault) => self.faults.push(fault),
        }
        None
    }

    /// The result of `compile`, or all of its faults. Those are not noted.
    pub(super) fn isolated<T>(
        &mut self,
        compile: impl FnOnce(&mut Self) -> Result<T, Fault<'d>>,
    ) -> Result<T, Vec<Fault<'d>>> {
        let outer_faults = mem::take(&mut self.faults);
        let result = compile(self);
        let result = self.keep(result);
        let faults = mem::replace(&mut self.faults, outer_faults);
        result.filter(|_| faults.is_empty()).ok_or(faults)
    }

    /// Notes all but the last of `faults`, which are about `json`, and returns that one.
    pub(super) fn last_of(&mut self, mut faults: Vec<Fault<'d>>, json: Json<'d>) -> Fault<'d> {
        let last = faults.pop();
        self.faults.append(&mut faults);
        last.unwrap_or_else(|| Fault::expected(json, "", "a valid value"))
    }

    pub(super) fn charge(&self, json: Json<'d>, scope: &Scope) -> Result<(), Fault<'d>> {
        // Reading the members of a value passes over all of its text.
        self.charge_for(Work::COMPILE + json.source().len() / 16, json, scope)
    }

    pub(super) fn charge_for(
        &self,
        units: usize,
        json: Json<'d>,
        scope: &Scope,
    ) -> Result<(), Fault<'d>> {
        let charged = self.context.work.charge(units, 1);
        let charged = charged.and_then(|()| Ok(self.world.job.check_cancelled()?));
        charged.map_err(|cause| Fault::new(json, &scope.path, cause))
    }

    /// The patch that `json` means for a value of the type `ty`.
    pub(super) fn patch(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let path = &scope.path;
        let is_plain = |object: &Object<'_>| object.has_any(&["$bytes", "$some", "$stored"]);
        let object = Object::read_with_repeats(json, path)?;
        let Some(object) = object.filter(|object| !is_plain(object)) else {
            return self.whole(json, ty, scope);
        };
        self.charge(json, scope)?;
        let inner = without_optionals(ty);
        // A struct can have two fields of one name.
        if inner.kind() != Kind::Struct {
            object.refuse_repeats(path, |_| true)?;
        }
        let action = if let Some(action) = self.operator(&object, ty, scope)? {
            action
        } else if ty.kind() == Kind::Struct {
            return Ok(self.fields(object, ty, scope));
        } else if inner.kind() == Kind::Struct {
            let prepared = (inner.resolved().index(), self.fields(object, inner, scope));
            self.inside(json, None, Some(prepared), scope)
        } else if inner.kind() == Kind::BlobVariant {
            return self.variant(object, ty, None, scope);
        } else if is_number(inner) && !object.members.is_empty() {
            let adjust = Adjust::read(object, path)?;
            self.traits.accumulates |= adjust.accumulates();
            Action::Adjust(adjust.into(), None)
        } else if let Some(element) = element_type(inner) {
            Action::Steps(scope.array_rule, self.steps(object, element, scope)?)
        } else {
            return self.whole(json, ty, scope);
        };
        Ok(Patch { json, action })
    }

    /// The patch that merges the members of `object` into a struct.
    pub(super) fn fields(
        &mut self,
        mut object: Object<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Patch<'d> {
        let json = object.json;
        let mut scope = scope.clone();
        scope.has_parent = true;
        let recursion = object.take("$recurse");
        let variables = variables::data_field(ty).and_then(|_| object.take(variables::KEY));
        let mut fields = self.members(object, ty, &scope, Self::patch);
        if let Some(json) = recursion {
            fields.recursion = self.keep(Self::recursion(json, ty, &scope));
        }
        if let Some(json) = variables {
            let variables = self.variables(json, &scope);
            fields.variables = self.keep(variables).unwrap_or_default();
            // A variable's patch is compiled late, and may hold a `$copy`.
            fields.is_copied_from = true;
        }
        let action = Action::Fields(fields.into());
        Patch { json, action }
    }

    /// Compiles each member of `object` for its field of the struct `ty`.
    pub(super) fn members(
        &mut self,
        object: Object<'d>,
        ty: Type<'_>,
        outer: &Scope,
        compile: Compile<'c, 'd>,
    ) -> Fields<'d> {
        let outer_copies = mem::take(&mut self.copies_from_parent);
        let mut fields = Fields::default();
        let mut is_given = vec![false; ty.fields().len()];
        for (name, json) in object.members {
            let mut candidates = ty.fields().enumerate();
            let found =
                candidates.find(|(position, field)| field.name == name && !is_given[*position]);
            let Some((position, field)) = found else {
                self.faults.push(misplaced(&name, json, ty, &outer.path));
                continue;
            };
            is_given[position] = true;
            let patch = outer.field(&name, json).and_then(|mut scope| {
                if element_type(without_optionals(field.ty)).is_some() {
                    scope.array_rule = arrays::rule(ty, &name);
                }
                compile(self, json, field.ty, &scope)
            });
            if let Some(patch) = self.keep(patch) {
                let name = name.into();
                fields.given.push(Field {
                    position,
                    name,
                    patch,
                });
            }
        }
        fields.is_copied_from = mem::replace(&mut self.copies_from_parent, outer_copies);

        let mut links = ids::links(ty, |position| is_given[position]);
        links.retain(|link| !fields.gives(&link.id));
        fields.links = links;
        let with_steps = fields
            .given
            .iter()
            .filter(|field| matches!(field.patch.action, Action::Steps(..)));
        let with_steps: Vec<_> = with_steps.map(|field| field.position).collect();
        if !with_steps.is_empty() {
            let has_steps = |position| with_steps.contains(&position);
            fields.parallel = Parallel::find(ty, |position| is_given[position], has_steps);
        }
        fields
    }

    /// The patch for a variant. `likely` is the type that it is expected to hold, if `object` names
    /// none.
    pub(super) fn variant(
        &mut self,
        mut object: Object<'d>,
        ty: Type<'_>,
        likely: Option<TypeIndex>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let json = object.json;
        let path = &scope.path;
        let variant = without_optionals(ty);
        let is_bare = self.context.takes_bare_variants && !object.has_any(VARIANT_KEYS);
        let named = Self::take_subtype(&mut object, variant, path)?;
        let content = if is_bare {
            json
        } else {
            let content = object.take("$value");
            object.finish(path, VARIANT_KEYS)?;
            content.ok_or_else(|| Fault::expected(json, path, "`$value` in this variant"))?
        };
        // The base without fields is how JSON writes an empty variant.
        let base = variant.inner().map(|base| base.resolved().index());
        if let Some(named) = named
            && base == Some(named.index())
            && named.fields().len() == 0
        {
            return self.whole_variant(content, ty, named, scope);
        }
        let mut prepared = None;
        if let Some(held) = named.or_else(|| ty.registry().get(likely?)) {
            let patch = self.patch(content, held, scope)?;
            if matches!(patch.action, Action::Set(_)) {
                return self.whole_variant(content, ty, held, scope);
            }
            prepared = Some((held.index(), patch));
        }
        let action = self.inside(content, named, prepared, scope);
        Ok(Patch { json, action })
    }

    /// The action on an optional or a variant. `prepared` is the patch for the type that it most
    /// likely holds.
    fn inside(
        &mut self,
        content: Json<'d>,
        named: Option<Type<'_>>,
        prepared: Option<(TypeIndex, Patch<'d>)>,
        scope: &Scope,
    ) -> Action<'d> {
        self.traits.defers = true;
        let mut patches = Deferred::new(scope);
        if let Some((ty, patch)) = prepared {
            patches.compiled = std::sync::Mutex::new([(Some(ty), Ok(Arc::new(patch)))].into());
        }
        Action::Inside(Box::new(Inside {
            content,
            named: named.map(Type::index),
            patches,
        }))
    }

    /// Takes `$type`, which must name a type that `variant` can hold.
    pub(super) fn take_subtype<'t>(
        object: &mut Object<'d>,
        variant: Type<'t>,
        path: &str,
    ) -> Result<Option<Type<'t>>, Fault<'d>> {
        let (Some(json), Some(base)) = (object.take("$type"), variant.inner()) else {
            return Ok(None);
        };
        let name = syntax::string(json, path, "a type's name in quotes")?;
        let subtype = base.subtype(&name);
        subtype
            .map(Some)
            .map_err(|error| Fault::new(json, path, error))
    }
}

/// The fault of a key that is not a field of the struct `ty`.
fn misplaced<'d>(key: &str, json: Json<'d>, ty: Type<'_>, path: &str) -> Fault<'d> {
    if !key.starts_with('$') {
        return Fault::new(json, path, no_such_field(ty, key));
    }
    let is_for_one_value = adjust::KEYS.contains(&key) || steps::ARRAY_KEYS.contains(&key);
    let (expected, found) = match ty.fields().next() {
        Some(first) if is_for_one_value => {
            let example = format!("{{\"{}\": {{\"{key}\": ...}}}}", first.name);
            let expected = format!("`{key}` inside a field of this `{ty}`, as in {example}");
            (expected, "it directly on the struct".to_owned())
        }
        _ if STRUCT_KEYS.contains(&key) => {
            let owner = if key == variables::KEY {
                "impact program"
            } else {
                "struct"
            };
            let expected = format!("`{key}` once, among the fields of an existing {owner}");
            (expected, format!("it in a `{ty}`"))
        }
        _ => return unknown_key(key, json, path, STRUCT_KEYS),
    };
    Fault::new(json, path, Error::Unsuitable { expected, found })
}
