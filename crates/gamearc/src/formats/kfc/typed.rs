//! The part of `verify` that needs the game's types.

use gamearc_core::{Job, Report};
use gamearc_kfc::Archive;
use gamearc_kfc_game::Game;

use crate::{Error, ReencodedCount, Verified, Warning};

/// Adds the tests of every resource against its type, of the assets against their contents, and of
/// what differs from stock against the game's rules.
pub(super) fn with_types(verified: Verified, archive: &Archive, job: &Job<'_>) -> Verified {
    let (mut faults, mut warnings) = verified.report.into_parts();
    let reopened = archive.reopen().map_err(gamearc_kfc_game::Error::from);
    let game = match reopened.and_then(Game::from_archive) {
        Ok(game) => game,
        Err(cause) => {
            warnings.push(Warning::NoTypes(cause));
            return Verified {
                report: Report::new(faults, warnings),
                reencoded: None,
            };
        }
    };
    let (reencoded, asset_warnings) = game.reencode_and_check_assets(job);
    let (typed_faults, typed_warnings) = reencoded.report.into_parts();
    for fault in typed_faults {
        // The check of the archive has reported what cannot be read.
        if !matches!(fault.innermost(), gamearc_kfc_game::Error::Archive(_)) {
            faults.push(Error::from(fault));
        }
    }
    warnings.extend(typed_warnings.into_iter().map(Warning::KfcGame));
    warnings.extend(asset_warnings.into_iter().map(Warning::KfcGame));
    warnings.extend(game.check_rules(job).into_iter().map(Warning::KfcGame));
    // In a report, a cancellation is a fault.
    warnings.retain(|warning| {
        !matches!(
            warning,
            Warning::KfcGame(gamearc_kfc_game::Warning::Cancelled)
        )
    });
    if let Err(cancelled) = job.check_cancelled()
        && faults.is_empty()
    {
        faults.push(gamearc_kfc_game::Error::from(cancelled).into());
    }
    Verified {
        report: Report::new(faults, warnings),
        reencoded: Some(ReencodedCount {
            identical: reencoded.identical,
            total: reencoded.total,
        }),
    }
}
