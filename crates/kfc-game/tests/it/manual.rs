//! The examples in the reference page for mods do what the page says.

use gamearc_kfc_game::{Edit, Job, Mod};
use gamearc_samples::kfc::{TORCH, temporary_crafting_game};

use crate::{codes, documents, edit, item};

/// The first JSON block of the page that contains `text`.
fn example(text: &str) -> &'static str {
    let page = include_str!("../../../../docs/formats/kfc-mods.md");
    let mut blocks = page
        .split("```")
        .filter_map(|block| block.strip_prefix("json"));
    blocks.find(|block| block.contains(text)).unwrap()
}

fn torch_stack(edit: &Edit) -> u64 {
    let torch = edit.value(&item(TORCH)).unwrap();
    torch.get("maxStackSize").unwrap().as_u64().unwrap()
}

#[test]
fn the_single_documents_apply() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let texts = ["\"maxStackSize\": 50", "BigTorch"].map(example);
    edit.apply(&documents(&texts), &Job::new()).unwrap();
    assert_eq!(torch_stack(&edit), 50);
}

#[test]
fn the_mod_with_settings_follows_them() {
    let folder = temporary_crafting_game();
    for (name, value, expected) in [
        ("stacks.factor", "5", 100),
        ("stacks.hugeTorches", "true", 999),
    ] {
        let files = [
            ("mod.json", example("\"settings\"")),
            ("items.json", example("$setting")),
        ];
        let mut mods = Mod::new();
        mods.add_files("stacks", files).unwrap();
        mods.set(name, value).unwrap();
        let mut edit = edit(folder.path());
        assert_eq!(edit.apply(&mods, &Job::new()).unwrap(), []);
        assert_eq!(torch_stack(&edit), expected);
    }
}

#[test]
fn a_json_file_without_a_type_is_an_error_unless_its_name_is_known() {
    let folder = temporary_crafting_game();
    let apply = |name| {
        let mut mods = Mod::new();
        mods.add_files("a", [("mod.json", "{}"), (name, "{}")])
            .unwrap();
        edit(folder.path()).apply(&mods, &Job::new())
    };
    assert_eq!(codes(apply("notes.json")), ["unsuitable"]);
    apply("config.json").unwrap();
}
