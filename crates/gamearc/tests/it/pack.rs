use std::fs;

use gamearc::kf2::t;
use gamearc::{Error, Job, Warning};
use gamearc_samples::kf2;
use gamearc_samples::testing::snapshot;

use crate::{Workshop, entries, single_files, sounds};

#[test]
fn an_untouched_folder_gives_the_same_bytes() {
    for (name, bytes) in single_files() {
        let workshop = Workshop::of(name, &bytes);
        workshop.write("Thumbs.db", "a stray file");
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
    workshop.write("GONG.SFX", "louder");
    workshop.write("new.raw", "added");
    workshop.write("bell.bin", "ding");
    workshop.remove("README.TXT");
    let bell = r#"{"name": "bell.sfx", "file": "bell.bin", "id": -2, "flags": ["Preload"],}"#;
    workshop.edit_manifest(
        r#""entries": ["#,
        &format!(r#""entries": [{bell}, // mine"#),
    );
    workshop.edit_manifest("4096", r#""0x2000""#);
    let warnings = workshop.pack().unwrap();
    assert!(matches!(&warnings[..], [Warning::LeftOut { entry, .. }] if entry == "README.TXT"));

    let archive = gamearc::open(&workshop.archive).unwrap();
    let listing: Vec<_> = archive.entries().map(|entry| entry.to_string()).collect();
    let expected = [
        "BELL.SFX\t4\tid 4294967294, preload,",
        "GONG.RAW\t600\tenciphered,",
        "GONG.SFX\t6\tid 12000,",
        "WALK.SEQ\t12\tid 8192,",
        "WALK.SEQ\t12\tid 4097,",
        "NEW.RAW\t5\t",
    ];
    assert_eq!(listing.len(), 6);
    for (line, start) in listing.iter().zip(expected) {
        assert!(line.starts_with(start), "{listing:#?}");
    }
}

#[test]
fn a_sound_that_loses_its_id_or_its_sample_is_reported() {
    let workshop = sounds();
    workshop.remove("GONG.RAW");
    let warnings = workshop.pack().unwrap();
    assert!(
        warnings[1]
            .to_string()
            .starts_with("GONG.SFX plays the sample GONG.RAW")
    );

    let workshop = sounds();
    workshop.edit_manifest("12000", "null");
    let warnings = workshop.pack().unwrap();
    assert!(warnings[0].to_string().starts_with("GONG.SFX has no id"));
}

/// The error that packing gives after `prepare`. Asserts that the archive is left alone.
fn refusal(prepare: impl FnOnce(&Workshop)) -> String {
    let workshop = sounds();
    prepare(&workshop);
    let before = snapshot(workshop.root.path());
    let error = workshop.pack().unwrap_err();
    assert_eq!(snapshot(workshop.root.path()), before);
    error.to_string()
}

#[test]
fn mistakes_are_named_and_write_nothing() {
    for (old, new, message) in [
        ("\"version\": 1", "\"version\": 2", "version 2"),
        ("\"time\"", "\"tiem\"", "unknown field `tiem`"),
        ("\"WALK (2).SEQ\"", "\"../SOUNDS.RFF\"", "inside the folder"),
        ("\"enciphered\"", "\"secret\"", "\"secret\""),
        ("12000", "1.5", "expected an id"),
    ] {
        let error = refusal(|workshop| workshop.edit_manifest(old, new));
        assert!(
            error.contains("manifest.json") && error.contains(message),
            "{error}"
        );
    }
    let error = refusal(|workshop| workshop.write("much too long.raw", "x"));
    assert!(error.contains("8.3"));
    let error = refusal(|workshop| fs::write(&workshop.archive, kf2::archive()).unwrap());
    assert!(error.contains("another format"));
    #[cfg(unix)]
    {
        use std::os::unix::fs::symlink;
        let link = |workshop: &Workshop| symlink(&workshop.archive, workshop.files.join("LINK"));
        assert!(refusal(|workshop| link(workshop).unwrap()).contains("link"));
    }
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

    let game = sounds();
    let program = tempfile::NamedTempFile::new().unwrap();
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
    let mut whole = fs::read(workshop.files.join("000.raw")).unwrap();
    whole[0] = b'E';
    workshop.write("000.raw", whole);
    let mut audio = fs::read(workshop.files.join("003.vb")).unwrap();
    *audio.last_mut().unwrap() = 0x55;
    workshop.write("003.vb", &audio);
    workshop.write("004.raw", [7; 2048]);
    workshop.write("8.tim", kf2::tim());
    workshop.remove("005.raw");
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
    assert_eq!(sectors.len(), 9);
    assert_eq!(sectors[0], 1);
    assert_eq!(sectors[4..8], [2, 0, 0, 0]);
    assert_eq!(archive.get(0).unwrap().payload(), b"Edited in place");
    assert_eq!(archive.get(8).unwrap().payload(), kf2::tim());
    assert_eq!(archive.get(3).unwrap().bytes(), audio);
}

#[test]
fn a_note_that_starts_with_a_number_is_not_a_slot() {
    for (name, bytes) in [("A.T", kf2::archive()), ("SIZED.MIX", kf2::sized_mix())] {
        let workshop = Workshop::of(name, &bytes);
        for note in ["50 ideas.txt", "2024 notes", "50.txt", "050.png"] {
            workshop.write(note, "hi");
            let error = workshop.pack().unwrap_err();
            assert!(matches!(error, Error::Unpackable { .. }), "{note}");
            workshop.remove(note);
        }
        assert!(fs::read(&workshop.archive).unwrap() == bytes);
    }

    let workshop = Workshop::of("A.T", &kf2::archive());
    workshop.write("050 new wall.TIM", kf2::tim());
    workshop.pack().unwrap();
    let archive = t::Archive::open(&workshop.archive).unwrap();
    assert_eq!(archive.get(50).unwrap().payload(), kf2::tim());
}

#[test]
fn an_entry_that_was_already_larger_than_its_buffer_gets_no_warning() {
    let mut builder = t::Builder::new();
    builder.set(64, vec![1; 0x10000]);
    let workshop = Workshop::of("FDAT.T", &builder.finish().unwrap().0);
    let warnings = workshop.pack().unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
}
