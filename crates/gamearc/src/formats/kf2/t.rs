use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use gamearc_core::{Job, fs};
use gamearc_kf2::Kind;
use gamearc_kf2::t::{self, Archive, Builder, Checksum, SECTOR, Store};
use serde::{Deserialize, Serialize};

use super::{files_by_slot, numbered, plan, slot_in};
use crate::extract::Extraction;
use crate::folder::Folder;
use crate::formats::{Format, not_ours};
use crate::manifest::{self, Hex, Manifest, Word, is_default};
use crate::{Entry, Error, Extracted, Verified, Warning};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Description {
    /// Tells the roles of the slots.
    name: String,
    slot_count: Word,
    header_sectors: Word,
    #[serde(default, skip_serializing_if = "is_default")]
    header_padding: Hex,
    #[serde(default, skip_serializing_if = "is_default")]
    trailing: Hex,
    entries: Vec<Item>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Item {
    slot: Word,
    size: Word,
    /// By this, a whole entry that was edited in place is told from a payload.
    last_word: Hex,
    ending: Ending,
    #[serde(default, skip_serializing_if = "is_default")]
    omitted: bool,
}

/// What an entry's last word is.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Ending {
    Checksum,
    Sound,
    /// A wrong checksum, or data in a sister game that has none.
    Other,
}

fn ending(entry: t::Entry<'_>) -> Ending {
    match entry.checksum() {
        Checksum::Valid => Ending::Checksum,
        Checksum::NotNeeded => Ending::Sound,
        _ => Ending::Other,
    }
}

fn listed(entry: t::Entry<'_>) -> Entry {
    let checksum = match ending(entry) {
        Ending::Checksum => "checksum valid",
        Ending::Sound => "no checksum",
        Ending::Other => "checksum wrong",
    };
    let (kind, role) = (
        entry.kind(),
        entry
            .role()
            .map(|role| format!(", {role}"))
            .unwrap_or_default(),
    );
    numbered(
        entry.slot(),
        kind,
        entry.bytes(),
        format!(
            "{kind}, payload {}, {checksum}{role}",
            entry.payload().len()
        ),
    )
}

impl Format for Archive {
    fn description(&self) -> String {
        "T".to_owned()
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        Box::new(self.entries().filter(|entry| !entry.is_empty()).map(listed))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        self.get(slot_in(name)?.into())
            .filter(|entry| !entry.is_empty())
            .map(listed)
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(self
            .get(entry.position)
            .ok_or_else(|| not_ours(entry))?
            .bytes()
            .into())
    }

    fn check(&self, _: &Job<'_>) -> Verified {
        Verified::of(self.verify(), Warning::Kf2)
    }

    fn extract(&self, extraction: &Extraction<'_>) -> Result<Extracted, Error> {
        let path = self.source().path();
        let read = |&slot: &usize| Ok(self.get(slot).map(|entry| entry.bytes().into()));
        let (is_written, extracted) =
            extraction.write_all(&plan(self.list(), extraction.names(path)), read, Vec::new());
        let item = |(entry, is_written): (t::Entry<'_>, bool)| Item {
            slot: Word(entry.slot() as u32),
            size: Word(entry.bytes().len() as u32),
            last_word: Hex(entry.bytes()[entry.bytes().len() - 4..].to_vec()),
            ending: ending(entry),
            omitted: !is_written,
        };
        let description = Description {
            name: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            slot_count: Word(self.slot_count() as u32),
            header_sectors: Word(self.header_sectors().into()),
            header_padding: Hex::unless_blank(self.header_padding()),
            trailing: Hex(self.trailing().to_vec()),
            entries: self
                .entries()
                .filter(|entry| !entry.is_empty())
                .zip(is_written)
                .map(item)
                .collect(),
        };
        manifest::write(&extraction.folder, manifest::Kind::T, &description)?;
        Ok(extracted)
    }
}

pub(crate) fn pack(
    manifest: &Manifest,
    folder: Folder,
    path: &Path,
) -> Result<Vec<Warning>, Error> {
    let (description, files) = (manifest.archive::<Description>()?, files_by_slot(folder)?);
    let old = crate::pack::replaced(path, &["t"], |archive| {
        if let crate::Archive::T(archive) = archive {
            Some(archive)
        } else {
            None
        }
    })?;
    let sectors = u16::try_from(description.header_sectors.0)
        .map_err(|_| manifest.fault("`headerSectors` is too large"))?;
    let mut builder = Builder::new();
    builder
        .set_name(&description.name)
        .set_header(sectors, description.header_padding.0)
        .set_trailing(description.trailing.0);
    if let Some(last) = description.slot_count.0.checked_sub(1) {
        builder.clear(last as usize);
    }

    let items: BTreeMap<_, _> = description
        .entries
        .iter()
        .map(|item| (item.slot.0 as usize, item))
        .collect();
    for (&slot, _) in items
        .iter()
        .filter(|(slot, item)| item.omitted && !files.contains_key(slot))
    {
        let kept = old
            .as_ref()
            .and_then(|old| old.get(slot))
            .filter(|entry| !entry.is_empty());
        builder.set_as(
            slot,
            kept.ok_or_else(|| Error::NotExtracted(format!("slot {slot}")))?
                .bytes(),
            Store::Verbatim,
        );
    }
    drop(old);
    // As in some sister games, where several entries end in data and none in a checksum.
    let count = |ending| items.values().filter(|item| item.ending == ending).count();
    let has_no_checksums = count(Ending::Checksum) == 0 && count(Ending::Other) > 1;
    for (slot, file) in files {
        let (bytes, item) = (fs::read(&file)?, items.get(&slot));
        let is_named_sound = file
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case(Kind::Vb.extension()));
        let whole = item.filter(|item| {
            bytes.len().is_multiple_of(SECTOR) && bytes.ends_with(&item.last_word.0)
        });
        let store = match whole.map(|item| item.ending) {
            Some(Ending::Checksum) => Store::Entry,
            Some(_) => Store::Verbatim,
            None if is_named_sound || has_no_checksums => Store::PayloadWithoutChecksum,
            None => Store::Auto,
        };
        builder.set_as(slot, bytes, store);
    }
    let (bytes, warnings) = builder.finish()?;
    let packed = Archive::parse(&bytes)?;
    let grown = items.iter().filter_map(|(&slot, item)| {
        let (old, new) = (item.size.0 as usize, packed.get(slot)?.bytes().len());
        (new > old).then_some(Warning::EntryGrew { slot, old, new })
    });
    fs::replace(path, &bytes)?;
    Ok(warnings
        .into_iter()
        .map(Warning::Kf2)
        .chain(grown)
        .collect())
}
