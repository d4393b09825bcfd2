use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use gamearc_core::fs::files_below;
use gamearc_kfc_game::{Diff, Game, Image, Job, Mod};
use gamearc_kfc_resource::{Document, JsonStyle, Registry};
use gamearc_samples::testing::{copy_files, corpus, files_in, snapshot};
use serde_json::Value;
use tempfile::TempDir;

use crate::{differences, item_mod, patch, resources};

const STOCK_GAMES: [(&str, u32); 3] = [("kfc2", 2025), ("kfc3-server", 2025), ("kfc4", 2026)];

pub fn at(name: &str) -> PathBuf {
    corpus().join("kfc").join(name)
}

pub fn copy_of(name: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    copy_files(&at(name), folder.path());
    folder
}

pub fn checker_accepts(folder: &Path) -> bool {
    let index = Game::open(folder).unwrap().archive().path().to_owned();
    Command::new("python3")
        .arg(corpus().join("../tools/check_kfc.py"))
        .arg(index)
        .output()
        .unwrap()
        .status
        .success()
}

/// The other tool widens an f32, so floats also count as equal when they are the same f32.
fn is_same(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter()
                    .all(|(key, value)| b.get(key).is_some_and(|other| is_same(value, other)))
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Number(a), Value::Number(b)) if a.is_f64() && b.is_f64() => {
            (a.as_f64().unwrap() as f32).to_bits() == (b.as_f64().unwrap() as f32).to_bits()
        }
        _ => ours == theirs,
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_resource_survives_a_value_and_json() {
    for name in ["kfc2", "kfc3-server", "kfc3-patched", "kfc4"] {
        let game = Game::open(at(name)).unwrap();
        for (id, bytes) in resources(&at(name)) {
            let resource = game.resource(&id).unwrap();
            let mut text = Vec::new();
            let view = resource.view().unwrap();
            assert!(
                view.to_value().unwrap().to_bytes().unwrap() == bytes,
                "{id}"
            );
            assert!(
                bytes.len() > 1 << 20 || resource.ty().serialize(&view).unwrap() == bytes,
                "{id}"
            );
            view.write_document(id, JsonStyle::Indented, &mut text)
                .unwrap();
            assert!(
                Document::parse(&text)
                    .unwrap()
                    .encode(game.registry())
                    .unwrap()
                    .1
                    == bytes,
                "{id}"
            );
        }
        let reencoded = game.reencode(&Job::new());
        assert_eq!(reencoded.identical, reencoded.total);
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_other_tools_documents_are_ours_and_encode_to_the_archives_bytes() {
    for (name, year) in STOCK_GAMES {
        let game = Game::open(at(name)).unwrap();
        for path in files_in(&at(&format!("documents-{year}")), "json") {
            let (header, bytes) = Document::open(&path)
                .unwrap()
                .encode(game.registry())
                .unwrap();
            let resource = game.resource(&header.id()).unwrap();
            let mut ours = Vec::new();
            assert!(resource.bytes() == bytes, "{}", path.display());
            resource
                .view()
                .unwrap()
                .write_document(header.id(), JsonStyle::Indented, &mut ours)
                .unwrap();
            let [ours, theirs] =
                [ours, fs::read(&path).unwrap()].map(|text| serde_json::from_slice(&text).unwrap());
            assert!(is_same(&ours, &theirs), "{}", path.display());
        }
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_real_icon_documents_encode() {
    let registry = Registry::open(at("types-2026.json")).unwrap();
    for icon in
        serde_json::from_slice::<Vec<Value>>(&fs::read(at("real-icon-documents.json")).unwrap())
            .unwrap()
    {
        let (header, bytes) = Document::parse(icon["document"].to_string().as_bytes())
            .unwrap()
            .encode(&registry)
            .unwrap();
        assert_eq!(format!("{}.json", header.id()), icon["file"]);
        assert_eq!(header.ty.serialize(&icon["document"]).unwrap(), bytes);
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn assets_match_independent_decoders_and_can_be_replaced() {
    for (name, year) in [STOCK_GAMES[0], STOCK_GAMES[2]] {
        let output = tempfile::tempdir().unwrap();
        let expected = at(&format!("assets-{year}"));
        let exported = Game::open(at(name))
            .unwrap()
            .export_assets(output.path(), &Job::new())
            .unwrap();
        assert!(exported.faults.is_empty(), "{:?}", exported.faults);
        let files = files_below(output.path()).unwrap();
        let both = |theirs: &Path| {
            let guid = theirs.file_stem().unwrap().to_str().unwrap();
            let ours = files
                .iter()
                .find(|file| file.to_str().unwrap().contains(guid))
                .unwrap();
            [&output.path().join(ours), theirs].map(|path| fs::read(path).unwrap())
        };
        for path in files_in(&expected, "png") {
            let [ours, theirs] = both(&path).map(|png| Image::from_png(&png).unwrap());
            assert_eq!(
                (ours.width(), ours.height()),
                (theirs.width(), theirs.height())
            );
            assert!(
                ours.rgba()
                    .iter()
                    .zip(theirs.rgba())
                    .all(|(a, b)| a.abs_diff(*b) <= 2),
                "{}",
                path.display()
            );
        }
        assert!(
            files_in(&expected, "wav")
                .iter()
                .map(|path| both(path))
                .all(|[ours, theirs]| ours == theirs)
        );
        let json =
            |path: PathBuf| serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap();
        for (language, strings) in json(expected.join("text.json")).as_object().unwrap() {
            assert_eq!(
                json(output.path().join(format!("text/{language}.json"))),
                *strings
            );
        }
        assert_eq!(
            files.len(),
            fs::read_dir(&expected).unwrap().count() - 1 + 4
        );

        let copy = copy_of(name);
        crate::assets::replace_and_read_back(copy.path());
        assert!(checker_accepts(copy.path()));
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn own_documents_change_no_byte_and_one_field_changes_only_itself() {
    for (name, year) in STOCK_GAMES {
        let copy = copy_of(name);
        let unpacked = tempfile::tempdir().unwrap();
        assert!(
            Game::open(copy.path())
                .unwrap()
                .unpack(unpacked.path(), None, &Job::new())
                .unwrap()
                .faults
                .is_empty()
        );
        assert_eq!(
            patch(
                copy.path(),
                &Mod::open([unpacked.path(), &at(&format!("documents-{year}"))]).unwrap()
            )
            .unwrap(),
            []
        );
        assert_eq!(snapshot(copy.path()), snapshot(&at(name)));

        let item = Game::open(copy.path())
            .unwrap()
            .ids("ItemInfo")
            .unwrap()
            .next()
            .unwrap();
        patch(
            copy.path(),
            &item_mod(&[(item.guid(), "\"maxStackSize\": 999")]),
        )
        .unwrap();
        let mut expected = resources(&at(name));
        expected.get_mut(&item).unwrap()[20..22].copy_from_slice(&999_u16.to_le_bytes());
        assert!(resources(copy.path()) == expected && checker_accepts(copy.path()));
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_diff_of_another_tools_patch_repeats_it() {
    let stock = Game::open(at("kfc3-server")).unwrap();
    let patched = Game::open(at("kfc3-patched")).unwrap();
    let copy = copy_of("kfc3-server");
    let written = tempfile::tempdir().unwrap();
    assert_eq!(
        differences(&at("kfc3-server"), &at("kfc3-patched")).len(),
        5
    );
    assert_eq!(
        Diff::between(&stock, &patched, &Job::new())
            .write_mod(written.path(), &Job::new())
            .unwrap()
            .written,
        6
    );
    patch(copy.path(), &Mod::open([written.path()]).unwrap()).unwrap();
    assert!(
        resources(copy.path()) == resources(&at("kfc3-patched")) && checker_accepts(copy.path())
    );
}
