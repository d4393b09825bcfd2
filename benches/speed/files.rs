//! Patching and extracting, beside the writes that they cannot do without.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use gamearc::kfc::{Archive, restore};
use gamearc::{Job, rff};

use crate::ratios::{Ratios, Target, timed};

fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

pub fn patching(ratios: &mut Ratios, game: &Path) {
    let folder = scratch();
    let (copy, plain) = (folder.path().join("game"), folder.path().join("baseline"));
    gamearc_samples::testing::copy_files(game.parent().unwrap(), &copy);
    for file in fs::read_dir(&copy).unwrap() {
        File::options()
            .write(true)
            .open(file.unwrap().path())
            .unwrap()
            .sync_all()
            .unwrap();
    }
    let index = fs::read(game).unwrap();
    let mut baseline = || {
        let elapsed = timed(|| {
            let mut file = File::create_new(&plain).unwrap();
            file.write_all(&index)
                .and_then(|()| file.sync_all())
                .unwrap();
        });
        fs::remove_file(&plain).unwrap();
        elapsed
    };

    // An edit of one field keeps the size, so the old bytes have to be read to see that they differ.
    let stock = Archive::open(game).unwrap();
    let id = stock.index().resources().nth(50_000).unwrap().id();
    let mut bytes = stock.read_resource(&id).unwrap().to_vec();
    let mut patch = || {
        bytes[8] = bytes[8].wrapping_add(1).max(1);
        timed(|| {
            let mut transaction = Archive::open(&copy).unwrap().edit().unwrap();
            transaction.put_resource(id, bytes.clone()).unwrap();
            assert_eq!(
                transaction.commit(&Job::new()).unwrap().resources_written,
                1
            );
        })
    };
    ratios.compare(
        "patch one resource",
        Target::TheTime(3.0),
        &mut baseline,
        &mut patch,
    );
    ratios.compare(
        "patch one resource, with the first backup",
        Target::TheTime(3.0),
        &mut baseline,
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
        files
            .iter()
            .for_each(|(name, bytes)| fs::write(output.join(name), bytes).unwrap());
    };
    let in_fresh_folder = |work: &dyn Fn(&Path)| {
        let output = scratch();
        timed(|| work(output.path()))
    };
    for (name, threads, target) in [
        ("extract a 6,000-entry RFF", 0, 1.1),
        ("extract a 6,000-entry RFF, one thread", 1, 1.1),
    ] {
        let extract = |output: &Path| {
            assert_eq!(
                gamearc::open(&path)
                    .unwrap()
                    .extract(output, &Job::new().threads(threads))
                    .unwrap()
                    .written,
                6000
            );
        };
        ratios.compare(
            name,
            Target::TheTime(target),
            || in_fresh_folder(&write_files),
            || in_fresh_folder(&extract),
        );
    }
}
