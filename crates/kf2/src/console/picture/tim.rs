//! A TIM, decoded for editing.

use gamearc_core::Image;
use zerocopy::IntoBytes;

use super::repaint::{Reserved, Target, repaint};
use super::tim_layout::{
    BlockHeader, DEPTH_BITS, DEPTHS, HAS_PALETTES, Header, Layout, StoredBlock, TIM_SIGNATURE,
};
use super::{Block, Depth, Picture, Rect, StoredRect};
use crate::error::{Result, count_u16};
use crate::raw;
use crate::warning::Warning;

/// Sony's picture format: one block of pixels, and optionally one block of palettes.
///
/// ```
/// use gamearc_kf2::Tim;
///
/// # let file = gamearc_samples::kf2::tim();
/// let mut tim = Tim::parse(&file)?;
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

impl Tim {
    /// A picture from its blocks, which are not checked against the depth or video memory.
    pub fn new(depth: Depth, pixels: Block, palettes: Option<Block>) -> Self {
        Self {
            depth,
            reserved_flags: 0,
            stated_pixels_len: stored_len(&pixels),
            stated_palettes_len: palettes.as_ref().map_or(0, stored_len),
            pixels,
            palettes,
            missing: 0,
            trailing: Vec::new(),
        }
    }

    /// Encodes `image` for the place `at` in video memory, with a palette at `palette_at` if the
    /// depth has one. Colours are treated as in [`replace_image`](Self::replace_image).
    ///
    /// Fails unless the width fills whole halfwords: a multiple of 4 pixels at 4 bits, and of 2 at
    /// 8 bits.
    pub fn from_image(
        image: &Image,
        depth: Depth,
        at: [u16; 2],
        palette_at: [u16; 2],
    ) -> Result<(Self, Vec<Warning>)> {
        let row_bits = (image.width() as usize).saturating_mul(depth.bits() as usize);
        let width = count_u16("halfwords in a row", row_bits.div_ceil(16))?;
        let height = count_u16("rows", image.height() as usize)?;
        let pixels = Block::blank(Rect::new(at[0], at[1], width, height));
        let palette = depth
            .palette_len()
            .map(|len| Block::blank(Rect::new(palette_at[0], palette_at[1], len as u16, 1)));

        let mut tim = Self::new(depth, pixels, palette);
        let mut warnings = tim.replace_image(0, image)?;
        // The blank picture was transparent, which is no loss.
        warnings.retain(|warning| !matches!(warning, Warning::TransparencyLost { .. }));
        Ok((tim, warnings))
    }

    /// Reads the first TIM of `file`. Any bytes after it are kept, so that
    /// [`to_bytes`](Self::to_bytes) returns the same file. To reach further pictures in those
    /// bytes, open the file as a [sizeless MIX](crate::mix).
    ///
    /// Fails on a wrong signature, an unknown depth, or a file that is cut short.
    pub fn parse(file: &[u8]) -> Result<Self> {
        let layout = Layout::of(file)?;
        Ok(Self::decode(file, &layout, layout.end(file)?))
    }

    /// Like [`parse`](Self::parse), but takes a file that lacks up to half of its pixels. They read
    /// as zeros.
    pub fn parse_truncated(file: &[u8]) -> Result<Self> {
        let layout = Layout::of(file)?;
        let available = (file.len() - layout.pixels_at) as u64;
        let end = match layout.end(file) {
            Err(_) if 2 * available >= layout.pixels.data_len() => file.len(),
            end => end?,
        };
        Ok(Self::decode(file, &layout, end))
    }

    /// Decodes a file whose pixels, or as many as it has, stop at `end`.
    fn decode(file: &[u8], layout: &Layout<'_>, end: usize) -> Self {
        let pixels = StoredBlock {
            header: layout.pixels,
            data: &file[layout.pixels_at..end],
        };
        Self {
            depth: layout.depth,
            pixels: read_block(pixels),
            palettes: layout.palettes.map(read_block),
            reserved_flags: layout.flags & !(DEPTH_BITS | HAS_PALETTES),
            stated_pixels_len: pixels.header.len.get(),
            stated_palettes_len: layout.palettes.map_or(0, |block| block.header.len.get()),
            missing: pixels.header.data_len() as usize - pixels.data.len(),
            trailing: file[end..].to_vec(),
        }
    }

