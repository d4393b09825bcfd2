use std::fs;
use std::process::Command;

use gamearc_kf2::disc::{Disc, File, Form};
use gamearc_kf2::{Error, Kind};
use gamearc_samples::kf2 as samples;

pub const RAW_SECTOR: usize = 2352;

// Offsets in a directory record.
pub const SECTOR_AT: usize = 2;
pub const SIZE_AT: usize = 10;
const FLAGS_AT: usize = 25;
const INTERLEAVE_AT: usize = 26;
const NAME_AT: usize = 33;
const CONTINUES: u8 = 0x80;

pub fn assert_holds_the_game(disc: &Disc<impl AsRef<[u8]>>) {
    assert!(disc.verify().is_ok());
    assert_eq!(disc.entries().count(), samples::game_files().len());
    for (path, bytes) in samples::game_files() {
        let file = disc.get(&path.to_lowercase().replace('/', "\\")).unwrap();
        assert_eq!(file.path(), path);
        assert_eq!(file.size(), bytes.len() as u64);
        assert!(file.read().unwrap() == bytes);
        assert!(file.chunks().unwrap().collect::<Vec<_>>().concat() == bytes);
    }
}

/// Where the first directory record of `name` starts.
pub fn record_of(image: &[u8], name: &[u8]) -> usize {
    let name_at = image.windows(name.len()).position(|bytes| bytes == name);
    name_at.unwrap() - NAME_AT
}

#[test]
fn reads_each_kind_of_sector() {
    let raw = samples::raw_disc();
    let mut mode1 = Vec::new();
    let mut without_sync = Vec::new();
    for (number, sector) in raw.chunks(RAW_SECTOR).enumerate() {
        mode1.extend(samples::mode1_sector(number, &sector[24..2072]));
        without_sync.extend(&sector[16..]);
    }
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
    assert!(disc.get("CD/COM/FDAT.T").unwrap().read().is_ok());
    assert!(matches!(
        disc.verify().faults(),
        [Error::Repeated { count: 2, .. }]
    ));
    let error = disc.get("OP/OP.D").unwrap().read().unwrap_err();
    assert!(error.to_string().starts_with("OP/OP.D: "));
    assert!(matches!(error.innermost(), Error::OutOfBounds(_)));
    assert!(matches!(
        Disc::parse(&image[..9000]),
        Err(Error::NoFileSystem)
    ));
}

#[test]
fn streams_keep_their_subheaders_and_audio_has_no_data() {
    let plain = samples::iso(&[("MOVIE.STR", vec![1; 4096]), ("SONG.DA", vec![2; 10])]);
    let mut image = samples::raw_sectors(&plain);
    // Make the movie's second sector Form 2, and give the song the XA attribute of an audio track.
    let second_sector = image.len() - 2 * RAW_SECTOR;
    image[second_sector + 18] |= 0x20;
    let song_record = record_of(&image, b"SONG.DA");
    image[song_record + 46] |= 0x40;

    let disc = Disc::parse(&image).unwrap();
    let movie = disc.get("MOVIE.STR").unwrap();
    assert_eq!(movie.form(), Form::Stream);
    assert_eq!(movie.size(), 2 * 2336);
    assert_eq!(
        movie.read().unwrap()[2336..],
        image[second_sector + 16..][..2336]
    );

    let song = disc.get("SONG.DA").unwrap();
    assert_eq!(song.form(), Form::Audio);
    assert!(matches!(
        song.read().unwrap_err().innermost(),
        Error::AudioTrack
    ));
    assert!(disc.verify_file_system().is_ok());
}

#[test]
fn a_folder_that_holds_its_parent_is_a_fault() {
    let mut image = samples::iso(&[("LOOP/A", vec![1]), ("B.", vec![2])]);
    let folder = record_of(&image, b"LOOP");
    let root_sector = 18;
    image[folder + SECTOR_AT] = root_sector;
    let disc = Disc::parse(image).unwrap();
    assert!(disc.get("B").is_some());
    let report = disc.verify();
    assert!(matches!(
        report.faults()[0].innermost(),
        Error::Overlapping { .. }
    ));
}

/// An image whose file PART0 has three extents, and the offsets of their records. A file B follows.
pub fn three_extents() -> (Vec<u8>, [usize; 3]) {
    let mut image = samples::iso(&[
        ("PART0", vec![1; 4096]),
        ("PART1", vec![2; 2048]),
        ("PART2", vec![3; 100]),
        ("B", vec![4]),
    ]);
    let records = [b"PART0", b"PART1", b"PART2"].map(|name| record_of(&image, name));
    for record in records {
        image[record + NAME_AT + 4] = b'0';
    }
    image[records[0] + FLAGS_AT] |= CONTINUES;
    image[records[1] + FLAGS_AT] |= CONTINUES;
    (image, records)
}

