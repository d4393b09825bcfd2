//! Reading the header and the file allocation table.

use gamearc_core::bytes;
use gamearc_core::fs::foreign_format;
use zerocopy::IntoBytes;

use crate::raw::{HEADER_LEN, Header, Record, SIGNATURE};
use crate::{Error, Version, cipher};

/// The header, and the records that it points at, deciphered.
pub(crate) struct Fat {
    pub(crate) header: Header,
    pub(crate) version: Version,
    pub(crate) records: Vec<Record>,
}

pub(crate) fn parse(file: &[u8]) -> Result<Fat, Error> {
    let start = &file[..file.len().min(SIGNATURE.len())];
    if start != SIGNATURE {
        return Err(match foreign_format(file) {
            Some(advice) => Error::Foreign(advice),
            None => Error::NotRff(start.escape_ascii().to_string()),
        });
    }
    // The version comes first, as Alpha's header is shorter.
    let number = u16::from_le_bytes(*bytes::record(file, 4, "the version")?);
    let version = Version::new(number)?;
    let header = *bytes::record::<Header>(file, 0, "the header")?;
    let records = parse_records(file, &header, version)?;
    Ok(Fat {
        header,
        version,
        records,
    })
}

fn parse_records(file: &[u8], header: &Header, version: Version) -> Result<Vec<Record>, Error> {
    let offset = header.fat_offset.get();
    let count = header.count.get();
    if count == 0 {
        return Ok(Vec::new());
    }
    if u64::from(offset) < HEADER_LEN {
        return Err(Error::FatInHeader(offset));
    }
    let stored = bytes::records::<Record>(file, offset.into(), count.into(), "the FAT")?;
    let records = deciphered(stored, version.fat_key(offset));
    let is_garbled = |record| looks_garbled(record, file.len());
    if records.iter().any(is_garbled) {
        let diagnosis = diagnose(stored, offset);
        return Err(Error::GarbledFat { version, diagnosis });
    }
    Ok(records)
}

/// Whether `record` both points past the end and has a cache slot that is not zero, which indicates
/// a wrong key. A record that only points past the end affects just its own entry.
pub(crate) fn looks_garbled(record: &Record, file_len: usize) -> bool {
    let end = u64::from(record.offset.get()) + u64::from(record.size.get());
    record.has_dirty_cache_slot() && end > file_len as u64
}

fn deciphered(stored: &[Record], key: Option<u32>) -> Vec<Record> {
    let mut records = stored.to_vec();
    if let Some(key) = key {
        cipher::apply(records.as_mut_bytes(), key);
    }
    records
}

/// Says why a FAT is garbled, by trying the other keys that archives are known to have.
fn diagnose(stored: &[Record], offset: u32) -> &'static str {
    let fits = |key| {
        let records = deciphered(stored, key);
        !records.iter().any(Record::has_dirty_cache_slot)
    };
    if fits(Version::V200.fat_key(offset)) {
        "it is not enciphered, so the version should be 0x200"
    } else if fits(Version::V300.fat_key(offset)) {
        "it uses the key for version 0x300, so the version number is wrong"
    } else if fits(Version::V301.fat_key(offset)) {
        "it uses the key for version 0x301, so the version number is wrong"
    } else if fits(Some(offset.wrapping_mul(2) | 1)) {
        "it uses the incorrect key that Camoto's gamearchive.js writes for version 0x300"
    } else {
        "it is damaged, or was written with a wrong key"
    }
}
