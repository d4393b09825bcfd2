//! Pixel formats, from RGBA.

use block_compression::encode::{compress_rgba8, compress_rgba16};
use block_compression::{BC6HSettings, BC7Settings, CompressionVariant};
use gamearc_core::{Cancelled, Image, Job, Meter};
use half::f16;
use rayon::prelude::*;

use super::channel::from_srgb;
use super::format::{Block, Format};

/// The length of a row of a [`Block`], in channels.
const STRIDE: u32 = 16;
/// Below this alpha, a pixel of BC1 is transparent.
const ALPHA_CUTOFF: u8 = 128;

/// What of `picture` the format cannot hold, if anything.
pub fn loss(format: Format, picture: &Image) -> Option<&'static str> {
    let pixels = picture.pixels();
    let is_grey = |&[red, green, blue, _]: &[u8; 4]| red == green && red == blue;
    let has_one_channel = matches!(format, Format::R8 | Format::R16 | Format::Bc4 { .. });
    let loses_colour = has_one_channel && !pixels.iter().all(is_grey);
    let loses_alpha = !format.has_alpha() && pixels.iter().any(|pixel| pixel[3] != 255);
    match (loses_colour, loses_alpha) {
        (true, true) => Some("green, blue and alpha"),
        (true, false) => Some("green and blue"),
        (false, true) => Some("alpha"),
        (false, false) => None,
    }
}

/// A format that can be encoded.
#[derive(Clone, Copy)]
pub(super) struct Encoder(Format);

impl Encoder {
    pub(super) fn new(format: Format) -> Option<Self> {
        match format {
            Format::Bc6 { is_signed: true } => None,
            _ => Some(Self(format)),
        }
    }

    /// Encodes on the current rayon pool, and counts the bytes on `meter`. The picture is not
    /// empty.
    pub(super) fn encode(
        self,
        picture: &Image,
        job: &Job<'_>,
        meter: &Meter<'_>,
    ) -> Result<Vec<u8>, Cancelled> {
        let (_, block_len) = self.0.block();
        let row_len = self.0.len(picture.width(), 1) as usize;
        let mut bytes = vec![0; self.0.len(picture.width(), picture.height()) as usize];
        let rows = bytes.par_chunks_mut(row_len).enumerate();
        rows.try_for_each(|(row, blocks)| {
            job.check_cancelled()?;
            for (column, block) in blocks.chunks_mut(block_len).enumerate() {
                self.encode_at(picture, column, row, block);
            }
            meter.advance(row_len as u64);
            Ok(())
        })?;
        Ok(bytes)
    }

    /// Encodes the block, or in a format without blocks the pixel, at this column and row.
    fn encode_at(self, picture: &Image, column: usize, row: usize, out: &mut [u8]) {
        let pixel = || picture.pixels()[row * picture.width() as usize + column];
        let block = || block_at(picture, column, row);
        match self.0 {
            Format::Rgba8 => out.copy_from_slice(&pixel()),
            Format::Bgra8 => {
                let [red, green, blue, alpha] = pixel();
                out.copy_from_slice(&[blue, green, red, alpha]);
            }
            // A byte, twice, is the same fraction of 16 bits.
            Format::R8 | Format::R16 => out.fill(pixel()[0]),
            Format::Bc1 { has_alpha: true } => bc1_with_alpha(&block(), out),
            Format::Bc1 { has_alpha: false } => compress(CompressionVariant::BC1, &block(), out),
            Format::Bc2 => compress(CompressionVariant::BC2, &block(), out),
            Format::Bc3 => compress(CompressionVariant::BC3, &block(), out),
            Format::Bc4 { is_signed } | Format::Bc5 { is_signed } => {
                for (channel, half) in out.chunks_mut(8).enumerate() {
                    bc4(block().map(|pixel| pixel[channel]), is_signed, half);
                }
            }
            Format::Bc6 { .. } => bc6(&block(), out),
            Format::Bc7 => bc7(&block(), out),
        }
    }
}

/// Where a block reaches past the picture, it repeats the edge.
fn block_at(picture: &Image, column: usize, row: usize) -> Block {
    let width = picture.width() as usize;
    let height = picture.height() as usize;
    std::array::from_fn(|at| {
        let x = (4 * column + at % 4).min(width - 1);
        let y = (4 * row + at / 4).min(height - 1);
        picture.pixels()[y * width + x]
    })
}

fn compress(variant: CompressionVariant, block: &Block, out: &mut [u8]) {
    compress_rgba8(variant, block.as_flattened(), out, 4, 4, STRIDE);
}

