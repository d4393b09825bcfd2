use std::fs;

use gamearc::Job;
use gamearc_samples::testing::{corpus, files_in};

use crate::{Workshop, entries, extract};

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
    for (folder, extension) in kinds {
        for path in files_in(&corpus().join(folder), extension) {
            let bytes = fs::read(&path).unwrap();
            let repacked = Workshop::of("archive", &bytes).repacked().unwrap();
            assert!(repacked == bytes, "{}", path.display());
        }
    }
    let bytes = fs::read(corpus().join("ps1/kf2/MADEUP.T")).unwrap();
    let t = Workshop::of("MADEUP.T", &bytes);
    let mix = fs::read(t.files.join("000.mix")).unwrap();
    assert_eq!(Workshop::of("mix", &mix).repacked().unwrap(), mix);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_game_is_packed_back_with_the_same_entries() {
    for name in ["kfc2", "kfc3-server", "kfc3-patched", "kfc4"] {
        let game = corpus().join("kfc").join(name);
        let work = tempfile::tempdir().unwrap();
        let files = work.path().join("files");
        let packed = work.path().join("new.kfc");
        extract(&game, &files);
        let warnings = gamearc::pack(&files, &packed, &Job::new()).unwrap();
        assert!(warnings.is_empty());
        assert!(entries(&packed) == entries(&game), "{name}");
    }
}
