//! Where the data of a sector lies in an image.

use std::ops::Range;

use crate::error::Result;
use crate::raw;
use crate::t::SECTOR;

pub(super) const FIRST_DESCRIPTOR: u64 = 16;
pub(super) const IDENTIFIER: &[u8; 5] = b"CD001";
/// A Mode 2 sector without its sync pattern and address.
pub(super) const MODE2_LEN: usize = 2336;
const SUBHEADER_LEN: usize = 8;
const SUBMODE_AT: usize = 2;
const FORM2: u8 = 0x20;
const SYNC: &[u8] = b"\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\0";

#[derive(Debug, Clone, Copy)]
pub(super) struct Sectors {
    /// Where sector 0 starts in the image.
    start: u64,
    pub size: usize,
    /// Where the 2048 bytes of data start in a sector.
    data_at: usize,
}

impl Sectors {
    /// Plain; raw Mode 2 and Mode 1; Mode 2 without sync; and both raw kinds with subchannel data.
    const KNOWN: [(usize, usize); 6] = [
        (2048, 0),
        (2352, 24),
        (2352, 16),
        (MODE2_LEN, 8),
        (2448, 24),
        (2448, 16),
    ];

    /// The layout that has a volume descriptor where one belongs, `skipped` sectors into the image.
    pub fn find(image: &[u8], skipped: u32) -> Option<Self> {
        let layouts = Self::KNOWN.map(|(size, data_at)| Self {
            start: u64::from(skipped) * size as u64,
            size,
            data_at,
        });
        layouts.into_iter().find(|sectors| {
            let descriptor = sectors.data(image, FIRST_DESCRIPTOR, 1 + IDENTIFIER.len());
            descriptor.is_ok_and(|range| image[range].ends_with(IDENTIFIER))
        })
    }

    /// The first `len` bytes of a sector's data.
    pub fn data(self, image: &[u8], sector: u64, len: usize) -> Result<Range<usize>> {
        self.part(image, sector, self.data_at, len)
    }

    /// A Mode 2 sector from its subheader on; `None` if the image has no subheaders.
    pub fn mode2(self, image: &[u8], sector: u64) -> Option<Result<Range<usize>>> {
        matches!(self.data_at, 8 | 24)
            .then(|| self.part(image, sector, self.data_at - SUBHEADER_LEN, MODE2_LEN))
    }

    /// `None` if the sector has no subheader or is missing.
    pub fn is_form2(self, image: &[u8], sector: u64) -> Option<bool> {
        Some(image[self.mode2(image, sector)?.ok()?][SUBMODE_AT] & FORM2 != 0)
    }

    pub fn is_plain(self) -> bool {
        self.size == SECTOR
    }

    fn part(self, image: &[u8], sector: u64, at: usize, len: usize) -> Result<Range<usize>> {
        raw::span(
            image,
            self.start + sector * self.size as u64 + at as u64,
            len as u64,
            "a sector of the disc image",
        )
    }
}

pub(crate) fn resembles_image(file: &[u8]) -> bool {
    Sectors::find(file, 0).is_some() || file.starts_with(SYNC)
}
