//! Copying an archive without its dead data.

use std::path::Path;

use gamearc_core::Job;

use super::containers::Source;
use crate::index::table::Table;
use crate::{Archive, Builder, Content, Error, Version};

impl Archive {
    /// Writes the same entries as a new archive of any `version` in `folder`, leaving out unused
    /// data.
    ///
    /// The files keep their names, so `folder` must not be the archive's own folder. Contents are
    /// verified as they are copied.
    pub fn rewrite(
        &self,
        folder: impl AsRef<Path>,
        version: Version,
        job: &Job<'_>,
    ) -> Result<(), Error> {
        let index = self.index();
        let name = self.files().index().file_name().unwrap_or_default();
        let path = folder.as_ref().join(name);
        let mut builder = Builder::create(path, version, index.table::<u8>(Table::Build), job)?;
        for bundle in index.bundles() {
            builder.declare_type(bundle.type_hash(), bundle.internal_hash());
        }
        self.walk(index.resources(), job, |resource, bytes| {
            builder.add_resource(resource.id(), bytes?)
        })?;
        let contents = index.contents_in_stored_order();
        let meter = job.meter(contents.iter().map(Content::size).sum());
        for content in contents {
            let reader = self.reader_of(content)?;
            builder.add_source(content.hash(), Source::Archive(&reader))?;
            meter.advance(content.size());
        }
        builder.finish()
    }
}
