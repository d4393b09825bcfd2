//! `pack` never destroys what the folder did not know, and goes on packing its own archive.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use gamearc::kf2::{mix, t};
use gamearc::kfc::{self, ResourceId};
use gamearc::{Error, Job, PackOptions, Warning, rff};
use gamearc_samples::testing::snapshot;
use gamearc_samples::{self as samples, kf2};

use crate::{Workshop, extract, extract_where, names, read, sounds};

const RECORD: &str = ".gamearc-record";

/// An RFF whose entries all hold `data`.
fn rff_of(names: &[&str], data: &str) -> Vec<u8> {
    let mut builder = rff::Builder::new(rff::Version::V301);
    for name in names {
        builder.add(name, data).unwrap();
    }
    builder.finish().unwrap().0
}

fn t_of(payloads: &[&str]) -> Vec<u8> {
    let mut builder = t::Builder::new();
    for (slot, payload) in payloads.iter().enumerate() {
        builder.set(slot, *payload);
    }
    builder.finish().unwrap().0
}

/// A sized MIX of a picture, by which it is recognised, and then `members`.
fn mix_of(members: &[&str]) -> Vec<u8> {
    let mut builder = mix::Builder::new(mix::Layout::Sized);
    builder.push(kf2::tim());
    for member in members {
        builder.push(member.as_bytes().to_vec());
    }
    builder.finish().unwrap().0
}

/// A Workshop whose archive is the sample game, alone in the workshop's root.
fn game() -> Workshop {
    let root = samples::kfc::temporary_game();
    let archive = root.path().join("enshrouded.kfc");
    let files = root.path().join("files");
    extract(&archive, &files);
    Workshop {
        root,
        archive,
        files,
    }
}

impl Workshop {
    /// Makes the folder one that a release without records extracted.
    fn without_record(self) -> Self {
        self.remove(RECORD);
        self
    }

    /// Asserts that packing is refused and changes no file, and returns the message.
    fn refusal(&self) -> String {
        let before = [snapshot(self.root.path()), snapshot(&self.files)];
        let error = self.pack().unwrap_err();
        assert!(matches!(error, Error::WrongTarget { .. }), "{error}");
        assert_eq!([snapshot(self.root.path()), snapshot(&self.files)], before);
        error.to_string()
    }

    fn force(&self) -> Vec<Warning> {
        let options = PackOptions::new().force(true);
        gamearc::pack_with(&self.files, &self.archive, &options, &Job::new()).unwrap()
    }

    /// Changes the RFF by other means than packing.
    fn edit_rff(&self, edit: impl FnOnce(&mut rff::Builder<gamearc::core::fs::FileBytes>)) {
        let mut builder = rff::Archive::open(&self.archive).unwrap().edit();
        edit(&mut builder);
        builder.save(&self.archive).unwrap();
    }

    /// Changes the KFC archive by other means than packing.
    fn edit_kfc(&self, edit: impl FnOnce(&mut kfc::Transaction)) {
        let mut transaction = kfc::Archive::open(&self.archive).unwrap().edit().unwrap();
        edit(&mut transaction);
        transaction.commit(&Job::new()).unwrap();
    }

    fn first_resource(&self) -> ResourceId {
        names(&self.archive)[0].parse().unwrap()
    }
}

fn resource_file(id: ResourceId) -> String {
    format!("resources/{id}.bin")
}

/// What `warnings` say was dropped.
fn dropped(warnings: &[Warning]) -> Vec<String> {
    let mut all = Vec::new();
    for warning in warnings {
        if let Warning::Dropped { entries, .. } = warning {
            all.extend_from_slice(entries);
        }
    }
    all
}

