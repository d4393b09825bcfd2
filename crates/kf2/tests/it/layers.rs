//! Each layer of the source imports only itself and the layers below it.

use std::fs;
use std::path::Path;

use gamearc_core::fs::files_below;

/// The modules that every layer may use.
const COMMON: [&str; 5] = ["error", "kind", "raw", "report", "warning"];
const LAYERS: [&str; 3] = ["console", "game", "convert"];

/// The module after each `crate::` in `source`, outside comments.
fn modules_named_in(source: &str) -> Vec<&str> {
    let mut modules = Vec::new();
    for line in source.lines() {
        if line.trim_start().starts_with("//") {
            continue;
        }
        for path in line.split("crate::").skip(1) {
            let end = path.find(|letter: char| !letter.is_alphanumeric());
            modules.push(&path[..end.unwrap_or(path.len())]);
        }
    }
    modules
}

#[test]
fn no_layer_imports_one_above_it() {
    for (level, layer) in LAYERS.iter().enumerate() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("src")
            .join(layer);
        for file in files_below(&folder).unwrap() {
            let source = fs::read_to_string(folder.join(&file)).unwrap();
            for module in modules_named_in(&source) {
                let is_allowed = COMMON.contains(&module) || LAYERS[..=level].contains(&module);
                assert!(
                    is_allowed,
                    "{layer}/{} uses crate::{module}",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn the_export_and_the_import_share_only_the_inventory() {
    let convert = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/convert");
    for (folder, forbidden) in [
        ("export", "convert::import"),
        ("import", "convert::export"),
        ("inventory", "convert::import"),
        ("inventory", "convert::export"),
    ] {
        for file in files_below(convert.join(folder)).unwrap() {
            let source = fs::read_to_string(convert.join(folder).join(&file)).unwrap();
            assert!(!source.contains(forbidden), "{folder}/{}", file.display());
        }
    }
}
