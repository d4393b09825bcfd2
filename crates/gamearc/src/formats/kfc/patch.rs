//! Packing a folder into a KFC archive that exists.

use std::collections::HashSet;

use gamearc_core::{Job, fs};
use gamearc_kfc::{Archive, ContentHash, ResourceId};

use super::Description;
use super::inputs::{AddedContents, Inputs};
use crate::folder::Folder;
use crate::manifest::Manifest;
use crate::{Error, Warning};

/// Makes `archive` match the folder, in one transaction.
pub(crate) fn patch(
    manifest: &Manifest,
    folder: Folder,
    archive: Archive,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let description: Description = manifest.archive()?;
    let inputs = Inputs::of(folder)?;
    if let Some(reason) = other_build(&archive, &description) {
        let path = archive.path().to_owned();
        return Err(Error::WrongTarget { path, reason });
    }
    let unchanged = unchanged_resources(&archive, &inputs, job);

    let mut transaction = archive.edit()?;
    for (&type_hash, internal_hash) in &description.internal_hashes {
        transaction.declare_type(type_hash, internal_hash.0);
    }
    // Only what differs is held in memory.
    for (&id, file) in &inputs.resources {
        if !unchanged.contains(&id) {
            transaction.put_resource(id, fs::read(file)?)?;
        }
    }
    let contents = inputs.add_contents(job, |file| transaction.add_content_file(file))?;
    let removed_resources = deleted_resources(transaction.archive(), &description, &inputs);
    let removed_contents = deleted_contents(transaction.archive(), &description, &contents);
    for id in &removed_resources {
        transaction.remove_resource(id);
    }
    for hash in &removed_contents {
        transaction.remove_content(hash);
    }

    let committed = transaction.commit(job)?;
    let mut warnings = contents.warnings;
    if committed.resources_removed + committed.contents_removed > 0 {
        warnings.push(Warning::Removed {
            resources: committed.resources_removed,
            contents: committed.contents_removed,
        });
    }
    Ok(warnings)
}

/// Says how the archive's version or build differs from the folder's, if it does.
fn other_build(archive: &Archive, description: &Description) -> Option<String> {
    let build = archive.index().build();
    let version = archive.index().version().to_string();
    if build == description.build && version.eq_ignore_ascii_case(&description.version) {
        return None;
    }
    Some(format!(
        "it is {version} of the build \"{build}\", and the folder is {} of \"{}\"",
        description.version, description.build
    ))
}

/// The resources whose files hold what the archive does.
fn unchanged_resources(archive: &Archive, inputs: &Inputs, job: &Job<'_>) -> HashSet<ResourceId> {
    let stored = archive.index().resources();
    let with_file = stored.filter(|resource| inputs.resources.contains_key(&resource.id()));
    let unchanged = archive.par_walk(with_file, job, |resource, stored| {
        let in_file = fs::read(&inputs.resources[&resource.id()]).ok()?;
        (in_file == stored.ok()?).then_some(resource.id())
    });
    unchanged.into_iter().collect()
}

/// The resources whose files were deleted. If all were, that was to save room and not to empty the
/// game, so none counts.
fn deleted_resources(
    archive: &Archive,
    description: &Description,
    inputs: &Inputs,
) -> HashSet<ResourceId> {
    if description.partial || inputs.resources.is_empty() {
        return HashSet::new();
    }
    let stored = archive.index().resources().map(|resource| resource.id());
    stored
        .filter(|id| !inputs.resources.contains_key(id))
        .collect()
}

/// Like [`deleted_resources`], for contents. The old form of an edited content stays, as resources
/// may still refer to it.
fn deleted_contents(
    archive: &Archive,
    description: &Description,
    added: &AddedContents,
) -> Vec<ContentHash> {
    if description.partial || added.hashes.is_empty() {
        return Vec::new();
    }
    let has_file =
        |hash: &ContentHash| added.hashes.contains(hash) || added.outdated.contains(hash);
    let stored = archive.index().contents().map(|content| content.hash());
    stored.filter(|hash| !has_file(hash)).collect()
}
