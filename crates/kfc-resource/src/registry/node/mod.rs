//! A type in the form that reading and writing use: typedefs resolved, bases flattened, and all
//! bounds checked.

mod int;
mod names;
mod quoted;

use std::sync::Arc;

pub(crate) use self::int::Int;
pub(crate) use self::names::{Name, Names};
pub(crate) use self::quoted::Quoted;
use super::{Kind, TypeFault, TypeIndex};

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub(crate) shape: Shape,
    pub(crate) size: usize,
    pub(crate) alignment: usize,
    /// Whether a value has blobs or cannot be read. If neither, a copy of its bytes is whole.
    pub(crate) needs_walk: bool,
    /// The type that the typedefs lead to.
    pub(crate) target: TypeIndex,
    /// The kind of `target`.
    pub(super) kind: Kind,
    /// The inner type of `target`.
    pub(super) inner: Option<TypeIndex>,
    /// How many values one value contains inline, including itself.
    pub(super) value_count: u64,
}

/// The element of a string that is written as numbers.
pub(crate) static BYTE: Node = Node {
    shape: Shape::Int(Int::BYTE),
    size: 1,
    alignment: 1,
    needs_walk: false,
    target: TypeIndex(0),
    kind: Kind::Uint8,
    inner: None,
    value_count: 1,
};

#[derive(Debug, Clone)]
pub(crate) enum Shape {
    Unit,
    Bool,
    Int(Int),
    F32,
    F64,
    Enum(Int, Arc<Names>),
    Mask(Int, Arc<Names>),
    Guid,
    Reference,
    Struct(Arc<Members>),
    /// An array of fixed length, in place.
    Array {
        element: TypeIndex,
        len: usize,
    },
    /// An array of variable length, in a blob.
    List(TypeIndex),
    Text,
    Optional(TypeIndex),
    /// With its base.
    Variant(TypeIndex),
    /// One of the `ds` kinds, which have no stored form.
    Editor,
    /// With the type at fault, which may be one that this type holds.
    Broken(TypeIndex, TypeFault),
}

impl Shape {
    /// Whether a value is a record that points at a blob.
    #[inline]
    pub(crate) fn has_blob(&self) -> bool {
        matches!(
            self,
            Self::Text | Self::List(_) | Self::Optional(_) | Self::Variant(_)
        )
    }

    /// Whether null is a value of this shape. It is stored as zeros.
    pub(crate) fn can_be_null(&self) -> bool {
        matches!(
            self,
            Self::Unit | Self::Guid | Self::Reference | Self::Optional(_) | Self::Variant(_)
        )
    }
}

/// A struct's fields, those of its bases first.
#[derive(Debug, Default)]
pub(crate) struct Members {
    pub(crate) all: Vec<Member>,
    /// The positions in `all` of the fields that need a walk.
    pub(crate) walked: Vec<u32>,
}

#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub(crate) quoted: Quoted,
    pub(crate) offset: u32,
    pub(crate) ty: TypeIndex,
    pub(crate) name: Arc<str>,
}

impl Member {
    /// An offset that is too large becomes one that no struct can hold.
    pub(super) fn new(name: &str, ty: TypeIndex, offset: u64) -> Self {
        Self {
            quoted: Quoted::new(name),
            offset: u32::try_from(offset).unwrap_or(u32::MAX),
            ty,
            name: name.into(),
        }
    }
}
