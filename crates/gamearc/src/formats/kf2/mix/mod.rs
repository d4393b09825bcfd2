//! MIX files and model packs.

mod pack;

use std::borrow::Cow;

use gamearc_core::Job;
use gamearc_kf2::mix::{self, Archive, Layout};
use serde::{Deserialize, Serialize};

pub(crate) use self::pack::pack;
use super::{numbered, plan, slot_in, spare_bytes};
use crate::extract::Extraction;
use crate::formats::{Format, foreign_entry};
use crate::guard::Part;
use crate::json::{Hex, Word, is_default};
use crate::manifest::Kind;
use crate::record::Digest;
use crate::{Entry, Error, Extracted, Verified, Warning};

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
    let details = format!("{}, at {}", entry.kind(), entry.offset());
    numbered(entry.index(), entry.kind(), entry.bytes(), details)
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

impl Format for Archive {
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

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        let member = self
            .get(entry.position)
            .ok_or_else(|| foreign_entry(entry))?;
        Ok(member.bytes().into())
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
