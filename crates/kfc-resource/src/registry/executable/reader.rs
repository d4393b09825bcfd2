//! Turning the executable's records into [`TypeDef`]s.

use std::borrow::Cow;

use gamearc_core::TypeHash;
use zerocopy::little_endian::U64;

use super::Addresses;
use super::image::Image;
use super::records::{
    AttributeRecord, DeclarationRecord, FieldRecord, NamespaceRecord, Record, Span, TypeRecord,
    ValueRecord,
};
use crate::ErrorKind;
use crate::registry::node::{Member, Name};
use crate::registry::outline::Outline;
use crate::registry::{Attribute, EnumValue, FieldDef, Kind, TypeDef, TypeFlags, TypeIndex};

pub(super) const DEEPEST_NAMESPACE: usize = 32;
pub(super) const LARGEST_DEFAULT: u64 = 16 << 20;
/// The index for a pointer to something that is not a type. It fails validation.
pub(super) const DANGLING: TypeIndex = TypeIndex(u32::MAX);

/// Every type, unless that takes copying more than `most_bytes`.
pub(super) fn read_all(
    image: &Image<'_>,
    addresses: &Addresses,
    most_bytes: u64,
) -> Result<Vec<TypeDef>, ErrorKind> {
    let mut reader = Reader::new(image, addresses, most_bytes);
    let mut types = Vec::new();
    for &address in addresses.in_order() {
        types.push(reader.type_at(address));
        if !reader.is_within_budget() {
            return Err(ErrorKind::ImplausibleTypes);
        }
    }
    Ok(types)
}

/// The text, with a replacement for whatever is not UTF-8.
pub(super) fn lossy_text(bytes: &[u8]) -> Cow<'_, str> {
    // The strict check is several times quicker than the lossy one.
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

