//! Pixel formats, to RGBA.

mod bc1;
mod bc4;
mod bc7;

use gamearc_core::{Image, ImageError};

use super::Format;
use super::channel::SrgbCurve;
use super::format::Block;

impl Format {
    /// Decodes a picture whose sides are not 0. `data` must have the picture's [`len`](Self::len).
    pub fn decode(self, data: Vec<u8>, width: u32, height: u32) -> Result<Image, ImageError> {
        if self == Self::Rgba8 {
            return Image::new(width, height, data);
        }
        let mut rgba = Image::reserve(width, height)?;
        // A row of blocks is decoded whole and then cropped, because blocks at the right and lower
        // edges reach past the picture.
        let side = self.block().0 as usize;
        let padded_width = (width as usize).next_multiple_of(side);
        let mut strip = vec![[0; 4]; side * padded_width];
        let mut rows_left = height as usize;
        for stored in data.chunks_exact(self.len(width, 1) as usize) {
            self.decode_strip(stored, &mut strip);
            for row in strip.chunks(padded_width).take(rows_left) {
                rgba.extend_from_slice(row[..width as usize].as_flattened());
            }
            rows_left = rows_left.saturating_sub(side);
        }
        Image::new(width, height, rgba)
    }

    /// Decodes a row of pixels, or a row of blocks.
    fn decode_strip(self, stored: &[u8], strip: &mut [[u8; 4]]) {
        match self {
            Self::Rgba8 => strip.as_flattened_mut().copy_from_slice(stored),
            Self::Bgra8 => each_pixel(stored, strip, |[blue, green, red, alpha]| {
                [red, green, blue, alpha]
            }),
            Self::R8 => each_pixel(stored, strip, |[value]| grey(value)),
            Self::R16 => each_pixel(stored, strip, |pair| {
                let rounded = (u32::from(u16::from_le_bytes(pair)) + 128) / 257;
                grey(rounded as u8)
            }),
            Self::Bc1 { has_alpha } => {
                each_block(stored, strip, |block| bc1::decode(block, has_alpha));
            }
            Self::Bc2 => each_block(stored, strip, |block| with_library(block, bcdec_rs::bc2)),
            Self::Bc3 => each_block(stored, strip, |block| with_library(block, bcdec_rs::bc3)),
            Self::Bc4 { is_signed } => {
                each_block(stored, strip, |block| bc4::decode(block, is_signed));
            }
            Self::Bc5 { is_signed } => {
                each_block(stored, strip, |block| bc4::decode_pair(block, is_signed));
            }
            Self::Bc6 { is_signed } => each_block(stored, strip, |block| bc6(block, is_signed)),
            Self::Bc7 => each_block(stored, strip, bc7::decode),
        }
    }
}

fn grey(value: u8) -> [u8; 4] {
    [value, value, value, 255]
}

/// Makes a pixel of each `N` bytes.
fn each_pixel<const N: usize>(
    stored: &[u8],
    strip: &mut [[u8; 4]],
    decode: impl Fn([u8; N]) -> [u8; 4],
) {
    for (pixel, &bytes) in strip.iter_mut().zip(stored.as_chunks().0) {
        *pixel = decode(bytes);
    }
}

/// Makes a block of each `N` bytes.
fn each_block<const N: usize>(
    stored: &[u8],
    strip: &mut [[u8; 4]],
    decode: impl Fn([u8; N]) -> Block,
) {
    let (blocks, _) = stored.as_chunks();
    let (quads, _) = strip.as_chunks_mut::<4>();
    // With lengths that the compiler can see to be equal, the loop needs no bounds checks.
    let (first, rest) = quads.split_at_mut(blocks.len());
    let (second, rest) = rest.split_at_mut(blocks.len());
    let (third, rest) = rest.split_at_mut(blocks.len());
    let fourth = &mut rest[..blocks.len()];
    for column in 0..blocks.len() {
        let pixels = decode(blocks[column]);
        let (rows, _) = pixels.as_chunks();
        first[column] = rows[0];
        second[column] = rows[1];
        third[column] = rows[2];
        fourth[column] = rows[3];
    }
}

