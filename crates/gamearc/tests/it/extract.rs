use std::fs;

use gamearc::Job;
use gamearc::core::fs::files_below;
use gamearc::rff::{Builder, Version, raw};
use gamearc_samples::kf2;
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
fn a_disc_keeps_its_folders_and_cannot_be_packed() {
    let workshop = Workshop::of("game.bin", &kf2::raw_disc());
    for (path, bytes) in kf2::game_files() {
        let extracted = fs::read(workshop.files.join(path)).unwrap();
        assert!(extracted == bytes, "{path}");
    }
    let error = workshop.pack().unwrap_err().to_string();
    assert!(error.contains("disc images cannot be written"));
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
