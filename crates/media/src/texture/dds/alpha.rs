//! What the alpha of a DDS file means.

use crate::texture::channel::{from_srgb, to_srgb, to_unorm};

/// Compressing an opaque block can lower its alpha this far.
const NEARLY_OPAQUE: u8 = 248;

/// The game's textures have straight alpha, so the other modes are converted to that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::texture) enum AlphaMode {
    /// Alpha is independent of the colour.
    Straight,
    /// The colour has been multiplied by alpha. For an sRGB format, that was done in linear light.
    Premultiplied { is_srgb: bool },
    /// The stored alpha has no meaning.
    Opaque,
}

impl AlphaMode {
    pub fn to_straight(self, pixel: [u8; 4]) -> [u8; 4] {
        let [red, green, blue, alpha] = pixel;
        match self {
            Self::Opaque => [red, green, blue, u8::MAX],
            Self::Premultiplied { is_srgb } if !matches!(alpha, 0 | u8::MAX) => {
                let [red, green, blue] = [red, green, blue].map(|byte| {
                    if is_srgb {
                        to_srgb(from_srgb(byte) * 255.0 / f32::from(alpha))
                    } else {
                        to_unorm(f32::from(byte) / f32::from(alpha))
                    }
                });
                [red, green, blue, alpha]
            }
            _ => pixel,
        }
    }

    /// Whether converting this pixel is worth the loss of compressing its block again.
    pub fn matters_to(self, pixel: [u8; 4]) -> bool {
        pixel[3] < NEARLY_OPAQUE && self.to_straight(pixel) != pixel
    }
}
