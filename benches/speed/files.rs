//! Patching and extracting, beside the writes that they cannot do without.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use gamearc::kfc::{Archive, restore};
use gamearc::{Job, rff};

use crate::ratios::{Ratios, Target, timed};

pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

/// Copies a game and flushes the copy, so that no patch has to wait for those writes.
pub fn copy_game(game: &Path, folder: &Path) {
    gamearc_samples::testing::copy_files(game.parent().unwrap(), folder);
    for entry in fs::read_dir(folder).unwrap() {
        let file = File::options().write(true).open(entry.unwrap().path());
        file.unwrap().sync_all().unwrap();
    }
}

/// How long it takes to write `bytes` to a new file and flush it.
fn time_durable_write(path: &Path, bytes: &[u8]) -> Duration {
    let elapsed = timed(|| {
        let mut file = File::create_new(path).unwrap();
        file.write_all(bytes).unwrap();
        file.sync_all().unwrap();
    });
    fs::remove_file(path).unwrap();
    elapsed
}

/// How long `work` takes on an empty folder. Making and removing the folder is not counted.
pub fn time_in_new_folder(work: impl Fn(&Path)) -> Duration {
    let output = scratch();
    timed(|| work(output.path()))
}

pub fn patching(ratios: &mut Ratios, game: &Path) {
    let folder = scratch();
    let copy = folder.path().join("game");
    copy_game(game, &copy);
    let index = fs::read(game).unwrap();
    let baseline = || time_durable_write(&folder.path().join("baseline"), &index);

    // An edit of one field keeps the size, so the old bytes must be read to see that they differ.
    let stock = Archive::open(game).unwrap();
    let id = stock.index().resources().nth(50_000).unwrap().id();
    let mut bytes = stock.read_resource(&id).unwrap().to_vec();
    let mut patch = || {
        bytes[8] = bytes[8].wrapping_add(1).max(1);
        timed(|| {
            let mut transaction = Archive::open(&copy).unwrap().edit().unwrap();
            transaction.put_resource(id, bytes.clone()).unwrap();
            let committed = transaction.commit(&Job::new()).unwrap();
            assert_eq!(committed.resources_written, 1);
        })
    };
    ratios.compare(
        "patch one resource",
        Target::TheTime(3.0),
        baseline,
        &mut patch,
    );
    ratios.compare(
        "patch one resource, with the first backup",
        Target::TheTime(3.0),
        baseline,
        || {
            restore(&copy, &Job::new()).unwrap();
            patch()
        },
    );
}

pub fn rff_extraction(ratios: &mut Ratios) {
    let folder = scratch();
    let path = folder.path().join("LARGE.RFF");
    fs::write(&path, gamearc_samples::rff::large_archive(6000)).unwrap();
    let archive = rff::Archive::open(&path).unwrap();
    let files: Vec<_> = archive
        .entries()
        .map(|entry| (entry.name().to_string(), archive.read(entry).unwrap()))
        .collect();
    let write_files = |output: &Path| {
        for (name, bytes) in &files {
            fs::write(output.join(name), bytes).unwrap();
        }
    };
    for (name, threads) in [
        ("extract a 6,000-entry RFF", 0),
        ("extract a 6,000-entry RFF, one thread", 1),
    ] {
        let extract = |output: &Path| {
            let archive = gamearc::open(&path).unwrap();
            let job = Job::new().threads(threads);
            assert_eq!(archive.extract(output, &job).unwrap().written, 6000);
        };
        ratios.compare(
            name,
            Target::TheTime(1.1),
            || time_in_new_folder(write_files),
            || time_in_new_folder(extract),
        );
    }
}
