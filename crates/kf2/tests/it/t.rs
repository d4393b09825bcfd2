use std::collections::BTreeMap;

use gamearc_kf2::t::{self, Archive, Builder, Checksum, SECTOR, Store};
use gamearc_kf2::{Error, Kind, Warning};
use gamearc_samples::testing::{from_hex, seeded, variants};
use gamearc_samples::{Rng, kf2 as samples};
use proptest::prelude::*;

/// Builds the archive again from nothing but what its accessors give.
pub fn repack(archive: &Archive<impl AsRef<[u8]>>) -> Vec<u8> {
    let mut builder = Builder::new();
    builder
        .set_header(archive.header_sectors(), archive.header_padding())
        .set_trailing(archive.trailing());
    for entry in archive.entries() {
        builder.set_as(entry.slot(), entry.bytes(), Store::Verbatim);
    }
    builder.finish().unwrap().0
}

/// The archive called `name` after `change`, and the warnings of that edit.
fn edited(
    file: Vec<u8>,
    name: &str,
    change: impl FnOnce(&mut Builder),
) -> (Archive<Vec<u8>>, Vec<Warning>) {
    let mut builder = Archive::parse(file).unwrap().with_name(name).edit();
    change(&mut builder);
    let (bytes, warnings) = builder.finish().unwrap();
    (Archive::parse(bytes).unwrap().with_name(name), warnings)
}

#[test]
fn writes_literal_bytes() {
    let mut builder = Builder::new();
    builder.set(1, [1, 0, 0, 0, 2]).set(2, [7; 2045]).clear(3);
    let (file, _) = builder.finish().unwrap();
    assert_eq!(file[..14], from_hex("0400 0100 0100 0200 0400 0400 0000"));
    assert_eq!(file.len(), 4 * SECTOR);
    assert_eq!(file[4092..4096], from_hex("7b563412"));

    let counting: Vec<u8> = (0..=255).cycle().take(SECTOR).collect();
    assert_eq!(t::checksum(&counting), 0x1334_547c);

    let archive = Archive::parse(file).unwrap();
    let dense: Vec<_> = archive.entries().map(t::Entry::dense_index).collect();
    assert_eq!(dense, [None, Some(0), Some(1), None]);
    assert_eq!(archive.get_dense(1).unwrap().slot(), 2);
}

#[test]
fn identifies_every_kind() {
    let archive = Archive::parse(samples::archive()).unwrap();
    let kinds: Vec<_> = archive
        .entries()
        .map(|entry| entry.kind().to_string())
        .collect();
    assert_eq!(
        kinds.join(","),
        "RTIM,TIM,empty,TMD,MO,RTIM,RTMD,sized MIX,sizeless MIX,VH,VB,SEQ,raw,empty"
    );
    for (slot, payload) in [
        (0, samples::rtim()),
        (6, samples::rtmd()),
        (9, samples::vh()),
        (10, samples::vb()),
    ] {
        assert_eq!(archive.get(slot).unwrap().payload(), payload);
    }
    let report = archive.verify();
    assert!(report.is_ok() && report.warnings().is_empty(), "{report:?}");
}

#[test]
fn sound_bodies_never_get_a_checksum() {
    let mut body = samples::vb();
    body[100] ^= 1;
    for (store, clear_header) in [
        (Store::Auto, false),
        (Store::Payload, true),
        (Store::Entry, false),
    ] {
        let (archive, warnings) = edited(samples::archive(), "", |builder| {
            builder.set_as(10, body.clone(), store);
            if clear_header {
                builder.clear(9);
            }
        });
        assert!(archive.get(10).unwrap().bytes() == body, "{store:?}");
        assert!(warnings.is_empty(), "{store:?}");
    }
    let (archive, _) = edited(samples::archive(), "", |builder| {
        builder.set_as(10, body, Store::PayloadWithChecksum);
    });
    assert!(matches!(
        archive.verify().warnings(),
        [Warning::StampedSoundBody { slot: 10, .. }]
    ));
}

#[test]
fn an_entry_patched_in_place_gets_a_new_checksum() {
    let original = Archive::parse(samples::archive()).unwrap();
    let mut entry = original.get(12).unwrap().bytes().to_vec();
    entry[0] ^= 1;
    let (archive, _) = edited(samples::archive(), "", |builder| {
        builder.set(12, entry.clone());
    });
    assert_eq!(archive.get(12).unwrap().bytes().len(), SECTOR);
    assert!(archive.verify().is_ok());

    let (archive, warnings) = edited(samples::archive(), "", |builder| {
        builder.set_as(12, entry, Store::Verbatim);
    });
    assert!(matches!(
        *warnings,
        [Warning::StoredUnchecked { slot: 12, .. }]
    ));
    assert!(matches!(
        archive.verify().faults(),
        [Error::WrongChecksum { slot: 12, .. }]
    ));
}

