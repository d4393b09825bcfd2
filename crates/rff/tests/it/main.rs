//! Tests of `gamearc-rff` through its public API.

mod corpus;
mod edit;
mod messages;
mod overlay;
mod pitch;
mod read;
mod script;
mod sounds;
mod wav;
mod write_to;

use gamearc_rff::{Archive, Builder, Entry, Id};

/// What the tests compare of an entry.
#[derive(Debug, Clone, PartialEq)]
struct Row {
    name: String,
    id: Option<u32>,
    flags: u8,
    data: Vec<u8>,
}

fn row(name: &str, id: Option<u32>, flags: u8, data: &[u8]) -> Row {
    Row {
        name: name.to_owned(),
        id,
        flags,
        data: data.to_vec(),
    }
}

fn listing(archive: &Archive<impl AsRef<[u8]>>) -> Vec<Row> {
    let row_of = |entry: Entry| Row {
        name: entry.name().to_string(),
        id: entry.id().map(Id::get),
        flags: entry.flags().bits(),
        data: archive.read(entry).unwrap().into_owned(),
    };
    archive.entries().map(row_of).collect()
}

fn built(builder: Builder<impl AsRef<[u8]>>) -> Archive<Vec<u8>> {
    Archive::parse(builder.finish().unwrap().0).unwrap()
}

/// A FAT record that is not enciphered. `name` is as stored: the extension, then the stem.
fn record(offset: u32, size: u32, flags: u8, name: &[u8; 11], id: u32) -> Vec<u8> {
    [
        &[0; 16][..],
        &offset.to_le_bytes(),
        &size.to_le_bytes(),
        &[0; 8],
        &[flags],
        name,
        &id.to_le_bytes(),
    ]
    .concat()
}

/// A 0x200 archive with junk in its padding: `data` from offset 32, the FAT, then `tail`.
fn plain_archive(data: &[u8], records: &[Vec<u8>], tail: &[u8]) -> Vec<u8> {
    let offset = 32 + data.len() as u32;
    let count = records.len() as u32;
    [
        b"RFF\x1a\x00\x02??",
        &offset.to_le_bytes()[..],
        &count.to_le_bytes(),
        &[0xee; 16],
        data,
        &records.concat(),
        tail,
    ]
    .concat()
}
