//! Maps to and from bytes, and the hashes that are part of that form.

use gamearc_core::Guid;
use gamearc_samples::testing::{damaged, from_hex, seeded};
use gamearc_static_map::{Error, Key, Map, MapBuf};
use proptest::collection::btree_map;
use proptest::prelude::*;
use zerocopy::IntoBytes;

fn sample() -> Vec<u8> {
    let built = MapBuf::build([(6_u32, 0xaa_u8), (1, 0xbb), (2, 0xcc)]).unwrap();
    built.as_map().to_bytes()
}

/// Calls `work` with a copy of `bytes` that starts `offset` bytes after a multiple of 16.
fn at_offset<T>(offset: usize, bytes: &[u8], work: impl FnOnce(&[u8]) -> T) -> T {
    let mut buffer = vec![0_u128; bytes.len() / 16 + 2];
    let copy = &mut buffer.as_mut_bytes()[offset..offset + bytes.len()];
    copy.copy_from_slice(bytes);
    work(copy)
}

#[test]
fn the_bytes_have_the_documented_layout() {
    let expected = [
        "47534d50010000000400000001000000",
        "04000000000000000300000000000000",
        "00000000000000000000000001000000",
        "01000000020000000300000000000000",
        "01000000060000000200000000000000",
        "bbaacc",
    ];
    assert_eq!(sample(), from_hex(&expected.concat()));
}

#[test]
fn the_hashes_of_keys_never_change() {
    let guid: Guid = "59a6d47d-0b55-4211-bfd0-16e9bb6e12c9".parse().unwrap();
    assert_eq!(guid.bucket_hash(), 0x4963_58d0);
    assert_eq!("foobar".bucket_hash(), 0xbf9c_f968);
    let number = u64::from_le_bytes(*b"12345678");
    assert_eq!(number.bucket_hash(), "12345678".bucket_hash());
}

#[test]
fn strings_are_keys_whether_borrowed_or_owned() {
    let borrowed = MapBuf::build([("torch", 1), ("sword", 2)]).unwrap();
    let found = borrowed.as_map().get_batch(&["sword", "axe"]);
    assert!(found.eq([Some(&2), None]));

    let owned = MapBuf::build_by::<str>([("torch".to_owned(), 1)]).unwrap();
    let map = owned.as_map();
    assert_eq!(map.verify::<str>(), Ok(()));
    assert_eq!(map.get("torch"), Some(&1));
    assert_eq!(map.guide::<str>().get(&map, "torch"), Some(&1));
    assert_eq!(map.get("axe"), None);
}

#[test]
fn each_fault_in_the_bytes_is_named() {
    let changed = |at: usize, new: &[u8]| {
        let mut bytes = sample();
        bytes[at..at + new.len()].copy_from_slice(new);
        MapBuf::<u32, u8>::from_bytes(&bytes).unwrap_err()
    };
    assert_eq!(changed(0, b"X"), Error::NotAMap);
    assert_eq!(changed(4, &[2]), Error::Version(2));
    assert!(matches!(
        changed(8, &[8]),
        Error::ElementSize { found: 8, .. }
    ));
    assert!(matches!(changed(16, &[0xff; 16]), Error::ByteLength { .. }));
    assert_eq!(changed(16, &[3]), Error::BucketCount(3));
    assert_eq!(changed(44, &[9]), Error::BucketOutOfRange(1));
    assert_eq!(changed(64, &[4]), Error::Misplaced(0));

    let bytes = sample();
    for len in 0..bytes.len() {
        let error = MapBuf::<u32, u8>::from_bytes(&bytes[..len]).unwrap_err();
        assert!(matches!(error, Error::NotAMap | Error::ByteLength { .. }));
    }
    let other_values = MapBuf::<u32, u16>::from_bytes(&bytes);
    assert!(matches!(
        other_values,
        Err(Error::ElementSize { expected: 2, .. })
    ));
}

#[test]
fn only_a_borrowed_map_needs_alignment() {
    at_offset(1, &sample(), |bytes| {
        let borrowed = Map::<u32, u8>::from_bytes(bytes);
        assert_eq!(borrowed.unwrap_err(), Error::Misaligned(4));
        let copied = MapBuf::<u32, u8>::from_bytes(bytes).unwrap();
        assert_eq!(copied.as_map().get(&6), Some(&0xaa));
    });
}

#[test]
fn a_set_and_a_map_without_buckets_come_back() {
    let set = MapBuf::build([(Guid::NIL, ()), (Guid::from_bytes([1; 16]), ())]).unwrap();
    assert_eq!(MapBuf::from_bytes(&set.as_map().to_bytes()), Ok(set));
    let empty = Map::<Guid, u8>::EMPTY.to_bytes();
    assert!(Map::<Guid, u8>::from_bytes(&empty).unwrap().is_empty());
}

#[test]
fn damaged_bytes_are_refused_or_give_a_map_that_finds_its_entries() {
    for bytes in damaged(&sample(), 500) {
        if let Ok(loaded) = MapBuf::<u32, u8>::from_bytes(&bytes) {
            let map = loaded.as_map();
            assert!(map.iter().all(|(key, value)| map.get(key) == Some(value)));
        }
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_map_survives_its_bytes(model in btree_map(any::<u64>(), any::<[u16; 3]>(), 0..100)) {
        let built = MapBuf::build(model.clone()).unwrap();
        let bytes = built.as_map().to_bytes();
        prop_assert_eq!(MapBuf::from_bytes(&bytes), Ok(built));
        at_offset(0, &bytes, |bytes| {
            let map = Map::<u64, [u16; 3]>::from_bytes(bytes).unwrap();
            assert!(model.iter().all(|(key, value)| map.get(key) == Some(value)));
            assert_eq!(map.to_bytes(), bytes);
        });
    }
}
