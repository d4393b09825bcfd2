//! Extracting a KFC archive.

use std::fmt::{Display, Write as _};
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::{IoContext, OutputDir};
use gamearc_core::{Job, SafeName};
use gamearc_kfc::{self as kfc, Archive, Content, Resource};
use rayon::prelude::*;

use super::{CONTENTS, Description, RESOURCES, digests};
use crate::extract::Extraction;
use crate::json::Word;
use crate::manifest::{self, Kind, Manifest};
use crate::record::Digest;
use crate::{Error, Extracted};

pub(super) fn extract(
    archive: &Archive,
    mut extraction: Extraction<'_>,
) -> Result<Extracted, Error> {
    let resource_folder = extraction.folder.subfolder(&SafeName::escape(RESOURCES))?;
    let content_folder = extraction.folder.subfolder(&SafeName::escape(CONTENTS))?;
    let mut description = describe_as_partial(archive);
    refuse_other_build(extraction.folder.path(), &description)?;
    // If this run is cut off, an earlier run's manifest must not claim that the folder is whole.
    manifest::write(&extraction.folder, Kind::Kfc, &description)?;

    write_resources(archive, &resource_folder, &mut extraction);
    write_contents(archive, &content_folder, &mut extraction);

    let index = archive.index();
    description.partial = extraction.written < index.resources().len() + index.contents().len();
    extraction.finish(Kind::Kfc, &description)
}

fn describe_as_partial(archive: &Archive) -> Description {
    let index = archive.index();

    let hashes = index
        .bundles()
        .map(|bundle| (bundle.type_hash(), Word(bundle.internal_hash())));
    Description {
        name: archive.stem().to_owned(),
        version: index.version().to_string(),
        build: index.build().into_owned(),
        partial: true,
        internal_hashes: hashes.collect(),
    }
}

/// Fails if `folder` holds what was extracted from another archive or build. Its files would pass
/// for this build's, and packing would put them into the game.
fn refuse_other_build(folder: &Path, description: &Description) -> Result<(), Error> {
    if let Ok(manifest) = Manifest::open(&folder.join(manifest::FILE_NAME))
        && let Ok(Description { name, build, .. }) = manifest.archive()
        && (name != description.name || build != description.build)
    {
        let reason = format!(
            "it holds files that were extracted from {name} of the build \"{build}\"; use an empty folder"
        );
        let path = folder.to_owned();
        return Err(Error::WrongTarget { path, reason });
    }
    Ok(())
}

/// The path of an entry's file from the extraction's folder. The file's name and the entry's are
/// parts of it, so the entry is formatted only once.
struct EntryPath {
    text: String,
    file_start: usize,
}

impl EntryPath {
    const EXTENSION: &str = ".bin";
    /// Enough for any entry.
    const CAPACITY: usize = 80;

    fn new(subfolder: &str, entry: impl Display) -> Self {
        let mut text = String::with_capacity(Self::CAPACITY);
        // Writing to a `String` cannot fail.
        let _ = write!(text, "{subfolder}/{entry}{}", Self::EXTENSION);
        let file_start = subfolder.len() + 1;
        Self { text, file_start }
    }

    fn entry_name(&self) -> &str {
        &self.text[self.file_start..self.text.len() - Self::EXTENSION.len()]
    }

    fn file_name(&self) -> SafeName {
        SafeName::escape(&self.text[self.file_start..])
    }
}

fn is_wanted(extraction: &Extraction<'_>, subfolder: &str, entry: impl Display) -> bool {
    let path = EntryPath::new(subfolder, entry);
    extraction.wants(path.entry_name(), &path.text)
}

fn write_resources(archive: &Archive, folder: &OutputDir, extraction: &mut Extraction<'_>) {
    let (wanted, mut omitted): (Vec<_>, Vec<_>) = archive
        .index()
        .resources()
        .partition(|resource| is_wanted(extraction, RESOURCES, resource.id()));
    let outcomes = archive.par_walk(wanted, extraction.job, |resource, bytes| {
        // Boxing the rare fault keeps this list of all resources small.
        let outcome = write_resource(resource, bytes, folder);
        Some(outcome.map_err(|fault| Box::new((resource, fault))))
    });
    for outcome in outcomes {
        match outcome {
            Ok(digest) => {
                extraction.written += 1;
                extraction.record(digest);
            }
            Err(failure) => {
                let (resource, fault) = *failure;
                omitted.push(resource);
                extraction.faults.push(fault);
            }
        }
    }
    for resource in omitted {
        let file = EntryPath::new(RESOURCES, resource.id()).text;
        extraction.record_omitted(digests::unread_resource(archive, resource), file);
    }
}

fn write_resource(
    resource: Resource,
    bytes: Result<&[u8], kfc::Error>,
    folder: &OutputDir,
) -> Result<Digest, Error> {
    let bytes = bytes?;
    let path = EntryPath::new(RESOURCES, resource.id());
    folder.write(&path.file_name(), bytes)?;
    Ok(digests::named_resource(path.entry_name(), bytes))
}

fn write_contents(archive: &Archive, folder: &OutputDir, extraction: &mut Extraction<'_>) {
    let mut contents = archive.index().contents_in_stored_order();
    contents.retain(|content| is_wanted(extraction, CONTENTS, content.hash()));
    let meter = extraction
        .job
        .meter(contents.iter().map(Content::size).sum());
    let fault_in_writing = |content: &Content| {
        meter.advance(content.size());
        write_content(archive, content, folder, extraction.job).err()
    };
    let workers = extraction.job.workers();
    let faults: Vec<_> = workers.run(|| contents.par_iter().filter_map(fault_in_writing).collect());
    extraction.written += contents.len() - faults.len();
    extraction.faults.extend(faults);
    // A fault makes the folder partial, and such a folder removes no content, recorded or not.
    for content in contents {
        extraction.record(digests::content(content.hash()));
    }
}

/// Streams one content into its file. If its hash turns out to be wrong, no file is left.
fn write_content(
    archive: &Archive,
    content: &Content,
    folder: &OutputDir,
    job: &Job<'_>,
) -> Result<(), Error> {
    job.check_cancelled()?;
    let reader = archive.open_content(&content.hash())?;
    let name = EntryPath::new(CONTENTS, content.hash()).file_name();
    folder.write_with(&name, |file, path| {
        reader.stream_verified(|piece| {
            file.write_all(piece).cannot("write", path)?;
            Ok::<_, Error>(())
        })
    })?;
    Ok(())
}
