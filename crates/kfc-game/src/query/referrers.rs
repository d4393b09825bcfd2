//! Who refers to a GUID.

use gamearc_core::{Guid, Job, ResourceId};
use memchr::memmem::Finder;

use super::{FieldPath, guid_search};
use crate::error::about;
use crate::{Error, Game};

/// A field that holds a given GUID, from [`Game::referrers`](crate::Game::referrers).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Referrer {
    /// The resource.
    pub id: ResourceId,
    /// The field, such as `recipes[12].output[0].itemRef`. It is empty if the resource's type is
    /// unknown, so that only the GUID's bytes were seen.
    pub path: String,
}

pub(crate) fn referrers(game: &Game, guid: Guid, job: &Job<'_>) -> Result<Vec<Referrer>, Error> {
    let wanted = guid.to_bytes();
    let finder = Finder::new(&wanted);
    let found = game
        .archive
        .par_walk(game.archive.index().resources(), job, |resource, bytes| {
            let id = resource.id();
            match bytes {
                Ok(bytes) if finder.find(bytes).is_none() => None,
                bytes => Some(about(id, || fields_holding(game, guid, id, bytes?))),
            }
        });
    let found: Vec<_> = found.into_iter().collect::<Result<_, _>>()?;
    Ok(found.concat())
}

fn fields_holding(
    game: &Game,
    guid: Guid,
    id: ResourceId,
    bytes: &[u8],
) -> Result<Vec<Referrer>, Error> {
    if game.registry.by_hash(id.type_hash()).is_none() {
        return Ok(vec![Referrer {
            id,
            path: String::new(),
        }]);
    }
    let mut referrers = Vec::new();
    let resource = game.view(id, bytes)?;
    guid_search().for_each(resource, |field, route| {
        if field.as_guid().is_ok_and(|held| held == guid) {
            referrers.push(Referrer {
                id,
                path: FieldPath::by_position(resource, route).to_string(),
            });
        }
    })?;
    Ok(referrers)
}
