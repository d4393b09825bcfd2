//! Finding the mods in a folder or zip, their side files, and their order.

use std::fs;

use gamearc_kfc_game::{Diff, Error, Game, Job, Mod, Warning};
use gamearc_samples::kfc::{TORCH, temporary_game};
use serde_json::{Value, json};

use crate::install::write_zip;
use crate::language::{package, stacks};
use crate::standin::item_document;
use crate::{edit, item, patch};

fn torches(count: u32) -> Value {
    item_document("Torch", json!({"maxStackSize": count}))
}

fn ids(mods: &Mod) -> Vec<&str> {
    mods.infos().into_iter().map(|info| &*info.id).collect()
}

fn warnings_of(mods: &Mod) -> Vec<Warning> {
    edit(temporary_game().path())
        .apply(mods, &Job::new())
        .unwrap()
}

#[test]
fn each_manifest_is_the_root_of_a_mod() {
    let mods = package(
        "download",
        &[
            ("README.txt", json!("hello")),
            ("mods/b/mod.json", json!({"id": "second", "version": "1.1"})),
            ("mods/b/a.json", torches(7)),
            ("mods/a/mod.json", json!({})),
            ("mods/a/a.json", torches(5)),
        ],
    );
    assert_eq!(ids(&mods), ["a", "second"]);
    assert_eq!(mods.infos()[1].version.as_deref(), Some("1.1"));
    assert!(matches!(warnings_of(&mods)[..], [Warning::Conflict { .. }]));

    let twins = ["x2/mod.json", "x5/mod.json"].map(|name| (name, br#"{"id": "stacks"}"#.to_vec()));
    let error = Mod::new().add_files("options", twins).unwrap_err();
    assert!(
        matches!(error.innermost(), Error::DuplicateMod { .. }),
        "{error}"
    );
}

#[test]
fn side_files_are_skipped_and_misplaced_ones_get_a_warning() {
    let side_files = [
        "extended.mod.json",
        "manifest.json",
        "config.json",
        ".luarc.json",
        "locales/de.json",
    ];
    let mut files = side_files
        .map(|name| (name, json!({"enabled": true})))
        .to_vec();
    let mut document = torches(5);
    document["$schema"] = json!("item.schema.json");
    files.push(("a.jsonc", document));
    let folder = temporary_game();
    let mut edit = edit(folder.path());
    assert_eq!(edit.apply(&package("m", &files), &Job::new()).unwrap(), []);
    assert_eq!(stacks(&edit)[0], 5);

    let picture = format!("textures/icons/{TORCH}.png");
    let misplaced = package("m", &[("a.json", torches(5)), (&picture, json!(0))]);
    assert!(matches!(
        warnings_of(&misplaced)[..],
        [Warning::IgnoredFiles { .. }]
    ));
    let untyped = package("m", &[("other.json", json!({"enabled": true}))]);
    assert!(edit.apply(&untyped, &Job::new()).is_err());
    let typo = package("m", &[("text/De_De.json", json!({"cbecd467": "Schwert"}))]);
    assert!(matches!(
        warnings_of(&typo)[..],
        [Warning::UnknownTextIds { .. }]
    ));
}

#[test]
fn a_zip_may_have_legacy_names_stray_streams_and_a_spanning_marker() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.zip");
    let document = torches(5).to_string();
    write_zip(
        &path,
        &[
            ("m/bXr.json", document.as_bytes()),
            ("m/bYr.json", document.as_bytes()),
            ("m/bXr.json:Zone.Identifier", b"[ZoneTransfer]"),
        ],
    );
    let mut zip = fs::read(path).unwrap();
    for start in 0..zip.len() - 3 {
        match &zip[start..start + 3] {
            b"bXr" => zip[start + 1] = 0x84,
            b"bYr" => zip[start + 1] = 0x81,
            _ => {}
        }
    }
    for zip in [zip.clone(), [b"PK\x07\x08", &zip[..]].concat()] {
        let mut mods = Mod::new();
        mods.add_zip("m.zip", &zip).unwrap();
        assert_eq!(mods.len(), 2);
    }
}

#[test]
fn a_mod_comes_after_its_dependencies() {
    let with = |needs: [Value; 2]| {
        let [a, b] = needs.map(|needs| json!({"version": "1.0.0", "dependencies": needs}));
        let sword = item_document("Sword", json!({"maxStackSize": 2}));
        package(
            "all",
            &[
                ("a/mod.json", a),
                ("a/a.json", torches(5)),
                ("b/mod.json", b),
                ("b/a.json", sword),
            ],
        )
    };
    let needs = |id: &str, version: &str| json!([{"id": id, "version": version}]);
    let ordered = with([needs("b", "^1.0"), json!([])]);
    assert_eq!(ids(&ordered), ["b", "a"]);
    assert_eq!(warnings_of(&ordered), []);

    let cycle = with([needs("b", "*"), needs("a", "*")]);
    assert_eq!(ids(&cycle), ["a", "b"]);
    assert!(matches!(
        warnings_of(&cycle)[..],
        [Warning::DependencyCycle(_)]
    ));
    let unmet = warnings_of(&with([needs("b", "^2"), needs("c", "*")]));
    assert!(
        matches!(
            &unmet[..],
            [
                Warning::UnmetDependency { found: None, .. },
                Warning::UnmetDependency { found: Some(_), .. }
            ]
        ),
        "{unmet:?}"
    );
}

#[test]
fn a_diff_is_not_written_into_another_mod() {
    let [old, new, out] = [(); 3].map(|()| temporary_game());
    patch(new.path(), &package("m", &[("a.json", torches(5))])).unwrap();
    let [old, new] = [&old, &new].map(|folder| Game::open(folder.path()).unwrap());
    let diff = Diff::between(&old, &new, &Job::new());
    assert_eq!(diff.changes()[0].id(), item(TORCH));
    let out = out.path().join("mod");
    for _ in 0..2 {
        assert_eq!(diff.write_mod(&out, &Job::new()).unwrap().written, 1);
    }
    fs::write(out.join("earlier.json"), torches(9).to_string()).unwrap();
    assert!(matches!(
        diff.write_mod(&out, &Job::new()),
        Err(Error::ForeignDocument(_))
    ));
}