#[test]
fn another_archive_is_refused_with_or_without_a_record_and_force_says_what_it_drops() {
    let cases = [
        (
            rff_of(&["BELL.RAW"], "data"),
            rff_of(&["E1M1.MAP"], "data"),
            "E1M1.MAP",
        ),
        (t_of(&["a0", "a1"]), t_of(&["b0", "a1"]), "slot 0"),
        (mix_of(&["aaaa"]), mix_of(&["bbbbbbbb"]), "member 1"),
    ];
    for (own, other, lost) in cases {
        let recorded = Workshop::of("archive", &own);
        let unrecorded = Workshop::of("archive", &own).without_record();
        for workshop in [recorded, unrecorded] {
            fs::write(&workshop.archive, &other).unwrap();
            let message = workshop.refusal();
            assert!(
                message.contains(&format!("would lose {lost};")),
                "{message}"
            );
            assert_eq!(dropped(&workshop.force()), [lost]);
            assert!(fs::read(&workshop.archive).unwrap() == own);
        }
    }
}

#[test]
fn one_slot_does_not_go_into_another_t() {
    let own = t_of(&["a0", "a1", "a2"]);
    let workshop = Workshop::partial("A.T", &own, |name| name.starts_with("000"));
    workshop.write("000.raw", "edited");
    fs::write(&workshop.archive, t_of(&["b0", "b1", "b2", "b3"])).unwrap();
    assert!(workshop.refusal().contains("slot 0, slot 3"));

    let workshop = workshop.without_record();
    fs::write(&workshop.archive, t_of(&["b0", "b1", "b2"])).unwrap();
    assert!(workshop.refusal().contains("slot 0"));
}

#[test]
fn a_file_that_does_not_open_is_refused_whatever_its_name() {
    let whole = samples::rff::archive(rff::Version::V300);
    for (bytes, cause) in [
        (&b"RFF\x1a\x30\x01 the only copy"[..], "Blood Alpha"),
        (b"RFF\x1a\x00\x05 of the future", "unknown RFF version"),
        (&whole[..200], "the data ends at"),
    ] {
        let workshop = sounds();
        fs::write(&workshop.archive, bytes).unwrap();
        assert!(workshop.refusal().contains(cause));
        let warnings = workshop.force();
        assert!(
            matches!(&warnings[..], [Warning::Overwritten { reason, .. }] if reason.contains(cause))
        );
    }
}

#[test]
fn the_folders_own_archive_is_repaired_when_it_is_cut_short() {
    let workshop = sounds();
    let whole = fs::read(&workshop.archive).unwrap();
    fs::write(&workshop.archive, &whole[..200]).unwrap();
    assert!(workshop.pack().unwrap().is_empty());
    assert_eq!(fs::read(&workshop.archive).unwrap(), whole);
}

#[test]
fn entries_that_were_added_or_changed_by_other_means_are_not_lost() {
    for workshop in [sounds(), sounds().without_record()] {
        workshop.edit_rff(|builder| {
            builder.put("README.TXT", "a mod").unwrap();
            builder.add("NEW.RAW", "a mod").unwrap();
        });
        assert!(workshop.refusal().contains("README.TXT, NEW.RAW"));
    }

    // Only a record can tell these.
    let workshop = sounds();
    workshop.edit_rff(|builder| {
        builder.put("GONG.RAW", [0; 600]).unwrap();
        builder.entry("GONG.SFX").unwrap().set_id(5);
    });
    assert!(workshop.refusal().contains("GONG.RAW, GONG.SFX (id 5)"));
}

#[test]
fn a_change_to_an_entry_that_was_not_extracted_is_passed_on_but_never_overwritten() {
    let both = rff_of(&["A.RAW", "B.RAW"], "old");
    let workshop = Workshop::partial("S.RFF", &both, |name| name == "A.RAW");
    workshop.edit_rff(|builder| {
        builder.put("B.RAW", "a mod").unwrap();
    });
    workshop.write("A.RAW", "edited");
    assert!(workshop.pack().unwrap().is_empty());
    assert_eq!(read(&workshop.archive, "B.RAW").unwrap(), b"a mod");

    workshop.write("B.RAW", "mine");
    assert!(workshop.refusal().contains("B.RAW"));
}

