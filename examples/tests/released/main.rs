//! What each release wrote still opens, whole.
//!
//! The folder of a release holds its tour's samples, and what its examples made of them:
//!
//! | path | written by |
//! |---|---|
//! | `stock`, `mod`, `SOUNDS.RFF`, `FDAT.T`, `OP.D` | `tour` |
//! | `patched` | `kfc_patch` of `mod` on a copy of `stock`; the executable is left out |
//! | `extracted/*` | `extract` of `stock` and of the three archives |

use std::fs;
use std::path::{Path, PathBuf};

use gamearc::Job;
use gamearc::core::fs::files_below;
use gamearc::kfc::{Restored, restore};
use gamearc::kfc_game::{Diff, Game, Mod};
use gamearc_samples::testing::snapshot;
use tempfile::TempDir;

const RELEASES: [&str; 1] = ["01d01e9"];

/// A copy of a release's folder, in which `patched` has its executable.
fn copy_of(release: &str) -> TempDir {
    let source: PathBuf = [env!("CARGO_MANIFEST_DIR"), "tests", "released", release]
        .iter()
        .collect();
    let copy = tempfile::tempdir().unwrap();
    for file in files_below(&source).unwrap() {
        let target = copy.path().join(&file);
        fs::create_dir_all(target.parent().unwrap()).unwrap();
        fs::copy(source.join(file), target).unwrap();
    }
    let executable = |game: &str| copy.path().join(game).join("enshrouded.exe");
    fs::copy(executable("stock"), executable("patched")).unwrap();
    copy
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
