use std::fs;
use std::path::Path;

use gamearc_kfc::{Archive, Error, Job, Restored, StaleReason, Version, restore};
use gamearc_samples::testing::{copy_files, snapshot};

use crate::support::{VERSIONS, edit, game, id, overwrite};

fn patch(folder: &Path) {
    edit(folder, |patch| {
        patch.put_resource(id(0), [1]).unwrap();
        patch.add_content([1]).unwrap();
    });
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
        let ((folder, _), (update, _)) = (game(version, &[10]), game(version, &[20, 30]));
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
        let ((folder, _), (update, _)) = (game(version, &[10]), game(version, &[20, 30]));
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
