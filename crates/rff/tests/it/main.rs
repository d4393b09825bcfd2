//! Tests of `gamearc-rff` through its public API.

mod corpus;
mod edit;
mod read;
mod script;

use gamearc_rff::{Archive, Builder, Id};

/// Name, id, flags and data of each entry.
type Listing = Vec<(String, Option<u32>, u8, Vec<u8>)>;

fn listing(archive: &Archive<impl AsRef<[u8]>>) -> Listing {
    let row = |entry: gamearc_rff::Entry| {
        (
            entry.name().to_string(),
            entry.id().map(Id::get),
            entry.flags().bits(),
            archive.read(entry).unwrap().into_owned(),
        )
    };
    archive.entries().map(row).collect()
}

fn built(builder: Builder<impl AsRef<[u8]>>) -> Archive<Vec<u8>> {
    Archive::parse(builder.finish().unwrap().0).unwrap()
}

/// A plain FAT record.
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
    let (offset, count) = (32 + data.len() as u32, records.len() as u32);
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
