//! The part of a type's description that compiling needs.

use super::node::{Member, Name};
use super::{Kind, TypeDef, TypeIndex};

/// A [`TypeDef`] without its names, attributes and default value, which are most of the cost of
/// reading one from an executable. Its fields and values are in the form that a node keeps.
pub(super) struct Outline {
    pub(super) kind: Kind,
    pub(super) inner: Option<TypeIndex>,
    pub(super) size: u32,
    pub(super) alignment: u16,
    pub(super) count: u32,
    pub(super) fields: Vec<Member>,
    pub(super) values: Vec<Name>,
}

impl Outline {
    pub(super) fn of(def: &TypeDef) -> Self {
        let fields = def.fields.iter();
        let fields = fields.map(|field| Member::new(&field.name, field.ty, field.offset));
        let values = def.values.iter();
        let values = values.map(|value| Name::new(&value.name, value.value));
        Self {
            kind: def.kind,
            inner: def.inner,
            size: def.size,
            alignment: def.alignment,
            count: def.count,
            fields: fields.collect(),
            values: values.collect(),
        }
    }
}
