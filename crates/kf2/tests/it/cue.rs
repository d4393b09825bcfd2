//! Cue sheets, and finding the images that they name.

use std::fs;
use std::path::Path;

use gamearc_kf2::disc::{Cue, Disc};
use gamearc_kf2::{Error, Kind};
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
