//! Making types in code.

use std::collections::HashMap;

use gamearc_core::{fnv1a32, fnv1a32_seeded};

use super::{EnumValue, FieldDef, Kind, Registry, TypeDef, TypeIndex};

/// The kind of a type that is declared and not made yet.
const PLACEHOLDER: Kind = Kind::Unknown(u8::MAX);

/// Builds a [`Registry`] in code, with the same struct layout as the game's compiler.
///
/// Adding a name a second time returns the existing type. No method fails: a mistake, such as an
/// enum based on a string, is reported by that type's [`fault`](super::Type::fault).
#[derive(Debug, Clone, Default)]
pub struct Builder {
    defs: Vec<TypeDef>,
    by_name: HashMap<String, TypeIndex>,
}

impl Builder {
    /// Creates a builder without any types.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a type exactly as it is described.
    pub fn add(&mut self, def: TypeDef) -> TypeIndex {
        if let Some(&existing) = self.by_name.get(&def.qualified_name) {
            return existing;
        }
        let index = TypeIndex(self.defs.len() as u32);
        self.by_name.insert(def.qualified_name.clone(), index);
        self.defs.push(def);
        index
    }

    /// Reserves an index for a type that is added later under this name, so that the type can
    /// contain itself through a blob.
    pub fn declare(&mut self, qualified_name: &str) -> TypeIndex {
        self.add(TypeDef::new(qualified_name, PLACEHOLDER, 0, 1))
    }

    /// Adds a number type, [`Bool`](Kind::Bool), [`BlobString`](Kind::BlobString),
    /// [`Guid`](Kind::Guid) or [`None`](Kind::None).
    pub fn primitive(&mut self, kind: Kind) -> TypeIndex {
        let name = match kind {
            Kind::BlobString | Kind::Guid => format!("keen::{kind:?}"),
            _ => format!("keen::{kind}").to_lowercase(),
        };
        self.of_kind(&name, kind, None)
    }

    /// Adds an enum that is stored as the integer type `inner`.
    pub fn enumeration(
        &mut self,
        qualified_name: &str,
        inner: TypeIndex,
        values: &[(&str, i64)],
    ) -> TypeIndex {
        let values: Vec<_> = values
            .iter()
            .map(|&(name, value)| EnumValue {
                name: name.to_owned(),
                value: value as u64,
            })
            .collect();
        self.define(TypeDef {
            count: values.len() as u32,
            values,
            ..self.like(qualified_name, Kind::Enum, inner)
        })
    }

    /// Adds a bitmask of this `kind`, whose bit numbers are the values of the enum `bits`.
    pub fn bitmask(&mut self, kind: Kind, bits: TypeIndex) -> TypeIndex {
        self.wrapper(kind, bits)
    }

    /// Adds another name for `inner`.
    pub fn typedef(&mut self, qualified_name: &str, inner: TypeIndex) -> TypeIndex {
        self.define(self.like(qualified_name, Kind::Typedef, inner))
    }

    /// Adds an array of exactly `len` elements, which is stored inline.
    pub fn static_array(&mut self, element: TypeIndex, len: u32) -> TypeIndex {
        let name = format!("keen::StaticArray<{},{len}>", self.name(element));
        let def = self.like(&name, Kind::StaticArray, element);
        self.define(TypeDef {
            size: def.size.saturating_mul(len),
            count: len,
            ..def
        })
    }

