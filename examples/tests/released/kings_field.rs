//! The export of King's Field II that c30b4dd wrote, with an edited texture, sample and table.

use std::fs;
use std::path::Path;

use gamearc::Job;
use gamearc::kf2::Warning;
use gamearc::kf2::disc::Ppf;
use gamearc::kf2::import::Importer;

use crate::copy_of;

/// Imports the export, and returns the names of the files that changed the disc.
fn import(folder: &Path) -> Vec<String> {
    let export = folder.join("export");
    let imported = Importer::new().run(export, folder.join("game.cue"), &Job::new());
    let imported = imported.unwrap();
    for warning in &imported.warnings {
        assert!(!matches!(warning, Warning::NoRecord(_)), "{warning}");
    }
    let files = imported
        .replaced
        .iter()
        .map(|file| file.file().file_name().unwrap());
    let mut names: Vec<_> = files.map(|name| name.display().to_string()).collect();
    names.sort();
    names
}

fn apply_the_patch(folder: &Path) {
    let patch = fs::read(folder.join("mod.ppf")).unwrap();
    let patch = Ppf::parse(&patch).unwrap();
    let applied = patch.apply_to_file(folder.join("game.cue"), &Job::new());
    applied.unwrap();
}

#[test]
fn an_export_gives_the_disc_that_it_gave() {
    let copies = [copy_of("c30b4dd"), copy_of("c30b4dd")];
    let [imported, patched] = [0, 1].map(|number| copies[number].path().join("kings-field"));
    assert_eq!(import(&imported), ["0-2.wav", "47.png", "weapons.json"]);
    apply_the_patch(&patched);
    let image = |folder: &Path| fs::read(folder.join("game.bin")).unwrap();
    assert!(image(&imported) == image(&patched));
}

#[test]
fn tables_without_the_later_fields_and_labels_import_without_a_warning() {
    let copy = copy_of("c30b4dd");
    let folder = copy.path().join("kings-field");
    let export = folder.join("export");
    let run = || Importer::new().run(&export, folder.join("game.cue"), &Job::new());
    run().unwrap();

    let classes = export.join("tables/area0-creature-classes.json");
    let objects = export.join("tables/area0-objects.json");
    let originals = [&classes, &objects].map(|path| fs::read_to_string(path).unwrap());
    let before = fs::read(folder.join("game.bin")).unwrap();
    fs::write(
        &classes,
        originals[0].replacen("\"hp\": 150", "\"hp\": 9", 1),
    )
    .unwrap();
    fs::write(
        &objects,
        originals[1].replacen("\"yaw\": 2048", "\"yaw\": 9", 1),
    )
    .unwrap();
    let imported = run().unwrap();
    assert_eq!(imported.replaced.len(), 2);
    assert!(imported.warnings.is_empty(), "{:?}", imported.warnings);

    for (path, text) in [classes, objects].iter().zip(originals) {
        fs::write(path, text).unwrap();
    }
    assert_eq!(run().unwrap().replaced.len(), 2);
    assert!(fs::read(folder.join("game.bin")).unwrap() == before);
}

#[test]
fn a_disc_that_has_the_edits_is_left_alone() {
    let copy = copy_of("c30b4dd");
    let folder = copy.path().join("kings-field");
    apply_the_patch(&folder);
    assert_eq!(import(&folder), [""; 0]);
}
