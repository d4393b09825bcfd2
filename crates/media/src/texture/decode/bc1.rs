//! Decoding a BC1 block.

use wide::{bytemuck, u8x16, u16x8, u32x4};

use crate::texture::format::Block;

/// Two colours with these red, green, blue and alpha.
const fn twice([red, green, blue, alpha]: [u16; 4]) -> u16x8 {
    u16x8::from_array([red, green, blue, alpha, red, green, blue, alpha])
}

/// Two colours with one value in all channels of each.
const fn pair(first: u16, second: u16) -> u16x8 {
    u16x8::from_array([first, first, first, first, second, second, second, second])
}

/// Separates the five, six and five bits of an endpoint, and gives the result twice.
#[inline]
fn channels(endpoint: u16) -> u16x8 {
    let at_top = u16x8::splat(endpoint) * twice([1, 1 << 5, 1 << 11, 0]);
    at_top.mul_keep_high(twice([1 << 5, 1 << 6, 1 << 5, 0]))
}

/// The nearest bytes to sums of six endpoints.
#[inline]
fn mean_of_six(sums: u16x8) -> u16x8 {
    // 255 / (6 * 31) is 170 / 124, and 255 / (6 * 63) is 85 / 126. Half the divisor is for rounding.
    let dividends = sums * twice([170, 85, 170, 0]) + twice([62, 63, 62, 0]);
    // These are 2^22 over each divisor, rounded up.
    dividends.mul_keep_high(twice([33_826, 33_289, 33_826, 0])) >> 6
}

/// The four pixels that the indices select from.
#[inline]
fn palette(first: u16, second: u16, has_alpha: bool) -> [u32; 4] {
    let (first_shares, second_shares, last_alpha) = if first > second {
        (pair(4, 2), pair(2, 4), 255)
    } else {
        (pair(3, 0), pair(3, 0), if has_alpha { 0 } else { 255 })
    };
    let start = channels(first);
    let end = channels(second);
    let outer = mean_of_six(start * pair(6, 0) + end * pair(0, 6));
    let inner = mean_of_six(start * first_shares + end * second_shares);
    let outer = outer | twice([0, 0, 0, 255]);
    let inner = inner | u16x8::from_array([0, 0, 0, 255, 0, 0, 0, last_alpha]);
    bytemuck::cast(u8x16::narrow_i16x8(
        outer.cast_signed(),
        inner.cast_signed(),
    ))
}

/// For each byte of indices, the lanes whose index has this `bit` set.
const fn masks(bit: usize) -> [u32x4; 256] {
    let mut masks = [u32x4::ZERO; 256];
    let mut byte = 0;
    while byte < 256 {
        let mut lanes = [0; 4];
        let mut lane = 0;
        while lane < 4 {
            lanes[lane] = u32::MAX * ((byte >> (2 * lane + bit)) as u32 & 1);
            lane += 1;
        }
        masks[byte] = u32x4::from_array(lanes);
        byte += 1;
    }
    masks
}

static IS_ODD: [u32x4; 256] = masks(0);
static IS_INNER: [u32x4; 256] = masks(1);

#[inline]
pub(super) fn decode(block: [u8; 8], has_alpha: bool) -> Block {
    let first = u16::from_le_bytes([block[0], block[1]]);
    let second = u16::from_le_bytes([block[2], block[3]]);
    let palette = palette(first, second, has_alpha).map(u32x4::splat);
    let mut rows = [u32x4::ZERO; 4];
    for (row, &indices) in rows.iter_mut().zip(&block[4..]) {
        let is_odd = IS_ODD[usize::from(indices)];
        let outer = is_odd.bitselect(palette[1], palette[0]);
        let inner = is_odd.bitselect(palette[3], palette[2]);
        *row = IS_INNER[usize::from(indices)].bitselect(inner, outer);
    }
    bytemuck::cast(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_channel_values_agrees_with_an_independent_decoder() {
        let endpoint = |value: u64| (value >> 1 << 11) | (value << 5) | (31 - (value & 31));
        for first in 0..64 {
            for second in 0..64 {
                let word = endpoint(first) | (endpoint(second) << 16) | (0x1be4_8d72 << 32);
                let block = word.to_le_bytes();
                let mut expected = [[0; 4]; 16];
                bcdec_rs::bc1(&block, expected.as_flattened_mut(), 16);
                assert_eq!(decode(block, true), expected);
            }
        }
    }
}
