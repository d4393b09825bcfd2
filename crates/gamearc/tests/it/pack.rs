use std::fs;

use gamearc::kf2::t;
use gamearc::{Error, Job, Warning, kfc, rff};
use gamearc_samples::testing::{damaged, snapshot};
use gamearc_samples::{self as samples, kf2};

use crate::{Workshop, entries, read, single_files};

fn sounds() -> Workshop {
    Workshop::of("SOUNDS.RFF", &samples::rff::archive(rff::Version::V301))
}

#[test]
fn an_untouched_folder_gives_the_same_bytes() {
    for (name, bytes) in single_files() {
        let workshop = Workshop::of(name, &bytes);
        fs::write(workshop.files.join("Thumbs.db"), "litter").unwrap();
        assert!(workshop.repacked().unwrap() == bytes, "{name}");
    }
}

#[test]
fn what_was_not_extracted_is_not_lost() {
    for (name, bytes) in single_files() {
        let workshop = Workshop::partial(name, &bytes, |_| false);
        assert!(
            matches!(workshop.repacked(), Err(Error::NotExtracted(_))),
            "{name}"
        );
        workshop.pack().unwrap();
        assert!(fs::read(&workshop.archive).unwrap() == bytes, "{name}");
    }
}

#[test]
fn an_rff_takes_edited_added_and_deleted_files_and_an_edited_manifest() {
    let workshop = sounds();
    fs::write(workshop.files.join("GONG.SFX"), "louder").unwrap();
    fs::write(workshop.files.join("new.raw"), "added").unwrap();
    fs::write(workshop.files.join("bell.bin"), "ding").unwrap();
    fs::remove_file(workshop.files.join("README.TXT")).unwrap();
    workshop.edit_manifest(
        "\"entries\": [",
        r#""entries": [{"name": "bell.sfx", "file": "bell.bin", "id": -2, "flags": ["Preload"],}, // mine"#,
    );
    workshop.edit_manifest("4096", "\"0x2000\"");
    assert!(
        matches!(&workshop.pack().unwrap()[..], [Warning::LeftOut { entry, .. }] if entry == "README.TXT")
    );
    let listing: Vec<_> = gamearc::open(&workshop.archive)
        .unwrap()
        .entries()
        .map(|entry| entry.to_string())
        .collect();
    let expected = [
        "BELL.SFX\t4\tid 4294967294, preload,",
        "GONG.RAW\t600\tenciphered,",
        "GONG.SFX\t6\tid 12000,",
        "WALK.SEQ\t12\tid 8192,",
        "WALK.SEQ\t12\tid 4097,",
        "NEW.RAW\t5\t",
    ];
    assert!(
        listing.len() == 6
            && listing
                .iter()
                .zip(expected)
                .all(|(line, start)| line.starts_with(start)),
        "{listing:#?}"
    );
}

#[test]
fn mistakes_are_named_and_write_nothing() {
    let refusal = |prepare: &dyn Fn(&Workshop)| {
        let workshop = sounds();
        prepare(&workshop);
        let (before, error) = (
            snapshot(workshop.root.path()),
            workshop.pack().unwrap_err().to_string(),
        );
        assert_eq!(snapshot(workshop.root.path()), before);
        error
    };
    for (old, new, message) in [
        ("\"version\": 1", "\"version\": 2", "of version 2"),
        ("\"time\"", "\"tiem\"", "unknown field `tiem`"),
        (
            "\"WALK (2).SEQ\"",
            "\"../SOUNDS.RFF\"",
            "must lie inside the folder",
        ),
        ("\"enciphered\"", "\"secret\"", "is no flag"),
        ("12000", "1.5", "expected an id"),
    ] {
        let error = refusal(&|workshop| workshop.edit_manifest(old, new));
        assert!(
            error.contains("manifest.json") && error.contains(message),
            "{error}"
        );
    }
    assert!(
        refusal(&|workshop| fs::write(workshop.files.join("much too long.raw"), "x").unwrap())
            .contains("8.3")
    );
    assert!(
        refusal(&|workshop| fs::write(&workshop.archive, kf2::archive()).unwrap())
            .contains("another format")
    );
    #[cfg(unix)]
    assert!(
        refusal(&|workshop| std::os::unix::fs::symlink(
            &workshop.archive,
            workshop.files.join("LINK")
        )
        .unwrap())
        .contains("link")
    );
}

