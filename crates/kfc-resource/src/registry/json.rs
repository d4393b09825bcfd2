//! The JSON form of a registry, which modders know as `reflection_data.json`.

use std::borrow::Cow;

use gamearc_core::{TypeHash, fnv1a32, text};
use serde::{Deserialize, Deserializer, Serialize, de};

use super::{Attribute, EnumValue, FieldDef, Kind, Registry, TypeDef, TypeFlags, TypeIndex};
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
    /// Loads the JSON form, in any Unicode encoding.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        let json = text::strict_json(&text::decode(bytes)?);
        let mut file: File<'_> = serde_json::from_slice(&json)
            .map_err(|cause| ErrorKind::RegistryJson(cause.to_string()))?;
        file.types.sort_by_key(|record| record.index);
        let types = file
            .types
            .into_iter()
            .enumerate()
            .map(|(position, record)| record.into_def(position));
        Ok(Self::new(types.collect::<Result<_, _>>()?, file.version))
    }

    /// The JSON form, on one line.
    pub fn to_json(&self) -> String {
        let types = self
            .types()
            .map(|ty| Record::of(ty.index().get(), ty.def().clone()))
            .collect();
        // Strings, numbers and maps with string keys always serialise.
        serde_json::to_string(&File {
            version: self.build().into(),
            types,
        })
        .unwrap_or_default()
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
            flags: def
                .flags
                .iter_names()
                .map(|(name, _)| name)
                .collect::<Vec<_>>()
                .join(" | "),
            qualified_hash: def.qualified_hash.get(),
            internal_hash: def.internal_hash,
            struct_fields: def.fields,
            enum_fields: def.values,
            default_value: def.default_value,
            attributes: def.attributes,
        }
    }

    fn into_def(mut self, position: usize) -> Result<TypeDef, ErrorKind> {
        // A tool has sorted the keys, and the order of the fields decides the order of the blobs.
        if self.struct_fields.is_sorted_by_key(|field| &field.name) {
            self.struct_fields.sort_by_key(|field| field.offset);
        }
        let fault = |what| ErrorKind::RegistryJson(format!("`{}` has {what}", self.qualified_name));
        if self.index != position {
            return Err(fault(format!(
                "the index {}, where {position} belongs",
                self.index
            )));
        }
        let kind = Kind::from_name(&self.primitive_type)
            .ok_or_else(|| fault(format!("the unknown kind {:?}", self.primitive_type)))?;
        // Nothing depends on the flags, so a spelling that we do not know is no reason to refuse the file.
        let flag = |name: &str| {
            TypeFlags::from_name(name).or_else(|| TypeFlags::from_name(&format!("IS_{name}")))
        };
        Ok(TypeDef {
            flags: self
                .flags
                .split('|')
                .filter_map(|name| flag(name.trim()))
                .collect(),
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

pub(super) fn signed_or_unsigned<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<u64, D::Error> {
    let number = serde_json::Number::deserialize(deserializer)?;
    number
        .as_u64()
        .or(number.as_i64().map(i64::cast_unsigned))
        .ok_or_else(|| de::Error::custom("an enum value must be an integer"))
}

/// A list that JSON holds as an object, keyed by each item's name. Its order matters.
pub(super) mod by_name {
    use std::fmt;
    use std::marker::PhantomData;

    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    use super::{Attribute, EnumValue, FieldDef};

    pub(crate) trait Named {
        fn name(&self) -> &str;
    }

    macro_rules! named {
        ($($item:ty),*) => {$(
            impl Named for $item {
                fn name(&self) -> &str {
                    &self.name
                }
            }
        )*};
    }
    named!(Attribute, EnumValue, FieldDef);

    pub(crate) fn serialize<T: Named + Serialize, S: Serializer>(
        items: &[T],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_map(items.iter().map(|item| (item.name(), item)))
    }

    pub(crate) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<T>, D::Error> {
        struct Values<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Values<T> {
            type Value = Vec<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object keyed by name")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Vec<T>, A::Error> {
                std::iter::from_fn(|| map.next_entry::<de::IgnoredAny, T>().transpose())
                    .map(|entry| Ok(entry?.1))
                    .collect()
            }
        }

        deserializer.deserialize_map(Values(PhantomData))
    }
}
