use std::borrow::Cow;
use std::path::Path;

use gamearc_core::{Job, fs};
use gamearc_kf2::mix::{self, Archive, Builder, Layout};
use serde::{Deserialize, Serialize};

use super::{files_by_slot, numbered, plan, slot_in};
use crate::extract::Extraction;
use crate::folder::Folder;
use crate::formats::{Format, not_ours};
use crate::manifest::{self, Hex, Kind, Manifest, Word, is_default};
use crate::{Entry, Error, Extracted, Verified, Warning};

const LAYOUTS: [(Layout, &str); 3] = [
    (Layout::Sized, "sized"),
    (Layout::Sizeless, "sizeless"),
    (Layout::ModelPack, "model pack"),
];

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
    #[serde(default, skip_serializing_if = "is_default")]
    omitted: bool,
}

fn layout_name(layout: Layout) -> &'static str {
    LAYOUTS
        .iter()
        .find(|(other, _)| *other == layout)
        .map_or("unknown", |(_, name)| name)
}

fn listed(entry: mix::Entry<'_>) -> Entry {
    numbered(
        entry.index(),
        entry.kind(),
        entry.bytes(),
        format!("{}, at {}", entry.kind(), entry.offset()),
    )
}

impl Format for Archive {
    fn description(&self) -> String {
        format!("MIX ({})", layout_name(self.layout()))
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        Box::new(
            self.entries()
                .filter(|entry| !entry.bytes().is_empty())
                .map(listed),
        )
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        self.get(slot_in(name)?.into())
            .filter(|entry| !entry.bytes().is_empty())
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
        let read = |&index: &usize| Ok(self.get(index).map(|entry| entry.bytes().into()));
        let (is_written, extracted) = extraction.write_all(
            &plan(self.list(), extraction.names(self.source().path())),
            read,
            Vec::new(),
        );
        let mut is_written = is_written.into_iter();
        let item = |entry: mix::Entry<'_>| Item {
            size: Word(entry.bytes().len() as u32),
            padding: Word(entry.padding() as u32),
            omitted: !entry.bytes().is_empty() && is_written.next() != Some(true),
        };
        let description = Description {
            layout: layout_name(self.layout()).to_owned(),
            trailing: Hex(self.trailing().to_vec()),
            checksum: self.has_checksum(),
            members: self.entries().map(item).collect(),
        };
        manifest::write(&extraction.folder, Kind::Mix, &description)?;
        Ok(extracted)
    }
}

pub(crate) fn pack(
    manifest: &Manifest,
    folder: Folder,
    path: &Path,
) -> Result<Vec<Warning>, Error> {
    let (description, files) = (manifest.archive::<Description>()?, files_by_slot(folder)?);
    let old = crate::pack::replaced(path, &["mix", "d"], |archive| {
        if let crate::Archive::Mix(archive) = archive {
            Some(archive)
        } else {
            None
        }
    })?;
    let layout = LAYOUTS
        .iter()
        .find(|(_, name)| name.eq_ignore_ascii_case(&description.layout));
    let layout = layout
        .ok_or_else(|| {
            manifest.fault("`layout` must be \"sized\", \"sizeless\" or \"model pack\"")
        })?
        .0;
    let mut builder = Builder::new(layout);
    builder
        .set_trailing(description.trailing.0)
        .set_checksum(description.checksum);

    let (count, mut warnings) = (
        description
            .members
            .len()
            .max(files.last_key_value().map_or(0, |(last, _)| last + 1)),
        Vec::new(),
    );
    for index in 0..count {
        let item = description.members.get(index);
        let bytes = match files.get(&index) {
            Some(file) => fs::read(file)?,
            None if item.is_some_and(|item| item.omitted) => {
                let kept = old
                    .as_ref()
                    .filter(|old| old.entries().len() >= description.members.len())
                    .and_then(|old| old.get(index));
                kept.ok_or_else(|| Error::NotExtracted(format!("member {index}")))?
                    .bytes()
                    .to_vec()
            }
            None => Vec::new(),
        };
        let len = bytes.len();
        builder.push(bytes);
        match item.filter(|_| index + 1 < description.members.len()) {
            Some(item) if item.size.0 as usize == len => {
                builder.set_padding(index, item.padding.0 as usize)?;
            }
            Some(item) if layout == Layout::Sizeless => {
                warnings.push(Warning::MemberResized {
                    index,
                    old: item.size.0 as usize,
                    new: len,
                });
            }
            _ => {}
        }
    }
    drop(old);
    warnings.extend(builder.save(path)?.into_iter().map(Warning::Kf2));
    Ok(warnings)
}
