//! Reading every resource, beside zstd alone.

use std::hint::black_box;
use std::path::Path;

use gamearc::Job;
use gamearc::kfc::{Archive, Error};

use crate::ratios::{Ratios, Target, timed};

pub fn read_all(ratios: &mut Ratios, game: &Path) {
    // The baseline has its frames in memory, and its buffer and decoder ready. We start from a path.
    let packed = std::fs::read(game.with_extension("kfc_resources")).unwrap();
    let chunks = Archive::open(game).unwrap().index().chunks().to_vec();
    let zstd_alone = |start: usize| {
        let (packed, chunks) = (&packed, &chunks);
        let (mut decoder, mut plain) = (zstd::bulk::Decompressor::new().unwrap(), vec![1; 8 << 20]);
        move |step: usize| {
            for chunk in chunks.iter().skip(start).step_by(step) {
                let frame =
                    &packed[chunk.offset.get() as usize..][..chunk.frame_size.get() as usize];
                black_box(decoder.decompress_to_buffer(frame, &mut plain[..]).unwrap());
            }
        }
    };
    let (mut first, mut second) = (zstd_alone(0), zstd_alone(1));
    for (name, threads, goal) in [
        ("read every resource", 1, 1.1),
        ("read every resource, two threads", 2, 0.65),
    ] {
        let walk = || {
            let archive = Archive::open(game)?;
            archive.walk(
                archive.index().resources(),
                &Job::new().threads(threads),
                |_, bytes| {
                    black_box(bytes?);
                    Ok::<_, Error>(())
                },
            )
        };
        ratios.compare(
            name,
            Target::TheTime(goal),
            || timed(|| first(1)),
            || timed(|| walk().unwrap()),
        );
    }

    // What this machine gives two threads that share nothing and never wait.
    let mut spare = zstd_alone(0);
    let mut both = || {
        std::thread::scope(|scope| {
            scope.spawn(|| second(2));
            spare(2);
        });
    };
    ratios.compare(
        "zstd alone on two threads",
        Target::AnyTime,
        || timed(|| first(1)),
        || timed(&mut both),
    );
}
