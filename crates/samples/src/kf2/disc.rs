use std::collections::{BTreeMap, BTreeSet};

use gamearc_kf2::t::SECTOR;

use super::{full_game_files, game_files, mode2_sector};

const DESCRIPTOR: usize = 16;
const FIRST_FOLDER: usize = 18;

/// What a directory record points to.
#[derive(Clone, Copy)]
enum Target {
    Folder { sector: usize },
    File { sector: usize, len: usize },
}

/// A 32-bit number as ISO 9660 stores it: little-endian, and then big-endian.
fn both_orders(value: usize) -> Vec<u8> {
    [(value as u32).to_le_bytes(), (value as u32).to_be_bytes()].concat()
}

/// A directory record with the extension of an XA disc.
fn record(name: &str, target: Target) -> Vec<u8> {
    let is_folder = matches!(target, Target::Folder { .. });
    let (sector, len) = match target {
        Target::Folder { sector } => (sector, SECTOR),
        Target::File { sector, len } => (sector, len),
    };
    let mut record = vec![0, 0]; // its length, set below, and no extended attributes
    record.extend(both_orders(sector));
    record.extend(both_orders(len));
    record.extend([95, 7, 21, 0, 0, 0, 0]); // the date
    record.push(if is_folder { 2 } else { 0 });
    record.extend([0, 0]); // not interleaved
    record.extend([1, 0, 0, 1]); // the volume's number
    record.push(name.len() as u8);
    record.extend(name.bytes());
    record.resize(record.len().next_multiple_of(2), 0);

    let xa_attributes: u16 = if is_folder { 0x8d55 } else { 0x0d55 };
    record.extend([0; 4]); // the owner
    record.extend(xa_attributes.to_be_bytes());
    record.extend(b"XA\0\0\0\0\0\0");
    record[0] = record.len() as u8;
    record
}

/// A path's folder, which is empty for the root, and its last name.
fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// The sector of each folder that `files` are in or below, by its path.
fn folder_sectors<'a>(files: &[(&'a str, Vec<u8>)]) -> BTreeMap<&'a str, usize> {
    let mut folders = BTreeSet::from([""]);
    for (path, _) in files {
        for (end, _) in path.match_indices('/') {
            folders.insert(&path[..end]);
        }
    }
    folders.into_iter().zip(FIRST_FOLDER..).collect()
}

/// Overwrites a part of one sector. Bytes that do not fit in it are a panic.
fn put(image: &mut [u8], sector: usize, at: usize, bytes: &[u8]) {
    let sector = &mut image[sector * SECTOR..][..SECTOR];
    sector[at..][..bytes.len()].copy_from_slice(bytes);
}

/// Writes the primary volume descriptor, and the one that ends the list of descriptors.
fn put_descriptors(image: &mut [u8]) {
    let sector_count = both_orders(image.len() / SECTOR);
    let block_size = [0, 8, 8, 0];
    // Here the root's record has no room for the XA extension.
    let mut root = record(
        "\0",
        Target::Folder {
            sector: FIRST_FOLDER,
        },
    );
    root.truncate(34);
    root[0] = 34;

    put(image, DESCRIPTOR, 0, b"\x01CD001\x01\0PLAYSTATION");
    put(image, DESCRIPTOR, 80, &sector_count);
    put(image, DESCRIPTOR, 128, &block_size);
    put(image, DESCRIPTOR, 156, &root);
    put(image, DESCRIPTOR + 1, 0, b"\xffCD001\x01");
}

/// An ISO 9660 image of plain sectors, without path tables. Each folder's records must fit in a
/// sector.
pub fn iso(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let folders = folder_sectors(files);
    let mut listings = BTreeMap::<&str, Vec<u8>>::new();
    for (&path, &sector) in &folders {
        let (parent, name) = split(path);
        let this_folder = Target::Folder { sector };
        let parent_folder = Target::Folder {
            sector: folders[parent],
        };
        let listing = [record("\0", this_folder), record("\x01", parent_folder)];
        listings.insert(path, listing.concat());
        if !path.is_empty() {
            let parent_listing = listings.entry(parent).or_default();
            parent_listing.extend(record(name, this_folder));
        }
    }

    let mut image = vec![0; (FIRST_FOLDER + folders.len()) * SECTOR];
    for (path, bytes) in files {
        let (folder, name) = split(path);
        let file = Target::File {
            sector: image.len() / SECTOR,
            len: bytes.len(),
        };
        let listing = listings.entry(folder).or_default();
        listing.extend(record(&format!("{name};1"), file));
        image.extend(bytes);
        image.resize(image.len().next_multiple_of(SECTOR), 0);
    }
    for (path, listing) in listings {
        put(&mut image, folders[path], 0, &listing);
    }
    put_descriptors(&mut image);
    image
}

/// A plain image as Mode 2 Form 1 sectors of 2352 bytes. None is marked as the end of a file.
pub fn raw_sectors(plain: &[u8]) -> Vec<u8> {
    let mut image = Vec::new();
    for (number, data) in plain.chunks(SECTOR).enumerate() {
        image.extend(mode2_sector(number, [0, 0, 8, 0], data));
    }
    image
}

/// The [`game_files`] on sectors of 2048 bytes: a `.iso`.
pub fn plain_disc() -> Vec<u8> {
    iso(&game_files())
}

/// The [`game_files`] on sectors of 2352 bytes: a `.bin`.
pub fn raw_disc() -> Vec<u8> {
    raw_sectors(&plain_disc())
}

/// The [`full_game_files`] on sectors of 2352 bytes.
pub fn full_disc() -> Vec<u8> {
    raw_sectors(&iso(&full_game_files()))
}

/// The cue sheet of a [`raw_disc`] with this file name.
pub fn cue_sheet(image: &str) -> String {
    format!("FILE \"{image}\" BINARY\r\n  TRACK 01 MODE2/2352\r\n    INDEX 01 00:00:00\r\n")
}
