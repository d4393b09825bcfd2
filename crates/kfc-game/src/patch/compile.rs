//! From a document's JSON to the patch for a value that exists.

use std::collections::HashSet;

use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::{ErrorKind, Json, Type};

use super::adjust::{self, Adjust};
use super::pattern::element_type;
use super::syntax::{self, Fault, Object, join, unknown_key};
use super::{Action, Inside, Patch, steps};
use crate::Text;
use crate::rules::ids;

/// The deepest that a document may nest, as for values.
const DEEPEST: usize = 128;
pub(super) const VARIANT_KEYS: &[&str] = &["$type", "$value"];
const TEXT_KEYS: &[&str] = &["$text"];

/// Collects every fault of a document, going on after each.
#[derive(Default)]
pub(crate) struct Compiler<'d> {
    pub(crate) faults: Vec<Fault<'d>>,
    /// Whether anything multiplies, adds, appends or copies.
    pub(crate) accumulates: bool,
    /// Lets a variant's fields stand without `$value`, as a Rust struct that was read from one has
    /// them.
    pub(crate) takes_bare_variants: bool,
}

/// Where in a document the compiler is.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub(super) path: String,
    depth: usize,
    /// In a copy or an array step, where setting a GUID also sets its id.
    pairs_ids: bool,
}

impl Scope {
    /// The same place, with ids that follow their GUIDs.
    pub(crate) fn pairing_ids(mut self) -> Self {
        self.pairs_ids = true;
        self
    }

    /// The scope of `json`, which is the member `name`.
    pub(crate) fn field<'d>(&self, name: &str, json: Json<'d>) -> Result<Self, Fault<'d>> {
        self.deeper(join(&self.path, name), json)
    }

    pub(super) fn element<'d>(&self, index: usize, json: Json<'d>) -> Result<Self, Fault<'d>> {
        self.deeper(format!("{}[{index}]", self.path), json)
    }

    fn deeper<'d>(&self, path: String, json: Json<'d>) -> Result<Self, Fault<'d>> {
        if self.depth >= DEEPEST {
            return Err(Fault::new(
                json,
                "",
                gamearc_kfc_resource::Error::from(ErrorKind::TooDeep(DEEPEST)),
            ));
        }
        Ok(Self {
            path,
            depth: self.depth + 1,
            pairs_ids: self.pairs_ids,
        })
    }

    pub(super) fn pairs_ids(&self) -> bool {
        self.pairs_ids
    }
}

