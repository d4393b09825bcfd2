//! Replacing files of a disc, and checking its sectors.

use std::fs;
use std::process::Command;

use gamearc_core::CancelToken;
use gamearc_core::fs::FileBytes;
use gamearc_kf2::disc::Disc;
use gamearc_kf2::{Error, Job, Warning};
use gamearc_samples::Rng;
use gamearc_samples::kf2::{self as samples, mode1_sector, mode2_sector};
use gamearc_samples::testing::{seeded, sha256, snapshot, variants};
use proptest::prelude::*;

use crate::corpus;
use crate::disc::{RAW_SECTOR, SECTOR_AT, SIZE_AT, record_of, three_extents};

const VOLUME_SIZE_AT: usize = 16 * 2048 + 80;
const TWO_TRACKS: &str = "FILE game.bin BINARY\nTRACK 01 MODE2/2352\nINDEX 01 00:00:00\n\
                          FILE song.bin BINARY\nTRACK 02 AUDIO\nINDEX 01 00:00:00\n";

/// The root is sector 18, FIRST has sectors 19 and 20, and SECOND is the last, 21.
pub fn plain() -> Vec<u8> {
    samples::iso(&[
        ("FIRST", vec![1; 4000]),
        ("EMPTY", Vec::new()),
        ("SECOND", vec![2; 100]),
    ])
}

pub fn raw() -> Vec<u8> {
    samples::raw_sectors(&plain())
}

pub fn replaced(image: &[u8], path: &str, bytes: &[u8]) -> Result<(Vec<u8>, Vec<Warning>), Error> {
    let mut edit = Disc::parse(image)?.edit();
    edit.replace(path, bytes)?;
    edit.finish()
}

fn refusal(image: &[u8], path: &str, len: usize) -> Error {
    let error = replaced(image, path, &vec![7; len]).unwrap_err();
    error.innermost().clone()
}

fn contents(image: &[u8], path: &str) -> (u64, Vec<u8>) {
    let disc = Disc::parse(image).unwrap();
    let file = disc.get(path).unwrap();
    (file.sector(), file.read().unwrap().into_owned())
}

fn sector(image: &[u8], number: usize) -> &[u8] {
    &image[number * RAW_SECTOR..][..RAW_SECTOR]
}

fn set_both_orders(image: &mut [u8], at: usize, value: u32) {
    image[at..at + 8].copy_from_slice(&[value.to_le_bytes(), value.to_be_bytes()].concat());
}

#[test]
fn a_file_that_fits_changes_only_its_sectors_and_its_record() {
    let mut image = raw();
    image[19 * RAW_SECTOR..][..RAW_SECTOR].copy_from_slice(&mode2_sector(
        19,
        [3, 5, 8, 0],
        &[1; 2048],
    ));
    // A wrong code elsewhere is not repaired.
    image[22 * RAW_SECTOR - 1] ^= 1;
    let (new, warnings) = replaced(&image, "first", &[9; 10]).unwrap();
    assert!(warnings.is_empty());

    let mut folder = plain();
    let record = record_of(&folder, b"FIRST");
    set_both_orders(&mut folder, record + SIZE_AT, 10);
    let data = [vec![9; 10], vec![0; 2038]].concat();
    let changed = [
        mode2_sector(18, [0, 0, 8, 0], &folder[18 * 2048..][..2048]),
        mode2_sector(19, [3, 5, 0x89, 0], &data),
    ];
    image.splice(18 * RAW_SECTOR..20 * RAW_SECTOR, changed.concat());
    assert!(new == image);
}

