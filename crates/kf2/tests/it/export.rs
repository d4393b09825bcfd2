use std::fs;
use std::path::Path;

use gamearc_core::fs::files_below;
use gamearc_kf2::export::{Exported, Exporter};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Depth, Error, Job, Tim};
use gamearc_samples::kf2 as samples;

use crate::tim::block;

/// What an export did, as text.
struct Outcome {
    /// Relative to the export's folder.
    files: Vec<String>,
    faults: Vec<String>,
    warnings: Vec<String>,
}

impl Outcome {
    fn assert_is_clean(&self) {
        assert!(self.faults.is_empty(), "{:?}", self.faults);
        assert!(self.warnings.is_empty(), "{:?}", self.warnings);
    }
}

fn export(exporter: &Exporter, source: &Source) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let Exported { files, report, .. } = exporter.run(source, folder.path(), &Job::new()).unwrap();
    assert_eq!(files_below(folder.path()).unwrap().len(), files.len());
    let relative = |path: &Path| {
        let path = path.strip_prefix(folder.path()).unwrap();
        path.to_str().unwrap().replace('\\', "/")
    };
    Outcome {
        files: files.iter().map(|file| relative(file.file())).collect(),
        faults: report.faults().iter().map(ToString::to_string).collect(),
        warnings: report.warnings().iter().map(ToString::to_string).collect(),
    }
}

fn export_file(name: &str, bytes: Vec<u8>) -> Outcome {
    export(&Exporter::new(), &Source::parse(name, bytes).unwrap())
}

fn export_path(path: &Path) -> Outcome {
    export(&Exporter::new(), &Source::open(path).unwrap())
}

#[test]
fn a_disc_and_its_folder_find_the_games_textures() {
    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in samples::game_files() {
        let path = folder.path().join(path.to_lowercase());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    for outcome in [
        export_file("game.bin", samples::raw_disc()),
        export_path(folder.path()),
    ] {
        outcome.assert_is_clean();
        assert_eq!(outcome.files.len(), 16);
    }
    let tile_set = export_path(&folder.path().join("cd/com/rtmd.t"));
    tile_set.assert_is_clean();
    assert_eq!(tile_set.files, ["rtmd/0.glb"]);
}

#[test]
fn missing_and_guessed_textures_are_told() {
    let untextured = export_file("tower.tmd", samples::tmd());
    assert!(untextured.warnings[0].contains("20 polygon(s) were exported untextured"));

    let guessed = export_file("SAMPLE.T", samples::archive());
    assert!(guessed.faults.is_empty());
    for warning in guessed.warnings {
        assert!(warning.contains("guessed"), "{warning}");
    }

    let mut exporter = Exporter::new();
    let tower = Source::parse("tower.tmd", samples::tmd()).unwrap();
    assert!(exporter.add_textures(&tower).is_err());
    let textures = Source::parse("textures", samples::rtim()).unwrap();
    exporter.add_textures(&textures).unwrap();
    let outcome = export(&exporter, &tower);
    outcome.assert_is_clean();
    assert_eq!(outcome.files, ["tower.glb"]);
}

#[test]
fn a_picture_files_first_palette_takes_its_stem() {
    let palettes = block(0, 480, 16, 0..32);
    let two_palettes = Tim::new(Depth::Indexed4, block(0, 0, 2, [1, 2]), Some(palettes));
    let outcome = export_file("A.TIM", [two_palettes.to_bytes(), samples::tim()].concat());
    assert_eq!(outcome.files, ["A.png", "A.palette1.png", "A-1.png"]);

    let cut = export_file("cut.tim", samples::tim()[..2000].to_vec());
    assert_eq!(cut.files, ["cut.png"]);
    assert!(cut.faults[0].starts_with("cut.tim: cut short"));
}

#[test]
fn stored_names_cannot_leave_the_folder_or_collide() {
    let disc = samples::iso(&["../CON.TIM", "a.tim", "A.PIC"].map(|name| (name, samples::tim())));
    let outcome = export_file("game.iso", disc);
    assert_eq!(outcome.files, ["a.png", "A (2).png", "%2E%2E/%43ON.png"]);
}

#[test]
fn a_compressed_file_in_a_folder_is_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("game.chd"), b"MComprHD and so on").unwrap();
    let outcome = export_path(folder.path());
    assert!(outcome.faults.is_empty());
    assert!(
        outcome.warnings[0].starts_with("game.chd: nothing was exported from it, as it is a CHD")
    );
}

#[test]
fn files_that_cannot_be_written_for_one_reason_are_one_fault() {
    let folder = tempfile::tempdir().unwrap();
    for in_the_way in ["FDAT/47.png", "FDAT/48/7/0.glb", "FDAT/49.glb"] {
        fs::create_dir_all(folder.path().join(in_the_way)).unwrap();
    }
    let source = Source::parse("FDAT.T", samples::fdat()).unwrap();
    let exported = Exporter::new()
        .run(&source, folder.path(), &Job::new())
        .unwrap();
    let [fault @ Error::Repeated { count: 3, .. }] = exported.report.faults() else {
        panic!("{:?}", exported.report)
    };
    assert!(fault.io_error().is_some());
}

#[test]
fn models_that_all_lack_their_textures_are_one_warning() {
    let outcome = export_file("pack", samples::model_pack());
    assert_eq!(outcome.warnings.len(), 1);
    assert!(outcome.warnings[0].ends_with("(and 1 more with the same cause)"));
}
