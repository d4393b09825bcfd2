//! Rolling an edit back, and reading what it holds.

use std::collections::BTreeMap;

use gamearc_kfc_game::{Edit, Error, Game, Guid, Image, Job, Mod, Warning};
use gamearc_samples::kfc::{BENCH, SWORD, TORCH, temporary_crafting_game};
use gamearc_samples::testing::{copy_files, seeded, snapshot};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::json;

use crate::{edit, item, item_mod, only, patch};

const COPY: Guid = Guid::from_bytes([0x55; 16]);

fn picture(shade: u8) -> Image {
    Image::from_fn(3, 2, |x, y| [shade, x as u8, y as u8, 255])
}

/// The mod `<name>.json`, which sets the torch's stack size.
fn stack_mod(name: &str, size: u8) -> Mod {
    let document = json!({"$type": "ItemInfo", "$guid": TORCH, "maxStackSize": size});
    let mut made = Mod::new();
    made.add_text(format!("{name}.json"), document.to_string());
    made
}

/// One edit, of a kind and with a number that varies it.
type Step = (u8, u8);

/// Makes an edit, and says whether it succeeded. Many fail after certain others.
fn take_step(edit: &mut Edit, (kind, number): Step) -> bool {
    let job = Job::new();
    let guid = Guid::from_bytes([0x50 + number; 16]);
    let target = item([TORCH, SWORD, guid][usize::from(number)]);
    let name = json!({"debugName": format!("Copy{number}"), "name": {"$text": "Copy"}});
    match kind {
        0 => edit.set(&target, "maxStackSize", &number).is_ok(),
        1 => edit.remove(&target),
        2 => edit.copy(&item(TORCH), guid, &name).is_ok(),
        3 => !edit.add_content([number; 5]).is_nil(),
        4 => edit.replace_icon(TORCH, &picture(number)).is_ok(),
        5 => edit.set_text(guid, "De_De", "neu").is_ok(),
        6 | 7 => {
            let documents = stack_mod(&format!("mod{number}"), kind + number);
            edit.apply(&documents, &job).is_ok()
        }
        8 => {
            let donor = json!({"debugName": "Recipe_Torch"});
            let changes = json!({"debugName": format!("Recipe{number}")});
            edit.copy_recipe(&donor, guid, &changes).is_ok()
        }
        _ => {
            let chosen = json!({"debugName": format!("Copy{number}")});
            let document = json!({"$type": "ItemInfo", "$where": chosen, "salvageValue": 9});
            let mut documents = Mod::new();
            documents.add_text("by-name.json", document.to_string());
            edit.apply(&documents, &job).is_ok()
        }
    }
}

fn take_steps(edit: &mut Edit, steps: &[Step]) -> Vec<bool> {
    steps.iter().map(|&step| take_step(edit, step)).collect()
}

/// What an edit reports, and the files that its commit leaves in `folder`.
fn outcome(edit: Edit, folder: &std::path::Path) -> (String, BTreeMap<String, String>) {
    let job = Job::new();
    let reports = format!("{:?} {:?}", edit.conflicts(), edit.check(&job));
    let committed = edit.commit(&job).unwrap();
    (format!("{reports} {committed:?}"), snapshot(folder))
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    vec((0..10_u8, 0..3_u8), 0..5)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn edits_that_are_rolled_back_leave_no_trace(
        first in steps(),
        undone in [steps(), steps()],
        last in prop_oneof![Just(Vec::new()), steps()],
        from_stock: bool,
    ) {
        let folder = temporary_crafting_game();
        patch(folder.path(), &stack_mod("installed", 77)).unwrap();
        let twin = tempfile::tempdir().unwrap();
        copy_files(folder.path(), twin.path());
        let [mut ours, mut plain] = [&folder, &twin].map(|folder| {
            let game = Game::open(folder.path()).unwrap();
            if from_stock { game.edit_from_stock().unwrap() } else { game.edit() }
        });

        take_steps(&mut ours, &first);
        let checkpoint = ours.checkpoint();
        take_steps(&mut ours, &undone[0]);
        drop(ours.checkpoint());
        take_steps(&mut ours, &undone[1]);
        ours.rollback(&checkpoint).unwrap();

        take_steps(&mut plain, &first);
        prop_assert_eq!(take_steps(&mut ours, &last), take_steps(&mut plain, &last));
        prop_assert_eq!(outcome(ours, folder.path()), outcome(plain, twin.path()));
    }
}

