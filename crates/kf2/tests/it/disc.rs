use std::fs;
use std::process::Command;

use gamearc_kf2::disc::{Cue, Disc, Form};
use gamearc_kf2::{Error, Kind};
use gamearc_samples::kf2 as samples;

fn assert_holds_the_game(disc: &Disc<impl AsRef<[u8]>>) {
    assert!(disc.verify().is_ok() && disc.entries().count() == samples::game_files().len());
    for (path, bytes) in samples::game_files() {
        let file = disc.get(&path.to_lowercase().replace('/', "\\")).unwrap();
        assert_eq!(
            (file.path(), file.size()),
            (path.to_owned(), bytes.len() as u64)
        );
        assert!(
            file.read().unwrap() == bytes
                && file.chunks().unwrap().collect::<Vec<_>>().concat() == bytes
        );
    }
}

/// Where the directory record of `name` starts.
fn record_of(image: &[u8], name: &[u8]) -> usize {
    image
        .windows(name.len())
        .position(|bytes| bytes == name)
        .unwrap()
        - 33
}

#[test]
fn reads_each_kind_of_sector() {
    let raw = samples::raw_disc();
    let mode1 = raw
        .chunks(2352)
        .flat_map(|sector| [&sector[..16], &sector[24..], &[0; 8]].concat())
        .collect();
    let without_sync = raw
        .chunks(2352)
        .flat_map(|sector| sector[16..].to_vec())
        .collect();
    for (image, size) in [
        (samples::plain_disc(), 2048),
        (raw, 2352),
        (mode1, 2352),
        (without_sync, 2336),
    ] {
        assert_eq!(Kind::detect(&image), Some(Kind::Disc));
        let disc = Disc::parse(image).unwrap();
        assert_eq!(disc.sector_size(), size);
        assert_holds_the_game(&disc);
    }
}

#[test]
fn a_cut_image_loses_only_its_last_files() {
    let image = samples::raw_disc();
    let disc = Disc::parse(&image[..image.len() - 5000]).unwrap();
    assert!(disc.get("CD/COM/FDAT.T").unwrap().read().is_ok() && disc.verify().faults().len() == 2);
    assert!(
        disc.get("OP/OP.D")
            .unwrap()
            .read()
            .unwrap_err()
            .to_string()
            .starts_with("OP/OP.D: cut short")
    );
    assert!(matches!(
        Disc::parse(&image[..9000]),
        Err(Error::NoFileSystem)
    ));
}

#[test]
fn streams_keep_their_subheaders_and_audio_has_no_data() {
    let mut image = samples::raw_sectors(&samples::iso(&[
        ("MOVIE.STR", vec![1; 4096]),
        ("SONG.DA", vec![2; 10]),
    ]));
    let (second_sector, song) = (image.len() - 2 * 2352, record_of(&image, b"SONG.DA"));
    image[second_sector + 18] |= 0x20;
    image[song + 46] |= 0x40;
    let disc = Disc::parse(&image).unwrap();
    let [movie, song] = ["MOVIE.STR", "SONG.DA"].map(|name| disc.get(name).unwrap());
    assert_eq!(
        (movie.form(), movie.size(), song.form()),
        (Form::Stream, 2 * 2336, Form::Audio)
    );
    assert_eq!(
        movie.read().unwrap()[2336..],
        image[second_sector + 16..][..2336]
    );
    assert!(
        matches!(song.read().unwrap_err().innermost(), Error::AudioTrack) && disc.verify().is_ok()
    );
}

#[test]
fn a_folder_that_holds_its_parent_is_a_fault() {
    let mut image = samples::iso(&[("LOOP/A", vec![1]), ("B.", vec![2])]);
    let folder = record_of(&image, b"LOOP");
    image[folder + 2] = 18;
    let disc = Disc::parse(image).unwrap();
    assert!(
        disc.get("B").is_some()
            && matches!(
                disc.verify().faults()[0].innermost(),
                Error::Overlapping { .. }
            )
    );
}

#[test]
fn cue_sheets_come_in_any_style() {
    let usual = samples::cue_sheet("My Game.bin");
    let utf16: Vec<u8> = format!("\u{feff}{usual}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let styles = [
        usual.replace('"', ""),
        usual.replace('"', "'").replace("\r\n", "\r"),
        usual
            .replace("\"M", "\u{201c}M")
            .replace('"', "\u{201d}")
            .replace("  ", "\u{a0}\t"),
        format!(
            "\u{feff}REM FILE x\nfile \"a.wav\" wave\ntrack 1 audio\nindex 1 9:0:0\n{usual}\x1a"
        ),
        format!("{usual}FILE \"2.bin\" BINARY\nTRACK 02 AUDIO\nINDEX 01 00:02:00"),
    ];
    for sheet in styles.map(String::into_bytes).into_iter().chain([utf16]) {
        let cue = Cue::parse(&sheet).unwrap();
        assert_eq!(
            (cue.file(), cue.first_sector(), Kind::detect(&sheet)),
            (&b"My Game.bin"[..], 0, Some(Kind::Cue))
        );
    }
    assert!(matches!(
        Cue::parse(usual.replace("00:00:00", "0").as_bytes()),
        Err(Error::CueSyntax { line: 3, .. })
    ));
    assert!(matches!(
        Cue::parse(usual.replace("MODE2/2352", "AUDIO").as_bytes()),
        Err(Error::NoDataTrack)
    ));
}

#[test]
fn the_image_is_found_beside_its_sheet() {
    let folder = tempfile::tempdir().unwrap();
    let open = |sheet: &str, name: &[u8]| {
        let text = [
            b"FILE \"",
            name,
            b"\" BINARY\nTRACK 01 MODE2/2352\nINDEX 01 00:00:03",
        ]
        .concat();
        fs::write(folder.path().join(sheet), text).unwrap();
        Disc::open(folder.path().join(sheet))
    };
    fs::write(
        folder.path().join("K\u{f6}nig.bin"),
        [vec![0; 3 * 2352], samples::raw_disc()].concat(),
    )
    .unwrap();
    assert_holds_the_game(&open("a.cue", "C:\\RIPS\\K\u{d6}NIG.BIN".as_bytes()).unwrap());
    assert_holds_the_game(&open("b.cue", b"K\xf6nig.bin").unwrap());
    assert_holds_the_game(&open("K\u{f6}nig.cue", b"old name.bin").unwrap());
    assert!(matches!(
        open("c.cue", b"lost.bin").unwrap_err().innermost(),
        Error::MissingImage { .. }
    ));
}

#[test]
#[ignore = "needs genisoimage and xorriso"]
fn reads_what_mastering_tools_write() {
    let folder = tempfile::tempdir().unwrap();
    let (tree, image) = (folder.path().join("tree"), folder.path().join("game.iso"));
    for (path, bytes) in samples::game_files() {
        fs::create_dir_all(tree.join(path).parent().unwrap()).unwrap();
        fs::write(tree.join(path), bytes).unwrap();
    }
    for (tool, options) in [
        ("genisoimage", &["-XA"][..]),
        ("genisoimage", &["-J", "-R"]),
        ("xorriso", &["-as", "mkisofs"]),
    ] {
        let run = Command::new(tool)
            .args(options)
            .arg("-o")
            .arg(&image)
            .arg(&tree)
            .output()
            .unwrap();
        assert!(run.status.success(), "{run:?}");
        assert_holds_the_game(&Disc::open(&image).unwrap());
        assert_holds_the_game(
            &Disc::parse(samples::raw_sectors(&fs::read(&image).unwrap())).unwrap(),
        );
    }
}