fn with_library(block: [u8; 16], decode: fn(&[u8], &mut [u8], usize)) -> Block {
    let mut pixels = [[0; 4]; 16];
    decode(&block, pixels.as_flattened_mut(), 16);
    pixels
}

fn bc6(block: [u8; 16], is_signed: bool) -> Block {
    let curve = SrgbCurve::get();
    let mut light = [[0.0; 3]; 16];
    bcdec_rs::bc6h_float(&block, light.as_flattened_mut(), 12, is_signed);
    light.map(|pixel| {
        let [red, green, blue] = pixel.map(|light| curve.encode(light));
        [red, green, blue, 255]
    })
}

#[cfg(test)]
mod tests {
    use gamearc_samples::testing::from_hex;
    use proptest::prelude::*;

    use super::*;

    /// One block of each format, and its first pixel.
    const BLOCKS: [(&str, &str, [u8; 4]); 14] = [
        ("R8G8B8A8_srgb", "01020304", [1, 2, 3, 4]),
        ("B8G8R8A8_unorm", "01020304", [3, 2, 1, 4]),
        ("R8_unorm", "07", [7, 7, 7, 255]),
        ("R16_unorm", "8080", [128, 128, 128, 255]),
        ("BC1_RGBA_unorm_block", "0000 00f8 ffffffff", [0, 0, 0, 0]),
        ("BC1_RGB_unorm_block", "0000 00f8 ffffffff", [0, 0, 0, 255]),
        (
            "BC2_unorm_block",
            "0800000000000000 00f8 0000 00000000",
            [255, 0, 0, 0x88],
        ),
        (
            "BC3_srgb_block",
            "4000000000000000 e007 0000 00000000",
            [0, 255, 0, 0x40],
        ),
        ("BC4_unorm_block", "c800000000000000", [200, 200, 200, 255]),
        ("BC4_snorm_block", "7f00000000000000", [255, 255, 255, 255]),
        (
            "BC5_unorm_block",
            "0a00000000000000 1400000000000000",
            [10, 20, 0, 255],
        ),
        (
            "BC6H_ufloat_block",
            "e37f0000000000000000000000000000",
            [255, 0, 0, 255],
        ),
        (
            "BC6H_sfloat_block",
            "e33f0000000000000000000000000000",
            [255, 0, 0, 255],
        ),
        (
            "BC7_unorm_block",
            "c03f000000007f800000000000000000",
            [255, 1, 1, 127],
        ),
    ];

    #[test]
    fn each_format_decodes_a_known_block() {
        for (name, block, pixel) in BLOCKS {
            assert_eq!(
                Format::from_name(name)
                    .unwrap()
                    .decode(from_hex(block), 1, 1)
                    .unwrap()
                    .pixels(),
                [pixel],
                "{name}"
            );
        }
        assert_eq!(
            ["R16_sfloat", "R8G8B8A8_snorm", "None"].map(Format::from_name),
            [None; 3]
        );
    }

    #[test]
    fn hdr_light_gets_the_srgb_curve() {
        // Mode 11 with a red endpoint of 462, which is 0.5 in linear light.
        let block = from_hex("c3390000000000000000000000000000");
        let image = Format::Bc6 { is_signed: false }
            .decode(block, 1, 1)
            .unwrap();
        assert_eq!(image.pixels(), [[188, 0, 0, 255]]);
    }

    proptest! {
        #![proptest_config(gamearc_samples::testing::seeded(400))]

        #[test]
        fn odd_sizes_crop_whole_blocks(
            data: [[u8; 32]; 2],
            width in 5..=8_u32,
            height in 5..=8_u32,
        ) {
            for format in BLOCKS[4..].iter().filter_map(|(name, ..)| Format::from_name(name)) {
                let blocks = &data.as_flattened()[..format.len(8, 8) as usize];
                let decode = |width, height| format.decode(blocks.to_vec(), width, height).unwrap();
                let whole = decode(8, 8);
                let pixel_at = |x, y| whole.pixels()[(8 * y + x) as usize];
                prop_assert_eq!(decode(width, height), Image::from_fn(width, height, pixel_at));
            }
        }
    }
}
