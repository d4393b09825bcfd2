use std::fs;

use gamearc::Job;
use gamearc_samples::testing::{damaged, from_hex};
use tempfile::TempDir;

use crate::{Workshop, read, single_files};

/// Packs a folder of one `file`, which holds `x`, under a manifest of version 1. The archive is
/// `out` in the folder that is returned.
fn pack_version_1(format: &str, archive: &str, file: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let manifest = format!(r#"{{"version": 1, "format": "{format}", "archive": {archive}}}"#);
    fs::write(folder.path().join("manifest.json"), manifest).unwrap();
    let file = folder.path().join(file);
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(file, "x").unwrap();
    gamearc::pack(folder.path(), folder.path().join("out"), &Job::new()).unwrap();
    folder
}

/// Users keep these folders, so these texts must pack to these bytes in every release.
#[test]
fn manifests_of_version_1_stay_readable() {
    let packed = |format, archive: &str| {
        let folder = pack_version_1(format, archive, "000.raw");
        fs::read(folder.path().join("out")).unwrap()
    };
    let zeros = |count: usize| "00".repeat(count);

    let header = "5246461a0002aabb220000000100000000000000000000000000000000000000";
    let rff = format!(
        r#"{{"version": "0x200", "header": "{header}",
            "hiddenData": [{{"offset": 32, "bytes": "ee"}}],
            "entries": [{{"name": "A.B", "file": "000.raw", "id": 7, "flags": ["preload"],
                          "time": 9, "place": [33, 1]}}]}}"#
    );
    let expected = format!(
        "{header} ee 78 {} 21000000 01000000 00000000 09000000 05 420000 41{} 07000000",
        zeros(16),
        zeros(7)
    );
    assert_eq!(packed("rff", &rff), from_hex(&expected));

    let t = r#"{"name": "A.T", "slotCount": 2, "headerSectors": 1, "headerPadding": "ee",
        "trailing": "dd",
        "entries": [{"slot": 0, "size": 2048, "lastWord": "00000000", "ending": "checksum"}]}"#;
    let expected = format!(
        "0200 0100 0200 0200 {} ee  78 {} f0563412  dd",
        zeros(2039),
        zeros(2043)
    );
    assert_eq!(packed("t", t), from_hex(&expected));

    let mix = r#"{"layout": "sized", "trailing": "00", "checksum": false,
        "members": [{"size": 1, "padding": 0, "omitted": false}]}"#;
    assert_eq!(packed("mix", mix), from_hex("01000000 78 00"));

    let kfc = r#"{"name": "a", "version": "KFC3", "build": "b", "partial": false,
        "internalHashes": {"000000aa": 5}}"#;
    let id = "11111111-1111-1111-1111-111111111111_000000aa_0";
    let folder = pack_version_1("kfc", kfc, &format!("resources/{id}.bin"));
    assert_eq!(read(&folder.path().join("out/a.kfc"), id).unwrap(), b"x");
}

#[test]
fn damaged_manifests_give_errors() {
    for (name, bytes) in single_files().into_iter().step_by(2) {
        let workshop = Workshop::of(name, &bytes);
        let valid = fs::read(workshop.files.join("manifest.json")).unwrap();
        let mut refused = 0;
        for text in damaged(&valid, 300) {
            workshop.write("manifest.json", text);
            if workshop.repacked().is_err() {
                refused += 1;
            }
        }
        assert!(refused > 200);
    }
}
