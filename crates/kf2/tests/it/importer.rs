//! Importing a whole export.

use std::fs;
use std::path::{Path, PathBuf};

use gamearc_core::CancelToken;
use gamearc_kf2::disc::{Disc, Ppf};
use gamearc_kf2::export::Exporter;
use gamearc_kf2::import::{Imported, Importer};
use gamearc_kf2::sound::Audio;
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Depth, Error, Image, Job, Rtim, Tim};
use gamearc_samples::testing::{corpus, snapshot, variants};
use gamearc_samples::{Rng, kf2 as samples};
use tempfile::TempDir;

use crate::tim::block;

pub const RECORD: &str = ".gamearc-export";

/// A game in the folder `game`, and its export.
pub struct Workshop {
    pub root: TempDir,
    /// What is exported and imported into.
    pub game: PathBuf,
    pub export: PathBuf,
}

impl Workshop {
    /// `given` is the path of what is exported, from the folder of `files`.
    pub fn of(given: &str, files: &[(&str, Vec<u8>)]) -> Self {
        let root = tempfile::tempdir().unwrap();
        for (name, bytes) in files {
            let path = root.path().join("game").join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        let workshop = Self {
            game: root.path().join("game").join(given),
            export: root.path().join("export"),
            root,
        };
        workshop.export_to("export");
        workshop
    }

    pub fn of_file(name: &str, bytes: Vec<u8>) -> Self {
        Self::of(name, &[(name, bytes)])
    }

    pub fn of_disc() -> Self {
        let sheet = samples::cue_sheet("game.bin").into_bytes();
        Self::of(
            "game.cue",
            &[("game.bin", samples::full_disc()), ("game.cue", sheet)],
        )
    }

    pub fn export_to(&self, name: &str) -> PathBuf {
        let folder = self.root.path().join(name);
        let source = Source::open(&self.game).unwrap();
        let exported = Exporter::new()
            .set_sound(true)
            .run(&source, &folder, &Job::new())
            .unwrap();
        assert!(exported.report.is_ok(), "{:?}", exported.report);
        folder
    }

    pub fn import(&self) -> Result<Imported, Error> {
        Importer::new().run(&self.export, &self.game, &Job::new())
    }

    /// The hashes of the files at the top of the game's folder.
    pub fn stored(&self) -> impl PartialEq + std::fmt::Debug + use<> {
        snapshot(&self.root.path().join("game"))
    }

    pub fn assert_import_changes_nothing(&self) {
        let before = self.stored();
        let imported = self.import().unwrap();
        assert!(
            imported.replaced.is_empty() && imported.written.is_empty(),
            "{imported:?}"
        );
        assert!(imported.warnings.is_empty(), "{imported:?}");
        assert_eq!(self.stored(), before);
    }

    pub fn paint(&self, name: &str, paint: impl FnOnce(&mut [[u8; 4]])) -> Image {
        let path = self.export.join(name);
        let mut image = Image::open(&path).unwrap();
        paint(image.pixels_mut());
        image.save(&path).unwrap();
        image
    }

    /// A picture as a new export has it.
    pub fn picture(&self, name: &str) -> Image {
        Image::open(self.export_to("again").join(name)).unwrap()
    }
}

fn set_reach(export: &Path, reach: &str) {
    let path = export.join("tables/weapons.json");
    let text = fs::read_to_string(&path).unwrap();
    let edited = text.replacen("\"reach\": 850", &format!("\"reach\": {reach}"), 1);
    assert_ne!(edited, text);
    fs::write(path, edited).unwrap();
}

fn read_wav(path: &Path) -> Audio {
    Audio::from_wav(&fs::read(path).unwrap()).unwrap()
}

/// Replaces a WAV by a shorter one of a slow ramp, whose last frame is near 3000.
fn write_ramp(path: &Path) {
    let ramp = (0..112).map(|frame| frame * 27).collect();
    let audio = Audio::new(1, read_wav(path).rate(), ramp).unwrap();
    fs::write(path, audio.to_wav().unwrap()).unwrap();
}

fn assert_is_ramp(path: &Path) {
    let audio = read_wav(path);
    assert!(audio.samples().is_sorted_by(|a, b| *a <= b + 40));
    assert!(audio.samples().last().unwrap().abs_diff(3000) < 40);
}

fn warnings_of(imported: &Imported) -> String {
    variants(&imported.warnings)
}

#[test]
fn a_picture_a_sample_and_a_table_go_back_into_a_disc_or_a_folder() {
    let in_folder = Workshop::of("", &samples::full_game_files());
    let disc_in_folder = Workshop::of("", &[("game.bin", samples::full_disc())]);
    for (workshop, top, files) in [
        (Workshop::of_disc(), "", 1),
        (in_folder, "", 3),
        (disc_in_folder, "game.bin/", 1),
    ] {
        workshop.assert_import_changes_nothing();
        let png = format!("{top}OP/OPU/0.png");
        let wav = format!("{top}CD/COM/VAB/0-2.wav");
        let title = workshop.paint(&png, <[_]>::reverse);
        write_ramp(&workshop.export.join(&wav));
        set_reach(&workshop.export, "1250");

        let imported = workshop.import().unwrap();
        assert_eq!(imported.replaced.len(), 3, "{imported:?}");
        assert_eq!(imported.written.len(), files);
        assert_eq!(imported.backups.len(), files);
        let report = Source::open(&workshop.game).unwrap().verify();
        assert!(report.is_ok(), "{report:?}");
        assert_eq!(workshop.picture(&png), title);
        let again = workshop.root.path().join("again");
        assert_is_ramp(&again.join(wav));
        let weapons = |export: &Path| fs::read(export.join("tables/weapons.json")).unwrap();
        assert!(weapons(&again) == weapons(&workshop.export));
        workshop.assert_import_changes_nothing();
    }
}

#[test]
fn pictures_go_back_into_single_files_and_the_original_is_kept_once() {
    for (name, bytes, png) in [
        ("TITLE.TIM", samples::tim(), "TITLE.png"),
        ("TWO.TIM", samples::tim().repeat(2), "TWO-1.png"),
        ("OP.D", samples::sizeless_mix(), "OP/0.png"),
        ("A.T", samples::archive(), "A/7/1.png"),
        ("A.T", samples::archive(), "A/0-2.png"),
    ] {
        let workshop = Workshop::of_file(name, bytes.clone());
        for backups in [1, 0] {
            let image = workshop.paint(png, |pixels| pixels.rotate_left(3));
            assert_eq!(workshop.import().unwrap().backups.len(), backups);
            assert_eq!(workshop.picture(png), image);
        }
        let backup = workshop.game.with_file_name(format!("{name}.bak"));
        assert!(fs::read(backup).unwrap() == bytes);
    }
}

#[test]
fn a_sample_goes_back_into_a_loose_header_and_body() {
    let workshop = Workshop::of("A.VH", &[("A.VH", samples::vh()), ("a.vb", samples::vb())]);
    write_ramp(&workshop.export.join("A-2.wav"));
    assert!(
        workshop
            .import()
            .unwrap()
            .written
            .contains(&workshop.game.with_file_name("a.vb"))
    );
    assert_is_ramp(&workshop.export_to("again").join("A-2.wav"));
    workshop.assert_import_changes_nothing();
}

/// One picture that is exported twice: through two palettes of a TIM, and as copies in an RTIM.
fn twins() -> [(Workshop, [&'static str; 2]); 2] {
    let greys = (1..=16).map(|level| level * 0x421);
    let pixels = block(320, 0, 2, [0x2210, 0x7444]);
    let palettes = block(0, 480, 16, greys.clone().chain(1..=16));
    let tim = Tim::new(Depth::Indexed4, pixels.clone(), Some(palettes));
    let copy = [block(0, 480, 16, greys), pixels];
    let rtim = Rtim::new([copy.clone(), copy].concat()).to_bytes().unwrap();
    [
        (
            Workshop::of_file("A.TIM", tim.to_bytes()),
            ["A.png", "A.palette1.png"],
        ),
        (Workshop::of_file("A.RTIM", rtim), ["A.png", "A-1.png"]),
    ]
}

#[test]
fn an_unedited_twin_never_takes_an_edit_back() {
    for lost in [&[][..], &[RECORD], &["bak"], &[RECORD, "bak"]] {
        for (workshop, [first, _]) in twins() {
            let image = workshop.paint(first, <[_]>::reverse);
            if lost.contains(&RECORD) {
                fs::remove_file(workshop.export.join(RECORD)).unwrap();
            }
            let imported = workshop.import().unwrap();
            assert_eq!(imported.replaced.len(), 1);
            if lost.contains(&"bak") {
                fs::remove_file(&imported.backups[0]).unwrap();
            } else if lost.contains(&RECORD) {
                fs::remove_file(workshop.export.join(RECORD)).unwrap();
            }
            workshop.assert_import_changes_nothing();
            assert_eq!(workshop.picture(first), image);
        }
    }
}

#[test]
fn twins_with_different_edits_get_a_warning_and_one_can_be_restored() {
    for (workshop, [first, second]) in twins() {
        let exported = fs::read(workshop.export.join(second)).unwrap();
        let image = workshop.paint(first, <[_]>::reverse);
        workshop.paint(second, |pixels| pixels.rotate_left(1));
        let text = warnings_of(&workshop.import().unwrap());
        assert!(text.contains("A.png\", cause: Overridden"), "{text}");
        workshop.assert_import_changes_nothing();

        fs::write(workshop.export.join(second), exported).unwrap();
        workshop.import().unwrap();
        assert_eq!(workshop.picture(first), image);
        workshop.assert_import_changes_nothing();
    }
}

#[test]
#[cfg(feature = "quantize")]
fn a_lossy_edit_is_made_once_and_the_exported_file_takes_it_back() {
    let workshop = Workshop::of_file("A.TIM", samples::tim());
    let exported = workshop.picture("A.png");
    workshop.paint("A.png", |pixels| {
        let noise = Rng::new(1).bytes(pixels.len());
        for (pixel, value) in pixels.iter_mut().zip(noise) {
            *pixel = [value, !value, value << 3, 255];
        }
    });
    assert!(warnings_of(&workshop.import().unwrap()).contains("ColoursReduced"));
    workshop.assert_import_changes_nothing();

    exported.save(workshop.export.join("A.png")).unwrap();
    assert_eq!(workshop.import().unwrap().replaced.len(), 1);
    assert_eq!(workshop.picture("A.png"), exported);
}

#[test]
fn an_edit_too_fine_to_store_is_a_warning() {
    let [(workshop, [png, _]), _] = twins();
    workshop.paint(png, |pixels| pixels[0][0] ^= 1);
    let imported = workshop.import().unwrap();
    assert!(imported.written.is_empty());
    assert!(warnings_of(&imported).contains("EditHasNoEffect"));
}

#[test]
fn two_exports_combine_and_an_overwritten_change_is_named() {
    let workshop = Workshop::of_file("FDAT.T", samples::full_fdat());
    let other = workshop.export_to("other");
    set_reach(&other, "999");
    let imported = Importer::new()
        .run(&other, &workshop.game, &Job::new())
        .unwrap();
    fs::remove_file(&imported.backups[0]).unwrap();

    // Saving a file in another way is no edit.
    let weapons = workshop.export.join("tables/weapons.json");
    let text = fs::read_to_string(&weapons).unwrap();
    fs::write(
        &weapons,
        format!("\u{feff}// Mine\n{text}").replace('\n', "\r\n"),
    )
    .unwrap();
    workshop.assert_import_changes_nothing();

    set_reach(&workshop.export, "1250");
    assert!(warnings_of(&workshop.import().unwrap()).contains("ChangedSinceExport"));
}

#[test]
fn every_refused_file_is_named_and_nothing_is_written() {
    let workshop = Workshop::of_disc();
    let before = workshop.stored();
    workshop.paint("OP/OP/0.png", <[_]>::reverse);
    set_reach(&workshop.export, "70000");
    let small = Image::from_fn(1, 1, |_, _| [0; 4]);
    small
        .save(workshop.export.join("CD/COM/FDAT/47.png"))
        .unwrap();
    fs::write(workshop.export.join("CD/COM/VAB/0-1.wav"), "no sound").unwrap();
    let text = workshop.import().unwrap_err().to_string();
    for expected in ["weapons.json", "reach", "47.png", "0-1.wav"] {
        assert!(text.contains(expected), "{text}");
    }
    assert_eq!(workshop.stored(), before);
}

#[test]
fn the_size_of_a_picture_is_refused_before_its_pixels_are_read() {
    let workshop = Workshop::of_disc();
    let png = Image::from_fn(5000, 1, |_, _| [0; 4]).to_png().unwrap();
    // The signature and the header take 33 bytes.
    fs::write(workshop.export.join("OP/OP/0.png"), &png[..33]).unwrap();
    let error = workshop.import().unwrap_err();
    assert!(matches!(
        error.innermost(),
        Error::WrongSize {
            found: [5000, 1],
            expected: [64, 64],
            ..
        }
    ));
}

#[test]
fn a_read_only_file_or_a_cancelled_job_changes_nothing() {
    let files = [
        ("A.TIM", samples::tim()),
        ("B.BIN", samples::raw_disc()),
        ("C.TIM", samples::tim()),
    ];
    let workshop = Workshop::of("", &files);
    for png in ["A.png", "B.BIN/OP/OP/0.png", "C.png"] {
        workshop.paint(png, <[_]>::reverse);
    }
    let before = workshop.stored();
    // Only the disc's copy, which follows the first file, counts just the disc's bytes.
    let token = CancelToken::new();
    let job = Job::new().cancel_with(&token).on_progress(|progress| {
        if progress.total == files[1].1.len() as u64 {
            token.cancel();
        }
    });
    let result = Importer::new().run(&workshop.export, &workshop.game, &job);
    assert!(matches!(result, Err(Error::Cancelled(_))));
    assert_eq!(workshop.stored(), before);

    let last = workshop.game.join("C.TIM");
    let mut permissions = last.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&last, permissions).unwrap();
    assert!(
        workshop
            .import()
            .unwrap_err()
            .to_string()
            .contains("read-only")
    );
    assert_eq!(workshop.stored(), before);
}

#[test]
fn files_that_cannot_go_back_are_named() {
    let workshop = Workshop::of_file("A.T", samples::archive());
    let folder = workshop.export.join("A");
    fs::copy(folder.join("1.png"), folder.join("1 copy.png")).unwrap();
    fs::write(folder.join("3.glb"), "edited").unwrap();
    fs::write(folder.join("notes.txt"), "mine").unwrap();
    let image = workshop.paint("A/1.png", <[_]>::reverse);
    fs::rename(folder.join("1.png"), folder.join("1.PNG")).unwrap();

    let imported = workshop.import().unwrap();
    let text = warnings_of(&imported);
    assert_eq!(imported.warnings.len(), 2, "{text}");
    assert!(text.contains("3.glb\", cause: EditNotImported"), "{text}");
    assert!(text.contains("1 copy.png\", cause: Misnamed"), "{text}");
    assert_eq!(workshop.picture("A/1.png"), image);

    let other_game = workshop.game.with_file_name("B.T");
    fs::write(&other_game, samples::archive()).unwrap();
    let error = Importer::new()
        .run(&workshop.export, other_game, &Job::new())
        .unwrap_err();
    assert!(matches!(error.innermost(), Error::NotAnExport { .. }));
}

#[test]
fn a_patch_leaves_the_disc_alone_and_gives_what_an_import_does() {
    let workshop = Workshop::of_disc();
    let image = workshop.game.with_extension("bin");
    let patch = workshop.root.path().join("My mod.ppf");
    let write_patch = |patch: &Path| {
        Importer::new()
            .set_ppf(patch)
            .run(&workshop.export, &workshop.game, &Job::new())
    };
    set_reach(&workshop.export, "1250");
    let before = workshop.stored();
    assert_eq!(
        write_patch(&patch).unwrap().written,
        std::slice::from_ref(&patch)
    );
    assert!(matches!(
        write_patch(&image).unwrap_err().innermost(),
        Error::PatchWouldOverwrite
    ));
    assert_eq!(workshop.stored(), before);

    workshop.import().unwrap();
    let bytes = fs::read(&patch).unwrap();
    let (patched, _) = Ppf::parse(&bytes)
        .unwrap()
        .apply(&samples::full_disc())
        .unwrap();
    assert!(patched == fs::read(&image).unwrap() && patched != samples::full_disc());
    assert!(Disc::parse(patched).unwrap().verify().is_ok());
    assert!(warnings_of(&write_patch(&patch).unwrap()).contains("game.bin.bak"));

    let loose = Workshop::of_file("A.TIM", samples::tim());
    let error = Importer::new()
        .set_ppf(patch)
        .run(&loose.export, &loose.game, &Job::new());
    assert!(matches!(
        error.unwrap_err().innermost(),
        Error::PatchNeedsDisc
    ));
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_corpus_is_unedited_with_and_without_a_record() {
    let root = tempfile::tempdir().unwrap();
    let game = root.path().join("game");
    for folder in ["tim", "sound", "disc"] {
        gamearc_samples::testing::copy_files(
            &corpus().join("ps1").join(folder),
            &game.join(folder),
        );
    }
    let export = root.path().join("export");
    let exported =
        Exporter::new()
            .set_sound(true)
            .run(&Source::open(&game).unwrap(), &export, &Job::new());
    assert!(exported.unwrap().files.len() > 10);
    for _ in 0..2 {
        let imported = Importer::new().run(&export, &game, &Job::new()).unwrap();
        assert!(
            imported.written.is_empty() && imported.warnings.is_empty(),
            "{imported:?}"
        );
        gamearc_core::fs::remove_file(&export.join(RECORD)).unwrap();
    }
}
