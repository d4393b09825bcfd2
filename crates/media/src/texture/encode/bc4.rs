//! Encoding one channel: BC4, each half of BC5, and the alpha of BC2 and BC3.

use super::lanes::{Batch, LANES, Lanes, index_of_step, integers, pack, round};

/// Divides the range of each block into seven equal steps, so its extremes are kept exactly.
///
/// In a signed block mid grey is zero, and -128 means the same as -127.
pub(super) fn encode(batch: &Batch, channel: usize, is_signed: bool) -> [u64; LANES] {
    let least = Lanes::splat(u8::from(is_signed).into());
    let mut values = batch.channels([channel]);
    let mut low = Lanes::splat(255.0);
    let mut high = least;
    for [value] in &mut values {
        *value = value.fast_max(least);
        low = low.fast_min(*value);
        high = high.fast_max(*value);
    }

    let seven = Lanes::splat(7.0);
    let scale = seven / (high - low).fast_max(Lanes::ONE);
    let mut indices = [Lanes::ZERO; 16];
    for (index, &[value]) in indices.iter_mut().zip(&values) {
        *index = index_of_step(round((high - value) * scale), seven);
    }

    let indices = pack(&indices, 3);
    let endpoints = integers(high + low * 256.0);
    let signs = if is_signed { 0x8080 } else { 0 };
    std::array::from_fn(|lane| u64::from(endpoints[lane] ^ signs) | (indices[lane] << 16))
}

/// The first half of a BC2 block.
pub(super) fn four_bit_alpha(batch: &Batch) -> [u64; LANES] {
    let values = batch.channels([3]).map(|[alpha]| round(alpha / 17.0));
    pack(&values, 4)
}