    /// Adds an array of variable length.
    pub fn array(&mut self, element: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::BlobArray, element)
    }

    /// Adds an optional `inner`.
    pub fn optional(&mut self, inner: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::BlobOptional, inner)
    }

    /// Adds a variant, which is empty or holds a struct that derives from `base`.
    pub fn variant(&mut self, base: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::BlobVariant, base)
    }

    /// Adds a reference, which holds the GUID of a resource of the type `target`.
    pub fn reference(&mut self, target: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::ObjectReference, target)
    }

    /// Adds a struct. Its fields follow those of `base`, each at its natural alignment.
    pub fn structure(
        &mut self,
        qualified_name: &str,
        base: Option<TypeIndex>,
        fields: &[(&str, TypeIndex)],
    ) -> TypeIndex {
        let mut end = 0;
        let mut alignment = 1;
        // A base without fields has a size of 1, but takes no room.
        if let Some(base) = base
            && self.has_fields(base)
        {
            end = self.size_of(base);
            alignment = self.alignment_of(base);
        }
        let mut placed = Vec::with_capacity(fields.len());
        for &(name, ty) in fields {
            let offset = end.next_multiple_of(self.alignment_of(ty).into());
            placed.push(FieldDef::new(name, ty, offset));
            end = offset + self.size_of(ty);
            alignment = alignment.max(self.alignment_of(ty));
        }
        let size = end.max(1).next_multiple_of(alignment.into());
        let size = u32::try_from(size).unwrap_or(u32::MAX);
        self.define(TypeDef {
            inner: base,
            count: placed.len() as u32,
            fields: placed,
            ..TypeDef::new(qualified_name, Kind::Struct, size, alignment)
        })
    }

    /// Validates the types and returns the registry. A type that was declared but never added is
    /// broken.
    pub fn finish(self) -> Registry {
        Registry::new(self.defs, "")
    }

    fn def(&self, index: TypeIndex) -> Option<&TypeDef> {
        self.defs.get(index.get())
    }

    fn name(&self, index: TypeIndex) -> &str {
        self.def(index).map_or("?", |def| &def.qualified_name)
    }

    fn size_of(&self, index: TypeIndex) -> u64 {
        self.def(index).map_or(0, |def| def.size.into())
    }

    fn alignment_of(&self, index: TypeIndex) -> u16 {
        self.def(index).map_or(1, |def| def.alignment.max(1))
    }

    /// Whether a struct or any of its bases has a field.
    fn has_fields(&self, index: TypeIndex) -> bool {
        let lineage = std::iter::successors(self.def(index), |def| self.def(def.inner?));
        // The bound ends a lineage that loops.
        lineage
            .take(self.defs.len())
            .any(|def| !def.fields.is_empty())
    }

    /// A type over `inner`, with its size and alignment.
    fn like(&self, qualified_name: &str, kind: Kind, inner: TypeIndex) -> TypeDef {
        let size = self.size_of(inner) as u32;
        TypeDef {
            inner: Some(inner),
            ..TypeDef::new(qualified_name, kind, size, self.alignment_of(inner))
        }
    }

    /// Adds a type such as `keen::BlobArray<inner>`.
    fn wrapper(&mut self, kind: Kind, inner: TypeIndex) -> TypeIndex {
        let name = format!("keen::{kind:?}<{}>", self.name(inner));
        self.of_kind(&name, kind, Some(inner))
    }

    /// Adds a type whose kind decides its size and alignment.
    fn of_kind(&mut self, qualified_name: &str, kind: Kind, inner: Option<TypeIndex>) -> TypeIndex {
        let size = kind.fixed_size().unwrap_or(0);
        let alignment = if kind.is_record() {
            4
        } else {
            size.max(1) as u16
        };
        self.define(TypeDef {
            inner,
            ..TypeDef::new(qualified_name, kind, size, alignment)
        })
    }

    /// Adds `def` with its internal hash, in the place that was declared for it if there is one.
    fn define(&mut self, mut def: TypeDef) -> TypeIndex {
        def.internal_hash = self.layout_hash(&def);
        match self.by_name.get(&def.qualified_name) {
            Some(&declared) if self.defs[declared.get()].kind == PLACEHOLDER => {
                self.defs[declared.get()] = def;
                declared
            }
            _ => self.add(def),
        }
    }

    /// A hash that changes with the layout of `def` and of the types that it is made of. A
    /// variant's subtypes are not among those.
    fn layout_hash(&self, def: &TypeDef) -> u32 {
        let hash_of = |index| self.def(index).map_or(0, |def| def.internal_hash);
        let mut hash = fnv1a32(&def.inner.map_or(0, hash_of).to_le_bytes());
        hash = mix(hash, &def.qualified_name, def.size.into());
        for field in &def.fields {
            hash = mix(hash ^ hash_of(field.ty), &field.name, field.offset);
        }
        for value in &def.values {
            hash = mix(hash, &value.name, value.value);
        }
        hash
    }
}

fn mix(hash: u32, name: &str, number: u64) -> u32 {
    let with_name = fnv1a32_seeded(name.as_bytes(), hash);
    fnv1a32_seeded(&number.to_le_bytes(), with_name)
}
