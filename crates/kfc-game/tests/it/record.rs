//! The record says what is in the game, whatever happens to the game.

use std::fs;
use std::path::Path;

use gamearc_kfc_game::{
    Error, Game, Guid, Installed, Job, Mod, SourceState, Warning, restore, saves_at_risk,
};
use gamearc_samples::kfc::{SWORD, TORCH, temporary_crafting_game};
use gamearc_samples::testing::copy_files;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::language::package;
use crate::standin::{item_document, recipe_step};
use crate::{edit, item, patch};

fn single(id: &str, document: Value) -> Mod {
    package(id, &[("a.json", document)])
}

fn torches(id: &str, stack: Value) -> Mod {
    let mut fields = json!({});
    fields["maxStackSize"] = stack;
    single(id, item_document("Torch", fields))
}

fn new_item() -> Mod {
    single(
        "new-item",
        json!({"$type": "ItemInfo", "$from": TORCH, "$guid": Guid::from_name("new")}),
    )
}

fn installed(folder: &Path) -> Installed {
    Game::open(folder).unwrap().installed().unwrap()
}

/// Puts in an index that another tool has built from stock, as EML does.
fn patch_with_another_tool(folder: &Path) {
    let other = temporary_crafting_game();
    let mut edit = edit(other.path());
    edit.set(&item(SWORD), "maxStackSize", &42).unwrap();
    edit.commit(&Job::new()).unwrap();
    for name in ["enshrouded.kfc", "enshrouded.kfc_resources"] {
        fs::copy(other.path().join(name), folder.join(name)).unwrap();
    }
}

fn patched(mods: &Mod) -> TempDir {
    let folder = temporary_crafting_game();
    assert_eq!(patch(folder.path(), mods).unwrap(), []);
    folder
}

#[test]
fn a_rebuild_shows_and_names_what_it_takes_out() {
    let folder = patched(&torches("stacks", json!(3)));
    let mut by_hand = edit(folder.path());
    by_hand.set(&item(SWORD), "maxStackSize", &7).unwrap();
    by_hand.commit(&Job::new()).unwrap();

    let mut rebuild = Game::open(folder.path())
        .unwrap()
        .edit_from_stock()
        .unwrap();
    let warnings = rebuild.apply(&Mod::new(), &Job::new()).unwrap();
    let [
        Warning::ModsDropped { ids, .. },
        Warning::UnrecordedChanges {
            first, count: 1, ..
        },
    ] = &warnings[..]
    else {
        panic!("{warnings:?}");
    };
    assert_eq!((ids.concat(), *first), ("stacks".into(), item(SWORD)));
    assert_eq!(rebuild.changes(&Job::new()).len(), 0);
    assert_eq!(rebuild.changes_from_present(&Job::new()).len(), 2);
}

#[test]
fn verifying_the_files_keeps_the_list_and_warns_about_saves() {
    let folder = patched(&new_item());
    copy_files(temporary_crafting_game().path(), folder.path());
    assert!(
        matches!(installed(folder.path()), Installed::Replaced(mods) if mods[0].id == "new-item")
    );
    let lost = Game::open(folder.path()).unwrap().lost_additions().unwrap();
    assert!(matches!(lost, Some(Warning::SavesLose { items: 1, .. })));
    let warnings = patch(folder.path(), &torches("stacks", json!(3))).unwrap();
    assert_eq!(warnings.first(), lost.as_ref());
}

#[test]
fn the_warning_about_saves_finds_the_backup_of_an_index_in_capitals() {
    let folder = temporary_crafting_game();
    let [old, new] = ["enshrouded.kfc", "ENSHROUDED.KFC"].map(|name| folder.path().join(name));
    fs::rename(old, &new).unwrap();
    patch(&new, &new_item()).unwrap();
    assert!(saves_at_risk(new).is_some());
}

#[test]
fn a_mod_that_another_tool_removed_can_be_applied_again() {
    let tenfold = torches("stacks", json!({"$multiply": 10}));
    let folder = patched(&tenfold);
    let refused = patch(folder.path(), &tenfold).unwrap_err();
    assert!(matches!(refused.innermost(), Error::AlreadyInstalled(_)));
    patch_with_another_tool(folder.path());
    patch(folder.path(), &tenfold).unwrap();
    assert_eq!(crate::language::stacks(&edit(folder.path())), [200, 42]);

    fs::remove_file(folder.path().join("enshrouded.kfc.mods")).unwrap();
    assert_eq!(
        patch(folder.path(), &tenfold).unwrap(),
        [Warning::MayBeInstalled("stacks".into())]
    );
}

