use std::fs;

use gamearc::Job;
use gamearc_samples::testing::{corpus, files_in};

use crate::{Workshop, entries};

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_single_file_is_packed_back_byte_for_byte() {
    let kinds = [
        ("rff/camoto", "rff"),
        ("rff/peer", "rff"),
        ("rff/real", "rff"),
        ("ps1/kf2", "T"),
        ("ps1/tim", "tim"),
    ];
    for path in kinds
        .iter()
        .flat_map(|(folder, extension)| files_in(&corpus().join(folder), extension))
    {
        let bytes = fs::read(&path).unwrap();
        assert!(
            Workshop::of("archive", &bytes).repacked().unwrap() == bytes,
            "{}",
            path.display()
        );
    }
    let t = Workshop::of(
        "MADEUP.T",
        &fs::read(corpus().join("ps1/kf2/MADEUP.T")).unwrap(),
    );
    let mix = fs::read(t.files.join("000.mix")).unwrap();
    assert_eq!(Workshop::of("mix", &mix).repacked().unwrap(), mix);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_game_is_packed_back_with_the_same_entries() {
    for name in ["kfc2", "kfc3-server", "kfc3-patched", "kfc4"] {
        let (game, work) = (
            corpus().join("kfc").join(name),
            tempfile::tempdir().unwrap(),
        );
        let (files, packed) = (work.path().join("files"), work.path().join("new.kfc"));
        assert!(
            gamearc::open(&game)
                .unwrap()
                .extract(&files, &Job::new())
                .unwrap()
                .report
                .is_ok()
        );
        assert!(
            gamearc::pack(&files, &packed, &Job::new())
                .unwrap()
                .is_empty()
        );
        assert!(entries(&packed) == entries(&game), "{name}");
    }
}
