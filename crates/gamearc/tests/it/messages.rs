//! Names that come from a file cannot break a line or send commands to a terminal.

use std::fmt::Display;
use std::fs;

use gamearc::Job;
use gamearc::kf2::walk::Source;
use gamearc::rff::script::{Options, Script};
use gamearc_samples::kf2;

use crate::Workshop;

fn assert_escaped(message: impl Display) {
    let message = message.to_string();
    assert!(message.contains(r"\u{1b}"), "{message:?}");
    assert!(!message.contains(char::is_control), "{message:?}");
}

#[test]
fn names_on_a_disc_are_escaped() {
    let mut image = kf2::iso(&kf2::full_game_files());
    let name = image
        .windows(6)
        .position(|bytes| bytes == b"OP.D;1")
        .unwrap();
    image[name..name + 2].copy_from_slice(b"\x1b\n");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.iso");
    fs::write(&path, image).unwrap();

    let mut paths = Vec::new();
    let source = Source::open(&path).unwrap();
    source.walk(|item| paths.extend(item.map(|item| item.path().to_string())));
    assert_escaped(paths.concat());
}

#[test]
fn names_in_a_cue_sheet_are_escaped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.cue");
    fs::write(&path, kf2::cue_sheet("\x1b[2J.bin")).unwrap();
    assert_escaped(gamearc::open(&path).unwrap_err());
}

#[test]
fn names_in_a_script_are_escaped() {
    let parse = |text: &str| Script::parse(text.as_bytes(), "MOD.RFS", &Options::new());
    assert_escaped(parse("#include \"\x1b[2J\"").unwrap_err());

    let script = parse("resource \"\x1b[2J.RAW\";").unwrap();
    let mut builder = gamearc::rff::Builder::new(gamearc::rff::Version::V301);
    assert_escaped(&script.apply(&mut builder).unwrap()[0]);
}

#[test]
fn text_in_a_manifest_is_escaped() {
    let workshop = Workshop::of("A.T", &kf2::archive());
    workshop.write(
        "manifest.json",
        r#"{"version": 1, "format": "\u001b[2J\n"}"#,
    );
    assert_escaped(gamearc::pack(&workshop.files, &workshop.archive, &Job::new()).unwrap_err());
}
