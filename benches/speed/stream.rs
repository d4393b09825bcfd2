//! Reading every resource, beside zstd alone.

use std::hint::black_box;
use std::path::Path;

use gamearc::Job;
use gamearc::kfc::{Archive, Error};
use zstd::bulk::Decompressor;

use crate::ratios::{Ratios, Target, timed};

/// The baseline. It has its frames in memory, and its buffer and decoder ready.
struct ZstdAlone<'a> {
    frames: &'a [&'a [u8]],
    decoder: Decompressor<'static>,
    buffer: Vec<u8>,
}

impl<'a> ZstdAlone<'a> {
    fn new(frames: &'a [&'a [u8]]) -> Self {
        Self {
            frames,
            decoder: Decompressor::new().unwrap(),
            // Ones and not zeros, so that the pages exist before the clock starts.
            buffer: vec![1; 8 << 20],
        }
    }

    /// Decompresses every `step`th frame, starting with number `first`.
    fn decompress(&mut self, first: usize, step: usize) {
        for frame in self.frames.iter().skip(first).step_by(step) {
            let len = self
                .decoder
                .decompress_to_buffer(frame, &mut self.buffer[..]);
            black_box(len.unwrap());
        }
    }
}

/// Our side, which starts from a path.
pub fn walk(game: &Path, threads: usize) -> Result<(), Error> {
    let archive = Archive::open(game)?;
    let job = Job::new().threads(threads);
    archive.walk(archive.index().resources(), &job, |_, bytes| {
        black_box(bytes?);
        Ok(())
    })
}

pub fn read_all(ratios: &mut Ratios, game: &Path) {
    let packed = std::fs::read(game.with_extension("kfc_resources")).unwrap();
    let mut frames = Vec::new();
    for chunk in Archive::open(game).unwrap().index().chunks() {
        let start = chunk.offset.get() as usize;
        frames.push(&packed[start..start + chunk.frame_size.get() as usize]);
    }
    let mut zstd = ZstdAlone::new(&frames);
    for (name, threads, goal) in [
        ("read every resource", 1, 1.1),
        ("read every resource, two threads", 2, 0.65),
    ] {
        ratios.compare(
            name,
            Target::TheTime(goal),
            || timed(|| zstd.decompress(0, 1)),
            || timed(|| walk(game, threads).unwrap()),
        );
    }

    // What this machine gives two threads that share nothing and never wait.
    let mut even = ZstdAlone::new(&frames);
    let mut odd = ZstdAlone::new(&frames);
    let mut both = || {
        std::thread::scope(|scope| {
            scope.spawn(|| odd.decompress(1, 2));
            even.decompress(0, 2);
        });
    };
    ratios.compare(
        "zstd alone on two threads",
        Target::AnyTime,
        || timed(|| zstd.decompress(0, 1)),
        || timed(&mut both),
    );
}
