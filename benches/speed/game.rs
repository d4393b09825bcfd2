//! What most tools do first: open the game, read by id, write JSON Lines.

use std::fs;
use std::hint::black_box;
use std::io;
use std::path::Path;

use gamearc::Job;
use gamearc::kfc::{Archive, ResourceId};
use gamearc::kfc_game::Game;
use gamearc_samples::kfc::{real_sized_executable, with_crowd};

use crate::files::scratch;
use crate::ratios::{Ratios, Target, timed};
use crate::stream::walk;

pub fn opening(ratios: &mut Ratios, game: &Path) {
    let folder = scratch();
    let copy = folder.path().join("enshrouded.kfc");
    for extension in ["kfc", "kfc_resources"] {
        fs::hard_link(
            game.with_extension(extension),
            copy.with_extension(extension),
        )
        .unwrap();
    }
    let types = with_crowd(Game::open(game).unwrap().registry());
    fs::write(copy.with_extension("exe"), real_sized_executable(&types)).unwrap();

    // The middle one lies halfway into the stream, like an average one.
    let ids: Vec<_> = Game::open(game).unwrap().ids("ItemInfo").unwrap().collect();
    let id = ids[ids.len() / 2];
    for (name, path) in [
        ("`Game::open` and a first value", game),
        ("`Game::open` and a first value, 12,000 types", &copy),
    ] {
        let with_every_type = || {
            let game = open_and_read(path, &id);
            assert!(game.registry().types().all(|ty| ty.fault().is_none()));
            game
        };
        ratios.compare(
            name,
            Target::AnySpeed,
            || timed(with_every_type),
            || timed(|| open_and_read(path, &id)),
        );
    }
}

fn open_and_read(path: &Path, id: &ResourceId) -> Game {
    let game = Game::open(path).unwrap();
    let resource = game.resource(id).unwrap();
    black_box(resource.get("salvageValue").unwrap().as_u64().unwrap());
    drop(resource);
    game
}

pub fn reading_by_id(ratios: &mut Ratios, game: &Path) {
    let in_hash_order = || {
        let archive = Archive::open(game).unwrap();
        for resource in archive.index().resources() {
            black_box(archive.read_resource(&resource.id()).unwrap());
        }
        archive
    };
    ratios.compare(
        "read every resource by id, in hash order",
        Target::TheTime(2.5),
        || timed(|| walk(game, 1).unwrap()),
        || timed(in_hash_order),
    );
}

pub fn references(ratios: &mut Ratios, path: &Path) {
    let game = Game::open(path).unwrap();
    for (name, threads) in [
        ("`Game::references`", 1),
        ("`Game::references`, both on two threads", 2),
    ] {
        let job = Job::new().threads(threads);
        ratios.compare(
            name,
            Target::TheTime(6.0),
            || timed(|| walk(path, threads).unwrap()),
            || timed(|| game.references(&job).unwrap()),
        );
    }
}

pub fn json_lines(ratios: &mut Ratios, game: &Path) {
    let game = Game::open(game).unwrap();
    let print_on = |threads| {
        let job = Job::new().threads(threads);
        let exported = game.unpack_lines(io::sink(), None, &job).unwrap();
        assert!(exported.faults.is_empty());
    };
    ratios.compare(
        "JSON Lines on two threads",
        Target::TheTime(0.6),
        || timed(|| print_on(1)),
        || timed(|| print_on(2)),
    );
}
