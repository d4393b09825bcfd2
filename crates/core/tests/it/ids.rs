use gamearc_core::{ContentHash, Guid, Location, ResourceId, TypeHash, fnv1a32, fnv1a32_seeded};
use proptest::prelude::*;

#[test]
fn fnv_matches_the_published_vectors() {
    assert_eq!(
        [fnv1a32(b""), fnv1a32(b"a"), fnv1a32(b"foobar")],
        [0x811c_9dc5, 0xe40c_292c, 0xbf9c_f968]
    );
}

#[test]
fn guid_text_swaps_the_first_three_groups() {
    let guid =
        Guid::from_bytes(*b"\x33\x22\x11\x00\x55\x44\x77\x66\x88\x99\xaa\xbb\xcc\xdd\xee\xff");
    assert_eq!(guid.to_string(), "00112233-4455-6677-8899-aabbccddeeff");
    assert_eq!("{00112233-4455-6677-8899-AABBCCDDEEFF}".parse(), Ok(guid));
    for bad in [
        "",
        "00112233-4455-6677-8899-aabbccddeefg",
        "00112233x4455-6677-8899-aabbccddeeff",
    ] {
        assert!(bad.parse::<Guid>().is_err(), "{bad}");
    }
    assert!("+5ce8765".parse::<TypeHash>().is_err());
}

#[test]
fn a_location_points_only_forward() {
    assert_eq!(Location::new(8, 8, 1), None);
    assert_eq!(Location::new(8, 4, 1), None);
    assert_eq!(Location::new(0, 1 << 32, 1), None);
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(256))]

    #[test]
    fn ids_survive_text_and_hash_as_specified(
        bytes: [u8; 16],
        ty: u32,
        part in prop_oneof![0..70_000u32, any::<u32>()],
    ) {
        let id = ResourceId::new(Guid::from_bytes(bytes), TypeHash::new(ty), part);
        prop_assert_eq!(id.to_string().parse(), Ok(id));
        let word = u64::from(ty) | u64::from(part) << 32;
        let seed = u32::from_le_bytes(*bytes.first_chunk().unwrap());
        prop_assert_eq!(id.hash32(), fnv1a32_seeded(&word.to_le_bytes(), seed));
        let hash = ContentHash::from_bytes(bytes);
        prop_assert_eq!(hash.to_string().parse(), Ok(hash));
    }
}
