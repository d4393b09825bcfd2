//! The volume descriptors of ISO 9660.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned, big_endian};

use super::record::{BothOrders, Extent, Record};
use super::sectors::{FIRST_DESCRIPTOR, IDENTIFIER, SECTOR, Sectors};
use crate::error::{Error, Result};

const PRIMARY: u8 = 1;
const SUPPLEMENTARY: u8 = 2;
const TERMINATOR: u8 = 255;
const MOST_DESCRIPTORS: u64 = 32;

/// The start of a primary or supplementary descriptor.
#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Descriptor {
    kind: u8,
    identifier: [u8; 5],
    version_and_names: [u8; 74],
    /// In sectors.
    size: BothOrders,
    character_sets_and_volume_numbers: [u8; 40],
    block_size: U16,
    block_size_big_endian: big_endian::U16,
    path_table_len: BothOrders,
    /// The first sectors of the table and of its optional copy, or 0.
    path_tables: [U32; 2],
    path_tables_big_endian: [big_endian::U32; 2],
    root_record: [u8; 34],
}
const _: () = assert!(Volume::ROOT_RECORD_AT == 156);

/// One descriptor: that of the primary list of files, or of a further one such as Joliet's.
#[derive(Clone, Copy)]
pub(super) struct Volume<'a> {
    pub sector: u64,
    descriptor: &'a Descriptor,
}

impl<'a> Volume<'a> {
    pub const ROOT_RECORD_AT: usize = std::mem::offset_of!(Descriptor, root_record);

    fn at(image: &'a [u8], sectors: Sectors, sector: u64) -> Result<Self> {
        let data = &image[sectors.data(image, sector, SECTOR)?];
        let descriptor = bytes::record(data, 0, "a volume descriptor")?;
        Ok(Self { sector, descriptor })
    }

    fn is(self, kind: u8) -> bool {
        self.descriptor.kind == kind && self.descriptor.identifier == *IDENTIFIER
    }

    pub fn primary(image: &'a [u8], sectors: Sectors) -> Result<Self> {
        for sector in FIRST_DESCRIPTOR..FIRST_DESCRIPTOR + MOST_DESCRIPTORS {
            let volume = Self::at(image, sectors, sector)?;
            if volume.is(PRIMARY) {
                return Ok(volume);
            }
        }
        Err(Error::NoFileSystem)
    }

    /// The number of sectors that the descriptor states.
    pub fn size(self) -> u64 {
        self.descriptor.size.get()
    }

    /// Writes `size` into the descriptor at the start of `data`.
    pub fn set_size(data: &mut [u8], size: u32) {
        if let Ok((descriptor, _)) = Descriptor::mut_from_prefix(data) {
            descriptor.size = BothOrders::new(size);
        }
    }

    /// The record of the root folder. Fails unless the volume counts in sectors of 2048 bytes.
    pub fn root(self) -> Result<Record> {
        let block_size = self.descriptor.block_size.get();
        if usize::from(block_size) != SECTOR {
            let what = "the volume descriptor's block size";
            let offset = std::mem::offset_of!(Descriptor, block_size);
            return Err(Error::invalid(what, offset, block_size, "2048"));
        }
        let mut root = Record::read(&self.descriptor.root_record)?;
        root.is_folder = true;
        Ok(root)
    }

    /// The sectors of each path table.
    fn path_tables(self) -> Vec<Range<u64>> {
        let little_endian = self.descriptor.path_tables.map(U32::get);
        let big_endian = self
            .descriptor
            .path_tables_big_endian
            .map(big_endian::U32::get);
        let mut tables = Vec::new();
        for sector in little_endian.into_iter().chain(big_endian) {
            if sector != 0 {
                let table = Extent {
                    sector: sector.into(),
                    len: self.descriptor.path_table_len.get(),
                };
                tables.push(table.sectors());
            }
        }
        tables
    }
}

/// All descriptors of a disc.
pub(super) struct Volumes<'a> {
    pub primary: Volume<'a>,
    pub supplementary: Vec<Volume<'a>>,
    /// The sectors of the descriptors and of their path tables.
    pub sectors: Vec<Range<u64>>,
}

impl<'a> Volumes<'a> {
    pub fn read(image: &'a [u8], sectors: Sectors) -> Result<Self> {
        let primary = Volume::primary(image, sectors)?;
        let mut supplementary = Vec::new();
        let mut end = primary.sector + 1;
        for sector in FIRST_DESCRIPTOR..FIRST_DESCRIPTOR + MOST_DESCRIPTORS {
            let volume = match Volume::at(image, sectors, sector) {
                Ok(volume) if volume.descriptor.identifier == *IDENTIFIER => volume,
                _ => break,
            };
            end = end.max(sector + 1);
            if volume.is(TERMINATOR) {
                break;
            }
            if volume.is(SUPPLEMENTARY) {
                supplementary.push(volume);
            }
        }

        let mut used = primary.path_tables();
        for volume in &supplementary {
            used.extend(volume.path_tables());
        }
        used.push(FIRST_DESCRIPTOR..end);
        Ok(Self {
            primary,
            supplementary,
            sectors: used,
        })
    }
}
