//! Tests of `gamearc` through its public API.
#![cfg(all(feature = "kfc-game", feature = "rff", feature = "kf2"))]

mod browse;
mod bytes;
mod cancel;
mod corpus;
mod extract;
#[cfg(unix)]
mod links;
mod manifest;
mod messages;
mod open;
mod pack;
mod pack_disc;
mod pack_kfc;
mod wrong_target;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use gamearc::{Error, Job, Warning};
use gamearc_samples::{kf2, rff};
use tempfile::TempDir;

/// The name and bytes of a sample of each format that is one file.
fn single_files() -> [(&'static str, Vec<u8>); 7] {
    [
        ("A.RFF", rff::archive(gamearc::rff::Version::V300)),
        ("A.T", kf2::archive()),
        ("FDAT.T", kf2::fdat()),
        ("SIZED.MIX", kf2::sized_mix()),
        ("OP.D", kf2::sizeless_mix()),
        ("MODELS", kf2::model_pack()),
        ("LONE.TIM", kf2::tim()),
    ]
}

/// An archive, and a folder that it was extracted into.
struct Workshop {
    root: TempDir,
    archive: PathBuf,
    files: PathBuf,
}

impl Workshop {
    fn of(name: &str, bytes: &[u8]) -> Self {
        Self::partial(name, bytes, |_| true)
    }

    fn partial(name: &str, bytes: &[u8], wanted: impl Fn(&str) -> bool + Sync) -> Self {
        let root = tempfile::tempdir().unwrap();
        let archive = root.path().join(name);
        let files = root.path().join("files");
        fs::write(&archive, bytes).unwrap();
        extract_where(&archive, &files, wanted);
        Self {
            root,
            archive,
            files,
        }
    }

    fn pack(&self) -> Result<Vec<Warning>, Error> {
        gamearc::pack(&self.files, &self.archive, &Job::new())
    }

    /// The bytes of a new archive from the folder alone.
    fn repacked(&self) -> Result<Vec<u8>, Error> {
        let path = self.root.path().join("repacked");
        gamearc::pack(&self.files, &path, &Job::new())?;
        Ok(fs::read(path).unwrap())
    }

    /// Writes a file into the folder.
    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.files.join(name), bytes).unwrap();
    }

    fn remove(&self, name: &str) {
        fs::remove_file(self.files.join(name)).unwrap();
    }

    /// Replaces the first `old` in the manifest's text.
    fn edit_manifest(&self, old: &str, new: &str) {
        let text = fs::read_to_string(self.files.join("manifest.json")).unwrap();
        assert!(text.contains(old), "{text}");
        self.write("manifest.json", text.replacen(old, new, 1));
    }
}

fn sounds() -> Workshop {
    Workshop::of("SOUNDS.RFF", &rff::archive(gamearc::rff::Version::V301))
}

/// Extracts every entry, asserts that there is no fault, and returns how many were written.
fn extract(archive: &Path, folder: &Path) -> usize {
    extract_where(archive, folder, |_| true)
}

fn extract_where(archive: &Path, folder: &Path, wanted: impl Fn(&str) -> bool + Sync) -> usize {
    let archive = gamearc::open(archive).unwrap();
    let extracted = archive.extract_where(folder, wanted, &Job::new()).unwrap();
    assert!(extracted.report.is_ok(), "{extracted:?}");
    extracted.written
}

/// The name and bytes of each entry of an archive, which must be valid.
fn entries(path: &Path) -> BTreeSet<(String, Vec<u8>)> {
    let archive = gamearc::open(path).unwrap();
    let report = archive.verify(&Job::new()).report;
    assert!(report.is_ok(), "{report:?}");
    let mut entries = BTreeSet::new();
    for entry in archive.entries() {
        let bytes = archive.read(&entry).unwrap();
        entries.insert((entry.name().to_owned(), bytes.into_owned()));
    }
    entries
}

/// The names of an archive's entries, in its own order.
fn names(path: &Path) -> Vec<String> {
    let archive = gamearc::open(path).unwrap();
    archive
        .entries()
        .map(|entry| entry.name().to_owned())
        .collect()
}

fn read(path: &Path, name: &str) -> Option<Vec<u8>> {
    let archive = gamearc::open(path).unwrap();
    let entry = archive.find(name)?;
    Some(archive.read(&entry).unwrap().into_owned())
}
