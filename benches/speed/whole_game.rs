//! A mod that holds every document of a game.

use std::fs;

use gamearc::Job;
use gamearc::core::fs::files_below;
use gamearc::kfc_game::{Game, Mod};
use gamearc::kfc_resource::Document;
use gamearc_samples::kfc::{Scale, cached_large_game};
use rayon::prelude::*;

use crate::files::{copy_game, scratch};
use crate::ratios::{Ratios, Target, timed};

/// The level at which a patch compresses.
const ZSTD_LEVEL: i32 = 3;

/// It uses a tenth of the client, as each of the 30 runs reads all of its JSON.
pub fn storing(ratios: &mut Ratios) {
    let stock = cached_large_game(env!("CARGO_TARGET_TMPDIR").as_ref(), Scale::TENTH);
    let folder = scratch();
    let [game, documents] = ["game", "documents"].map(|name| folder.path().join(name));
    copy_game(&stock, &game);
    let job = Job::new();
    let stock = Game::open(stock).unwrap();
    assert!(
        stock
            .unpack(&documents, None, &job)
            .unwrap()
            .faults
            .is_empty()
    );

    let codec = || {
        let compressor = || zstd::bulk::Compressor::new(ZSTD_LEVEL).unwrap();
        let files = files_below(&documents).unwrap();
        let sizes = files.par_iter().map_init(compressor, |compressor, file| {
            let text = fs::read(documents.join(file)).unwrap();
            let document = Document::parse(&text).unwrap();
            let (_, bytes) = document.encode(stock.registry()).unwrap();
            compressor.compress(&bytes).unwrap().len()
        });
        sizes.sum::<usize>()
    };
    let store = || {
        let mut edit = Game::open(&game).unwrap().edit();
        edit.apply(&Mod::open([&documents]).unwrap(), &job).unwrap();
        assert!(edit.commit(&job).unwrap().is_empty());
    };
    ratios.compare(
        "store every document of a game again",
        Target::TheTime(1.3),
        || timed(codec),
        || timed(store),
    );
}
