//! Encoding every mip level of a texture.

use gamearc_core::{Grey16, Image, ImageLimit, Job, Meter};

use super::dds::{AlphaMode, DdsLevel};
use super::encode::Encoder;
use super::mips::{Filter, Level};
use super::{Dds, Error, Format};

/// The version of the encoders. It changes whenever the same input gives different bytes, so that
/// stored results of an older encoder are not mistaken for current ones.
pub const ENCODER_VERSION: u32 = 1;

/// Every level of a texture, from the largest down to one pixel.
#[derive(Debug)]
pub struct Chain {
    /// The width of the largest level, in pixels.
    pub width: u32,
    /// The height of the largest level, in pixels.
    pub height: u32,
    /// The levels, one after another.
    pub bytes: Vec<u8>,
}

/// The width and height of each level of a full chain.
pub(super) fn level_sizes(width: u32, height: u32) -> impl ExactSizeIterator<Item = [u32; 2]> {
    let count = u32::BITS - width.max(height).leading_zeros();
    (0..count).map(move |level| [width, height].map(|side| (side >> level).max(1)))
}

/// The length in bytes of each level of a full chain.
pub fn level_lens(format: Format, width: u32, height: u32) -> impl ExactSizeIterator<Item = usize> {
    level_sizes(width, height).map(move |[width, height]| format.len(width, height) as usize)
}

pub(super) fn require_usable_size(width: u32, height: u32) -> Result<(), Error> {
    if width == 0 || height == 0 {
        return Err(Error::Empty);
    }
    Ok(ImageLimit::default().check(width, height)?)
}

impl Chain {
    /// Encodes `picture` in the format called `format_name`, on the current rayon pool.
    pub fn encode(picture: &Image, format_name: &str, job: &Job<'_>) -> Result<Self, Error> {
        let mut writer = Writer::new([picture.width(), picture.height()], format_name, job)?;
        writer.encode(picture)?;
        writer.finish_below(picture)
    }

    /// Stores `picture` as R16, and makes the smaller levels with the same precision.
    pub fn encode_grey(picture: &Grey16, job: &Job<'_>) -> Result<Self, Error> {
        let mut writer = Writer::new([picture.width(), picture.height()], "R16_unorm", job)?;
        writer.copy(picture.le_bytes());
        writer.finish_below_grey(picture)
    }

    /// Takes the levels of a DDS file, and encodes the missing ones on the current rayon pool. The
    /// format called `format_name` must [accept](Format::accepts) the file's.
    pub fn from_dds(dds: &Dds, format_name: &str, job: &Job<'_>) -> Result<Self, Error> {
        let size = [dds.levels[0].width, dds.levels[0].height];
        let mut writer = Writer::new(size, format_name, job)?;
        for level in &dds.levels {
            writer.import(dds, level)?;
        }
        let smallest = &dds.levels[dds.levels.len() - 1];
        if smallest.width == 1 && smallest.height == 1 {
            return Ok(writer.chain);
        }
        if writer.format == Format::R16 {
            return writer.finish_below_grey(&smallest.to_grey()?);
        }
        let mut picture = smallest.decode(writer.reading(dds))?;
        dds.straighten(&mut picture);
        writer.finish_below(&picture)
    }
}

/// A chain that grows level by level.
struct Writer<'a> {
    chain: Chain,
    format: Format,
    format_name: &'a str,
    job: &'a Job<'a>,
    meter: Meter<'a>,
}

impl<'a> Writer<'a> {
    fn new(
        [width, height]: [u32; 2],
        format_name: &'a str,
        job: &'a Job<'a>,
    ) -> Result<Self, Error> {
        require_usable_size(width, height)?;
        let Some(format) = Format::from_name(format_name) else {
            return Err(Error::Unsupported(format_name.to_owned()));
        };
        let len: usize = level_lens(format, width, height).sum();
        Ok(Self {
            chain: Chain {
                width,
                height,
                bytes: Vec::with_capacity(len),
            },
            format,
            format_name,
            job,
            meter: job.meter(len as u64),
        })
    }

    fn copy(&mut self, level: &[u8]) {
        self.chain.bytes.extend_from_slice(level);
        self.meter.advance(level.len() as u64);
    }

