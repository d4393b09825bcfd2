//! Packing a folder into a KFC archive that exists.

use std::collections::HashSet;

use gamearc_core::{Job, fs};
use gamearc_kfc::{Archive, ContentHash, ResourceId};

use super::inputs::{AddedContents, Inputs};
use super::losses::Survey;
use super::{Description, digests};
use crate::folder::Folder;
use crate::guard::Guard;
use crate::manifest::Manifest;
use crate::{Error, Warning};

/// Makes `archive` match the folder, in one transaction.
pub(crate) fn patch(
    manifest: &Manifest,
    folder: Folder,
    archive: Archive,
    mut guard: Guard,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let description: Description = manifest.archive()?;
    let inputs = Inputs::of(folder)?;
    if let Some(reason) = other_build(&archive, &description) {
        guard.check_wrong_target(reason)?;
    }
    // From here on, other writers are locked out.
    let mut transaction = archive.edit()?;
    let contents = inputs.added_contents(&transaction.add_content_files(&inputs.contents, job)?);
    let archive = transaction.archive();
    let removed_resources = deleted_resources(archive, &description, &inputs);
    let removed_contents = deleted_contents(archive, &description, &contents);
    let survey = Survey::new(archive, &description, &inputs);
    let unchanged = survey.check(&removed_resources, &removed_contents, &mut guard, job)?;

    for (&type_hash, internal_hash) in &description.internal_hashes {
        transaction.declare_type(type_hash, internal_hash.0);
    }
    // Only what differs is held in memory.
    for (&id, file) in &inputs.resources {
        if !unchanged.contains(&id) {
            job.check_cancelled()?;
            let bytes = fs::read(file)?;
            guard.remember(digests::resource(id, &bytes));
            transaction.put_resource(id, bytes)?;
        }
    }
    for &hash in &contents.hashes {
        guard.remember(digests::content(hash));
    }
    for id in &removed_resources {
        transaction.remove_resource(id);
    }
    for hash in &removed_contents {
        transaction.remove_content(hash);
    }

    let mut warnings = guard.finish();
    let committed = transaction.commit(job)?;
    warnings.extend(contents.warnings);
    warnings.extend(committed.doubt.map(Warning::Backup));
    warnings.extend(committed.warnings().into_iter().map(Warning::Kfc));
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
