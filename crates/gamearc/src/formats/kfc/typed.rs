//! The parts of `verify` and `decode` that need the game's types.

use gamearc_core::{Job, Report, ResourceId};
use gamearc_kfc::Archive;
use gamearc_kfc_game::Game;

use crate::{Decoded, Error, ReencodedCount, Verified, Warning};

fn game_of(archive: &Archive) -> Result<Game, gamearc_kfc_game::Error> {
    Game::from_archive(archive.reopen()?)
}

pub(super) fn decode(archive: &Archive, id: &ResourceId) -> Result<Decoded, Error> {
    match &*archive.companion(|| game_of(archive)) {
        Ok(game) => Ok(gamearc_kfc_game::decode_resource(game, id)?),
        Err(gamearc_kfc_game::Error::NoExecutable(_)) => Ok(Decoded::Bytes),
        Err(cause) => Err(cause.clone().into()),
    }
}

/// Adds the tests of every resource against its type, of the assets against their contents, and of
/// what differs from stock against the game's rules.
pub(super) fn with_types(verified: Verified, archive: &Archive, job: &Job<'_>) -> Verified {
    let (mut faults, mut warnings) = verified.report.into_parts();
    let game = match game_of(archive) {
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
