//! Cancelled jobs, stopped at every point at which they report progress.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use gamearc::kfc_game::{ChangeKind, Diff, Game, Mod, restore};
use gamearc::{CancelToken, Error, Job};
use gamearc_samples::kfc::temporary_crafting_game;
use gamearc_samples::testing::snapshot;

/// Runs `work` with a job that is cancelled at its first report, then at its second, and so on,
/// until `work` says that it got through. Returns how often it was stopped.
fn stop_everywhere(mut work: impl FnMut(&Job<'_>) -> bool) -> usize {
    for stop_at in 0.. {
        let token = CancelToken::new();
        let reports = AtomicUsize::new(0);
        let job = Job::new().threads(1).cancel_with(&token).on_progress(|_| {
            if reports.fetch_add(1, Ordering::Relaxed) == stop_at {
                token.cancel();
            }
        });
        if work(&job) {
            return stop_at;
        }
        assert!(job.check_cancelled().is_err(), "it failed by itself");
    }
    unreachable!()
}

fn cancelled_job() -> Job<'static> {
    let token = CancelToken::new();
    token.cancel();
    Job::new().cancel_with(&token)
}

fn example_mod(name: &str) -> Mod {
    let mods = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/mods");
    Mod::open([mods.join(name)]).unwrap()
}

#[test]
fn a_cancelled_patch_or_restore_changes_nothing() {
    let game = temporary_crafting_game();
    let stock = snapshot(game.path());
    let mods = example_mod("larger-stacks");
    let stops = stop_everywhere(|job| {
        let mut edit = Game::open(&game).unwrap().edit();
        edit.add_content(*b"new");
        let Err(error) = edit.apply(&mods, job).and_then(|_| edit.commit(job)) else {
            return true;
        };
        assert!(error.is_cancelled(), "{error}");
        assert_eq!(snapshot(game.path()), stock);
        false
    });
    assert!(stops > 5, "{stops}");

    let patched = snapshot(game.path());
    let error = restore(&game, &cancelled_job()).unwrap_err();
    assert!(error.is_cancelled());
    assert!(Error::from(error).is_cancelled());
    assert_eq!(snapshot(game.path()), patched);
}

#[test]
fn a_cancelled_commit_can_be_retried() {
    let game = temporary_crafting_game();
    let mut edit = Game::open(&game).unwrap().edit();
    edit.apply(&example_mod("larger-stacks"), &Job::new())
        .unwrap();
    let stopped = edit.try_commit(&cancelled_job()).unwrap_err();
    assert_eq!(stopped.retry(&Job::new()).unwrap().resources_written, 1);
}

#[test]
fn a_cancelled_pack_changes_nothing() {
    let game = temporary_crafting_game();
    let work = tempfile::tempdir().unwrap();
    let folder = work.path().join("folder");
    let extracted = gamearc::open(&game).unwrap().extract(&folder, &Job::new());
    assert!(extracted.unwrap().report.is_ok());
    fs::write(folder.join("contents/new.bin"), "new").unwrap();
    let fresh = work.path().join("fresh");
    fs::create_dir(&fresh).unwrap();
    for target in [game.path(), &fresh] {
        let before = snapshot(target);
        let stops = stop_everywhere(|job| {
            let Err(error) = gamearc::pack(&folder, target, job) else {
                return true;
            };
            assert!(matches!(error, Error::Cancelled(_)), "{error}");
            assert_eq!(snapshot(target), before);
            false
        });
        assert!(stops > 5, "{stops}");
    }
}

#[test]
fn reading_says_once_that_it_was_cancelled() {
    let folder = temporary_crafting_game();
    let out = tempfile::tempdir().unwrap();
    let job = cancelled_job();
    let rff = gamearc_samples::rff::archive(gamearc::rff::Version::V301);
    let archives = [gamearc::open(&folder), gamearc::open_bytes("A.RFF", rff)];
    for (number, archive) in archives.into_iter().enumerate() {
        let archive = archive.unwrap();
        let verified = archive.verify(&job);
        assert!(matches!(verified.report.faults(), [Error::Cancelled(_)]));
        let extracted = archive
            .extract(out.path().join(number.to_string()), &job)
            .unwrap();
        assert!(matches!(extracted.report.faults(), [Error::Cancelled(_)]));
        assert_eq!(extracted.written, 0);
        let read = archive.read_each(archive.entries(), &job, |_, bytes| bytes.map(drop));
        assert!(matches!(read, Err(Error::Cancelled(_))));
    }

    let game = Game::open(&folder).unwrap();
    assert!(
        game.unpack(out.path(), None, &job)
            .unwrap_err()
            .is_cancelled()
    );
    assert!(
        game.unpack_lines(Vec::new(), None, &job)
            .unwrap_err()
            .is_cancelled()
    );
    let diff = Diff::between(&game, &game, &job);
    let [change] = diff.changes() else {
        panic!("{:?}", diff.changes());
    };
    assert!(matches!(change.kind(), ChangeKind::Undecodable(cause) if cause.is_cancelled()));
}

#[test]
fn every_formats_cancellation_becomes_the_same_error() {
    let token = CancelToken::new();
    token.cancel();
    let job = Job::new().cancel_with(&token);
    let cancelled = || job.check_cancelled().unwrap_err();
    for error in [
        Error::from(gamearc::kfc::Error::from(cancelled())),
        Error::from(gamearc::kfc_game::Error::from(cancelled())),
        Error::from(gamearc::rff::Error::from(cancelled())),
        Error::from(gamearc::kf2::Error::from(cancelled())),
    ] {
        assert!(matches!(error, Error::Cancelled(_)), "{error:?}");
    }
}
