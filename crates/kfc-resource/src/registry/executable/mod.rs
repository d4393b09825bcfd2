//! Extracting the types from the game's executable.
//!
//! A type's record is recognised by holding the hash of its own name. Unlike a byte pattern, that
//! survives updates.

mod image;
mod reader;
mod records;

use std::collections::HashSet;

use gamearc_core::fnv1a32;
use zerocopy::little_endian::U64;

use self::image::Image;
use self::records::{Span, TypeRecord};
use super::Registry;
use crate::{Error, ErrorKind};

const LONGEST_NAME: u64 = 2048;
/// How many would-be tables of all types are examined. An executable has one.
const MOST_TABLES: usize = 64;

impl Registry {
    /// Extracts the types from the bytes of `enshrouded.exe` or `enshrouded_server.exe`, on any
    /// system. The executable is only read, never run.
    ///
    /// It fails if `file` is no 64-bit Windows executable, holds no types, or describes far more
    /// data than it holds.
    pub fn from_executable(file: &[u8]) -> Result<Self, Error> {
        let image = Image::parse(file)?;
        let mut found: Vec<u64> = image
            .scan()
            .filter(|(_, record)| holds_hash_of_own_name(&image, record))
            .map(|(address, _)| address)
            .collect();
        if found.is_empty() {
            return Err(ErrorKind::NoTypes.into());
        }
        found.sort_unstable();
        let addresses = in_table_order(&image, &found);
        let types = reader::read_types(&image, &addresses, file.len())?;
        Ok(Self::new(types, ""))
    }
}

fn holds_hash_of_own_name(image: &Image<'_>, record: &TypeRecord) -> bool {
    let Span { address, count } = record.qualified_name;
    if !(1..=LONGEST_NAME).contains(&count.get()) {
        return false;
    }
    let name = image.records(address.get(), count.get());
    name.is_some_and(|name| fnv1a32(name) == record.qualified_hash.get())
}

/// The addresses of the types in the order of the executable's own table, which gives the indices
/// that other tools use. Those of `found` that the table lacks come last.
fn in_table_order(image: &Image<'_>, found: &[u64]) -> Vec<u64> {
    let listed = find_table(image, found).iter().map(|pointer| pointer.get());
    let mut seen = HashSet::new();
    let mut addresses = Vec::with_capacity(found.len());
    for address in listed.chain(found.iter().copied()) {
        if seen.insert(address) {
            addresses.push(address);
        }
    }
    addresses
}

/// The array of pointers that best matches the sorted addresses `found`. It is empty if none does.
fn find_table<'a>(image: &Image<'a>, found: &[u64]) -> &'a [U64] {
    let points_at_type = |pointer: &U64| found.binary_search(&pointer.get()).is_ok();
    let plausible_len = found.len().div_ceil(2) as u64..=2 * found.len() as u64;
    let candidates = image
        .scan::<Span>()
        .filter(|(_, span)| plausible_len.contains(&span.count.get()))
        .filter_map(|(_, span)| image.records::<U64>(span.address.get(), span.count.get()))
        .filter(|table| table.iter().take(2).any(points_at_type));
    let score = |table: &&[U64]| {
        let hits = table
            .iter()
            .filter(|pointer| points_at_type(pointer))
            .count();
        let misses = table.len() - hits;
        hits as i64 - misses as i64
    };
    let best = candidates.take(MOST_TABLES).max_by_key(score);
    best.unwrap_or_default()
}
