//! The variables of an impact program. `dataLayout` describes them, and the bytes of `data` hold
//! their initial values.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use gamearc_core::TypeHash;
use gamearc_core::text::wording;
use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::{Registry, Type, Value, View};

use super::ids;
use super::inspect::Finding;
use crate::query::TypeFilter;
use crate::query::shape::{derives_from, member};
use crate::wording::excerpt;
use crate::{Error, Rule};

/// The key under which documents and paths name variables.
pub(crate) const KEY: &str = "$variables";
const LAYOUT: &str = "dataLayout";
const DATA: &str = "data";

/// The position of the field with the variables' bytes, if `ty` is a program.
pub(crate) fn data_field(ty: Type<'_>) -> Option<usize> {
    member(ty, LAYOUT).filter(|_| derives_from(ty, "ImpactProgram"))?;
    Some(member(ty, DATA)?.0)
}

/// The types by the hash that programs name them with.
#[derive(Default)]
pub(crate) struct VariableTypes(OnceLock<HashMap<TypeHash, TypeIndex>>);

impl VariableTypes {
    fn find<'r>(&self, registry: &'r Registry, hash: TypeHash) -> Option<Type<'r>> {
        let by_hash = self.0.get_or_init(|| {
            let entry = |ty: Type<'_>| {
                let name = ty.qualified_name();
                let name = name.strip_prefix("keen::").unwrap_or(name);
                (TypeHash::of(&name.replace("::", ".")), ty.index())
            };
            registry.types().map(entry).collect()
        });
        let found = by_hash.get(&hash).and_then(|index| registry.get(*index));
        // A few variables have the hash of the qualified name.
        found.or_else(|| registry.by_hash(hash))
    }
}

pub(crate) struct Variable<'v> {
    pub(crate) name: &'v str,
    /// Its bytes in `data`. Those of a struct's members can be variables too.
    pub(crate) range: Range<usize>,
    type_hash: TypeHash,
    /// The config that overrides it, or 0.
    config: u32,
}

pub(crate) struct Program<'v> {
    view: View<'v>,
    pub(crate) variables: Vec<Variable<'v>>,
    pub(crate) data: &'v [u8],
}

impl<'v> Program<'v> {
    pub(crate) fn read(view: View<'v>) -> Result<Self, Error> {
        let mut variables = Vec::new();
        for entry in view.field(LAYOUT)?.elements()? {
            let number = |name| entry.field(name)?.deserialize::<u32>();
            let start = number("offsetInBytes")? as usize;
            variables.push(Variable {
                name: entry.field("dbgName")?.as_str().unwrap_or_default(),
                range: start..start + number("size")? as usize,
                type_hash: TypeHash::new(ids::number(entry.field("type")?)?),
                config: ids::number(entry.field("configId")?)?,
            });
        }
        Ok(Self {
            view,
            variables,
            data: view.field(DATA)?.as_bytes()?,
        })
    }

    /// Whether both programs describe the same variables.
    pub(crate) fn has_layout_of(&self, other: &Self) -> bool {
        let describe =
            |variable: &Variable<'v>| (variable.name, variable.range.clone(), variable.type_hash);
        let others = other.variables.iter().map(describe);
        self.data.len() == other.data.len() && self.variables.iter().map(describe).eq(others)
    }

    /// The one variable with this name.
    pub(crate) fn find(&self, name: &str) -> Result<&Variable<'v>, Error> {
        let named: Vec<_> = self
            .variables
            .iter()
            .filter(|other| other.name == name)
            .collect();
        let problem = match named[..] {
            [only] => return Ok(only),
            [] => {
                let names = self.variables.iter().map(|variable| variable.name);
                format!("does not exist; {}", wording::hint(name, names))
            }
            _ => format!(
                "is ambiguous, because the program has {} variables with that name",
                named.len()
            ),
        };
        Err(bad_variable(name, problem))
    }

    /// The value of a variable. One of an unknown type is an array of bytes.
    pub(crate) fn value(
        &self,
        variable: &Variable<'_>,
        types: &VariableTypes,
    ) -> Result<Value, Error> {
        let refuse = |problem: String| bad_variable(variable.name, problem);
        let bytes = self.data.get(variable.range.clone());
        let bytes = bytes.ok_or_else(|| refuse("is outside the program's `data`".to_owned()))?;
        let Some(ty) = types.find(self.view.ty().registry(), variable.type_hash) else {
            let array = self.view.field(DATA)?.ty();
            return Ok(Value::from_encoded(array, array.serialize(bytes)?));
        };
        let (size, expected) = (bytes.len(), ty.resolved().def().size as usize);
        if size != expected {
            return Err(refuse(format!(
                "has size {size}, but its type `{ty}` has size {expected}"
            )));
        }
        if TypeFilter::new(has_blob).can_hold(ty) {
            return Err(refuse(format!(
                "cannot be set, because its type `{ty}` stores data outside the variable"
            )));
        }
        Ok(ty.view(bytes)?.to_value()?)
    }
}

fn has_blob(ty: Type<'_>) -> bool {
    matches!(
        ty.kind(),
        Kind::BlobArray | Kind::BlobString | Kind::BlobOptional | Kind::BlobVariant
    )
}

fn bad_variable(name: &str, problem: String) -> Error {
    let name = excerpt(name);
    Error::BadVariable { name, problem }
}

/// The bytes of a value that [`Program::value`] gave for the variable `name` of `size` bytes.
pub(crate) fn encode(name: &str, value: &Value, size: usize) -> Result<Vec<u8>, Error> {
    let view = value.view();
    let bytes = match view.ty().kind() {
        Kind::BlobArray => view.as_bytes()?.to_vec(),
        _ => view.to_bytes()?,
    };
    if bytes.len() != size {
        let problem = format!(
            "has size {size}, but the new value has size {}",
            bytes.len()
        );
        return Err(bad_variable(name, problem));
    }
    Ok(bytes)
}

/// The variables whose bytes have changed, and that a config overrides. The routes start at the
/// program.
pub(super) fn check(old: View<'_>, new: View<'_>, data: usize) -> Result<Vec<Finding>, Error> {
    let (old, new) = (Program::read(old)?, Program::read(new)?);
    let mut findings = Vec::new();
    if !old.has_layout_of(&new) {
        return Ok(findings);
    }
    for Variable {
        name,
        range,
        config,
        ..
    } in new.variables
    {
        if config != 0 && old.data.get(range.clone()) != new.data.get(range) {
            let detail = format!(
                "the config {config} overrides the variable `{name}` wherever that config is set; \
                 change the config too, or set the variable's `configId` to 0"
            );
            findings.push(Finding::new(Rule::OverriddenVariable, vec![data], detail));
        }
    }
    Ok(findings)
}
