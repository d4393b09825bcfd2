//! Tests of `gamearc` through its public API.
#![cfg(all(feature = "kfc-game", feature = "rff", feature = "kf2"))]

mod corpus;
mod extract;
mod open;
mod pack;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use gamearc::{Error, Job, Warning};
use gamearc_samples::{kf2, rff};
use tempfile::TempDir;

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
        let (archive, files) = (root.path().join(name), root.path().join("files"));
        fs::write(&archive, bytes).unwrap();
        let extracted = gamearc::open(&archive)
            .unwrap()
            .extract_where(&files, wanted, &Job::new())
            .unwrap();
        assert!(extracted.report.is_ok(), "{extracted:?}");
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
        gamearc::pack(&self.files, &path, &Job::new()).map(|_| fs::read(path).unwrap())
    }

    fn edit_manifest(&self, old: &str, new: &str) {
        let (path, text) = (
            self.files.join("manifest.json"),
            fs::read_to_string(self.files.join("manifest.json")).unwrap(),
        );
        assert!(text.contains(old), "{text}");
        fs::write(path, text.replacen(old, new, 1)).unwrap();
    }
}

/// The name and bytes of each entry of a sound archive.
fn entries(path: &Path) -> BTreeSet<(String, Vec<u8>)> {
    let archive = gamearc::open(path).unwrap();
    let report = archive.verify(&Job::new()).report;
    assert!(report.is_ok(), "{report:?}");
    archive
        .entries()
        .map(|entry| {
            (
                entry.name().to_owned(),
                archive.read(&entry).unwrap().into_owned(),
            )
        })
        .collect()
}

fn read(path: &Path, name: &str) -> Option<Vec<u8>> {
    let archive = gamearc::open(path).unwrap();
    archive
        .find(name)
        .map(|entry| archive.read(&entry).unwrap().into_owned())
}