#[test]
fn another_loader_gets_a_warning() {
    let folder = temporary_crafting_game();
    for name in ["eml.json", "dbghelp.dll"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    fs::create_dir(folder.path().join("shroudforge")).unwrap();
    let warnings = patch(folder.path(), &torches("stacks", json!(3))).unwrap();
    assert_eq!(warnings, ["EML", "ShroudForge"].map(Warning::OtherLoader));
}

#[test]
fn an_update_that_would_leave_old_changes_is_refused() {
    let folder = patched(&torches("m", json!({"$multiply": 10})));
    let update = single("m", item_document("Sword", json!({"maxStackSize": 2})));
    let error = patch(folder.path(), &update).unwrap_err();
    assert!(
        matches!(error.innermost(), Error::LeftoverChanges { .. }),
        "{error}"
    );
}

#[test]
fn a_removal_is_not_applied_twice() {
    for step in [
        json!({"$index": 0, "$remove": true}),
        json!({"$where": {"debugName": "Recipe_Sword"}, "$remove": true}),
    ] {
        let removal = single("m", recipe_step(&step));
        let error = patch(patched(&removal).path(), &removal).unwrap_err();
        assert!(
            matches!(error.innermost(), Error::AlreadyInstalled(_)),
            "{error}"
        );
    }
}

#[test]
fn a_value_keeps_its_author_when_it_is_applied_again() {
    let first = torches("first", json!(500));
    for later in [json!(7), json!({"$multiply": 10, "$max": 600})] {
        let folder = patched(&first);
        assert_eq!(patch(folder.path(), &first).unwrap(), []);
        let warnings = patch(folder.path(), &torches("later", later)).unwrap();
        let [
            Warning::Conflict {
                first: conflict, ..
            },
        ] = &warnings[..]
        else {
            panic!("{warnings:?}");
        };
        assert_eq!(conflict.debug_name.as_deref(), Some("Torch"));
        assert_eq!(
            (&*conflict.earlier.id, conflict.earlier.value.as_deref()),
            ("first", Some("500"))
        );
    }
}

#[test]
fn the_later_name_wins_in_every_language() {
    let rename =
        |id, text: Value| single(id, item_document("Sword", json!({"name": {"$text": text}})));
    let folder = patched(&rename(
        "a",
        json!({"Keenglish": "Blade", "De_De": "Klinge"}),
    ));
    let warnings = patch(folder.path(), &rename("b", json!("Sabre"))).unwrap();
    assert!(
        matches!(warnings[..], [Warning::Conflict { .. }]),
        "{warnings:?}"
    );
    let game = Game::open(folder.path()).unwrap();
    assert_eq!(game.item_name(SWORD, "De_De").unwrap(), Some("Sabre"));
}

#[test]
fn an_edit_that_undoes_a_mod_takes_it_off_the_list() {
    let folder = patched(&torches("more", json!({"$add": 1})));
    let mut undo = edit(folder.path());
    undo.set(&item(TORCH), "maxStackSize", &20).unwrap();
    undo.commit(&Job::new()).unwrap();
    assert!(matches!(installed(folder.path()), Installed::Replaced(_)));
    restore(folder.path(), &Job::new()).unwrap();
    assert_eq!(installed(folder.path()), Installed::Mods(Vec::new()));
}

#[test]
fn a_source_that_changes_or_goes_is_noticed() {
    let source = tempfile::tempdir().unwrap();
    let file = source.path().join("stacks.json");
    let write = |stack: u32| {
        fs::write(
            &file,
            item_document("Torch", json!({"maxStackSize": stack})).to_string(),
        )
        .unwrap();
    };
    write(3);
    let folder = patched(&Mod::open([&file]).unwrap());
    let Installed::Mods(mods) = installed(folder.path()) else {
        panic!("not recorded");
    };
    assert_eq!(mods[0].source_state(), SourceState::Unchanged);
    write(4);
    assert_eq!(mods[0].source_state(), SourceState::Changed);
    fs::remove_file(&file).unwrap();
    assert_eq!(mods[0].source_state(), SourceState::Missing);

    let game = Game::open(folder.path()).unwrap();
    let again = Mod::installed_in(&game).unwrap();
    let error = game
        .edit_from_stock()
        .unwrap()
        .apply(&again, &Job::new())
        .unwrap_err();
    assert!(matches!(error.innermost(), Error::MissingSource { id, .. } if id == "stacks"));
}
