//! An RFF in a manifest.

use gamearc_rff::{self as rff, Flags, Name, raw};
use serde::{Deserialize, Serialize};
use zerocopy::{FromBytes, FromZeros, IntoBytes};

use super::Archive;
use crate::extract::Planned;
use crate::manifest::{Hex, Word, is_default};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub(super) struct Description {
    /// Hex in quotes, such as `"0x301"`.
    pub(super) version: String,
    pub(super) entries: Vec<Item>,
    /// The header as it was stored.
    #[serde(default)]
    pub(super) header: Hex,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) hidden_data: Vec<Hidden>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Hidden {
    pub(super) offset: Word,
    pub(super) bytes: Hex,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Item {
    pub(super) name: String,
    /// If it is absent, the file has the entry's name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) file: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) id: Option<Id>,
    #[serde(default, skip_serializing_if = "is_default")]
    flags: Vec<String>,
    #[serde(default)]
    time: Word,
    /// The offset and size that the data had. Entries that the user adds have none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) place: Option<(Word, Word)>,
    /// The whole record, if it holds more than the fields above can say.
    #[serde(default, skip_serializing_if = "is_default")]
    record: Hex,
    /// It has no file because it was not extracted, and not because it was deleted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) omitted: bool,
}

/// Scripts write some ids as negative numbers.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected an id: a whole number of 32 bits, or null"
)]
pub(super) enum Id {
    Unsigned(Word),
    Negative(i32),
}

/// Such as `preload`, with a bit that has no name in hex. The id's own flag is left out.
pub(super) fn flag_names(flags: Flags) -> impl Iterator<Item = String> {
    let bits = (1..8)
        .map(|bit| Flags::from_bits_retain(1 << bit))
        .filter(move |&flag| flags.contains(flag));
    bits.map(|flag| {
        flag.iter_names().next().map_or_else(
            || format!("{:#04x}", flag.bits()),
            |(name, _)| name.to_lowercase(),
        )
    })
}

fn parse_flag(name: &str) -> Result<Flags, String> {
    let unnamed = || {
        Some(Flags::from_bits_retain(
            u8::from_str_radix(name.strip_prefix("0x")?, 16).ok()?,
        ))
    };
    let flag = Flags::from_name(&name.trim().to_uppercase()).or_else(unnamed);
    flag.ok_or_else(|| {
        format!("{name:?} is no flag; there are preload, prelock, enciphered and external")
    })
}

impl Description {
    /// Takes each entry with whether it was written.
    pub(super) fn of(
        archive: &Archive,
        entries: impl Iterator<Item = (Planned<rff::Entry>, bool)>,
    ) -> Self {
        let hidden = |range: std::ops::Range<u64>| Hidden {
            offset: Word(range.start as u32),
            bytes: Hex(archive.source()[range.start as usize..range.end as usize].to_vec()),
        };
        Self {
            version: archive.version().to_string(),
            entries: entries
                .map(|(planned, is_written)| Item::of(planned, is_written))
                .collect(),
            header: Hex(archive.header().as_bytes().to_vec()),
            hidden_data: archive.hidden_data().into_iter().map(hidden).collect(),
        }
    }
}

impl Item {
    fn of(Planned { entry, name, file }: Planned<rff::Entry>, is_written: bool) -> Self {
        let stored = entry.raw();
        let mut item = Self {
            file: Some(file.to_string()),
            name,
            id: entry.id().map(|id| Id::Unsigned(Word(id.get()))),
            flags: flag_names(entry.flags()).collect(),
            time: Word(entry.time()),
            place: Some((Word(stored.offset.get()), Word(stored.size.get()))),
            record: Hex::default(),
            omitted: !is_written && !entry.flags().contains(Flags::EXTERNAL),
        };
        if item.to_record().as_ref() != Ok(stored) {
            item.record = Hex(stored.as_bytes().to_vec());
        }
        item
    }

    /// The stored record, if there is one, with whatever the other fields now say.
    pub(super) fn to_record(&self) -> Result<raw::Record, String> {
        let mut record = match &self.record.0[..] {
            [] => raw::Record::new_zeroed(),
            bytes => {
                raw::Record::read_from_bytes(bytes).map_err(|_| "`record` must have 48 bytes")?
            }
        };
        if self.record.0.is_empty() || record.name().to_string() != self.name {
            record.set_name(
                self.name
                    .parse::<Name>()
                    .map_err(|cause| cause.to_string())?,
            );
        }
        let mut flags = self
            .flags
            .iter()
            .map(|name| parse_flag(name))
            .collect::<Result<Flags, _>>()?;
        flags.set(Flags::HAS_ID, self.id.is_some());
        match self.id {
            Some(Id::Unsigned(id)) => record.id = id.0.into(),
            Some(Id::Negative(id)) => record.id = id.cast_unsigned().into(),
            None if record.flags & Flags::HAS_ID.bits() != 0 => record.id = 0.into(),
            None => {}
        }
        let (offset, size) = self.place.unwrap_or_default();
        Ok(raw::Record {
            offset: offset.0.into(),
            size: size.0.into(),
            time: self.time.0.into(),
            flags: flags.bits(),
            ..record
        })
    }
}