#[test]
fn keeps_padding_that_is_not_zero() {
    let mut builder = Builder::new();
    builder
        .set_header(3, b"left by a tool")
        .set_trailing(b"tail")
        .set(0, [samples::rtmd(), vec![9; 40]].concat());
    builder.set(1, [samples::vh(), vec![0; 16], vec![9; 40]].concat());
    let file = builder.finish().unwrap().0;
    let archive = Archive::parse(&file).unwrap();
    assert_eq!(
        archive.entries().map(t::Entry::kind).collect::<Vec<_>>(),
        [Kind::Rtmd, Kind::Vh]
    );
    assert_eq!(Kind::detect(&file), Some(Kind::T));
    assert!(repack(&archive) == file);
    let (same, _) = edited(file.clone(), "", |builder| {
        builder.set(0, samples::rtmd());
    });
    assert!(repack(&same) == file);
}

#[test]
fn warns_of_what_the_game_may_not_load() {
    // With its length and the checksum, a member takes 8 bytes more.
    let member = |len: u32| [&len.to_le_bytes()[..], &vec![1; len as usize]].concat();
    let (_, warnings) = edited(samples::fdat(), "fdat.t", |builder| {
        builder
            .set(0, member(0x11000 - 7))
            .set(1, member(0x11000 - 8))
            .set(47, &samples::rtim()[..3000]);
    });
    let [outgrown, grown, changed] = &*warnings else {
        panic!("{warnings:?}")
    };
    assert!(matches!(
        outgrown,
        Warning::OutgrowsBuffer {
            slot: 0,
            buffer: 0x11000,
            ..
        }
    ));
    assert!(matches!(grown, Warning::Grew { slot: 1, .. }));
    assert!(matches!(
        changed,
        Warning::KindChanged {
            slot: 47,
            old: Kind::Rtim,
            new: Kind::Raw,
            ..
        }
    ));

    let (_, warnings) = edited(samples::fdat(), "ITEM.T", |builder| {
        builder.push(samples::every_packet());
    });
    assert!(
        variants(&warnings).contains("70\", cause: ForeignPackets { count: 19 }"),
        "{warnings:?}"
    );

    let mut builder = Builder::new();
    builder.set_name("RTMD.T").set(0, vec![1; 0x37000]);
    let (_, warnings) = builder.finish().unwrap();
    assert!(matches!(
        *warnings,
        [Warning::OutgrowsBuffer {
            buffer: 0x37000,
            ..
        }]
    ));
}

/// The buffers that are reported when `slot` of `FDAT.T` goes from `old` to `new`.
fn outgrown_buffers(slot: usize, old: &[u8], new: &[u8]) -> Vec<usize> {
    let mut builder = Builder::new();
    builder.set(slot, old);
    let (file, _) = builder.finish().unwrap();
    let (_, warnings) = edited(file, "FDAT.T", |builder| _ = builder.set(slot, new));
    let buffer = |warning: &Warning| match *warning {
        Warning::OutgrowsBuffer { buffer, .. } | Warning::MemberOutgrowsBuffer { buffer, .. } => {
            Some(buffer)
        }
        _ => None,
    };
    warnings.iter().filter_map(buffer).collect()
}

#[test]
fn a_buffer_is_outgrown_only_by_what_is_also_longer_than_before() {
    for (slot, buffer) in [(64, 0xf800), (2, 0x14000)] {
        let fits = vec![1; buffer - 4];
        let too_long = vec![2; buffer - 3];
        assert_eq!(outgrown_buffers(slot, b"", &fits), [0; 0]);
        assert_eq!(outgrown_buffers(slot, b"", &too_long), [buffer]);
        assert_eq!(outgrown_buffers(slot, &fits, &too_long), [buffer]);
        assert_eq!(outgrown_buffers(slot, &vec![3; buffer], &too_long), [0; 0]);
    }
}

#[test]
fn the_model_packs_have_buffers_of_their_own() {
    let database = |first_pack: u32, second_pack: u32| {
        let mut mix = Vec::new();
        for len in [4, 4, 4, 4, 4, 4, 4, first_pack, second_pack] {
            mix.extend(len.to_le_bytes());
            mix.extend(vec![1; len as usize]);
        }
        mix
    };
    let full = database(0x1960, 0x15000);
    let too_long = database(0x1964, 0x15004);
    assert_eq!(outgrown_buffers(48, b"", &full), [0; 0]);
    assert_eq!(outgrown_buffers(48, &full, &too_long), [0x1960, 0x15000]);
    assert_eq!(
        outgrown_buffers(48, &database(0x1968, 4), &too_long),
        [0x15000]
    );
}

