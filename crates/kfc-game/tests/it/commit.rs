//! What a commit refuses, warns of, and keeps after a failure.

use std::fs;

use gamearc_kfc::Archive;
use gamearc_kfc_game::{
    ContentHash, Diff, Error, Game, Guid, Image, Job, Mod, ResourceId, Warning,
};
use gamearc_samples::kfc::{Layout, SWORD, TORCH};
use gamearc_samples::testing::snapshot;
use tempfile::TempDir;

use crate::{differences, edit, game, item};

/// A mod with raw contents, which changes an English string and the torch's icon.
fn mod_with_contents() -> TempDir {
    let stock = game(Layout::Release);
    let modded = game(Layout::Release);
    let mut changes = edit(modded.path());
    changes.set_text(1, "En_Us", "one").unwrap();
    changes
        .replace_icon(TORCH, &Image::from_fn(4, 4, |_, _| [1; 4]))
        .unwrap();
    changes.commit(&Job::new()).unwrap();
    let [stock, modded] = [&stock, &modded].map(|folder| Game::open(folder.path()).unwrap());
    let written = tempfile::tempdir().unwrap();
    let exported =
        Diff::between(&stock, &modded, &Job::new()).write_mod(written.path(), &Job::new());
    assert!(exported.unwrap().faults.is_empty());
    written
}

#[test]
fn an_asset_without_its_content_is_refused() {
    let folder = game(Layout::Release);
    let before = snapshot(folder.path());
    let retouched = mod_with_contents();
    let pixels = ContentHash::of(&[1; 64]);
    fs::write(
        retouched.path().join(format!("contents/{pixels}.bin")),
        [2; 64],
    )
    .unwrap();

    let mut edit = edit(folder.path());
    let warnings = edit
        .apply(&Mod::open([retouched.path()]).unwrap(), &Job::new())
        .unwrap();
    assert!(
        matches!(
            warnings[..],
            [
                Warning::ContentRenamed { .. },
                Warning::UnknownTextIds { .. }
            ]
        ),
        "{warnings:?}"
    );
    let Err(Error::Rejected(faults)) = edit.commit(&Job::new()) else {
        panic!("committed")
    };
    assert!(matches!(faults[0].innermost(), Error::MissingContent { hash, .. } if *hash == pixels));
    assert_eq!(snapshot(folder.path()), before);
}

#[test]
fn an_asset_that_was_broken_before_is_reported_and_can_be_edited() {
    let folder = game(Layout::Release);
    let game = Game::open(folder.path()).unwrap();
    assert_eq!(game.check_assets(&Job::new()), []);
    let icon = game.find("UiTextureResource", TORCH).unwrap();
    let pixels = ContentHash::of(game.icon(TORCH).unwrap().unwrap().rgba());
    let mut patch = game.into_archive().edit().unwrap();
    patch.remove_content(&pixels);
    patch.remove_resource(&ResourceId::new(SWORD, icon.type_hash(), 0));
    patch.commit(&Job::new()).unwrap();

    let mut edit = edit(folder.path());
    let warnings = edit.game().check_assets(&Job::new());
    let [
        Warning::MissingContents { id, path, .. },
        Warning::ItemsWithoutIcon { first, .. },
    ] = &warnings[..]
    else {
        panic!("{warnings:?}")
    };
    assert_eq!(
        (*id, path.as_str(), *first),
        (icon, "data.hash", item(SWORD))
    );
    edit.set(&icon, "debugName", "renamed").unwrap();
    edit.commit(&Job::new()).unwrap();
}

#[test]
fn edits_see_the_resources_and_contents_of_earlier_ones() {
    let folder = game(Layout::Release);
    let copy = Guid::from_bytes([9; 16]);
    let earlier = mod_with_contents();
    let mut edit = edit(folder.path());
    edit.apply(&Mod::open([earlier.path()]).unwrap(), &Job::new())
        .unwrap();
    edit.set_text(2, "En_Us", "two").unwrap();

    edit.put(item(copy), &edit.value(&item(TORCH)).unwrap())
        .unwrap();
    let report = edit.check(&Job::new());
    assert!(matches!(
        report.warnings(),
        [Warning::ItemsWithoutIcon { count: 1, .. }]
    ));
    let icon = edit.game().find("UiTextureResource", TORCH).unwrap();
    edit.put(
        ResourceId::new(copy, icon.type_hash(), 0),
        &edit.value(&icon).unwrap(),
    )
    .unwrap();
    let picture = Image::from_fn(1, 1, |_, _| [7; 4]);
    edit.replace_icon(copy, &picture).unwrap();
    assert_eq!(edit.check(&Job::new()).warnings(), []);
    edit.commit(&Job::new()).unwrap();

    let game = Game::open(folder.path()).unwrap();
    let english = game.text("En_Us").unwrap();
    assert_eq!([english.get(1), english.get(2)], [Some("one"), Some("two")]);
    assert_eq!(game.icon(copy).unwrap(), Some(picture));
}

#[test]
fn a_failed_commit_is_retried_unless_its_own_resources_changed() {
    for (rival_item, succeeds) in [(SWORD, true), (TORCH, false)] {
        let stock = game(Layout::Release);
        let folder = game(Layout::Release);
        let mut ours = edit(folder.path());
        ours.set(&item(TORCH), "maxStackSize", &999).unwrap();
        let lock = Archive::open(folder.path()).unwrap().edit().unwrap();
        let failed = ours.try_commit(&Job::new()).unwrap_err();
        assert!(matches!(
            failed.error(),
            Error::Archive(gamearc_kfc::Error::Locked(_))
        ));
        drop(lock);

        let mut rival = edit(folder.path());
        rival.set(&item(rival_item), "salvageValue", &7).unwrap();
        rival.commit(&Job::new()).unwrap();
        assert_eq!(failed.retry(&Job::new()).is_ok(), succeeds);
        let changes = differences(stock.path(), folder.path()).concat();
        assert!(changes.contains("-> 7"));
        assert_eq!(changes.contains("-> 999"), succeeds);
    }
}
