//! Lookups in a static map, beside std's `HashMap` and a binary search. It needs no game.
//!
//! `cargo bench -p gamearc-static-map` runs it. A benchmark's name is the kind of probe, the method
//! and the number of entries, and its throughput is in lookups.

use std::collections::HashMap;
use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use gamearc_core::{ResourceId, TypeHash};
use gamearc_samples::Rng;
use gamearc_static_map::MapBuf;

/// The number of resources in Enshrouded's 1.0 client.
const GAME_COUNT: usize = 91_812;
/// Enough different keys that a run does not find its entries in the nearest caches.
const PROBES: usize = 200_000;

fn random_ids(count: usize, rng: &mut Rng) -> Vec<ResourceId> {
    let random_id = |_| ResourceId::new(rng.guid(), TypeHash::new(rng.below(146) as u32), 0);
    (0..count).map(random_id).collect()
}

/// Adds up what was found, so that each value is read.
fn sum<'a>(found: impl Iterator<Item = Option<&'a u64>>) -> u64 {
    found.fold(0, |sum, value| sum + value.copied().unwrap_or(0))
}

fn lookups(criterion: &mut Criterion, count: usize) {
    let mut rng = Rng::new(1);
    let keys = random_ids(count, &mut rng);
    let hits: Vec<_> = (0..PROBES).map(|_| keys[rng.below(count)]).collect();
    let misses = random_ids(PROBES, &mut rng);

    let mut sorted: Vec<(ResourceId, u64)> = keys.into_iter().zip(1..).collect();
    let built = MapBuf::build(sorted.iter().copied()).unwrap();
    let map = built.as_map();
    let guide = map.guide::<ResourceId>();
    let hash_map: HashMap<_, _> = sorted.iter().copied().collect();
    sorted.sort_unstable();
    let search = |key: &ResourceId| {
        let position = sorted.binary_search_by(|(other, _)| other.cmp(key));
        position.ok().map(|position| &sorted[position].1)
    };

    for (kind, probes) in [("hits", &hits), ("misses", &misses)] {
        let keys = || black_box(probes).iter();
        let guided_batch = || {
            let entries = map.get_batch_with(Some(&guide), black_box(probes));
            sum(entries.map(|entry| entry.map(|(_, value)| value)))
        };
        let methods: [(&str, &dyn Fn() -> u64); 6] = [
            ("HashMap", &|| sum(keys().map(|key| hash_map.get(key)))),
            ("binary search", &|| sum(keys().map(search))),
            ("get", &|| sum(keys().map(|key| map.get(key)))),
            ("get_batch", &|| sum(map.get_batch(black_box(probes)))),
            (
                "guided get",
                &|| sum(keys().map(|key| guide.get(&map, key))),
            ),
            ("guided batch", &guided_batch),
        ];
        let expected = sum(keys().map(|key| hash_map.get(key)));
        let mut group = criterion.benchmark_group(kind);
        group.sampling_mode(SamplingMode::Flat);
        group.throughput(Throughput::Elements(PROBES as u64));
        for (name, method) in methods {
            assert_eq!(method(), expected, "{name}");
            let id = BenchmarkId::new(name, count);
            group.bench_function(id, |bencher| bencher.iter(method));
        }
        group.finish();
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(300))
        .configure_from_args();
    for count in [GAME_COUNT, 10 * GAME_COUNT] {
        lookups(&mut criterion, count);
    }
    criterion.final_summary();
}
