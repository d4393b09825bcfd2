//! A PE32+ file that holds type records and no code.

use gamearc_kfc_resource::Registry;
use gamearc_kfc_resource::registry::{Attribute, TypeDef, TypeIndex};

const IMAGE_BASE: u64 = 0x1_4000_0000;
const SECTION_ADDRESS: u64 = 0x1000;
const HEADERS_LEN: usize = 0x200;
const RECORD_LEN: usize = 0x90;

/// The one section. It starts with the type records, last first, so that only the table gives their order.
struct Section {
    bytes: Vec<u8>,
    type_count: usize,
}

impl Section {
    fn push(&mut self, bytes: &[u8]) -> u64 {
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
        self.bytes.extend_from_slice(bytes);
        IMAGE_BASE + SECTION_ADDRESS + (self.bytes.len() - bytes.len()) as u64
    }

    fn push_words(&mut self, words: &[u64]) -> u64 {
        if words.is_empty() {
            0
        } else {
            self.push(
                &words
                    .iter()
                    .copied()
                    .flat_map(u64::to_le_bytes)
                    .collect::<Vec<_>>(),
            )
        }
    }

    fn span(&mut self, bytes: impl AsRef<[u8]>) -> [u64; 2] {
        [self.push(bytes.as_ref()), bytes.as_ref().len() as u64]
    }

    fn record_offset(&self, index: TypeIndex) -> usize {
        (self.type_count - 1 - index.get()) * RECORD_LEN
    }

    fn pointer(&self, index: Option<TypeIndex>) -> u64 {
        index.map_or(0, |index| {
            IMAGE_BASE + SECTION_ADDRESS + self.record_offset(index) as u64
        })
    }

    fn namespace(&mut self, names: &[String]) -> u64 {
        names.iter().fold(0, |parent, name| {
            let [address, len] = self.span(name);
            self.push_words(&[address, len, parent])
        })
    }

    fn attributes(&mut self, attributes: &[Attribute]) -> [u64; 2] {
        let mut words = Vec::new();
        for attribute in attributes {
            let (namespace, [name, len]) = (
                self.namespace(&attribute.namespace),
                self.span(&attribute.name),
            );
            words.push(self.push_words(&[namespace, name, len, self.pointer(attribute.ty)]));
            words.extend(self.span(&attribute.value));
        }
        [self.push_words(&words), attributes.len() as u64]
    }

    fn record(&mut self, def: &TypeDef) -> Vec<u64> {
        let (mut fields, mut values) = (Vec::new(), Vec::new());
        for field in &def.fields {
            fields.extend(
                [
                    self.span(&field.name),
                    [self.pointer(Some(field.ty)), field.offset],
                    self.attributes(&field.attributes),
                ]
                .concat(),
            );
        }
        for value in &def.values {
            values.extend(
                self.span(&value.name)
                    .into_iter()
                    .chain([value.value, 0, 0]),
            );
        }
        let measures = u64::from(def.size)
            | u64::from(def.alignment) << 32
            | u64::from(def.element_alignment) << 48;
        let sort = u64::from(def.count)
            | u64::from(def.kind.ordinal()) << 32
            | u64::from(def.flags.bits()) << 40;
        [
            self.span(&def.name),
            self.span(&def.impact_name),
            self.span(&def.qualified_name),
            [self.namespace(&def.namespace), self.pointer(def.inner)],
            [measures, sort],
            [
                u64::from(def.qualified_hash.get()) | u64::from(def.internal_hash) << 32,
                self.push_words(&fields),
            ],
            [self.push_words(&values), 0],
            def.default_value
                .as_ref()
                .map_or([0; 2], |bytes| self.span(bytes)),
            self.attributes(&def.attributes),
        ]
        .concat()
    }
}

/// An executable from which `registry` can be extracted. Its last section has 4096 bytes of zero-filled memory.
pub fn executable(registry: &Registry) -> Vec<u8> {
    let type_count = registry.types().len();
    let mut section = Section {
        bytes: vec![0; type_count * RECORD_LEN],
        type_count,
    };
    for ty in registry.types() {
        let (record, at) = (section.record(ty.def()), section.record_offset(ty.index()));
        section.bytes.splice(
            at..at + RECORD_LEN,
            record.into_iter().flat_map(u64::to_le_bytes),
        );
    }
    let table: Vec<_> = registry
        .types()
        .map(|ty| section.pointer(Some(ty.index())))
        .collect();
    let table = section.push_words(&table);
    section.push_words(&[table, type_count as u64]);

    let len = section.bytes.len() as u32;
    let mut file = vec![0; HEADERS_LEN];
    let fields: [(usize, &[u8]); 9] = [
        (0, b"MZ"),
        (0x3c, &[0x40]),
        (0x40, b"PE\0\0\x64\x86\x01\0"), // x86-64, one section
        (0x54, &[0xf0, 0, 0x22, 0, 0x0b, 0x02]), // the optional header's length, the flags, PE32+
        (0x70, &IMAGE_BASE.to_le_bytes()),
        (0xc4, &[16]), // data directories
        (0x148, b".data"),
        (
            0x150,
            &[len + 4096, SECTION_ADDRESS as u32, len, HEADERS_LEN as u32]
                .map(u32::to_le_bytes)
                .concat(),
        ),
        (0x16c, &0xc000_0040_u32.to_le_bytes()), // initialised data, readable and writable
    ];
    for (at, bytes) in fields {
        file[at..at + bytes.len()].copy_from_slice(bytes);
    }
    [file, section.bytes].concat()
}
