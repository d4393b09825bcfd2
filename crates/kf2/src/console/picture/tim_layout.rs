//! The records of a TIM file, and where they are.

use gamearc_core::bytes;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{Depth, StoredRect};
use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::raw;

pub(crate) const TIM_SIGNATURE: u32 = 0x10;
/// Each depth, at the index that is its code.
pub(super) const DEPTHS: [Depth; 5] = [
    Depth::Indexed4,
    Depth::Indexed8,
    Depth::Direct16,
    Depth::Direct24,
    Depth::Mixed,
];
pub(super) const DEPTH_BITS: u32 = 7;
pub(super) const HAS_PALETTES: u32 = 8;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Header {
    pub signature: U32,
    pub flags: U32,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct BlockHeader {
    /// The block's length with this header. It is wrong in many real files, so it is never
    /// followed.
    pub len: U32,
    pub rect: StoredRect,
}
const _: () = assert!(size_of::<Header>() == 8 && size_of::<BlockHeader>() == 12);

impl BlockHeader {
    /// The bytes that fill the block's rectangle.
    pub fn data_len(&self) -> u64 {
        2 * self.rect.get().halfwords() as u64
    }
}

/// A block of a file.
#[derive(Clone, Copy)]
pub(super) struct StoredBlock<'a> {
    pub header: &'a BlockHeader,
    pub data: &'a [u8],
}

/// Where the parts of a file are. The pixels may reach past its end.
pub(super) struct Layout<'a> {
    pub flags: u32,
    pub depth: Depth,
    pub palettes: Option<StoredBlock<'a>>,
    pub pixels: &'a BlockHeader,
    pub pixels_at: usize,
}

impl<'a> Layout<'a> {
    pub fn of(file: &'a [u8]) -> Result<Self> {
        let header = bytes::record::<Header>(file, 0, "the TIM header")?;
        if header.signature != TIM_SIGNATURE {
            return Err(Error::WrongFormat {
                expected: Kind::Tim,
                found: header.signature.get(),
            });
        }
        let flags = header.flags.get();
        let depth_code = flags & DEPTH_BITS;
        let Some(&depth) = DEPTHS.get(depth_code as usize) else {
            return Err(Error::invalid("the TIM's depth", 4, depth_code, "0 to 4"));
        };

        let mut at = size_of::<Header>();
        let mut palettes = None;
        if flags & HAS_PALETTES != 0 {
            let header = bytes::record::<BlockHeader>(file, at as u64, "the TIM's palette header")?;
            at += size_of::<BlockHeader>();
            let data = bytes::slice(file, at as u64, header.data_len(), "the TIM's palette")?;
            at += data.len();
            palettes = Some(StoredBlock { header, data });
        }
        let pixels = bytes::record::<BlockHeader>(file, at as u64, "the TIM's pixel header")?;
        Ok(Self {
            flags,
            depth,
            palettes,
            pixels,
            pixels_at: at + size_of::<BlockHeader>(),
        })
    }

    /// Where the pixels end. Fails if `file` ends before that.
    pub fn end(&self, file: &[u8]) -> Result<usize> {
        let len = self.pixels.data_len();
        Ok(raw::span(file, self.pixels_at as u64, len, "the TIM's pixel data")?.end)
    }
}

/// The length of the TIM at the start of `data`.
pub(crate) fn tim_len(data: &[u8]) -> Result<usize> {
    Layout::of(data)?.end(data)
}

/// Whether `data` starts like a TIM. The signature alone is a common word, so the first block must
/// make sense too.
pub(crate) fn resembles_tim(data: &[u8]) -> bool {
    if raw::word(data, 0) != Some(TIM_SIGNATURE) {
        return false;
    }
    let Ok(first) = bytes::record::<BlockHeader>(data, size_of::<Header>() as u64, "") else {
        return false;
    };
    let header_len = size_of::<BlockHeader>() as u64;
    let stated_len = u64::from(first.len.get());
    if first.data_len() > 0 && stated_len.abs_diff(header_len + first.data_len()) <= 2 {
        return true;
    }
    let has_usual_flags = matches!(raw::word(data, 1), Some(0..=4 | 8 | 9));
    has_usual_flags && stated_len > header_len && first.rect.get().check_inside_vram().is_ok()
}
