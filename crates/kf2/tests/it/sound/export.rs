use std::fs;

use gamearc_core::fs::files_below;
use gamearc_kf2::export::Exporter;
use gamearc_kf2::sound::Audio;
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Job, t};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::variants;
use tempfile::TempDir;

struct Outcome {
    folder: TempDir,
    faults: String,
    warnings: String,
}

impl Outcome {
    /// Exports the first of `files` from a folder that holds them all.
    fn of(files: &[(&str, Vec<u8>)]) -> Self {
        let game = tempfile::tempdir().unwrap();
        for (name, bytes) in files {
            fs::write(game.path().join(name), bytes).unwrap();
        }
        let source = Source::open(game.path().join(files[0].0)).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut exporter = Exporter::new();
        let exported = exporter
            .set_sound(true)
            .run(&source, folder.path(), &Job::new());
        let report = exported.unwrap().report;
        Self {
            folder,
            faults: variants(report.faults()),
            warnings: variants(report.warnings()),
        }
    }

    /// The names of the sound files.
    fn files(&self) -> String {
        let mut files = files_below(self.folder.path()).unwrap();
        files.retain(|path| {
            matches!(
                path.extension().unwrap().to_str(),
                Some("wav" | "mid" | "sf2")
            )
        });
        let names: Vec<_> = files.iter().map(|path| path.to_str().unwrap()).collect();
        names.join(" ").replace('\\', "/")
    }

    fn audio(&self, name: &str) -> Audio {
        Audio::from_wav(&fs::read(self.folder.path().join(name)).unwrap()).unwrap()
    }
}

fn vab() -> Vec<u8> {
    [samples::vh(), samples::vb()].concat()
}

#[test]
fn banks_and_music_are_found_in_every_form_and_at_any_depth() {
    let mut odd_start = vab();
    odd_start[samples::vh().len() + 1] = 2;
    let bank = "A-1.wav A-2.wav A.sf2";
    let cases = [
        (vec![("A.VAB", vab())], bank),
        (vec![("A.VAB", odd_start.clone())], bank),
        (vec![("A.BIN", odd_start)], bank),
        (vec![("A.VH", samples::vh()), ("a.vb", samples::vb())], bank),
        (
            vec![("002.vh", samples::vh()), ("003.vb", samples::vb())],
            "002-1.wav 002-2.wav 002.sf2",
        ),
        (vec![("A.VAG", samples::vag())], "A.wav"),
        (vec![("A.SEQ", samples::music())], "A.mid"),
        (
            vec![("A.T", samples::archive())],
            "A/11.mid A/8/1-1.wav A/8/1-2.wav A/8/1.sf2 A/8/3.mid A/8/4.mid A/9-1.wav A/9-2.wav \
             A/9.sf2",
        ),
    ];
    for (files, expected) in cases {
        let outcome = Outcome::of(&files);
        assert_eq!(outcome.files(), expected);
        assert_eq!(outcome.faults, "");
    }
}

#[test]
fn an_effect_has_the_rate_of_its_note_in_the_games_table() {
    let files = [
        ("VAB.T", samples::vab_archive()),
        ("fdat.t", samples::full_fdat()),
    ];
    let outcome = Outcome::of(&files);
    assert_eq!(outcome.warnings, "");
    assert_eq!(outcome.audio("VAB/0-2.wav").rate(), 22_050);
    assert_eq!(outcome.audio("VAB/2-2.wav").rate(), 11_025);
    let organ = outcome.audio("VAB/0-1.wav");
    assert_eq!(
        (organ.loop_range(), organ.root_note()),
        (Some(112..280), Some(60))
    );

    let alone = Outcome::of(&files[..1]);
    assert_eq!(alone.audio("VAB/0-2.wav").rate(), 11_025);
    assert!(alone.warnings.contains("MissingEffects"));
    assert_eq!(alone.warnings.lines().count(), 1);
}

#[test]
fn a_missing_body_is_named() {
    let loose = Outcome::of(&[("PIANO.VH", samples::vh())]);
    assert!(loose.warnings.contains("expected: \"PIANO.VB\""));

    let mut builder = t::Builder::new();
    builder.set(0, samples::vh()).set(4, samples::vh());
    let nested = Outcome::of(&[("A.T", builder.finish().unwrap().0)]);
    assert!(nested.warnings.contains("A.T/1"), "{}", nested.warnings);
    assert!(nested.warnings.contains("A.T/5"), "{}", nested.warnings);

    let cut = Outcome::of(&[("A.VAB", vab()[..5000].to_vec())]);
    assert!(
        cut.faults.contains("A.VAB\", cause: OutOfBounds"),
        "{}",
        cut.faults
    );
}

#[test]
fn a_damaged_sample_is_one_fault_and_costs_no_other() {
    let mut file = vab();
    file[samples::vh().len() + 16] = 0x70;
    let outcome = Outcome::of(&[("A.VAB", file)]);
    assert_eq!(outcome.files(), "A-2.wav A.sf2");
    let expected = "A.VAB/0, sample 1\", cause: InvalidField { what: \"the filter\", offset: 16";
    assert!(outcome.faults.contains(expected), "{}", outcome.faults);
    assert_eq!(outcome.faults.lines().count(), 1);
    assert_eq!(outcome.warnings, "");
}

#[test]
fn a_vag_that_states_too_much_is_exported_with_a_warning() {
    let mut file = samples::vag();
    file[14] += 1;
    let outcome = Outcome::of(&[("A.VAG", file)]);
    assert_eq!(outcome.audio("A.wav").frames(), 1428);
    assert_eq!(
        (&*outcome.faults, outcome.warnings.lines().count()),
        ("", 1)
    );
}
