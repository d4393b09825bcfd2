use gamearc_core::{Image, bytes};
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::block::StoredRect;
use super::repaint::repaint;
use super::{Block, Depth, Picture, Rect};
use crate::error::{Error, Result, count_u16};
use crate::{Kind, Warning, raw};

pub(crate) const TIM_SIGNATURE: u32 = 0x10;
const DEPTHS: [Depth; 5] = [
    Depth::Indexed4,
    Depth::Indexed8,
    Depth::Direct16,
    Depth::Direct24,
    Depth::Mixed,
];
const DEPTH_BITS: u32 = 7;
const HAS_PALETTES: u32 = 8;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    signature: U32,
    flags: U32,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct BlockHeader {
    /// Wrong in many real files, so it is kept and never followed.
    len: U32,
    rect: StoredRect,
}
const _: () = assert!(size_of::<Header>() == 8 && size_of::<BlockHeader>() == 12);

/// Sony's picture format: one block of pixels, and perhaps one of palettes.
///
/// ```
/// use gamearc_kf2::Tim;
///
/// let mut tim = Tim::parse(&gamearc_samples::kf2::tim())?;
/// let mut image = tim.picture().to_image()?;
/// image.pixels_mut()[0] = [0, 0, 0, 255];
/// tim.replace_image(0, &image)?;
/// assert_eq!(Tim::parse(&tim.to_bytes())?.picture().to_image()?, image);
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tim {
    depth: Depth,
    pixels: Block,
    palettes: Option<Block>,
    reserved_flags: u32,
    stated_pixels_len: u32,
    stated_palettes_len: u32,
    /// The bytes of pixels that a truncated file lacks.
    missing: usize,
    trailing: Vec<u8>,
}

/// Where the parts of a file are. The pixels may reach past its end.
struct Parts<'a> {
    flags: u32,
    depth: Depth,
    palettes: Option<(&'a BlockHeader, &'a [u8])>,
    pixels: &'a BlockHeader,
    pixels_at: usize,
}