#[test]
fn a_checkpoint_can_be_used_again_unless_it_is_discarded_or_foreign() {
    let folder = temporary_crafting_game();
    let mut other = edit(folder.path());
    let mut edit = edit(folder.path());
    let foreign = other.checkpoint();
    let set = |edit: &mut Edit, size: u16| edit.set(&item(TORCH), "maxStackSize", &size).unwrap();
    let size = |edit: &Edit| {
        let torch = edit.value(&item(TORCH)).unwrap();
        torch.get("maxStackSize").unwrap().as_u64().unwrap()
    };
    let [first, second, third] = [1, 2, 3].map(|size| {
        set(&mut edit, size);
        edit.checkpoint()
    });
    for _ in 0..2 {
        set(&mut edit, 9);
        edit.rollback(&second).unwrap();
        assert_eq!(size(&edit), 2);
    }
    set(&mut edit, 9);
    for invalid in [&third, &foreign] {
        assert!(matches!(
            edit.rollback(invalid),
            Err(Error::InvalidCheckpoint)
        ));
        assert_eq!(size(&edit), 9);
    }
    edit.rollback(&first).unwrap();
    assert_eq!(size(&edit), 1);
}

#[test]
fn a_mod_that_is_rolled_back_has_no_conflict_and_can_be_applied_again() {
    let folder = temporary_crafting_game();
    let job = Job::new();
    let mut edit = edit(folder.path());
    edit.apply(&stack_mod("first", 5), &job).unwrap();
    let checkpoint = edit.checkpoint();
    let doubling = item_mod(&[(SWORD, r#""maxStackSize": {"$multiply": 2}"#)]);
    edit.apply(&doubling, &job).unwrap();
    edit.apply(&stack_mod("second", 6), &job).unwrap();
    assert_eq!(edit.conflicts().len(), 1);

    edit.rollback(&checkpoint).unwrap();
    assert_eq!(edit.conflicts(), []);
    edit.apply(&doubling, &job).unwrap();
}

#[test]
fn the_id_beside_a_guid_follows_edits_and_rollbacks() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let registry = edit.ids("RecipeRegistryResource").unwrap()[0];
    let id_after_moving_back = |edit: &mut Edit| {
        for workshop in [Guid::NIL, BENCH] {
            let step = json!({"$index": 1, "workshopGuid": workshop});
            let changes = json!({"recipes": {"$edit": [step]}});
            edit.merge(&registry, &changes).unwrap();
        }
        only(
            edit,
            "RecipeRegistryResource",
            "recipes[1].workshopId.value",
        )
    };
    assert_eq!(id_after_moving_back(&mut edit), 7);
    let checkpoint = edit.checkpoint();
    edit.set(&registry, "recipes[0].workshopId.value", &8)
        .unwrap();
    assert_eq!(id_after_moving_back(&mut edit), 8);
    edit.rollback(&checkpoint).unwrap();
    assert_eq!(id_after_moving_back(&mut edit), 7);
}

#[test]
fn an_edit_reads_back_its_ids_contents_icons_and_text() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let stored: Vec<_> = edit.game().ids("ItemInfo").unwrap().collect();
    let stored_icon = edit.game().icon(TORCH).unwrap();
    let name = edit.value(&item(TORCH)).unwrap();
    let name = name.get("name").unwrap().as_guid().unwrap();
    let checkpoint = edit.checkpoint();

    let warnings: Vec<Warning> = edit.copy(&item(TORCH), COPY, &json!({})).unwrap();
    assert_eq!(warnings, []);
    edit.remove(&item(SWORD));
    edit.replace_icon(TORCH, &picture(1)).unwrap();
    edit.set_text(name, "De_De", "Kerze").unwrap();
    let hash = edit.add_content(*b"new");
    assert_eq!(edit.ids("ItemInfo").unwrap(), [item(TORCH), item(COPY)]);
    assert_eq!(edit.icon(TORCH).unwrap(), Some(picture(1)));
    assert_eq!(edit.icon(COPY).unwrap(), stored_icon);
    assert_eq!(edit.text("De_De").unwrap().get(name), Some("Kerze"));
    assert_eq!(edit.read_content(&hash).unwrap(), b"new");

    edit.rollback(&checkpoint).unwrap();
    assert_eq!(edit.ids("ItemInfo").unwrap(), stored);
    assert_eq!(edit.icon(TORCH).unwrap(), stored_icon);
    assert_eq!(edit.icon(COPY).unwrap(), None);
    assert_eq!(edit.text("De_De").unwrap().get(name), Some("Fackel"));
    assert!(matches!(
        edit.read_content(&hash),
        Err(Error::Archive(gamearc_kfc::Error::NoSuchContent(_)))
    ));
}
