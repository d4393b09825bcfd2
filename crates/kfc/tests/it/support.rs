use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use gamearc_kfc::{
    Archive, Builder, ContentHash, Error, Guid, Job, ResourceId, Transaction, TypeHash, Version,
};
use gamearc_samples::testing::{corpus, sha256};
use tempfile::TempDir;

pub const VERSIONS: [Version; 3] = [Version::Kfc2, Version::Kfc3, Version::Kfc4];
pub const MIB: usize = 1 << 20;

pub fn id(number: u8) -> ResourceId {
    ResourceId::new(
        Guid::from_bytes([number / 2; 16]),
        TypeHash::new(u32::from(number % 3)),
        u32::from(number % 2),
    )
}

/// Compresses quickly, and still shows a read from the wrong place.
pub fn pattern(seed: u8, len: usize) -> Vec<u8> {
    let mut bytes = gamearc_samples::Rng::new(seed.into())
        .bytes(1009)
        .repeat(len / 1009 + 1);
    bytes.truncate(len);
    bytes
}

/// An archive as plain maps.
#[derive(Clone, Default, PartialEq)]
pub struct Model {
    pub resources: BTreeMap<ResourceId, Vec<u8>>,
    pub contents: BTreeMap<ContentHash, Vec<u8>>,
}

impl Model {
    /// Reads a valid archive, by walking and by single reads.
    pub fn read(folder: &Path) -> Self {
        let archive = Archive::open(folder).unwrap();
        let report = archive.verify(&Job::new());
        assert!(report.is_ok() && report.warnings().is_empty(), "{report:?}");
        let mut model = Self::default();
        let walked = archive.walk(
            archive.index().resources(),
            &Job::new(),
            |resource, bytes| {
                let bytes = bytes?;
                assert!(*archive.read_resource(&resource.id())? == *bytes);
                model.resources.insert(resource.id(), bytes.to_vec());
                Ok::<_, Error>(())
            },
        );
        walked.unwrap();
        for content in archive.index().contents() {
            let bytes = archive.read_content(&content.hash()).unwrap();
            model.contents.insert(content.hash(), bytes);
        }
        model
    }

    pub fn listing(&self) -> String {
        let line = |kind, name: String, bytes: &[u8]| {
            format!("{kind}\t{name}\t{}\t{}\n", bytes.len(), sha256(bytes))
        };
        let mut lines: Vec<_> = self
            .resources
            .iter()
            .map(|(id, bytes)| line("resource", id.to_string(), bytes))
            .collect();
        lines.extend(
            self.contents
                .iter()
                .map(|(hash, bytes)| line("content", hash.to_string(), bytes)),
        );
        lines.sort();
        format!("kind\tid\tsize\tsha256\n{}", lines.concat())
    }
}

/// A new archive whose resources `id(0)`, `id(1)`, ... have these sizes, and which has three
/// contents.
pub fn game(version: Version, sizes: &[usize]) -> (TempDir, Model) {
    let folder = tempfile::tempdir().unwrap();
    let mut model = Model::default();
    let mut builder = Builder::create(
        folder.path().join("game.kfc"),
        version,
        "build 1",
        &Job::new(),
    )
    .unwrap();
    builder.set_container_size(8192);
    builder.set_compression_level(1);
    (0..3).for_each(|number| builder.declare_type(TypeHash::new(number), 100 + number));
    for (number, &size) in (0..).zip(sizes) {
        model.resources.insert(id(number), pattern(number, size));
        builder
            .add_resource(id(number), &model.resources[&id(number)])
            .unwrap();
    }
    for bytes in [pattern(1, 5000), pattern(2, 10), Vec::new()] {
        model
            .contents
            .insert(builder.add_content(&bytes).unwrap(), bytes);
    }
    builder.finish().unwrap();
    (folder, model)
}

pub fn edit(folder: &Path, edits: impl FnOnce(&mut Transaction)) -> gamearc_kfc::Committed {
    let mut patch = Archive::open(folder).unwrap().edit().unwrap();
    (0..3).for_each(|number| patch.declare_type(TypeHash::new(number), 100 + number));
    edits(&mut patch);
    patch.commit(&Job::new()).unwrap()
}

/// Asserts that the independent checker beside the corpus accepts the archive and reads `model`
/// from it.
pub fn judge(folder: &Path, model: &Model) {
    let index = Archive::open(folder).unwrap().path().to_owned();
    let output = Command::new("python3")
        .arg(corpus().join("../tools/check_kfc.py"))
        .arg(index)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    assert_eq!(String::from_utf8(output.stdout).unwrap(), model.listing());
}

/// Overwrites the first occurrence of `old` in a file.
pub fn overwrite(path: &Path, old: &[u8], new: &[u8]) {
    let mut bytes = std::fs::read(path).unwrap();
    let at = bytes
        .windows(old.len())
        .position(|window| window == old)
        .unwrap();
    bytes[at..at + new.len()].copy_from_slice(new);
    std::fs::write(path, bytes).unwrap();
}
