//! Every speed target, as a ratio to a baseline in the same run. The table of ratios is
//! printed at the end. `cargo bench -- GROUP` runs one of the [`GROUPS`].

mod additions;
mod codecs;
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
mod types;
mod whole_game;

use std::path::Path;

use gamearc_samples::kfc::{Scale, cached_large_game};

use crate::ratios::Ratios;

/// Measures some rows, given the index of the sample game.
type Measure = fn(&mut Ratios, &Path);

const GROUPS: [(&str, Measure); 20] = [
    ("lookup", lookup::lookups),
    ("open", lookup::opening),
    ("open", game::opening),
    ("hash", |ratios, _| hash::content_hash(ratios)),
    ("read", stream::read_all),
    ("read", game::reading_by_id),
    ("references", game::references),
    ("json", game::json_lines),
    ("json", json::both_ways),
    ("patch", files::patching),
    ("mods", mods::large_mods),
    ("engine", additions::adding),
    ("engine", additions::joining),
    ("engine", additions::installing_again),
    ("engine", |ratios, _| whole_game::storing(ratios)),
    ("textures", |ratios, _| textures::export(ratios)),
    ("codecs", |ratios, _| codecs::both_ways(ratios)),
    ("types", |ratios, _| types::compiling(ratios)),
    ("rff", |ratios, _| files::rff_extraction(ratios)),
    ("disc", |ratios, _| disc::replacing(ratios)),
];

fn main() {
    let game = cached_large_game(env!("CARGO_TARGET_TMPDIR").as_ref(), Scale::CLIENT);
    let is_group = |argument: &String| GROUPS.iter().any(|(group, _)| group == argument);
    let chosen = std::env::args().find(is_group);
    let mut ratios = Ratios::from_arguments();
    for (group, measure) in GROUPS {
        // Criterion would skip the other groups' rows, but not their slow set-up.
        if chosen.as_deref().is_none_or(|chosen| chosen == group) {
            ratios.begin_group(group);
            measure(&mut ratios, &game);
        }
    }
    ratios.print();
}
