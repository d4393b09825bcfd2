//! Encoding BC1, which is also the colour of BC2 and BC3.

use super::fit::{Precision, Subset};
use super::lanes::{Batch, LANES, Lanes, index_of_step, integers, pack, round};
use crate::texture::bc7::LowBit;

/// Below this alpha, a pixel is transparent.
const ALPHA_CUTOFF: f32 = 128.0;

/// A block has four colours if its first endpoint is the greater number. Otherwise it has three,
/// and index 3 is transparent.
pub(super) fn encode(batch: &Batch, has_alpha: bool) -> [u64; LANES] {
    let mut opacity = [Lanes::ONE; 16];
    if has_alpha {
        let cutoff = Lanes::splat(ALPHA_CUTOFF);
        opacity = batch
            .channels([3])
            .map(|[alpha]| alpha.simd_ge(cutoff) & Lanes::ONE);
    }
    let is_opaque = opacity.into_iter().fold(Lanes::ONE, Lanes::fast_min);
    let steps = is_opaque + 2.0;
    let precision = Precision {
        bits: [5, 6, 5],
        low_bit: LowBit::None,
        steps,
    };
    let pixels = batch.channels([0, 1, 2]);
    let fit = Subset::new(&pixels, &opacity).fit(&precision, 1);

    let [start, end] = fit.endpoints.map(|[red, green, blue]| {
        let red = round(red * (31.0 / 255.0));
        let green = round(green * (63.0 / 255.0));
        let blue = round(blue * (31.0 / 255.0));
        red * 2048.0 + green * 32.0 + blue
    });
    let is_reversed = start.simd_lt(end) ^ is_opaque.simd_eq(Lanes::ZERO);
    let first = is_reversed.select(end, start);
    let second = is_reversed.select(start, end);
    // Equal endpoints select three colours, so such a block uses only the first.
    let has_two_colours = start.simd_ne(end);

    let indices = std::array::from_fn(|pixel| {
        let step = fit.indices[pixel];
        let step = is_reversed.select(steps - step, step) & has_two_colours;
        let index = index_of_step(step, steps);
        let is_transparent = opacity[pixel].simd_eq(Lanes::ZERO);
        is_transparent.select(Lanes::splat(3.0), index)
    });
    let indices = pack(&indices, 2);
    let [first, second] = [first, second].map(integers);
    std::array::from_fn(|lane| {
        u64::from(first[lane] | (second[lane] << 16)) | (indices[lane] << 32)
    })
}
