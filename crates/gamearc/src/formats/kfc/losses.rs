//! What a KFC archive would lose if a folder were packed into it.

use std::collections::HashSet;
use std::path::Path;
use std::time::SystemTime;

use gamearc_core::{Job, fs};
use gamearc_kfc::{Archive, ContentHash, Resource, ResourceId, StockIndex};

use super::inputs::Inputs;
use super::{Description, digests};
use crate::Error;
use crate::guard::{Guard, Guess, Loss};
use crate::record::Digest;

/// Compares an archive with a folder.
pub(super) struct Survey<'a> {
    archive: &'a Archive,
    description: &'a Description,
    inputs: &'a Inputs,
    /// The index from before the first patch. Without a backup, the archive counts as stock.
    stock: Option<StockIndex>,
}

/// A resource of the archive that has a file in the folder, or whose file was deleted.
struct Compared {
    resource: Resource,
    digest: Digest,
    is_unchanged: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn new(
        archive: &'a Archive,
        description: &'a Description,
        inputs: &'a Inputs,
    ) -> Self {
        Self {
            archive,
            description,
            inputs,
            stock: archive.stock_index(),
        }
    }

    /// Shows `guard` all that would be overwritten or removed, and returns the resources whose
    /// files hold what the archive does.
    pub(super) fn check(
        &self,
        removed_resources: &HashSet<ResourceId>,
        removed_contents: &[ContentHash],
        guard: &mut Guard,
        job: &Job<'_>,
    ) -> Result<HashSet<ResourceId>, Error> {
        let is_touched = |resource: &Resource| {
            let id = resource.id();
            self.inputs.resources.contains_key(&id) || removed_resources.contains(&id)
        };
        let touched = self.archive.index().resources().filter(is_touched);
        let compared = self.archive.par_walk(touched, job, |resource, stored| {
            job.check_cancelled().ok()?;
            Some(self.compare(resource, stored.ok()))
        });
        job.check_cancelled()?;

        let mut unchanged = HashSet::new();
        let mut losses = Vec::new();
        for Compared {
            resource,
            digest,
            is_unchanged,
        } in compared
        {
            if is_unchanged {
                unchanged.insert(resource.id());
                guard.remember(digest);
            } else if guard.knows(digests::unread_resource(self.archive, resource)) {
                guard.remember(digest);
            } else {
                let label = format!("resource {}", resource.id());
                let guess = self.guess_resource(resource);
                losses.push(Loss {
                    label,
                    digest,
                    guess,
                });
            }
        }
        for &hash in removed_contents {
            losses.push(Loss {
                label: format!("content {hash}"),
                digest: digests::content(hash),
                guess: self.guess_content(hash),
            });
        }
        guard.check_losses(losses)?;
        Ok(unchanged)
    }

    /// `stored` is `None` if the resource cannot be read.
    fn compare(&self, resource: Resource, stored: Option<&[u8]>) -> Compared {
        let Some(stored) = stored else {
            let digest = digests::unread_resource(self.archive, resource);
            return Compared {
                resource,
                digest,
                is_unchanged: false,
            };
        };
        let is_unchanged = match self.inputs.resources.get(&resource.id()) {
            Some(file) => fs::read(file).is_ok_and(|bytes| bytes == stored),
            None => false,
        };
        let digest = digests::resource(resource.id(), stored);
        Compared {
            resource,
            digest,
            is_unchanged,
        }
    }

    /// A manifest lists only types, so this goes by them, by the backup and by the files' times.
    fn guess_resource(&self, resource: Resource) -> Guess {
        let id = resource.id();
        if !self
            .description
            .internal_hashes
            .contains_key(&id.type_hash())
        {
            return Guess::Foreign;
        }
        let Some(stock) = &self.stock else {
            return Guess::Original;
        };
        if stock.has_unchanged(resource) {
            return Guess::Original;
        }
        // Had this folder made the last patch, a file that is older would equal the resource.
        match self.inputs.resources.get(&id) {
            Some(file) if modified(file) > modified(self.archive.path()) => Guess::EarlierEdit,
            _ => Guess::Foreign,
        }
    }

    fn guess_content(&self, hash: ContentHash) -> Guess {
        match &self.stock {
            Some(stock) if stock.0.content(&hash).is_none() => Guess::Foreign,
            _ => Guess::Original,
        }
    }
}

fn modified(file: &Path) -> Option<SystemTime> {
    file.metadata().ok()?.modified().ok()
}
