//! The pixel formats of DDS files.

use super::header::PixelFormat;
use crate::texture::{Error, Format};

/// How a file stores its pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// As a texture does.
    Native(Format),
    /// In a form that is converted to 8-bit RGBA.
    Masked(Masks),
}

/// Unsigned channels in a little-endian integer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Masks {
    /// The length of a pixel, from 1 to 8 bytes.
    len: usize,
    /// The bits of red, green, blue and alpha: for each, none or up to 16 adjacent ones.
    channels: [u64; 4],
}

const fn masked(len: usize, channels: [u64; 4]) -> Layout {
    Layout::Masked(Masks { len, channels })
}

const BC1: Layout = Layout::Native(Format::Bc1 { has_alpha: true });
const BGRX: Layout = masked(4, [0xff_0000, 0xff00, 0xff, 0]);
const RGBA16: Layout = masked(8, [0xffff, 0xffff << 16, 0xffff << 32, 0xffff << 48]);

/// The number, name and layout of each supported DXGI format.
#[rustfmt::skip]
const DXGI_FORMATS: [(u32, &str, Layout); 40] = [
    (11, "R16G16B16A16_UNorm", RGBA16),
    (24, "R10G10B10A2_UNorm", masked(4, [0x3ff, 0x3ff << 10, 0x3ff << 20, 3 << 30])),
    (27, "R8G8B8A8_Typeless", Layout::Native(Format::Rgba8)),
    (28, "R8G8B8A8_UNorm", Layout::Native(Format::Rgba8)),
    (29, "R8G8B8A8_UNorm_sRGB", Layout::Native(Format::Rgba8)),
    (35, "R16G16_UNorm", masked(4, [0xffff, 0xffff << 16, 0, 0])),
    (49, "R8G8_UNorm", masked(2, [0xff, 0xff00, 0, 0])),
    (56, "R16_UNorm", Layout::Native(Format::R16)),
    (61, "R8_UNorm", Layout::Native(Format::R8)),
    (65, "A8_UNorm", masked(1, [0, 0, 0, 0xff])),
    (70, "BC1_Typeless", BC1),
    (71, "BC1_UNorm", BC1),
    (72, "BC1_UNorm_sRGB", BC1),
    (73, "BC2_Typeless", Layout::Native(Format::Bc2)),
    (74, "BC2_UNorm", Layout::Native(Format::Bc2)),
    (75, "BC2_UNorm_sRGB", Layout::Native(Format::Bc2)),
    (76, "BC3_Typeless", Layout::Native(Format::Bc3)),
    (77, "BC3_UNorm", Layout::Native(Format::Bc3)),
    (78, "BC3_UNorm_sRGB", Layout::Native(Format::Bc3)),
    (79, "BC4_Typeless", Layout::Native(Format::Bc4 { is_signed: false })),
    (80, "BC4_UNorm", Layout::Native(Format::Bc4 { is_signed: false })),
    (81, "BC4_SNorm", Layout::Native(Format::Bc4 { is_signed: true })),
    (82, "BC5_Typeless", Layout::Native(Format::Bc5 { is_signed: false })),
    (83, "BC5_UNorm", Layout::Native(Format::Bc5 { is_signed: false })),
    (84, "BC5_SNorm", Layout::Native(Format::Bc5 { is_signed: true })),
    (85, "B5G6R5_UNorm", masked(2, [0xf800, 0x7e0, 0x1f, 0])),
    (86, "B5G5R5A1_UNorm", masked(2, [0x7c00, 0x3e0, 0x1f, 0x8000])),
    (87, "B8G8R8A8_UNorm", Layout::Native(Format::Bgra8)),
    (88, "B8G8R8X8_UNorm", BGRX),
    (90, "B8G8R8A8_Typeless", Layout::Native(Format::Bgra8)),
    (91, "B8G8R8A8_UNorm_sRGB", Layout::Native(Format::Bgra8)),
    (92, "B8G8R8X8_Typeless", BGRX),
    (93, "B8G8R8X8_UNorm_sRGB", BGRX),
    (95, "BC6H_UF16", Layout::Native(Format::Bc6 { is_signed: false })),
    (96, "BC6H_SF16", Layout::Native(Format::Bc6 { is_signed: true })),
    (97, "BC7_Typeless", Layout::Native(Format::Bc7)),
    (98, "BC7_UNorm", Layout::Native(Format::Bc7)),
    (99, "BC7_UNorm_sRGB", Layout::Native(Format::Bc7)),
    (115, "B4G4R4A4_UNorm", masked(2, [0xf00, 0xf0, 0xf, 0xf000])),
    (191, "A4B4G4R4_UNorm", masked(2, [0xf000, 0xf00, 0xf0, 0xf])),
];

const UNKNOWN: Error =
    Error::Dds("its pixel format is not supported; save it as BC1 to BC7, or as 8-bit RGBA");

