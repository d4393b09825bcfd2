//! What the crates' tests share.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use sha2::{Digest, Sha256};

use crate::Rng;

/// A proptest configuration that runs the same `cases` every time and writes no files.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x6761_6d65),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Asserts that a message contains each of `facts`.
#[track_caller]
pub fn assert_mentions(message: &impl ToString, facts: &[&str]) {
    let message = message.to_string();
    for fact in facts {
        assert!(message.contains(fact), "{fact:?} is not in {message:?}");
    }
}

/// Lists the variants and fields of errors or warnings, one per line, so that a test can look for a
/// nested variant without depending on the wording of its message.
pub fn variants(problems: &[impl std::fmt::Debug]) -> String {
    let lines: Vec<_> = problems.iter().map(|it| format!("{it:?}")).collect();
    lines.join("\n")
}

/// The folder of files written by other programs, which `GAMEARC_CORPUS` must name.
pub fn corpus() -> PathBuf {
    std::env::var_os("GAMEARC_CORPUS")
        .expect("set GAMEARC_CORPUS to the corpus folder")
        .into()
}

/// The paths of all that is directly in `folder`.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// The files in `folder` with this extension, sorted. There must be some.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut paths = entries(folder);
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    assert!(
        !paths.is_empty(),
        "no .{extension} file in {}",
        folder.display()
    );
    paths.sort();
    paths
}

/// The rows of a tab-separated table, by the names in its first line.
pub fn tsv(path: &Path) -> Vec<BTreeMap<String, String>> {
    let text = fs::read_to_string(path).unwrap();
    let mut rows = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let names = rows.next().expect("a header line");
    rows.map(|cells| names.clone().zip(cells).collect())
        .collect()
}

/// SHA-256 as hex digits.
pub fn sha256(bytes: &[u8]) -> String {
    let mut hex = String::new();
    for byte in Sha256::digest(bytes) {
        write!(hex, "{byte:02x}").unwrap();
    }
    hex
}

/// Bytes from hex digits; white space between them is ignored.
pub fn from_hex(hex: &str) -> Vec<u8> {
    let digits: String = hex.split_whitespace().collect();
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

/// The name and SHA-256 of every file directly in `folder`, hidden ones included.
pub fn snapshot(folder: &Path) -> BTreeMap<String, String> {
    let mut hashes = BTreeMap::new();
    for path in entries(folder) {
        if path.is_file() {
            let name = path.file_name().unwrap().to_str().unwrap();
            hashes.insert(name.to_owned(), sha256(&fs::read(&path).unwrap()));
        }
    }
    hashes
}

/// Copies the files directly in `from` into `to`, as writable files.
pub fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for path in entries(from) {
        if path.is_file() {
            let copy = to.join(path.file_name().unwrap());
            fs::write(copy, fs::read(&path).unwrap()).unwrap();
        }
    }
}

/// `count` seeded copies of `sample`, each cut short or with a few bytes or words overwritten.
pub fn damaged(sample: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::new(sample.len() as u64);
    (0..count).map(move |round| {
        let mut bytes = sample.to_vec();
        match round % 4 {
            0 => bytes.truncate(rng.below(sample.len())),
            1 => damage_places(&mut bytes, &mut rng, write_extreme_word),
            _ => damage_places(&mut bytes, &mut rng, change_byte),
        }
        bytes
    })
}

/// Does `damage` in one to three places. Headers and tables lie at the ends of a file, so those get
/// most of it.
fn damage_places(bytes: &mut [u8], rng: &mut Rng, damage: fn(&mut [u8], usize, &mut Rng)) {
    for _ in 0..=rng.below(3) {
        let reach = (16_usize << rng.below(16)).min(bytes.len());
        let is_at_end = rng.one_in(3);
        let distance = rng.below(reach);
        let at = if is_at_end {
            bytes.len() - 1 - distance
        } else {
            distance
        };
        damage(bytes, at, rng);
    }
}

/// Overwrites the aligned word around `at`, as far as it lies within `bytes`.
fn write_extreme_word(bytes: &mut [u8], at: usize, rng: &mut Rng) {
    const EXTREMES: [u32; 8] = [0, 1, 4, 0xffff, 0x8000, 0x7fff_ffff, 0x8000_0000, u32::MAX];
    let word = rng.pick(&EXTREMES).to_le_bytes();
    let start = at - at % 4;
    for (byte, new) in bytes[start..].iter_mut().zip(word) {
        *byte = new;
    }
}

fn change_byte(bytes: &mut [u8], at: usize, rng: &mut Rng) {
    bytes[at] ^= 1 + rng.below(255) as u8;
}
