//! Cue sheets, and finding the images that they name.

use std::fs;
use std::path::Path;

use gamearc_kf2::disc::{Cue, Disc};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Error, Kind, Warning};
use gamearc_samples::kf2 as samples;

use crate::disc::assert_holds_the_game;

#[test]
fn cue_sheets_come_in_any_style() {
    let usual = samples::cue_sheet("My Game.bin");
    let with_mark = format!("\u{feff}{usual}");
    let utf16: Vec<u8> = with_mark
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let curly_quotes = usual.replace("\"M", "\u{201c}M").replace('"', "\u{201d}");
    let audio_first = "REM FILE x\nfile \"a.wav\" wave\ntrack 1 audio\nindex 1 9:0:0";
    let styles = [
        usual.replace('"', ""),
        usual.replace('"', "'").replace("\r\n", "\r"),
        curly_quotes.replace("  ", "\u{a0}\t"),
        format!("\u{feff}{audio_first}\n{usual}\x1a"),
        format!("{usual}FILE \"2.bin\" BINARY\nTRACK 02 AUDIO\nINDEX 01 00:02:00"),
    ];
    for sheet in styles.map(String::into_bytes).into_iter().chain([utf16]) {
        let cue = Cue::parse(&sheet).unwrap();
        assert_eq!(cue.file(), b"My Game.bin");
        assert_eq!(cue.first_sector(), 0);
        assert_eq!(Kind::detect(&sheet), Some(Kind::Cue));
    }

    let bad_time = Cue::parse(usual.replace("00:00:00", "0").as_bytes());
    assert!(matches!(bad_time, Err(Error::CueSyntax { line: 3, .. })));
    let only_audio = Cue::parse(usual.replace("MODE2/2352", "AUDIO").as_bytes());
    assert!(matches!(only_audio, Err(Error::NoDataTrack)));
}

/// Writes a sheet that names `image`, with its track at sector 3, and opens it.
fn open_sheet(sheet: &Path, image: &[u8]) -> Result<Disc, Error> {
    let track = b"\" BINARY\nTRACK 01 MODE2/2352\nINDEX 01 00:00:03";
    fs::create_dir_all(sheet.parent().unwrap()).unwrap();
    fs::write(sheet, [b"FILE \"", image, track].concat()).unwrap();
    Disc::open(sheet)
}

#[test]
fn the_image_is_found_beside_its_sheet() {
    let folder = tempfile::tempdir().unwrap();
    let open = |sheet: &str, image: &[u8]| open_sheet(&folder.path().join(sheet), image);
    let image = [vec![0; 3 * 2352], samples::raw_disc()].concat();
    fs::write(folder.path().join("K\u{f6}nig.bin"), image).unwrap();

    assert_holds_the_game(&open("a.cue", "C:\\RIPS\\K\u{d6}NIG.BIN".as_bytes()).unwrap());
    assert_holds_the_game(&open("b.cue", b"K\xf6nig.bin").unwrap());
    assert_holds_the_game(&open("K\u{f6}nig.cue", b"old name.bin").unwrap());
    let error = open("c.cue", b"lost.bin").unwrap_err();
    assert!(matches!(error.innermost(), Error::MissingImage { .. }));
}

/// A folder of small discs, each of which holds one file whose contents are the disc's own path.
fn folder_of_discs(paths: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for path in paths {
        let image = samples::iso(&[("PATH", path.as_bytes().to_vec())]);
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, image).unwrap();
    }
    folder
}

/// The path of the disc that a sheet leads to, followed by `?` if that was a guess.
fn found(sheet: &Path, image: &[u8]) -> String {
    let disc = open_sheet(sheet, image).unwrap();
    let contents = disc.get("PATH").unwrap().read().unwrap();
    let path = String::from_utf8(contents.to_vec()).unwrap();
    let guesses = disc.warnings().len();
    assert_eq!(disc.verify().warnings().len(), guesses);
    assert_eq!(
        Source::open(sheet).unwrap().verify().warnings().len(),
        guesses
    );
    match disc.warnings() {
        [] => path,
        [Warning::GuessedImage { .. }] => path + "?",
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_stated_folder_wins_over_a_file_beside_the_sheet() {
    let folder = folder_of_discs(&["disc.bin", "build/disc.bin", "game.bin"]);
    let sheet = folder.path().join("game.cue");
    for stated in ["build/disc.bin", "build\\disc.bin", ".\\BUILD\\Disc.BIN"] {
        assert_eq!(found(&sheet, stated.as_bytes()), "build/disc.bin");
    }
    assert_eq!(
        found(&folder.path().join("build/up.cue"), b"../disc.bin"),
        "disc.bin"
    );
}

#[test]
fn any_file_but_the_stated_one_is_a_guess() {
    let folder = folder_of_discs(&["disc.bin", "build/disc.bin", "build/only.bin", "game.bin"]);
    let sheet = folder.path().join("game.cue");
    assert_eq!(found(&sheet, b"lost/disc.bin"), "disc.bin?");
    assert_eq!(found(&sheet, b"D:\\build\\disc.bin"), "disc.bin?");
    assert_eq!(found(&sheet, b"lost.bin"), "game.bin?");

    for (stated, expected) in [
        ("disc.bin", "disc.bin"),
        ("build/only.bin", "build/only.bin"),
        ("build/disc.bin", "disc.bin?"),
    ] {
        let absolute = folder.path().join(stated);
        assert_eq!(
            found(&sheet, absolute.to_str().unwrap().as_bytes()),
            expected
        );
    }
}

#[test]
fn a_legacy_name_is_matched_by_its_ascii_or_refused() {
    // "Soft" in katakana. In Shift JIS, its second byte is that of a backslash.
    let name = "\u{30bd}\u{30d5}\u{30c8}";
    let shift_jis = |rest: &str| [b"\x83\x5c\x83\x74\x83\x67", rest.as_bytes()].concat();
    let first = format!("{name}.bin");
    let second = format!("{name}2.bin");
    let nested = format!("{name}/disc.bin");

    let folder = folder_of_discs(&[&first, &second, &nested]);
    let sheet = folder.path().join("a.cue");
    assert_eq!(found(&sheet, &shift_jis(".bin")), format!("{first}?"));
    assert_eq!(found(&sheet, &shift_jis("2.bin")), format!("{second}?"));
    assert_eq!(
        found(&sheet, &shift_jis("\\disc.bin")),
        format!("{nested}?")
    );

    let only_another_track = folder_of_discs(&[&second]);
    let two_that_fit = folder_of_discs(&[&first, "\u{30c6}\u{30b9}.bin"]);
    for folder in [only_another_track, two_that_fit] {
        let error = open_sheet(&folder.path().join("a.cue"), &shift_jis(".bin")).unwrap_err();
        assert!(
            matches!(
                error.innermost(),
                Error::MissingImage {
                    is_legacy: true,
                    ..
                }
            ),
            "{error}"
        );
    }
}
