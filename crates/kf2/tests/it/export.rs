use std::fs;
use std::path::Path;

use gamearc_kf2::export::{Exported, Exporter};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Depth, Job, Tim};
use gamearc_samples::kf2 as samples;

use crate::tim::block;

/// The files written, the faults and the warnings.
fn export(exporter: &Exporter, source: &Source) -> [Vec<String>; 3] {
    let folder = tempfile::tempdir().unwrap();
    let Exported { files, report, .. } = exporter.run(source, folder.path(), &Job::new()).unwrap();
    assert_eq!(
        gamearc_core::fs::files_below(folder.path()).unwrap().len(),
        files.len()
    );
    let relative = |path: &Path| {
        path.strip_prefix(folder.path())
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/")
    };
    [
        files.iter().map(|file| relative(file.file())).collect(),
        report.faults().iter().map(ToString::to_string).collect(),
        report.warnings().iter().map(ToString::to_string).collect(),
    ]
}

fn export_file(name: &str, bytes: Vec<u8>) -> [Vec<String>; 3] {
    export(&Exporter::new(), &Source::parse(name, bytes).unwrap())
}

#[test]
fn a_disc_and_its_folder_find_the_games_textures() {
    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in samples::game_files() {
        let path = folder.path().join(path.to_lowercase());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    let open = |path: &Path| export(&Exporter::new(), &Source::open(path).unwrap());
    for [files, faults, warnings] in [
        export_file("game.bin", samples::raw_disc()),
        open(folder.path()),
    ] {
        assert_eq!((files.len(), faults, warnings), (16, vec![], vec![]));
    }
    assert_eq!(
        open(&folder.path().join("cd/com/rtmd.t")),
        [vec!["rtmd/0.glb"], vec![], vec![]]
    );
}

#[test]
fn missing_and_guessed_textures_are_told() {
    assert!(
        export_file("tower.tmd", samples::tmd())[2][0]
            .contains("20 polygon(s) were exported untextured")
    );
    let [_, faults, warnings] = export_file("SAMPLE.T", samples::archive());
    assert!(
        faults.is_empty() && warnings.iter().all(|warning| warning.contains("guessed")),
        "{warnings:?}"
    );

    let mut exporter = Exporter::new();
    let tower = Source::parse("tower.tmd", samples::tmd()).unwrap();
    assert!(exporter.add_textures(&tower).is_err());
    exporter
        .add_textures(&Source::parse("textures", samples::rtim()).unwrap())
        .unwrap();
    assert_eq!(
        export(&exporter, &tower),
        [vec!["tower.glb"], vec![], vec![]]
    );
}

#[test]
fn a_picture_files_first_palette_takes_its_stem() {
    let two_palettes = Tim::new(
        Depth::Indexed4,
        block(0, 0, 2, [1, 2]),
        Some(block(0, 480, 16, 0..32)),
    )
    .to_bytes();
    let [files, ..] = export_file("A.TIM", [two_palettes, samples::tim()].concat());
    assert_eq!(files, ["A.png", "A.palette1.png", "A-1.png"]);
    let [files, faults, _] = export_file("cut.tim", samples::tim()[..2000].to_vec());
    assert!(files == ["cut.png"] && faults[0].starts_with("cut.tim: cut short"));
}

#[test]
fn stored_names_cannot_leave_the_folder_or_collide() {
    let disc = samples::iso(&["../CON.TIM", "a.tim", "A.PIC"].map(|name| (name, samples::tim())));
    assert_eq!(
        export_file("game.iso", disc)[0],
        ["a.png", "A (2).png", "%2E%2E/%43ON.png"]
    );
}
