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

/// The folder of files written by other programs.
pub fn corpus() -> PathBuf {
    std::env::var_os("GAMEARC_CORPUS")
        .expect("set GAMEARC_CORPUS to the corpus folder")
        .into()
}

/// The files in `folder` with this extension, sorted. There must be some.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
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
    Sha256::digest(bytes)
        .iter()
        .fold(String::new(), |mut hex, byte| {
            write!(hex, "{byte:02x}").unwrap();
            hex
        })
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
    let files = fs::read_dir(folder)
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file());
    files
        .map(|file| {
            (
                file.file_name().into_string().unwrap(),
                sha256(&fs::read(file.path()).unwrap()),
            )
        })
        .collect()
}

/// Copies the files directly in `from` into `to`, as writable files.
pub fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for file in fs::read_dir(from)
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file())
    {
        fs::write(to.join(file.file_name()), fs::read(file.path()).unwrap()).unwrap();
    }
}

/// `count` seeded copies of `sample`, each cut short or with a few bytes or words overwritten.
pub fn damaged(sample: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    const EXTREMES: [u32; 8] = [0, 1, 4, 0xffff, 0x8000, 0x7fff_ffff, 0x8000_0000, u32::MAX];
    let mut rng = Rng::new(sample.len() as u64);
    (0..count).map(move |round| {
        let mut bytes = sample.to_vec();
        if round % 4 == 0 {
            bytes.truncate(rng.below(sample.len()));
            return bytes;
        }
        for _ in 0..=rng.below(3) {
            // Headers and tables lie at the ends of a file, so those get most of the damage.
            let reach = (16usize << rng.below(16)).min(sample.len());
            let at = if rng.below(3) == 0 {
                sample.len() - 1 - rng.below(reach)
            } else {
                rng.below(reach)
            };
            if round % 4 == 1 {
                let word = EXTREMES[rng.below(EXTREMES.len())].to_le_bytes();
                bytes[at & !3..]
                    .iter_mut()
                    .zip(word)
                    .for_each(|(byte, new)| *byte = new);
            } else {
                bytes[at] ^= 1 + rng.below(255) as u8;
            }
        }
        bytes
    })
}
