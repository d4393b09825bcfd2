//! Time and peak heap of the whole-game operations, at the client's size and at a tenth and ten times its entries.

use std::path::Path;
use std::time::Instant;

use gamearc::Job;
use gamearc::kfc_game::Game;
use gamearc_samples::kfc::{Scale, cached_large_game};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

type Operation = fn(&Path, &Path);

fn main() {
    let operations: [(&str, Operation); 3] = [
        ("verify", |game, _| assert!(gamearc::open(game).unwrap().verify(&Job::new()).report.is_ok())),
        ("extract", |game, output| {
            assert!(gamearc::open(game).unwrap().extract(output, &Job::new()).unwrap().report.is_ok())
        }),
        ("kfc_unpack", |game, output| {
            assert!(Game::open(game).unwrap().unpack(output, None, &Job::new()).unwrap().faults.is_empty())
        }),
    ];
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
    println!(
        "| work | entries | largest entry | time | peak heap | beyond the largest entry |\n|---|---|---|---|---|---|"
    );
    for scale in [Scale::TENTH, Scale::CLIENT, Scale::TENFOLD_ENTRIES] {
        let game = cached_large_game(cache, scale);
        let (entries, largest) = gamearc::open(&game)
            .unwrap()
            .entries()
            .fold((0, 0), |(count, largest), entry| (count + 1, entry.size().max(largest)));
        for (name, operation) in operations {
            let output = tempfile::tempdir_in(cache).unwrap();
            HEAP.reset_peak_usage();
            let start = Instant::now();
            operation(&game, output.path());
            let (time, peak, largest) = (start.elapsed(), HEAP.peak_usage() as u64 >> 20, largest >> 20);
            println!(
                "| {name} | {entries} | {largest} MiB | {time:.1?} | {peak} MiB | {} MiB |",
                peak.saturating_sub(largest)
            );
        }
    }
}
