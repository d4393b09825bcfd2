//! Time and peak memory of the whole-game operations, at the client's size and at a tenth and ten times its entries.
//!
//! Each runs in a process of its own. Memory is Linux's `RssAnon`, so it covers zstd's allocations and anonymous
//! mappings as well as the heap, and leaves out the pages of mapped files, which the system can drop.
//!
//! The largest run writes two million files. Point `TMPDIR` at a tmpfs of 12 GB, or a disk's speed is all that you measure.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use gamearc::Job;
use gamearc::kfc_game::Game;
use gamearc_samples::kfc::{Scale, cached_large_game};

const OPERATIONS: [&str; 3] = ["verify", "extract", "kfc_unpack"];

fn operate(operation: &str, game: &str, output: &str) {
    let job = Job::new();
    assert!(match operation {
        "verify" => gamearc::open(game).unwrap().verify(&job).report.is_ok(),
        "extract" => gamearc::open(game)
            .unwrap()
            .extract(output, &job)
            .unwrap()
            .report
            .is_ok(),
        _ => Game::open(game)
            .unwrap()
            .unpack(output, None, &job)
            .unwrap()
            .faults
            .is_empty(),
    });
}

fn read_into_page_cache(folder: &Path) {
    for file in fs::read_dir(folder).unwrap() {
        io::copy(
            &mut fs::File::open(file.unwrap().path()).unwrap(),
            &mut io::sink(),
        )
        .unwrap();
    }
}

fn anonymous_kib(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status
        .split_once("RssAnon:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

fn measure(operation: &str, game: &Path, output: &Path) -> (Duration, Option<u64>) {
    let (start, mut peak) = (Instant::now(), None);
    let mut child = Command::new(env::current_exe().unwrap())
        .arg(operation)
        .args([game, output])
        .spawn()
        .unwrap();
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(anonymous_kib(child.id()));
        thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed(), peak)
}

fn main() {
    if let [_, operation, game, output] = &env::args().collect::<Vec<_>>()[..] {
        return operate(operation, game, output);
    }
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
    println!("| work | entries | largest entry | time | peak memory |\n|---|---|---|---|---|");
    for scale in [Scale::TENTH, Scale::CLIENT, Scale::TENFOLD_ENTRIES] {
        let game = cached_large_game(cache, scale);
        let archive = gamearc::open(&game).unwrap();
        let (entries, largest) = archive.entries().fold((0, 0), |(count, largest), entry| {
            (count + 1, entry.size().max(largest))
        });
        for operation in OPERATIONS {
            read_into_page_cache(game.parent().unwrap());
            let (time, peak) = measure(operation, &game, tempfile::tempdir().unwrap().path());
            let peak = peak.map_or("needs Linux".to_owned(), |kib| format!("{} MiB", kib >> 10));
            println!(
                "| {operation} | {entries} | {} MiB | {time:.1?} | {peak} |",
                largest >> 20
            );
        }
    }
}
