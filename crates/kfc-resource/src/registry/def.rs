//! Types as the executable describes them.

use gamearc_core::TypeHash;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::Kind;
use super::by_name::{self, Named};

/// A type's position in its registry.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct TypeIndex(pub(crate) u32);

impl TypeIndex {
    /// Creates the index of the type at `position`.
    pub const fn new(position: u32) -> Self {
        Self(position)
    }

    /// Returns the position, from 0, as in [`Registry::types`](super::Registry::types).
    #[inline]
    pub const fn get(self) -> usize {
        self.0 as usize
    }
}

bitflags::bitflags! {
    /// Flags that the executable stores for a type. They do not affect reading or writing.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct TypeFlags: u8 {
        /// It holds an editor type.
        const HAS_DS = 1;
        /// It holds a blob array.
        const HAS_BLOB_ARRAY = 2;
        /// It holds a string.
        const HAS_BLOB_STRING = 4;
        /// It holds an optional.
        const HAS_BLOB_OPTIONAL = 8;
        /// It holds a variant.
        const HAS_BLOB_VARIANT = 16;
        /// It is laid out as a GPU uniform buffer.
        const IS_GPU_UNIFORM = 32;
        /// It is laid out as a GPU storage buffer.
        const IS_GPU_STORAGE = 64;
        /// It is laid out as GPU constants.
        const IS_GPU_CONSTANT = 128;
    }
}

/// All that the executable says about a type.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypeDef {
    /// The name without its namespace: `ItemInfo`.
    pub name: String,
    /// The name in the game's scripts: `keen.ItemInfo`.
    pub impact_name: String,
    /// The full name: `keen::ItemInfo`.
    pub qualified_name: String,
    /// The namespaces, outermost first.
    pub namespace: Vec<String>,
    /// A struct's base, or what any other kind is made of.
    pub inner: Option<TypeIndex>,
    /// The inline size of a value in bytes, without its blobs.
    pub size: u32,
    /// The alignment of a value, in bytes. 0 counts as 1.
    pub alignment: u16,
    /// The alignment of its elements, in bytes. Reading and writing do not depend on it.
    pub element_alignment: u16,
    /// The number of own fields, enum values, static array elements or a variant's subtypes.
    pub count: u32,
    /// The kind of type.
    pub kind: Kind,
    /// Flags that describe what it contains.
    pub flags: TypeFlags,
    /// The hash of the qualified name.
    pub qualified_hash: TypeHash,
    /// A hash of the layout, which changes when a build changes the type.
    pub internal_hash: u32,
    /// A struct's own fields, without those of its base.
    pub fields: Vec<FieldDef>,
    /// An enum's values.
    pub values: Vec<EnumValue>,
    /// The bytes of the default value.
    pub default_value: Option<Vec<u8>>,
    /// The editor's annotations.
    pub attributes: Vec<Attribute>,
}

impl TypeDef {
    /// Creates a type with only a name, a kind, a size and an alignment. The other names and the
    /// qualified hash are derived from `qualified_name`, and the internal hash is 0.
    pub fn new(qualified_name: &str, kind: Kind, size: u32, alignment: u16) -> Self {
        // The `::` in a template's arguments do not end the namespace.
        let template_start = qualified_name.find('<').unwrap_or(qualified_name.len());
        let name_start = qualified_name[..template_start]
            .rfind("::")
            .map_or(0, |colons| colons + 2);
        Self {
            name: qualified_name[name_start..].to_owned(),
            impact_name: qualified_name.replace("::", "."),
            qualified_name: qualified_name.to_owned(),
            namespace: qualified_name[..name_start]
                .split_terminator("::")
                .map(str::to_owned)
                .collect(),
            inner: None,
            size,
            alignment,
            element_alignment: alignment,
            count: 0,
            kind,
            flags: TypeFlags::empty(),
            qualified_hash: TypeHash::of(qualified_name),
            internal_hash: 0,
            fields: Vec::new(),
            values: Vec::new(),
            default_value: None,
            attributes: Vec::new(),
        }
    }
}

/// A field of a struct.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FieldDef {
    /// The name, which is its key in JSON: `maxStackSize`.
    pub name: String,
    /// Its type, in the same registry.
    #[serde(rename = "type")]
    pub ty: TypeIndex,
    /// The offset in bytes from the start of the struct, including its bases.
    #[serde(rename = "dataOffset")]
    pub offset: u64,
    /// The editor's annotations.
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "by_name")]
    pub attributes: Vec<Attribute>,
}

impl FieldDef {
    /// Creates a field without attributes, at `offset` bytes from the start of the struct.
    pub fn new(name: &str, ty: TypeIndex, offset: u64) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            offset,
            attributes: Vec::new(),
        }
    }
}

/// A named value of an enum. Several names can have one value.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EnumValue {
    /// The name that JSON uses for the value, such as `Rare`.
    pub name: String,
    /// The value; a negative one in two's complement.
    #[serde(deserialize_with = "signed_or_unsigned")]
    pub value: u64,
}

/// Reads an enum's value, which some tools write with a sign and others in two's complement.
fn signed_or_unsigned<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    let number = serde_json::Number::deserialize(deserializer)?;
    if let Some(unsigned) = number.as_u64() {
        Ok(unsigned)
    } else if let Some(signed) = number.as_i64() {
        Ok(signed.cast_unsigned())
    } else {
        Err(de::Error::custom("an enum value must be an integer"))
    }
}

/// An annotation of a type or a field, such as `min` with the value `1`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// The name without its namespaces: `min`.
    pub name: String,
    /// Its namespaces, outermost first.
    #[serde(default)]
    pub namespace: Vec<String>,
    /// The type of its value.
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub ty: Option<TypeIndex>,
    /// Its value as text, which may be empty.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub value: String,
}

impl Named for FieldDef {
    fn name(&self) -> &str {
        &self.name
    }
}

impl Named for EnumValue {
    fn name(&self) -> &str {
        &self.name
    }
}

impl Named for Attribute {
    fn name(&self) -> &str {
        &self.name
    }
}
