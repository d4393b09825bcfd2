use std::fs;

use std::path::Path;

use gamearc_kfc_game::{Error, Game, Guid, Job, Mod, ResourceId, Warning};
use gamearc_samples::kfc::{Layout, SWORD, TORCH};
use gamearc_samples::testing::snapshot;

use crate::{LAYOUTS, differences, game, item, item_mod, patch, resources};

#[test]
fn one_field_changes_wherever_the_build_keeps_it() {
    for layout in LAYOUTS {
        let stock = game(layout);
        let modded = game(layout);
        assert_eq!(
            patch(
                modded.path(),
                &item_mod(&[(TORCH, "\"maxStackSize\": 999")])
            )
            .unwrap(),
            []
        );
        assert_eq!(
            differences(stock.path(), modded.path()),
            ["changed keen::ItemInfo\n  maxStackSize: 20 -> 999"]
        );
    }
}

#[test]
fn one_bad_document_changes_nothing_and_all_faults_are_told() {
    let folder = game(Layout::Release);
    let before = snapshot(folder.path());
    let typo =
        Guid::from_bytes(*b"\x12\x11\x11\x11\x11\x11\x11\x11\x11\x11\x11\x11\x11\x11\x11\x11");
    let documents = item_mod(&[
        (TORCH, "\"rarity\": \"Epic\""),
        (SWORD, "\"rarity\": 1.5,\n\"colour\": 1"),
        (typo, "\"rarity\": 1"),
        (SWORD, "]"),
    ]);
    let Err(Error::Rejected(faults)) = patch(folder.path(), &documents) else {
        panic!("applied")
    };
    let mut faults: Vec<_> = faults.iter().map(Error::to_string).collect();
    faults.sort();
    let starts = [
        "1.json, line 2, at `rarity`",
        "1.json, line 3",
        "2.json, line 1",
        "3.json, line 2",
    ];
    assert!(
        faults.len() == 4
            && faults
                .iter()
                .zip(starts)
                .all(|(fault, start)| fault.starts_with(start)),
        "{faults:#?}"
    );
    assert!(faults[2].contains(&item(TORCH).to_string()));
    assert_eq!(snapshot(folder.path()), before);
}

#[test]
fn a_conflict_names_both_mods_and_the_later_wins() {
    let folder = game(Layout::Release);
    let documents = [
        r#""maxStackSize": 5, "rarity": "Epic""#,
        r#""glow": {"x": 2}"#,
        r#""maxStackSize": 6, "rarity": "Epic", "glow": {"y": 3}"#,
    ];
    let warnings = patch(
        folder.path(),
        &item_mod(&documents.map(|fields| (TORCH, fields))),
    )
    .unwrap();
    let conflict = format!(
        "the mods `0` and `2` both change `maxStackSize` of ItemInfo `Torch` ({TORCH}): `2` \
         replaces 5 with 6"
    );
    assert_eq!(
        warnings.iter().map(Warning::to_string).collect::<Vec<_>>(),
        [conflict]
    );
    let game = Game::open(folder.path()).unwrap();
    let torch = game.resource(&item(TORCH)).unwrap();
    assert_eq!(torch.get("maxStackSize").unwrap().as_u64().unwrap(), 6);
    assert_eq!(
        torch
            .get("glow")
            .unwrap()
            .deserialize::<Vec<f32>>()
            .unwrap(),
        [2.0, 3.0, 0.0]
    );
}

#[test]
fn without_a_part_a_partial_document_means_the_only_one() {
    let folder = game(Layout::Release);
    let part = |number| ResourceId::new(TORCH, item(TORCH).type_hash(), number);
    let copy = |folder: &Path, from, to| {
        let mut edit = Game::open(folder).unwrap().edit();
        edit.put(part(to), &edit.value(&part(from)).unwrap())
            .unwrap();
        edit.remove(&part(0));
        edit.commit(&Job::new()).unwrap();
    };
    copy(folder.path(), 0, 3);
    patch(
        folder.path(),
        &item_mod(&[(TORCH, "\"debugName\": \"Third\"")]),
    )
    .unwrap();
    assert!(resources(folder.path())[&part(3)].ends_with(b"Third"));
    copy(folder.path(), 3, 4);
    assert!(
        patch(folder.path(), &item_mod(&[(TORCH, "\"debugName\": \"\"")]))
            .unwrap_err()
            .to_string()
            .contains("parts [3, 4]")
    );
}

#[test]
fn a_games_own_documents_and_a_dry_run_change_no_byte() {
    let folder = game(Layout::Release);
    let documents = tempfile::tempdir().unwrap();
    let before = snapshot(folder.path());
    assert_eq!(
        Game::open(folder.path())
            .unwrap()
            .unpack(documents.path(), None, &Job::new())
            .unwrap()
            .written,
        8
    );
    patch(folder.path(), &Mod::open([documents.path()]).unwrap()).unwrap();

    let mut edit = Game::open(folder.path()).unwrap().edit();
    edit.apply(&item_mod(&[(SWORD, "\"$remove\": true")]), &Job::new())
        .unwrap();
    edit.set(&item(TORCH), "tags[1].id", &9).unwrap();
    let changes: Vec<_> = edit
        .changes(&Job::new())
        .iter()
        .map(ToString::to_string)
        .collect();
    assert!(
        changes[0].ends_with("\n  tags[1].id: 6 -> 9")
            && changes[1].starts_with("removed keen::ItemInfo"),
        "{changes:?}"
    );
    drop(edit);
    assert_eq!(snapshot(folder.path()), before);
}

#[test]
fn a_single_path_is_one_mod_and_not_a_list_of_its_folders() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("one");
    fs::create_dir(&path).unwrap();
    fs::write(path.join("a.json"), "{}").unwrap();
    fs::write(folder.path().join("beside.json"), "{}").unwrap();
    assert_eq!(Mod::open(&path).unwrap().len(), 1);
    assert_eq!(Mod::open(path.as_path()).unwrap().len(), 1);
    assert_eq!(Mod::open([&path, &path]).unwrap().len(), 2);
}
