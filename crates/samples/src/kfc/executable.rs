//! A PE32+ file that holds type records and no code.

use gamearc_kfc_resource::Registry;
use gamearc_kfc_resource::registry::{Attribute, TypeDef, TypeIndex};

const IMAGE_BASE: u64 = 0x1_4000_0000;
const SECTION_ADDRESS: u64 = 0x1000;
const HEADERS_LEN: usize = 0x200;
const RECORD_LEN: usize = 0x90;

/// The memory after the section's bytes that the loader would fill with zeros.
const ZERO_FILLED_LEN: u32 = 4096;

/// The one section. It starts with the type records, last first, so that only the table gives their
/// order. Every record is made of 64-bit words.
struct Section {
    bytes: Vec<u8>,
    type_count: usize,
}

impl Section {
    /// Appends `bytes` at a multiple of 8, and returns their address.
    fn push(&mut self, bytes: &[u8]) -> u64 {
        let start = self.bytes.len().next_multiple_of(8);
        self.bytes.resize(start, 0);
        self.bytes.extend_from_slice(bytes);
        IMAGE_BASE + SECTION_ADDRESS + start as u64
    }

    /// Appends `words`, and returns their address, or a null pointer if there are none.
    fn push_words(&mut self, words: &[u64]) -> u64 {
        if words.is_empty() {
            return 0;
        }
        self.push(&to_bytes(words))
    }

    /// Appends `bytes`, and returns their address and length.
    fn span(&mut self, bytes: impl AsRef<[u8]>) -> [u64; 2] {
        let bytes = bytes.as_ref();
        [self.push(bytes), bytes.len() as u64]
    }

    fn record_offset(&self, index: TypeIndex) -> usize {
        (self.type_count - 1 - index.get()) * RECORD_LEN
    }

    fn pointer(&self, index: Option<TypeIndex>) -> u64 {
        index.map_or(0, |index| {
            IMAGE_BASE + SECTION_ADDRESS + self.record_offset(index) as u64
        })
    }

    /// Appends a chain of namespaces, and returns the address of the innermost.
    fn namespace(&mut self, names: &[String]) -> u64 {
        let mut parent = 0;
        for name in names {
            let [address, len] = self.span(name);
            parent = self.push_words(&[address, len, parent]);
        }
        parent
    }

    /// Appends a table of attributes, and returns its address and length.
    fn attributes(&mut self, attributes: &[Attribute]) -> [u64; 2] {
        let mut words = Vec::new();
        for attribute in attributes {
            let namespace = self.namespace(&attribute.namespace);
            let [name, len] = self.span(&attribute.name);
            let declaration = [namespace, name, len, self.pointer(attribute.ty)];
            words.push(self.push_words(&declaration));
            words.extend(self.span(&attribute.value));
        }
        [self.push_words(&words), attributes.len() as u64]
    }

    /// Appends all that a type's record points to, and returns the record.
    fn record(&mut self, def: &TypeDef) -> Vec<u64> {
        let mut fields = Vec::new();
        for field in &def.fields {
            fields.extend(self.span(&field.name));
            fields.extend([self.pointer(Some(field.ty)), field.offset]);
            fields.extend(self.attributes(&field.attributes));
        }
        let mut values = Vec::new();
        for value in &def.values {
            values.extend(self.span(&value.name));
            values.extend([value.value, 0, 0]);
        }
        let alignments = u32::from(def.alignment) | (u32::from(def.element_alignment) << 16);
        let kind_and_flags = u32::from(def.kind.ordinal()) | (u32::from(def.flags.bits()) << 8);
        let variant_types = 0;

        let mut record = Vec::new();
        record.extend(self.span(&def.name));
        record.extend(self.span(&def.impact_name));
        record.extend(self.span(&def.qualified_name));
        record.push(self.namespace(&def.namespace));
        record.push(self.pointer(def.inner));
        record.push(pair(def.size, alignments));
        record.push(pair(def.count, kind_and_flags));
        record.push(pair(def.qualified_hash.get(), def.internal_hash));
        record.push(self.push_words(&fields));
        record.push(self.push_words(&values));
        record.push(variant_types);
        record.extend(match &def.default_value {
            Some(bytes) => self.span(bytes),
            None => [0, 0],
        });
        record.extend(self.attributes(&def.attributes));
        record
    }
}

