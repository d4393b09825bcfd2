//! The position of a sector's data in an image.

use std::ops::Range;

use zerocopy::FromBytes;

use super::codes::{FORM2, Mode, RAW_LEN, RawSector, SUBHEADER_LEN, Subheader};
use crate::error::Result;
use crate::raw;
use crate::report::DISC_SECTOR;

/// The bytes of data in a sector.
pub(crate) const SECTOR: usize = 2048;
pub(super) const FIRST_DESCRIPTOR: u64 = 16;
pub(super) const IDENTIFIER: &[u8; 5] = b"CD001";
/// A Mode 2 sector without its sync pattern and address.
pub(super) const MODE2_LEN: usize = 2336;
pub(super) const SYNC: &[u8] = b"\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\0";

/// How an image stores its sectors.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sectors {
    /// Where sector 0 starts in the image.
    start: u64,
    /// The bytes from one sector to the next.
    pub size: usize,
    /// Where the 2048 bytes of data start in a sector.
    data_at: usize,
}

impl Sectors {
    const KNOWN: [Self; 6] = [
        Self::new(SECTOR, 0),    // plain
        Self::new(2352, 24),     // raw Mode 2
        Self::new(2352, 16),     // raw Mode 1
        Self::new(MODE2_LEN, 8), // Mode 2 without sync
        Self::new(2448, 24),     // raw Mode 2 with subchannel data
        Self::new(2448, 16),     // raw Mode 1 with subchannel data
    ];

    const fn new(size: usize, data_at: usize) -> Self {
        Self {
            start: 0,
            size,
            data_at,
        }
    }

    /// The layout that has a volume descriptor where one belongs, `skipped` sectors into the image.
    pub fn find(image: &[u8], skipped: u32) -> Option<Self> {
        for mut layout in Self::KNOWN {
            layout.start = u64::from(skipped) * layout.size as u64;
            // A descriptor starts with a type byte and the identifier.
            if let Ok(range) = layout.data(image, FIRST_DESCRIPTOR, 1 + IDENTIFIER.len())
                && image[range].ends_with(IDENTIFIER)
            {
                return Some(layout);
            }
        }
        None
    }

    /// Like [`find`](Self::find), but treats an image without a volume descriptor as raw Mode 2 if
    /// it starts with a sync pattern.
    pub fn guess(image: &[u8]) -> Option<Self> {
        let fallback = image.starts_with(SYNC).then_some(Self::new(RAW_LEN, 24));
        Self::find(image, 0).or(fallback)
    }

    /// The first `len` bytes of a sector's data.
    pub fn data(self, image: &[u8], sector: u64, len: usize) -> Result<Range<usize>> {
        self.part(image, sector, self.data_at, len)
    }

    /// A Mode 2 sector from its subheader on. The image must have subheaders.
    pub fn mode2(self, image: &[u8], sector: u64) -> Result<Range<usize>> {
        self.part(image, sector, self.data_at - SUBHEADER_LEN, MODE2_LEN)
    }

    /// Whether the sector is in the image, and has a subheader that says Form 2.
    pub fn is_form2(self, image: &[u8], sector: u64) -> bool {
        self.subheader(image, sector)
            .is_some_and(|subheader| subheader.submode & FORM2 != 0)
    }

    /// The subheader of a sector, if the image has that sector and stores subheaders.
    pub fn subheader(self, image: &[u8], sector: u64) -> Option<Subheader> {
        if self.mode() != Some(Mode::Two) {
            return None;
        }
        let range = self.mode2(image, sector).ok()?;
        let (subheader, _) = Subheader::read_from_prefix(&image[range]).ok()?;
        Some(subheader)
    }

    /// How the sectors are encoded; `None` if they are plain.
    pub fn mode(self) -> Option<Mode> {
        match self.data_at {
            0 => None,
            16 => Some(Mode::One),
            _ => Some(Mode::Two),
        }
    }

    /// The part of a raw sector that the image stores, from the start of each of its sectors.
    pub fn stored_part(self) -> Range<usize> {
        match self.size {
            SECTOR => Mode::Two.data(),
            MODE2_LEN => RAW_LEN - MODE2_LEN..RAW_LEN,
            _ => 0..RAW_LEN,
        }
    }

    /// A sector as it is on the disc. What the image does not store is as in an empty sector.
    pub fn raw(self, image: &[u8], sector: u64) -> Result<RawSector> {
        let part = self.stored_part();
        let stored = &image[self.part(image, sector, 0, part.len())?];
        let mut raw = self.empty(sector);
        raw.bytes[part].copy_from_slice(stored);
        Ok(raw)
    }

    /// A sector of zeros, without its codes yet.
    pub fn empty(self, sector: u64) -> RawSector {
        RawSector::empty(self.mode().unwrap_or(Mode::Two), sector)
    }

    /// Where a sector starts in the image.
    pub fn offset(self, sector: u64) -> u64 {
        self.start + sector * self.size as u64
    }

    /// The sectors that hold any of the bytes at `offsets` in the image.
    pub fn covering(self, offsets: Range<u64>) -> Range<u64> {
        let size = self.size as u64;
        let start = offsets.start.saturating_sub(self.start);
        let end = offsets.end.saturating_sub(self.start);
        start / size..end.div_ceil(size)
    }

    /// How many sectors the image has from the track's start on. The last may be cut short.
    pub fn count(self, image: &[u8]) -> u64 {
        (image.len() as u64 - self.start).div_ceil(self.size as u64)
    }

    /// Whether the image has a sector that does not start as a data sector does.
    pub fn lacks_sync(self, image: &[u8], sector: u64) -> bool {
        self.size >= RAW_LEN
            && self
                .part(image, sector, 0, SYNC.len())
                .is_ok_and(|range| image[range] != *SYNC)
    }

    pub fn has_subchannels(self) -> bool {
        self.size > RAW_LEN
    }

    pub fn is_plain(self) -> bool {
        self.size == SECTOR
    }

    fn part(self, image: &[u8], sector: u64, at: usize, len: usize) -> Result<Range<usize>> {
        let offset = self.offset(sector) + at as u64;
        raw::span(image, offset, len as u64, DISC_SECTOR)
    }
}

/// Whether `file` has a volume descriptor, or at least starts with a raw sector.
pub(crate) fn resembles_image(file: &[u8]) -> bool {
    Sectors::find(file, 0).is_some() || file.starts_with(SYNC)
}
