use std::fs;
use std::path::Path;

use gamearc_kfc::{Archive, Committed, Doubt, Error, Job, Restored, StaleReason, Version, restore};
use gamearc_samples::testing::{copy_files, snapshot};

use crate::support::{Model, VERSIONS, edit, game, id, overwrite};

fn patch(folder: &Path) -> Committed {
    edit(folder, |patch| {
        patch.put_resource(id(0), [1]).unwrap();
        patch.add_content([1]).unwrap();
    })
}

fn add_content(folder: &Path, byte: u8) -> Committed {
    edit(folder, |patch| {
        patch.add_content([byte]).unwrap();
    })
}

fn restored(path: &Path) -> Restored {
    restore(path, &Job::new()).unwrap()
}

fn refusal(folder: &Path) -> StaleReason {
    let before = snapshot(folder);
    let Err(Error::StaleBackup { reason, .. }) = restore(folder, &Job::new()) else {
        panic!("restored")
    };
    assert_eq!(snapshot(folder), before);
    reason
}

#[test]
fn after_an_update_the_old_backup_is_refused_and_then_renewed() {
    for version in VERSIONS {
        let (folder, _) = game(version, &[10]);
        let (update, _) = game(version, &[20, 30]);
        overwrite(&update.path().join("game.kfc"), b"build 1", b"build 2");
        patch(folder.path());
        copy_files(update.path(), folder.path());
        assert!(matches!(
            refusal(folder.path()),
            StaleReason::OtherBuild { .. }
        ));
        patch(folder.path());
        assert_eq!(
            restore(folder.path(), &Job::new()).unwrap(),
            Restored::Stock
        );
        assert_eq!(snapshot(folder.path()), snapshot(update.path()));
        assert_eq!(
            restore(folder.path(), &Job::new()).unwrap(),
            Restored::NoBackup
        );
    }
}

#[test]
fn other_data_under_the_same_build_text_is_noticed() {
    for version in VERSIONS {
        let (folder, _) = game(version, &[10]);
        let (update, _) = game(version, &[20, 30]);
        patch(folder.path());
        copy_files(update.path(), folder.path());
        assert_eq!(refusal(folder.path()), StaleReason::OtherData);
        let doubtful = fs::read(folder.path().join("game.kfc.bak")).unwrap();
        patch(folder.path());
        assert_eq!(
            fs::read(folder.path().join("game.kfc.bak.old")).unwrap(),
            doubtful
        );
    }
    let (folder, _) = game(Version::Kfc4, &[10]);
    patch(folder.path());
    fs::write(folder.path().join("game_000.dat"), [7; 8192]).unwrap();
    assert_eq!(refusal(folder.path()), StaleReason::OtherData);
}

#[test]
fn a_torn_index_is_repaired_and_a_torn_backup_is_not_used() {
    let (folder, _) = game(Version::Kfc3, &[10]);
    fs::write(folder.path().join("game_9.dat"), "the user's own").unwrap();
    let stock = snapshot(folder.path());
    patch(folder.path());
    fs::write(folder.path().join("game.kfc"), "KFC3").unwrap();
    restore(folder.path(), &Job::new()).unwrap();
    assert_eq!(snapshot(folder.path()), stock);
    patch(folder.path());
    fs::write(folder.path().join("game.kfc.bak"), "KFC3").unwrap();
    assert!(matches!(refusal(folder.path()), StaleReason::Damaged(_)));
}

#[test]
fn an_index_with_a_wrong_count_or_size_loses_nothing() {
    let container = |size: u64, count: u64| [size, count].map(u64::to_le_bytes).concat();
    let (folder, _) = game(Version::Kfc4, &[10]);
    let index = folder.path().join("game.kfc");
    overwrite(&index, &container(8192, 1), &container(8192, 2));
    let stock = snapshot(folder.path());
    patch(folder.path());
    let added = Archive::open(&index).unwrap().index().containers()[2];
    overwrite(&index, &container(added.size.get(), 1), &container(0, 1));
    edit(folder.path(), |patch| {
        patch.put_resource(id(0), [2]).unwrap();
    });
    assert_eq!(fs::read(folder.path().join("game_002.dat")).unwrap()[0], 1);
    restore(folder.path(), &Job::new()).unwrap();
    assert_eq!(snapshot(folder.path()), stock);
}

