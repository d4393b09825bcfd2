//! Fails each step of a patch and of a restore in turn.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use gamearc_core::fs::FileError;
use gamearc_samples::testing::{copy_files, snapshot};

use super::restore::restore_on;
use crate::write::disk::{Disk, Step};
use crate::{
    Archive, Builder, ContentHash, Error, Guid, Job, ResourceId, Transaction, TypeHash, Version,
};

const VERSIONS: [Version; 3] = [Version::Kfc2, Version::Kfc3, Version::Kfc4];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fault {
    /// One step fails, as on a full disk, and the program goes on.
    Error,
    /// The process dies: no later step happens.
    Crash,
}

/// Fails step number `victim`, a write after half of its bytes. Also returns the count of steps
/// tried.
fn faulty(victim: usize, fault: Fault) -> (Disk, Arc<AtomicUsize>) {
    let tried = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&tried);
    let disk = Disk(Arc::new(move |step, path| {
        let number = counter.fetch_add(1, Ordering::Relaxed);
        match step {
            Step::Write(file, bytes) if number == victim => {
                Step::Write(file, &bytes[..bytes.len() / 2]).run(path)?;
            }
            _ if number == victim || (number > victim && fault == Fault::Crash) => {}
            // A test cannot cut the power, so syncing would only cost time.
            Step::Sync(_) | Step::SyncFolder => return Ok(()),
            step => return step.run(path),
        }
        Err(FileError::new(
            "write",
            path,
            io::ErrorKind::StorageFull.into(),
        ))
    }));
    (disk, tried)
}

fn reliable() -> Disk {
    faulty(usize::MAX, Fault::Error).0
}

fn id(number: u8) -> ResourceId {
    ResourceId::new(Guid::from_bytes([number; 16]), TypeHash::new(7), 0)
}

fn stock(folder: &Path, version: Version) {
    let mut builder =
        Builder::create(folder.join("game.kfc"), version, "build", &Job::new()).unwrap();
    builder.set_container_size(1);
    builder.declare_type(TypeHash::new(7), 1);
    for number in 0..4 {
        builder.add_resource(id(number), &[number; 40]).unwrap();
    }
    builder.add_content(&[0]).unwrap();
    builder.add_content(&[1]).unwrap();
    builder.finish().unwrap();
}

fn transaction(folder: &Path, round: u8) -> Result<Transaction, Error> {
    let mut patch = Archive::open(folder)?.edit()?;
    patch.put_resource(id(0), [round; 9])?;
    patch.put_resource(id(10 + round), [round; 99])?;
    patch.remove_resource(&id(round));
    patch.set_record(format!("round {round}"));
    patch.add_content([round; 5000])?;
    patch.remove_content(&ContentHash::of(&[round - 1]));
    Ok(patch)
}

fn patch(folder: &Path, round: u8, disk: Disk) -> Result<(), Error> {
    transaction(folder, round)?.commit_to(disk, &Job::new())?;
    Ok(())
}

fn copy_of(game: &Path) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    copy_files(game, folder.path());
    folder
}

/// Everything that the archive holds, which must be free of faults, and its record.
fn entries(folder: &Path) -> BTreeSet<(String, Vec<u8>)> {
    let archive = Archive::open(folder).unwrap();
    let report = archive.verify(&Job::new());
    assert!(report.is_ok(), "{report:?}");
    let mut entries = BTreeSet::new();
    entries.insert((format!("{:?}", archive.record().unwrap()), Vec::new()));
    for resource in archive.index().resources() {
        let bytes = archive.read_resource(&resource.id).unwrap();
        entries.insert((resource.id.to_string(), bytes.to_vec()));
    }
    for content in archive.index().contents() {
        let bytes = archive.read_content(&content.hash).unwrap();
        entries.insert((content.hash.to_string(), bytes));
    }
    entries
}

