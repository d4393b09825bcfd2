//! Extracting the types from the game's executable.
//!
//! A type's record is recognised by holding the hash of its own name. Unlike a byte pattern, that survives updates.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use gamearc_core::{TypeHash, fnv1a32};
use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use super::image::Image;
use super::{Attribute, EnumValue, FieldDef, Kind, Registry, TypeDef, TypeFlags, TypeIndex};
use crate::{Error, ErrorKind};

/// A pointer and a count: a text, a table or a value. Pointers are absolute addresses, and 0 is none.
#[derive(Clone, Copy, FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Span {
    address: U64,
    count: U64,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct TypeRecord {
    name: Span,
    impact_name: Span,
    qualified_name: Span,
    namespace: U64,
    inner: U64,
    size: U32,
    alignment: U16,
    element_alignment: U16,
    count: U32,
    kind: u8,
    flags: u8,
    _padding: [u8; 2],
    qualified_hash: U32,
    internal_hash: U32,
    fields: U64,
    values: U64,
    _variant_types: U64,
    default_value: Span,
    attributes: Span,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct FieldRecord {
    name: Span,
    ty: U64,
    offset: U64,
    attributes: Span,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct ValueRecord {
    name: Span,
    value: U64,
    _zeros: [u8; 16],
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct AttributeRecord {
    declaration: U64,
    value: Span,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct DeclarationRecord {
    namespace: U64,
    name: Span,
    ty: U64,
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct NamespaceRecord {
    name: Span,
    parent: U64,
}

const _: () = {
    assert!(
        size_of::<TypeRecord>() == 0x90
            && size_of::<FieldRecord>() == 48
            && size_of::<ValueRecord>() == 40
    );
    assert!(size_of::<AttributeRecord>() == 24 && size_of::<NamespaceRecord>() == 24);
};

const LONGEST_NAME: u64 = 2048;
const DEEPEST_NAMESPACE: usize = 32;
/// How many would-be tables of all types are examined. An executable has one.
const MOST_TABLES: usize = 64;
/// Stands for a pointer to something that is no type, and fails validation.
const DANGLING: TypeIndex = TypeIndex(u32::MAX);

impl Registry {
    /// Extracts the types from the bytes of `enshrouded.exe` or `enshrouded_server.exe`, on any system.
    pub fn from_executable(file: &[u8]) -> Result<Self, Error> {
        let image = Image::parse(file)?;
        let names_itself = |record: &TypeRecord| {
            let Span { address, count } = record.qualified_name;
            (1..=LONGEST_NAME).contains(&count.get())
                && image
                    .records(address.get(), count.get())
                    .is_some_and(|name| fnv1a32(name) == record.qualified_hash.get())
        };
        let mut found: Vec<u64> = image
            .scan()
            .filter(|(_, record)| names_itself(record))
            .map(|(address, _)| address)
            .collect();
        if found.is_empty() {
            return Err(ErrorKind::NoTypes.into());
        }
        found.sort_unstable();
        let addresses = in_table_order(&image, &found);
        let indices = addresses
            .iter()
            .zip(0..)
            .map(|(&address, index)| (address, TypeIndex(index)))
            .collect();
        let reader = Reader {
            image,
            indices,
            bytes_left: Cell::new(Some(4 * file.len() as u64 + (16 << 20))),
        };
        let types = addresses
            .iter()
            .map(|&address| reader.type_at(address))
            .collect();
        match reader.bytes_left.get() {
            Some(_) => Ok(Self::new(types, "")),
            None => Err(ErrorKind::ImplausibleTypes.into()),
        }
    }
}

/// The records in the order of the executable's own table, which gives the indices that other tools use.
/// Those that it lacks follow by address.
fn in_table_order(image: &Image<'_>, found: &[u64]) -> Vec<u64> {
    let is_record = |pointer: &U64| found.binary_search(&pointer.get()).is_ok();
    let plausible = found.len().div_ceil(2) as u64..=2 * found.len() as u64;
    let tables = image
        .scan::<Span>()
        .filter(|(_, span)| plausible.contains(&span.count.get()));
    let tables =
        tables.filter_map(|(_, span)| image.records::<U64>(span.address.get(), span.count.get()));
    let table = tables
        .filter(|table| table.iter().take(2).any(is_record))
        .take(MOST_TABLES)
        .max_by_key(|table| {
            let records = table.iter().filter(|pointer| is_record(pointer)).count();
            2 * records as i64 - table.len() as i64
        });
    let mut seen = HashSet::new();
    let listed = table
        .unwrap_or_default()
        .iter()
        .map(|pointer| pointer.get());
    listed
        .chain(found.iter().copied())
        .filter(|&address| seen.insert(address))
        .collect()
}

struct Reader<'a> {
    image: Image<'a>,
    indices: HashMap<u64, TypeIndex>,
    /// Records can all point at the same large table; this keeps what is copied in proportion to the file.
    bytes_left: Cell<Option<u64>>,
}

impl<'a> Reader<'a> {
    fn spend(&self, bytes: u64) -> Option<()> {
        self.bytes_left
            .set(self.bytes_left.get()?.checked_sub(bytes));
        self.bytes_left.get().map(drop)
    }

    fn records<T: FromBytes + KnownLayout + Immutable + Unaligned>(
        &self,
        address: U64,
        count: u64,
    ) -> Option<&'a [T]> {
        if count == 0 {
            return Some(&[]);
        }
        let records = self.image.records(address.get(), count)?;
        self.spend(size_of_val(records) as u64).map(|()| records)
    }

    fn record<T: FromBytes + KnownLayout + Immutable + Unaligned>(
        &self,
        address: U64,
    ) -> Option<&'a T> {
        self.records(address, 1)?.first()
    }

    fn text(&self, span: Span) -> Option<String> {
        self.records(span.address, span.count.get())
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    fn index(&self, pointer: U64) -> Option<TypeIndex> {
        (pointer != 0).then(|| {
            self.indices
                .get(&pointer.get())
                .copied()
                .unwrap_or(DANGLING)
        })
    }

    fn namespace(&self, pointer: U64) -> Vec<String> {
        let chain = std::iter::successors(self.record::<NamespaceRecord>(pointer), |inner| {
            self.record(inner.parent)
        });
        let mut names: Vec<_> = chain
            .take(DEEPEST_NAMESPACE)
            .filter_map(|record| self.text(record.name))
            .collect();
        names.reverse();
        names
    }

    /// Nothing depends on attributes, so one that cannot be read is left out.
    fn attributes(&self, span: Span) -> Vec<Attribute> {
        let attribute = |record: &AttributeRecord| {
            let declaration = self.record::<DeclarationRecord>(record.declaration)?;
            Some(Attribute {
                name: self.text(declaration.name)?,
                namespace: self.namespace(declaration.namespace),
                ty: self.index(declaration.ty),
                value: self.text(record.value)?,
            })
        };
        self.records(span.address, span.count.get())
            .unwrap_or_default()
            .iter()
            .filter_map(attribute)
            .collect()
    }

    fn type_at(&self, address: u64) -> TypeDef {
        let Some(record) = self.record::<TypeRecord>(address.into()) else {
            return TypeDef::new(&format!("unreadable_{address:x}"), Kind::Typedef, 0, 1);
        };
        let (kind, default) = (Kind::from_ordinal(record.kind), record.default_value);
        // The count means something else for other kinds.
        let count_if = |wanted| {
            if kind == wanted {
                record.count.get().into()
            } else {
                0
            }
        };
        let field = |field: &FieldRecord| {
            let ty = self.index(field.ty).unwrap_or(DANGLING);
            Some(FieldDef {
                name: self.text(field.name)?,
                ty,
                offset: field.offset.get(),
                attributes: self.attributes(field.attributes),
            })
        };
        let value = |value: &ValueRecord| {
            Some(EnumValue {
                name: self.text(value.name)?,
                value: value.value.get(),
            })
        };
        let fields: Option<Vec<_>> = self
            .records(record.fields, count_if(Kind::Struct))
            .and_then(|all| all.iter().map(field).collect());
        let values = self
            .records(record.values, count_if(Kind::Enum))
            .unwrap_or_default()
            .iter()
            .filter_map(value)
            .collect();
        let has_default = default.address != 0 && default.count.get() <= 16 << 20;
        TypeDef {
            name: self.text(record.name).unwrap_or_default(),
            impact_name: self.text(record.impact_name).unwrap_or_default(),
            qualified_name: self.text(record.qualified_name).unwrap_or_default(),
            namespace: self.namespace(record.namespace),
            // A struct without its fields must fail validation, and not pass for an empty one.
            inner: if fields.is_some() {
                self.index(record.inner)
            } else {
                Some(DANGLING)
            },
            size: record.size.get(),
            alignment: record.alignment.get(),
            element_alignment: record.element_alignment.get(),
            count: record.count.get(),
            kind,
            flags: TypeFlags::from_bits_retain(record.flags),
            qualified_hash: TypeHash::new(record.qualified_hash.get()),
            internal_hash: record.internal_hash.get(),
            fields: fields.unwrap_or_default(),
            values,
            default_value: has_default
                .then(|| {
                    self.spend(default.count.get())
                        .and_then(|()| self.image.copy(default.address.get(), default.count.get()))
                })
                .flatten(),
            attributes: self.attributes(record.attributes),
        }
    }
}
