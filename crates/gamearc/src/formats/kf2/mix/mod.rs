//! MIX files and model packs.

mod pack;

use std::borrow::Cow;
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::FileBytes;
use gamearc_kf2::browse;
use gamearc_kf2::mix::{self, Archive, Layout};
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

/// Each layout with its name in a manifest.
const LAYOUTS: [(Layout, &str); 3] = [
    (Layout::Sized, "sized"),
    (Layout::Sizeless, "sizeless"),
    (Layout::ModelPack, "model pack"),
];

/// A MIX in a manifest.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Description {
    layout: String,
    #[serde(default, skip_serializing_if = "is_default")]
    trailing: Hex,
    #[serde(default, skip_serializing_if = "is_default")]
    checksum: bool,
    /// Every member in order, empty ones included.
    members: Vec<Item>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Item {
    size: Word,
    /// The zeros between it and the next member.
    #[serde(default, skip_serializing_if = "is_default")]
    padding: Word,
    /// It has no file because it was not extracted, and not because it was deleted.
    #[serde(default, skip_serializing_if = "is_default")]
    omitted: bool,
}

fn layout_name(layout: Layout) -> &'static str {
    let found = LAYOUTS.iter().find(|(other, _)| *other == layout);
    found.map_or("unknown", |(_, name)| name)
}

fn layout_named(name: &str) -> Option<Layout> {
    let (layout, _) = LAYOUTS
        .iter()
        .find(|(_, other)| other.eq_ignore_ascii_case(name))?;
    Some(*layout)
}

fn has_data(entry: &mix::Entry<'_>) -> bool {
    !entry.bytes().is_empty()
}

fn listed(entry: mix::Entry<'_>) -> Entry {
    let (kind, offset) = (entry.kind(), entry.offset());
    let details = match entry.role() {
        Some(role) => format!("{kind}, at {offset}, {role}"),
        None => format!("{kind}, at {offset}"),
    };
    numbered(entry.index(), kind, entry.bytes(), details)
}

fn label(index: usize) -> String {
    format!("member {index}")
}

fn trailing_part(archive: &Archive<impl AsRef<[u8]>>, description: &Description) -> Option<Part> {
    spare_bytes(
        "the trailing bytes",
        archive.trailing(),
        &description.trailing.0,
    )
}

fn own<'a>(archive: &'a Archive, entry: &Entry) -> Result<mix::Entry<'a>, Error> {
    archive.get(entry.index).ok_or_else(|| foreign_entry(entry))
}

impl Format for Archive {
    /// It is tried last, and takes a lone picture, model or sound as a MIX of one.
    fn recognises(file: &FileBytes) -> bool {
        gamearc_kf2::Kind::detect(file).is_some()
    }

    fn open_file(path: &Path) -> Result<crate::Archive, Error> {
        Ok(crate::Archive::Mix(Self::open(path)?.into()))
    }

    fn open_bytes(file: FileBytes) -> Result<crate::Archive, Error> {
        Ok(crate::Archive::Mix(Self::parse(file)?.into()))
    }

    fn from_any(archive: crate::Archive) -> Result<Self, crate::Archive> {
        match archive {
            crate::Archive::Mix(archive) => Ok(*archive),
            other => Err(other),
        }
    }

    fn pack(request: Request<'_>) -> Result<Vec<Warning>, Error> {
        let manifest = request.required_manifest()?;
        single_file(request, |folder, old| pack::pack(manifest, folder, old))
    }

    fn description(&self) -> String {
        format!("MIX ({})", layout_name(self.layout()))
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        Box::new(self.entries().filter(has_data).map(listed))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        let index = slot_in(name)?;
        self.get(index.into()).filter(has_data).map(listed)
    }

    fn has(&self, entry: &Entry) -> bool {
        self.get(entry.index).filter(has_data).map(listed).as_ref() == Some(entry)
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(own(self, entry)?.bytes().into())
    }

    fn nested(&self, entry: &Entry) -> Result<Option<crate::Archive>, Error> {
        Ok(browse::open_member(self, own(self, entry)?)?.map(any_archive))
    }

    fn decoded(&self, entry: &Entry) -> Result<Decoded, Error> {
        Ok(browse::decode_member(self, own(self, entry)?)?)
    }

    fn rebuilt(&self, entry: &Entry, new: Replacement<'_>) -> Result<Rebuilt, Error> {
        let mut edit = self.borrowed().edit();
        edit.set(entry.index, new.bytes)?;
        Ok(rebuilt(edit.finish()?, Warning::Kf2))
    }

    fn check(&self, _: &Job<'_>) -> Verified {
        Verified::of(self.verify(), Warning::Kf2)
    }

    fn extract(&self, mut extraction: Extraction<'_>) -> Result<Extracted, Error> {
        let planned = plan(self.list(), extraction.names(self.source().path()));
        let bytes = |index| self.get(index).map_or(&[][..], |entry| entry.bytes());
        let read = |&index: &usize| Ok(Some(bytes(index).into()));
        let digest = |&index: &usize| Digest::of(label(index), bytes(index));
        let written = extraction.write_all(&planned, read, digest);

        let item = |entry: mix::Entry<'_>| Item {
            size: Word(entry.bytes().len() as u32),
            padding: Word(entry.padding() as u32),
            omitted: false,
        };
        let mut members: Vec<_> = self.entries().map(item).collect();
        for (planned, is_written) in planned.iter().zip(written) {
            members[planned.entry].omitted = !is_written;
        }
        let description = Description {
            layout: layout_name(self.layout()).to_owned(),
            trailing: Hex(self.trailing().to_vec()),
            checksum: self.has_checksum(),
            members,
        };
        if let Some(part) = trailing_part(self, &description) {
            extraction.record(part.digest);
        }
        extraction.finish(Kind::Mix, &description)
    }
}
