//! Games as they are really installed: with links, owners, leftovers and odd file systems.

use std::path::Path;
use std::{fs, io};

use gamearc_kfc::{Archive, Builder, Committed, Job, Version, restore};
use gamearc_samples::testing::{copy_files, snapshot};
use tempfile::TempDir;

use crate::support::{Model, VERSIONS, edit, game, id};

fn patch(folder: &Path, byte: u8) -> Committed {
    edit(folder, |patch| {
        patch.put_resource(id(0), [byte]).unwrap();
        patch.add_content([byte]).unwrap();
        patch.set_record(byte.to_string());
    })
}

type Link = fn(&Path, &Path) -> io::Result<()>;

/// A game whose files are all links to those of `game`.
fn linked_to(game: &Path, link: Link) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in snapshot(game).keys() {
        link(&game.join(name), &folder.path().join(name)).unwrap();
    }
    folder
}

fn check_that_linked_games_stay_apart(link: Link) {
    for version in VERSIONS {
        for is_patched in [false, true] {
            let (first, _) = game(version, &[10]);
            let stock = snapshot(first.path());
            if is_patched {
                patch(first.path(), 1);
            }
            let before = snapshot(first.path());
            let second = linked_to(first.path(), link);
            patch(second.path(), 2);
            restore(linked_to(first.path(), link).path(), &Job::new()).unwrap();
            assert_eq!(snapshot(first.path()), before);

            let before = snapshot(second.path());
            patch(first.path(), 3);
            assert_eq!(snapshot(second.path()), before);
            for game in [&first, &second] {
                assert!(Model::read(game.path()).resources[&id(0)].len() == 1);
                restore(game.path(), &Job::new()).unwrap();
                assert_eq!(snapshot(game.path()), stock);
            }
        }
    }
}

#[test]
fn games_that_share_hard_links_stay_apart() {
    check_that_linked_games_stay_apart(|file, link| fs::hard_link(file, link));
}

#[test]
fn a_restore_does_not_shorten_a_container_that_another_game_shares() {
    let (first, _) = game(Version::Kfc4, &[10]);
    let stock = snapshot(first.path());
    patch(first.path(), 1);
    // Other tools append to the stock containers.
    let container = first.path().join("game_001.dat");
    let grown = [fs::read(&container).unwrap(), vec![7; 4096]].concat();
    fs::write(&container, &grown).unwrap();
    let second = linked_to(first.path(), |file, link| fs::hard_link(file, link));
    restore(second.path(), &Job::new()).unwrap();
    assert_eq!(snapshot(second.path()), stock);
    assert!(fs::read(&container).unwrap() == grown);
}

#[test]
fn every_backup_that_is_set_aside_is_kept() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let at = |name| folder.path().join(name);
    for byte in 1..=3 {
        fs::write(at("game.kfc.bak"), [byte]).unwrap();
        patch(folder.path(), byte);
    }
    let names = [
        "game.kfc.bak.old.1",
        "game.kfc.bak.old.2",
        "game.kfc.bak.old",
    ];
    assert_eq!(
        names.map(|name| fs::read(at(name)).unwrap()),
        [[1], [2], [3]]
    );
}

#[test]
fn the_backup_is_found_beside_an_index_in_capitals() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let at = |name| folder.path().join(name);
    // Wine ignores a rename that changes only the letter case.
    fs::rename(at("game.kfc"), at("renamed")).unwrap();
    fs::rename(at("renamed"), at("GAME.KFC")).unwrap();
    patch(folder.path(), 1);
    let archive = Archive::open(folder.path()).unwrap();
    assert_eq!(archive.backup_path(), at("GAME.kfc.bak"));
    assert!(archive.backup_path().exists() && archive.record_path().exists());
}

#[test]
fn the_temporary_files_of_earlier_versions_are_removed() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let stock = snapshot(folder.path());
    for name in ["game.kfc.tmp", "game.kfc.mods.tmp", "game.kfc.lock"] {
        fs::write(folder.path().join(name), "half").unwrap();
    }
    edit(folder.path(), |_| {});
    assert_eq!(snapshot(folder.path()), stock);
}

