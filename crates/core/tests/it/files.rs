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
fn stray_files_are_not_listed() {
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
    let inside = tempfile::tempdir().unwrap();
    let outside = tempfile::tempdir().unwrap();
    let victim = outside.path().join("victim");
    std::fs::write(&victim, "safe").unwrap();
    symlink(&victim, inside.path().join("soft")).unwrap();
    symlink(outside.path(), inside.path().join("folder")).unwrap();
    std::fs::hard_link(&victim, inside.path().join("hard")).unwrap();
    let error = fs::files_below(inside.path()).unwrap_err();
    assert!(error.path().is_symlink());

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

#[test]
fn an_open_file_and_a_long_path_can_be_replaced() {
    let top = tempfile::tempdir().unwrap();
    let folder = top.path().join("a".repeat(150)).join("b".repeat(150));
    std::fs::create_dir_all(&folder).unwrap();
    for path in [folder.join("long"), top.path().join("short")] {
        fs::replace(&path, b"old").unwrap();
        fs::replace(&path, b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
    }

    // Wine lacks the call with which Windows replaces an open file, so it depends on the system.
    let path = top.path().join("short");
    let reader = std::fs::File::open(&path).unwrap();
    let by_std = std::fs::rename(folder.join("long"), &path);
    assert_eq!(fs::replace(&path, b"newer").is_ok(), by_std.is_ok());
    drop(reader);
}

#[cfg(windows)]
mod in_use {
    use std::fs::File;
    use std::os::windows::fs::OpenOptionsExt;
    use std::time::Duration;

    use super::*;

    /// Opens the file as scanners and games do: others may read it, but not replace it.
    fn hold(path: &Path) -> File {
        const FILE_SHARE_READ: u32 = 1;
        File::options()
            .read(true)
            .share_mode(FILE_SHARE_READ)
            .open(path)
            .unwrap()
    }

    #[test]
    fn a_rename_waits_for_a_scanner() {
        let folder = tempfile::tempdir().unwrap();
        let [new, old] = ["new", "old"].map(|name| folder.path().join(name));
        std::fs::write(&new, "new").unwrap();
        let scanner = hold(&new);
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(50));
            drop(scanner);
        });
        fs::rename(&new, &old).unwrap();
        assert_eq!(fs::read(&old).unwrap(), b"new");
    }

    #[test]
    fn the_file_that_stays_open_is_named_and_nothing_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("held");
        std::fs::write(&path, "old").unwrap();
        let before = snapshot(folder.path());
        let _game = hold(&path);

        let error = fs::replace(&path, b"new").unwrap_err();
        assert_eq!(error.path(), path);
        assert!(
            error.to_string().contains("close it and try again"),
            "{error}"
        );
        let error = fs::rename(&path, &folder.path().join("free")).unwrap_err();
        assert_eq!(error.path(), path);
        assert_eq!(snapshot(folder.path()), before);
    }
}
