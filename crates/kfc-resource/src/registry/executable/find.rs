//! Finding the records of the types.
//!
//! A type's record is recognised by holding the hash of its own name. Unlike a byte pattern, that
//! survives updates.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use gamearc_core::fnv1a32;
use zerocopy::little_endian::U64;

use super::image::{Image, Sections};
use super::reader::DANGLING;
use super::records::{Span, TypeRecord};
use crate::ErrorKind;
use crate::registry::TypeIndex;

const LONGEST_NAME: u64 = 2048;
/// How many would-be tables of all types are examined. An executable has one.
const MOST_TABLES: usize = 64;

/// The address of each type's record.
pub(super) struct Addresses {
    in_order: Vec<u64>,
    indices: HashMap<u64, TypeIndex>,
}

impl Addresses {
    /// The types in the order of the executable's own table, which gives the indices that other
    /// tools use. Those that the table lacks come last.
    pub(super) fn find(image: &Image<'_>) -> Result<Self, ErrorKind> {
        // Code is most of the file, and is searched only if the data has no types.
        for sections in [image.data_sections(), Sections::ALL] {
            let found = find_records(image, sections);
            if found.is_empty() {
                continue;
            }
            let table = find_table(image, sections, &found);
            let listed = table.iter().map(|pointer| pointer.get());
            return Ok(Self::of(listed.chain(found.iter().copied()), found.len()));
        }
        Err(ErrorKind::NoTypes)
    }

    fn of(addresses: impl Iterator<Item = u64>, likely_count: usize) -> Self {
        let mut in_order = Vec::with_capacity(likely_count);
        let mut indices = HashMap::with_capacity(likely_count);
        for address in addresses {
            if let Entry::Vacant(free) = indices.entry(address) {
                free.insert(TypeIndex(in_order.len() as u32));
                in_order.push(address);
            }
        }
        Self { in_order, indices }
    }

    pub(super) fn in_order(&self) -> &[u64] {
        &self.in_order
    }

    /// The type that `pointer` refers to, or `None` if it is null.
    pub(super) fn index(&self, pointer: U64) -> Option<TypeIndex> {
        if pointer == 0 {
            return None;
        }
        let index = self.indices.get(&pointer.get());
        Some(index.copied().unwrap_or(DANGLING))
    }
}

/// The sorted addresses of the type records in `sections`.
fn find_records(image: &Image<'_>, sections: Sections) -> Vec<u64> {
    let mut found = Vec::new();
    image.scan(sections, |address, record| {
        if holds_hash_of_own_name(image, record) {
            found.push(address);
        }
    });
    found.sort_unstable();
    found
}

#[inline]
fn holds_hash_of_own_name(image: &Image<'_>, record: &TypeRecord) -> bool {
    let Span { address, count } = record.qualified_name;
    if !(1..=LONGEST_NAME).contains(&count.get()) {
        return false;
    }
    // The names of fields, values and attributes all look like this so far, and hashing them would
    // be most of the search. They have a length or a pointer where a type has its two hashes.
    let low = u64::from(record.qualified_hash.get());
    let high = u64::from(record.internal_hash.get());
    let word = (high << 32) | low;
    if word <= LONGEST_NAME || image.section_of(word).is_some() {
        return false;
    }
    let name = image.records(address.get(), count.get());
    name.is_some_and(|name| fnv1a32(name) == record.qualified_hash.get())
}

/// The array of pointers that best matches the sorted addresses `found`. It is empty if none does.
fn find_table<'a>(image: &'a Image<'_>, sections: Sections, found: &[u64]) -> &'a [U64] {
    let points_at_type = |pointer: &U64| found.binary_search(&pointer.get()).is_ok();
    let plausible_len = found.len().div_ceil(2) as u64..=2 * found.len() as u64;
    let mut candidates = Vec::new();
    image.scan(sections, |_, span: &Span| {
        if plausible_len.contains(&span.count.get())
            && candidates.len() < MOST_TABLES
            && let Some(table) = image.records::<U64>(span.address.get(), span.count.get())
            && table.iter().take(2).any(points_at_type)
        {
            candidates.push(table);
        }
    });
    if let [only] = candidates[..] {
        return only;
    }
    let score = |table: &&[U64]| {
        let hits = table
            .iter()
            .filter(|pointer| points_at_type(pointer))
            .count();
        let misses = table.len() - hits;
        hits as i64 - misses as i64
    };
    candidates.into_iter().max_by_key(score).unwrap_or_default()
}
