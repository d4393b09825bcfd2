//! Making types in code.

use std::collections::HashMap;

use gamearc_core::{fnv1a32, fnv1a32_seeded};

use super::{EnumValue, FieldDef, Kind, Registry, TypeDef, TypeIndex};

/// Makes a [`Registry`] in code, laying structs out as the game's compiler does.
///
/// A name that is used again gives the type that it already has. A mistake, such as an enum over a string, shows as
/// that type's [fault](super::Type::fault).
#[derive(Debug, Clone, Default)]
pub struct Builder {
    defs: Vec<TypeDef>,
    by_name: HashMap<String, TypeIndex>,
}

impl Builder {
    /// No types yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a type exactly as it is described.
    pub fn add(&mut self, def: TypeDef) -> TypeIndex {
        *self
            .by_name
            .entry(def.qualified_name.clone())
            .or_insert_with(|| {
                self.defs.push(def);
                TypeIndex(self.defs.len() as u32 - 1)
            })
    }

    /// Reserves the index of a type that is made later under this name, so that it can hold itself through a blob.
    pub fn declare(&mut self, qualified_name: &str) -> TypeIndex {
        self.add(TypeDef::new(qualified_name, PLACEHOLDER, 0, 1))
    }

    /// A number, [`Bool`](Kind::Bool), [`BlobString`](Kind::BlobString), [`Guid`](Kind::Guid) or [`None`](Kind::None).
    pub fn primitive(&mut self, kind: Kind) -> TypeIndex {
        let name = match kind {
            Kind::BlobString | Kind::Guid => format!("keen::{kind:?}"),
            _ => format!("keen::{kind}").to_lowercase(),
        };
        self.of_kind(&name, kind, None)
    }

    /// Named values of the integer type `inner`.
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

    /// Flags of a bitmask `kind`, whose bit numbers are the values of the enum `bits`.
    pub fn bitmask(&mut self, kind: Kind, bits: TypeIndex) -> TypeIndex {
        self.wrapper(kind, bits)
    }

    /// Another name for `inner`.
    pub fn typedef(&mut self, qualified_name: &str, inner: TypeIndex) -> TypeIndex {
        self.define(self.like(qualified_name, Kind::Typedef, inner))
    }

    /// Exactly `len` of `element`, in place.
    pub fn static_array(&mut self, element: TypeIndex, len: u32) -> TypeIndex {
        let def = self.like(
            &format!("keen::StaticArray<{},{len}>", self.name(element)),
            Kind::StaticArray,
            element,
        );
        self.define(TypeDef {
            size: def.size.saturating_mul(len),
            count: len,
            ..def
        })
    }

    /// Any number of `element`.
    pub fn array(&mut self, element: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::BlobArray, element)
    }

    /// `inner` or nothing.
    pub fn optional(&mut self, inner: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::BlobOptional, inner)
    }

    /// A struct that derives from `base`, or nothing.
    pub fn variant(&mut self, base: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::BlobVariant, base)
    }

    /// The GUID of a resource of the type `target`.
    pub fn reference(&mut self, target: TypeIndex) -> TypeIndex {
        self.wrapper(Kind::ObjectReference, target)
    }

    /// A struct with these fields, each at its natural alignment, behind those of `base`.
    pub fn structure(
        &mut self,
        qualified_name: &str,
        base: Option<TypeIndex>,
        fields: &[(&str, TypeIndex)],
    ) -> TypeIndex {
        let mut lineage =
            std::iter::successors(base.and_then(|base| self.defs.get(base.get())), |def| {
                self.defs.get(def.inner?.get())
            })
            .take(self.defs.len());
        let base_takes_room = lineage.any(|def| !def.fields.is_empty());
        let (mut end, mut alignment) = base
            .filter(|_| base_takes_room)
            .map_or((0, 1), |base| self.measures(base));
        let place = |&(name, ty): &(&str, TypeIndex)| {
            let (size, field_alignment) = self.measures(ty);
            let offset = end.next_multiple_of(field_alignment.into());
            (end, alignment) = (offset + size, alignment.max(field_alignment));
            FieldDef::new(name, ty, offset)
        };
        let fields: Vec<_> = fields.iter().map(place).collect();
        let size = u32::try_from(end.max(1).next_multiple_of(alignment.into())).unwrap_or(u32::MAX);
        self.define(TypeDef {
            inner: base,
            count: fields.len() as u32,
            fields,
            ..TypeDef::new(qualified_name, Kind::Struct, size, alignment)
        })
    }

    /// Validates the types.
    pub fn finish(self) -> Registry {
        Registry::new(self.defs, "")
    }

    fn name(&self, index: TypeIndex) -> &str {
        self.defs
            .get(index.get())
            .map_or("?", |def| &def.qualified_name)
    }

    fn measures(&self, index: TypeIndex) -> (u64, u16) {
        self.defs
            .get(index.get())
            .map_or((0, 1), |def| (def.size.into(), def.alignment.max(1)))
    }

    /// A type with the measures of `inner`.
    fn like(&self, qualified_name: &str, kind: Kind, inner: TypeIndex) -> TypeDef {
        let (size, alignment) = self.measures(inner);
        TypeDef {
            inner: Some(inner),
            ..TypeDef::new(qualified_name, kind, size as u32, alignment)
        }
    }

    fn wrapper(&mut self, kind: Kind, inner: TypeIndex) -> TypeIndex {
        self.of_kind(
            &format!("keen::{kind:?}<{}>", self.name(inner)),
            kind,
            Some(inner),
        )
    }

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

    /// Adds `def` with an internal hash that changes whenever its layout does.
    fn define(&mut self, mut def: TypeDef) -> TypeIndex {
        let hash_of = |index: TypeIndex| {
            self.defs
                .get(index.get())
                .map_or(0, |def| def.internal_hash)
        };
        let mix = |hash: u32, name: &str, number: u64| {
            fnv1a32_seeded(&number.to_le_bytes(), fnv1a32_seeded(name.as_bytes(), hash))
        };
        let own = mix(
            fnv1a32(&def.inner.map_or(0, hash_of).to_le_bytes()),
            &def.qualified_name,
            def.size.into(),
        );
        let with_fields = def.fields.iter().fold(own, |hash, field| {
            mix(hash ^ hash_of(field.ty), &field.name, field.offset)
        });
        def.internal_hash = def.values.iter().fold(with_fields, |hash, value| {
            mix(hash, &value.name, value.value)
        });
        match self.by_name.get(&def.qualified_name) {
            Some(&declared) if self.defs[declared.get()].kind == PLACEHOLDER => {
                self.defs[declared.get()] = def;
                declared
            }
            _ => self.add(def),
        }
    }
}

/// The kind of a type that is declared and not made yet.
const PLACEHOLDER: Kind = Kind::Unknown(u8::MAX);
