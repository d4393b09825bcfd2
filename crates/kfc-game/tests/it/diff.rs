use gamearc_kfc_game::{Diff, Game, Guid, Image, Job, Mod};
use gamearc_samples::kfc::{Layout, SWORD, TORCH};

use crate::{differences, game, item, patch, resources};

#[test]
fn builds_are_compared_by_the_names_of_their_fields() {
    let old = game(Layout::EarlyAccess);
    let new = game(Layout::Release);
    let changes = differences(old.path(), new.path());
    let items: Vec<_> = changes
        .iter()
        .filter(|change| change.contains("ItemInfo"))
        .collect();
    assert_eq!(
        items,
        [
            "changed keen::ItemInfo\n  salvageValue: (absent) -> 1",
            "changed keen::ItemInfo\n  salvageValue: (absent) -> 30"
        ]
    );
}

#[test]
fn a_diff_becomes_a_minimal_mod_that_gives_the_new_game() {
    let old = game(Layout::Release);
    let new = game(Layout::Release);
    let written = tempfile::tempdir().unwrap();
    let icon = Image::from_fn(3, 2, |x, y| [x as u8, y as u8, 0, 255]);
    let mut edit = Game::open(new.path()).unwrap().edit();
    edit.put(
        item(Guid::from_bytes([9; 16])),
        &edit.value(&item(SWORD)).unwrap(),
    )
    .unwrap();
    assert!(edit.remove(&item(SWORD)));
    edit.set(&item(TORCH), "mainEffect.colour.y", &0.75)
        .unwrap();
    edit.update(&item(TORCH), |torch| Ok(torch.remove("tags", 0)?))
        .unwrap();
    edit.replace_icon(TORCH, &icon).unwrap();
    edit.commit(&Job::new()).unwrap();

    let games = [&old, &new].map(|folder| Game::open(folder.path()).unwrap());
    let exported = Diff::between(&games[0], &games[1], &Job::new())
        .write_mod(written.path(), &Job::new())
        .unwrap();
    assert_eq!((exported.written, exported.faults.len()), (5, 0));
    drop(games);
    let torch = std::fs::read(
        written
            .path()
            .join(format!("ItemInfo/{}.json", item(TORCH))),
    )
    .unwrap();
    let expected = serde_json::json!({
        "$type": "keen::ItemInfo", "$guid": TORCH, "$part": 0,
        "tags": [{"id": 6, "weight": 0.25}],
        "mainEffect": {"$type": "keen::Light", "$value": {"colour": {"y": 0.75}}},
    });
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&torch).unwrap(),
        expected
    );

    patch(old.path(), &Mod::open([written.path()]).unwrap()).unwrap();
    assert_eq!(resources(old.path()), resources(new.path()));
    assert_eq!(
        Game::open(old.path()).unwrap().icon(TORCH).unwrap(),
        Some(icon)
    );
}
