//! The kinds of type.

use std::fmt;

/// The kind of a type. It is displayed as in the registry's JSON, for example `BLOB_ARRAY`.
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
    /// A fixed-length array of the inner type, stored inline.
    StaticArray,
    /// The editor's array, which has no stored form.
    DsArray,
    /// The editor's string, which has no stored form.
    DsString,
    /// The editor's optional, which has no stored form.
    DsOptional,
    /// The editor's variant, which has no stored form.
    DsVariant,
    /// A variable-length array of the inner type.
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

struct Row {
    kind: Kind,
    /// As in the registry's JSON form.
    name: &'static str,
    /// The size of its values, where the kind fixes that.
    size: Option<u32>,
}

impl Row {
    const fn new(kind: Kind, name: &'static str, size: Option<u32>) -> Self {
        Self { kind, name, size }
    }
}

/// The known kinds, by ordinal.
static KINDS: [Row; 30] = [
    Row::new(Kind::None, "NONE", None),
    Row::new(Kind::Bool, "BOOL", Some(1)),
    Row::new(Kind::Uint8, "UINT8", Some(1)),
    Row::new(Kind::Sint8, "SINT8", Some(1)),
    Row::new(Kind::Uint16, "UINT16", Some(2)),
    Row::new(Kind::Sint16, "SINT16", Some(2)),
    Row::new(Kind::Uint32, "UINT32", Some(4)),
    Row::new(Kind::Sint32, "SINT32", Some(4)),
    Row::new(Kind::Uint64, "UINT64", Some(8)),
    Row::new(Kind::Sint64, "SINT64", Some(8)),
    Row::new(Kind::Float32, "FLOAT32", Some(4)),
    Row::new(Kind::Float64, "FLOAT64", Some(8)),
    Row::new(Kind::Enum, "ENUM", None),
    Row::new(Kind::Bitmask8, "BITMASK8", Some(1)),
    Row::new(Kind::Bitmask16, "BITMASK16", Some(2)),
    Row::new(Kind::Bitmask32, "BITMASK32", Some(4)),
    Row::new(Kind::Bitmask64, "BITMASK64", Some(8)),
    Row::new(Kind::Typedef, "TYPEDEF", None),
    Row::new(Kind::Struct, "STRUCT", None),
    Row::new(Kind::StaticArray, "STATIC_ARRAY", None),
    Row::new(Kind::DsArray, "DS_ARRAY", None),
    Row::new(Kind::DsString, "DS_STRING", None),
    Row::new(Kind::DsOptional, "DS_OPTIONAL", None),
    Row::new(Kind::DsVariant, "DS_VARIANT", None),
    Row::new(Kind::BlobArray, "BLOB_ARRAY", Some(8)),
    Row::new(Kind::BlobString, "BLOB_STRING", Some(8)),
    Row::new(Kind::BlobOptional, "BLOB_OPTIONAL", Some(4)),
    Row::new(Kind::BlobVariant, "BLOB_VARIANT", Some(12)),
    Row::new(Kind::ObjectReference, "OBJECT_REFERENCE", Some(16)),
    Row::new(Kind::Guid, "GUID", Some(16)),
];

impl Kind {
    /// Returns the kind with this number in the executable, which may be
    /// [`Unknown`](Self::Unknown).
    pub fn from_ordinal(ordinal: u8) -> Self {
        KINDS
            .get(usize::from(ordinal))
            .map_or(Self::Unknown(ordinal), |row| row.kind)
    }

    /// Returns its number in the executable.
    pub fn ordinal(self) -> u8 {
        match self {
            Self::Unknown(ordinal) => ordinal,
            known => KINDS.iter().take_while(|row| row.kind != known).count() as u8,
        }
    }

    /// The kind that prints as `name`, which for an unknown one is its ordinal.
    pub(super) fn from_name(name: &str) -> Option<Self> {
        match KINDS.iter().find(|row| row.name == name) {
            Some(row) => Some(row.kind),
            None => name.parse().ok().map(Self::from_ordinal),
        }
    }

    /// Whether it is made of 32-bit words that point at a blob or name a resource.
    pub(super) fn is_record(self) -> bool {
        let records = Self::BlobArray.ordinal()..=Self::Guid.ordinal();
        records.contains(&self.ordinal())
    }

    /// Whether the inner type is part of a value, and not just pointed at.
    pub(super) fn holds_inner_in_place(self) -> bool {
        matches!(
            self,
            Self::Enum
                | Self::Bitmask8
                | Self::Bitmask16
                | Self::Bitmask32
                | Self::Bitmask64
                | Self::Typedef
                | Self::Struct
                | Self::StaticArray
        )
    }

    pub(super) fn fixed_size(self) -> Option<u32> {
        KINDS.get(usize::from(self.ordinal()))?.size
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match KINDS.get(usize::from(self.ordinal())) {
            Some(row) => f.pad(row.name),
            None => self.ordinal().fmt(f),
        }
    }
}
