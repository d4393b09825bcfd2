//! Every speed target, as a ratio to a baseline in the same run. The table of ratios is
//! printed at the end.

mod disc;
mod files;
mod game;
mod hash;
mod json;
mod lookup;
mod mods;
mod owned_index;
mod ratios;
mod stream;
mod textures;

use gamearc_samples::kfc::{Scale, cached_large_game};

fn main() {
    let game = cached_large_game(env!("CARGO_TARGET_TMPDIR").as_ref(), Scale::CLIENT);
    let mut ratios = ratios::Ratios::from_arguments();
    lookup::lookups(&mut ratios, &game);
    lookup::opening(&mut ratios, &game);
    hash::content_hash(&mut ratios);
    stream::read_all(&mut ratios, &game);
    game::opening(&mut ratios, &game);
    game::reading_by_id(&mut ratios, &game);
    game::json_lines(&mut ratios, &game);
    json::both_ways(&mut ratios, &game);
    mods::large_mods(&mut ratios, &game);
    files::patching(&mut ratios, &game);
    files::rff_extraction(&mut ratios);
    disc::replacing(&mut ratios);
    textures::export(&mut ratios);
    ratios.print();
}
