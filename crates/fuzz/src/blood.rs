//! The targets for Blood's archives and scripts.

use std::fs;

use gamearc::rff::script::{Options, Script};
use gamearc::rff::{Archive, Builder, Version};

use crate::SCRATCH;

/// The data of each entry, or `None` where it cannot be read.
fn data(archive: &Archive<impl AsRef<[u8]>>) -> Vec<Option<Vec<u8>>> {
    let read = |entry| archive.read(entry).ok().map(Vec::from);
    archive.entries().map(read).collect()
}

fn built(builder: Builder<impl AsRef<[u8]>>) -> Archive<Vec<u8>> {
    let (bytes, _warnings) = builder.finish().unwrap();
    Archive::parse(bytes).unwrap()
}

/// A valid archive keeps its data through an edit, and stays valid through a merge.
pub fn rff(bytes: &[u8]) {
    let Ok(archive) = Archive::parse(bytes) else {
        return;
    };
    if !archive.verify().is_ok() {
        return;
    }
    let mut builder = Archive::parse(bytes).unwrap().edit();
    builder.add("NEW", "data").unwrap();
    let edited = built(builder);
    let mut expected = data(&archive);
    expected.push(Some(b"data".to_vec()));
    assert_eq!(data(&edited), expected);

    let mut merged = edited.edit();
    merged.overlay(&archive).unwrap();
    merged.compact();
    assert!(built(merged).verify().is_ok());
}

/// A script that parses gives a valid archive.
pub fn rff_script(bytes: &[u8]) {
    if may_leave_its_folder(bytes) {
        return;
    }
    let folder = SCRATCH.path().join("input");
    let path = folder.join("SELF.RFS");
    fs::write(&path, bytes).unwrap();
    // With a base, the working folder is not searched.
    let options = Options::new().define("LOUD").base(folder);
    if let Ok(script) = Script::open(&path, &options) {
        let mut builder = Builder::new(Version::V301);
        script.apply(&mut builder).unwrap();
        assert!(built(builder).verify().is_ok());
    }
}

/// Whether `script` could hold an absolute path or a `..`. A script may name any file, and the
/// fuzzer's must stay in their folder.
fn may_leave_its_folder(script: &[u8]) -> bool {
    // The zeros of UTF-16 would hide a path.
    let text: Vec<u8> = script.iter().copied().filter(|&byte| byte != 0).collect();
    let leaves = |pair: &[u8]| matches!(pair, b".." | b"\"/" | b"\"\\");
    text.windows(2).any(leaves)
}
