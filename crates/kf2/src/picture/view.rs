//! Reading blocks as a picture.

use std::ops::Range;

use gamearc_core::{Image, ImageLimit};

use super::Block;
use crate::Colour16;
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
    pub(super) fn palette_len(self) -> Option<usize> {
        matches!(self, Self::Indexed4 | Self::Indexed8).then(|| 1 << self.bits())
    }
}

/// Pixels with their palettes, borrowed from a [`Tim`](crate::Tim) or an [`Rtim`](crate::Rtim).
#[derive(Debug, Clone, Copy)]
pub struct Picture<'a> {
    pub(super) depth: Depth,
    pub(super) pixels: &'a Block,
    pub(super) palettes: Option<&'a Block>,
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

    /// The block of pixels.
    pub fn pixels(self) -> &'a Block {
        self.pixels
    }

    /// The block of palettes. Stacked or side by side, they are one list of colours, cut into runs of 16 or 256.
    pub fn palettes(self) -> Option<&'a Block> {
        self.palettes
    }

    /// How many palettes the pixels can be drawn with. The last may be short.
    pub fn palette_count(self) -> usize {
        self.palettes
            .zip(self.depth.palette_len())
            .map_or(0, |(block, len)| block.halfwords.len().div_ceil(len))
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

    /// Decodes the picture with its first palette, within the default [`ImageLimit`].
    pub fn to_image(self) -> Result<Image> {
        self.to_image_with(0, ImageLimit::default())
    }

    /// Decodes the picture with any of its palettes. One that has none takes only palette 0.
    ///
    /// Indices without a palette are shown as greys, and those past the end of a short palette as transparent.
    pub fn to_image_with(self, palette: usize, limit: ImageLimit) -> Result<Image> {
        limit.check(self.width(), self.height())?;
        check_index("palette", palette, self.palette_count().max(1))?;
        let rgba: Vec<[u8; 4]> = match self.depth {
            Depth::Mixed => return Err(Error::MixedDepth),
            Depth::Direct16 => self
                .pixels
                .halfwords
                .iter()
                .map(|&colour| Colour16(colour).to_rgba())
                .collect(),
            Depth::Direct24 => self.pixels.rows().flat_map(rgb_row).collect(),
            Depth::Indexed4 | Depth::Indexed8 => {
                let colours = self.lookup_table(palette);
                self.indices()
                    .unwrap_or_default()
                    .iter()
                    .map(|&index| colours[usize::from(index)])
                    .collect()
            }
        };
        Ok(Image::new(
            self.width(),
            self.height(),
            rgba.into_flattened(),
        )?)
    }

    /// Where a palette lies among the halfwords of the palette block.
    pub(super) fn palette_range(self, palette: usize) -> Option<Range<usize>> {
        let (stored, len) = (self.palettes?.halfwords.len(), self.depth.palette_len()?);
        (palette < self.palette_count()).then(|| palette * len..stored.min((palette + 1) * len))
    }

    fn lookup_table(self, palette: usize) -> [[u8; 4]; 256] {
        let colours = self
            .palettes
            .zip(self.palette_range(palette))
            .map(|(block, range)| &block.halfwords[range]);
        let grey_step = if self.depth == Depth::Indexed4 { 17 } else { 1 };
        std::array::from_fn(|index| {
            if let Some(colours) = colours {
                return Colour16(colours.get(index).copied().unwrap_or_default()).to_rgba();
            }
            let grey = (index * grey_step) as u8;
            [grey, grey, grey, 255]
        })
    }
}

/// A row may end in one or two spare bytes.
fn rgb_row(row: &[u16]) -> Vec<[u8; 4]> {
    let bytes: Vec<u8> = bytes_of(row).collect();
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&[red, green, blue]| [red, green, blue, 255])
        .collect()
}