#[test]
fn without_a_manifest_the_files_become_an_rff() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.txt"), "a").unwrap();
    gamearc::pack(folder.path(), folder.path().join("NEW.RFF"), &Job::new()).unwrap();
    assert_eq!(
        entries(&folder.path().join("NEW.RFF")),
        [("A.TXT".to_owned(), b"a".to_vec())].into()
    );

    let (game, program) = (sounds(), tempfile::NamedTempFile::new().unwrap());
    fs::write(program.path(), "MZ").unwrap();
    for precious in [&game.archive, program.path()] {
        assert!(matches!(
            gamearc::pack(folder.path(), precious, &Job::new()),
            Err(Error::WrongTarget { .. })
        ));
    }
}

#[test]
fn t_slots_keep_their_numbers_and_only_the_right_ones_get_a_checksum() {
    let mut builder = t::Builder::new();
    builder
        .set(0, "edited in place")
        .set(2, kf2::vh())
        .set(3, kf2::vb())
        .set(4, "replaced")
        .set(5, "deleted");
    let workshop = Workshop::of("A.T", &builder.finish().unwrap().0);
    let at = |name| workshop.files.join(name);
    let (mut whole, mut sound) = (
        fs::read(at("000.raw")).unwrap(),
        fs::read(at("003.vb")).unwrap(),
    );
    whole[0] = b'E';
    *sound.last_mut().unwrap() = 0x55;
    for (name, bytes) in [
        ("000.raw", whole),
        ("003.vb", sound.clone()),
        ("004.raw", vec![7; 2048]),
        ("8.tim", kf2::tim()),
    ] {
        fs::write(at(name), bytes).unwrap();
    }
    fs::remove_file(at("005.raw")).unwrap();
    let warnings = workshop.pack().unwrap();
    assert!(
        matches!(
            warnings[..],
            [Warning::EntryGrew {
                slot: 4,
                old: 2048,
                new: 4096,
                ..
            }]
        ),
        "{warnings:?}"
    );

    let archive = t::Archive::open(&workshop.archive).unwrap();
    assert!(archive.verify().is_ok());
    let sectors: Vec<_> = archive
        .entries()
        .map(|entry| entry.bytes().len() / 2048)
        .collect();
    assert_eq!(
        (sectors[0], &sectors[4..8], sectors.len()),
        (1, &[2, 0, 0, 0][..], 9)
    );
    assert_eq!(
        [0, 8].map(|slot| archive.get(slot).unwrap().payload()),
        [&b"Edited in place"[..], &kf2::tim()]
    );
    assert_eq!(archive.get(3).unwrap().bytes(), sound);
}

#[test]
fn a_kfc_is_created_or_patched() {
    let (game, work) = (samples::kfc::temporary_game(), tempfile::tempdir().unwrap());
    let (files, copy, stock) = (
        work.path().join("files"),
        work.path().join("copy"),
        snapshot(game.path()),
    );
    let archive = gamearc::open(game.path()).unwrap();
    assert!(archive.extract(&files, &Job::new()).unwrap().report.is_ok());
    let names: Vec<_> = archive
        .entries()
        .map(|entry| entry.name().to_owned())
        .collect();
    drop(archive);
    for target in [&copy, game.path()] {
        gamearc::pack(&files, target, &Job::new()).unwrap();
    }
    assert_eq!(
        (entries(&copy), snapshot(game.path())),
        (entries(game.path()), stock.clone())
    );

    fs::write(files.join(format!("resources/{}.bin", names[0])), "edited").unwrap();
    fs::remove_file(files.join(format!("resources/{}.bin", names[1]))).unwrap();
    fs::write(files.join(format!("contents/{}.bin", names[8])), "edited").unwrap();
    assert!(matches!(
        gamearc::pack(&files, game.path(), &Job::new()).unwrap()[..],
        [
            Warning::ContentRenamed { .. },
            Warning::Removed {
                resources: 1,
                contents: 0,
                ..
            }
        ]
    ));
    let new_content = kfc::ContentHash::of(b"edited").to_string();
    let edited = Some(b"edited".to_vec());
    assert_eq!(
        [&names[0], &names[1], &new_content].map(|name| read(game.path(), name)),
        [edited.clone(), None, edited]
    );
    kfc::restore(game.path(), &Job::new()).unwrap();
    assert_eq!(snapshot(game.path()), stock);

    let partial = work.path().join("partial");
    assert_eq!(
        gamearc::open(game.path())
            .unwrap()
            .extract_where(&partial, |name| name == names[0], &Job::new())
            .unwrap()
            .written,
        1
    );
    gamearc::pack(&partial, game.path(), &Job::new()).unwrap();
    assert_eq!(snapshot(game.path()), stock);
    let updated = work.path().join("updated/enshrouded.kfc");
    samples::kfc::write_game(
        &updated,
        kfc::Version::Kfc4,
        samples::kfc::Layout::EarlyAccess,
    );
    assert!(matches!(
        gamearc::pack(&files, &updated, &Job::new()),
        Err(Error::WrongTarget { .. })
    ));
    assert!(matches!(
        gamearc::open(updated).unwrap().extract(&files, &Job::new()),
        Err(Error::WrongTarget { .. })
    ));

    fs::remove_dir_all(files.join("contents")).unwrap();
    gamearc::pack(&files, game.path(), &Job::new()).unwrap();
    assert!(read(game.path(), &names[8]).is_some());
}

