//! Each layer of the source uses only the layers below it.

use std::fs;
use std::path::{Path, PathBuf};

use gamearc_core::fs::files_below;

/// From the lowest to the highest. Two layers on one level do not use each other.
const LEVELS: [&[&str]; 7] = [
    &["store"],
    &["query"],
    &["rules"],
    &["assets"],
    &["patch", "diff"],
    &["mods"],
    &["front"],
];
/// The public types that the root exports from a layer.
const EXPORTS: [(&str, &[&str]); 5] = [
    ("query", &["Referrer", "Reference", "References"]),
    ("assets", &["Texture", "Sound", "Model", "Mesh", "Glb"]),
    ("diff", &["Diff", "Change", "ChangeKind", "FieldChange"]),
    ("mods", &["Mod", "ModInfo", "Installed", "InstalledMod"]),
    ("front", &["Checkpoint", "Edit", "Uncommitted"]),
];

/// The path and the code, without comments, of each file in `folder` of the source.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut sources = Vec::new();
    for file in files_below(root.join(folder)).unwrap() {
        let file = Path::new(folder).join(file);
        let text = fs::read_to_string(root.join(&file)).unwrap();
        let code = text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        sources.push((file, code.collect::<Vec<_>>().join("\n")));
    }
    assert_ne!(sources.len(), 0, "{folder}");
    sources
}

/// The name after each `crate::`, or every name in the braces after it.
fn names_from_the_root(code: &str) -> Vec<&str> {
    let is_separator = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1) {
        match path.strip_prefix('{') {
            Some(list) => names.extend(list[..list.find('}').unwrap()].split(is_separator)),
            None => names.extend(path.split(is_separator).next()),
        }
    }
    names
}

#[test]
fn no_layer_uses_one_above_or_beside_it() {
    for (level, layers) in LEVELS.iter().enumerate() {
        for layer in *layers {
            let mut forbidden = LEVELS[level..].concat();
            forbidden.retain(|other| other != layer);
            let exports = EXPORTS
                .iter()
                .filter(|(owner, _)| forbidden.contains(owner));
            let exports: Vec<_> = exports.flat_map(|(_, names)| *names).collect();
            forbidden.extend(exports);
            for (file, code) in sources(layer) {
                for name in names_from_the_root(&code) {
                    assert!(
                        !forbidden.contains(&name),
                        "{} uses crate::{name}",
                        file.display()
                    );
                }
            }
        }
    }
}

#[test]
fn only_the_rules_and_the_assets_name_types_of_the_game() {
    for layer in ["store", "query", "patch", "diff", "mods", "front"] {
        for (file, code) in sources(layer) {
            // One message gives an example of a type's name.
            let code = code.replace(r#"such as \"keen::ItemInfo\""#, "");
            assert!(!code.contains("keen::"), "{}", file.display());
        }
    }
}

#[test]
fn the_methods_of_a_game_and_of_an_edit_are_in_two_files_each() {
    for block in ["impl Game {", "impl Edit {"] {
        let mut files = sources("");
        files.retain(|(_, code)| code.contains(block));
        let files: Vec<_> = files.into_iter().map(|(file, _)| file).collect();
        assert_eq!(files.len(), 2, "{block} is in {files:?}");
    }
}
