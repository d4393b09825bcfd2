use gamearc_rff::{Archive, Builder, Error, Flags, Name, Version, Warning};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{Listing, built, listing, plain_archive, record};

/// Hidden bytes, entries that overlap, data behind the FAT, and offsets that point at nothing.
fn odd_layout() -> Vec<u8> {
    let records = [
        record(36, 4, 0, b"DATB\0\0\0\0\0\0\0", 0),
        record(34, 4, 0xc1, b"DATA\0\0\0\0\0\0\0", 5),
        record(0, 0, 0, b"DATEMPTY\0\0\0", 9),
        record(35, 0, 0, b"DATMARK\0\0\0\0", 0),
        record(42 + 5 * 48, 2, 0, b"DATLAST\0\0\0\0", 0),
    ];
    plain_archive(b"..abcdef,,", &records, b"zz!")
}

#[test]
fn an_unedited_archive_keeps_every_byte_also_when_taken_apart() {
    let empty_with_junk_offset = [
        &b"RFF\x1a\x01\x03\0\0\xff\xff\xff\xff"[..],
        &[0; 20],
        b"tail",
    ]
    .concat();
    for bytes in [odd_layout(), empty_with_junk_offset] {
        let archive = Archive::parse(&bytes).unwrap();
        let mut pieces = Builder::from_raw(*archive.header()).unwrap();
        for entry in archive.entries() {
            pieces
                .push_raw(*entry.raw(), archive.read(entry).unwrap().into_owned())
                .unwrap();
        }
        for range in archive.hidden_data() {
            pieces.push_hidden(
                range.start as u32,
                bytes[range.start as usize..range.end as usize].to_vec(),
            );
        }
        assert_eq!(pieces.finish().unwrap().0, bytes);
        assert_eq!(archive.edit().finish().unwrap().0, bytes);
    }
}

#[test]
fn hidden_data_stays_until_compacted() {
    let archive = Archive::parse(odd_layout()).unwrap();
    assert_eq!(archive.hidden_data(), [32..34, 40..42, 284..285]);
    let mut builder = archive.edit();
    builder.put("a.dat", "AAAA").unwrap();
    builder.add("new", "N").unwrap();
    let edited = built(builder);
    assert_eq!(
        edited.source()[16..45],
        [&[0xee; 16][..], b"..AAAAcdef,,N"].concat()
    );
    assert_eq!(
        listing(&edited)[1],
        ("A.DAT".into(), Some(5), 0xc1, b"AAAA".into())
    );

    let (before, mut builder) = (listing(&edited), edited.edit());
    builder.compact();
    let compacted = built(builder);
    assert_eq!(
        (compacted.hidden_data(), listing(&compacted)),
        (vec![], before)
    );
}

#[test]
fn an_external_entry_with_junk_in_its_record_survives_a_shrinking_file() {
    let mut external = record(200, 50, Flags::EXTERNAL.bits(), b"DATA\0\0\0\0\0\0\0", 0);
    external[..16].fill(0xcc);
    let mut builder = Archive::parse(plain_archive(&[b'.'; 300], &[external], b""))
        .unwrap()
        .edit();
    builder.compact();
    assert_eq!(
        built(builder).source()[32..],
        record(200, 50, 2, b"DATA\0\0\0\0\0\0\0", 0)
    );
}

#[test]
fn what_would_hurt_the_game_is_refused_or_reported() {
    for bad in ["", ".DAT", "NINECHARS.A", "A.FOUR", "A.B.C", "SUB/A", "É"] {
        assert!(
            matches!(bad.parse::<Name>(), Err(Error::BadName(_))),
            "{bad}"
        );
    }
    let mut builder = Builder::new(Version::V301);
    let mut entry = builder.add("A", "").unwrap();
    assert!(matches!(
        entry.set_flags(Flags::from_bits_retain(0x20)),
        Err(Error::CrashingFlag(_))
    ));
    entry.set_flags(Flags::EXTERNAL).unwrap();
    assert!(matches!(
        entry.set_flags(Flags::empty()),
        Err(Error::External(_))
    ));
    assert!(matches!(
        builder.finish().unwrap().1[..],
        [Warning::Empty(_)]
    ));
}

#[test]
fn an_archive_is_saved_over_itself() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("A.RFF");
    Builder::new(Version::V301).save(&path).unwrap();
    assert_eq!(
        std::fs::read(&path).unwrap(),
        [&b"RFF\x1a\x01\x03\0\0\x20"[..], &[0; 23]].concat()
    );
    let mut builder = Archive::open(&path).unwrap().edit();
    builder.add("A", "x").unwrap();
    builder.save(&path).unwrap();
    assert_eq!(
        listing(&Archive::open(&path).unwrap()),
        [("A".into(), None, 0, b"x".into())]
    );
}

