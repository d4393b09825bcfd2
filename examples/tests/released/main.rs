//! What each release wrote still opens, whole.
//!
//! The folder of a release holds its tour's samples, and what its examples made of them:
//!
//! | path | written by |
//! |---|---|
//! | `stock`, `mod`, `SOUNDS.RFF`, `FDAT.T`, `OP.D` | `tour` |
//! | `patched` | `kfc_patch` of `mod` on a copy of `stock` |
//! | `extracted/*` | `extract` of `stock` and of the three archives |
//! | `modded` | `kfc_patch` of three mods, which `installed.rs` describes |
//! | `kings-field` | `tour`: the disc before the import, the edited export, and its patch |
//!
//! 01d01e9 has neither of the last two. To save space, the patched games lack the files that equal
//! those of `stock`, and the export lacks the files that cannot be imported.

mod installed;
mod kings_field;

use std::fs;
use std::path::{Path, PathBuf};

use gamearc::Job;
use gamearc::kfc::{Restored, restore};
use gamearc::kfc_game::{Diff, Game, Mod};
use gamearc_samples::testing::snapshot;
use tempfile::TempDir;

const RELEASES: [&str; 2] = ["01d01e9", "c30b4dd"];

/// A copy of a release's folder, in which the patched games have all their files.
fn copy_of(release: &str) -> TempDir {
    let source: PathBuf = [env!("CARGO_MANIFEST_DIR"), "tests", "released", release]
        .iter()
        .collect();
    let copy = tempfile::tempdir().unwrap();
    copy_missing(&source, copy.path());
    for game in ["patched", "modded"].map(|name| copy.path().join(name)) {
        if game.exists() {
            copy_missing(&source.join("stock"), &game);
        }
    }
    copy
}

/// Copies every file below `from` that `to` lacks, hidden ones included.
fn copy_missing(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_missing(&entry.path(), &target);
        } else if !target.exists() {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

fn count_differences(old: &Path, new: &Path) -> usize {
    let old = Game::open(old).unwrap();
    let new = Game::open(new).unwrap();
    let diff = Diff::between(&old, &new, &Job::new());
    diff.changes().len() + diff.added_contents().count() + diff.removed_contents().count()
}

#[test]
fn a_backup_opens_and_restores() {
    for release in RELEASES {
        let copy = copy_of(release);
        let stock = copy.path().join("stock");
        let patched = copy.path().join("patched");
        assert_eq!(count_differences(&stock, &patched), 6);
        assert_eq!(
            count_differences(&stock, &patched.join("enshrouded.kfc.bak")),
            0
        );
        assert_eq!(restore(&patched, &Job::new()).unwrap(), Restored::Stock);
        assert_eq!(snapshot(&patched), snapshot(&stock));
    }
}

#[test]
fn a_mod_gives_the_game_that_it_gave() {
    for release in RELEASES {
        let copy = copy_of(release);
        let game = copy.path().join("stock");
        let mut edit = Game::open(&game).unwrap().edit();
        let documents = Mod::open([copy.path().join("mod")]).unwrap();
        assert_eq!(edit.apply(&documents, &Job::new()).unwrap(), []);
        edit.commit(&Job::new()).unwrap();
        assert_eq!(count_differences(&game, &copy.path().join("patched")), 0);
    }
}

#[test]
fn a_manifest_packs_its_archive_again() {
    for release in RELEASES {
        let copy = copy_of(release);
        let at = |name: &str| copy.path().join(name);
        for name in ["SOUNDS.RFF", "FDAT.T", "OP.D"] {
            let original = fs::read(at(name)).unwrap();
            for target in [at(name), at(&format!("NEW{name}"))] {
                let warnings =
                    gamearc::pack(at("extracted").join(name), &target, &Job::new()).unwrap();
                assert!(warnings.is_empty(), "{warnings:?}");
                assert!(fs::read(&target).unwrap() == original, "{name}");
            }
        }

        gamearc::pack(at("extracted/kfc"), at("new/enshrouded.kfc"), &Job::new()).unwrap();
        fs::copy(at("stock/enshrouded.exe"), at("new/enshrouded.exe")).unwrap();
        assert_eq!(count_differences(&at("stock"), &at("new")), 0);
    }
}

/// The folder's `.gamearc-record` tells which entries it was extracted with.
#[test]
fn an_extracted_folder_still_knows_its_game() {
    let copy = copy_of("c30b4dd");
    let at = |name: &str| copy.path().join(name);
    let warnings = gamearc::pack(at("extracted/kfc"), at("stock"), &Job::new()).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");

    let before = snapshot(&at("modded"));
    let error = gamearc::pack(at("extracted/kfc"), at("modded"), &Job::new()).unwrap_err();
    assert!(
        matches!(error, gamearc::Error::WrongTarget { .. }),
        "{error:?}"
    );
    assert_eq!(snapshot(&at("modded")), before);
}