#[test]
fn extracting_more_does_not_vouch_for_the_files_of_an_earlier_extraction() {
    let both = rff_of(&["A.RAW", "B.RAW"], "old");
    let workshop = Workshop::partial("S.RFF", &both, |name| name == "A.RAW");
    let extract_b = || extract_where(&workshop.archive, &workshop.files, |name| name == "B.RAW");
    extract_b();
    workshop.write("A.RAW", "edited");
    workshop.pack().unwrap();

    workshop.edit_rff(|builder| {
        builder.put("A.RAW", "a mod").unwrap();
    });
    extract_b();
    assert!(workshop.refusal().contains("A.RAW"));
}

/// A folder with a file to edit, and the name of one to add.
struct Session {
    workshop: Workshop,
    edited: String,
    added: String,
}

fn sessions() -> [Session; 4] {
    let session = |workshop, edited: &str, added: &str| Session {
        workshop,
        edited: edited.to_owned(),
        added: added.to_owned(),
    };
    let game = game();
    let id = game.first_resource();
    let new_id = ResourceId::new(id.guid(), id.type_hash(), 77);
    [
        session(sounds(), "README.TXT", "NEW.RAW"),
        session(
            Workshop::of("A.T", &t_of(&["a", "b"])),
            "000.raw",
            "005.raw",
        ),
        session(
            Workshop::of("A.MIX", &mix_of(&["aaaa"])),
            "001.raw",
            "002.raw",
        ),
        session(game, &resource_file(id), &resource_file(new_id)),
    ]
}

impl Session {
    /// Edits, adds and removes files, and packs after each step.
    fn pack_again_and_again(&self, target: &Path) {
        let Self {
            workshop,
            edited,
            added,
        } = self;
        let pack = || {
            let warnings = gamearc::pack(&workshop.files, target, &Job::new()).unwrap();
            assert!(dropped(&warnings).is_empty(), "{warnings:?}");
        };
        for data in ["one.", "and two."] {
            workshop.write(edited, data);
            pack();
            workshop.write(added, data);
            pack();
        }
        for file in [added, edited] {
            workshop.remove(file);
            pack();
        }
        workshop.write(edited, "back");
        pack();
        let entry = edited
            .trim_start_matches("resources/")
            .trim_end_matches(".bin");
        assert!(
            read(target, entry).unwrap().starts_with(b"back"),
            "{edited}"
        );
    }

    fn new_path(&self) -> PathBuf {
        let name = self.workshop.archive.file_name().unwrap();
        let folder = self.workshop.root.path().join("new");
        fs::create_dir(&folder).unwrap();
        folder.join(name)
    }
}

#[test]
fn a_folder_packs_again_and_again_to_a_new_path_and_into_its_own_archive() {
    for has_record in [true, false] {
        for session in sessions() {
            if !has_record {
                session.workshop.remove(RECORD);
            }
            session.pack_again_and_again(&session.new_path());
            session.pack_again_and_again(&session.workshop.archive);
        }
    }
}

#[test]
fn plain_files_pack_again_and_again_but_a_deleted_manifest_loses_no_id() {
    let workshop = sounds();
    workshop.remove("manifest.json");
    workshop.remove("WALK (2).SEQ");
    assert!(workshop.refusal().contains("GONG.SFX (id 12000)"));

    let session = Session {
        workshop,
        edited: "README.TXT".to_owned(),
        added: "NEW.RAW".to_owned(),
    };
    session.pack_again_and_again(&session.new_path());
}

#[test]
fn a_crash_between_the_record_and_the_archive_blocks_nothing() {
    let workshop = sounds();
    workshop.write("README.TXT", "first");
    workshop.pack().unwrap();
    let before_crash = fs::read(&workshop.archive).unwrap();
    workshop.write("README.TXT", "second");
    workshop.pack().unwrap();
    fs::write(&workshop.archive, before_crash).unwrap();

    workshop.write("README.TXT", "third");
    assert!(workshop.pack().unwrap().is_empty());
}

