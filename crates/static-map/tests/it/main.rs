//! Tests of `gamearc-static-map` through its public API.

mod bytes;

use gamearc_static_map::{Bucket, Error, Key, Map, MapBuf};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

#[test]
fn the_arrays_are_laid_out_as_the_format_says() {
    let built = MapBuf::build([(6_u32, 'a'), (1, 'b'), (2, 'c')]).unwrap();
    let map = built.as_map();
    assert_eq!(
        map.buckets(),
        [
            Bucket::new(0, 0),
            Bucket::new(0, 1),
            Bucket::new(1, 2),
            Bucket::new(3, 0)
        ]
    );
    assert_eq!(map.keys(), [1, 6, 2]);
    assert_eq!(map.values(), ['b', 'a', 'c']);
}

#[test]
fn empty_maps_find_nothing() {
    let built = MapBuf::<u32, ()>::build([]).unwrap();
    assert_eq!(built.as_map().buckets().len(), 1);
    for map in [built.as_map(), Map::new(&[], &[], &[]).unwrap()] {
        assert_eq!(map.get(&1), None);
        assert!(map.get_batch(&[1]).eq([None]));
    }
}

#[test]
fn each_fault_is_named() {
    let verify =
        |buckets: &[Bucket], keys: &[u32]| Map::new(buckets, keys, &[(); 2])?.verify::<u32>();
    assert_eq!(
        verify(&[Bucket::new(0, 2)], &[1]),
        Err(Error::LengthMismatch { keys: 1, values: 2 })
    );
    assert_eq!(
        verify(&[Bucket::new(0, 2); 3], &[1, 2]),
        Err(Error::BucketCount(3))
    );
    assert_eq!(
        verify(&[Bucket::new(0, 3)], &[1, 2]),
        Err(Error::BucketOutOfRange(0))
    );
    assert_eq!(
        verify(&[Bucket::new(0, 1)], &[1, 2]),
        Err(Error::Misplaced(1))
    );
    assert_eq!(
        verify(&[Bucket::new(0, 2)], &[1, 1]),
        Err(Error::DuplicateKey(1))
    );
    assert_eq!(
        MapBuf::build([(1_u32, ()), (1, ())]),
        Err(Error::DuplicateKey(1))
    );
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Colliding(u32);

impl Key for Colliding {
    fn bucket_hash(&self) -> u32 {
        5
    }
}

#[test]
fn one_crowded_bucket_works() {
    let entries = (0..50_000).map(|n| (Colliding(n), n));
    let built = MapBuf::build(entries.clone()).unwrap();
    assert_eq!(built.as_map().get(&Colliding(49_999)), Some(&49_999));
    assert_eq!(
        MapBuf::build(entries.chain([(Colliding(7), 0)])),
        Err(Error::DuplicateKey(50_000))
    );
}

/// Few buckets and few top bytes, so that buckets overflow a guide's tags and tags collide.
fn crowded_key() -> impl Strategy<Value = u32> {
    let parts = (0..60_u32, 0..4_u32, 0..6_u32);
    parts.prop_map(|(low, middle, top)| low | (middle << 16) | (top << 24))
}

/// A bucket that may or may not be within a map of up to eight keys.
fn any_bucket() -> impl Strategy<Value = Bucket> {
    let number = || prop_oneof![0..9_u32, any::<u32>()];
    [number(), number()].prop_map(|[first, count]| Bucket::new(first, count))
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(128))]

    #[test]
    fn agrees_with_a_btree(
        model in btree_map(crowded_key(), any::<u8>(), 0..300),
        probes in vec(crowded_key(), 0..300),
    ) {
        let built = MapBuf::build(model.clone()).unwrap();
        let map = built.as_map();
        prop_assert_eq!(map.verify::<u32>(), Ok(()));
        for key in probes.iter().chain(model.keys()) {
            prop_assert_eq!(map.get(key), model.get(key));
        }
        prop_assert!(map.get_batch(&probes).eq(probes.iter().map(|key| model.get(key))));

        let guide = map.guide::<u32>();
        for key in &probes {
            prop_assert_eq!(guide.get(&map, key), model.get(key));
        }

        // `for_each` goes through the batch's own `fold`, here from the middle of a group.
        let mut folded = Vec::new();
        let batch = map.get_batch_with(Some(&guide), &probes);
        batch.skip(3).for_each(|entry| folded.push(entry));
        let expected = probes.iter().skip(3).map(|key| model.get_key_value(key));
        prop_assert!(folded.into_iter().eq(expected));

        let rebuilt = MapBuf::build(map.iter().map(|(key, value)| (*key, *value))).unwrap();
        prop_assert_eq!(&rebuilt, &built);
    }

    #[test]
    fn lying_buckets_behave_like_a_plain_search(
        buckets in vec(any_bucket(), 4),
        keys in vec(0..8_u32, 0..9),
    ) {
        let positions: Vec<_> = (0..keys.len()).collect();
        let map = Map::new(&buckets, &keys, &positions).unwrap();
        for key in 0..8 {
            let range = buckets[key as usize % 4].range();
            let expected = positions.iter().find(|&&at| keys[at] == key && range.contains(&at));
            prop_assert_eq!(map.get(&key), expected);
            prop_assert_eq!(map.guide::<u32>().get(&map, &key), expected);
            prop_assert!(map.get_batch(&[key]).eq([expected]));
        }
    }
}

#[test]
fn an_error_gives_its_numbers_and_is_never_a_cancellation() {
    let error = Map::new(&[], &[1_u32], &[(); 2]).unwrap_err();
    let message = error.to_string();
    assert!(message.contains('1') && message.contains('2'), "{message}");
    assert!(!error.is_cancelled());
}
