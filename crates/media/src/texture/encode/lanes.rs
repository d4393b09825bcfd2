//! Working on several blocks at once.
//!
//! Each lane of a vector belongs to another block, so the encoders read like code for one block,
//! with `select` in place of `if`. They use only exactly rounded operations, which makes their
//! output the same on every processor.

use wide::{f32x8, i32x8};

use crate::texture::format::Block;

pub(super) const LANES: usize = 8;

/// One number for each block of a batch.
pub(super) type Lanes = f32x8;

/// A colour of `N` channels, each from 0 to 255.
pub(super) type Colour<const N: usize> = [Lanes; N];

/// The pixels of the blocks of a batch.
pub(super) type Pixels<const N: usize> = [Colour<N>; 16];

/// Up to [`LANES`] blocks. The spare lanes are filled with zeros.
pub(super) struct Batch([i32x8; 16]);

impl Batch {
    pub(super) fn new<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> Self {
        let mut pixels = [[0; LANES]; 16];
        for (lane, block) in (0..LANES).zip(blocks) {
            for (lanes, &pixel) in pixels.iter_mut().zip(block) {
                lanes[lane] = i32::from_le_bytes(pixel);
            }
        }
        Self(pixels.map(i32x8::from_array))
    }

    /// The pixels with just these channels, in this order.
    #[inline]
    pub(super) fn channels<const N: usize>(&self, channels: [usize; N]) -> Pixels<N> {
        let mut pixels = [[Lanes::ZERO; N]; 16];
        for (pixel, &packed) in pixels.iter_mut().zip(&self.0) {
            for (value, channel) in pixel.iter_mut().zip(channels) {
                let byte = (packed >> (8 * channel as i32)) & i32x8::splat(0xff);
                *value = Lanes::from_i32x8(byte);
            }
        }
        pixels
    }
}

/// Rounds a number whose magnitude is below 2^22 to the nearest integer.
#[inline]
pub(super) fn round(value: Lanes) -> Lanes {
    // Floats of this size have no bits for a fraction. SSE2 has no instruction for rounding.
    const LARGE: f32 = 12_582_912.0;
    (value + LARGE) - LARGE
}

#[inline]
pub(super) fn clamp(value: Lanes, greatest: Lanes) -> Lanes {
    value.fast_max(Lanes::ZERO).fast_min(greatest)
}

#[inline]
pub(super) fn dot<const N: usize>(left: &Colour<N>, right: &Colour<N>) -> Lanes {
    let mut sum = left[0] * right[0];
    for channel in 1..N {
        sum += left[channel] * right[channel];
    }
    sum
}

#[inline]
pub(super) fn difference<const N: usize>(left: &Colour<N>, right: &Colour<N>) -> Colour<N> {
    std::array::from_fn(|channel| left[channel] - right[channel])
}

/// The index of a step in BC1 to BC5: 0 and 1 are the two endpoints, and the steps between follow.
#[inline]
pub(super) fn index_of_step(step: Lanes, last_step: Lanes) -> Lanes {
    let inner = step + step.fast_min(Lanes::ONE);
    step.simd_eq(last_step).select(Lanes::ONE, inner)
}

/// The integers that the lanes hold.
#[inline]
pub(super) fn integers(value: Lanes) -> [u32; LANES] {
    value.fast_round_int().to_array().map(i32::cast_unsigned)
}

/// Packs 16 integers of up to four `bits` each, with the first in the lowest place.
#[inline]
pub(super) fn pack(values: &[Lanes; 16], bits: u32) -> [u64; LANES] {
    let mut halves = [i32x8::ZERO; 2];
    for (at, value) in values.iter().enumerate() {
        halves[at / 8] |= value.fast_round_int() << (bits * (at % 8) as u32);
    }
    let [low, high] = halves.map(i32x8::to_array);
    std::array::from_fn(|lane| {
        u64::from(low[lane] as u32) | (u64::from(high[lane] as u32) << (8 * bits))
    })
}
