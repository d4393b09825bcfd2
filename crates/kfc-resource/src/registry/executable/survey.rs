//! A quick pass over all that the [reader](super::reader) would copy, which copies only the names.

use std::borrow::Cow;

use gamearc_core::TypeHash;
use zerocopy::little_endian::U64;

use super::Addresses;
use super::image::{Image, Sections};
use super::reader::{DANGLING, DEEPEST_NAMESPACE, LARGEST_DEFAULT, lossy_text};
use super::records::{
    AttributeRecord, DeclarationRecord, FieldRecord, NamespaceRecord, Record, Span, TypeRecord,
    ValueRecord,
};
use crate::registry::Kind;
use crate::registry::nesting::Nesting;
use crate::registry::table::Labels;

/// The names of the types, and the sections that their records reach into.
///
/// It is `None` unless reading each type on its first use gives what reading all at once would:
/// every record is there, they copy at most `most_bytes`, and their nesting is tame.
pub(super) fn survey(
    image: &Image<'_>,
    addresses: &Addresses,
    most_bytes: u64,
) -> Option<(Labels, Sections)> {
    let mut survey = Survey {
        image,
        bytes_left: Some(most_bytes),
        sections: Sections::NONE,
    };
    let mut labels = Labels::default();
    let mut nesting = Nesting::default();
    for &address in addresses.in_order() {
        let record = survey.record::<TypeRecord>(address.into())?;
        let name = survey.text(record.name);
        let qualified_name = survey.text(record.qualified_name);
        let hash = TypeHash::new(record.qualified_hash.get());
        labels.push(&name, &qualified_name, hash);
        survey.details(record);

        let kind = Kind::from_ordinal(record.kind);
        let fields = survey.members(kind, record);
        let type_of = |field: &FieldRecord| addresses.index(field.ty).unwrap_or(DANGLING);
        nesting.push(
            kind,
            addresses.index(record.inner),
            fields.iter().map(type_of),
        );
        survey.bytes_left?;
    }
    nesting.is_tame().then_some((labels, survey.sections))
}

struct Survey<'a> {
    image: &'a Image<'a>,
    /// `None` once the budget is overdrawn. From then on, nothing is found.
    bytes_left: Option<u64>,
    sections: Sections,
}

impl<'a> Survey<'a> {
    fn spend(&mut self, len: u64) {
        self.bytes_left = self.bytes_left.and_then(|left| left.checked_sub(len));
    }

    fn records<T: Record>(&mut self, address: U64, count: u64) -> &'a [T] {
        if count == 0 || self.bytes_left.is_none() {
            return &[];
        }
        self.sections.add(self.image.section_of(address.get()));
        let records = self.image.records(address.get(), count).unwrap_or_default();
        self.spend(size_of_val(records) as u64);
        records
    }

    fn record<T: Record>(&mut self, address: U64) -> Option<&'a T> {
        self.records(address, 1).first()
    }

    fn bytes(&mut self, span: Span) -> &'a [u8] {
        self.records(span.address, span.count.get())
    }

    fn text(&mut self, span: Span) -> Cow<'a, str> {
        lossy_text(self.bytes(span))
    }

    /// What every kind of type has, besides the names that find it.
    fn details(&mut self, record: &TypeRecord) {
        self.bytes(record.impact_name);
        self.namespace(record.namespace);
        self.attributes(record.attributes);
        let Span { address, count } = record.default_value;
        if address != 0 && count <= LARGEST_DEFAULT {
            self.sections.add(self.image.section_of(address.get()));
            self.spend(count.get());
        }
    }

    /// Passes over a struct's fields or an enum's values, and returns the fields.
    fn members(&mut self, kind: Kind, owner: &TypeRecord) -> &'a [FieldRecord] {
        let count = owner.count.get().into();
        if kind == Kind::Enum {
            for value in self.records::<ValueRecord>(owner.values, count) {
                self.bytes(value.name);
            }
        }
        if kind != Kind::Struct {
            return &[];
        }
        let fields = self.records::<FieldRecord>(owner.fields, count);
        for field in fields {
            self.bytes(field.name);
            self.attributes(field.attributes);
        }
        fields
    }

    fn namespace(&mut self, mut pointer: U64) {
        for _ in 0..DEEPEST_NAMESPACE {
            let Some(record) = self.record::<NamespaceRecord>(pointer) else {
                break;
            };
            self.bytes(record.name);
            pointer = record.parent;
        }
    }

    fn attributes(&mut self, span: Span) {
        for attribute in self.records::<AttributeRecord>(span.address, span.count.get()) {
            if let Some(declaration) = self.record::<DeclarationRecord>(attribute.declaration) {
                self.bytes(declaration.name);
                self.namespace(declaration.namespace);
                self.bytes(attribute.value);
            }
        }
    }
}
