//! Finding the partitions into two subsets that are worth a fit.

use crate::texture::bc7::Partition;
use crate::texture::encode::fit::Moments;
use crate::texture::encode::lanes::{LANES, Lanes, Pixels};

/// The most partitions that can be asked for.
const MOST: usize = 8;

/// For each lane, the numbers of the partitions whose subsets are closest to two lines, best first.
pub(super) fn best_partitions<const N: usize>(pixels: &Pixels<N>) -> [[usize; LANES]; MOST] {
    let mut whole = Moments::NONE;
    for pixel in pixels {
        whole.add(pixel, Lanes::ONE);
    }
    let number_bits = Lanes::splat(f32::from_bits(63));
    let mut best = [Lanes::splat(f32::MAX); MOST];
    for number in 0..64 {
        let partition = Partition::new(2, number as usize);
        let mut second = Moments::NONE;
        for (at, pixel) in pixels.iter().enumerate() {
            if partition.subset_of(at) == 1 {
                second.add(pixel, Lanes::ONE);
            }
        }
        let first = whole.without(&second);
        let error = first.scatter(1).expected_error() + second.scatter(1).expected_error();

        // The number replaces the lowest bits of the error, so that it is sorted along with it.
        let error = (error + 1.0).fast_max(Lanes::ONE);
        let mut entry = (error & !number_bits) | Lanes::splat(f32::from_bits(number));
        for place in &mut best {
            let worse = place.fast_max(entry);
            *place = place.fast_min(entry);
            entry = worse;
        }
    }
    best.map(|entries| {
        entries
            .to_array()
            .map(|entry| entry.to_bits() as usize & 63)
    })
}