#[test]
fn the_header_grows_past_1022_slots_and_stops_at_its_limits() {
    for (slots, header_sectors, warning_count) in [(1022, 1, 0), (1023, 2, 1)] {
        let mut builder = Builder::new();
        builder.set(slots - 1, b"last");
        let (file, warnings) = builder.finish().unwrap();
        assert_eq!(
            Archive::parse(file).unwrap().header_sectors(),
            header_sectors
        );
        assert_eq!(warnings.len(), warning_count);
    }

    let mut many_slots = Builder::new();
    many_slots.clear(65535);
    assert!(matches!(many_slots.finish(), Err(Error::TooMany { .. })));

    let mut many_sectors = Builder::new();
    many_sectors.set_header(u16::MAX, []).push(b"one more");
    assert!(matches!(many_sectors.finish(), Err(Error::TooMany { .. })));
}

#[test]
fn a_sister_games_archive_gets_no_checksums() {
    let mut builder = Builder::new();
    builder
        .set_as(0, b"one", Store::PayloadWithoutChecksum)
        .set_as(1, b"two", Store::PayloadWithoutChecksum);
    let (archive, _) = edited(builder.finish().unwrap().0, "", |builder| {
        builder.set(0, [5; SECTOR]);
    });
    assert_eq!(archive.get(0).unwrap().bytes(), [5; SECTOR]);
    assert!(matches!(
        archive.verify().warnings(),
        [Warning::NoChecksums]
    ));
    assert_eq!(archive.with_name("MO.T").verify().faults().len(), 2);
}

#[test]
fn saves_over_the_open_file_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("FDAT.T");
    std::fs::write(&path, samples::fdat()).unwrap();
    let save = |store| {
        let mut builder = Archive::open(&path).unwrap().edit();
        builder.set_as(50, samples::mo(), store);
        builder.save(&path)
    };
    assert!(matches!(
        save(Store::Verbatim),
        Err(Error::PartialSector { slot: 50, .. })
    ));
    assert!(std::fs::read(&path).unwrap() == samples::fdat());
    save(Store::Auto).unwrap();
    let saved = Archive::open(&path).unwrap();
    let role = saved.get(50).unwrap().role().unwrap();
    assert_eq!(role.to_string(), "weapon model 1");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[derive(Debug, Clone)]
enum Edit {
    Set { slot: usize, payload: Vec<u8> },
    Clear { slot: usize },
    Push { payload: Vec<u8> },
}

/// Raw data without zeros, either short or of about a sector.
fn any_payload() -> impl Strategy<Value = Vec<u8>> {
    let len = prop_oneof![1..40usize, 2040..2052usize];
    (len, any::<u64>()).prop_map(|(len, seed)| {
        let noise = Rng::new(seed).bytes(len);
        noise.iter().map(|byte| byte | 0x80).collect()
    })
}

fn any_edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        (0..12usize, any_payload()).prop_map(|(slot, payload)| Edit::Set { slot, payload }),
        (0..12usize).prop_map(|slot| Edit::Clear { slot }),
        any_payload().prop_map(|payload| Edit::Push { payload }),
    ]
}

/// Makes each round of edits to an archive and to a map, and compares the two after each.
fn check_edits(rounds: Vec<Vec<Edit>>) {
    let (mut file, _) = Builder::new().finish().unwrap();
    let mut map = BTreeMap::<usize, Vec<u8>>::new();
    let slot_count = |map: &BTreeMap<usize, _>| map.keys().last().map_or(0, |last| last + 1);
    for round in rounds {
        let mut builder = Archive::parse(file).unwrap().edit();
        for edit in round {
            match edit {
                Edit::Set { slot, payload } => {
                    builder.set(slot, payload.clone());
                    map.insert(slot, payload);
                }
                Edit::Clear { slot } => {
                    builder.clear(slot);
                    map.insert(slot, Vec::new());
                }
                Edit::Push { payload } => {
                    let slot = builder.push(payload.clone());
                    assert_eq!(slot, slot_count(&map));
                    map.insert(slot, payload);
                }
            }
        }
        file = builder.finish().unwrap().0;
        let archive = Archive::parse(&file).unwrap();
        assert_eq!(archive.slot_count(), slot_count(&map));
        for entry in archive.entries() {
            let expected = map.get(&entry.slot()).cloned().unwrap_or_default();
            assert_eq!(entry.payload(), expected);
            assert_eq!(entry.checksum() == Checksum::Valid, !expected.is_empty());
        }
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn edits_agree_with_a_map(
        rounds in prop::collection::vec(prop::collection::vec(any_edit(), 0..6), 1..4),
    ) {
        check_edits(rounds);
    }
}
