//! What the byte of a channel stands for.

/// The byte nearest to a value from 0 to 1. Others are clipped.
pub fn to_unorm(value: f32) -> u8 {
    (value * 255.0).round() as u8
}

/// The byte nearest to a value from -1 to 1.
pub fn to_signed(value: f32) -> u8 {
    to_unorm(value.midpoint(1.0))
}

/// The inverse of [`to_signed`].
pub fn from_signed(byte: u8) -> f32 {
    f32::from(byte) / 127.5 - 1.0
}

/// Linear light on the sRGB curve, by which viewers show a PNG. What is brighter than white is
/// clipped.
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

/// The z of the unit normal with this x and y, which a normal map leaves out.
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
    fn every_byte_comes_back() {
        for byte in 0..=u8::MAX {
            assert_eq!(to_srgb(from_srgb(byte)), byte);
            assert_eq!(to_signed(from_signed(byte)), byte);
        }
    }
}
