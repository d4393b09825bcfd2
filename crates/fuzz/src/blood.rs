use std::fs;

use gamearc::rff::script::{Options, Script};
use gamearc::rff::{Archive, Builder, Version};

use crate::SCRATCH;

fn data(archive: &Archive<impl AsRef<[u8]>>) -> Vec<Option<Vec<u8>>> {
    archive
        .entries()
        .map(|entry| archive.read(entry).ok().map(Vec::from))
        .collect()
}

pub fn rff(bytes: &[u8]) {
    let Ok(archive) = Archive::parse(bytes) else {
        return;
    };
    if !archive.verify().is_ok() {
        return;
    }
    let mut builder = Archive::parse(bytes).unwrap().edit();
    builder.add("NEW", "data").unwrap();
    let edited = Archive::parse(builder.finish().unwrap().0).unwrap();
    assert_eq!(
        data(&edited),
        [data(&archive), vec![Some(b"data".to_vec())]].concat()
    );
    let mut merged = edited.edit();
    merged.overlay(&archive).unwrap();
    merged.compact();
    assert!(
        Archive::parse(merged.finish().unwrap().0)
            .unwrap()
            .verify()
            .is_ok()
    );
}

pub fn rff_script(bytes: &[u8]) {
    // A script may name any file, and the fuzzer's must stay in their folder. Zeros would hide a path in UTF-16.
    let text: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    if text
        .windows(2)
        .any(|pair| matches!(pair, b".." | b"\"/" | b"\"\\"))
    {
        return;
    }
    let path = SCRATCH.path().join("input/SELF.RFS");
    fs::write(&path, bytes).unwrap();
    if let Ok(script) = Script::open(&path, &Options::new().define("LOUD")) {
        let mut builder = Builder::new(Version::V301);
        script.apply(&mut builder).unwrap();
        assert!(
            Archive::parse(builder.finish().unwrap().0)
                .unwrap()
                .verify()
                .is_ok()
        );
    }
}
