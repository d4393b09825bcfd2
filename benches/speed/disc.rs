//! Replacing a file of a disc image, beside copying the image.

use std::cell::LazyCell;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use gamearc::Job;
use gamearc::kf2::disc::Disc;
use gamearc_samples::{Rng, kf2};

use crate::ratios::{Ratios, Target, timed};

const IMAGE_LEN: usize = 500_000_000;
/// About the size of the game's `FDAT.T`.
const FILE_LEN: usize = 2 << 20;
const FILE: &str = "CD/COM/FDAT.T";

/// Writes a disc of one file, and then sectors that stand for movies. Nothing reads those, so they
/// are all the same.
fn write_image(path: &Path) {
    let start = kf2::raw_sectors(&kf2::iso(&[(FILE, vec![1; FILE_LEN])]));
    let filler = kf2::mode2_sector(0, [0, 0, 8, 0], &Rng::new(0).bytes(2048));
    let mut image = BufWriter::with_capacity(1 << 20, File::create_new(path).unwrap());
    image.write_all(&start).unwrap();
    for _ in 0..(IMAGE_LEN - start.len()).div_ceil(filler.len()) {
        image.write_all(&filler).unwrap();
    }
    image.into_inner().unwrap().sync_all().unwrap();
}

/// Both sides write a new file and flush it. Removing that is not counted.
pub fn replacing(ratios: &mut Ratios) {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    // It is not written if the command line filters this row out.
    let image = LazyCell::new(|| {
        let path = folder.path().join("game.bin");
        write_image(&path);
        path
    });
    let output = folder.path().join("new.bin");
    let time_writing = |write: &dyn Fn(&Path)| {
        let image = image.as_path();
        let elapsed = timed(|| write(image));
        fs::remove_file(&output).unwrap();
        elapsed
    };

    let copy = |image: &Path| {
        fs::copy(image, &output).unwrap();
        let copy = File::options().write(true).open(&output).unwrap();
        copy.sync_all().unwrap();
    };
    let contents = Rng::new(1).bytes(FILE_LEN);
    let replace = |image: &Path| {
        let mut edit = Disc::open(image).unwrap().edit();
        edit.replace(FILE, contents.clone()).unwrap();
        edit.save(&output, &Job::new()).unwrap();
    };
    ratios.compare(
        "replace a file in a 500 MB disc image",
        Target::TheTime(1.5),
        || time_writing(&copy),
        || time_writing(&replace),
    );
}
