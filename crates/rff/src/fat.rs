//! Reading the header and the file allocation table.

use gamearc_core::bytes;
use zerocopy::IntoBytes;

use crate::raw::{HEADER_LEN, Header, Record, SIGNATURE};
use crate::{Error, Version, cipher};

pub(crate) fn parse(file: &[u8]) -> Result<(Header, Version, Vec<Record>), Error> {
    let start = &file[..file.len().min(SIGNATURE.len())];
    if start != SIGNATURE {
        return Err(Error::NotRff(start.escape_ascii().to_string()));
    }
    // The version comes first, as Alpha's header is shorter.
    let version = Version::new(u16::from_le_bytes(*bytes::record(file, 4, "the version")?))?;
    let header = *bytes::record::<Header>(file, 0, "the header")?;
    let offset = header.fat_offset.get();
    if header.count == 0 {
        return Ok((header, version, Vec::new()));
    }
    if u64::from(offset) < HEADER_LEN {
        return Err(Error::FatInHeader(offset));
    }
    let stored =
        bytes::records::<Record>(file, offset.into(), header.count.get().into(), "the FAT")?;
    let records = deciphered(stored, version.fat_key(offset));
    if records
        .iter()
        .any(|record| looks_garbled(record, file.len()))
    {
        return Err(Error::GarbledFat {
            version,
            diagnosis: diagnose(stored, offset),
        });
    }
    Ok((header, version, records))
}

/// An entry that points past the end costs only that entry. If it also has junk where zeros belong, the key is wrong.
pub(crate) fn looks_garbled(record: &Record, file_len: usize) -> bool {
    record.cache_slot != [0; 16]
        && u64::from(record.offset.get()) + u64::from(record.size.get()) > file_len as u64
}

fn deciphered(stored: &[Record], key: Option<u32>) -> Vec<Record> {
    let mut records = stored.to_vec();
    if let Some(key) = key {
        cipher::apply(records.as_mut_bytes(), key);
    }
    records
}

fn diagnose(stored: &[Record], offset: u32) -> &'static str {
    let known_keys = [
        (
            Version::V200.fat_key(offset),
            "it is not enciphered, so the version should be 0x200",
        ),
        (
            Version::V300.fat_key(offset),
            "it has the key of 0x300, so the version number is wrong",
        ),
        (
            Version::V301.fat_key(offset),
            "it has the key of 0x301, so the version number is wrong",
        ),
        (
            Some(offset.wrapping_mul(2) | 1),
            "it has the wrong key that Camoto's gamearchive.js uses for 0x300",
        ),
    ];
    let fits = |key| {
        deciphered(stored, key)
            .iter()
            .all(|record| record.cache_slot == [0; 16])
    };
    let fitting = known_keys.into_iter().find(|&(key, _)| fits(key));
    fitting.map_or(
        "it is damaged, or was written with a wrong key",
        |(_, diagnosis)| diagnosis,
    )
}
