//! Reading blocks as a picture.

use std::ops::Range;

use gamearc_core::{Image, ImageLimit};

use super::Block;
use crate::console::scalar::Colour16;
use crate::error::{Error, Result, check_index};
use crate::raw::bytes_of;

/// What a pixel is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Depth {
    /// Four bits that choose from a palette of 16, the low bits first.
    Indexed4,
    /// Eight bits that choose from a palette of 256.
    Indexed8,
    /// A [`Colour16`].
    Direct16,
    /// A byte each of red, green and blue.
    Direct24,
    /// Several depths in one block, which only the polygons that use it can tell apart.
    Mixed,
}

impl Depth {
    /// The bits in a pixel. Mixed data is counted in halfwords.
    pub fn bits(self) -> u32 {
        match self {
            Self::Indexed4 => 4,
            Self::Indexed8 => 8,
            Self::Direct16 | Self::Mixed => 16,
            Self::Direct24 => 24,
        }
    }

    /// The entries of a full palette; `None` for a depth that has no palette.
    pub(crate) fn palette_len(self) -> Option<usize> {
        match self {
            Self::Indexed4 => Some(16),
            Self::Indexed8 => Some(256),
            Self::Direct16 | Self::Direct24 | Self::Mixed => None,
        }
    }
}

/// Pixels with their palettes, borrowed from a [`Tim`](crate::Tim) or an [`Rtim`](crate::Rtim).
#[derive(Debug, Clone, Copy)]
pub struct Picture<'a> {
    pub(crate) depth: Depth,
    pub(crate) pixels: &'a Block,
    pub(crate) palettes: Option<&'a Block>,
}

impl<'a> Picture<'a> {
    /// What a pixel is made of.
    pub fn depth(self) -> Depth {
        self.depth
    }

    /// The width in pixels.
    pub fn width(self) -> u32 {
        u32::from(self.pixels.rect.width) * 16 / self.depth.bits()
    }

    /// The height in pixels.
    pub fn height(self) -> u32 {
        self.pixels.rect.height.into()
    }

    /// The pixels as they are stored, with their place in video memory.
    pub fn pixels(self) -> &'a Block {
        self.pixels
    }

    /// Returns the block of palettes. Whatever its shape, it is one list of colours, in which each
    /// 16 or 256 are a palette.
    pub fn palettes(self) -> Option<&'a Block> {
        self.palettes
    }

    /// The palettes, if any, and then the pixels: what loading the picture copies.
    pub(crate) fn blocks(self) -> impl Iterator<Item = &'a Block> {
        self.palettes.into_iter().chain([self.pixels])
    }

    /// How many palettes the pixels can be drawn with, which may be 0. The last may be short.
    pub fn palette_count(self) -> usize {
        match (self.palettes, self.depth.palette_len()) {
            (Some(block), Some(len)) => block.halfwords.len().div_ceil(len),
            _ => 0,
        }
    }

    /// Each pixel's place in its palette, row by row; `None` for a depth that has no palette.
    pub fn indices(self) -> Option<Vec<u8>> {
        let bytes = bytes_of(&self.pixels.halfwords);
        match self.depth {
            Depth::Indexed4 => Some(bytes.flat_map(|pair| [pair & 15, pair >> 4]).collect()),
            Depth::Indexed8 => Some(bytes.collect()),
            _ => None,
        }
    }

    /// Decodes the picture with its first palette. Fails at [mixed depth](Depth::Mixed), or if a
    /// side is over the default [`ImageLimit`].
    pub fn to_image(self) -> Result<Image> {
        self.to_image_with(0, ImageLimit::default())
    }

    /// Decodes the picture with any of its palettes. For a picture without palettes, `palette` must
    /// be 0.
    ///
    /// Indices without a palette are shown as greys, and those past the end of a short palette as
    /// transparent. Fails at [mixed depth](Depth::Mixed), if there is no such palette, or if a side
    /// is over `limit`.
    pub fn to_image_with(self, palette: usize, limit: ImageLimit) -> Result<Image> {
        limit.check(self.width(), self.height())?;
        check_index("palette", palette, self.palette_count().max(1))?;
        let rgba: Vec<[u8; 4]> = match self.depth {
            Depth::Mixed => return Err(Error::MixedDepth),
            Depth::Direct16 => {
                let colours = self.pixels.halfwords.iter().copied().map(Colour16);
                colours.map(Colour16::to_rgba).collect()
            }
            Depth::Direct24 => self.pixels.rows().flat_map(rgb_row).collect(),
            Depth::Indexed4 | Depth::Indexed8 => {
                let colours = self.lookup_table(palette);
                let indices = self.indices().unwrap_or_default();
                indices
                    .iter()
                    .map(|&index| colours[usize::from(index)])
                    .collect()
            }
        };
        let image = Image::new(self.width(), self.height(), rgba.into_flattened())?;
        Ok(image)
    }

    /// The range of a palette among the halfwords of the palette block.
    pub(crate) fn palette_range(self, palette: usize) -> Option<Range<usize>> {
        if palette >= self.palette_count() {
            return None;
        }
        let len = self.depth.palette_len()?;
        let start = palette * len;
        let end = (start + len).min(self.palettes?.halfwords.len());
        Some(start..end)
    }

    /// The colour of each index: from the palette, or a grey if there is none.
    fn lookup_table(self, palette: usize) -> [[u8; 4]; 256] {
        if let Some(block) = self.palettes
            && let Some(range) = self.palette_range(palette)
        {
            let mut table = [Colour16::TRANSPARENT.to_rgba(); 256];
            for (entry, &colour) in table.iter_mut().zip(&block.halfwords[range]) {
                *entry = Colour16(colour).to_rgba();
            }
            return table;
        }
        let step = if self.depth == Depth::Indexed4 { 17 } else { 1 };
        std::array::from_fn(|index| {
            let grey = (index * step) as u8;
            [grey, grey, grey, 255]
        })
    }
}

/// Decodes a row of 24-bit pixels, leaving out the one or two spare bytes that it may end in.
fn rgb_row(row: &[u16]) -> Vec<[u8; 4]> {
    let bytes: Vec<u8> = bytes_of(row).collect();
    let (pixels, _spare) = bytes.as_chunks();
    pixels
        .iter()
        .map(|&[red, green, blue]| [red, green, blue, 255])
        .collect()
}
