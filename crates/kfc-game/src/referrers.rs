//! Who refers to a GUID.

use gamearc_core::{Guid, Job, ResourceId};
use gamearc_kfc_resource::Type;
use gamearc_kfc_resource::registry::Kind;
use memchr::memmem::Finder;

use crate::error::about;
use crate::search::Search;
use crate::{Error, Game};

/// A field that holds a certain GUID.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Referrer {
    /// The resource.
    pub id: ResourceId,
    /// The field, such as `recipes[12].output[0].itemRef`. It is empty if the resource's type is
    /// unknown, so that only the GUID's bytes were seen.
    pub path: String,
}

impl Game {
    /// Every reference or GUID field that holds `guid`, in stored order. It reads the whole game
    /// once.
    ///
    /// Fails if a resource cannot be read, or if one with those bytes in it does not decode.
    pub fn referrers(&self, guid: Guid, job: &Job<'_>) -> Result<Vec<Referrer>, Error> {
        let wanted = guid.to_bytes();
        let finder = Finder::new(&wanted);
        let found =
            self.archive
                .par_walk(self.archive.index().resources(), job, |resource, bytes| {
                    let id = resource.id();
                    match bytes {
                        Ok(bytes) if finder.find(bytes).is_none() => None,
                        bytes => Some(about(id, || self.fields_holding(guid, id, bytes?))),
                    }
                });
        let found: Vec<_> = found.into_iter().collect::<Result<_, _>>()?;
        Ok(found.concat())
    }

    fn fields_holding(
        &self,
        guid: Guid,
        id: ResourceId,
        bytes: &[u8],
    ) -> Result<Vec<Referrer>, Error> {
        if self.registry.by_hash(id.type_hash()).is_none() {
            return Ok(vec![Referrer {
                id,
                path: String::new(),
            }]);
        }
        let mut referrers = Vec::new();
        let is_guid = |ty: Type<'_>| matches!(ty.kind(), Kind::Guid | Kind::ObjectReference);
        Search::new(is_guid).run(self.view(id, bytes)?, &mut |field, trail| {
            if field.as_guid().is_ok_and(|held| held == guid) {
                referrers.push(Referrer {
                    id,
                    path: trail.to_path(),
                });
            }
        })?;
        Ok(referrers)
    }
}
