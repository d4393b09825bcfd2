//! Decoding a BC4 block, or the two of them that make a BC5 block.
//!
//! Signed values are shifted so that zero is mid grey.

use wide::{bytemuck, u16x8};

use crate::texture::format::Block;

/// The values of the upper and the lower eight pixels.
#[inline]
fn values(block: [u8; 8], is_signed: bool) -> [u16x8; 2] {
    // In a signed block, -128 means the same as -127.
    let least = u8::from(is_signed);
    let [start, end] = [block[0], block[1]].map(|byte| (byte ^ (least << 7)).max(least));
    let packed = u64::from_le_bytes(block) >> 16;
    let upper = unpack(packed as u32);
    let lower = unpack((packed >> 24) as u32);
    if start > end {
        return [
            interpolate::<7>(start, end, upper),
            interpolate::<7>(start, end, lower),
        ];
    }
    let with_extremes = |indices: u16x8| {
        let values = interpolate::<5>(start, end, indices);
        let values = indices
            .simd_eq(6)
            .select(u16x8::splat(least.into()), values);
        indices.simd_eq(7).select(u16x8::splat(255), values)
    };
    [with_extremes(upper), with_extremes(lower)]
}

/// Separates eight indices of three bits.
#[inline]
fn unpack(packed: u32) -> u16x8 {
    // Each factor shifts one index to the top of its lane.
    const FACTORS: [u16; 8] = [8192, 1024, 128, 16, 8192, 1024, 128, 16];
    let first = packed as u16;
    let second = (packed >> 12) as u16;
    let rows = u16x8::from_array([first, first, first, first, second, second, second, second]);
    (rows * u16x8::from_array(FACTORS)) >> 13
}

/// Indices 0 and 1 are the two endpoints, and the steps between them follow.
#[inline]
fn interpolate<const STEPS: u16>(start: u8, end: u8, indices: u16x8) -> u16x8 {
    let inner = indices.saturating_sub(u16x8::ONE);
    let step = inner | (indices.simd_eq(1) & u16x8::splat(STEPS));
    let slope = u16::from(end).wrapping_sub(start.into());
    let sum = step * slope + (STEPS * u16::from(start) + STEPS / 2);
    // This divides by the number of steps, and is exact for sums this small.
    sum.mul_keep_high(u16x8::splat(u16::MAX / STEPS + 1))
}

/// Makes pixels of the pairs of red and green, and of blue and alpha.
#[inline]
fn interleave(halves: [[u16x8; 2]; 2]) -> Block {
    let rows =
        halves.map(|[front, back]| [front.interleave_low(back), front.interleave_high(back)]);
    let pairs: [[u16; 2]; 16] = bytemuck::cast(rows);
    bytemuck::cast(pairs.map(|pair| pair.map(u16::to_le)))
}

/// Decodes BC4 as grey.
#[inline]
pub(super) fn decode(block: [u8; 8], is_signed: bool) -> Block {
    let opaque = u16x8::splat(0xff00);
    interleave(values(block, is_signed).map(|grey| [grey | (grey << 8), grey | opaque]))
}

/// Decodes BC5 as red and green, with zero for blue.
#[inline]
pub(super) fn decode_pair(block: [u8; 16], is_signed: bool) -> Block {
    let (halves, _) = block.as_chunks();
    let red = values(halves[0], is_signed);
    let green = values(halves[1], is_signed);
    let rest = u16x8::splat(0xff00 | (u16::from(is_signed) << 7));
    interleave([0, 1].map(|half| [red[half] | (green[half] << 8), rest]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_endpoints_agrees_with_an_independent_decoder() {
        for endpoints in 0..=0xffff_u64 {
            let block = (endpoints | (0o0123_4567_7654_3210 << 16)).to_le_bytes();
            for is_signed in [false, true] {
                let mut expected = [0; 16];
                bcdec_rs::bc4(&block, &mut expected, 4, is_signed);
                let shift = u8::from(is_signed) << 7;
                assert_eq!(
                    decode(block, is_signed).map(|pixel| pixel[0] ^ shift),
                    expected
                );
            }
        }
    }
}
