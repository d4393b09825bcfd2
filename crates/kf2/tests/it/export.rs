use std::fs;
use std::path::Path;

use gamearc_core::CancelToken;
use gamearc_core::fs::files_below;
use gamearc_kf2::export::{Exported, Exporter};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Depth, Error, Job, Tim, t};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::variants;

use crate::tables::with_member;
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
        faults: variants(report.faults())
            .lines()
            .map(String::from)
            .collect(),
        warnings: variants(report.warnings())
            .lines()
            .map(String::from)
            .collect(),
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
    assert!(untextured.warnings[0].contains("MissingTextures { count: 20,"));

    let guessed = export_file("SAMPLE.T", samples::archive());
    assert!(guessed.faults.is_empty());
    for warning in guessed.warnings {
        assert!(warning.contains("GuessedTextures"), "{warning}");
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
    assert!(cut.faults[0].contains("cut.tim\", cause: OutOfBounds"));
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
    assert!(outcome.warnings[0].contains("game.chd\", cause: Foreign(\"a CHD"));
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
    assert!(outcome.warnings[0].ends_with("count: 2 }"));
}

/// The disc of the full sample game, with `change` applied to its files.
fn full_disc(change: impl FnOnce(&mut Vec<(&'static str, Vec<u8>)>)) -> Source {
    let mut files = samples::full_game_files();
    change(&mut files);
    Source::parse("game.iso", samples::iso(&files)).unwrap()
}

#[test]
fn tables_and_areas_are_at_the_top_of_the_export() {
    let outcome = export(&Exporter::new(), &full_disc(|_| {}));
    outcome.assert_is_clean();
    let in_folder = |folder| {
        outcome
            .files
            .iter()
            .filter(move |file| file.starts_with(folder))
    };
    assert!(in_folder("areas/").eq(["areas/0.glb", "areas/1.glb"]));
    assert_eq!(in_folder("tables/").count(), 7 + 2 * 5 + 1);
    assert_eq!(in_folder("text/").count(), 5);
    assert!(in_folder("tables/").any(|file| file == "tables/weapons.json"));

    let twice = full_disc(|files| files.push(("OLD/FDAT.T", samples::full_fdat())));
    let outcome = export(&Exporter::new(), &twice);
    assert!(
        outcome
            .files
            .contains(&"tables (2)/weapons.json".to_owned())
    );
}

#[test]
fn each_missing_archive_is_one_warning_with_its_name() {
    for name in ["RTIM.T", "RTMD.T", "MO.T", "FDAT.T"] {
        let disc = full_disc(|files| files.retain(|(path, _)| !path.ends_with(name)));
        let outcome = export(&Exporter::new(), &disc);
        let [warning] = &outcome.warnings[..] else {
            panic!("{name}: {:?}", outcome.warnings)
        };
        assert!(warning.contains(&format!("{name:?}")), "{warning}");
    }
}

#[test]
fn the_leftover_area_needs_a_tile_set() {
    let original = t::Archive::parse(samples::full_fdat()).unwrap();
    let mut edit = original.clone().edit();
    edit.set(30, original.get(0).unwrap().payload());
    edit.set(31, original.get(1).unwrap().payload());
    let disc = full_disc(|files| files[0].1 = edit.finish().unwrap().0);
    let leftover = "areas/10.glb".to_owned();

    let outcome = export(&Exporter::new(), &disc);
    assert!(!outcome.files.contains(&leftover));
    assert!(
        outcome
            .files
            .contains(&"tables/area10-objects.json".to_owned())
    );
    assert!(outcome.warnings[0].contains("LeftoverArea { area: 10 }"));

    let outcome = export(Exporter::new().set_tile_set(10, 0), &disc);
    outcome.assert_is_clean();
    assert!(outcome.files.contains(&leftover));
    let outcome = export(Exporter::new().set_tile_set(10, 9), &disc);
    assert!(outcome.warnings[0].contains("archive: \"RTMD.T\", count: 43"));
}

#[test]
fn a_table_of_another_size_is_one_fault() {
    for member in [[48, 1], [1, 2], [0, 0]] {
        let fdat = with_member(&samples::full_fdat(), member, |bytes| bytes.extend([1; 4]));
        let outcome = export(&Exporter::new(), &full_disc(|files| files[0].1 = fdat));
        assert_eq!(outcome.faults.len(), 1, "{:?}", outcome.faults);
        assert!(outcome.faults[0].contains("TableLength"));
        assert!(outcome.files.contains(&"tables/armour.json".to_owned()));
    }
}

#[test]
fn a_damaged_entry_of_tables_is_one_fault() {
    for slot in [0, 1, 48] {
        let archive = t::Archive::parse(samples::full_fdat()).unwrap();
        let mut payload = archive.get(slot).unwrap().payload().to_vec();
        payload[..4].fill(0x7f);
        let mut edit = archive.edit();
        edit.set(slot, payload);
        let disc = full_disc(|files| files[0].1 = edit.finish().unwrap().0);
        let outcome = export(&Exporter::new(), &disc);
        assert_eq!(outcome.faults.len(), 1, "{slot}: {:?}", outcome.faults);
    }
}

#[test]
fn threads_change_no_file_name_or_message() {
    // More items than a batch holds, whose names collide and of which some are damaged.
    let mut edit = t::Builder::new();
    for slot in 0..150 {
        let choices = [
            samples::tmd(),
            samples::tim(),
            samples::tim()[..40].to_vec(),
        ];
        edit.set(slot, choices[slot % 3].clone());
    }
    let archive = edit.finish().unwrap().0;
    let disc = full_disc(|files| {
        files.push(("A.T", archive));
        files.extend(["B.TIM", "B.PIC", "B.IMG"].map(|name| (name, samples::tim())));
        files.push(("C.TIM", samples::tim()[..2000].to_vec()));
    });
    let [one, four] = [1, 4].map(|threads| {
        let folder = tempfile::tempdir().unwrap();
        let job = Job::new().threads(threads);
        let exported = Exporter::new().run(&disc, folder.path(), &job).unwrap();
        let mut files = Vec::new();
        for file in &exported.files {
            let name = file.file().strip_prefix(folder.path()).unwrap().to_owned();
            files.push((file.item().clone(), name, fs::read(file.file()).unwrap()));
        }
        (files, format!("{:?}", exported.report))
    });
    assert!(one.0.len() > 130 && one == four);
}

#[test]
fn a_cancelled_export_stops_and_lists_what_it_wrote() {
    let token = CancelToken::new();
    let job = Job::new().cancel_with(&token).on_progress(|progress| {
        if progress.done > 0 {
            token.cancel();
        }
    });
    let folder = tempfile::tempdir().unwrap();
    let source = Source::parse("FDAT.T", samples::full_fdat()).unwrap();
    let exported = Exporter::new().run(&source, folder.path(), &job).unwrap();
    assert!(matches!(exported.report.faults(), [Error::Cancelled(_)]));
    // The six pictures of slot 47, which is the first item.
    assert_eq!(exported.files.len(), 6);
    assert_eq!(files_below(folder.path()).unwrap().len(), 6);
}
