//! Conversions between the byte of a channel and the value that it represents.

use std::sync::LazyLock;

/// The byte nearest to a value from 0 to 1. Others are clipped.
pub fn to_unorm(value: f32) -> u8 {
    // Without SSE4, `round` is a call into the maths library.
    (value * 255.0 + 0.5) as u8
}

/// The byte nearest to a value from -1 to 1.
pub fn to_signed(value: f32) -> u8 {
    to_unorm(value.midpoint(1.0))
}

/// The inverse of [`to_signed`].
pub fn from_signed(byte: u8) -> f32 {
    f32::from(byte) / 127.5 - 1.0
}

/// Encodes linear light with the sRGB curve, which viewers assume for a PNG. Values brighter than
/// white are clipped.
pub fn to_srgb(light: f32) -> u8 {
    to_unorm(if light <= 0.003_130_8 {
        12.92 * light
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    })
}

/// The inverse of [`to_srgb`].
pub fn from_srgb(byte: u8) -> f32 {
    let encoded = f32::from(byte) / 255.0;
    if encoded <= 0.040_45 {
        encoded / 12.92
    } else {
        ((encoded + 0.055) / 1.055).powf(2.4)
    }
}

/// [`to_srgb`] as a table, for whole pictures.
pub(super) struct SrgbCurve {
    /// The byte at the start of each of the equal ranges into which light is divided.
    starts: [u8; Self::RANGES + 1],
    /// For each byte, the least light that gives the next one.
    thresholds: [f32; 256],
}

impl SrgbCurve {
    /// With this many ranges, none holds more than one threshold.
    const RANGES: usize = 4096;
    const SCALE: f32 = 4096.0;

    pub(super) fn get() -> &'static Self {
        static CURVE: LazyLock<SrgbCurve> = LazyLock::new(|| SrgbCurve {
            starts: std::array::from_fn(|range| {
                to_srgb(f32::from(range as u16) / SrgbCurve::SCALE)
            }),
            thresholds: std::array::from_fn(|byte| least_light_above(byte as u8)),
        });
        &CURVE
    }

    #[inline]
    pub(super) fn encode(&self, light: f32) -> u8 {
        let light = light.clamp(0.0, 1.0);
        let range = usize::from((light * Self::SCALE) as u16);
        let byte = self.starts[range.min(Self::RANGES)];
        byte + u8::from(light >= self.thresholds[usize::from(byte)])
    }
}

/// Finds the least light that gives more than `byte`, or 2 if there is none. Positive floats have
/// the order of their bits, so the search halves a range of those.
fn least_light_above(byte: u8) -> f32 {
    let mut below = 0;
    let mut above = 2_f32.to_bits();
    while above - below > 1 {
        let middle = u32::midpoint(below, above);
        if to_srgb(f32::from_bits(middle)) > byte {
            above = middle;
        } else {
            below = middle;
        }
    }
    f32::from_bits(above)
}

/// The z of the unit normal with this x and y, which a normal map leaves out.
#[inline]
pub fn normal_z(x: f32, y: f32) -> f32 {
    (1.0 - x * x - y * y).max(0.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_gets_the_srgb_curve() {
        assert_eq!(
            [-1.0, 0.001, 0.18, 0.5, 9.0].map(to_srgb),
            [0, 3, 118, 188, 255]
        );
    }

    #[test]
    fn the_table_agrees_with_the_formula() {
        // These include every float of 16 bits, which is what BC6H holds.
        for light in (0..1 << 19).map(|high| f32::from_bits(high << 13)) {
            assert_eq!(SrgbCurve::get().encode(light), to_srgb(light), "{light}");
        }
    }

    #[test]
    fn every_byte_comes_back() {
        for byte in 0..=u8::MAX {
            assert_eq!(to_srgb(from_srgb(byte)), byte);
            assert_eq!(to_signed(from_signed(byte)), byte);
        }
    }
}
