//! Undoing earlier patches within a transaction.

use std::collections::HashMap;

use gamearc_core::{ContentHash, Job};

use super::Transaction;
use crate::backup::Backup;
use crate::{Archive, Doubt, Error, Resource, StaleReason};

impl Archive {
    /// Opens the archive as it was before any patch, for reading. Returns `None` if it has not been
    /// patched.
    ///
    /// Fails with [`Error::NoStock`] if the archive appears to be patched and the backup is
    /// missing, or if the backup may not be stock.
    pub fn stock(&self) -> Result<Option<Self>, Error> {
        self.require_on_disk()?;
        let files = self.files();
        let index = match Backup::inspect(files, Some(self.index()))? {
            Backup::Usable(index) => *index,
            Backup::Absent | Backup::Stale(StaleReason::OtherBuild { .. }) => {
                if self.index().shows_signs_of_a_patch() {
                    return Err(Error::NoStock(Doubt::NoBackup));
                }
                return Ok(None);
            }
            Backup::Stale(reason) => return Err(crate::backup::stale(files, reason)),
        };
        if let Some(doubt) = Doubt::about_backup(&index, files) {
            return Err(Error::NoStock(doubt));
        }
        Ok(Some(Self::over(files.clone(), index, self.options())))
    }

    /// Returns the resources of `stock` that may differ in this archive, judging only by the two
    /// indexes. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn possibly_changed(&self, stock: &Self) -> Vec<Resource> {
        let present = self.index();
        let stock = stock.index();
        // Only then does the same offset mean the same bytes.
        let has_stock_stream = present.chunks().starts_with(stock.chunks())
            && present.inline_stream().starts_with(stock.inline_stream());
        let is_unchanged = |resource: &Resource| {
            has_stock_stream && present.resource(&resource.id()) == Some(*resource)
        };
        stock
            .resources()
            .filter(|resource| !is_unchanged(resource))
            .collect()
    }
}

impl Transaction {
    /// Adds the edits that give the archive exactly the entries of `stock`, which comes from
    /// [`Archive::stock`]. Later edits apply on top of those.
    ///
    /// The commit then also frees the space of earlier patches, so that the data added to the stock
    /// files takes up at most three times the space that it needs.
    pub fn revert_to(&mut self, stock: &Archive, job: &Job<'_>) -> Result<(), Error> {
        let present = self.archive.index();
        let mut added_resources: Vec<_> =
            present.resources().map(|resource| resource.id()).collect();
        added_resources.retain(|id| stock.index().resource(id).is_none());
        let mut added_contents: Vec<_> = present.contents().map(|content| content.hash()).collect();
        added_contents.retain(|hash| stock.index().content(hash).is_none());
        let mut lost_contents: Vec<_> = stock
            .index()
            .contents()
            .map(|content| content.hash())
            .collect();
        lost_contents.retain(|hash| present.content(hash).is_none());

        for id in added_resources {
            self.remove_resource(&id);
        }
        for hash in added_contents {
            self.remove_content(&hash);
        }
        for hash in lost_contents {
            self.add_content(stock.read_content(&hash)?)?;
        }
        for bundle in stock.index().bundles() {
            self.declare_type(bundle.type_hash(), bundle.internal_hash());
        }

        let suspects = self.archive.possibly_changed(stock);
        let still_there = suspects
            .iter()
            .filter_map(|resource| self.archive.index().resource(&resource.id()));
        let hashes = self.archive.par_walk(still_there, job, |resource, bytes| {
            Some((resource.id(), ContentHash::of(bytes.ok()?)))
        });
        let hashes: HashMap<_, _> = hashes.into_iter().collect();
        stock.walk(suspects, job, |resource, bytes| {
            let bytes = bytes?;
            if hashes.get(&resource.id()) != Some(&ContentHash::of(bytes)) {
                self.put_resource(resource.id(), bytes)?;
            }
            Ok::<_, Error>(())
        })?;
        self.edits.reverted_to = Some(ContentHash::of(stock.index().source()));
        Ok(())
    }
}