#[test]
fn a_record_that_cannot_be_written_or_read_is_a_warning() {
    let workshop = sounds();
    let record = workshop.files.join(RECORD);
    let writable = record.metadata().unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(&record, read_only).unwrap();
    assert!(workshop.pack().unwrap().is_empty());
    workshop.write("README.TXT", "edited");
    for _ in 0..2 {
        assert!(matches!(
            workshop.pack().unwrap()[..],
            [Warning::NoRecord(_)]
        ));
    }
    assert_eq!(read(&workshop.archive, "README.TXT").unwrap(), b"edited");

    fs::set_permissions(&record, writable).unwrap();
    workshop.write(RECORD, "{");
    assert!(matches!(
        workshop.pack().unwrap()[..],
        [Warning::NoRecord(_)]
    ));
    assert!(workshop.pack().unwrap().is_empty());
}

#[test]
fn without_a_record_an_edited_manifest_still_fits_its_archive() {
    let workshop = sounds().without_record();
    workshop.edit_manifest(r#""name": "README.TXT""#, r#""name": "INFO.TXT""#);
    workshop.edit_manifest("4096", "5000");
    let path = workshop.files.join("manifest.json");
    let mut manifest: serde_json::Value =
        serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    manifest["archive"]["entries"].as_array_mut().unwrap().pop();
    fs::write(path, manifest.to_string()).unwrap();
    workshop.remove("WALK.SEQ");

    assert!(workshop.pack().unwrap().is_empty());
    assert_eq!(
        names(&workshop.archive),
        ["GONG.RAW", "GONG.SFX", "INFO.TXT", "WALK.SEQ"]
    );
}

#[test]
fn without_a_record_what_may_be_the_folders_earlier_edit_goes_with_a_warning_once() {
    for Session {
        workshop, edited, ..
    } in sessions()
    {
        workshop.write(&edited, "packed by an old release");
        workshop.pack().unwrap();
        let workshop = workshop.without_record();

        workshop.write(&edited, "edited again");
        let file = fs::File::options()
            .write(true)
            .open(workshop.files.join(&edited))
            .unwrap();
        file.set_modified(SystemTime::now() + Duration::from_secs(10))
            .unwrap();
        assert_eq!(dropped(&workshop.pack().unwrap()).len(), 1, "{edited}");
        workshop.write(&edited, "and once more...");
        assert!(dropped(&workshop.pack().unwrap()).is_empty(), "{edited}");
    }
}

#[test]
fn a_mod_in_a_kfc_archive_is_not_undone() {
    for workshop in [game(), game().without_record()] {
        let changed = workshop.first_resource();
        let added = ResourceId::new(changed.guid(), changed.type_hash(), 77);
        let content = kfc::ContentHash::of(b"a mod");
        workshop.edit_kfc(|transaction| {
            transaction.put_resource(changed, "a mod").unwrap();
            transaction.put_resource(added, "a mod").unwrap();
            transaction.add_content("a mod").unwrap();
        });
        assert!(workshop.refusal().contains(&changed.to_string()));
        let expected = [
            format!("resource {changed}"),
            format!("resource {added}"),
            format!("content {content}"),
        ];
        assert_eq!(dropped(&workshop.force()), expected);
        assert_eq!(read(&workshop.archive, &added.to_string()), None);
    }
}

#[test]
fn a_kfc_resource_that_was_not_extracted_is_replaced_only_if_it_is_unchanged() {
    for is_modded in [false, true] {
        let workshop = game();
        fs::remove_dir_all(&workshop.files).unwrap();
        extract_where(&workshop.archive, &workshop.files, |_| false);
        let id = workshop.first_resource();
        workshop.write(&resource_file(id), "mine");
        if is_modded {
            workshop.edit_kfc(|transaction| transaction.put_resource(id, "a mod").unwrap());
            workshop.refusal();
        } else {
            assert!(workshop.pack().unwrap().is_empty());
        }
    }
}

/// Users keep these folders, so a digest must never change.
#[test]
fn records_of_version_1_stay_valid() {
    let workshop = Workshop::of("A.RFF", &rff_of(&["A.RAW"], "data"));
    let record = fs::read_to_string(workshop.files.join(RECORD)).unwrap();
    let expected = r#"{"version":1,"origin":"extraction","digests":"72f7fef574b1b8e9"}"#;
    assert_eq!(record, expected);
}
