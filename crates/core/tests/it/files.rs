use std::io::Write;
use std::path::Path;

use gamearc_core::SafeName;
use gamearc_core::fs::{self, FileBytes, FileError, OutputDir, WriteLock};
use gamearc_samples::testing::snapshot;

#[test]
fn a_failed_replacement_leaves_no_trace() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    fs::replace(&path, b"old").unwrap();
    let before = snapshot(folder.path());
    let failed: Result<(), _> = fs::replace_with(&path, |file| {
        file.write_all(b"half").unwrap();
        Err(FileError::new(
            "write",
            "a",
            std::io::ErrorKind::StorageFull.into(),
        ))
    });
    assert!(failed.is_err());
    assert_eq!(snapshot(folder.path()), before);
}

#[test]
fn an_empty_file_maps() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(FileBytes::open(file.path()).unwrap().is_empty());
}

#[test]
fn a_lock_excludes_until_it_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lock");
    let held = WriteLock::try_acquire(&path).unwrap().unwrap();
    assert!(WriteLock::try_acquire(&path).unwrap().is_none());
    drop(held);
    assert!(!path.exists());
    assert!(WriteLock::try_acquire(&path).unwrap().is_some());
}

#[test]
fn litter_is_not_listed() {
    let folder = tempfile::tempdir().unwrap();
    let inner = OutputDir::create(folder.path())
        .unwrap()
        .subfolder(&SafeName::escape("sub"))
        .unwrap();
    for name in ["Thumbs.db", ".DS_Store", "A.TXT~", "A.TXT"] {
        std::fs::write(inner.path().join(name), "").unwrap();
    }
    assert_eq!(
        fs::files_below(folder.path()).unwrap(),
        [Path::new("sub/A.TXT")]
    );
}

#[cfg(unix)]
#[test]
fn links_are_never_followed() {
    use std::os::unix::fs::symlink;
    let (inside, outside) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let victim = outside.path().join("victim");
    std::fs::write(&victim, "safe").unwrap();
    symlink(&victim, inside.path().join("soft")).unwrap();
    symlink(outside.path(), inside.path().join("folder")).unwrap();
    std::fs::hard_link(&victim, inside.path().join("hard")).unwrap();
    assert!(
        fs::files_below(inside.path())
            .unwrap_err()
            .to_string()
            .contains("link")
    );

    let output = OutputDir::create(inside.path()).unwrap();
    for name in ["soft", "hard"] {
        assert_eq!(
            fs::read(output.write(&SafeName::escape(name), b"new").unwrap()).unwrap(),
            b"new"
        );
    }
    assert!(output.subfolder(&SafeName::escape("folder")).is_err());
    assert_eq!(fs::read(victim).unwrap(), b"safe");
}
