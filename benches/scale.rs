//! Time and peak memory of the whole-game operations, at the client's size and at a tenth and ten
//! times its entries, and of exporting large textures.
//!
//! Each runs in a process of its own. Memory is Linux's `RssAnon`, so it covers zstd's allocations
//! and anonymous mappings as well as the heap, and leaves out the pages of mapped files, which the
//! system can drop.
//!
//! The largest run writes two million files. Point `TMPDIR` at a tmpfs of 12 GB, or a disk's speed
//! is all that you measure. The argument `patch` measures only the two patches.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use gamearc::Job;
use gamearc::kfc_game::{AssetFilter, AssetKind, Game, Mod};
use gamearc_samples::kfc::{Scale, cached_large_game, write_adding_mods, write_texture_game};

const OPERATIONS: [&str; 3] = ["verify", "extract", "kfc_unpack"];

/// What the child process does.
fn operate(operation: &str, game: &str, output: &str) {
    let job = Job::new();
    match operation {
        "verify" => {
            let verified = gamearc::open(game).unwrap().verify(&job);
            assert!(verified.report.is_ok());
        }
        "extract" => {
            let extracted = gamearc::open(game).unwrap().extract(output, &job);
            assert!(extracted.unwrap().report.is_ok());
        }
        "kfc_assets" => {
            let filter = AssetFilter::new().kind(AssetKind::MaterialTexture);
            let game = Game::open(game).unwrap();
            let exported = game.export_matching_assets(output, &filter, &job);
            assert!(exported.unwrap().faults.is_empty());
        }
        "kfc_patch" => {
            let mut edit = Game::open(game).unwrap().edit();
            edit.apply(&Mod::open([output]).unwrap(), &job).unwrap();
            edit.commit(&job).unwrap();
        }
        _ => {
            let unpacked = Game::open(game).unwrap().unpack(output, None, &job);
            assert!(unpacked.unwrap().faults.is_empty());
        }
    }
}

fn read_into_page_cache(folder: &Path) {
    for entry in fs::read_dir(folder).unwrap() {
        let mut file = fs::File::open(entry.unwrap().path()).unwrap();
        io::copy(&mut file, &mut io::sink()).unwrap();
    }
}

/// The memory that a process holds now. It is `None` on other systems than Linux.
fn anonymous_kib(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let (_, after_label) = status.split_once("RssAnon:")?;
    let number = after_label.split_whitespace().next()?;
    number.parse().ok()
}

struct Measurement {
    time: Duration,
    peak_kib: Option<u64>,
}

/// Runs `operation` in a copy of this program, and samples its memory until it ends.
fn measure(operation: &str, game: &Path, output: &Path) -> Measurement {
    let start = Instant::now();
    let mut child = Command::new(env::current_exe().unwrap())
        .arg(operation)
        .args([game, output])
        .spawn()
        .unwrap();
    let mut peak_kib = None;
    while child.try_wait().unwrap().is_none() {
        peak_kib = peak_kib.max(anonymous_kib(child.id()));
        thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success());
    let time = start.elapsed();
    Measurement { time, peak_kib }
}

fn print_row(operation: &str, game: &Path) {
    print_row_with(
        operation,
        operation,
        game,
        tempfile::tempdir().unwrap().path(),
    );
}

/// Patches a copy of `stock` with the mods that `write_mods` puts into a folder.
fn print_patch_row(name: &str, stock: &Path, write_mods: impl FnOnce(&Path)) {
    let [copy, mods] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for entry in fs::read_dir(stock.parent().unwrap()).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), copy.path().join(entry.file_name())).unwrap();
    }
    write_mods(mods.path());
    print_row_with(
        name,
        "kfc_patch",
        &copy.path().join("enshrouded.kfc"),
        mods.path(),
    );
}

/// `folder` is the output, or for a patch the mods.
fn print_row_with(name: &str, operation: &str, game: &Path, folder: &Path) {
    let archive = gamearc::open(game).unwrap();
    let entries = archive.entries().count();
    let largest = archive.entries().map(|entry| entry.size()).max();
    let largest_mib = largest.unwrap_or(0) >> 20;
    read_into_page_cache(game.parent().unwrap());
    let Measurement { time, peak_kib } = measure(operation, game, folder);
    let peak = match peak_kib {
        Some(kib) => format!("{} MiB", kib >> 10),
        None => "needs Linux".to_owned(),
    };
    println!("| {name} | {entries} | {largest_mib} MiB | {time:.1?} | {peak} |");
}

fn main() {
    let arguments: Vec<_> = env::args().collect();
    if let [_, operation, game, output] = &arguments[..] {
        operate(operation, game, output);
        return;
    }
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
    println!("| work | entries | largest entry | time | peak memory |\n|---|---|---|---|---|");
    let client = cached_large_game(cache, Scale::CLIENT);
    print_patch_row("add 500 items and 500 recipes", &client, |folder| {
        write_adding_mods(folder, 50, 10)
    });
    print_patch_row("store every document again", &client, |folder| {
        operate(
            "kfc_unpack",
            client.to_str().unwrap(),
            folder.to_str().unwrap(),
        );
    });
    if arguments.iter().any(|argument| argument == "patch") {
        return;
    }
    for scale in [Scale::TENTH, Scale::CLIENT, Scale::TENFOLD_ENTRIES] {
        let game = cached_large_game(cache, scale);
        for operation in OPERATIONS {
            print_row(operation, &game);
        }
    }

    let folder = tempfile::tempdir_in(cache).unwrap();
    let game = folder.path().join("enshrouded.kfc");
    // Twenty materials, each with three textures of its own at the client's largest size.
    write_texture_game(&game, &[(2048, 1); 20]);
    print_row("kfc_assets", &game);
}