/// The library writes only opaque blocks. One with transparent pixels keeps its two colours, in the
/// order that selects the mode in which index 3 is transparent.
fn bc1_with_alpha(block: &Block, out: &mut [u8]) {
    let is_opaque = |pixel: &[u8; 4]| pixel[3] >= ALPHA_CUTOFF;
    let stand_in = block.iter().copied().find(is_opaque).unwrap_or_default();
    let filled = block.map(|pixel| if is_opaque(&pixel) { pixel } else { stand_in });
    compress(CompressionVariant::BC1, &filled, out);
    if block.iter().all(is_opaque) {
        return;
    }

    out[..4].rotate_left(2);
    // With the indices 0 to 3 in its first row, the block decodes to its palette.
    out[4] = 0b11_10_01_00;
    let palette = Format::Bc1 { has_alpha: true }.decode_block(out);
    let mut indices = 0_u32;
    for (at, pixel) in block.iter().enumerate() {
        let mut index = 3;
        if is_opaque(pixel) {
            let nearest = (0..3).min_by_key(|&index| distance(palette[index], *pixel));
            index = nearest.unwrap_or_default() as u32;
        }
        indices |= index << (2 * at);
    }
    out[4..].copy_from_slice(&indices.to_le_bytes());
}

/// The square of the distance between two colours.
fn distance(a: [u8; 4], b: [u8; 4]) -> u32 {
    let squares = (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2));
    squares.sum()
}

/// In a signed block mid grey is zero, and -128 means the same as -127.
fn bc4(values: [u8; 16], is_signed: bool, out: &mut [u8]) {
    let least = u8::from(is_signed);
    let block = values.map(|value| [value.max(least); 4]);
    compress(CompressionVariant::BC4, &block, out);
    if is_signed {
        out[0] ^= 0x80;
        out[1] ^= 0x80;
    }
}

fn bc6(block: &Block, out: &mut [u8]) {
    let light = block.map(|pixel| pixel.map(|byte| f16::from_f32(from_srgb(byte))));
    let variant = CompressionVariant::BC6H(BC6HSettings::basic());
    compress_rgba16(variant, light.as_flattened(), out, 4, 4, STRIDE);
}

fn bc7(block: &Block, out: &mut [u8]) {
    let settings = if block.iter().all(|pixel| pixel[3] == 255) {
        BC7Settings::opaque_fast()
    } else {
        BC7Settings::alpha_basic()
    };
    compress(CompressionVariant::BC7(settings), block, out);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Each format, the number of channels that it holds, and its greatest error on a smooth
    /// picture.
    const FORMATS: [(&str, usize, u8); 14] = [
        ("R8G8B8A8_unorm", 4, 0),
        ("B8G8R8A8_unorm", 4, 0),
        ("R8_unorm", 1, 0),
        ("R16_unorm", 1, 0),
        ("BC1_RGB_unorm_block", 3, 9),
        ("BC2_unorm_block", 4, 16),
        ("BC3_unorm_block", 4, 9),
        ("BC4_unorm_block", 1, 2),
        ("BC4_snorm_block", 1, 2),
        ("BC5_unorm_block", 2, 2),
        ("BC5_snorm_block", 2, 2),
        ("BC6H_ufloat_block", 3, 16),
        ("BC7_unorm_block", 4, 3),
        ("BC7_srgb_block", 4, 3),
    ];

    fn round_trip(name: &str, picture: &Image) -> Image {
        let format = Format::from_name(name).unwrap();
        let job = Job::new();
        let encoder = Encoder::new(format).unwrap();
        let bytes = encoder.encode(picture, &job, &job.meter(0)).unwrap();
        let decoded = format.decode(bytes, picture.width(), picture.height());
        decoded.unwrap()
    }

    proptest! {
        #![proptest_config(gamearc_samples::testing::seeded(100))]

        #[test]
        fn smooth_pictures_come_back_close(
            corner: [u8; 4],
            slope in 0..3_u8,
            width in 1..8_u32,
            height in 1..8_u32,
        ) {
            let picture = Image::from_fn(width, height, |x, y| {
                corner.map(|channel| channel.saturating_add(slope * (x + y) as u8))
            });
            for (name, channels, tolerance) in FORMATS {
                let decoded = round_trip(name, &picture);
                for (old, new) in picture.pixels().iter().zip(decoded.pixels()) {
                    for channel in 0..channels {
                        let error = old[channel].abs_diff(new[channel]);
                        prop_assert!(error <= tolerance, "{name}: {old:?} became {new:?}");
                    }
                }
            }
        }

        #[test]
        fn bc1_is_transparent_just_where_the_picture_is(block: Block, is_solid: bool) {
            let picture = Image::from_fn(4, 4, |x, y| {
                let pixel = block[(4 * y + x) as usize];
                if is_solid { [block[0][0], block[0][1], block[0][2], pixel[3]] } else { pixel }
            });
            let decoded = round_trip("BC1_RGBA_unorm_block", &picture);
            for (old, new) in picture.pixels().iter().zip(decoded.pixels()) {
                prop_assert_eq!(new[3], if old[3] < 128 { 0 } else { 255 });
                prop_assert!(!is_solid || new[3] == 0 || distance(*old, *new) < 100);
            }
        }

        #[test]
        fn noise_keeps_its_opacity(block: Block) {
            let picture = Image::from_fn(4, 4, |x, y| {
                let [red, green, blue, _] = block[(4 * y + x) as usize];
                [red, green, blue, 255]
            });
            for name in FORMATS.map(|(name, ..)| name).into_iter().chain(["BC1_RGBA_unorm_block"]) {
                let decoded = round_trip(name, &picture);
                prop_assert!(decoded.pixels().iter().all(|pixel| pixel[3] >= 254), "{name}");
            }
        }
    }
}
