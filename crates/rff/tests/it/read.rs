use gamearc_rff::{Archive, Builder, Error, Flags, Version, Warning};
use gamearc_samples::testing::{damaged, from_hex};

use crate::{built, listing, plain_archive, record, row};

#[test]
fn the_fat_masks_are_the_games() {
    for (version, fat_offset, mask) in [
        (0x200, 1500, "00 00 00 00 00 00 00 00"),
        (0x300, 1500, "ee ee ef ef f0 f0 f1 f1"),
        (0x300, 1501, "ee ef ef f0 f0 f1 f1 f2"),
        (0x300, 510, "ff ff 00 00 01 01 02 02"),
        (0x301, 1501, "dd dd de de df df e0 e0"),
        (0x302, 101, "97 98 98 99 99 9a 9a 9b"),
    ] {
        let mut builder = Builder::new(Version::new(version).unwrap());
        let zeros = vec![0; fat_offset - 32];
        let mut entry = builder.add("A", zeros.clone()).unwrap();
        entry.set_flags(Flags::ENCIPHERED).unwrap();
        let archive = built(builder);
        assert_eq!(archive.source()[fat_offset..][..8], from_hex(mask));

        let mask_at = |at: usize| if at < 256 { at as u8 / 2 } else { 0 };
        let entry_mask: Vec<_> = (0..zeros.len()).map(mask_at).collect();
        assert_eq!(archive.source()[32..fat_offset], entry_mask);
        assert_eq!(listing(&archive), [row("A", None, 0x10, &zeros)]);
    }
}

#[test]
fn lookups_follow_the_game() {
    let records = [
        record(32, 1, 1, b"SFXA\0\0\0\0\0\0\0", 0),
        record(33, 1, 0, b"SFXA\0\0\0\0\0\0\0", 7),
        record(34, 1, 0, b"sfxa\0\0\0\0\0\0\0", 0),
        record(35, 1, 1, b"\0\0\0b\0junk\0\0", 0),
        record(36, 1, 1, b"SFXEIGHTCHR", 0),
    ];
    let archive = Archive::parse(plain_archive(b"01234", &records, b"")).unwrap();
    let index = |entry: Option<gamearc_rff::Entry>| entry.map(|entry| entry.index());
    assert_eq!(
        ["a.sfx", "B", "eightchr.sfx", "EIGHTCHRS.SFX"].map(|name| index(archive.find(name))),
        [Some(1), Some(3), Some(4), None]
    );
    assert_eq!(
        [("sfx", 0), ("SFX", 7), ("", 0), ("SFXY", 0)]
            .map(|(ty, id)| index(archive.find_id(ty, id))),
        [Some(4), None, Some(3), None]
    );
    assert!(matches!(
        archive.verify().warnings(),
        [Warning::UnfindableName(_), Warning::UnfindableName(_)]
    ));
}

#[test]
fn refusals_name_the_cause() {
    let refusal = |bytes: &[u8]| Archive::parse(bytes).unwrap_err();
    assert!(matches!(refusal(b"RFF\x1a\x30\x01"), Error::Alpha));
    assert!(matches!(
        refusal(b"RFF\x1a\x00\x04"),
        Error::UnknownVersion(0x400)
    ));
    assert!(matches!(refusal(b"RFF\x1a\x01\x03"), Error::Truncated(_)));
    assert!(matches!(refusal(b"KenSilverman"), Error::NotRff(_)));
    let mut mislabelled = plain_archive(b"x", &[record(32, 1, 0, b"DATA\0\0\0\0\0\0\0", 0)], b"");
    mislabelled[5] = 3;
    let error = refusal(&mislabelled);
    assert!(matches!(error, Error::GarbledFat { diagnosis, .. } if diagnosis.contains("0x200")));
}

#[test]
fn an_entry_past_the_end_costs_only_itself() {
    let records = [
        record(32, 9999, 0, b"DATA\0\0\0\0\0\0\0", 0),
        record(32, 1, 0, b"DATB\0\0\0\0\0\0\0", 0),
    ];
    let archive = Archive::parse(plain_archive(b"x", &records, b"")).unwrap();
    assert!(matches!(
        archive.verify().faults(),
        [Error::EntryTruncated { index: 0, .. }]
    ));
    assert_eq!(*archive.read(archive.get(1).unwrap()).unwrap(), *b"x");
    assert!(archive.edit().finish().is_err());
}

