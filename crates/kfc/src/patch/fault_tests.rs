//! Fails each step of a patch, a rebuild and a restore in turn.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::{fs, io};

use gamearc_core::fs::FileError;
use gamearc_core::fs::staging::{Disk, Step};
use gamearc_samples::testing::{copy_files, snapshot};
use tempfile::TempDir;

use super::restore::restore_on;
use crate::{
    Archive, Builder, Committed, ContentHash, Error, Guid, Job, ResourceId, Transaction, TypeHash,
    Version,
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
    let disk = Disk::with_runner(move |step, path| {
        let number = counter.fetch_add(1, Ordering::Relaxed);
        match step {
            Step::Write(file, bytes) if number == victim => {
                Step::Write(file, &bytes[..bytes.len() / 2]).run(path)?;
            }
            Step::Copy { from, to, len } if number == victim => {
                let len = len / 2;
                Step::Copy { from, to, len }.run(path)?;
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
    });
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

fn patch(folder: &Path, round: u8, disk: &Disk) -> Result<Committed, Error> {
    Ok(transaction(folder, round)?.commit_to(disk, &Job::new())?)
}

/// Keeps one content of the earlier patches, and so little else that their space is reclaimed.
fn rebuild(folder: &Path, disk: &Disk) -> Result<Committed, Error> {
    let mut patch = Archive::open(folder)?.edit()?;
    let stock = patch.archive().stock()?.unwrap();
    patch.revert_to(&stock, &Job::new())?;
    drop(stock);
    patch.put_resource(id(0), [9; 9])?;
    patch.add_content([3; 5000])?;
    patch.set_record("rebuilt");
    Ok(patch.commit_to(disk, &Job::new())?)
}

/// A stock game, and a copy of it that has been patched `rounds` times.
fn games(version: Version, rounds: u8) -> (TempDir, TempDir) {
    let stock_game = tempfile::tempdir().unwrap();
    stock(stock_game.path(), version);
    let patched = copy_of(stock_game.path());
    for round in 1..=rounds {
        patch(patched.path(), round, &reliable()).unwrap();
    }
    (stock_game, patched)
}

/// A game whose files are hard links to those of `game`.
fn linked_to(game: &Path) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in snapshot(game).keys() {
        fs::hard_link(game.join(name), folder.path().join(name)).unwrap();
    }
    folder
}

/// The total length of the files that hold chunks and contents.
fn data_len(folder: &Path) -> u64 {
    let mut names: Vec<_> = snapshot(folder).into_keys().collect();
    names.retain(|name| name.starts_with("game_") || name == "game.kfc_resources");
    let len = |name| folder.join(name).metadata().unwrap().len();
    names.into_iter().map(len).sum()
}

fn copy_of(game: &Path) -> TempDir {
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

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Patch(u8),
    Rebuild,
    Restore,
}

impl Operation {
    fn run(self, game: &Path, disk: &Disk) -> Result<Option<Committed>, Error> {
        match self {
            Self::Patch(round) => patch(game, round, disk).map(Some),
            Self::Rebuild => rebuild(game, disk).map(Some),
            Self::Restore => restore_on(disk, game, &Job::new()).map(|_| None),
        }
    }
}

/// Runs `operation` on games that `clone` makes of `start`, with each of its steps failing in each
/// way.
fn fail_each_step(start: &Path, stock: &Path, operation: Operation, clone: fn(&Path) -> TempDir) {
    let start_files = snapshot(start);
    let done = clone(start);
    let (counting, steps) = faulty(usize::MAX, Fault::Error);
    operation.run(done.path(), &counting).unwrap();
    let old = entries(start);
    let new = entries(done.path());
    let steps = steps.load(Ordering::Relaxed);
    assert!(old != new && steps >= 8, "{steps} steps");

    let mut outcomes = BTreeSet::new();
    for (victim, fault) in
        (0..steps).flat_map(|victim| [(victim, Fault::Error), (victim, Fault::Crash)])
    {
        let folder = clone(start);
        let game = folder.path();
        let case = format!("{fault:?} at step {victim}");
        let result = operation.run(game, &faulty(victim, fault).0);
        let now = entries(game);
        assert!(now == old || now == new, "{case}");
        outcomes.insert(now == new);
        if operation != Operation::Restore {
            let claims_success = matches!(result, Ok(_) | Err(Error::NotDurable(_)));
            assert_eq!(now == new, claims_success, "{case}: {result:?}");
            assert!(
                fault == Fault::Crash || now == new || snapshot(game) == start_files,
                "{case} left a trace"
            );
        }
        if let Ok(Some(committed)) = result {
            let is_reclaimed = data_len(game) == data_len(done.path());
            assert!(is_reclaimed || !committed.warnings().is_empty(), "{case}");
        }

        // The next run leaves the same files as a run that was never interrupted.
        let abandoned = copy_of(game);
        operation.run(game, &reliable()).unwrap();
        assert_eq!(entries(game), new, "{case}");
        assert!(
            snapshot(game).keys().eq(snapshot(done.path()).keys()),
            "{case}"
        );
        assert_eq!(data_len(game), data_len(done.path()), "{case}");
        for game in [game, abandoned.path()] {
            restore_on(&reliable(), game, &Job::new()).unwrap();
            assert_eq!(snapshot(game), snapshot(stock), "{case}");
        }
        assert_eq!(snapshot(start), start_files, "{case} changed another game");
    }
    assert_eq!(outcomes.len(), 2, "faults fell on both sides of the switch");
}

#[test]
fn no_failing_step_damages_the_archive() {
    for version in VERSIONS {
        let (stock, patched) = games(version, 1);
        let (stock, patched) = (stock.path(), patched.path());
        fail_each_step(stock, stock, Operation::Patch(1), copy_of);
        fail_each_step(patched, stock, Operation::Patch(2), copy_of);
        fail_each_step(patched, stock, Operation::Restore, copy_of);
    }
}

#[test]
fn no_failing_step_of_reclaiming_space_damages_the_archive() {
    // The next test rebuilds KFC4.
    for version in [Version::Kfc2, Version::Kfc3] {
        let (stock, patched) = games(version, 4);
        let rebuilt = copy_of(patched.path());
        rebuild(rebuilt.path(), &reliable()).unwrap();
        let chunk_len = if version.is_chunked() { 4096 } else { 0 };
        let added = data_len(rebuilt.path()) - data_len(stock.path());
        assert_eq!(added, chunk_len + 8192, "chunks and contents both move");
        fail_each_step(patched.path(), stock.path(), Operation::Rebuild, copy_of);
    }
}

#[test]
fn no_failing_step_changes_a_linked_game() {
    let (stock, patched) = games(Version::Kfc4, 4);
    for operation in [Operation::Patch(5), Operation::Rebuild, Operation::Restore] {
        fail_each_step(patched.path(), stock.path(), operation, linked_to);
    }
}

/// Follows the steps, and fails if a power cut could lose what the index in place needs.
#[derive(Default)]
struct Durability {
    /// Files with unsynced bytes, and the folder if it has unsynced names.
    unsynced: BTreeSet<PathBuf>,
    is_switch_unsynced: bool,
    switches: usize,
}

impl Durability {
    fn observe(&mut self, step: &Step<'_>, path: &Path) {
        let folder = path.parent().unwrap().to_owned();
        let extension = path.extension().unwrap_or_default();
        let is_data = extension == "dat" || extension == "kfc_resources";
        let drops_data = matches!(step, Step::Remove | Step::SetLen(_) | Step::RenameFrom(_));
        assert!(
            !(is_data && drops_data && self.is_switch_unsynced),
            "{step:?} {}",
            path.display()
        );
        match step {
            Step::Write(..) | Step::Copy { .. } => drop(self.unsynced.insert(path.to_owned())),
            Step::Sync(_) => drop(self.unsynced.remove(path)),
            Step::SyncFolder => {
                self.unsynced.remove(path);
                self.is_switch_unsynced = false;
            }
            Step::RenameFrom(_) if extension == "kfc" => {
                assert!(self.unsynced.is_empty(), "{:?}", self.unsynced);
                self.is_switch_unsynced = true;
                self.switches += 1;
            }
            Step::RenameFrom(from) | Step::LinkFrom(from) => {
                assert!(!self.unsynced.contains(*from));
                self.unsynced.insert(folder);
            }
            Step::Create(_) if is_data => drop(self.unsynced.insert(folder)),
            _ => {}
        }
    }
}

/// A power cut loses what was not synced. So nothing may be unsynced when the index is switched,
/// and no data may go before that switch is synced.
#[test]
fn everything_is_synced_before_the_index_is_replaced() {
    for version in VERSIONS {
        let (stock, _) = games(version, 0);
        let folder = linked_to(stock.path());
        let durability = Arc::new(Mutex::new(Durability::default()));
        let observer = Arc::clone(&durability);
        let disk = Disk::with_runner(move |step, path| {
            observer.lock().unwrap().observe(&step, path);
            step.run(path)
        });
        for round in 1..=4 {
            patch(folder.path(), round, &disk).unwrap();
        }
        rebuild(folder.path(), &disk).unwrap();
        restore_on(&disk, folder.path(), &Job::new()).unwrap();
        // Moving chunks takes a switch of its own.
        let expected = 6 + usize::from(version.is_chunked());
        assert_eq!(durability.lock().unwrap().switches, expected);
    }
}

#[test]
fn edits_survive_any_failing_step() {
    let start = tempfile::tempdir().unwrap();
    stock(start.path(), Version::Kfc4);
    let done = copy_of(start.path());
    let (counting, steps) = faulty(usize::MAX, Fault::Error);
    patch(done.path(), 1, &counting).unwrap();

    for victim in 0..steps.load(Ordering::Relaxed) {
        let game = copy_of(start.path());
        let (disk, _) = faulty(victim, Fault::Error);
        let edits = transaction(game.path(), 1).unwrap();
        match edits.commit_to(&disk, &Job::new()) {
            Err(failed) if !matches!(failed.error(), Error::NotDurable(_)) => {
                let edits = failed.into_transaction().unwrap();
                edits.commit_to(&reliable(), &Job::new()).unwrap();
            }
            // The edits are in place.
            _ => {}
        }
        assert_eq!(
            snapshot(game.path()),
            snapshot(done.path()),
            "step {victim}"
        );
    }
}
