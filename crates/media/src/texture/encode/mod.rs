//! Pixel formats, from RGBA.

mod bc1;
mod bc4;
mod bc7;
mod fit;
mod lanes;

use block_compression::encode::compress_rgba16;
use block_compression::{BC6HSettings, CompressionVariant};
use gamearc_core::{Cancelled, Image, Job, Meter};
use half::f16;
use rayon::prelude::*;

use self::lanes::{Batch, LANES};
use super::channel::from_srgb;
use super::format::{Block, Format};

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
    /// empty, and `out` has its [length](Format::len).
    pub(super) fn encode(
        self,
        picture: &Image,
        out: &mut [u8],
        job: &Job<'_>,
        meter: &Meter<'_>,
    ) -> Result<(), Cancelled> {
        let width = picture.width() as usize;
        let side = self.0.block().0 as usize;
        let row_len = self.0.len(picture.width(), 1) as usize;
        let strips = picture.pixels().par_chunks(side * width);
        let rows = strips.zip(out.par_chunks_mut(row_len));
        rows.try_for_each(|(strip, out)| {
            job.check_cancelled()?;
            self.encode_strip(strip, width, out);
            meter.advance(row_len as u64);
            Ok(())
        })
    }

    /// Encodes a row of pixels, or the up to four rows that make a row of blocks.
    fn encode_strip(self, strip: &[[u8; 4]], width: usize, out: &mut [u8]) {
        let blocks = || blocks_of(strip, width);
        match self.0 {
            Format::Rgba8 => out.copy_from_slice(strip.as_flattened()),
            Format::Bgra8 => each(strip, out, |&[red, green, blue, alpha]| {
                [blue, green, red, alpha]
            }),
            Format::R8 => each(strip, out, |pixel| [pixel[0]]),
            // A byte, twice, is the same fraction of 16 bits.
            Format::R16 => each(strip, out, |pixel| [pixel[0]; 2]),
            Format::Bc1 { has_alpha } => {
                in_batches(&blocks(), out, |batch| [bc1::encode(batch, has_alpha)]);
            }
            Format::Bc2 => in_batches(&blocks(), out, |batch| {
                [bc4::four_bit_alpha(batch), bc1::encode(batch, false)]
            }),
            Format::Bc3 => in_batches(&blocks(), out, |batch| {
                [bc4::encode(batch, 3, false), bc1::encode(batch, false)]
            }),
            Format::Bc4 { is_signed } => {
                in_batches(&blocks(), out, |batch| [bc4::encode(batch, 0, is_signed)]);
            }
            Format::Bc5 { is_signed } => in_batches(&blocks(), out, |batch| {
                [0, 1].map(|channel| bc4::encode(batch, channel, is_signed))
            }),
            Format::Bc6 { .. } => each(&blocks(), out, bc6),
            Format::Bc7 => bc7::encode(&blocks(), out.as_chunks_mut().0),
        }
    }
}

/// Cuts up to four rows into blocks. Where a block reaches past the picture, it repeats the edge.
fn blocks_of(strip: &[[u8; 4]], width: usize) -> Vec<Block> {
    let mut blocks = vec![[[0; 4]; 16]; width.div_ceil(4)];
    let last_row = strip.len() / width - 1;
    for y in 0..4 {
        let row = &strip[y.min(last_row) * width..][..width];
        let (quads, rest) = row.as_chunks::<4>();
        for (block, quad) in blocks.iter_mut().zip(quads) {
            block[4 * y..][..4].copy_from_slice(quad);
        }
        if let Some(block) = blocks.get_mut(quads.len()) {
            for x in 0..4 {
                block[4 * y + x] = rest[x.min(rest.len() - 1)];
            }
        }
    }
    blocks
}

/// Encodes each pixel or block as `N` bytes.
fn each<T, const N: usize>(items: &[T], out: &mut [u8], encode: impl Fn(&T) -> [u8; N]) {
    for (item, bytes) in items.iter().zip(out.as_chunks_mut().0) {
        *bytes = encode(item);
    }
}

/// Encodes blocks of `N` words. For each of those words, `encode` gives its value in every lane.
fn in_batches<const N: usize>(
    blocks: &[Block],
    out: &mut [u8],
    encode: impl Fn(&Batch) -> [[u64; LANES]; N],
) {
    let (words, _) = out.as_chunks_mut::<8>();
    for (blocks, words) in blocks.chunks(LANES).zip(words.chunks_mut(N * LANES)) {
        let encoded = encode(&Batch::new(blocks));
        for (at, word) in words.iter_mut().enumerate() {
            *word = encoded[at % N][at / N].to_le_bytes();
        }
    }
}

fn bc6(block: &Block) -> [u8; 16] {
    /// The length of a block's row, in channels.
    const STRIDE: u32 = 16;
    let light = block.map(|pixel| pixel.map(|byte| f16::from_f32(from_srgb(byte))));
    let variant = CompressionVariant::BC6H(BC6HSettings::basic());
    let mut bytes = [0; 16];
    compress_rgba16(variant, light.as_flattened(), &mut bytes, 4, 4, STRIDE);
    bytes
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

    /// The square of the distance between two colours.
    fn distance(a: [u8; 4], b: [u8; 4]) -> u32 {
        let squares = (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2));
        squares.sum()
    }

    fn round_trip(name: &str, picture: &Image) -> Image {
        let format = Format::from_name(name).unwrap();
        let job = Job::new();
        let encoder = Encoder::new(format).unwrap();
        let mut bytes = vec![0; format.len(picture.width(), picture.height()) as usize];
        encoder
            .encode(picture, &mut bytes, &job, &job.meter(0))
            .unwrap();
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
                prop_assert!(decoded.pixels().iter().all(|pixel| pixel[3] == 255), "{name}");
            }
        }
    }
}
