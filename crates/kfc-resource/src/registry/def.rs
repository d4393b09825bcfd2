//! Types as the executable describes them.

use std::fmt;

use gamearc_core::TypeHash;
use serde::{Deserialize, Serialize};

/// A type's position in its registry.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct TypeIndex(pub(crate) u32);

impl TypeIndex {
    /// The index of the type at `position`.
    pub const fn new(position: u32) -> Self {
        Self(position)
    }

    /// The position.
    #[inline]
    pub const fn get(self) -> usize {
        self.0 as usize
    }
}

/// What sort of type something is: the executable's ordinal. It prints as in the registry's JSON form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// No data.
    None,
    /// One byte, 0 or 1.
    Bool,
    /// `u8`.
    Uint8,
    /// `i8`.
    Sint8,
    /// `u16`.
    Uint16,
    /// `i16`.
    Sint16,
    /// `u32`.
    Uint32,
    /// `i32`.
    Sint32,
    /// `u64`.
    Uint64,
    /// `i64`.
    Sint64,
    /// `f32`.
    Float32,
    /// `f64`.
    Float64,
    /// Named values of the inner integer type.
    Enum,
    /// Up to 8 flags, whose bit numbers are the values of the inner enum.
    Bitmask8,
    /// Up to 16 flags.
    Bitmask16,
    /// Up to 32 flags.
    Bitmask32,
    /// Up to 64 flags.
    Bitmask64,
    /// Another name for the inner type.
    Typedef,
    /// Fields, after those of the inner type if there is one.
    Struct,
    /// A fixed number of the inner type, in place.
    StaticArray,
    /// The editor's array, which has no stored form.
    DsArray,
    /// The editor's string, which has no stored form.
    DsString,
    /// The editor's optional, which has no stored form.
    DsOptional,
    /// The editor's variant, which has no stored form.
    DsVariant,
    /// Any number of the inner type.
    BlobArray,
    /// Text.
    BlobString,
    /// The inner type or nothing.
    BlobOptional,
    /// A struct that derives from the inner type, or nothing.
    BlobVariant,
    /// The GUID of another resource.
    ObjectReference,
    /// A GUID.
    Guid,
    /// An ordinal that this release does not know. Values of such a type cannot be read.
    Unknown(u8),
}

/// By ordinal: the kind, its name, and the size of its values where the kind fixes that.
const KINDS: [(Kind, &str, Option<u32>); 30] = [
    (Kind::None, "NONE", None),
    (Kind::Bool, "BOOL", Some(1)),
    (Kind::Uint8, "UINT8", Some(1)),
    (Kind::Sint8, "SINT8", Some(1)),
    (Kind::Uint16, "UINT16", Some(2)),
    (Kind::Sint16, "SINT16", Some(2)),
    (Kind::Uint32, "UINT32", Some(4)),
    (Kind::Sint32, "SINT32", Some(4)),
    (Kind::Uint64, "UINT64", Some(8)),
    (Kind::Sint64, "SINT64", Some(8)),
    (Kind::Float32, "FLOAT32", Some(4)),
    (Kind::Float64, "FLOAT64", Some(8)),
    (Kind::Enum, "ENUM", None),
    (Kind::Bitmask8, "BITMASK8", Some(1)),
    (Kind::Bitmask16, "BITMASK16", Some(2)),
    (Kind::Bitmask32, "BITMASK32", Some(4)),
    (Kind::Bitmask64, "BITMASK64", Some(8)),
    (Kind::Typedef, "TYPEDEF", None),
    (Kind::Struct, "STRUCT", None),
    (Kind::StaticArray, "STATIC_ARRAY", None),
    (Kind::DsArray, "DS_ARRAY", None),
    (Kind::DsString, "DS_STRING", None),
    (Kind::DsOptional, "DS_OPTIONAL", None),
    (Kind::DsVariant, "DS_VARIANT", None),
    (Kind::BlobArray, "BLOB_ARRAY", Some(8)),
    (Kind::BlobString, "BLOB_STRING", Some(8)),
    (Kind::BlobOptional, "BLOB_OPTIONAL", Some(4)),
    (Kind::BlobVariant, "BLOB_VARIANT", Some(12)),
    (Kind::ObjectReference, "OBJECT_REFERENCE", Some(16)),
    (Kind::Guid, "GUID", Some(16)),
];

impl Kind {
    /// The kind with this number in the executable.
    pub fn from_ordinal(ordinal: u8) -> Self {
        KINDS
            .get(usize::from(ordinal))
            .map_or(Self::Unknown(ordinal), |row| row.0)
    }

    /// Its number in the executable.
    pub fn ordinal(self) -> u8 {
        match self {
            Self::Unknown(ordinal) => ordinal,
            known => KINDS.iter().take_while(|row| row.0 != known).count() as u8,
        }
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        KINDS
            .iter()
            .find(|row| row.1 == name)
            .map(|row| row.0)
            .or_else(|| name.parse().ok().map(Self::from_ordinal))
    }

    /// Whether it is made of 32-bit words that point at a blob or name a resource.
    pub(super) fn is_record(self) -> bool {
        (Self::BlobArray.ordinal()..=Self::Guid.ordinal()).contains(&self.ordinal())
    }

    pub(super) fn fixed_size(self) -> Option<u32> {
        KINDS.get(usize::from(self.ordinal()))?.2
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match KINDS.get(usize::from(self.ordinal())) {
            Some(row) => f.pad(row.1),
            None => self.ordinal().fmt(f),
        }
    }
}

bitflags::bitflags! {
    /// What the executable notes about a type. Reading and writing do not depend on it.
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
    /// The bytes that a value takes in place, without its blobs.
    pub size: u32,
    /// The alignment of a value.
    pub alignment: u16,
    /// The alignment of its elements.
    pub element_alignment: u16,
    /// The number of own fields, enum values, static array elements or a variant's subtypes.
    pub count: u32,
    /// The sort of type.
    pub kind: Kind,
    /// Notes on what it holds.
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
    /// A type with nothing but a name, a kind and its measures.
    pub fn new(qualified_name: &str, kind: Kind, size: u32, alignment: u16) -> Self {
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
    /// Its name.
    pub name: String,
    /// Its type.
    #[serde(rename = "type")]
    pub ty: TypeIndex,
    /// Where it lies, in bytes from the start of the whole struct.
    #[serde(rename = "dataOffset")]
    pub offset: u64,
    /// The editor's annotations.
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        with = "super::json::by_name"
    )]
    pub attributes: Vec<Attribute>,
}

impl FieldDef {
    /// A field without attributes.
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
    /// The name.
    pub name: String,
    /// The value; a negative one in two's complement.
    #[serde(deserialize_with = "super::json::signed_or_unsigned")]
    pub value: u64,
}

/// An annotation of a type or a field, such as `min` with the value `1`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// Its name.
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
