//! Pixel formats, to RGBA.

use gamearc_core::{Image, ImageError};

use super::channel::to_srgb;

/// The formats that can be decoded. Whether the values are sRGB or linear does not change them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "the cases have their standard names")]
pub enum Format {
    Rgba8,
    Bgra8,
    R8,
    R16,
    Bc1 { has_alpha: bool },
    Bc2,
    Bc3,
    Bc4 { is_signed: bool },
    Bc5 { is_signed: bool },
    Bc6 { is_signed: bool },
    Bc7,
}

pub(super) type Block = [[u8; 4]; 16];

impl Format {
    /// From the name of a `PixelFormat`, which follows Vulkan's.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let (layout, numbers) = name
            .trim_end_matches("_block")
            .trim_end_matches("_pack32")
            .rsplit_once('_')?;
        let is_signed = matches!(numbers, "snorm" | "sfloat");
        let is_plain = matches!(numbers, "unorm" | "srgb" | "uint" | "uscaled");
        Some(match layout {
            "r8g8b8a8" | "a8b8g8r8" if is_plain => Self::Rgba8,
            "b8g8r8a8" if is_plain => Self::Bgra8,
            "r8" if is_plain => Self::R8,
            "r16" if is_plain => Self::R16,
            "bc1_rgb" | "bc1_rgba" => Self::Bc1 {
                has_alpha: layout == "bc1_rgba",
            },
            "bc2" => Self::Bc2,
            "bc3" => Self::Bc3,
            "bc4" => Self::Bc4 { is_signed },
            "bc5" => Self::Bc5 { is_signed },
            "bc6h" => Self::Bc6 { is_signed },
            "bc7" => Self::Bc7,
            _ => return None,
        })
    }

    /// Whether the pixels that the format of this name decodes to are on the sRGB curve.
    pub fn decodes_to_srgb(name: &str) -> bool {
        let is_hdr = matches!(Self::from_name(name), Some(Self::Bc6 { .. }));
        is_hdr || name.to_ascii_lowercase().contains("_srgb")
    }

    /// Whether it can hold transparency.
    pub fn has_alpha(self) -> bool {
        match self {
            Self::Bc1 { has_alpha } => has_alpha,
            Self::Rgba8 | Self::Bgra8 | Self::Bc2 | Self::Bc3 | Self::Bc7 => true,
            _ => false,
        }
    }

    /// Whether the bytes of this format can stand for those of `other`.
    pub fn has_blocks_of(self, other: Self) -> bool {
        self == other || matches!((self, other), (Self::Bc1 { .. }, Self::Bc1 { .. }))
    }

    /// The side of a block in pixels, and its length in bytes.
    pub fn block(self) -> (u32, usize) {
        match self {
            Self::Rgba8 | Self::Bgra8 => (1, 4),
            Self::R8 => (1, 1),
            Self::R16 => (1, 2),
            Self::Bc1 { .. } | Self::Bc4 { .. } => (4, 8),
            _ => (4, 16),
        }
    }

    /// The length in bytes of a picture of this size.
    pub fn len(self, width: u32, height: u32) -> u64 {
        let (side, len) = self.block();
        (u64::from(width.div_ceil(side)) * u64::from(height.div_ceil(side)))
            .saturating_mul(len as u64)
    }

    /// `data` has the [`len`](Self::len) of the picture, whose sides are not 0.
    pub fn decode(self, data: Vec<u8>, width: u32, height: u32) -> Result<Image, ImageError> {
        let rgba = match self {
            Self::Rgba8 => data,
            Self::Bgra8 => convert(&data, |[blue, green, red, alpha]| [red, green, blue, alpha]),
            Self::R8 => convert(&data, |[value]| grey(value)),
            Self::R16 => convert(&data, |pair| {
                let rounded = (u32::from(u16::from_le_bytes(pair)) + 128) / 257;
                grey(rounded as u8)
            }),
            _ => self
                .decode_blocks(&data, width as usize, height as usize)
                .into_flattened(),
        };
        Image::new(width, height, rgba)
    }

    fn decode_blocks(self, data: &[u8], width: usize, height: usize) -> Vec<[u8; 4]> {
        let (_, block_len) = self.block();
        let mut pixels = vec![[0; 4]; width * height];
        let block_rows = data.chunks(width.div_ceil(4) * block_len);
        for (rows, blocks) in pixels.chunks_mut(4 * width).zip(block_rows) {
            for (column, block) in blocks.chunks(block_len).enumerate() {
                let decoded = self.decode_block(block);
                // Blocks at the right and lower edges reach past the picture.
                let left = 4 * column;
                let visible = (width - left).min(4);
                for (row, decoded_row) in rows.chunks_mut(width).zip(decoded.chunks(4)) {
                    row[left..left + visible].copy_from_slice(&decoded_row[..visible]);
                }
            }
        }
        pixels
    }

    pub(crate) fn decode_block(self, block: &[u8]) -> Block {
        let colours = |decode: fn(&[u8], &mut [u8], usize)| {
            let mut pixels: Block = [[0; 4]; 16];
            decode(block, pixels.as_flattened_mut(), 16);
            pixels
        };
        // Signed values are shifted so that zero is mid grey.
        let channel = |half: &[u8], is_signed: bool| {
            let mut values = [0; 16];
            bcdec_rs::bc4(half, &mut values, 4, is_signed);
            values.map(|value| value ^ (u8::from(is_signed) << 7))
        };
        match self {
            Self::Bc1 { has_alpha: true } => colours(bcdec_rs::bc1),
            Self::Bc1 { has_alpha: false } => {
                colours(bcdec_rs::bc1).map(|[r, g, b, _]| [r, g, b, 255])
            }
            Self::Bc2 => colours(bcdec_rs::bc2),
            Self::Bc3 => colours(bcdec_rs::bc3),
            Self::Bc4 { is_signed } => channel(block, is_signed).map(grey),
            Self::Bc5 { is_signed } => {
                let red = channel(&block[..8], is_signed);
                let green = channel(&block[8..], is_signed);
                std::array::from_fn(|at| [red[at], green[at], u8::from(is_signed) << 7, 255])
            }
            Self::Bc6 { is_signed } => {
                let mut light = [[0.0; 3]; 16];
                bcdec_rs::bc6h_float(block, light.as_flattened_mut(), 12, is_signed);
                light.map(|pixel| {
                    let [red, green, blue] = pixel.map(to_srgb);
                    [red, green, blue, 255]
                })
            }
            _ => colours(bcdec_rs::bc7),
        }
    }
}

fn grey(value: u8) -> [u8; 4] {
    [value, value, value, 255]
}

/// Makes an RGBA pixel of each `N` bytes.
fn convert<const N: usize>(data: &[u8], to_rgba: impl Fn([u8; N]) -> [u8; 4]) -> Vec<u8> {
    let (pixels, _) = data.as_chunks();
    pixels.iter().copied().flat_map(to_rgba).collect()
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
