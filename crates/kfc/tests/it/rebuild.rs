//! Rebuilding from stock, and the space that it leaves in use.

use std::fs;
use std::path::Path;

use gamearc_kfc::{Archive, Committed, Job, Record, Transaction, Version, restore};
use gamearc_samples::Rng;
use gamearc_samples::testing::{copy_files, seeded, snapshot};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::patch::edit_both;
use crate::support::{MIB, Model, VERSIONS, edit, game, id, judge, pattern};

fn rebuild(folder: &Path, edits: impl FnOnce(&mut Transaction)) -> Committed {
    edit(folder, |patch| {
        if let Some(stock) = patch.archive().stock().unwrap() {
            patch.revert_to(&stock, &Job::new()).unwrap();
        }
        edits(patch);
    })
}

/// The length of the game's files, without the backup and the record.
fn game_len(folder: &Path) -> u64 {
    let mut names: Vec<_> = snapshot(folder).into_keys().collect();
    names.retain(|name| name != "game.kfc.bak" && name != "game.kfc.mods");
    let len = |name| folder.join(name).metadata().unwrap().len();
    names.into_iter().map(len).sum()
}

/// Installs mod `number`: a resource and a content that do not compress, of `number` x 5,000 bytes.
fn install(patch: &mut Transaction, number: u8) {
    let mut rng = Rng::new(number.into());
    let len = usize::from(number) * 5000;
    patch.put_resource(id(number), rng.bytes(len)).unwrap();
    patch.add_content(rng.bytes(len)).unwrap();
}

/// Switches between sets of mods, and calls `check` with the game and its expected entries.
fn switch_mods(version: Version, check: impl Fn(&Path, &Model)) {
    let sets: [&[u8]; 10] = [
        &[9],
        &[],
        &[9, 1],
        &[1],
        &[2],
        &[1],
        &[2],
        &[1],
        &[1, 20],
        &[1, 2],
    ];
    let (stock, _) = game(version, &[10, 20, 30]);
    let stock_len = game_len(stock.path());
    let switched = tempfile::tempdir().unwrap();
    copy_files(stock.path(), switched.path());
    for set in sets {
        let install_all = |patch: &mut Transaction| {
            for &number in set {
                install(patch, number);
            }
            patch.set_record(format!("{set:?}"));
        };
        let fresh = tempfile::tempdir().unwrap();
        copy_files(stock.path(), fresh.path());
        edit(fresh.path(), install_all);
        assert_eq!(rebuild(switched.path(), install_all).warnings(), []);

        let needed = game_len(fresh.path()) - stock_len;
        let added = game_len(switched.path()) - stock_len;
        assert!(added <= 3 * needed, "{version} {set:?}: {added} {needed}");
        let record = Archive::open(switched.path()).unwrap().record().unwrap();
        assert_eq!(record, Record::Current(format!("{set:?}")));
        check(switched.path(), &Model::read(fresh.path()));
    }
    restore(switched.path(), &Job::new()).unwrap();
    assert_eq!(snapshot(switched.path()), snapshot(stock.path()));
}

#[test]
fn switching_mods_adds_at_most_three_times_their_space() {
    for version in VERSIONS {
        switch_mods(version, |game, model| assert!(Model::read(game) == *model));
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_independent_reader_accepts_every_rebuild() {
    for version in VERSIONS {
        switch_mods(version, judge);
    }
}

#[test]
fn a_rebuild_without_mods_gives_the_stock_files() {
    for version in VERSIONS {
        let (folder, _) = game(version, &[10, 20, 30]);
        let stock = snapshot(folder.path());
        edit(folder.path(), |patch| install(patch, 1));
        rebuild(folder.path(), |_| {});
        let mut files = snapshot(folder.path());
        files.remove("game.kfc.bak").unwrap();
        assert_eq!(files, stock, "{version}");
    }
}

#[test]
fn a_rebuild_that_changes_no_entry_still_frees_the_space_of_plain_patches() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let stock_len = game_len(folder.path());
    for byte in 0..9 {
        edit(folder.path(), |patch| {
            patch.put_resource(id(0), [byte]).unwrap();
        });
    }
    let again = |patch: &mut Transaction| patch.put_resource(id(0), [8]).unwrap();
    assert!(rebuild(folder.path(), again).is_empty());
    assert_eq!(game_len(folder.path()), stock_len + 4096);

    let before = snapshot(folder.path());
    rebuild(folder.path(), again);
    assert_eq!(snapshot(folder.path()), before);
}

#[test]
fn a_chunk_file_at_the_limit_of_the_format_can_be_patched_again() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    edit(folder.path(), |patch| install(patch, 1));
    let path = folder.path().join("game.kfc_resources");
    let file = fs::File::options().write(true).open(&path).unwrap();
    // A sparse file costs no space on Unix. Elsewhere a small excess has to do.
    let len = if cfg!(unix) { 4 << 30 } else { 1 << 20 };
    file.set_len(len).unwrap();
    drop(file);
    rebuild(folder.path(), |patch| install(patch, 2));
    assert!(path.metadata().unwrap().len() < 50_000);
    assert_eq!(Model::read(folder.path()).resources[&id(2)].len(), 10_000);
}

#[test]
fn resources_of_16_mib_keep_their_size_through_rebuilds() {
    let (folder, stock) = game(Version::Kfc4, &[10, 17 * MIB, 20, 30]);
    for number in [2, 1, 3] {
        let mut model = stock.clone();
        model.resources.insert(id(number), pattern(7, 50));
        rebuild(folder.path(), |patch| {
            patch.put_resource(id(number), pattern(7, 50)).unwrap();
        });
        assert!(Model::read(folder.path()) == model, "{number}");
    }
}

// Windows may refuse to replace a file that a reader has open.
#[cfg(unix)]
#[test]
fn open_readers_keep_their_view_while_space_is_reclaimed() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    edit(folder.path(), |patch| install(patch, 9));
    let model = Model::read(folder.path());
    let reader = Archive::open(folder.path()).unwrap();
    for number in [1, 20, 2] {
        rebuild(folder.path(), |patch| install(patch, number));
    }
    assert!(*reader.read_resource(&id(9)).unwrap() == model.resources[&id(9)]);
    for (hash, bytes) in &model.contents {
        assert!(reader.read_content(hash).unwrap() == *bytes);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn random_patches_and_rebuilds_agree_with_plain_maps(
        version in 0..3_usize,
        commits in vec((any::<bool>(), vec((0..4_u8, 0..6_u8, 0..6_usize), 0..6)), 1..8),
    ) {
        let (folder, stock_model) = game(VERSIONS[version], &[5, 1, 0, 3]);
        let stock = snapshot(folder.path());
        let mut model = stock_model.clone();
        for (is_rebuild, edits) in commits {
            if is_rebuild {
                model = stock_model.clone();
            }
            let apply = |patch: &mut Transaction| {
                for (kind, number, size) in edits {
                    edit_both(patch, &mut model, kind, number, size);
                }
            };
            if is_rebuild {
                rebuild(folder.path(), apply);
            } else {
                edit(folder.path(), apply);
            }
            prop_assert!(Model::read(folder.path()) == model);
        }
        restore(folder.path(), &Job::new()).unwrap();
        prop_assert_eq!(snapshot(folder.path()), stock);
    }
}