#[test]
fn a_file_that_grows_goes_after_the_volume_with_padding() {
    let mut plain = plain();
    set_both_orders(&mut plain, VOLUME_SIZE_AT, 25);
    let image = samples::raw_sectors(&plain);
    let (new, warnings) = replaced(&image, "SECOND", &[7; 4096]).unwrap();
    assert!(variants(&warnings).contains("SECOND\", cause: FileMoved { old: 21, new: 25 }"));
    assert_eq!(new.len(), 177 * RAW_SECTOR);
    assert_eq!(
        sector(&new, 16)[24 + 80..][..8],
        [177, 0, 0, 0, 0, 0, 0, 177]
    );
    assert!(sector(&new, 21) == sector(&image, 21));
    assert!(sector(&new, 25) == mode2_sector(25, [0, 0, 8, 0], &[7; 2048]));
    assert!(sector(&new, 26) == mode2_sector(26, [0, 0, 0x89, 0], &[7; 2048]));
    for empty in [22, 24, 27, 176] {
        assert!(sector(&new, empty) == mode2_sector(empty, [0; 4], &[0; 2048]));
    }
}

#[test]
fn sectors_that_something_else_uses_are_never_overwritten() {
    for shared in [0, 16, 18, 20] {
        let mut image = plain();
        let record = record_of(&image, b"SECOND");
        set_both_orders(&mut image, record + SECTOR_AT, shared);
        let (new, _) = replaced(&image, "SECOND", b"new").unwrap();
        assert_eq!(contents(&new, "SECOND"), (22, b"new".to_vec()));
        assert_eq!(contents(&new, "FIRST"), (19, vec![1; 4000]));
    }
    // An empty file has no sector, whichever its record names.
    let (new, _) = replaced(&raw(), "SECOND", b"new").unwrap();
    assert_eq!(contents(&new, "SECOND").0, 21);
    let (new, _) = replaced(&raw(), "EMPTY", b"new").unwrap();
    assert_eq!(contents(&new, "EMPTY").0, 22);
    assert_eq!(contents(&new, "SECOND").1, [2; 100]);
}

#[test]
fn streams_and_unknown_files_are_refused() {
    for submode in [0x28, 0x48] {
        let mut image = samples::raw_sectors(&samples::iso(&[("MOVIE", vec![1; 40 * 2048])]));
        let last_sector = image.len() - RAW_SECTOR;
        image[last_sector + 18] = submode;
        assert!(matches!(refusal(&image, "MOVIE", 1), Error::StreamedFile));
    }
    let mut image = plain();
    let record = record_of(&image, b"SECOND");
    image[record + 46] |= 0x20;
    assert!(matches!(refusal(&image, "SECOND", 1), Error::StreamedFile));
    assert!(replaced(&image, "SECOND", &[2; 100]).unwrap().0 == image);

    assert!(matches!(refusal(&image, "THIRD", 1), Error::NotOnDisc(_)));
    let (image, _) = three_extents();
    assert!(matches!(refusal(&image, "PART0", 1), Error::SeveralExtents));
}

#[test]
fn a_disc_with_further_tracks_does_not_grow() {
    let is_refused = |error: &Error| matches!(error, Error::FurtherTracks { room: 2048, .. });
    let with_audio = [raw(), vec![5; RAW_SECTOR], vec![0; RAW_SECTOR]].concat();
    assert!(is_refused(&refusal(&with_audio, "SECOND", 2049)));
    assert!(replaced(&with_audio, "SECOND", &[7; 2048]).is_ok());

    let mut with_audio_file = plain();
    let record = record_of(&with_audio_file, b"FIRST");
    with_audio_file[record + 44] |= 0x40;
    assert!(is_refused(&refusal(&with_audio_file, "SECOND", 2049)));

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("game.bin"), raw()).unwrap();
    fs::write(folder.path().join("disc.cue"), TWO_TRACKS).unwrap();
    let before = snapshot(folder.path());
    for name in ["disc.cue", "game.bin"] {
        let path = folder.path().join(name);
        let mut edit = Disc::open(&path).unwrap().edit();
        edit.replace("SECOND", [7; 2049]).unwrap();
        assert!(is_refused(
            edit.save(&path, &Job::new()).unwrap_err().innermost()
        ));
    }
    assert_eq!(snapshot(folder.path()), before);
}

