//! Finding every reference in a game, by GUID or by 32-bit id.
//!
//! The meaning of an id may be in a resource that comes later, so one pass collects both the ids
//! and their meanings, and the two are joined afterwards.

mod meanings;
mod plan;
mod scan;

use gamearc_core::Job;

use self::meanings::Meanings;
use self::plan::Plans;
use self::scan::{Scanned, scan};
use crate::Error;
use crate::error::about;
use crate::query::references::References;
use crate::store::Game;

pub(crate) fn references(game: &Game, job: &Job<'_>) -> Result<References, Error> {
    let plans = Plans::new(&game.registry);
    let resources = game.archive.index().resources();
    let (known, unknown): (Vec<_>, Vec<_>) = resources.partition(|resource| {
        let type_hash = resource.id().type_hash();
        game.registry.by_hash(type_hash).is_some()
    });
    let scanned = game.archive.par_walk(known, job, |resource, bytes| {
        let id = resource.id();
        about(id, || scan(&plans, id, game.view(id, bytes?)?)).transpose()
    });
    job.check_cancelled()?;
    let scanned: Vec<Scanned> = scanned.into_iter().collect::<Result<_, _>>()?;

    let mut meanings = Meanings::default();
    for meaning in scanned.iter().flat_map(|resource| &resource.meanings) {
        meanings.add(meaning);
    }
    for resource in game.archive.index().resources() {
        meanings.add_resource(resource.id().guid());
    }

    let mut sources = Vec::with_capacity(scanned.len());
    for mut resource in scanned {
        for (position, id) in resource.ids {
            if let Some(target) = meanings.target_of(&id) {
                resource.outgoing.resolve(position, target);
            }
        }
        sources.push(resource.outgoing);
    }
    let mut skipped: Vec<_> = unknown.iter().map(gamearc_kfc::Resource::id).collect();
    skipped.sort_unstable();
    Ok(References::new(sources, skipped))
}