    fn encode(&mut self, level: &Image) -> Result<(), Error> {
        let Some(encoder) = Encoder::new(self.format) else {
            return Err(Error::Unsupported(self.format_name.to_owned()));
        };
        let bytes = &mut self.chain.bytes;
        let start = bytes.len();
        let len = self.format.len(level.width(), level.height()) as usize;
        bytes.resize(start + len, 0);
        Ok(encoder.encode(level, &mut bytes[start..], self.job, &self.meter)?)
    }

    /// The format in which to read the file. For BC1, the texture decides whether there is alpha.
    fn reading(&self, dds: &Dds) -> Format {
        if dds.format.has_blocks_of(self.format) {
            self.format
        } else {
            dds.format
        }
    }

    /// Appends a level of a DDS file. A block keeps its bytes unless its alpha must be converted.
    fn import(&mut self, dds: &Dds, level: &DdsLevel) -> Result<(), Error> {
        let is_straight = dds.alpha_mode == AlphaMode::Straight || !self.format.has_alpha();
        if is_straight && dds.format.has_blocks_of(self.format) {
            self.copy(&level.bytes);
            return Ok(());
        }
        let mut picture = level.decode(self.reading(dds))?;
        let (side, block_len) = self.format.block();
        if side == 1 {
            dds.straighten(&mut picture);
            return self.encode(&picture);
        }

        let is_kept = unaffected_blocks(&picture, dds.alpha_mode);
        if !is_kept.contains(&false) {
            self.copy(&level.bytes);
            return Ok(());
        }
        let start = self.chain.bytes.len();
        dds.straighten(&mut picture);
        self.encode(&picture)?;
        let new_blocks = self.chain.bytes[start..].chunks_mut(block_len);
        for ((new, old), is_kept) in new_blocks.zip(level.bytes.chunks(block_len)).zip(is_kept) {
            if is_kept {
                new.copy_from_slice(old);
            }
        }
        Ok(())
    }

    /// Appends the levels below `picture`, which is the last level so far.
    fn finish_below(mut self, picture: &Image) -> Result<Chain, Error> {
        let mut next = Level::below_picture(picture, self.filter());
        while let Some(level) = next {
            self.encode(&level.to_image()?)?;
            next = level.below();
        }
        Ok(self.chain)
    }

    fn finish_below_grey(mut self, picture: &Grey16) -> Result<Chain, Error> {
        let mut next = Level::below_grey(picture);
        while let Some(level) = next {
            self.job.check_cancelled()?;
            self.copy(&level.to_r16());
            next = level.below();
        }
        Ok(self.chain)
    }

    fn filter(&self) -> Filter {
        match self.format {
            Format::Bc5 { .. } => Filter::Normals,
            _ if !Format::decodes_to_srgb(self.format_name) => Filter::Numbers,
            format if format.has_alpha() => Filter::ColourWithOpacity,
            _ => Filter::Colour,
        }
    }
}

/// For each block of `picture`, whether it may stay as it is in spite of `alpha_mode`.
fn unaffected_blocks(picture: &Image, alpha_mode: AlphaMode) -> Vec<bool> {
    let width = picture.width() as usize;
    let columns = width.div_ceil(4);
    let mut blocks = vec![true; columns * picture.height().div_ceil(4) as usize];
    for (y, row) in picture.pixels().chunks(width).enumerate() {
        for (x, &pixel) in row.iter().enumerate() {
            if alpha_mode.matters_to(pixel) {
                blocks[y / 4 * columns + x / 4] = false;
            }
        }
    }
    blocks
}

#[cfg(test)]
mod tests {
    use gamearc_samples::testing::sha256;

    use super::*;

    #[test]
    fn other_output_needs_another_encoder_version() {
        let picture = Image::from_fn(21, 12, |x, y| {
            let alpha = if x < 12 { 255 } else { 20 * y };
            [x * x / 2, 9 * (x + y) % 200, (x ^ y) * 7, alpha].map(|channel| channel as u8)
        });
        let mut bytes = Vec::new();
        for layout in ["BC1_RGBA", "BC2", "BC3", "BC4", "BC5", "BC7"] {
            let name = format!("{layout}_unorm_block");
            bytes.extend(Chain::encode(&picture, &name, &Job::new()).unwrap().bytes);
        }
        assert_eq!(
            (ENCODER_VERSION, &sha256(&bytes)[..16]),
            (1, "5144cbd7be364720")
        );
    }
}