impl<'a> Parts<'a> {
    fn find(file: &'a [u8]) -> Result<Self> {
        let header = bytes::record::<Header>(file, 0, "the TIM header")?;
        if header.signature != TIM_SIGNATURE {
            return Err(Error::WrongFormat {
                expected: Kind::Tim,
                found: header.signature.get(),
            });
        }
        let (flags, mut at) = (header.flags.get(), size_of::<Header>());
        let code = flags & DEPTH_BITS;
        let depth = *DEPTHS
            .get(code as usize)
            .ok_or_else(|| Error::invalid("the TIM's depth", 4, code, "0 to 4"))?;
        let mut palettes = None;
        if flags & HAS_PALETTES != 0 {
            let block = bytes::record::<BlockHeader>(file, at as u64, "the TIM's palette header")?;
            let colours_at = (at + size_of::<BlockHeader>()) as u64;
            let colours = raw::span(file, colours_at, block.data_len(), "the TIM's palette")?;
            at = colours.end;
            palettes = Some((block, &file[colours]));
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

    fn end(&self, file: &[u8]) -> Result<usize> {
        Ok(raw::span(
            file,
            self.pixels_at as u64,
            self.pixels.data_len(),
            "the TIM's pixel data",
        )?
        .end)
    }
}

impl BlockHeader {
    fn data_len(&self) -> u64 {
        2 * self.rect.get().halfwords() as u64
    }
}

fn nominal_len(block: &Block) -> u32 {
    (size_of::<BlockHeader>() + 2 * block.halfwords.len()) as u32
}

pub(crate) fn tim_len(data: &[u8]) -> Result<usize> {
    Parts::find(data)?.end(data)
}

/// The signature alone is a common word, so the first block must make sense too.
pub(crate) fn resembles_tim(data: &[u8]) -> bool {
    let Ok(first) = bytes::record::<BlockHeader>(data, size_of::<Header>() as u64, "") else {
        return false;
    };
    let states_its_len =
        u64::from(first.len.get()).abs_diff(first.data_len() + 12) <= 2 && first.data_len() > 0;
    let has_plain_flags = matches!(raw::word(data, 1), Some(0..=4 | 8 | 9));
    raw::word(data, 0) == Some(TIM_SIGNATURE)
        && (states_its_len
            || (has_plain_flags && first.len > 12 && first.rect.get().check_inside_vram().is_ok()))
}

impl Tim {
    /// A picture from its blocks.
    pub fn new(depth: Depth, pixels: Block, palettes: Option<Block>) -> Self {
        Self {
            depth,
            reserved_flags: 0,
            stated_pixels_len: nominal_len(&pixels),
            stated_palettes_len: palettes.as_ref().map_or(0, nominal_len),
            pixels,
            palettes,
            missing: 0,
            trailing: Vec::new(),
        }
    }

    /// Encodes `image` for the place `at` in video memory, with a palette at `palette_at` if the depth has one.
    ///
    /// The width must fill whole halfwords: a multiple of 4 pixels at 4 bits, and of 2 at 8 bits.
    pub fn from_image(
        image: &Image,
        depth: Depth,
        at: [u16; 2],
        palette_at: [u16; 2],
    ) -> Result<(Self, Vec<Warning>)> {
        let width = (image.width() as usize)
            .saturating_mul(depth.bits() as usize)
            .div_ceil(16);
        let (width, height) = (
            count_u16("halfwords in a row", width)?,
            count_u16("rows", image.height() as usize)?,
        );
        let palette = depth
            .palette_len()
            .map(|len| Rect::new(palette_at[0], palette_at[1], len as u16, 1));
        let mut tim = Self::new(
            depth,
            Block::blank(Rect::new(at[0], at[1], width, height)),
            palette.map(Block::blank),
        );
        let warnings = tim.replace_image(0, image)?;
        Ok((tim, warnings))
    }

    /// Reads the first TIM of `file`. What follows it is kept, so that [`to_bytes`](Self::to_bytes) gives the same
    /// file; further pictures there are reached through a [sizeless MIX](crate::mix).
    pub fn parse(file: &[u8]) -> Result<Self> {
        let parts = Parts::find(file)?;
        Ok(Self::decode(file, &parts, parts.end(file)?))
    }

    /// Like [`parse`](Self::parse), but takes a file that lacks up to half of its pixels. They read as zeros.
    pub fn parse_truncated(file: &[u8]) -> Result<Self> {
        let parts = Parts::find(file)?;
        let has_half = 2 * (file.len() - parts.pixels_at) as u64 >= parts.pixels.data_len();
        let end = parts
            .end(file)
            .or_else(|error| if has_half { Ok(file.len()) } else { Err(error) })?;
        Ok(Self::decode(file, &parts, end))
    }

    fn decode(file: &[u8], parts: &Parts<'_>, end: usize) -> Self {
        let block = |header: &BlockHeader, data: &[u8]| {
            let rect = header.rect.get();
            let mut halfwords: Vec<u16> = raw::halfwords_of(data).collect();
            halfwords.extend(data.as_chunks::<2>().1.iter().map(|&half| u16::from(half)));
            halfwords.resize(rect.halfwords(), 0);
            Block { rect, halfwords }
        };
        let pixel_data = &file[parts.pixels_at..end];
        Self {
            depth: parts.depth,
            pixels: block(parts.pixels, pixel_data),
            palettes: parts.palettes.map(|(header, data)| block(header, data)),
            reserved_flags: parts.flags & !(DEPTH_BITS | HAS_PALETTES),
            stated_pixels_len: parts.pixels.len.get(),
            stated_palettes_len: parts.palettes.map_or(0, |(header, _)| header.len.get()),
            missing: parts.pixels.data_len() as usize - pixel_data.len(),
            trailing: file[end..].to_vec(),
        }
    }

    /// The file. Wrong length fields, stray flags and trailing bytes come back as they were read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let code = DEPTHS
            .iter()
            .position(|&depth| depth == self.depth)
            .unwrap_or_default() as u32;
        let flags = self.reserved_flags
            | code
            | if self.palettes.is_some() {
                HAS_PALETTES
            } else {
                0
            };
        let mut file = Header {
            signature: TIM_SIGNATURE.into(),
            flags: flags.into(),
        }
        .as_bytes()
        .to_vec();
        let palettes = self
            .palettes
            .as_ref()
            .map(|block| (block, self.stated_palettes_len));
        for (block, len) in palettes
            .into_iter()
            .chain([(&self.pixels, self.stated_pixels_len)])
        {
            file.extend(
                BlockHeader {
                    len: len.into(),
                    rect: StoredRect::new(block.rect),
                }
                .as_bytes(),
            );
            file.extend(raw::bytes_of(&block.halfwords));
        }
        let was_read = file.len() - self.missing;
        if raw::is_blank(&file[was_read..]) {
            file.truncate(was_read);
        }
        file.extend(&self.trailing);
        file
    }

    /// The pixels and palettes, for measuring and decoding.
    pub fn picture(&self) -> Picture<'_> {
        Picture {
            depth: self.depth,
            pixels: &self.pixels,
            palettes: self.palettes.as_ref(),
        }
    }

    /// The palettes, if any, and then the pixels: what loading the picture copies into video memory.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.palettes.iter().chain([&self.pixels])
    }

    /// The contents of the block of palettes, for importing colours. Empty if there is no such block.
    pub fn palettes_mut(&mut self) -> &mut [u16] {
        self.palettes.as_mut().map_or(&mut [], Block::halfwords_mut)
    }

    /// Replaces the picture with one of the same size, as seen through `palette` (0 unless it has several).
    ///
    /// Position and depth stay, and so does the semi-transparency bit. An alpha below 128 is transparent, and
    /// opaque black stays opaque. Pixels and palette entries that need no change get none. Too many colours are
    /// reduced under the `quantize` feature, and refused without it.
    pub fn replace_image(&mut self, palette: usize, image: &Image) -> Result<Vec<Warning>> {
        let new = repaint(self.picture(), palette, image)?;
        let mut warnings = Vec::from_iter(new.warning);
        let others = self.picture().palette_count().saturating_sub(1);
        if others > 0 && new.pixels != self.pixels && new.palettes != self.palettes {
            warnings.push(Warning::OtherPalettes { count: others });
        }
        (self.pixels, self.palettes) = (new.pixels, new.palettes);
        Ok(warnings)
    }
}