/// Users keep these folders, so these texts must pack to these bytes in every release.
#[test]
fn manifests_of_version_1_stay_readable() {
    let header = "5246461a0002aabb220000000100000000000000000000000000000000000000";
    let rff = format!(
        r#"{{"version": "0x200", "header": "{header}", "hiddenData": [{{"offset": 32, "bytes": "ee"}}],
            "entries": [{{"name": "A.B", "file": "000.raw", "id": 7, "flags": ["preload"], "time": 9, "place": [33, 1]}}]}}"#
    );
    let t = r#"{"name": "A.T", "slotCount": 2, "headerSectors": 1, "headerPadding": "ee", "trailing": "dd",
                "entries": [{"slot": 0, "size": 2048, "lastWord": "00000000", "ending": "checksum"}]}"#;
    let mix = r#"{"layout": "sized", "trailing": "00", "checksum": false, "members": [{"size": 1, "padding": 0, "omitted": false}]}"#;
    let zeros = |count: usize| "00".repeat(count);
    for (format, archive, expected) in [
        (
            "rff",
            &*rff,
            format!(
                "{header} ee 78 {} 21000000 01000000 00000000 09000000 05 420000 41{} 07000000",
                zeros(16),
                zeros(7)
            ),
        ),
        (
            "t",
            t,
            format!(
                "0200 0100 0200 0200 {} ee  78 {} f0563412  dd",
                zeros(2039),
                zeros(2043)
            ),
        ),
        ("mix", mix, "01000000 78 00".to_owned()),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(
            folder.path().join("manifest.json"),
            format!(r#"{{"version": 1, "format": "{format}", "archive": {archive}}}"#),
        )
        .unwrap();
        fs::write(folder.path().join("000.raw"), "x").unwrap();
        gamearc::pack(folder.path(), folder.path().join("out"), &Job::new()).unwrap();
        assert_eq!(
            fs::read(folder.path().join("out")).unwrap(),
            samples::testing::from_hex(&expected),
            "{format}"
        );
    }

    let folder = tempfile::tempdir().unwrap();
    let kfc = r#"{"name": "a", "version": "KFC3", "build": "b", "partial": false, "internalHashes": {"000000aa": 5}}"#;
    let id = "11111111-1111-1111-1111-111111111111_000000aa_0";
    fs::create_dir(folder.path().join("resources")).unwrap();
    fs::write(folder.path().join(format!("resources/{id}.bin")), "x").unwrap();
    fs::write(
        folder.path().join("manifest.json"),
        format!(r#"{{"version": 1, "format": "kfc", "archive": {kfc}}}"#),
    )
    .unwrap();
    gamearc::pack(folder.path(), folder.path().join("out"), &Job::new()).unwrap();
    assert_eq!(read(&folder.path().join("out/a.kfc"), id).unwrap(), b"x");
}

#[test]
fn damaged_manifests_give_errors() {
    for (name, bytes) in single_files().into_iter().step_by(2) {
        let workshop = Workshop::of(name, &bytes);
        let path = workshop.files.join("manifest.json");
        let sound = fs::read(&path).unwrap();
        let refused = damaged(&sound, 300).filter(|text| {
            fs::write(&path, text).unwrap();
            workshop.repacked().is_err()
        });
        assert!(refused.count() > 200);
    }
}
