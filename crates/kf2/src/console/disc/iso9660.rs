//! The directory tree of the primary volume.

use std::collections::HashSet;

use gamearc_core::bytes;
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned, big_endian};

use super::SECTOR;
use super::sectors::{FIRST_DESCRIPTOR, IDENTIFIER, Sectors};
use crate::error::{Error, Result};

const PRIMARY: u8 = 1;
const MOST_DESCRIPTORS: u64 = 32;
const BLOCK_SIZE_AT: usize = 128;
const ROOT_AT: u64 = 156;
const IS_FOLDER: u8 = 2;
/// The standard allows 8.
const DEEPEST: usize = 32;

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Record {
    len: u8,
    /// Sectors of extended attributes before the data.
    attribute_sectors: u8,
    /// These two are followed by their big-endian twins.
    sector: [U32; 2],
    size: [U32; 2],
    date: [u8; 7],
    flags: u8,
    interleave: [u8; 2],
    volume: [U16; 2],
    name_len: u8,
}

/// What a CD-ROM XA disc puts behind a record's name.
#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct XaRecord {
    owner: [u8; 4],
    attributes: big_endian::U16,
    signature: [u8; 2],
}
const _: () = assert!(size_of::<Record>() == 33 && size_of::<XaRecord>() == 8);

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub parent: Option<usize>,
    pub name: Box<[u8]>,
    pub is_folder: bool,
    pub sector: u64,
    pub len: u64,
    xa_attributes: u16,
    depth: usize,
}

impl Node {
    pub fn is_marked_as_stream(&self) -> bool {
        self.xa_attributes & 0x3000 != 0
    }

    pub fn is_audio(&self) -> bool {
        self.xa_attributes & 0x4000 != 0
    }

    pub fn sectors(&self) -> std::ops::Range<u64> {
        self.sector..self.sector + self.len.div_ceil(SECTOR as u64)
    }

    /// `record` is all of one directory record.
    fn read(record: &[u8], parent: Option<usize>, depth: usize) -> Result<Self> {
        let fixed = bytes::record::<Record>(record, 0, "a directory record")?;
        let name = bytes::slice(
            record,
            size_of::<Record>() as u64,
            fixed.name_len.into(),
            "a file name",
        )?;
        let xa = bytes::record::<XaRecord>(
            record,
            (size_of::<Record>() + name.len()).next_multiple_of(2) as u64,
            "",
        );
        Ok(Self {
            parent,
            name: without_version(name).into(),
            is_folder: fixed.flags & IS_FOLDER != 0,
            sector: u64::from(fixed.sector[0].get()) + u64::from(fixed.attribute_sectors),
            len: fixed.size[0].get().into(),
            xa_attributes: xa
                .ok()
                .filter(|xa| xa.signature == *b"XA")
                .map_or(0, |xa| xa.attributes.get()),
            depth,
        })
    }
}

/// A file's name is stored with a dot even if it has no extension, and then a version.
fn without_version(name: &[u8]) -> &[u8] {
    match name.iter().rposition(|&byte| byte == b';') {
        Some(at) if name[at + 1..].iter().all(u8::is_ascii_digit) => {
            name[..at].strip_suffix(b".").unwrap_or(&name[..at])
        }
        _ => name,
    }
}

/// Every file and folder, with the root first.
#[derive(Debug, Clone)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    /// The folders that could not be read to their end.
    pub faults: Vec<(usize, Error)>,
}

impl Tree {
    pub fn read(image: &[u8], sectors: Sectors) -> Result<Self> {
        let descriptor = primary_descriptor(image, sectors)?;
        let block_size =
            bytes::record::<U16>(descriptor, BLOCK_SIZE_AT as u64, "the block size")?.get();
        if usize::from(block_size) != SECTOR {
            return Err(Error::invalid(
                "the volume descriptor's block size",
                BLOCK_SIZE_AT,
                block_size,
                "2048",
            ));
        }
        let root = Node::read(
            bytes::slice(descriptor, ROOT_AT, 34, "the root folder")?,
            None,
            0,
        )?;
        let mut tree = Self {
            nodes: vec![Node {
                is_folder: true,
                ..root
            }],
            faults: Vec::new(),
        };
        // Each sector is read once at most, whatever points to it.
        let mut visited = HashSet::new();
        tree.read_folder(image, sectors, 0, &mut visited)?;
        let mut index = 1;
        while let Some(node) = tree.nodes.get(index) {
            if node.is_folder
                && let Err(cause) = tree.read_folder(image, sectors, index, &mut visited)
            {
                tree.faults.push((index, cause));
            }
            index += 1;
        }
        Ok(tree)
    }

    fn read_folder(
        &mut self,
        image: &[u8],
        sectors: Sectors,
        folder: usize,
        visited: &mut HashSet<u64>,
    ) -> Result<()> {
        let depth = self.nodes[folder].depth + 1;
        if depth > DEEPEST {
            return Err(Error::too_many("levels of folders", depth, DEEPEST));
        }
        for sector in self.nodes[folder].sectors() {
            if !visited.insert(sector) {
                return Err(Error::Overlapping {
                    what: "the disc's folders",
                });
            }
            let (data, mut at) = (&image[sectors.data(image, sector, SECTOR)?], 0);
            // No record crosses a sector's end; zeros fill the rest.
            while let Some(&len @ 1..) = data.get(at) {
                let node = Node::read(
                    bytes::slice(data, at as u64, len.into(), "a directory record")?,
                    Some(folder),
                    depth,
                )?;
                // These two names stand for the folder itself and its parent.
                if !matches!(*node.name, [0 | 1]) {
                    self.nodes.push(node);
                }
                at += usize::from(len);
            }
        }
        Ok(())
    }

    fn names_upward(&self, index: usize) -> impl Iterator<Item = &[u8]> {
        let nodes = std::iter::successors(Some(&self.nodes[index]), |node| {
            Some(&self.nodes[node.parent?])
        });
        nodes
            .filter(|node| node.parent.is_some())
            .map(|node| &*node.name)
    }

    /// Whether these are the node's components, in any letter case.
    pub fn is_at<'a>(
        &self,
        index: usize,
        mut names: impl DoubleEndedIterator<Item = &'a str>,
    ) -> bool {
        let mut matches = |stored: &[u8]| {
            names
                .next_back()
                .is_some_and(|name| stored.eq_ignore_ascii_case(name.as_bytes()))
        };
        self.names_upward(index).all(&mut matches) && names.next().is_none()
    }

    /// The names from below the root down to the node.
    pub fn components(&self, index: usize) -> Vec<&[u8]> {
        let mut names: Vec<_> = self.names_upward(index).collect();
        names.reverse();
        names
    }

    pub fn path(&self, index: usize) -> String {
        String::from_utf8_lossy(&self.components(index).join(&b'/')).into_owned()
    }
}

fn primary_descriptor(image: &[u8], sectors: Sectors) -> Result<&[u8]> {
    for sector in FIRST_DESCRIPTOR..FIRST_DESCRIPTOR + MOST_DESCRIPTORS {
        let descriptor = &image[sectors.data(image, sector, SECTOR)?];
        if descriptor[0] == PRIMARY && descriptor[1..].starts_with(IDENTIFIER) {
            return Ok(descriptor);
        }
    }
    Err(Error::NoFileSystem)
}
