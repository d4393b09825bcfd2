//! The names and sizes of the pixel formats.

use gamearc_core::Image;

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

/// Four rows of four RGBA pixels.
pub(super) type Block = [[u8; 4]; 16];

impl Format {
    /// Parses the name of a `PixelFormat`. The names follow Vulkan's.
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

    /// Every value that [`loss`](Self::loss) can return.
    pub const LOSSES: [&str; 3] = ["green, blue and alpha", "green and blue", "alpha"];

    /// The channels of `picture` that the format cannot hold, if there are any.
    pub fn loss(self, picture: &Image) -> Option<&'static str> {
        let pixels = picture.pixels();
        let is_grey = |&[red, green, blue, _]: &[u8; 4]| red == green && red == blue;
        let has_one_channel = matches!(self, Self::R8 | Self::R16 | Self::Bc4 { .. });
        let loses_colour = has_one_channel && !pixels.iter().all(is_grey);
        let loses_alpha = !self.has_alpha() && pixels.iter().any(|pixel| pixel[3] != 255);
        let [both, colour, alpha] = Self::LOSSES;
        match (loses_colour, loses_alpha) {
            (true, true) => Some(both),
            (true, false) => Some(colour),
            (false, true) => Some(alpha),
            (false, false) => None,
        }
    }

    /// Whether a texture of this format can take pixels of the format `other` without any loss.
    pub fn accepts(self, other: Self) -> bool {
        let is_plain_colour = |format| matches!(format, Self::Rgba8 | Self::Bgra8);
        self.has_blocks_of(other) || (is_plain_colour(self) && is_plain_colour(other))
    }

    /// Whether the two formats store their pixels in the same way.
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
}
