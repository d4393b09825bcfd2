use std::fs;
use std::path::Path;

use gamearc::core::fs::files_below;
use gamearc::rff::{Builder, Version, raw};
use gamearc::{Error, Job, Warning};
use gamearc_samples::{self as samples, kf2};
use zerocopy::FromZeros;

use crate::{Workshop, extract};

#[test]
fn hostile_names_stay_inside_get_a_file_each_and_come_back() {
    let names: [&[u8; 11]; 10] = [
        b"../../..\0\0\0",
        b"CON\0\0\0\0\0TXT",
        b"A\x01\n\\\xff\0\0\0\0\0\0",
        b"TWIN\0\0\0\0DAT",
        b"twin\0\0\0\0dat",
        b"TWIN\0\0\0\0DAT",
        b"TWIN (2)DAT",
        b"THUMBS\0\0DB\0",
        &[0; 11],
        b"/etc/x\0\0\0\0\0",
    ];
    let mut builder = Builder::new(Version::V301);
    for (number, name) in (0..).zip(names) {
        let record = raw::Record {
            stem: *name.first_chunk().unwrap(),
            extension: *name.last_chunk().unwrap(),
            ..FromZeros::new_zeroed()
        };
        builder.push_raw(record, vec![number]).unwrap();
    }
    let bytes = builder.finish().unwrap().0;
    let workshop = Workshop::of("A.RFF", &bytes);
    assert_eq!(files_below(&workshop.files).unwrap().len(), names.len() + 1);
    assert_eq!(fs::read_dir(workshop.root.path()).unwrap().count(), 2);
    assert_eq!(fs::read(workshop.files.join("TWIN.DAT")).unwrap(), [5]);
    assert_eq!(workshop.repacked().unwrap(), bytes);
}

#[test]
fn an_entry_does_not_replace_the_archive_that_it_comes_from() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("SELF.RFF");
    let mut builder = Builder::new(Version::V301);
    builder.add("SELF.RFF", "inner").unwrap();
    builder.save(&path).unwrap();
    let before = fs::read(&path).unwrap();
    assert_eq!(extract(&path, folder.path()), 1);
    assert_eq!(fs::read(&path).unwrap(), before);
    gamearc::pack(folder.path(), &path, &Job::new()).unwrap();
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn a_disc_keeps_its_folders() {
    let workshop = Workshop::of("game.bin", &kf2::raw_disc());
    for (path, bytes) in kf2::game_files() {
        let extracted = fs::read(workshop.files.join(path)).unwrap();
        assert!(extracted == bytes, "{path}");
    }
}

#[test]
fn a_wrong_checksum_on_a_disc_is_found() {
    let mut fdat = kf2::fdat();
    *fdat.last_mut().unwrap() ^= 1;
    let workshop = Workshop::of("game.iso", &kf2::iso(&[("CD/COM/FDAT.T", fdat)]));
    let disc = gamearc::open(&workshop.archive).unwrap();
    let report = disc.verify(&Job::new()).report;
    let [fault] = report.faults() else {
        panic!("{report:?}");
    };
    assert!(fault.to_string().starts_with("CD/COM/FDAT.T: "), "{fault}");
}

/// How many entries each fault of extracting `archive` into `folder` stands for.
fn fault_counts(archive: &Path, folder: &Path) -> Vec<usize> {
    let archive = gamearc::open(archive).unwrap();
    let extracted = archive.extract(folder, &Job::new()).unwrap();
    let count = |fault: &Error| match fault {
        Error::Repeated { count, .. } => *count,
        _ => 1,
    };
    let counts: Vec<_> = extracted.report.faults().iter().map(count).collect();
    let failed: usize = counts.iter().sum();
    assert_eq!(extracted.written + failed, archive.entries().count());
    counts
}

#[test]
fn a_missing_or_short_file_of_a_game_is_one_fault() {
    let output = tempfile::tempdir().unwrap();
    for is_deleted in [true, false] {
        let game = samples::kfc::temporary_game();
        let mut broken = 0;
        for file in fs::read_dir(game.path()).unwrap() {
            let path = file.unwrap().path();
            let extension = path.extension().unwrap();
            if extension != "kfc_resources" && extension != "dat" {
                continue;
            }
            broken += 1;
            fs::write(&path, "x").unwrap();
            if is_deleted {
                fs::remove_file(path).unwrap();
            }
        }
        let counts = fault_counts(game.path(), output.path());
        assert_eq!(counts[0], 8, "all resources");
        assert!(counts.len() <= broken, "{counts:?}");
        assert!(counts[1..].iter().any(|&count| count > 1), "{counts:?}");
    }
}

#[test]
fn files_that_cannot_be_written_for_one_reason_are_one_fault() {
    let workshop = Workshop::of("A.RFF", &samples::rff::large_archive(9));
    for number in 0..7 {
        let name = format!("F{number}.RAW");
        workshop.remove(&name);
        fs::create_dir(workshop.files.join(name)).unwrap();
    }
    assert_eq!(fault_counts(&workshop.archive, &workshop.files), [7]);
}

#[test]
fn an_rff_that_is_cut_short_is_one_fault() {
    // With the FAT first, the archive still opens when its end is lost.
    let mut header = raw::Header::new_zeroed();
    header.version = 0x200.into();
    header.fat_offset = 32.into();
    header.count = 9.into();
    let mut builder = Builder::from_raw(header).unwrap();
    for number in 0..9 {
        let mut record = raw::Record::new_zeroed();
        record.set_name(format!("F{number}").parse().unwrap());
        record.offset = (1000 + 10 * number).into();
        builder.push_raw(record, vec![1; 10]).unwrap();
    }
    let (bytes, _) = builder.finish().unwrap();
    let workshop = Workshop::of("A.RFF", &bytes);
    fs::write(&workshop.archive, &bytes[..bytes.len() - 45]).unwrap();
    assert_eq!(fault_counts(&workshop.archive, &workshop.files), [5]);
}

#[test]
fn many_files_left_out_of_a_pack_are_one_warning() {
    let workshop = Workshop::of("A.RFF", &samples::rff::large_archive(40));
    for number in 0..30 {
        workshop.remove(&format!("F{number}.RAW"));
    }
    let warnings = workshop.pack().unwrap();
    assert!(matches!(&warnings[..], [Warning::Many(all)] if all.len() == 30));
    let message = warnings[0].to_string();
    assert!(message.starts_with("F0.RAW "), "{message}");
    assert!(message.contains("F1.RAW, "), "{message}");
}

#[test]
fn a_repeated_fault_still_gives_its_cause() {
    let game = samples::kfc::temporary_game();
    fs::remove_file(game.path().join("enshrouded.kfc_resources")).unwrap();
    let archive = gamearc::open(game.path()).unwrap();
    let extracted = archive
        .extract(game.path().join("out"), &Job::new())
        .unwrap();
    let [fault @ Error::Repeated { .. }] = extracted.report.faults() else {
        panic!("{extracted:?}");
    };
    assert!(matches!(fault.innermost(), Error::Kfc(_)));
    assert_eq!(
        fault.io_error().unwrap().kind(),
        std::io::ErrorKind::NotFound
    );
}