#[test]
fn a_disc_grows_only_if_it_is_whole_and_stays_a_cd() {
    let image = plain();
    let cut = refusal(&image[..21 * 2048], "FIRST", 5000);
    assert!(matches!(cut, Error::OutOfBounds(_)));
    let cut_in_codes = refusal(&raw()[..22 * RAW_SECTOR - 1], "FIRST", 5000);
    assert!(matches!(cut_in_codes, Error::OutOfBounds(_)));

    let mut with_subchannels = Vec::new();
    for sector in raw().chunks(RAW_SECTOR) {
        with_subchannels.extend([sector, &[3; 96]].concat());
    }
    assert!(matches!(
        refusal(&with_subchannels, "FIRST", 5000),
        Error::SubchannelData
    ));
    let (new, _) = replaced(&with_subchannels, "FIRST", &[7; 4096]).unwrap();
    assert!(Disc::parse(&new).unwrap().verify().is_ok());
    assert!(new.chunks(2448).all(|sector| sector.ends_with(&[3; 96])));

    let mut full = image;
    set_both_orders(&mut full, VOLUME_SIZE_AT, 360_000 - 152);
    let too_long = refusal(&full, "FIRST", 5000);
    assert!(matches!(too_long, Error::TooMany { found: 360_001, .. }));
}

#[test]
fn a_disc_beyond_74_minutes_gets_a_warning() {
    // Zeros that are never written take no memory.
    let mut image = vec![0; 333_000 * 2048];
    image[..22 * 2048].copy_from_slice(&plain());
    let mut edit = Disc::parse(image).unwrap().edit();
    edit.replace("EMPTY", "new").unwrap();
    let (_, warnings) = edit.finish_as_ppf("").unwrap();
    assert!(matches!(
        warnings[1],
        Warning::LongDisc {
            sectors: 333_151,
            ..
        }
    ));
}

#[test]
fn saving_follows_a_cue_sheet_and_is_whole_or_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let cue = folder.path().join("game.cue");
    let image = folder.path().join("game.bin");
    fs::write(&cue, samples::cue_sheet("game.bin")).unwrap();
    fs::write(&image, raw()).unwrap();
    let edit = || {
        let mut edit = Disc::open(&cue).unwrap().edit();
        edit.replace("FIRST", [7; 5000]).unwrap();
        edit
    };

    let before = snapshot(folder.path());
    let token = CancelToken::new();
    let job = Job::new().cancel_with(&token).on_progress(|progress| {
        if progress.done == progress.total {
            token.cancel();
        }
    });
    assert!(matches!(edit().save(&cue, &job), Err(Error::Cancelled(_))));
    assert_eq!(snapshot(folder.path()), before);

    edit().save(&cue, &Job::new()).unwrap();
    assert!(fs::read(&image).unwrap() == replaced(&raw(), "FIRST", &[7; 5000]).unwrap().0);
    assert_eq!(snapshot(folder.path())["game.cue"], before["game.cue"]);
}

#[test]
fn a_disc_from_memory_is_saved_without_a_file_to_copy() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.iso");
    let mut edit = Disc::parse(FileBytes::from_bytes(&path, plain()))
        .unwrap()
        .edit();
    edit.replace("FIRST", "new").unwrap();
    edit.save(&path, &Job::new()).unwrap();
    assert!(fs::read(path).unwrap() == replaced(&plain(), "FIRST", b"new").unwrap().0);
}

#[test]
#[cfg(unix)]
fn an_image_that_was_replaced_meanwhile_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let image = folder.path().join("game.iso");
    fs::write(&image, plain()).unwrap();
    let edit = Disc::open(&image).unwrap().edit();
    gamearc_core::fs::replace(&image, b"another").unwrap();
    let error = edit.save(&image, &Job::new()).unwrap_err();
    assert!(matches!(error.innermost(), Error::ChangedMeanwhile));
    assert_eq!(fs::read(&image).unwrap(), b"another");
}

