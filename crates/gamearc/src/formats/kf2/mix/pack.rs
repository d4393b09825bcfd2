//! Building a MIX from a folder.

use gamearc_core::fs;
use gamearc_kf2::mix::{Archive, Builder, Layout};

use super::{Description, Item, has_data, label, layout_named, trailing_part};
use crate::folder::Folder;
use crate::formats::kf2::{files_by_slot, part};
use crate::guard::{Change, Part};
use crate::manifest::Manifest;
use crate::pack::Packed;
use crate::{Error, Warning};

/// `old` is the archive that will be replaced, which supplies what was not extracted.
pub(crate) fn pack(
    manifest: &Manifest,
    folder: Folder,
    old: Option<&Archive>,
) -> Result<Packed, Error> {
    let description: Description = manifest.archive()?;
    let files = files_by_slot(folder)?;
    let Some(layout) = layout_named(&description.layout) else {
        let reason = r#"`layout` must be "sized", "sizeless" or "model pack""#;
        return Err(manifest.fault(reason));
    };
    let mut builder = Builder::new(layout);
    builder.set_trailing(description.trailing.0.clone());
    builder.set_checksum(description.checksum);

    let members = &description.members;
    let end_of_files = files.keys().last().map_or(0, |last| last + 1);
    let mut change = Change::default();
    let mut warnings = Vec::new();
    for index in 0..members.len().max(end_of_files) {
        let is_omitted = members.get(index).is_some_and(|item| item.omitted);
        let bytes = match files.get(&index) {
            Some(file) => fs::read(file)?,
            None if is_omitted => {
                change.carried_over.insert(label(index));
                unextracted(old, index, members.len())?
            }
            None => Vec::new(),
        };
        let new_size = bytes.len();
        builder.push(bytes);

        // Padding and size matter only where another member of the old MIX follows.
        if index + 1 >= members.len() {
            continue;
        }
        let old_size = members[index].size.0 as usize;
        if old_size == new_size {
            builder.set_padding(index, members[index].padding.0 as usize)?;
        } else if layout == Layout::Sizeless {
            warnings.push(Warning::MemberResized {
                index,
                old: old_size,
                new: new_size,
            });
        }
    }
    let (bytes, about_result) = builder.finish()?;
    warnings.extend(about_result.into_iter().map(Warning::Kf2));
    // The members are told apart as the next pack will do it, which may not be as they were put in.
    if let Ok(packed) = Archive::parse(&bytes) {
        change.new = parts(&packed, &description);
    }
    if let Some(old) = old {
        change.old = parts(old, &description);
    }
    Ok(Packed {
        bytes,
        change,
        warnings,
    })
}

/// All that `archive` holds. A member fits the manifest if its size does.
fn parts(archive: &Archive<impl AsRef<[u8]>>, description: &Description) -> Vec<Part> {
    let mut parts = Vec::new();
    for member in archive.entries().filter(has_data) {
        let bytes = member.bytes();
        let fits = |item: &Item| item.size.0 as usize == bytes.len();
        let fits_manifest = description.members.get(member.index()).is_some_and(fits);
        parts.push(part(label(member.index()), bytes, fits_manifest));
    }
    if let Some(trailing) = trailing_part(archive, description) {
        parts.push(trailing);
    }
    parts
}

/// The present data of a member that was not extracted. If `old` has fewer than the `count`
/// members that the MIX had, its numbers may have shifted, and it is of no use.
fn unextracted(old: Option<&Archive>, index: usize, count: usize) -> Result<Vec<u8>, Error> {
    if let Some(old) = old
        && old.entries().len() >= count
        && let Some(member) = old.get(index)
    {
        return Ok(member.bytes().to_vec());
    }
    Err(Error::NotExtracted(label(index)))
}
