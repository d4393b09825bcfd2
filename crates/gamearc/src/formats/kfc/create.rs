//! Packing a folder into a new KFC archive.

use std::path::Path;

use gamearc_core::{Job, SafeName, fs};
use gamearc_kfc::Builder;

use super::inputs::Inputs;
use super::{Description, digests};
use crate::folder::{Folder, has_extension};
use crate::guard::Guard;
use crate::manifest::Manifest;
use crate::{Error, Warning};

/// `path` is a `.kfc` file, or a folder for one. No file that exists is overwritten.
pub(crate) fn create(
    manifest: &Manifest,
    folder: Folder,
    path: &Path,
    mut guard: Guard,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let description: Description = manifest.archive()?;
    let inputs = Inputs::of(folder)?;
    if description.partial {
        return Err(Error::NotExtracted("Part of the archive".to_owned()));
    }
    let index = if has_extension(path, "kfc") {
        path.to_owned()
    } else {
        path.join(SafeName::escape(format!("{}.kfc", description.name)))
    };
    let version = description
        .version
        .parse()
        .map_err(|cause| manifest.fault(cause))?;
    let mut builder = Builder::create(index, version, &description.build, job)?;
    for (&type_hash, internal_hash) in &description.internal_hashes {
        builder.declare_type(type_hash, internal_hash.0);
    }

    // Resources of one type resemble each other, and compress better side by side.
    let mut resources: Vec<_> = inputs.resources.iter().collect();
    resources.sort_by_key(|(id, _)| id.type_hash());
    let meter = job.meter(resources.len() as u64);
    for (&id, file) in resources {
        let bytes = fs::read(file)?;
        builder.add_resource(id, &bytes)?;
        guard.remember(digests::resource(id, &bytes));
        meter.advance(1);
    }
    let contents = inputs.added_contents(&builder.add_content_files(&inputs.contents, job)?);
    for &hash in &contents.hashes {
        guard.remember(digests::content(hash));
    }
    let mut warnings = guard.finish();
    builder.finish()?;
    warnings.extend(contents.warnings);
    Ok(warnings)
}