#[test]
fn verify_names_the_file_with_a_damaged_sector() {
    let findings = |at: usize| {
        let mut image = raw();
        image[at] ^= 1;
        let (faults, warnings) = Disc::parse(image).unwrap().verify().into_parts();
        (variants(&faults), warnings)
    };
    for (at, what) in [
        (1, "sync pattern"),
        (14, "address"),
        (99, "EDC"),
        (2351, "ECC"),
    ] {
        let (fault, _) = findings(20 * RAW_SECTOR + at);
        assert!(fault.contains("FIRST\", cause: DamagedSectors"), "{fault}");
        assert!(
            fault.contains(&format!("sector: 20, what: {what:?}, count: 1")),
            "{fault}"
        );
    }
    assert!(findings(19 * RAW_SECTOR - 1).0.contains("the root folder"));
    assert!(findings(17 * RAW_SECTOR - 1).0.contains("the volume"));
    let (fault, warnings) = findings(99);
    assert_eq!(fault, "");
    assert!(matches!(
        *warnings,
        [Warning::DamagedSpareSectors { sector: 0, .. }]
    ));

    let mut without_codes = raw();
    without_codes[22 * RAW_SECTOR - 280..].fill(0);
    let report = Disc::parse(without_codes).unwrap().verify();
    assert!(report.is_ok());
    assert!(matches!(
        report.warnings(),
        [Warning::SectorsWithoutCodes { count: 1, .. }]
    ));
}

/// The sample in each way of storing sectors that can grow.
fn every_layout() -> [Vec<u8>; 4] {
    let mut mode1 = Vec::new();
    let mut without_sync = Vec::new();
    for (number, data) in plain().chunks(2048).enumerate() {
        mode1.extend(mode1_sector(number, data));
        without_sync.extend(&mode2_sector(number, [0, 0, 8, 0], data)[16..]);
    }
    [plain(), raw(), mode1, without_sync]
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn replaced_files_read_back(lens in [0..6000usize, 0..3000usize, 0..3000usize]) {
        let names = ["FIRST", "EMPTY", "SECOND"];
        let files = lens.map(|len| Rng::new(len as u64).bytes(len));
        for image in every_layout() {
            let mut edit = Disc::parse(image).unwrap().edit();
            for (name, bytes) in names.iter().zip(&files) {
                edit.replace(name, bytes.clone()).unwrap();
            }
            let (new, _) = edit.finish().unwrap();
            let report = Disc::parse(&new).unwrap().verify();
            prop_assert!(report.is_ok() && report.warnings().is_empty(), "{report:?}");
            for (name, bytes) in names.iter().zip(&files) {
                prop_assert!(contents(&new, name).1 == *bytes);
            }
        }
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn edits_give_the_reference_images() {
    let small = corpus::read("disc/small.bin");
    let report = Disc::parse(&small).unwrap().verify();
    assert!(report.is_ok() && report.warnings().is_empty(), "{report:?}");
    let with = |name| {
        replaced(&small, "CD/COM/FDAT.T", &corpus::read(name))
            .unwrap()
            .0
    };
    assert!(with("disc/FDAT_changed.T") == corpus::read("disc/changed.bin"));
    assert_eq!(
        sha256(&with("disc/FDAT_grown.T")),
        "b6b5ca262a5bf11eed0a33231e7e28d41180f134f79a4c28d12cd6106eccc044"
    );
    assert!(matches!(
        refusal(&small, "OP/MOVIE.S", 1),
        Error::StreamedFile
    ));
}

#[test]
#[ignore = "needs genisoimage and isoinfo"]
fn a_joliet_listing_follows_the_edit() {
    let folder = tempfile::tempdir().unwrap();
    let image = folder.path().join("game.iso");
    let file = folder.path().join("FILE.BIN");
    fs::write(&file, "old").unwrap();
    let mut master = Command::new("genisoimage");
    assert!(
        master
            .arg("-J")
            .arg("-o")
            .arg(&image)
            .arg(file)
            .output()
            .unwrap()
            .status
            .success()
    );

    let mut edit = Disc::open(&image).unwrap().edit();
    edit.replace("FILE.BIN", [7; 5000]).unwrap();
    assert_eq!(edit.save(&image, &Job::new()).unwrap().len(), 1);
    for options in [&["-x", "/FILE.BIN;1"][..], &["-J", "-x", "/FILE.BIN"]] {
        let read = Command::new("isoinfo")
            .args(options)
            .arg("-i")
            .arg(&image)
            .output();
        assert!(read.unwrap().stdout == [7; 5000]);
    }
}