fn from_listing(rows: &[(String, Option<u32>, u8)], data: u8) -> Archive<Vec<u8>> {
    let mut builder = Builder::new(Version::V301);
    for (number, (name, id, flags)) in (0..).zip(rows) {
        let mut entry = builder.add(name, [data, number]).unwrap();
        entry.set_flags(Flags::from_bits_retain(*flags)).unwrap();
        if let Some(id) = id {
            entry.set_id(*id);
        }
    }
    built(builder)
}

fn rows() -> impl Strategy<Value = Vec<(String, Option<u32>, u8)>> {
    vec(
        (
            "[A-C]\\.(SFX|SEQ)",
            proptest::option::of(0..3_u32),
            prop_oneof![Just(0), Just(0x14)],
        ),
        0..8,
    )
}

#[test]
fn an_overlay_without_ids_keeps_the_games() {
    let mut builder = from_listing(
        &[("A.SFX".into(), Some(7), 0), ("B.SFX".into(), None, 0)],
        0,
    )
    .edit();
    let partial = from_listing(&[("A.SFX".into(), None, 0)], 1);
    let replaced = builder.overlay(&partial).unwrap()[0].replaced.unwrap();
    assert_eq!(replaced.id(), Some(7.into()));
    assert!(
        partial.read(replaced).is_err(),
        "an entry is read only from its own archive"
    );
    assert_eq!(
        listing(&built(builder)),
        [
            ("A.SFX".into(), Some(7), 1, vec![1, 0]),
            ("B.SFX".into(), None, 0, vec![0, 1])
        ]
    );
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(256))]

    #[test]
    fn every_lookup_that_an_overlay_answers_gives_its_data(base in rows(), over in rows()) {
        let (base, over) = (from_listing(&base, 0), from_listing(&over, 1));
        let mut builder = Archive::parse(base.source()).unwrap().edit();
        builder.overlay(&over).unwrap();
        let merged = built(builder);
        let data = |archive: &Archive<Vec<u8>>, entry: Option<_>| archive.read(entry.unwrap()).unwrap().into_owned();
        for entry in over.entries() {
            let name = entry.name();
            prop_assert_eq!(data(&merged, merged.find(name.to_bytes())), data(&over, over.find(name.to_bytes())));
            if let Some(id) = entry.id() {
                prop_assert_eq!(data(&merged, merged.find_id(name.extension(), id)), data(&over, over.find_id(name.extension(), id)));
            }
        }
        for entry in base.entries() {
            prop_assert!(entry.id().is_none_or(|id| merged.find_id(entry.name().extension(), id).is_some()));
        }
    }

    #[test]
    fn random_edits_agree_with_a_plain_list(edits in vec((0..9, "[A-D]\\.DAT", 0..4_u32, vec(any::<u8>(), 0..300)), 0..24)) {
        let start = Archive::parse(odd_layout()).unwrap();
        let (mut model, mut builder): (Listing, _) = (listing(&start), start.edit());
        for (kind, name, number, data) in edits {
            let found = model.iter().rposition(|row| row.0 == name);
            match (kind, found) {
                (0, _) => {
                    builder.set_version(Version::new([0x200, 0x300, 0x301, 0x3ff][number as usize]).unwrap());
                    builder = built(builder).edit();
                }
                (1, _) | (2, None) => {
                    if kind == 1 { builder.add(&name, data.clone()) } else { builder.put(&name, data.clone()) }.unwrap();
                    model.push((name, None, 0, data));
                }
                (_, None) => prop_assert!(builder.entry(&name).is_err()),
                (_, Some(at)) => {
                    let (mut entry, row) = (builder.entry(&name).unwrap(), &mut model[at]);
                    match kind {
                        2 | 3 => {
                            entry.set_data(data.clone()).unwrap();
                            row.3 = data;
                        }
                        4 => {
                            entry.remove();
                            model.remove(at);
                        }
                        5 => {
                            row.0 = format!("{}.DAT", char::from(b'A' + number as u8));
                            entry.rename(&row.0).unwrap();
                        }
                        6 => {
                            entry.set_id(number);
                            (row.1, row.2) = (Some(number), row.2 | 1);
                        }
                        7 => {
                            entry.clear_id();
                            (row.1, row.2) = (None, row.2 & !1);
                        }
                        _ => {
                            entry.set_flags(Flags::from_bits_retain(number as u8 * 8)).unwrap();
                            row.2 = (number as u8 * 8) | (row.2 & 1);
                        }
                    }
                }
            }
        }
        prop_assert_eq!(listing(&built(builder)), model);
    }
}
