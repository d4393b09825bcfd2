use std::fs;

use gamearc_kfc::{Archive, ContentHash, Error, Job, Transaction, Version, restore};
use gamearc_samples::testing::{seeded, snapshot};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Model, VERSIONS, edit, game, id, pattern};

#[test]
fn storing_what_is_there_changes_no_byte() {
    for version in VERSIONS {
        let (folder, model) = game(version, &[10, 20, 0]);
        let before = snapshot(folder.path());
        for count in 0..=3 {
            let committed = edit(folder.path(), |patch| {
                for ((id, bytes), content) in model
                    .resources
                    .iter()
                    .zip(model.contents.values())
                    .take(count)
                {
                    patch.put_resource(*id, bytes.clone()).unwrap();
                    patch.add_content(content.clone()).unwrap();
                }
                assert!(!patch.remove_resource(&id(9)));
            });
            assert!(committed.is_empty());
            assert_eq!(snapshot(folder.path()), before);
        }
    }
}

#[test]
fn patches_add_up_in_one_container_and_only_append() {
    for (version, containers) in VERSIONS.into_iter().zip([4, 4, 3]) {
        let (folder, _) = game(version, &[10]);
        let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
        let stock: Vec<_> = snapshot(folder.path())
            .into_keys()
            .map(|name| (read(&name), name))
            .collect();
        for round in 0..5 {
            edit(folder.path(), |patch| {
                patch.add_content([round]).unwrap();
                patch.put_resource(id(1 + round), [round]).unwrap();
            });
        }
        let model = Model::read(folder.path());
        assert_eq!((model.resources.len(), model.contents.len()), (6, 8));
        assert_eq!(
            Archive::open(folder.path())
                .unwrap()
                .index()
                .containers()
                .len(),
            containers
        );
        for (bytes, name) in stock {
            let now = read(if name == "game.kfc" {
                "game.kfc.bak"
            } else {
                &name
            });
            assert!(now.starts_with(&bytes), "{name}");
        }
    }
}

#[test]
fn a_second_writer_is_refused() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let open = || Archive::open(folder.path()).unwrap();
    let first = open().edit().unwrap();
    assert!(matches!(open().edit(), Err(Error::Locked(_))));
    assert!(matches!(
        restore(folder.path(), &Job::new()),
        Err(Error::Locked(_))
    ));
    drop(first);
    assert!(open().edit().is_ok());
}

#[test]
fn a_read_only_index_is_left_alone() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let index = folder.path().join("game.kfc");
    let before = snapshot(folder.path());
    let mut permissions = index.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&index, permissions).unwrap();
    let mut patch = Archive::open(&index).unwrap().edit().unwrap();
    patch.remove_resource(&id(0));
    let error = patch.commit(&Job::new()).unwrap_err();
    assert_eq!(
        error.io_error().unwrap().kind(),
        std::io::ErrorKind::PermissionDenied
    );
    assert_eq!(snapshot(folder.path()), before);
}

// Windows may refuse to replace a file that a reader has mapped.
#[cfg(unix)]
#[test]
fn open_readers_keep_their_view_and_cannot_commit_over_a_newer_one() {
    for version in VERSIONS {
        let (folder, model) = game(version, &[10]);
        let set = |byte: u8| {
            edit(folder.path(), |patch| {
                patch.put_resource(id(0), [byte; 10]).unwrap();
                patch.add_content([byte; 10]).unwrap();
            })
        };
        let stock = Archive::open(folder.path()).unwrap();
        set(1);
        let patched = Archive::open(folder.path()).unwrap();
        restore(folder.path(), &Job::new()).unwrap();
        set(2);
        assert_eq!(
            *stock.read_resource(&id(0)).unwrap(),
            model.resources[&id(0)]
        );
        assert_eq!(*patched.read_resource(&id(0)).unwrap(), [1; 10]);
        assert_eq!(
            patched.read_content(&ContentHash::of(&[1; 10])).unwrap(),
            [1; 10]
        );
        assert!(matches!(patched.edit(), Err(Error::ChangedOnDisk(_))));
    }
}

/// Makes edit number `kind` to both the archive and the model.
pub fn edit_both(patch: &mut Transaction, model: &mut Model, kind: u8, number: u8, size: usize) {
    let content = pattern(number, 10);
    let hash = ContentHash::of(&content);
    match kind {
        0 => {
            let bytes = pattern(size as u8, size);
            patch.put_resource(id(number), bytes.clone()).unwrap();
            model.resources.insert(id(number), bytes);
        }
        1 => {
            let existed = model.resources.remove(&id(number)).is_some();
            assert_eq!(patch.remove_resource(&id(number)), existed);
        }
        2 => {
            let name = patch.add_content(content.clone()).unwrap();
            model.contents.insert(name, content);
        }
        _ => {
            let existed = model.contents.remove(&hash).is_some();
            assert_eq!(patch.remove_content(&hash), existed);
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_edits_agree_with_plain_maps(
        version in 0..3_usize,
        patches in vec(vec((0..4_u8, 0..9_u8, 0..70_usize), 0..8), 1..5),
    ) {
        let (folder, mut model) = game(VERSIONS[version], &[5, 16, 0, 40]);
        let stock = snapshot(folder.path());
        for edits in patches {
            edit(folder.path(), |patch| {
                for (kind, number, size) in edits {
                    edit_both(patch, &mut model, kind, number, size);
                }
            });
            prop_assert!(Model::read(folder.path()) == model);
        }
        restore(folder.path(), &Job::new()).unwrap();
        prop_assert_eq!(snapshot(folder.path()), stock);
    }
}

#[cfg(windows)]
#[test]
fn another_spelling_of_the_index_writes_under_its_real_name() {
    let (expected, _) = game(Version::Kfc4, &[10]);
    let add = |path: &std::path::Path| edit(path, |patch| drop(patch.add_content([1])));
    add(expected.path());
    for spelling in ["game.kfc.", "GAME.KFC", "game.kfc_resources."] {
        let (folder, _) = game(Version::Kfc4, &[10]);
        add(&folder.path().join(spelling));
        assert_eq!(
            snapshot(folder.path()),
            snapshot(expected.path()),
            "{spelling}"
        );
    }

    let folder = tempfile::tempdir().unwrap();
    let index = folder.path().join("enshrouded_server.kfc");
    let builder = gamearc_kfc::Builder::create(&index, Version::Kfc4, "", &Job::new());
    builder.unwrap().finish().unwrap();
    let short_name = std::process::Command::new("cmd")
        .args([
            "/c",
            "for",
            "%f",
            "in",
            "(enshrouded_server.kfc)",
            "do",
            "@echo",
            "%~snxf",
        ])
        .current_dir(folder.path())
        .output()
        .unwrap();
    add(&folder
        .path()
        .join(str::from_utf8(&short_name.stdout).unwrap().trim()));
    let names: Vec<_> = snapshot(folder.path()).into_keys().collect();
    assert!(
        names
            .iter()
            .all(|name| name.starts_with("enshrouded_server")),
        "{names:?}"
    );
}

#[test]
fn a_cancelled_commit_is_distinguished_from_other_errors() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let archive = Archive::open(folder.path()).unwrap();
    assert!(!archive.read_resource(&id(9)).unwrap_err().is_cancelled());

    let token = gamearc_kfc::CancelToken::new();
    token.cancel();
    let mut patch = archive.edit().unwrap();
    patch.remove_resource(&id(0));
    let failed = patch
        .try_commit(&Job::new().cancel_with(&token))
        .unwrap_err();
    assert!(failed.is_cancelled());
    assert!(Error::from(failed).is_cancelled());
}
