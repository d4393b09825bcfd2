//! Opening and looking up, beside the specification's pseudocode over owned vectors.

use std::collections::HashMap;
use std::fs::File;
use std::hash::Hash;
use std::hint::black_box;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use byteorder::{LittleEndian, ReadBytesExt};
use gamearc::core::fnv1a32_seeded;
use gamearc::kfc::{Archive, ContentHash, ResourceId};
use gamearc_samples::Rng;

use crate::ratios::{Ratios, Target, timed};

/// Too many for the branch predictor to learn.
const QUERIES: usize = 200_000;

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

    fn get(&self, key: &[u32; K], hash: u32) -> Option<&[u32; V]> {
        let [first, count] = self.buckets[hash as usize % self.buckets.len()];
        (first as usize..(first + count) as usize)
            .find(|&at| self.keys[at] == *key)
            .map(|at| &self.values[at])
    }
}

/// Reads the table in the header's `slot`, record by record.
fn table<const N: usize>(file: &mut (impl Read + Seek), slot: u64) -> Vec<[u32; N]> {
    let position = file.seek(SeekFrom::Start(16 + 8 * slot)).unwrap();
    let [offset, count] = record(file);
    file.seek(SeekFrom::Start(position + u64::from(offset)))
        .unwrap();
    (0..count).map(|_| record(file)).collect()
}

fn record<const N: usize>(file: &mut impl Read) -> [u32; N] {
    let mut words = [0; N];
    file.read_u32_into::<LittleEndian>(&mut words).unwrap();
    words
}

fn read_index(path: &Path) -> (OwnedMap<8, 2>, OwnedMap<4, 4>) {
    let file = &mut BufReader::new(File::open(path).unwrap());
    black_box((
        table::<4>(file, 1),
        table::<5>(file, 4),
        table::<1>(file, 5),
        OwnedMap::<1, 3>::read(file, 12),
        table::<5>(file, 15),
    ));
    (OwnedMap::read(file, 9), OwnedMap::read(file, 6))
}

fn resource_key(id: &ResourceId) -> [u32; 8] {
    let [a, b, c, d] = ContentHash::from_bytes(id.guid().to_bytes()).to_words();
    [a, b, c, d, id.type_hash().get(), id.part(), 0, 0]
}

fn resource_hash(key: &[u32; 8]) -> u32 {
    fnv1a32_seeded(
        &(u64::from(key[4]) | u64::from(key[5]) << 32).to_le_bytes(),
        key[0],
    )
}

/// The sum of the offsets that were found, by which the contenders are checked against each other.
fn sum(offsets: impl Iterator<Item = Option<u64>>) -> u64 {
    offsets.map(|offset| offset.unwrap_or(1)).sum()
}

/// Runs the rows for one kind of key. `single` and `batch` look up the same queries as `baseline` does.
fn rows<K: Hash + Eq + Copy>(
    ratios: &mut Ratios,
    (name, are_hits): (&str, bool),
    (queries, hash_map): (&[K], &HashMap<K, u64>),
    baseline: impl Fn() -> u64,
    single: impl Fn(&[K]) -> u64,
    batch: impl Fn(&[K]) -> u64,
) {
    let one_by_one = || single(black_box(queries));
    let hashed = || {
        sum(black_box(queries)
            .iter()
            .map(|key| hash_map.get(key).copied()))
    };
    assert_eq!([one_by_one(), batch(queries), hashed()], [baseline(); 3]);
    let (outcome, target) = if are_hits {
        ("hits", Target::AsFast as fn(f64) -> Target)
    } else {
        ("misses", (|_| Target::AnySpeed) as _)
    };
    ratios.compare(
        &format!("{name} lookup, {outcome}"),
        target(1.5),
        || timed(&baseline),
        || timed(one_by_one),
    );
    ratios.compare(
        &format!("{name} lookup, {outcome} in batches"),
        target(2.0),
        || timed(&baseline),
        || timed(|| batch(black_box(queries))),
    );
    if are_hits {
        ratios.compare(
            &format!("{name} lookup, hits, against HashMap"),
            Target::AnySpeed,
            || timed(hashed),
            || timed(one_by_one),
        );
    }
}

pub fn lookups(ratios: &mut Ratios, game: &Path) {
    let (archive, (resources, contents), mut rng) =
        (Archive::open(game).unwrap(), read_index(game), Rng::new(1));
    let index = archive.index();
    let resource_map: HashMap<_, _> = index
        .resources()
        .map(|resource| (resource.id(), resource.offset()))
        .collect();
    let content_map: HashMap<_, _> = index
        .contents()
        .map(|content| (content.hash(), content.offset()))
        .collect();
    for are_hits in [true, false] {
        let mut id = || {
            let stored = index.resource_map().keys()[rng.below(resource_map.len())].id;
            if are_hits {
                stored
            } else {
                ResourceId::new(rng.guid(), stored.type_hash(), stored.part())
            }
        };
        let ids: Vec<_> = (0..QUERIES).map(|_| id()).collect();
        let keys: Vec<_> = ids.iter().map(resource_key).collect();
        rows(
            ratios,
            ("resource", are_hits),
            (&ids, &resource_map),
            || {
                sum(black_box(&keys).iter().map(|key| {
                    resources
                        .get(key, resource_hash(key))
                        .map(|value| value[0].into())
                }))
            },
            |ids| {
                sum(ids
                    .iter()
                    .map(|id| index.resource(id).map(|resource| resource.offset())))
            },
            |ids| {
                sum(index
                    .resource_batch(ids)
                    .map(|found| found.map(|resource| resource.offset())))
            },
        );

        let mut hash = || {
            if are_hits {
                index.content_map().keys()[rng.below(content_map.len())]
            } else {
                ContentHash::from_bytes(rng.guid().to_bytes())
            }
        };
        let hashes: Vec<_> = (0..QUERIES).map(|_| hash()).collect();
        let keys: Vec<_> = hashes.iter().map(|hash| hash.to_words()).collect();
        rows(
            ratios,
            ("content", are_hits),
            (&hashes, &content_map),
            || {
                sum(black_box(&keys)
                    .iter()
                    .map(|key| contents.get(key, key[1]).map(|value| value[0].into())))
            },
            |hashes| {
                sum(hashes
                    .iter()
                    .map(|hash| index.content(hash).map(|content| content.offset())))
            },
            |hashes| {
                sum(index
                    .content_batch(hashes)
                    .map(|found| found.map(|content| content.offset())))
            },
        );
    }
}

pub fn opening(ratios: &mut Ratios, game: &Path) {
    let id = Archive::open(game)
        .unwrap()
        .index()
        .resources()
        .nth(50_000)
        .unwrap()
        .id();
    let key = resource_key(&id);
    ratios.compare(
        "open and first lookup",
        Target::AsFast(100.0),
        || {
            timed(|| {
                Some(read_index(game))
                    .filter(|(resources, _)| resources.get(&key, resource_hash(&key)).is_some())
                    .unwrap()
            })
        },
        || {
            timed(|| {
                Archive::open(game)
                    .ok()
                    .filter(|archive| archive.index().resource(&id).is_some())
                    .unwrap()
            })
        },
    );
}