impl Layout {
    /// The name and layout of the DXGI format with this number.
    pub(super) fn of_dxgi(number: u32) -> Result<(&'static str, Self), Error> {
        match DXGI_FORMATS.iter().find(|(known, ..)| *known == number) {
            Some(&(_, name, layout)) => Ok((name, layout)),
            None => Err(Error::Unsupported(format!("DXGI {number}"))),
        }
    }

    /// The name and layout of the format in a header without an extension.
    pub(super) fn of_legacy(format: &PixelFormat) -> Result<(&'static str, Self), Error> {
        let Some(code) = format.code() else {
            return Self::of_masks(Masks::of_legacy(format)?);
        };
        Self::of_dxgi(match code {
            b"DXT1" => 71,
            b"DXT2" | b"DXT3" => 74,
            b"DXT4" | b"DXT5" => 77,
            b"ATI1" | b"BC4U" => 80,
            b"BC4S" => 81,
            b"ATI2" | b"BC5U" => 83,
            b"BC5S" => 84,
            [36, 0, 0, 0] => 11,
            _ => return Err(UNKNOWN),
        })
    }

    fn of_masks(masks: Masks) -> Result<(&'static str, Self), Error> {
        match (masks.len, masks.channels) {
            (1, [0xff, 0xff, 0xff, 0] | [0xff, 0, 0, 0]) => Self::of_dxgi(61),
            (2, [0xffff, 0xffff, 0xffff, 0] | [0xffff, 0, 0, 0]) => Self::of_dxgi(56),
            (4, [0xff, 0xff00, 0xff_0000, 0xff00_0000]) => Self::of_dxgi(28),
            (4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]) => Self::of_dxgi(87),
            (_, [_, 0xf_fc00, ..]) => Err(Error::Dds(
                "programs disagree on the order of 10-bit channels in its header; save it with a \
                 DX10 header",
            )),
            _ => Ok(("uncompressed", Self::Masked(masks))),
        }
    }

    /// The format that its pixels are converted to.
    pub(super) fn format(self) -> Format {
        match self {
            Self::Native(format) => format,
            Self::Masked(_) => Format::Rgba8,
        }
    }

    /// The length of a row of pixels or blocks in the file.
    pub(super) fn row_len(self, width: u32) -> usize {
        match self {
            Self::Native(format) => format.len(width, 1) as usize,
            Self::Masked(masks) => masks.len * width as usize,
        }
    }

    /// Appends a row of the file to `out`, in the layout's [format](Self::format).
    pub(super) fn convert(self, row: &[u8], out: &mut Vec<u8>) {
        match self {
            Self::Native(_) => out.extend_from_slice(row),
            Self::Masked(masks) => {
                out.extend(row.chunks(masks.len).flat_map(|pixel| masks.to_rgba(pixel)));
            }
        }
    }
}

impl Masks {
    fn of_legacy(format: &PixelFormat) -> Result<Self, Error> {
        let bits = format.bits.get();
        if format.is_exotic() || !matches!(bits, 8 | 16 | 24 | 32) {
            return Err(UNKNOWN);
        }
        let whole = (1_u64 << bits) - 1;
        let [red, green, blue, alpha] = format.masks.map(|mask| u64::from(mask.get()));
        let mut channels = [0, 0, 0, if format.has_alpha() { alpha } else { 0 }];
        if format.has_luminance() {
            channels[..3].fill(red);
            // Pillow writes masks that are outside the pixel.
            if channels.iter().any(|&mask| mask > whole) {
                channels = match (bits, format.has_alpha()) {
                    (8, false) => [0xff, 0xff, 0xff, 0],
                    (16, true) => [0xff, 0xff, 0xff, 0xff00],
                    _ => return Err(UNKNOWN),
                };
            }
        } else if format.has_colour() {
            channels[..3].copy_from_slice(&[red, green, blue]);
        }

        let is_valid = |&mask: &u64| {
            let greatest = mask.unbounded_shr(mask.trailing_zeros());
            mask <= whole && greatest <= 0xffff && (greatest + 1).is_power_of_two()
        };
        if channels == [0; 4] || !channels.iter().all(is_valid) {
            return Err(UNKNOWN);
        }
        let len = bits as usize / 8;
        Ok(Self { len, channels })
    }

    /// A missing colour channel is 0, and a missing alpha is opaque.
    fn to_rgba(self, pixel: &[u8]) -> [u8; 4] {
        let mut word = [0; 8];
        word[..pixel.len()].copy_from_slice(pixel);
        let word = u64::from_le_bytes(word);
        let mut rgba = [0, 0, 0, 255];
        for (byte, mask) in rgba.iter_mut().zip(self.channels) {
            if mask != 0 {
                let greatest = (mask >> mask.trailing_zeros()) as u32;
                let value = ((word & mask) >> mask.trailing_zeros()) as u32;
                *byte = ((255 * value + greatest / 2) / greatest) as u8;
            }
        }
        rgba
    }
}