#[test]
fn the_extents_of_a_file_are_one_file() {
    let (mut plain, [first, ..]) = three_extents();
    // Shortening the first extent leaves a gap before the second.
    plain[first + SIZE_AT..][..4].copy_from_slice(&2048u32.to_le_bytes());
    let expected = [vec![1; 2048], vec![2; 2048], vec![3; 100]].concat();
    for image in [samples::raw_sectors(&plain), plain] {
        let disc = Disc::parse(image).unwrap();
        let paths: Vec<_> = disc.entries().map(File::path).collect();
        assert_eq!(paths, ["PART0", "B"]);
        let file = disc.get("PART0").unwrap();
        assert_eq!(file.size(), 4196);
        assert!(file.read().unwrap() == expected);
        assert!(disc.verify().is_ok());
    }
}

/// Why the file PART0 cannot be read, which must not affect the file B.
fn fault_of_extents(image: Vec<u8>) -> Error {
    let disc = Disc::parse(image).unwrap();
    assert_eq!(*disc.get("B").unwrap().read().unwrap(), [4]);
    assert_eq!(disc.verify().faults().len(), 1);
    let error = disc.get("PART0").unwrap().read().unwrap_err();
    error.innermost().clone()
}

#[test]
fn a_file_with_a_missing_or_repeated_extent_is_refused() {
    let (image, records) = three_extents();
    let mut unfinished = image.clone();
    unfinished[records[2] + FLAGS_AT] |= CONTINUES;
    assert!(matches!(fault_of_extents(unfinished), Error::MissingExtent));

    let mut past_the_end = image.clone();
    past_the_end[records[1] + SECTOR_AT] = 200;
    assert!(matches!(
        fault_of_extents(past_the_end),
        Error::OutOfBounds(_)
    ));

    let mut repeated = image;
    let whole_image = repeated.len() as u32;
    for record in records {
        repeated[record + SECTOR_AT] = 0;
        repeated[record + SIZE_AT..][..4].copy_from_slice(&whole_image.to_le_bytes());
    }
    assert!(matches!(
        fault_of_extents(repeated),
        Error::Overlapping { .. }
    ));
}

#[test]
fn an_interleaved_file_or_folder_is_refused() {
    let (mut image, [_, second, _]) = three_extents();
    image[second + INTERLEAVE_AT..][..2].copy_from_slice(&[1, 3]);
    assert!(matches!(
        fault_of_extents(image),
        Error::Interleaved { gap: 3, .. }
    ));

    let mut image = samples::iso(&[("FOLDER/A", vec![1])]);
    let folder = record_of(&image, b"FOLDER");
    image[folder + INTERLEAVE_AT..][..2].copy_from_slice(&[1, 1]);
    let report = Disc::parse(image).unwrap().verify();
    let fault = &report.faults()[0];
    assert!(fault.to_string().starts_with("FOLDER: "));
    assert!(matches!(fault.innermost(), Error::Interleaved { .. }));
}

#[test]
#[ignore = "needs genisoimage and xorriso"]
fn reads_what_mastering_tools_write() {
    let folder = tempfile::tempdir().unwrap();
    let tree = folder.path().join("tree");
    let image = folder.path().join("game.iso");
    for (path, bytes) in samples::game_files() {
        let path = tree.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    for (tool, options) in [
        ("genisoimage", &["-XA"][..]),
        ("genisoimage", &["-J", "-R"]),
        ("xorriso", &["-as", "mkisofs"]),
    ] {
        let mut command = Command::new(tool);
        command.args(options).arg("-o").arg(&image).arg(&tree);
        let run = command.output().unwrap();
        assert!(run.status.success(), "{run:?}");
        assert_holds_the_game(&Disc::open(&image).unwrap());
        let raw = samples::raw_sectors(&fs::read(&image).unwrap());
        assert_holds_the_game(&Disc::parse(raw).unwrap());
    }
}

#[test]
fn a_lookup_gives_the_first_match_in_folders_that_differ_only_in_case() {
    let image = samples::iso(&[
        ("DATA/ONE", vec![1]),
        ("DATA/one", vec![2]),
        ("data/TWO", vec![3]),
        ("Data", vec![4]),
    ]);
    let disc = Disc::parse(image).unwrap();
    let first_byte = |path| disc.get(path).map(|file| file.read().unwrap()[0]);
    let found = ["data/one", "DATA/TWO", "DATA", "ONE", "DATA/ONE/ONE", ""].map(first_byte);
    assert_eq!(found, [Some(1), Some(3), Some(4), None, None, None]);
}