/// Its methods return `None` for anything outside the file, and once the budget is used up.
pub(super) struct Reader<'a> {
    image: &'a Image<'a>,
    addresses: &'a Addresses,
    bytes_read: u64,
    most_bytes: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(image: &'a Image<'a>, addresses: &'a Addresses, most_bytes: u64) -> Self {
        Self {
            image,
            addresses,
            bytes_read: 0,
            most_bytes,
        }
    }

    fn is_within_budget(&self) -> bool {
        self.bytes_read <= self.most_bytes
    }

    /// Charges `len` bytes to the budget, and says whether it holds.
    fn spend(&mut self, len: u64) -> bool {
        self.bytes_read = self.bytes_read.saturating_add(len);
        self.is_within_budget()
    }

    fn records<T: Record>(&mut self, address: U64, count: u64) -> Option<&'a [T]> {
        if count == 0 {
            return Some(&[]);
        }
        let records = self.image.records(address.get(), count)?;
        if !self.spend(size_of_val(records) as u64) {
            return None;
        }
        Some(records)
    }

    fn record<T: Record>(&mut self, address: U64) -> Option<&'a T> {
        self.records(address, 1)?.first()
    }

    fn text(&mut self, span: Span) -> Option<String> {
        self.borrowed_text(span).map(Cow::into_owned)
    }

    fn borrowed_text(&mut self, span: Span) -> Option<Cow<'a, str>> {
        self.records(span.address, span.count.get()).map(lossy_text)
    }

    /// The names of a namespace and its parents, outermost first.
    fn namespace(&mut self, mut pointer: U64) -> Vec<String> {
        let mut names = Vec::new();
        for _ in 0..DEEPEST_NAMESPACE {
            let Some(record) = self.record::<NamespaceRecord>(pointer) else {
                break;
            };
            if let Some(name) = self.text(record.name) {
                names.push(name);
            }
            pointer = record.parent;
        }
        names.reverse();
        names
    }

    /// The attributes that can be read. Nothing depends on them, so the others are left out.
    fn attributes(&mut self, span: Span) -> Vec<Attribute> {
        let records = self.records(span.address, span.count.get());
        let records = records.unwrap_or_default().iter();
        records
            .filter_map(|record| self.attribute(record))
            .collect()
    }

    fn attribute(&mut self, record: &AttributeRecord) -> Option<Attribute> {
        let declaration = self.record::<DeclarationRecord>(record.declaration)?;
        Some(Attribute {
            name: self.text(declaration.name)?,
            namespace: self.namespace(declaration.namespace),
            ty: self.addresses.index(declaration.ty),
            value: self.text(record.value)?,
        })
    }

    /// A struct's own fields, or `None` if any cannot be read. `make` gets the record, the name and
    /// the type of each.
    fn fields<T>(
        &mut self,
        owner: &TypeRecord,
        make: impl Fn(&mut Self, &FieldRecord, &str, TypeIndex) -> T,
    ) -> Option<Vec<T>> {
        let records = self.records::<FieldRecord>(owner.fields, owner.count.get().into())?;
        let mut fields = Vec::with_capacity(records.len());
        for record in records {
            let name = self.borrowed_text(record.name)?;
            let ty = self.addresses.index(record.ty).unwrap_or(DANGLING);
            fields.push(make(self, record, &name, ty));
        }
        Some(fields)
    }

    fn field_def(&mut self, record: &FieldRecord, name: &str, ty: TypeIndex) -> FieldDef {
        FieldDef {
            attributes: self.attributes(record.attributes),
            ..FieldDef::new(name, ty, record.offset.get())
        }
    }

    /// An enum's values. One whose name cannot be read is left out, and so prints as a number.
    fn values<T>(&mut self, owner: &TypeRecord, make: impl Fn(&str, u64) -> T) -> Vec<T> {
        let records = self.records::<ValueRecord>(owner.values, owner.count.get().into());
        let records = records.unwrap_or_default();
        let mut values = Vec::with_capacity(records.len());
        for record in records {
            if let Some(name) = self.borrowed_text(record.name) {
                values.push(make(&name, record.value.get()));
            }
        }
        values
    }

    fn default_value(&mut self, span: Span) -> Option<Vec<u8>> {
        let len = span.count.get();
        if span.address == 0 || len > LARGEST_DEFAULT || !self.spend(len) {
            return None;
        }
        self.image.copy(span.address.get(), len)
    }

    /// The type at `address`. What cannot be read of it makes it a broken type.
    pub(super) fn type_at(&mut self, address: u64) -> TypeDef {
        let Some(record) = self.record::<TypeRecord>(address.into()) else {
            return TypeDef::new(&format!("unreadable_{address:x}"), Kind::Typedef, 0, 1);
        };
        let mut def = TypeDef {
            name: self.text(record.name).unwrap_or_default(),
            impact_name: self.text(record.impact_name).unwrap_or_default(),
            qualified_name: self.text(record.qualified_name).unwrap_or_default(),
            namespace: self.namespace(record.namespace),
            inner: self.addresses.index(record.inner),
            size: record.size.get(),
            alignment: record.alignment.get(),
            element_alignment: record.element_alignment.get(),
            count: record.count.get(),
            kind: Kind::from_ordinal(record.kind),
            flags: TypeFlags::from_bits_retain(record.flags),
            qualified_hash: TypeHash::new(record.qualified_hash.get()),
            internal_hash: record.internal_hash.get(),
            fields: Vec::new(),
            values: Vec::new(),
            default_value: self.default_value(record.default_value),
            attributes: self.attributes(record.attributes),
        };
        match def.kind {
            Kind::Struct => match self.fields(record, Self::field_def) {
                Some(fields) => def.fields = fields,
                // Without its fields it must fail validation, and not pass for an empty struct.
                None => def.inner = Some(DANGLING),
            },
            Kind::Enum => {
                def.values = self.values(record, |name, value| EnumValue {
                    name: name.to_owned(),
                    value,
                });
            }
            _ => {}
        }
        def
    }

    /// The outline of what [`type_at`](Self::type_at) gives.
    pub(super) fn outline_at(&mut self, address: u64) -> Outline {
        let Some(record) = self.record::<TypeRecord>(address.into()) else {
            return Outline::of(&self.type_at(address));
        };
        let mut outline = Outline {
            kind: Kind::from_ordinal(record.kind),
            inner: self.addresses.index(record.inner),
            size: record.size.get(),
            alignment: record.alignment.get(),
            count: record.count.get(),
            fields: Vec::new(),
            values: Vec::new(),
        };
        let member = |_: &mut Self, field: &FieldRecord, name: &str, ty| {
            Member::new(name, ty, field.offset.get())
        };
        match outline.kind {
            Kind::Struct => match self.fields(record, member) {
                Some(fields) => outline.fields = fields,
                None => outline.inner = Some(DANGLING),
            },
            Kind::Enum => outline.values = self.values(record, Name::new),
            _ => {}
        }
        outline
    }
}
