//! Packing a folder into the disc that it came from.

use std::fs;

use gamearc::kf2::disc::Disc;
use gamearc::{CancelToken, Error, Job, PackOptions, Warning};
use gamearc_samples::kf2;
use gamearc_samples::testing::{corpus, sha256, variants};

use crate::{Workshop, entries, read};

fn disc() -> Workshop {
    Workshop::of("game.bin", &kf2::raw_disc())
}

fn messages(warnings: &[Warning]) -> String {
    let lines: Vec<_> = warnings.iter().map(Warning::to_string).collect();
    lines.join("\n")
}

#[test]
fn edits_are_packed_again_and_again_and_nothing_else_changes() {
    let workshop = disc();
    assert!(workshop.pack().unwrap().is_empty());
    assert!(fs::read(&workshop.archive).unwrap() == kf2::raw_disc());

    let mut expected = entries(&workshop.archive);
    workshop.write("SYSTEM.CNF.bak", "a backup");
    for text in ["short".to_owned(), "long".repeat(999), String::new()] {
        workshop.write("SYSTEM.CNF", &text);
        workshop.pack().unwrap();
        expected.retain(|(name, _)| name != "SYSTEM.CNF");
        expected.insert(("SYSTEM.CNF".to_owned(), text.into_bytes()));
        assert!(entries(&workshop.archive) == expected);
    }
}

#[test]
fn a_change_that_the_folder_never_knew_is_lost_only_by_force() {
    let workshop = disc();
    let mut edit = Disc::open(&workshop.archive).unwrap().edit();
    edit.replace("SYSTEM.CNF", "theirs").unwrap();
    edit.save(&workshop.archive, &Job::new()).unwrap();
    let error = workshop.pack().unwrap_err();
    assert!(
        error.to_string().contains("would lose SYSTEM.CNF"),
        "{error}"
    );
    assert_eq!(read(&workshop.archive, "SYSTEM.CNF").unwrap(), b"theirs");

    let force = PackOptions::new().force(true);
    let warnings = gamearc::pack_with(&workshop.files, &workshop.archive, &force, &Job::new());
    assert!(matches!(*warnings.unwrap(), [Warning::Dropped { .. }]));
    assert!(
        read(&workshop.archive, "SYSTEM.CNF")
            .unwrap()
            .starts_with(b"BOOT")
    );
}

#[test]
fn files_are_neither_added_nor_removed_and_an_image_is_needed() {
    let workshop = disc();
    assert!(matches!(
        workshop.repacked(),
        Err(Error::WrongTarget { .. })
    ));
    workshop.remove("OP/OP.D");
    assert!(matches!(
        *workshop.pack().unwrap(),
        [Warning::KeptOnDisc { .. }]
    ));
    workshop.write("OP/NEW.D", "new");
    assert!(matches!(workshop.pack(), Err(Error::Unpackable { .. })));
    assert!(fs::read(&workshop.archive).unwrap() == kf2::raw_disc());
}

#[test]
fn a_partial_folder_and_one_from_the_first_release_can_be_packed() {
    let workshop = Workshop::partial("game.iso", &kf2::plain_disc(), |name| name == "OP/OP.D");
    workshop.write("SYSTEM.CNF", "not extracted");
    assert!(workshop.pack().unwrap().is_empty());

    workshop.remove(".gamearc-record");
    workshop.write(
        "manifest.json",
        r#"{"version":1,"format":"disc","archive":null}"#,
    );
    workshop.write("SYSTEM.CNF", "again");
    assert!(matches!(
        *workshop.pack().unwrap(),
        [Warning::Dropped { .. }]
    ));
    assert_eq!(read(&workshop.archive, "SYSTEM.CNF").unwrap(), b"again");
}

#[test]
fn what_would_stop_the_game_is_named() {
    let workshop = disc();
    let mut fdat = kf2::fdat();
    *fdat.last_mut().unwrap() ^= 1;
    workshop.write("CD/COM/FDAT.T", fdat);
    workshop.write("CD/COM/MO.T", "no archive");
    workshop.write("OP/OP.D", [kf2::seq(), vec![0], kf2::tim()].concat());
    let text = messages(&workshop.pack().unwrap());
    for expected in [
        "without a valid checksum",
        "MO.T may break",
        "member 1 is no longer",
    ] {
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn a_cancelled_pack_changes_nothing_and_a_cancelled_extraction_stops() {
    let workshop = disc();
    workshop.write("SYSTEM.CNF", "new");
    let token = CancelToken::new();
    let job = Job::new().cancel_with(&token).on_progress(|progress| {
        if progress.done == progress.total {
            token.cancel();
        }
    });
    let packed = gamearc::pack(&workshop.files, &workshop.archive, &job);
    assert!(matches!(packed, Err(Error::Cancelled(_))));
    assert!(fs::read(&workshop.archive).unwrap() == kf2::raw_disc());

    let disc = gamearc::open(&workshop.archive).unwrap();
    let extracted = disc
        .extract(workshop.root.path().join("other"), &job)
        .unwrap();
    assert!(matches!(extracted.report.faults(), [Error::Cancelled(_)]));
    assert_eq!(extracted.written, 0);
}

#[test]
fn a_guessed_image_is_a_warning() {
    let workshop = disc();
    let cue = workshop.archive.with_extension("cue");
    fs::write(&cue, kf2::cue_sheet("old name.bin")).unwrap();
    assert!(variants(&gamearc::open(&cue).unwrap().warnings()).contains("GuessedImage"));
    workshop.write("SYSTEM.CNF", "new");
    let warnings = gamearc::pack(&workshop.files, &cue, &Job::new()).unwrap();
    assert!(variants(&warnings).contains("GuessedImage"));
    assert_eq!(read(&workshop.archive, "SYSTEM.CNF").unwrap(), b"new");
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn packing_gives_the_reference_image_and_refuses_an_edited_movie() {
    let sample = |name: &str| fs::read(corpus().join("ps1/disc").join(name)).unwrap();
    let workshop = Workshop::of("small.bin", &sample("small.bin"));
    workshop.write("CD/COM/FDAT.T", sample("FDAT_changed.T"));
    workshop.pack().unwrap();
    let packed = || sha256(&fs::read(&workshop.archive).unwrap());
    assert_eq!(packed(), sha256(&sample("changed.bin")));

    workshop.write("OP/MOVIE.S", "a new movie");
    assert!(variants(&[workshop.pack().unwrap_err()]).contains("StreamedFile"));
    assert_eq!(packed(), sha256(&sample("changed.bin")));
}
