//! The part of `verify` that needs the game's types.

use gamearc_core::Job;
use gamearc_kfc::Archive;

use crate::{Error, Verified, Warning};

/// Adds the test of every resource against its type.
pub(super) fn with_types(verified: Verified, archive: &Archive, job: &Job<'_>) -> Verified {
    let ((mut faults, mut warnings), mut counts) = (verified.report.into_parts(), None);
    match gamearc_kfc_game::Game::open(archive.path()) {
        Ok(game) => {
            let reencoded = game.reencode(job);
            let (its_faults, its_warnings) = reencoded.report.into_parts();
            // A damaged chunk is already reported once, and need not be again for each resource in it.
            let is_news = |fault: &gamearc_kfc_game::Error| !matches!(fault, gamearc_kfc_game::Error::InResource { cause, .. } if matches!(**cause, gamearc_kfc_game::Error::Archive(_)));
            faults.extend(its_faults.into_iter().filter(is_news).map(Error::from));
            warnings.extend(its_warnings.into_iter().map(Warning::KfcGame));
            counts = Some(crate::ReencodedCount {
                identical: reencoded.identical,
                total: reencoded.total,
            });
        }
        Err(cause) => warnings.push(Warning::NoTypes(cause)),
    }
    Verified {
        report: gamearc_core::Report::new(faults, warnings),
        reencoded: counts,
    }
}
