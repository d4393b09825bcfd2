//! Opening and looking up, beside an [`OwnedIndex`].

use std::collections::HashMap;
use std::hash::Hash;
use std::hint::black_box;
use std::path::Path;

use gamearc::kfc::{Archive, ContentHash, ResourceId};
use gamearc_samples::Rng;

use crate::owned_index::{OwnedIndex, resource_key};
use crate::ratios::{Ratios, Target, timed};

/// Too many for the branch predictor to learn.
const QUERIES: usize = 200_000;

/// Whether the keys that are asked for are in the index.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Hits,
    Misses,
}

/// The lookups of one group of rows.
struct Workload<K> {
    name: &'static str,
    outcome: Outcome,
    queries: Vec<K>,
    /// Every key of the index, with its offset.
    hash_map: HashMap<K, u64>,
}

impl<K: Hash + Eq> Workload<K> {
    /// Runs the rows. All three closures look up the queries, and return the [`sum`].
    fn run(
        &self,
        ratios: &mut Ratios,
        baseline: impl Fn() -> u64,
        single: impl Fn(&[K]) -> u64,
        batch: impl Fn(&[K]) -> u64,
    ) {
        let queries = || black_box(self.queries.as_slice());
        let one_by_one = || single(queries());
        let in_batches = || batch(queries());
        let hashed = || sum(queries().iter().map(|key| self.hash_map.get(key).copied()));
        assert_eq!([one_by_one(), in_batches(), hashed()], [baseline(); 3]);

        let row = match self.outcome {
            Outcome::Hits => format!("{} lookup, hits", self.name),
            Outcome::Misses => format!("{} lookup, misses", self.name),
        };
        let target = |goal| match self.outcome {
            Outcome::Hits => Target::AsFast(goal),
            Outcome::Misses => Target::AnySpeed,
        };
        ratios.compare(&row, target(1.5), || timed(&baseline), || timed(one_by_one));
        ratios.compare(
            &format!("{row} in batches"),
            target(2.0),
            || timed(&baseline),
            || timed(in_batches),
        );
        if self.outcome == Outcome::Hits {
            ratios.compare(
                &format!("{row}, against HashMap"),
                Target::AnySpeed,
                || timed(hashed),
                || timed(one_by_one),
            );
        }
    }
}

/// The sum of the offsets that were found, by which the contenders are checked against each other.
fn sum(offsets: impl Iterator<Item = Option<u64>>) -> u64 {
    offsets.map(|offset| offset.unwrap_or(1)).sum()
}

pub fn lookups(ratios: &mut Ratios, game: &Path) {
    let archive = Archive::open(game).unwrap();
    let owned = OwnedIndex::read(game);
    let mut rng = Rng::new(1);
    for outcome in [Outcome::Hits, Outcome::Misses] {
        resource_rows(ratios, &archive, &owned, outcome, &mut rng);
        content_rows(ratios, &archive, &owned, outcome, &mut rng);
    }
}

fn resource_rows(
    ratios: &mut Ratios,
    archive: &Archive,
    owned: &OwnedIndex,
    outcome: Outcome,
    rng: &mut Rng,
) {
    let index = archive.index();
    let stored = index.resource_map().keys();
    let mut queries = Vec::new();
    for _ in 0..QUERIES {
        let id = stored[rng.below(stored.len())].id;
        queries.push(match outcome {
            Outcome::Hits => id,
            Outcome::Misses => ResourceId::new(rng.guid(), id.type_hash(), id.part()),
        });
    }
    let keys: Vec<_> = queries.iter().map(resource_key).collect();
    let entries = index.resources().map(|found| (found.id(), found.offset()));
    let workload = Workload {
        name: "resource",
        outcome,
        queries,
        hash_map: entries.collect(),
    };
    let baseline = || {
        let keys = black_box(&keys).iter();
        sum(keys.map(|key| owned.resource_offset(key)))
    };
    let single = |ids: &[ResourceId]| {
        let results = ids.iter().map(|id| index.resource(id));
        sum(results.map(|found| found.map(|resource| resource.offset())))
    };
    let batch = |ids: &[ResourceId]| {
        let results = index.resource_batch(ids);
        sum(results.map(|found| found.map(|resource| resource.offset())))
    };
    workload.run(ratios, baseline, single, batch);
}

fn content_rows(
    ratios: &mut Ratios,
    archive: &Archive,
    owned: &OwnedIndex,
    outcome: Outcome,
    rng: &mut Rng,
) {
    let index = archive.index();
    let stored = index.content_map().keys();
    let mut queries = Vec::new();
    for _ in 0..QUERIES {
        queries.push(match outcome {
            Outcome::Hits => stored[rng.below(stored.len())],
            Outcome::Misses => ContentHash::from_bytes(rng.guid().to_bytes()),
        });
    }
    let keys: Vec<_> = queries.iter().map(|hash| hash.to_words()).collect();
    let entries = index.contents().map(|found| (found.hash(), found.offset()));
    let workload = Workload {
        name: "content",
        outcome,
        queries,
        hash_map: entries.collect(),
    };
    let baseline = || {
        let keys = black_box(&keys).iter();
        sum(keys.map(|key| owned.content_offset(key)))
    };
    let single = |hashes: &[ContentHash]| {
        let results = hashes.iter().map(|hash| index.content(hash));
        sum(results.map(|found| found.map(|content| content.offset())))
    };
    let batch = |hashes: &[ContentHash]| {
        let results = index.content_batch(hashes);
        sum(results.map(|found| found.map(|content| content.offset())))
    };
    workload.run(ratios, baseline, single, batch);
}

pub fn opening(ratios: &mut Ratios, game: &Path) {
    let archive = Archive::open(game).unwrap();
    let id = archive.index().resources().nth(50_000).unwrap().id();
    drop(archive);
    let key = resource_key(&id);

    // Both return what they opened, so that closing it is not timed.
    let baseline = || {
        let index = OwnedIndex::read(game);
        assert!(index.resource_offset(&key).is_some());
        index
    };
    let ours = || {
        let archive = Archive::open(game).unwrap();
        assert!(archive.index().resource(&id).is_some());
        archive
    };
    ratios.compare(
        "open and first lookup",
        Target::AsFast(100.0),
        || timed(baseline),
        || timed(ours),
    );
}
