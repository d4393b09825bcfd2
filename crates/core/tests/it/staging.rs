//! The rules that every replacement of a file follows.

use std::path::Path;

use gamearc_core::fs;
use gamearc_core::fs::staging::{Disk, NewBackup, Output, Staged, Step};
use gamearc_samples::testing::snapshot;

fn names(folder: &Path) -> Vec<String> {
    snapshot(folder).into_keys().collect()
}

/// Stages a file for `target` and abandons it, as a killed process does.
fn leave_staged_file(target: &Path) {
    let killed = Disk::with_runner(|step, path| match step {
        Step::Remove => Ok(()),
        step => step.run(path),
    });
    let mut staged = Staged::new(&killed, target, target).unwrap();
    staged.output().write(b"half").unwrap();
}

#[test]
fn the_next_write_removes_what_a_killed_one_left() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    let others = [".gamearc-export", ".gamearc-notes.tmp", ".gamearc-record"];
    for name in others {
        std::fs::write(at(name), "").unwrap();
    }
    leave_staged_file(&at("a"));
    leave_staged_file(&at("b"));
    assert_eq!(names(folder.path()).len(), 5);

    fs::replace(at("c"), b"new").unwrap();
    assert_eq!(names(folder.path()), [&others[..], &["c"]].concat());
}

#[test]
fn the_file_of_a_running_write_is_not_a_leftover() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    let mut slow = Staged::in_folder(&path).unwrap();
    slow.output().write(b"later").unwrap();
    fs::replace(&path, b"earlier").unwrap();
    slow.commit().unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"later");
    assert_eq!(names(folder.path()), ["a"]);
}

#[test]
fn a_backup_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [file, backup] = ["a", "a.bak"].map(|name| folder.path().join(name));
    std::fs::write(&file, "original").unwrap();

    // This writer has seen no backup, and is overtaken by another.
    let mut slow = Staged::new(&Disk::real(), &backup, &file).unwrap();
    NewBackup::make(&file, &backup).unwrap().unwrap().keep();
    fs::replace(&file, b"edited").unwrap();
    slow.output().copy_from(&file, 0..6).unwrap();
    assert!(!slow.install_if_absent().unwrap());

    assert!(NewBackup::make(&file, &backup).unwrap().is_none());
    assert_eq!(fs::read(&backup).unwrap(), b"original");
    assert_eq!(names(folder.path()), ["a", "a.bak"]);
}

#[test]
fn an_unneeded_backup_goes_only_while_its_original_is_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let [file, backup] = ["a", "a.bak"].map(|name| folder.path().join(name));
    std::fs::write(&file, "original").unwrap();
    drop(NewBackup::make(&file, &backup).unwrap());
    assert!(!backup.exists());

    let of_failing_writer = NewBackup::make(&file, &backup).unwrap();
    fs::replace(&file, b"edited by another writer").unwrap();
    drop(of_failing_writer);
    assert_eq!(fs::read(&backup).unwrap(), b"original");
}

#[test]
fn a_file_with_two_names_is_not_changed_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let [file, other] = ["a", "b"].map(|name| folder.path().join(name));
    std::fs::write(&file, "old").unwrap();
    std::fs::hard_link(&file, &other).unwrap();
    assert!(Output::append(&Disk::real(), &file).is_err());
    fs::replace(&file, b"new").unwrap();
    assert_eq!(fs::read(&other).unwrap(), b"old");
    assert!(Output::append(&Disk::real(), &file).is_ok());
}

#[cfg(unix)]
mod unix {
    use std::fs::Permissions;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    #[test]
    fn a_replaced_file_keeps_its_owner_and_mode() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let access = || {
            let file = file.path().metadata().unwrap();
            (file.uid(), file.gid(), file.mode())
        };
        // Only root can do this. For other users the test covers just the mode.
        let _ = chown(&file, Some(1234), Some(5678));
        std::fs::set_permissions(&file, Permissions::from_mode(0o646)).unwrap();
        let before = access();
        fs::replace(&file, b"new").unwrap();
        assert_eq!(access(), before);
    }

    #[test]
    fn only_replace_follows_a_link_out_of_its_folder() {
        let [here, elsewhere] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let far = elsewhere.path().join("far");
        let [link, alias] = ["link", "alias"].map(|name| here.path().join(name));
        std::fs::write(&far, "old").unwrap();
        symlink(&far, &link).unwrap();
        symlink("link", &alias).unwrap();

        fs::replace(&link, b"followed").unwrap();
        let replaced = fs::replace_in_folder(&link, b"own").unwrap();
        assert_eq!(replaced.unwrap().path, link);
        assert_eq!(fs::read(&far).unwrap(), b"followed");

        assert_eq!(fs::replace_in_folder(&alias, b"near").unwrap(), None);
        assert!(alias.is_symlink());
        assert_eq!(fs::read(&link).unwrap(), b"near");
    }
}
