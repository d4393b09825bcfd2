//! Building a T archive from a folder.

use std::collections::BTreeMap;

use gamearc_core::fs;
use gamearc_kf2::Kind;
use gamearc_kf2::t::{self, Archive, Builder, ExtractedEntry, Store};

use super::{Description, Ending, Item, has_data, label, spare_parts};
use crate::folder::{Folder, has_extension};
use crate::formats::kf2::{files_by_slot, part};
use crate::guard::{Change, Part};
use crate::manifest::Manifest;
use crate::pack::Packed;
use crate::{Error, Warning};

/// The manifest's entries by their slots.
type Items<'a> = BTreeMap<usize, &'a Item>;

/// `old` is the archive that will be replaced, which supplies what was not extracted.
pub(crate) fn pack(
    manifest: &Manifest,
    folder: Folder,
    old: Option<&Archive>,
) -> Result<Packed, Error> {
    let description: Description = manifest.archive()?;
    let files = files_by_slot(folder)?;
    let by_slot = description
        .entries
        .iter()
        .map(|item| (item.slot.0 as usize, item));
    let items: Items<'_> = by_slot.collect();

    let mut builder = empty_archive(&description, manifest)?;
    let mut change = Change::default();
    for (&slot, item) in &items {
        if item.omitted && !files.contains_key(&slot) {
            builder.set_as(slot, unextracted(old, slot)?, Store::Verbatim);
            change.carried_over.insert(label(slot));
        }
    }
    let count = |ending| items.values().filter(|item| item.ending == ending).count();
    let uses_checksums = t::uses_checksums(count(Ending::Checksum), count(Ending::Other));
    for (&slot, file) in &files {
        let bytes = fs::read(file)?;
        let old = items.get(&slot).map(|item| ExtractedEntry {
            last_word: &item.last_word.0,
            had_checksum: item.ending == Ending::Checksum,
        });
        let is_sound_body = has_extension(file, Kind::Vb.extension());
        let store = Store::for_extracted(&bytes, old, uses_checksums && !is_sound_body);
        builder.set_as(slot, bytes, store);
    }

    let (bytes, mut about_result) = builder.finish()?;
    about_result.retain(|warning| !is_about_unchanged_size(warning, &items));
    let mut warnings: Vec<_> = about_result.into_iter().map(Warning::Kf2).collect();
    let packed = Archive::parse(&bytes)?;
    for (&slot, item) in &items {
        let old = item.size.0 as usize;
        let new = packed.get(slot).map_or(0, |entry| entry.bytes().len());
        if new > old {
            warnings.push(Warning::EntryGrew { slot, old, new });
        }
    }
    change.new = parts(&packed, &description, &items);
    if let Some(old) = old {
        change.old = parts(old, &description, &items);
    }
    Ok(Packed {
        bytes,
        change,
        warnings,
    })
}

/// Whether `warning` reports an oversized entry that has not grown since it was extracted. The
/// builder starts empty, so it does not know the old sizes.
fn is_about_unchanged_size(warning: &gamearc_kf2::Warning, items: &Items<'_>) -> bool {
    let gamearc_kf2::Warning::OutgrowsBuffer { slot, len, .. } = *warning else {
        return false;
    };
    items
        .get(&slot)
        .is_some_and(|old| len <= old.size.0 as usize)
}

/// All that `archive` holds. An entry fits the manifest if its size and last word do, and that
/// word is usually its checksum.
fn parts(
    archive: &Archive<impl AsRef<[u8]>>,
    description: &Description,
    items: &Items<'_>,
) -> Vec<Part> {
    let mut parts = Vec::new();
    for entry in archive.entries().filter(has_data) {
        let bytes = entry.bytes();
        let fits = |item: &&Item| {
            item.size.0 as usize == bytes.len() && bytes.ends_with(&item.last_word.0)
        };
        let fits_manifest = items.get(&entry.slot()).is_some_and(fits);
        parts.push(part(label(entry.slot()), bytes, fits_manifest));
    }
    parts.extend(spare_parts(archive, description));
    parts
}

/// An archive with the header and the trailing bytes of `description`, and all its slots empty.
fn empty_archive(description: &Description, manifest: &Manifest) -> Result<Builder, Error> {
    let sectors = u16::try_from(description.header_sectors.0)
        .map_err(|_| manifest.fault("`headerSectors` is too large"))?;
    let mut builder = Builder::new();
    builder.set_name(&description.name);
    builder.set_header(sectors, description.header_padding.0.clone());
    builder.set_trailing(description.trailing.0.clone());
    if let Some(last) = description.slot_count.0.checked_sub(1) {
        builder.clear(last as usize);
    }
    Ok(builder)
}

/// The present data of a slot that was not extracted.
fn unextracted(old: Option<&Archive>, slot: usize) -> Result<&[u8], Error> {
    match old.and_then(|old| old.get(slot)) {
        Some(entry) if !entry.is_empty() => Ok(entry.bytes()),
        _ => Err(Error::NotExtracted(label(slot))),
    }
}
