//! Building a MIX from a folder.

use gamearc_core::fs;
use gamearc_kf2::mix::{Archive, Builder, Layout};

use super::{Description, layout_named};
use crate::folder::Folder;
use crate::formats::Packed;
use crate::formats::kf2::files_by_slot;
use crate::manifest::Manifest;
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
    let mut warnings = Vec::new();
    for index in 0..members.len().max(end_of_files) {
        let is_omitted = members.get(index).is_some_and(|item| item.omitted);
        let bytes = match files.get(&index) {
            Some(file) => fs::read(file)?,
            None if is_omitted => unextracted(old, index, members.len())?,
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
    Ok(Packed { bytes, warnings })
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
    Err(Error::NotExtracted(format!("member {index}")))
}
