//! What an RFF holds, for telling whether packing would lose any of it.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use gamearc_core::SafeName;
use gamearc_rff::{Archive, Entry};
use zerocopy::IntoBytes;

use super::description::{Description, Item, Place};
use super::is_external;
use crate::guard::Part;
use crate::record::Digest;

pub(super) fn label(entry: Entry) -> String {
    match entry.id() {
        Some(id) => format!("{} (id {id})", entry.name()),
        None => entry.name().to_string(),
    }
}

/// Covers an entry's name, id, flags and data, but not its time or its offset.
pub(super) fn entry_digest(archive: &Archive<impl AsRef<[u8]>>, entry: Entry) -> Digest {
    let record = entry.raw();
    let identity = [
        &record.stem[..],
        &record.extension,
        &[record.flags],
        record.id.as_bytes(),
        record.size.as_bytes(),
    ];
    let start = u64::from(record.offset.get());
    let len = if is_external(&entry) { 0 } else { entry.size() };
    Digest::of(identity.concat(), stored(archive, &(start..start + len)))
}

pub(super) fn hidden_digest(archive: &Archive<impl AsRef<[u8]>>, range: &Range<u64>) -> Digest {
    Digest::of("hidden data", stored(archive, range))
}

/// As much of `range` as the file has.
fn stored<'a>(archive: &'a Archive<impl AsRef<[u8]>>, range: &Range<u64>) -> &'a [u8] {
    let file = archive.source().as_ref();
    let clamp = |offset: u64| offset.min(file.len() as u64) as usize;
    &file[clamp(range.start)..clamp(range.end)]
}

/// All that `archive` holds, compared with the manifest's `description` if there is one.
pub(super) fn parts(
    archive: &Archive<impl AsRef<[u8]>>,
    description: Option<&Description>,
) -> Vec<Part> {
    let listed = description.map(|description| Listed::new(description, archive));
    let mut parts = Vec::new();
    for entry in archive.entries() {
        parts.push(Part {
            label: label(entry),
            digest: entry_digest(archive, entry),
            fits_manifest: listed.as_ref().is_some_and(|listed| listed.fits(entry)),
        });
    }
    for range in archive.hidden_data() {
        let bytes = stored(archive, &range);
        parts.push(Part {
            label: format!("the hidden data at offset {}", range.start),
            digest: hidden_digest(archive, &range),
            fits_manifest: listed
                .as_ref()
                .is_some_and(|listed| listed.fits_hidden(bytes)),
        });
    }
    parts
}

/// What a manifest still says about the archive that it came from. The user may have renamed its
/// entries, changed their ids or deleted them.
struct Listed<'a> {
    /// By their names and by those of their files, in capitals. A renamed entry's file still has
    /// the old name.
    items: HashMap<String, Vec<&'a Item>>,
    places: HashSet<Place>,
    hidden: HashSet<&'a [u8]>,
    /// Whether the archive has the manifest's header, and an entry in each of its places.
    has_same_layout: bool,
}

impl<'a> Listed<'a> {
    fn new(description: &'a Description, archive: &Archive<impl AsRef<[u8]>>) -> Self {
        let mut items = HashMap::<_, Vec<_>>::new();
        for item in &description.entries {
            for name in [&item.name, item.file_name()] {
                items.entry(name.to_uppercase()).or_default().push(item);
            }
        }
        let places: HashSet<_> = description
            .entries
            .iter()
            .filter_map(|item| item.place)
            .collect();
        let actual_places = archive
            .entries()
            .map(|entry| Place::of(entry.raw()))
            .collect();
        let has_same_header = description.header.0 == archive.header().as_bytes();
        let hidden = description.hidden_data.iter();
        Self {
            has_same_layout: has_same_header && places.is_subset(&actual_places),
            hidden: hidden.map(|hidden| &hidden.bytes.0[..]).collect(),
            items,
            places,
        }
    }

    /// Whether an item has the entry's name, size and time, or else the entry was deleted from the
    /// manifest.
    fn fits(&self, entry: Entry) -> bool {
        let place = Place::of(entry.raw());
        if self.has_same_layout && !self.places.contains(&place) {
            return true;
        }
        let name = entry.name().to_string();
        let file_name = SafeName::escape(entry.name().to_bytes()).to_string();
        for key in [name, file_name] {
            for item in self.items.get(&key.to_uppercase()).into_iter().flatten() {
                if item.place.map(Place::size) == Some(place.size()) && item.time.0 == entry.time()
                {
                    return true;
                }
            }
        }
        false
    }

    fn fits_hidden(&self, bytes: &[u8]) -> bool {
        self.has_same_layout || self.hidden.contains(bytes)
    }
}
