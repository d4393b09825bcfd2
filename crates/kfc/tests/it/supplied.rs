//! Archives from bytes and readers, and what outlives an archive.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use gamearc_kfc::{Archive, Error, Job, Options, Version};

use crate::support::{VERSIONS, game, id};

fn paths_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder)
        .unwrap()
        .map(|file| file.unwrap().path())
}

#[test]
fn bytes_give_what_the_folder_gives() {
    for version in VERSIONS {
        let (folder, _) = game(version, &[10, 9 << 20, 30]);
        let shout = |path: PathBuf| {
            let name = path.file_name().unwrap().to_ascii_uppercase();
            (name, fs::read(path).unwrap())
        };
        let files = paths_in(folder.path()).map(shout);
        let supplied = Archive::from_files(files, Options::new()).unwrap();
        let on_disk = Archive::open(folder.path()).unwrap();
        assert!(supplied.verify(&Job::new()).is_ok());
        for number in 0..3 {
            let bytes = supplied.read_resource(&id(number)).unwrap();
            assert!(*bytes == *on_disk.read_resource(&id(number)).unwrap());
        }
        assert!(matches!(supplied.record(), Err(Error::NotOnDisk(_))));
        assert!(matches!(supplied.stock(), Err(Error::NotOnDisk(_))));
        assert!(matches!(supplied.edit(), Err(Error::NotOnDisk(_))));
    }
}

#[test]
fn files_that_are_cut_short_later_give_errors() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let files = paths_in(folder.path()).map(|path| (path.clone(), File::open(path).unwrap()));
    let archive = Archive::from_files(files, Options::new()).unwrap();
    for path in paths_in(folder.path()) {
        File::create(path).unwrap();
    }
    assert!(archive.index().resource(&id(0)).is_some());
    let error = archive.read_resource(&id(0)).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), ErrorKind::UnexpectedEof);
}

#[test]
fn a_file_that_was_left_out_is_named() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let index = fs::read(folder.path().join("game.kfc")).unwrap();
    let archive = Archive::from_files([("game.kfc", index)], Options::new()).unwrap();
    let error = archive.read_resource(&id(0)).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), ErrorKind::NotFound);
    assert!(matches!(error, Error::File(error) if error.path() == "game.kfc_resources"));
    let no_index = Archive::from_files([("game.exe", vec![0])], Options::new());
    assert!(matches!(no_index, Err(Error::NotOneIndex(0))));
}

#[test]
fn owned_bytes_and_readers_outlive_the_archive() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let archive = Archive::open(folder.path()).unwrap();
    let hash = archive.index().contents().next().unwrap().hash();
    let content = archive.read_content(&hash).unwrap();
    let mut reader = archive.open_content(&hash).unwrap().into_owned();
    let resource = archive.read_resource(&id(0)).unwrap().into_owned();
    drop(archive);
    let read = std::thread::spawn(move || {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).unwrap();
        (resource.len(), bytes)
    });
    assert_eq!(read.join().unwrap(), (10, content));
}
