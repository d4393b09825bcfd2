use std::collections::{BTreeMap, BTreeSet};

use gamearc_kf2::t::SECTOR;

use super::game_files;

const DESCRIPTOR: usize = 16;
const FIRST_FOLDER: usize = 18;

fn both_orders(value: usize) -> Vec<u8> {
    [(value as u32).to_le_bytes(), (value as u32).to_be_bytes()].concat()
}

/// A directory record with the extension of an XA disc.
fn record(name: &str, sector: usize, len: usize, is_folder: bool) -> Vec<u8> {
    let mut record = [
        vec![0, 0],
        both_orders(sector),
        both_orders(len),
        vec![95, 7, 21, 0, 0, 0, 0],
    ]
    .concat();
    record.extend([u8::from(is_folder) << 1, 0, 0, 1, 0, 0, 1, name.len() as u8]);
    record.extend(name.bytes());
    record.resize(record.len().next_multiple_of(2), 0);
    record.extend([
        0,
        0,
        0,
        0,
        if is_folder { 0x8d } else { 0x0d },
        0x55,
        b'X',
        b'A',
        0,
        0,
        0,
        0,
        0,
        0,
    ]);
    record[0] = record.len() as u8;
    record
}

fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// An ISO 9660 image of plain sectors, without path tables. Each folder's records must fit in a
/// sector.
pub fn iso(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let parents = files
        .iter()
        .flat_map(|(path, _)| path.match_indices('/').map(|(end, _)| &path[..end]));
    let folders: BTreeMap<_, _> = parents
        .chain([""])
        .collect::<BTreeSet<_>>()
        .into_iter()
        .zip(FIRST_FOLDER..)
        .collect();
    let mut image = vec![0; (FIRST_FOLDER + folders.len()) * SECTOR];
    let mut listings = BTreeMap::<&str, Vec<u8>>::new();
    for (&path, &sector) in &folders {
        let (parent, name) = split(path);
        listings.insert(
            path,
            [
                record("\0", sector, SECTOR, true),
                record("\x01", folders[parent], SECTOR, true),
            ]
            .concat(),
        );
        if !path.is_empty() {
            listings
                .entry(parent)
                .or_default()
                .extend(record(name, sector, SECTOR, true));
        }
    }
    for (path, bytes) in files {
        let (folder, name) = split(path);
        listings.entry(folder).or_default().extend(record(
            &format!("{name};1"),
            image.len() / SECTOR,
            bytes.len(),
            false,
        ));
        image.extend(bytes);
        image.resize(image.len().next_multiple_of(SECTOR), 0);
    }
    let sectors = image.len() / SECTOR;
    let mut put = |sector: usize, at: usize, bytes: &[u8]| {
        image[sector * SECTOR..][..SECTOR][at..][..bytes.len()].copy_from_slice(bytes);
    };
    for (path, listing) in listings {
        put(folders[path], 0, &listing);
    }
    put(DESCRIPTOR, 0, b"\x01CD001\x01\0PLAYSTATION");
    put(DESCRIPTOR, 80, &both_orders(sectors));
    put(DESCRIPTOR, 128, &[0, 8, 8, 0]);
    put(
        DESCRIPTOR,
        156,
        &[&[34], &record("\0", FIRST_FOLDER, SECTOR, true)[1..34]].concat(),
    );
    put(DESCRIPTOR + 1, 0, b"\xffCD001\x01");
    image
}

/// A plain image as Mode 2 Form 1 sectors of 2352 bytes. Their error-correcting codes are left as
/// zeros.
pub fn raw_sectors(plain: &[u8]) -> Vec<u8> {
    let decimal = |value: usize| (value / 10 * 16 + value % 10) as u8;
    let sector = |(data, time): (&[u8], usize)| {
        let address = [
            decimal(time / 4500),
            decimal(time / 75 % 60),
            decimal(time % 75),
            2,
        ];
        [
            &[0][..],
            &[0xff; 10],
            &[0],
            &address,
            &[0, 0, 8, 0, 0, 0, 8, 0],
            data,
            &[0; 280],
        ]
        .concat()
    };
    plain.chunks(SECTOR).zip(150..).flat_map(sector).collect()
}

/// The [`game_files`] on sectors of 2048 bytes: a `.iso`.
pub fn plain_disc() -> Vec<u8> {
    iso(&game_files())
}

/// The [`game_files`] on sectors of 2352 bytes: a `.bin`.
pub fn raw_disc() -> Vec<u8> {
    raw_sectors(&plain_disc())
}

/// The cue sheet of a [`raw_disc`] with this file name.
pub fn cue_sheet(image: &str) -> String {
    format!("FILE \"{image}\" BINARY\r\n  TRACK 01 MODE2/2352\r\n    INDEX 01 00:00:00\r\n")
}