    /// Encodes the TIM. Wrong length fields, unknown flags and trailing bytes are written as they
    /// were read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let depth_code = DEPTHS.iter().position(|&depth| depth == self.depth);
        let mut flags = self.reserved_flags | depth_code.unwrap_or_default() as u32;
        if self.palettes.is_some() {
            flags |= HAS_PALETTES;
        }
        let header = Header {
            signature: TIM_SIGNATURE.into(),
            flags: flags.into(),
        };

        let mut file = header.as_bytes().to_vec();
        if let Some(palettes) = &self.palettes {
            write_block(&mut file, palettes, self.stated_palettes_len);
        }
        write_block(&mut file, &self.pixels, self.stated_pixels_len);

        // A truncated file stays truncated, unless its missing pixels have been painted.
        let truncated_len = file.len() - self.missing;
        if raw::is_blank(&file[truncated_len..]) {
            file.truncate(truncated_len);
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

    /// Returns the blocks that loading the picture copies into video memory: the palettes, if there
    /// are any, and then the pixels.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.picture().blocks()
    }

    /// The contents of the block of palettes, for importing colours. Empty if there is no such
    /// block.
    pub fn palettes_mut(&mut self) -> &mut [u16] {
        self.palettes.as_mut().map_or(&mut [], Block::halfwords_mut)
    }

    /// Replaces the picture with one of the same size, as seen through `palette` (0 unless it has
    /// several).
    ///
    /// The position, the depth and the semi-transparency bits are kept. Pixels and palette entries
    /// are changed only where they have to be. If all pixels of each old index still have one
    /// colour, only the palette changes, so the other palettes show the same picture as before.
    ///
    /// An alpha below 128 becomes transparent, and any other becomes opaque. There is a warning if
    /// that changes an alpha, or if the old picture had transparency and `image` has none. With the
    /// `quantize` feature, too many colours are reduced, with a warning.
    ///
    /// Fails, and changes nothing, if the size differs, the palette does not exist, the depth is
    /// mixed, or there are too many colours and that feature is off.
    pub fn replace_image(&mut self, palette: usize, image: &Image) -> Result<Vec<Warning>> {
        let picture = self.picture();
        let target = Target { picture, image };
        let mut warnings = target.check(palette)?;
        let mut new = repaint(&[target], palette, &Reserved::NONE)?;
        let pixels = new.pixels.swap_remove(0);
        warnings.extend(new.warning);
        let others = picture.palette_count().saturating_sub(1);
        if others > 0 && pixels != self.pixels && new.palettes != self.palettes {
            warnings.push(Warning::OtherPalettes { count: others });
        }
        self.pixels = pixels;
        self.palettes = new.palettes;
        Ok(warnings)
    }
}

/// The length that a block's header should state.
fn stored_len(block: &Block) -> u32 {
    (size_of::<BlockHeader>() + 2 * block.halfwords.len()) as u32
}

/// Decodes a block, with zeros for any data that it lacks.
fn read_block(stored: StoredBlock<'_>) -> Block {
    let rect = stored.header.rect.get();
    let mut halfwords: Vec<u16> = raw::halfwords_of(stored.data).collect();
    if let (_, &[odd_byte]) = stored.data.as_chunks::<2>() {
        halfwords.push(odd_byte.into());
    }
    halfwords.resize(rect.halfwords(), 0);
    Block { rect, halfwords }
}

fn write_block(file: &mut Vec<u8>, block: &Block, stated_len: u32) {
    let header = BlockHeader {
        len: stated_len.into(),
        rect: StoredRect::new(block.rect),
    };
    file.extend(header.as_bytes());
    file.extend(raw::bytes_of(&block.halfwords));
}