pub(crate) fn without_optionals(mut ty: Type<'_>) -> Type<'_> {
    // An optional can hold itself, so this must end by itself.
    for _ in 0..DEEPEST {
        match ty.inner() {
            Some(inner) if ty.kind() == Kind::BlobOptional => ty = inner,
            _ => break,
        }
    }
    ty
}

/// Whether a struct has a field with the name of one of its base's. No path leads to the second.
pub(crate) fn repeats_a_name(ty: Type<'_>) -> bool {
    let Some(base) = ty.inner() else {
        return false;
    };
    let mut names = HashSet::new();
    base.fields().len() > 0 && !ty.fields().all(|field| names.insert(field.name))
}

pub(super) fn is_number(ty: Type<'_>) -> bool {
    use Kind::{Float32, Float64, Sint8, Sint16, Sint32, Sint64, Uint8, Uint16, Uint32, Uint64};
    matches!(
        ty.kind(),
        Uint8 | Sint8 | Uint16 | Sint16 | Uint32 | Sint32 | Uint64 | Sint64 | Float32 | Float64
    )
}

pub(super) fn is_guid(ty: Type<'_>) -> bool {
    matches!(ty.kind(), Kind::Guid | Kind::ObjectReference)
}

impl<'d> Compiler<'d> {
    /// The result, or `None` after noting its fault.
    pub(crate) fn keep<T>(&mut self, result: Result<T, Fault<'d>>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(fault) => {
                self.faults.push(fault);
                None
            }
        }
    }

    /// The patch that `json` stands for, on a value of the type `ty`.
    pub(crate) fn patch(
        &mut self,
        json: Json<'d>,
        ty: Type<'_>,
        scope: &Scope,
    ) -> Result<Patch<'d>, Fault<'d>> {
        let path = &scope.path;
        let object = match Object::read(json, path) {
            Ok(object) => object,
            // A struct that has two fields of one name is given whole, with that key twice.
            Err(repeated) => {
                let action = Action::Set(json.to_value(ty).map_err(|_| repeated)?);
                return Ok(Patch { json, action });
            }
        };
        let Some(object) = object.filter(|object| !object.has_any(&["$bytes", "$some", "$stored"]))
        else {
            return self.whole(json, ty, scope);
        };
        let inner = without_optionals(ty);
        let action = if ty.kind() == Kind::Struct {
            return Ok(self.fields(object, ty, scope));
        } else if inner.kind() == Kind::Struct {
            let prepared = Some((inner.resolved().index(), self.fields(object, inner, scope)));
            Action::Inside(Box::new(Inside {
                content: json,
                named: None,
                prepared,
                scope: scope.clone(),
            }))
        } else if inner.kind() == Kind::BlobVariant {
            return self.variant(object, ty, None, scope);
        } else if is_number(inner) && !object.members.is_empty() {
            let adjust = Adjust::read(object, path)?;
            self.accumulates |= adjust.accumulates();
            Action::Adjust(adjust)
        } else if let Some(element) = element_type(inner) {
            Action::Steps(self.steps(object, element, scope)?)
        } else if is_guid(inner) && !object.members.is_empty() {
            Self::text(object, path)?
        } else {
            return self.whole(json, ty, scope);
        };
        Ok(Patch { json, action })
    }

    /// The patch that merges the members of `object` into a struct.
    pub(crate) fn fields(&mut self, object: Object<'d>, ty: Type<'_>, scope: &Scope) -> Patch<'d> {
        self.fields_with(object, ty, scope, Self::patch)
    }

    pub(super) fn fields_with(
        &mut self,
        object: Object<'d>,
        ty: Type<'_>,
        scope: &Scope,
        compile: fn(&mut Self, Json<'d>, Type<'_>, &Scope) -> Result<Patch<'d>, Fault<'d>>,
    ) -> Patch<'d> {
        let mut fields = Vec::new();
        for (name, json) in object.members {
            let patch = match ty.field(&name) {
                Ok(field) => scope
                    .field(&name, json)
                    .and_then(|scope| compile(self, json, field.ty, &scope)),
                Err(_) if name.starts_with('$') => {
                    Err(misplaced_keyword(&name, json, ty, &scope.path))
                }
                Err(error) => Err(Fault::new(json, &scope.path, error)),
            };
            match patch {
                Ok(patch) => fields.push((name.into_owned(), patch)),
                Err(fault) => self.faults.push(fault),
            }
        }
        let mut patch = Patch {
            json: object.json,
            action: Action::Fields {
                fields,
                pairs: Vec::new(),
            },
        };
        if scope.pairs_ids {
            let following = ids::pairs_of(ty)
                .filter(|pair| patch.gives(pair.guid) && !patch.gives(pair.id))
                .collect();
            if let Action::Fields { pairs, .. } = &mut patch.action {
                *pairs = following;
            }
        }
        patch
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
        let is_bare = self.takes_bare_variants && !object.has_any(VARIANT_KEYS);
        let named = Self::take_subtype(&mut object, variant, path)?;
        let content = if is_bare {
            json
        } else {
            let content = object.take("$value");
            object.finish(path, VARIANT_KEYS)?;
            content.ok_or_else(|| Fault::expected(json, path, "`$value` in this variant"))?
        };
        // The base without fields is how JSON writes an empty variant.
        let is_base = |named: Type<'_>| {
            variant
                .inner()
                .is_some_and(|base| base.resolved().index() == named.index())
        };
        if let Some(named) = named
            && is_base(named)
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
        let inside = Inside {
            content,
            named: named.map(Type::index),
            prepared,
            scope: scope.clone(),
        };
        Ok(Patch {
            json,
            action: Action::Inside(Box::new(inside)),
        })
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
        base.subtype(&name)
            .map(Some)
            .map_err(|error| Fault::new(json, path, error))
    }

    /// Reads `{"$text": ...}`.
    pub(super) fn text(mut object: Object<'d>, path: &str) -> Result<Action<'d>, Fault<'d>> {
        const EXPECTED: &str = "a string, or an object with a string for each language";
        let json = object.take("$text").unwrap_or(object.json);
        object.finish(path, TEXT_KEYS)?;
        if let Some(text) = json.as_str() {
            return Ok(Action::Text(vec![(
                Text::FALLBACK.to_owned(),
                text.into_owned(),
            )]));
        }
        let mut texts = Vec::new();
        for (language, text) in Object::require(json, path, EXPECTED)?.members {
            let text = syntax::string(text, &join(path, &language), "a string")?;
            texts.push((language.into_owned(), text.into_owned()));
        }
        let Some((_, first)) = texts.first() else {
            return Err(Fault::expected(json, path, EXPECTED));
        };
        // The languages that are not given fall back to this one.
        if !texts
            .iter()
            .any(|(language, _)| language.eq_ignore_ascii_case(Text::FALLBACK))
        {
            texts.push((Text::FALLBACK.to_owned(), first.clone()));
        }
        Ok(Action::Text(texts))
    }
}

/// The fault of a `$` key among the fields of the struct `ty`.
fn misplaced_keyword<'d>(key: &str, json: Json<'d>, ty: Type<'_>, path: &str) -> Fault<'d> {
    let is_for_one_value = adjust::KEYS.contains(&key) || steps::ARRAY_KEYS.contains(&key);
    match ty.fields().next() {
        Some(first) if is_for_one_value => {
            let expected = format!(
                "`{key}` inside a field of this `{ty}`, as in {{\"{}\": {{\"{key}\": ...}}}}",
                first.name
            );
            let cause = crate::Error::Unsuitable {
                expected,
                found: "it on the struct itself".to_owned(),
            };
            Fault::new(json, path, cause)
        }
        _ => unknown_key(key, json, path, &[]),
    }
}