#[test]
fn a_new_archive_replaces_the_files_of_a_killed_builder_and_no_others() {
    let create =
        |folder: &Path| Builder::create(folder.join("game.kfc"), Version::Kfc4, "", &Job::new());
    let [running, killed] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let mut builder = create(running.path()).unwrap();
    builder.add_content(&[1]).unwrap();
    for name in ["game.kfc.unfinished", "game.kfc_resources", "game_000.dat"] {
        fs::copy(running.path().join(name), killed.path().join(name)).unwrap();
    }

    let unmarked = tempfile::tempdir().unwrap();
    copy_files(killed.path(), unmarked.path());
    fs::remove_file(unmarked.path().join("game.kfc.unfinished")).unwrap();
    assert!(create(unmarked.path()).is_err());

    create(killed.path()).unwrap().finish().unwrap();
    let names: Vec<_> = snapshot(killed.path()).into_keys().collect();
    assert_eq!(names, ["game.kfc", "game.kfc_resources"]);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use gamearc_kfc::Warning;

    use super::*;

    #[test]
    fn games_that_share_symbolic_links_stay_apart() {
        let link: Link = |file, link| symlink(file, link);
        check_that_linked_games_stay_apart(link);

        let (first, _) = game(Version::Kfc4, &[10]);
        let second = linked_to(first.path(), link);
        assert_eq!(patch(second.path(), 1).warnings(), [Warning::LinksReplaced]);
        assert_eq!(patch(second.path(), 2).warnings(), []);
        assert!(second.path().join("game_000.dat").is_symlink());
    }

    #[test]
    fn replaced_and_added_files_keep_the_owner_and_mode() {
        let (folder, _) = game(Version::Kfc3, &[10]);
        let folder = folder.path();
        let access = |name: &str| {
            let file = folder.join(name).metadata().unwrap();
            (file.uid(), file.gid(), file.mode())
        };
        for name in snapshot(folder).keys() {
            // Only root can do this. For other users the test covers just the mode.
            let _ = chown(folder.join(name), Some(1234), Some(5678));
            fs::set_permissions(folder.join(name), fs::Permissions::from_mode(0o646)).unwrap();
        }
        let expected = access("game.kfc");
        let check = || {
            for name in snapshot(folder).keys() {
                assert_eq!(access(name), expected, "{name}");
            }
        };

        for byte in 1..=5 {
            patch(folder, byte);
        }
        check();
        edit(folder, |patch| {
            assert_eq!(access("game.kfc.lock"), expected);
            let stock = patch.archive().stock().unwrap().unwrap();
            patch.revert_to(&stock, &Job::new()).unwrap();
            patch.put_resource(id(0), [9]).unwrap();
            patch.add_content([9]).unwrap();
        });
        check();
        restore(folder, &Job::new()).unwrap();
        check();
    }

    /// The test runs itself again in a process whose `flock` fails, as on some network drives.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[test]
    fn a_file_system_without_locks_gets_a_warning() {
        use std::env;
        use std::process::Command;

        use gamearc_kfc::{Restored, restore_with_warnings};

        const MARK: &str = "GAMEARC_TEST_WITHOUT_LOCKS";
        if env::var_os(MARK).is_some() {
            let (folder, _) = game(Version::Kfc4, &[10]);
            let stock = snapshot(folder.path());
            assert_eq!(patch(folder.path(), 1).warnings(), [Warning::NotLocked]);
            let restored = restore_with_warnings(folder.path(), &Job::new()).unwrap();
            assert_eq!(restored, (Restored::Stock, vec![Warning::NotLocked]));
            assert_eq!(snapshot(folder.path()), stock);
            return;
        }

        let folder = tempfile::tempdir().unwrap();
        let [source, library] = ["flock.c", "flock.so"].map(|name| folder.path().join(name));
        let code = "#include <errno.h>
            int flock(int descriptor, int operation) {
                errno = EOPNOTSUPP;
                return -1;
            }";
        fs::write(&source, code).unwrap();
        let mut compiler = Command::new("cc");
        compiler
            .args(["-shared", "-fPIC", "-o"])
            .arg(&library)
            .arg(&source);
        assert!(compiler.status().unwrap().success());

        let mut test = Command::new(env::current_exe().unwrap());
        test.arg("a_file_system_without_locks_gets_a_warning");
        test.env(MARK, "1").env("LD_PRELOAD", &library);
        let report = String::from_utf8(test.output().unwrap().stdout).unwrap();
        assert!(report.contains("ok. 1 passed"), "{report}");
    }
}
