//! An RFF in a manifest.

use gamearc_rff::{self as rff, Builder, Flags, Name, Version, raw};
use serde::{Deserialize, Serialize};
use zerocopy::{FromBytes, FromZeros, IntoBytes};

use super::Archive;
use crate::extract::Planned;
use crate::json::{Hex, Word, is_default};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub(super) struct Description {
    /// Hex in quotes, such as `"0x301"`.
    version: String,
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
    offset: Word,
    pub(super) bytes: Hex,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Item {
    pub(super) name: String,
    /// If it is absent, the file has the entry's name.
    #[serde(default, skip_serializing_if = "is_default")]
    file: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) id: Option<Id>,
    #[serde(default, skip_serializing_if = "is_default")]
    flags: Vec<String>,
    #[serde(default)]
    pub(super) time: Word,
    /// Entries that the user adds have none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) place: Option<Place>,
    /// The whole record, if it holds more than the fields above can say.
    #[serde(default, skip_serializing_if = "is_default")]
    record: Hex,
    /// It has no file because it was not extracted, and not because it was deleted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) omitted: bool,
}

/// The offset and the size that an entry's data had. The manifest writes them as an array.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Place(Word, Word);

impl Place {
    pub(super) fn size(self) -> Word {
        self.1
    }

    pub(super) fn of(record: &raw::Record) -> Self {
        Self(Word(record.offset.get()), Word(record.size.get()))
    }
}

/// An entry's id, which may be written as a negative number, as some scripts do.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected an id: a whole number of 32 bits, or null"
)]
pub(super) enum Id {
    Unsigned(Word),
    Negative(i32),
}

/// The name of each flag, such as `preload`, or its hex if it has none. The id's own flag is left
/// out.
pub(super) fn flag_names(flags: Flags) -> Vec<String> {
    let mut names = Vec::new();
    for bit in 1..u8::BITS {
        let flag = Flags::from_bits_retain(1 << bit);
        if !flags.contains(flag) {
            continue;
        }
        match flag.iter_names().next() {
            Some((name, _)) => names.push(name.to_lowercase()),
            None => names.push(format!("{:#04x}", flag.bits())),
        }
    }
    names
}

/// The reverse of [`flag_names`], for one flag.
fn parse_flag(name: &str) -> Result<Flags, String> {
    if let Some(flag) = Flags::from_name(&name.trim().to_uppercase()) {
        return Ok(flag);
    }
    if let Some(hex) = name.strip_prefix("0x")
        && let Ok(bits) = u8::from_str_radix(hex, 16)
    {
        return Ok(Flags::from_bits_retain(bits));
    }
    Err(format!(
        "{name:?} is not a flag; the flags are preload, prelock, enciphered and external"
    ))
}

impl Description {
    /// Describes `archive`. `written` says for each of `planned` whether it became a file.
    pub(super) fn of(
        archive: &Archive,
        planned: Vec<Planned<rff::Entry>>,
        written: &[bool],
    ) -> Self {
        let mut entries = Vec::new();
        for (planned, &is_written) in planned.into_iter().zip(written) {
            entries.push(Item::of(planned, is_written));
        }
        let mut hidden_data = Vec::new();
        for range in archive.hidden_data() {
            let bytes = &archive.source()[range.start as usize..range.end as usize];
            hidden_data.push(Hidden {
                offset: Word(range.start as u32),
                bytes: Hex(bytes.to_vec()),
            });
        }
        Self {
            version: archive.version().to_string(),
            entries,
            header: Hex(archive.header().as_bytes().to_vec()),
            hidden_data,
        }
    }

    /// A builder with the header and the hidden data, and no entries yet.
    pub(super) fn to_builder(&self) -> Result<Builder, String> {
        let number = parse_version(&self.version)
            .ok_or(r#"the archive's `version` must be like "0x301""#)?;
        let version = Version::new(number).map_err(|cause| cause.to_string())?;
        let mut builder = Builder::new(version);
        if !self.header.0.is_empty() {
            let header = raw::Header::read_from_bytes(&self.header.0)
                .map_err(|_| "`header` must have 32 bytes")?;
            builder = Builder::from_raw(header).map_err(|cause| cause.to_string())?;
            builder.set_version(version);
        }
        for hidden in &self.hidden_data {
            builder.push_hidden(hidden.offset.0, hidden.bytes.0.clone());
        }
        Ok(builder)
    }
}

/// Parses a 16-bit number, which is written as an id is: in decimal or hex.
fn parse_version(text: &str) -> Option<u16> {
    let number: rff::Id = text.parse().ok()?;
    u16::try_from(number.get()).ok()
}

impl Item {
    fn of(Planned { entry, name, file }: Planned<rff::Entry>, is_written: bool) -> Self {
        let stored = entry.raw();
        let mut item = Self {
            file: Some(file.to_string()),
            name,
            id: entry.id().map(|id| Id::Unsigned(Word(id.get()))),
            flags: flag_names(entry.flags()),
            time: Word(entry.time()),
            place: Some(Place::of(stored)),
            record: Hex::default(),
            omitted: !is_written && !entry.flags().contains(Flags::EXTERNAL),
        };
        if item.to_record().as_ref() != Ok(stored) {
            item.record = Hex(stored.as_bytes().to_vec());
        }
        item
    }

    /// The path of its file in the folder.
    pub(super) fn file_name(&self) -> &str {
        self.file.as_deref().unwrap_or(&self.name)
    }

    /// The stored record, if there is one, with whatever the other fields now say.
    pub(super) fn to_record(&self) -> Result<raw::Record, String> {
        let is_stored = !self.record.0.is_empty();
        let mut record = raw::Record::new_zeroed();
        if is_stored {
            record = raw::Record::read_from_bytes(&self.record.0)
                .map_err(|_| "`record` must have 48 bytes")?;
        }
        // A stored name may be one that does not parse, so it stays unless the user changed it.
        if !is_stored || record.name().to_string() != self.name {
            let name = self
                .name
                .parse::<Name>()
                .map_err(|cause| cause.to_string())?;
            record.set_name(name);
        }
        let mut flags = Flags::empty();
        for name in &self.flags {
            flags |= parse_flag(name)?;
        }
        flags.set(Flags::HAS_ID, self.id.is_some());
        match self.id {
            Some(Id::Unsigned(id)) => record.id = id.0.into(),
            Some(Id::Negative(id)) => record.id = id.cast_unsigned().into(),
            None if record.flags & Flags::HAS_ID.bits() != 0 => record.id = 0.into(),
            None => {}
        }
        let Place(offset, size) = self.place.unwrap_or_default();
        Ok(raw::Record {
            offset: offset.0.into(),
            size: size.0.into(),
            time: self.time.0.into(),
            flags: flags.bits(),
            ..record
        })
    }
}