/// Runs `operation` on copies of `start`, with each of its steps failing in each way.
fn fail_each_step(
    start: &Path,
    stock: &Path,
    operation: impl Fn(&Path, Disk) -> Result<(), Error>,
    is_patch: bool,
) {
    let done = copy_of(start);
    let (counting, steps) = faulty(usize::MAX, Fault::Error);
    operation(done.path(), counting).unwrap();
    let old = entries(start);
    let new = entries(done.path());
    let steps = steps.load(Ordering::Relaxed);
    assert!(old != new && steps >= 8, "{steps} steps");

    let mut outcomes = BTreeSet::new();
    for (victim, fault) in
        (0..steps).flat_map(|victim| [(victim, Fault::Error), (victim, Fault::Crash)])
    {
        let folder = copy_of(start);
        let game = folder.path();
        let case = format!("{fault:?} at step {victim}");
        let result = operation(game, faulty(victim, fault).0);
        let now = entries(game);
        assert!(now == old || now == new, "{case}");
        outcomes.insert(now == new);
        if is_patch {
            assert_eq!(
                now == new,
                matches!(result, Err(Error::NotDurable(_))),
                "{case}: {result:?}"
            );
            assert!(
                fault == Fault::Crash || now == new || snapshot(game) == snapshot(start),
                "{case} left a trace"
            );
        }

        let abandoned = copy_of(game);
        operation(game, reliable()).unwrap();
        assert_eq!(entries(game), new, "{case}");
        assert_eq!(
            Archive::open(game).unwrap().verify(&Job::new()).warnings(),
            [],
            "{case}"
        );
        for game in [game, abandoned.path()] {
            restore_on(reliable(), game, &Job::new()).unwrap();
            assert_eq!(snapshot(game), snapshot(stock), "{case}");
        }
    }
    assert_eq!(outcomes.len(), 2, "faults fell on both sides of the switch");
}

#[test]
fn no_failing_step_damages_the_archive() {
    for version in VERSIONS {
        let stock_game = tempfile::tempdir().unwrap();
        let stock_game = stock_game.path();
        stock(stock_game, version);
        let patched = copy_of(stock_game);
        let patched = patched.path();
        patch(patched, 1, reliable()).unwrap();
        fail_each_step(
            stock_game,
            stock_game,
            |game, disk| patch(game, 1, disk),
            true,
        );
        fail_each_step(patched, stock_game, |game, disk| patch(game, 2, disk), true);
        fail_each_step(
            patched,
            stock_game,
            |game, disk| restore_on(disk, game, &Job::new()).map(drop),
            false,
        );
    }
}

/// A power cut loses what was not synced, so nothing may be unsynced when the index is switched.
#[test]
fn everything_is_synced_before_the_index_is_replaced() {
    for version in VERSIONS {
        let folder = tempfile::tempdir().unwrap();
        stock(folder.path(), version);
        let unsynced = Mutex::new(BTreeSet::<PathBuf>::new());
        let switches = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&switches);
        let disk = Disk(Arc::new(move |step, path| {
            let mut unsynced = unsynced.lock().unwrap();
            let folder = path.parent().unwrap().to_owned();
            let extension = path.extension().unwrap_or_default();
            match &step {
                Step::Write(..) => drop(unsynced.insert(path.to_owned())),
                Step::Sync(_) | Step::SyncFolder => drop(unsynced.remove(path)),
                Step::RenameFrom(_) if extension == "kfc" => {
                    assert!(unsynced.is_empty(), "{unsynced:?}");
                    counter.fetch_add(1, Ordering::Relaxed);
                }
                Step::RenameFrom(from) => {
                    assert!(!unsynced.contains(*from) && unsynced.insert(folder));
                }
                Step::Create(_) if extension == "dat" => drop(unsynced.insert(folder)),
                _ => {}
            }
            step.run(path)
        }));
        patch(folder.path(), 1, disk.clone()).unwrap();
        patch(folder.path(), 2, disk.clone()).unwrap();
        restore_on(disk, folder.path(), &Job::new()).unwrap();
        assert_eq!(switches.load(Ordering::Relaxed), 3);
    }
}

#[test]
fn edits_survive_any_failing_step() {
    let start = tempfile::tempdir().unwrap();
    stock(start.path(), Version::Kfc4);
    let done = copy_of(start.path());
    let (counting, steps) = faulty(usize::MAX, Fault::Error);
    patch(done.path(), 1, counting).unwrap();

    for victim in 0..steps.load(Ordering::Relaxed) {
        let game = copy_of(start.path());
        let (disk, _) = faulty(victim, Fault::Error);
        let edits = transaction(game.path(), 1).unwrap();
        let failed = edits.commit_to(disk, &Job::new()).unwrap_err();
        if !matches!(failed.error(), Error::NotDurable(_)) {
            let edits = failed.into_transaction().unwrap();
            edits.commit_to(reliable(), &Job::new()).unwrap();
        }
        assert_eq!(
            snapshot(game.path()),
            snapshot(done.path()),
            "step {victim}"
        );
    }
}