/// The word that holds `first` and then `second`.
fn pair(first: u32, second: u32) -> u64 {
    u64::from(first) | (u64::from(second) << 32)
}

fn to_bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// An executable from which `registry` can be extracted. Its section ends in 4096 bytes of
/// zero-filled memory.
pub fn executable(registry: &Registry) -> Vec<u8> {
    let type_count = registry.types().len();
    let mut section = Section {
        bytes: vec![0; type_count * RECORD_LEN],
        type_count,
    };
    let mut table = Vec::new();
    for ty in registry.types() {
        let record = section.record(ty.def());
        let at = section.record_offset(ty.index());
        section.bytes[at..at + RECORD_LEN].copy_from_slice(&to_bytes(&record));
        table.push(section.pointer(Some(ty.index())));
    }
    let table_address = section.push_words(&table);
    section.push_words(&[table_address, type_count as u64]);
    [headers(section.bytes.len() as u32), section.bytes].concat()
}

/// Like [`executable`], filled up to the client's 33 MB with random bytes: 19 MB of code, and the
/// rest as further data in the types' section.
pub fn real_sized_executable(registry: &Registry) -> Vec<u8> {
    const CODE_LEN: u32 = 19_000_000;
    const DATA_LEN: u32 = 14_000_000;
    let mut section = executable(registry).split_off(HEADERS_LEN);
    assert!(
        section.len() <= DATA_LEN as usize,
        "the types would be cut off"
    );
    let filler_len = (DATA_LEN + CODE_LEN) as usize - section.len();
    section.extend(crate::Rng::new(6).bytes(filler_len));

    let mut headers = headers(DATA_LEN);
    let mut put = |at: usize, bytes: &[u8]| headers[at..at + bytes.len()].copy_from_slice(bytes);
    put(0x46, &[2]); // sections
    put(0x170, b".text");
    put(0x178, &CODE_LEN.to_le_bytes()); // the length in memory
    put(0x17c, &(16_u32 << 20).to_le_bytes()); // the address
    put(0x180, &CODE_LEN.to_le_bytes()); // the length in the file
    put(0x184, &(HEADERS_LEN as u32 + DATA_LEN).to_le_bytes()); // the offset in the file
    put(0x194, &0x6000_0020_u32.to_le_bytes()); // code, readable and executable
    [headers, section].concat()
}

/// The headers of a file with one section of `len` bytes.
fn headers(len: u32) -> Vec<u8> {
    let mut headers = vec![0; HEADERS_LEN];
    let mut put = |at: usize, bytes: &[u8]| headers[at..at + bytes.len()].copy_from_slice(bytes);
    put(0, b"MZ");
    put(0x3c, &[0x40]); // where the PE header is
    put(0x40, b"PE\0\0\x64\x86\x01\0"); // x86-64, one section
    put(0x54, &[0xf0, 0, 0x22, 0]); // the optional header's length, and the flags
    put(0x58, &[0x0b, 0x02]); // PE32+
    put(0x70, &IMAGE_BASE.to_le_bytes());
    put(0xc4, &[16]); // data directories
    put(0x148, b".data");
    put(0x150, &(len + ZERO_FILLED_LEN).to_le_bytes()); // the length in memory
    put(0x154, &(SECTION_ADDRESS as u32).to_le_bytes());
    put(0x158, &len.to_le_bytes()); // the length in the file
    put(0x15c, &(HEADERS_LEN as u32).to_le_bytes()); // the offset in the file
    put(0x16c, &0xc000_0040_u32.to_le_bytes()); // initialised data, readable and writable
    headers
}
