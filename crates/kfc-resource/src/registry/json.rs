//! The JSON form of a registry, which modders know as `reflection_data.json`.

use std::borrow::Cow;

use gamearc_core::{TypeHash, fnv1a32, text};
use serde::{Deserialize, Serialize};

use super::by_name;
use super::{Attribute, EnumValue, FieldDef, Kind, Registry, Type, TypeDef, TypeFlags, TypeIndex};
use crate::{Error, ErrorKind};

#[derive(Serialize, Deserialize)]
struct File<'a> {
    #[serde(default)]
    version: Cow<'a, str>,
    types: Vec<Record>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Record {
    index: usize,
    name: String,
    #[serde(default)]
    impact_name: String,
    qualified_name: String,
    #[serde(default)]
    namespace: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    inner_type: Option<TypeIndex>,
    size: u32,
    alignment: u16,
    #[serde(default)]
    element_alignment: u16,
    field_count: u32,
    primitive_type: String,
    #[serde(default)]
    flags: String,
    #[serde(default)]
    name_hash: u32,
    #[serde(default)]
    impact_hash: u32,
    qualified_hash: u32,
    internal_hash: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "by_name")]
    struct_fields: Vec<FieldDef>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "by_name")]
    enum_fields: Vec<EnumValue>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    default_value: Option<Vec<u8>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "by_name")]
    attributes: Vec<Attribute>,
}

impl Registry {
    /// Loads a registry from JSON in any Unicode encoding.
    ///
    /// Fails if the text is not a registry, or if its indices have gaps. A type with an invalid
    /// description is still loaded, and has a [`fault`](super::Type::fault).
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        let json = text::strict_json(&text::decode(bytes)?);
        let mut file: File<'_> = serde_json::from_slice(&json)
            .map_err(|cause| ErrorKind::RegistryJson(cause.to_string()))?;
        file.types.sort_by_key(|record| record.index);
        let mut types = Vec::with_capacity(file.types.len());
        for (position, record) in file.types.into_iter().enumerate() {
            types.push(record.into_def(position)?);
        }
        Ok(Self::new(types, file.version))
    }

    /// Converts the registry to one line of JSON, which [`from_json`](Self::from_json) and other
    /// tools can read.
    pub fn to_json(&self) -> String {
        let record = |ty: Type<'_>| Record::of(ty.index().get(), ty.def().clone());
        let file = File {
            version: self.build().into(),
            types: self.types().map(record).collect(),
        };
        // Strings, numbers and maps with string keys always serialise.
        serde_json::to_string(&file).unwrap_or_default()
    }
}

impl Record {
    fn of(index: usize, def: TypeDef) -> Self {
        Self {
            index,
            name_hash: fnv1a32(def.name.as_bytes()),
            impact_hash: fnv1a32(def.impact_name.as_bytes()),
            name: def.name,
            impact_name: def.impact_name,
            qualified_name: def.qualified_name,
            namespace: def.namespace,
            inner_type: def.inner,
            size: def.size,
            alignment: def.alignment,
            element_alignment: def.element_alignment,
            field_count: def.count,
            primitive_type: def.kind.to_string(),
            flags: flags_to_text(def.flags),
            qualified_hash: def.qualified_hash.get(),
            internal_hash: def.internal_hash,
            struct_fields: def.fields,
            enum_fields: def.values,
            default_value: def.default_value,
            attributes: def.attributes,
        }
    }

    /// The type that the record describes, which must be the one at `position`.
    fn into_def(mut self, position: usize) -> Result<TypeDef, ErrorKind> {
        // Fields in alphabetical order mean that a tool has sorted the keys. Their real order
        // decides the order of the blobs, so it is restored from the offsets.
        if self.struct_fields.is_sorted_by_key(|field| &field.name) {
            self.struct_fields.sort_by_key(|field| field.offset);
        }
        let fault = |what| ErrorKind::RegistryJson(format!("`{}` has {what}", self.qualified_name));
        let index = self.index;
        if index != position {
            return Err(fault(format!(
                "the index {index}, but the next index should be {position}"
            )));
        }
        let Some(kind) = Kind::from_name(&self.primitive_type) else {
            return Err(fault(format!("the unknown kind {:?}", self.primitive_type)));
        };
        Ok(TypeDef {
            flags: flags_from_text(&self.flags),
            name: self.name,
            impact_name: self.impact_name,
            qualified_name: self.qualified_name,
            namespace: self.namespace,
            inner: self.inner_type,
            size: self.size,
            alignment: self.alignment,
            element_alignment: self.element_alignment,
            count: self.field_count,
            kind,
            qualified_hash: TypeHash::new(self.qualified_hash),
            internal_hash: self.internal_hash,
            fields: self.struct_fields,
            values: self.enum_fields,
            default_value: self.default_value,
            attributes: self.attributes,
        })
    }
}

fn flags_to_text(flags: TypeFlags) -> String {
    let names: Vec<_> = flags.iter_names().map(|(name, _)| name).collect();
    names.join(" | ")
}

/// Reads names with `|` between them, with or without their `IS_`. Nothing depends on the flags,
/// so an unknown name is skipped.
fn flags_from_text(text: &str) -> TypeFlags {
    let flag = |name: &str| {
        TypeFlags::from_name(name).or_else(|| TypeFlags::from_name(&format!("IS_{name}")))
    };
    text.split('|').map(str::trim).filter_map(flag).collect()
}