#[test]
fn a_deleted_backup_is_never_taken_for_stock() {
    for version in VERSIONS {
        let (folder, _) = game(version, &[10, 20]);
        let folder = folder.path();
        assert_eq!(patch(folder).doubt, None);
        fs::remove_file(folder.join("game.kfc.bak")).unwrap();
        assert_eq!(restored(folder), Restored::InDoubt(Doubt::NoBackup));
        assert_eq!(
            add_content(folder, 2).doubt,
            Some(Doubt::PatchedBeforeBackup)
        );
        assert_eq!(
            restored(folder),
            Restored::InDoubt(Doubt::PatchedBeforeBackup)
        );
    }
}

#[test]
fn a_damaged_backup_is_set_aside_and_remembered() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let folder = folder.path();
    // This patch leaves no sign in the index.
    add_content(folder, 1);
    fs::write(folder.join("game.kfc.bak"), "KFC4").unwrap();
    assert_eq!(add_content(folder, 2).doubt, Some(Doubt::BackupReplaced));
    assert_eq!(fs::read(folder.join("game.kfc.bak.old")).unwrap(), b"KFC4");
    assert_eq!(restored(folder), Restored::InDoubt(Doubt::BackupReplaced));
}

#[test]
fn a_missing_index_is_put_back() {
    for name in ["", "game.kfc", "game.kfc.bak", "game_000.dat"] {
        let (folder, _) = game(Version::Kfc4, &[10]);
        let stock = snapshot(folder.path());
        patch(folder.path());
        fs::remove_file(folder.path().join("game.kfc")).unwrap();
        assert_eq!(restored(&folder.path().join(name)), Restored::Stock);
        assert_eq!(snapshot(folder.path()), stock, "{name}");
    }
}

#[test]
fn a_missing_stock_container_is_reported() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let mut stock = snapshot(folder.path());
    patch(folder.path());
    fs::remove_file(folder.path().join("game_001.dat")).unwrap();
    let Err(Error::MissingContainers { first, count, .. }) = restore(folder.path(), &Job::new())
    else {
        panic!("claimed to be stock")
    };
    assert!(first.ends_with("game_001.dat") && count == 1);
    stock.remove("game_001.dat");
    assert_eq!(snapshot(folder.path()), stock);
}

#[test]
fn one_read_only_file_stops_a_restore_before_it_starts() {
    for name in [
        "game.kfc",
        "game.kfc.bak",
        "game.kfc_resources",
        "game_002.dat",
    ] {
        let (folder, _) = game(Version::Kfc4, &[10]);
        patch(folder.path());
        let before = snapshot(folder.path());
        let path = folder.path().join(name);
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        let error = restore(folder.path(), &Job::new()).unwrap_err();
        assert!(
            matches!(&error, Error::File(error) if error.path().ends_with(name)),
            "{error}"
        );
        assert_eq!(snapshot(folder.path()), before);
    }
}

#[test]
fn the_backup_opens_as_the_stock_game_for_reading_only() {
    for version in VERSIONS {
        let (folder, stock) = game(version, &[10]);
        let backup = folder.path().join("game.kfc.bak");
        patch(folder.path());
        assert!(Model::read(&backup) == stock);
        let archive = Archive::open(&backup).unwrap();
        assert_eq!(archive.stem(), "game");
        assert!(matches!(archive.edit(), Err(Error::IsBackup(_))));

        overwrite(&folder.path().join("game.kfc"), b"build 1", b"build 2");
        assert!(matches!(
            Archive::open(&backup),
            Err(Error::StaleBackup { .. })
        ));
    }
}
