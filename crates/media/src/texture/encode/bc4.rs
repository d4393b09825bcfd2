//! Encoding one channel: BC4, each half of BC5, and the alpha of BC2 and BC3.

use super::lanes::{Batch, LANES, Lanes, integers, pack, round};

/// Divides the range of each block into seven equal steps, so its extremes are kept exactly.
///
/// In a signed block mid grey is zero, and -128 means the same as -127.
pub(super) fn encode(batch: &Batch, channel: usize, is_signed: bool) -> [u64; LANES] {
    let least = Lanes::splat(u8::from(is_signed).into());
    let values = batch
        .channels([channel])
        .map(|[value]| value.fast_max(least));
    let mut low = values[0];
    let mut high = values[0];
    for value in values {
        low = low.fast_min(value);
        high = high.fast_max(value);
    }

    let seven = Lanes::splat(7.0);
    let scale = seven / (high - low).fast_max(Lanes::ONE);
    let indices = values.map(|value| {
        let step = round((high - value) * scale);
        // Indices 0 and 1 are the two endpoints, and the steps between them follow.
        let inner = step + step.fast_min(Lanes::ONE);
        step.simd_eq(seven).select(Lanes::ONE, inner)
    });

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