#[test]
fn an_external_entry_comes_from_its_loose_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("A.RFF");
    let external = record(0xffff_fff0, 4, 0x12, b"DATLOOSE\0\0\0", 0);
    std::fs::write(&path, plain_archive(b"", &[external], b"")).unwrap();
    let archive = Archive::open(&path).unwrap();
    assert!(archive.verify().is_ok());
    let error = archive.read(archive.get(0).unwrap()).unwrap_err();
    assert!(matches!(error.innermost(), Error::External(_)));
    std::fs::write(folder.path().join("loose.dat"), "plain and more").unwrap();
    assert_eq!(listing(&archive)[0].data, b"plai");
}

/// The data of each entry, or `None` where it cannot be read.
fn readable_data(archive: &Archive<impl AsRef<[u8]>>) -> Vec<Option<Vec<u8>>> {
    let read = |entry| archive.read(entry).ok().map(Vec::from);
    archive.entries().map(read).collect()
}

#[test]
fn errors_give_their_innermost_cause_and_the_systems_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("A.RFF");
    let missing = Archive::open(&path).unwrap_err();
    assert_eq!(
        missing.io_error().unwrap().kind(),
        std::io::ErrorKind::NotFound
    );

    std::fs::write(&path, b"RFF\x1a\x30\x01").unwrap();
    let alpha = Archive::open(&path).unwrap_err();
    assert!(matches!(alpha.innermost(), Error::Alpha));
    assert!(alpha.io_error().is_none());
}

#[test]
fn damaged_archives_give_errors_or_survive_a_rewrite() {
    let mut opened = 0;
    for version in [Version::V200, Version::V301] {
        let mut builder = Builder::new(version);
        for (name, len) in [("A.DAT", 5), ("B", 0), ("C.RAW", 300)] {
            let mut entry = builder.add(name, vec![7; len]).unwrap();
            entry.set_id(1).set_flags(Flags::ENCIPHERED).unwrap();
        }
        for bytes in damaged(&builder.finish().unwrap().0, 3000) {
            let Ok(archive) = Archive::parse(&bytes) else {
                continue;
            };
            let before = readable_data(&archive);
            let is_ok = archive.verify().is_ok();
            let rewritten = archive.edit().finish();
            assert_eq!(rewritten.is_ok(), is_ok);
            if let Ok((rewritten, _)) = rewritten {
                assert_eq!(readable_data(&Archive::parse(&rewritten).unwrap()), before);
                opened += 1;
            }
        }
    }
    assert!(opened > 1000, "{opened}");
}

#[test]
fn an_archive_is_found_in_any_case_and_without_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    std::fs::write(at("SOUNDS.RFF"), "the archive").unwrap();
    std::fs::create_dir(at("SOUNDS")).unwrap();
    for typed in ["SOUNDS.RFF", "sounds.rff", "SOUNDS", "Sounds"] {
        let found = gamearc_rff::resolve_path(at(typed));
        assert_eq!(std::fs::read(found).unwrap(), b"the archive", "{typed}");
    }
    assert_eq!(gamearc_rff::resolve_path(at("NEW")), at("NEW"));
}

#[test]
fn a_zip_file_and_a_folder_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("MOD.RFF");
    std::fs::write(&path, b"PK\x03\x04 and more").unwrap();
    let zip = Archive::open(&path).unwrap_err();
    assert!(matches!(zip.innermost(), Error::Foreign(_)));
    let game = Archive::open(folder.path()).unwrap_err();
    assert_eq!(
        game.io_error().unwrap().kind(),
        std::io::ErrorKind::IsADirectory
    );
}

#[test]
fn many_entries_with_one_cause_give_one_message() {
    let mut records = vec![record(32, 99_999, 0, b"DATCUT\0\0\0\0\0", 0); 50];
    records.extend(vec![record(0, 0, 0, b"DATEMPTY\0\0\0", 0); 4]);
    let report = Archive::parse(plain_archive(b"", &records, b""))
        .unwrap()
        .verify();
    let [fault] = report.faults() else {
        panic!("{report:?}");
    };
    assert!(matches!(fault, Error::Repeated { count: 50, .. }));
    assert!(matches!(
        fault.innermost(),
        Error::EntryTruncated { index: 0, .. }
    ));
    assert!(matches!(report.warnings(), [Warning::Many(all)] if all.len() == 4));
}
