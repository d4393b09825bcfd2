//! A handle to one type.

use std::fmt;

use gamearc_core::TypeHash;
use gamearc_core::text::wording;

use super::node::{Node, Shape};
use super::{Kind, Registry, TypeDef, TypeFault, TypeIndex};
use crate::error::excerpt;
use crate::{Error, ErrorKind};

/// A type in a [`Registry`]. It is displayed as its qualified name.
#[derive(Clone, Copy)]
pub struct Type<'a> {
    pub(crate) registry: &'a Registry,
    pub(crate) index: TypeIndex,
}

/// A field of a struct, its own or inherited.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Field<'a> {
    /// The name, which is its key in JSON and its step in a path.
    pub name: &'a str,
    /// The declared type, which may be a typedef.
    pub ty: Type<'a>,
    /// The offset in bytes from the start of the struct.
    pub offset: usize,
}

impl<'a> Type<'a> {
    /// Returns the registry that it belongs to.
    pub fn registry(self) -> &'a Registry {
        self.registry
    }

    /// Returns its position in the registry, which differs from build to build.
    pub fn index(self) -> TypeIndex {
        self.index
    }

    /// Returns the type's full description.
    pub fn def(self) -> &'a TypeDef {
        self.registry.table.def(self.index)
    }

    /// Returns the name without its namespace: `ItemInfo`.
    pub fn name(self) -> &'a str {
        self.registry.table.labels.name(self.index)
    }

    /// Returns the full name: `keen::ItemInfo`.
    pub fn qualified_name(self) -> &'a str {
        self.registry.table.labels.qualified_name(self.index)
    }

    /// Returns the hash by which archives and variants name it.
    pub fn hash(self) -> TypeHash {
        self.registry.table.labels.hash(self.index)
    }

    /// Returns the kind of the type, after resolving typedefs.
    pub fn kind(self) -> Kind {
        self.node().kind
    }

    /// Resolves typedefs. Any other type is returned unchanged.
    pub fn resolved(self) -> Self {
        self.registry.at(self.node().target)
    }

    /// Returns the base of a struct or variant, the element type of an array, or the target of a
    /// reference. Typedefs are resolved first.
    pub fn inner(self) -> Option<Self> {
        self.registry.get(self.node().inner?)
    }

    /// Returns a struct's fields, those of its bases first. Other kinds have none.
    pub fn fields(self) -> impl ExactSizeIterator<Item = Field<'a>> + Clone {
        let members = match &self.node().shape {
            Shape::Struct(members) => members.all.as_slice(),
            _ => &[],
        };
        members.iter().map(move |member| Field {
            name: &member.name,
            ty: self.registry.at(member.ty),
            offset: member.offset as usize,
        })
    }

    /// Returns the field `name` of a struct, including inherited fields. If there is none, the
    /// error suggests a similar name.
    pub fn field(self, name: &str) -> Result<Field<'a>, Error> {
        if let Some(field) = self.fields().find(|field| field.name == name) {
            return Ok(field);
        }
        let members = match &self.node().shape {
            Shape::Struct(members) => &members.all[..],
            _ => &[],
        };
        Err(self.registry.unknown_field(self.node(), members, name))
    }

    /// Returns `true` if this type is `base` or derives from it. A `base` from another registry is
    /// matched by its qualified name.
    pub fn is_a(self, base: Self) -> bool {
        let base = if self.registry.shares_types_with(base.registry) {
            Some(base)
        } else {
            self.registry.by_qualified_name(base.qualified_name())
        };
        let Some(base) = base else {
            return false;
        };
        let mut lineage = std::iter::successors(Some(self), |ty| ty.base());
        lineage.any(|ty| ty.node().target == base.node().target)
    }

    /// The struct that this struct derives from.
    fn base(self) -> Option<Self> {
        match self.node().shape {
            Shape::Struct(_) => self.inner(),
            _ => None,
        }
    }

    /// Returns the reason why values of this type cannot be read, if its description is invalid, or
    /// that of a type that it contains inline.
    pub fn fault(self) -> Option<&'a TypeFault> {
        match &self.node().shape {
            Shape::Broken(_, fault) => Some(fault),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn node(self) -> &'a Node {
        self.registry.node(self.index)
    }

    pub(super) fn is_editor_twin(self) -> bool {
        self.qualified_name().contains("keen::ds::")
    }

    /// Finds the type with the qualified or short `name` among this type and those that derive from
    /// it. If there is none, the error suggests a similar name.
    pub fn subtype(self, name: &str) -> Result<Self, Error> {
        if let Some(found) = self.registry.by_qualified_name(name)
            && found.is_a(self)
        {
            return Ok(found);
        }
        let types = self.registry.types();
        let is_meant = |ty: &Self| ty.name() == name && ty.is_a(self);
        let named: Vec<_> = types.clone().filter(is_meant).collect();
        if let [only] = named[..] {
            return Ok(only);
        }
        let subtypes = types.filter(|ty| ty.def().kind == Kind::Struct && ty.is_a(self));
        Err(Error::from(ErrorKind::NotASubtype {
            name: excerpt(name),
            base: self.to_string(),
            hint: wording::hint(name, subtypes.map(Self::qualified_name)),
        }))
    }

    /// Whether `held`, in a variant of this base, is how JSON writes an empty variant.
    pub(crate) fn means_empty_variant(self, held: Self) -> bool {
        self.is_empty_struct() && held.node().target == self.node().target
    }

    pub(crate) fn is_empty_struct(self) -> bool {
        matches!(&self.node().shape, Shape::Struct(members) if members.all.is_empty())
    }
}

impl fmt::Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.qualified_name())
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
