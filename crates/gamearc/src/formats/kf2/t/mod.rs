//! T archives.

mod pack;

use std::borrow::Cow;
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::FileBytes;
use gamearc_kf2::browse;
use gamearc_kf2::t::{self, Archive, Checksum};
use serde::{Deserialize, Serialize};

use super::{any_archive, numbered, plan, slot_in, spare_bytes};
use crate::extract::Extraction;
use crate::formats::{Format, Rebuilt, Replacement, foreign_entry, rebuilt};
use crate::guard::Part;
use crate::json::{Hex, Word, is_default};
use crate::manifest::Kind;
use crate::pack::{Request, single_file};
use crate::record::Digest;
use crate::{Decoded, Entry, Error, Extracted, Verified, Warning};

/// A T archive in a manifest.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Description {
    /// The archive's file name, which tells the roles of the slots.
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
    /// It tells a whole entry that was edited in place from a payload.
    last_word: Hex,
    ending: Ending,
    /// It has no file because it was not extracted, and not because it was deleted.
    #[serde(default, skip_serializing_if = "is_default")]
    omitted: bool,
}

/// What an entry's last word is.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Ending {
    Checksum,
    /// Audio data, which the game loads without a checksum.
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
    let kind = entry.kind();
    let payload = entry.payload().len();
    let details = match entry.role() {
        Some(role) => format!("{kind}, payload {payload}, {checksum}, {role}"),
        None => format!("{kind}, payload {payload}, {checksum}"),
    };
    numbered(entry.slot(), kind, entry.bytes(), details)
}

fn has_data(entry: &t::Entry<'_>) -> bool {
    !entry.is_empty()
}

fn label(slot: usize) -> String {
    format!("slot {slot}")
}

/// What the archive holds besides its entries.
fn spare_parts(archive: &Archive<impl AsRef<[u8]>>, description: &Description) -> Vec<Part> {
    let padding = spare_bytes(
        "the header's padding",
        archive.header_padding(),
        &description.header_padding.0,
    );
    let trailing = spare_bytes(
        "the trailing bytes",
        archive.trailing(),
        &description.trailing.0,
    );
    padding.into_iter().chain(trailing).collect()
}

fn own<'a>(archive: &'a Archive, entry: &Entry) -> Result<t::Entry<'a>, Error> {
    archive.get(entry.index).ok_or_else(|| foreign_entry(entry))
}

impl Format for Archive {
    fn recognises(file: &FileBytes) -> bool {
        gamearc_kf2::Kind::detect(file) == Some(gamearc_kf2::Kind::T)
    }

    fn open_file(path: &Path) -> Result<crate::Archive, Error> {
        Ok(crate::Archive::T(Self::open(path)?.into()))
    }

    fn open_bytes(file: FileBytes) -> Result<crate::Archive, Error> {
        let name = file.path().to_string_lossy().into_owned();
        Ok(crate::Archive::T(
            Self::parse(file)?.with_name(&name).into(),
        ))
    }

    fn from_any(archive: crate::Archive) -> Result<Self, crate::Archive> {
        match archive {
            crate::Archive::T(archive) => Ok(*archive),
            other => Err(other),
        }
    }

    fn pack(request: Request<'_>) -> Result<Vec<Warning>, Error> {
        let manifest = request.required_manifest()?;
        single_file(request, |folder, old| pack::pack(manifest, folder, old))
    }

    fn description(&self) -> String {
        "T".to_owned()
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        Box::new(self.entries().filter(has_data).map(listed))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        let slot = slot_in(name)?;
        self.get(slot.into()).filter(has_data).map(listed)
    }

    fn has(&self, entry: &Entry) -> bool {
        self.get(entry.index).filter(has_data).map(listed).as_ref() == Some(entry)
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(own(self, entry)?.bytes().into())
    }

    fn unpadded_bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(own(self, entry)?.payload().into())
    }

    fn nested(&self, entry: &Entry) -> Result<Option<crate::Archive>, Error> {
        Ok(browse::open_slot(self, own(self, entry)?)?.map(any_archive))
    }

    fn decoded(&self, entry: &Entry) -> Result<Decoded, Error> {
        Ok(browse::decode_slot(self, own(self, entry)?)?)
    }

    fn rebuilt(&self, entry: &Entry, new: Replacement<'_>) -> Result<Rebuilt, Error> {
        let mut edit = self.borrowed().edit();
        edit.set(entry.index, new.bytes);
        Ok(rebuilt(edit.finish()?, Warning::Kf2))
    }

    fn check(&self, _: &Job<'_>) -> Verified {
        Verified::of(self.verify(), Warning::Kf2)
    }

    fn extract(&self, mut extraction: Extraction<'_>) -> Result<Extracted, Error> {
        let path = self.source().path();
        let planned = plan(self.list(), extraction.names(path));
        let bytes = |slot| self.get(slot).map_or(&[][..], |entry| entry.bytes());
        let read = |&slot: &usize| Ok(Some(bytes(slot).into()));
        let digest = |&slot: &usize| Digest::of(label(slot), bytes(slot));
        let written = extraction.write_all(&planned, read, digest);

        let mut entries = Vec::new();
        for (entry, is_written) in self.entries().filter(has_data).zip(written) {
            let bytes = entry.bytes();
            entries.push(Item {
                slot: Word(entry.slot() as u32),
                size: Word(bytes.len() as u32),
                last_word: Hex(bytes[bytes.len() - 4..].to_vec()),
                ending: ending(entry),
                omitted: !is_written,
            });
        }
        let name = path.file_name().unwrap_or_default();
        let description = Description {
            name: name.to_string_lossy().into_owned(),
            slot_count: Word(self.slot_count() as u32),
            header_sectors: Word(self.header_sectors().into()),
            header_padding: Hex::unless_blank(self.header_padding()),
            trailing: Hex(self.trailing().to_vec()),
            entries,
        };
        for part in spare_parts(self, &description) {
            extraction.record(part.digest);
        }
        extraction.finish(Kind::T, &description)
    }
}
