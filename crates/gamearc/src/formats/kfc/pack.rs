use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use gamearc_core::{Job, SafeName, fs};
use gamearc_kfc::{Archive, Builder, Committed, ContentHash, ResourceId};

use super::{CONTENTS, Description, RESOURCES};
use crate::folder::{Folder, unpackable};
use crate::manifest::Manifest;
use crate::{Error, Warning};

#[derive(Default)]
struct Inputs {
    resources: BTreeMap<ResourceId, PathBuf>,
    contents: Vec<PathBuf>,
}

impl Inputs {
    fn sort(folder: Folder) -> Result<Self, Error> {
        let mut inputs = Self::default();
        for (relative, path) in folder.into_rest() {
            match relative.split_once('/') {
                Some((RESOURCES, name)) => {
                    let id = name
                        .trim_end_matches(".bin")
                        .parse()
                        .map_err(|cause| unpackable(&path, cause))?;
                    if let Some(twin) = inputs.resources.insert(id, path) {
                        return Err(unpackable(
                            &twin,
                            format!("another file is also resource {id}"),
                        ));
                    }
                }
                Some((CONTENTS, _)) => inputs.contents.push(path),
                _ => {
                    return Err(unpackable(
                        &path,
                        format!("it is in neither `{RESOURCES}` nor `{CONTENTS}`"),
                    ));
                }
            }
        }
        Ok(inputs)
    }

    /// Hands each content to `add`, which gives its hash, and notes those whose file has another in its name.
    fn add_contents(
        &self,
        job: &Job<'_>,
        mut add: impl FnMut(&Path) -> Result<ContentHash, gamearc_kfc::Error>,
    ) -> Result<Vec<Warning>, Error> {
        let (meter, mut warnings) = (job.meter(self.contents.len() as u64), Vec::new());
        for path in &self.contents {
            let (new, named) = (
                add(path)?,
                path.file_stem()
                    .and_then(|stem| stem.to_str()?.parse().ok()),
            );
            warnings.extend(
                named
                    .filter(|&old| old != new)
                    .map(|old| Warning::ContentRenamed { old, new }),
            );
            meter.advance(1);
        }
        Ok(warnings)
    }
}

/// `path` is a `.kfc` file, a folder for one, or any file of an archive that exists.
pub(crate) fn pack(
    manifest: &Manifest,
    folder: Folder,
    path: &Path,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let (description, inputs) = (manifest.archive::<Description>()?, Inputs::sort(folder)?);
    let existing = crate::pack::replaced(path, &[], |archive| {
        if let crate::Archive::Kfc(archive) = archive {
            Some(*archive)
        } else {
            None
        }
    })?;
    if let Some(archive) = existing {
        return patch(archive, &description, &inputs, job);
    }
    if description.partial {
        return Err(Error::NotExtracted("Part of the archive".to_owned()));
    }
    let is_index = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("kfc"));
    let index = if is_index {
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
        builder.add_resource(id, &fs::read(file)?)?;
        meter.advance(1);
    }
    let warnings = inputs.add_contents(job, |file| builder.add_content_file(file))?;
    builder.finish()?;
    Ok(warnings)
}

/// Makes `archive` match the folder, in one transaction.
fn patch(
    archive: Archive,
    description: &Description,
    inputs: &Inputs,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let (build, version) = (
        archive.index().build().into_owned(),
        archive.index().version().to_string(),
    );
    if build != description.build || !version.eq_ignore_ascii_case(&description.version) {
        let reason = format!(
            "it is {version} of the build \"{build}\", and the folder is {} of \"{}\"",
            description.version, description.build
        );
        return Err(Error::WrongTarget {
            path: archive.path().to_owned(),
            reason,
        });
    }
    let index = archive.index();
    let (kept, removed): (Vec<_>, Vec<_>) = index
        .resources()
        .partition(|resource| inputs.resources.contains_key(&resource.id()));
    // Only what differs is held in memory.
    let unchanged = archive.par_walk(kept, job, |resource, stored| {
        (fs::read(&inputs.resources[&resource.id()]).ok()? == stored.ok()?).then_some(resource.id())
    });
    let unchanged: HashSet<_> = unchanged.into_iter().collect();
    let mut unused: HashSet<_> = index.contents().map(|content| content.hash()).collect();

    let mut transaction = archive.edit()?;
    for (&type_hash, internal_hash) in &description.internal_hashes {
        transaction.declare_type(type_hash, internal_hash.0);
    }
    for (&id, file) in inputs
        .resources
        .iter()
        .filter(|(id, _)| !unchanged.contains(id))
    {
        transaction.put_resource(id, fs::read(file)?)?;
    }
    let mut warnings = inputs.add_contents(job, |file| {
        let hash = transaction.add_content_file(file)?;
        unused.remove(&hash);
        Ok(hash)
    })?;
    // Resources may still refer to the old form of an edited content, so that stays.
    for warning in &warnings {
        if let Warning::ContentRenamed { old, .. } = warning {
            unused.remove(old);
        }
    }
    // A whole subfolder is deleted to save room, and not to empty the game.
    if !description.partial && !inputs.resources.is_empty() {
        for resource in &removed {
            transaction.remove_resource(&resource.id());
        }
    }
    if !description.partial && !inputs.contents.is_empty() {
        for hash in &unused {
            transaction.remove_content(hash);
        }
    }
    let Committed {
        resources_removed: resources,
        contents_removed: contents,
        ..
    } = transaction.commit(job)?;
    warnings.extend((resources + contents > 0).then_some(Warning::Removed {
        resources,
        contents,
    }));
    Ok(warnings)
}
