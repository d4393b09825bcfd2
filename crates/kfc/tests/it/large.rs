//! The size rule for resources of 16 MiB and more.

use std::fs;

use gamearc_kfc::{Archive, Error, Job, Size, Version, restore};
use gamearc_samples::testing::snapshot;

use crate::support::{MIB, Model, edit, game, id, judge, overwrite, pattern};

/// The sizes of the stock resources, and for each patch the resource it changes and the new size,
/// if any.
type Scenario = (&'static [usize], &'static [(u8, Option<usize>)]);

const SCENARIOS: [Scenario; 6] = [
    (
        &[5, 17 * MIB, 100, 7],
        &[(2, Some(3)), (3, None), (1, Some(1))],
    ),
    (&[5, 16 * MIB, 100], &[(1, None)]),
    (&[9, 16 * MIB + 3, 17 * MIB, 100], &[(3, None)]),
    (&[9, 20 * MIB], &[(1, None), (2, Some(0))]),
    (
        &[1, 9 * MIB, 9 * MIB, 1],
        &[(1, None), (2, Some(16 * MIB)), (4, Some(1)), (4, Some(2))],
    ),
    (&[17 * MIB], &[(0, Some(18 * MIB)), (0, None)]),
];

fn run_scenarios(check: impl Fn(&std::path::Path, &Model)) {
    for (sizes, patches) in SCENARIOS {
        let (folder, mut model) = game(Version::Kfc4, sizes);
        let stock = snapshot(folder.path());
        for &(number, size) in patches {
            edit(folder.path(), |patch| {
                if let Some(size) = size {
                    model.resources.insert(id(number), pattern(99, size));
                    patch.put_resource(id(number), pattern(99, size)).unwrap();
                } else {
                    assert!(patch.remove_resource(&id(number)));
                    assert!(model.resources.remove(&id(number)).is_some());
                }
            });
            check(folder.path(), &model);
        }
        restore(folder.path(), &Job::new()).unwrap();
        assert_eq!(snapshot(folder.path()), stock);
    }
}

#[test]
fn edits_around_large_resources_keep_every_size() {
    run_scenarios(|folder, model| assert!(Model::read(folder) == *model));
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_checker_agrees() {
    run_scenarios(judge);
}

fn entry(offset: usize, size: usize) -> Vec<u8> {
    [offset as u32, size as u32].map(u32::to_le_bytes).concat()
}

#[test]
fn a_dead_gap_leaves_the_size_in_doubt_until_it_is_resolved() {
    let (folder, model) = game(Version::Kfc3, &[17 * MIB, 48, 48]);
    let index = folder.path().join("game.kfc");
    // As another tool would: the next resource is now elsewhere, and its old bytes are dead.
    overwrite(&index, &entry(17 * MIB, 48), &entry(17 * MIB + 48, 48));
    edit(folder.path(), |patch| {
        patch.put_resource(id(5), [1]).unwrap();
    });

    let mut archive = Archive::open(folder.path()).unwrap();
    let size = archive
        .index()
        .size_of(archive.index().resource(&id(0)).unwrap());
    assert_eq!(
        size,
        Size::InDoubt {
            least: MIB as u64,
            most: 17 * MIB as u64
        }
    );
    assert!(matches!(
        archive.read_resource(&id(0)),
        Err(Error::SizeInDoubt(_))
    ));
    archive.settle_sizes(|_, bytes| Some(bytes.len() - 3));
    assert!(*archive.read_resource(&id(0)).unwrap() == model.resources[&id(0)]);
    drop(archive);

    fs::remove_file(folder.path().join("game.kfc.bak")).unwrap();
    let mut bytes = fs::read(&index).unwrap();
    let masked = entry(0, MIB);
    let at = bytes
        .chunks(8)
        .rposition(|stored| stored == masked)
        .unwrap();
    bytes[at * 8..][..8].copy_from_slice(&entry(0, 17 * MIB));
    fs::write(&index, bytes).unwrap();
    assert!(
        Model::read(folder.path()).resources[&id(0)] == model.resources[&id(0)],
        "a full 32-bit size is read"
    );
}
