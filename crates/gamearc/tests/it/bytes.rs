//! Archives in memory, and reading many entries.

use std::fs;

use gamearc::kfc_game::Game;
use gamearc::{Archive, Job, kfc, rff};
use gamearc_samples::kf2;
use gamearc_samples::kfc::{TORCH, temporary_game};

fn everything(archive: &Archive) -> Vec<(String, Vec<u8>)> {
    let mut read = Vec::new();
    let mut backwards: Vec<_> = archive.entries().collect();
    backwards.reverse();
    let result = archive.read_each(backwards, &Job::new(), |entry, bytes| {
        read.push((entry.to_string(), bytes?.to_vec()));
        Ok::<_, gamearc::Error>(())
    });
    result.unwrap();
    read
}

fn one_by_one(archive: &Archive) -> Vec<(String, Vec<u8>)> {
    let read = |entry| (format!("{entry}"), archive.read(&entry).unwrap().to_vec());
    archive.entries().map(read).collect()
}

#[test]
fn bytes_open_like_their_file() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in [
        (
            "SOUNDS.RFF",
            gamearc_samples::rff::archive(rff::Version::V301),
        ),
        ("FDAT.T", kf2::fdat()),
        ("OP.D", kf2::sized_mix()),
        ("GAME.BIN", kf2::raw_disc()),
    ] {
        let path = folder.path().join(name);
        fs::write(&path, &bytes).unwrap();
        let mut expected = one_by_one(&gamearc::open(path).unwrap());
        expected.reverse();
        assert_eq!(
            everything(&gamearc::open_bytes(name, bytes).unwrap()),
            expected
        );
    }
    let error = gamearc::open_bytes("notes.txt", "hello").unwrap_err();
    assert!(error.to_string().starts_with("notes.txt is not an archive"));
}

#[test]
fn a_game_opens_from_bytes_and_lists_in_stored_order() {
    let folder = temporary_game();
    let on_disk = gamearc::open(&folder).unwrap();
    let paths = fs::read_dir(&folder)
        .unwrap()
        .map(|file| file.unwrap().path());
    let files = paths.map(|path| (path.clone(), fs::read(path).unwrap()));
    let archive = kfc::Archive::from_files(files, kfc::Options::new()).unwrap();
    let game = Game::from_archive(archive.reopen().unwrap()).unwrap();
    let archive = Archive::Kfc(archive.into());
    assert_eq!(everything(&archive), one_by_one(&on_disk));
    let reencoded = archive.verify(&Job::new()).reencoded.unwrap();
    assert_eq!(reencoded.identical, reencoded.total);

    let torch = game.find("ItemInfo", TORCH).unwrap();
    let torch = game.resource(&torch).unwrap().into_owned();
    drop(game);
    let stack = std::thread::spawn(move || torch.get("maxStackSize").unwrap().as_u64());
    assert_eq!(stack.join().unwrap().unwrap(), 20);
}
