//! The records that describe types in the executable. Pointers are absolute addresses, or 0.

use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

/// What can be read in place from any offset.
pub(super) trait Record: FromBytes + KnownLayout + Immutable + Unaligned {}

impl<T: FromBytes + KnownLayout + Immutable + Unaligned> Record for T {}

/// A pointer and a count: a text, a table or a value.
#[derive(Clone, Copy, FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Span {
    pub(super) address: U64,
    pub(super) count: U64,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct TypeRecord {
    pub(super) name: Span,
    pub(super) impact_name: Span,
    pub(super) qualified_name: Span,
    pub(super) namespace: U64,
    pub(super) inner: U64,
    pub(super) size: U32,
    pub(super) alignment: U16,
    pub(super) element_alignment: U16,
    /// Of fields, enum values, a static array's elements or a variant's subtypes.
    pub(super) count: U32,
    pub(super) kind: u8,
    pub(super) flags: u8,
    _padding: [u8; 2],
    pub(super) qualified_hash: U32,
    pub(super) internal_hash: U32,
    pub(super) fields: U64,
    pub(super) values: U64,
    _variant_types: U64,
    pub(super) default_value: Span,
    pub(super) attributes: Span,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct FieldRecord {
    pub(super) name: Span,
    pub(super) ty: U64,
    pub(super) offset: U64,
    pub(super) attributes: Span,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct ValueRecord {
    pub(super) name: Span,
    pub(super) value: U64,
    _zeros: [u8; 16],
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct AttributeRecord {
    pub(super) declaration: U64,
    pub(super) value: Span,
}

/// What all uses of an attribute share.
#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct DeclarationRecord {
    pub(super) namespace: U64,
    pub(super) name: Span,
    pub(super) ty: U64,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct NamespaceRecord {
    pub(super) name: Span,
    pub(super) parent: U64,
}

const _: () = {
    assert!(size_of::<TypeRecord>() == 0x90);
    assert!(size_of::<FieldRecord>() == 48);
    assert!(size_of::<ValueRecord>() == 40);
    assert!(size_of::<AttributeRecord>() == 24);
    assert!(size_of::<NamespaceRecord>() == 24);
};
