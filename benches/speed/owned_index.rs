//! The baseline for opening and looking up: the specification's pseudocode over owned vectors.

use std::fs::File;
use std::hint::black_box;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use byteorder::{LittleEndian, ReadBytesExt};
use gamearc::core::fnv1a32_seeded;
use gamearc::kfc::{ContentHash, ResourceId};

// The places of the tables among the header's locations. A map takes three in a row.
const CONTAINERS: u64 = 1;
const RESOURCE_LOCATIONS: u64 = 4;
const RESOURCE_INDICES: u64 = 5;
const CONTENT_MAP: u64 = 6;
const RESOURCE_MAP: u64 = 9;
const BUNDLE_MAP: u64 = 12;
const CHUNKS: u64 = 15;

pub type ResourceKey = [u32; 8];
pub type ContentKey = [u32; 4];

pub struct OwnedIndex {
    resources: OwnedMap<8, 2>,
    contents: OwnedMap<4, 4>,
}

impl OwnedIndex {
    /// Reads every table, as such a reader does, and keeps the two that lookups need.
    pub fn read(path: &Path) -> Self {
        let file = &mut BufReader::new(File::open(path).unwrap());
        black_box(table::<4>(file, CONTAINERS));
        black_box(table::<5>(file, RESOURCE_LOCATIONS));
        black_box(table::<1>(file, RESOURCE_INDICES));
        black_box(OwnedMap::<1, 3>::read(file, BUNDLE_MAP));
        black_box(table::<5>(file, CHUNKS));
        Self {
            resources: OwnedMap::read(file, RESOURCE_MAP),
            contents: OwnedMap::read(file, CONTENT_MAP),
        }
    }

    #[inline]
    pub fn resource_offset(&self, key: &ResourceKey) -> Option<u64> {
        let type_and_part = u64::from(key[4]) | (u64::from(key[5]) << 32);
        let hash = fnv1a32_seeded(&type_and_part.to_le_bytes(), key[0]);
        self.resources.get(key, hash).map(|value| value[0].into())
    }

    #[inline]
    pub fn content_offset(&self, key: &ContentKey) -> Option<u64> {
        self.contents.get(key, key[1]).map(|value| value[0].into())
    }
}

pub fn resource_key(id: &ResourceId) -> ResourceKey {
    let [a, b, c, d] = ContentHash::from_bytes(id.guid().to_bytes()).to_words();
    [a, b, c, d, id.type_hash().get(), id.part(), 0, 0]
}

/// A map whose keys have `K` words, and whose values have `V`.
struct OwnedMap<const K: usize, const V: usize> {
    buckets: Vec<[u32; 2]>,
    keys: Vec<[u32; K]>,
    values: Vec<[u32; V]>,
}

impl<const K: usize, const V: usize> OwnedMap<K, V> {
    fn read(file: &mut (impl Read + Seek), first_slot: u64) -> Self {
        Self {
            buckets: table(file, first_slot),
            keys: table(file, first_slot + 1),
            values: table(file, first_slot + 2),
        }
    }

    #[inline]
    fn get(&self, key: &[u32; K], hash: u32) -> Option<&[u32; V]> {
        let [first, count] = self.buckets[hash as usize % self.buckets.len()];
        let mut positions = first as usize..(first + count) as usize;
        let position = positions.find(|&at| self.keys[at] == *key)?;
        Some(&self.values[position])
    }
}

/// Reads the table in the header's `slot`, record by record.
fn table<const N: usize>(file: &mut (impl Read + Seek), slot: u64) -> Vec<[u32; N]> {
    let location = file.seek(SeekFrom::Start(16 + 8 * slot)).unwrap();
    let [offset, count] = record(file);
    let start = location + u64::from(offset);
    file.seek(SeekFrom::Start(start)).unwrap();
    (0..count).map(|_| record(file)).collect()
}

fn record<const N: usize>(file: &mut impl Read) -> [u32; N] {
    let mut words = [0; N];
    file.read_u32_into::<LittleEndian>(&mut words).unwrap();
    words
}
