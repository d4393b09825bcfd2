//! Fitting a line between two endpoints to some of a block's pixels.
//!
//! The first guess is the pixels' principal axis. After that, choosing each pixel's index
//! alternates with solving for the endpoints that suit those indices best.

use std::array::from_fn;

use super::lanes::{Colour, Lanes, Pixels, clamp, difference, dot, round};
use crate::texture::bc7::LowBit;

/// Keeps divisors above zero.
const TINY: Lanes = Lanes::splat(1e-6);
const WHITE: Lanes = Lanes::splat(255.0);

type Endpoints<const N: usize> = [Colour<N>; 2];

/// What a format can store of a line.
pub(super) struct Precision<const N: usize> {
    /// The bits of each channel of an endpoint, without the shared low bit.
    pub bits: [u32; N],
    pub low_bit: LowBit,
    /// The greatest index.
    pub steps: Lanes,
}

/// A line as it will be decoded.
pub(super) struct Fit<const N: usize> {
    /// The highest bits of each channel are the ones to store.
    pub endpoints: Endpoints<N>,
    /// The step of every pixel of the block, counted from the first endpoint.
    pub indices: [Lanes; 16],
    /// The sum of the squared errors of the subset's pixels.
    pub error: Lanes,
}

/// The sums over some pixels from which their mean and covariance follow.
#[derive(Clone, Copy)]
pub(super) struct Moments<const N: usize> {
    count: Lanes,
    sums: Colour<N>,
    /// The matrix is symmetric, so only the entries up to the diagonal are filled.
    products: [Colour<N>; N],
}

/// How some pixels are scattered around their mean.
pub(super) struct Scatter<const N: usize> {
    mean: Colour<N>,
    /// The direction of the greatest variance. Its length is arbitrary.
    axis: Colour<N>,
    covariance: [Colour<N>; N],
}

impl<const N: usize> Moments<N> {
    pub(super) const NONE: Self = Self {
        count: Lanes::ZERO,
        sums: [Lanes::ZERO; N],
        products: [[Lanes::ZERO; N]; N],
    };

    /// Adds a pixel in the lanes whose `weight` is 1, and removes it where that is -1.
    #[inline]
    pub(super) fn add(&mut self, pixel: &Colour<N>, weight: Lanes) {
        self.count += weight;
        for row in 0..N {
            let weighted = pixel[row] * weight;
            self.sums[row] += weighted;
            for (product, &other) in self.products[row][..=row].iter_mut().zip(pixel) {
                *product += weighted * other;
            }
        }
    }

    /// The moments of these pixels without those of `part`.
    #[inline]
    pub(super) fn without(&self, part: &Self) -> Self {
        Self {
            count: self.count - part.count,
            sums: difference(&self.sums, &part.sums),
            products: from_fn(|row| difference(&self.products[row], &part.products[row])),
        }
    }

    /// Finds the principal axis by power iteration. At most two `iterations` fit in a float.
    #[inline]
    pub(super) fn scatter(&self, iterations: usize) -> Scatter<N> {
        let share = Lanes::ONE / self.count.fast_max(Lanes::ONE);
        let mean = self.sums.map(|sum| sum * share);
        let entry =
            |row: usize, column: usize| self.products[row][column] - self.sums[row] * mean[column];
        let covariance: [Colour<N>; N] =
            from_fn(|row| from_fn(|column| entry(row.max(column), row.min(column))));
        // The row of the channel that varies most cannot be perpendicular to the axis.
        let mut axis = covariance[0];
        let mut greatest = covariance[0][0];
        for (channel, row) in covariance.iter().enumerate().skip(1) {
            let is_greater = row[channel].simd_gt(greatest);
            axis = from_fn(|column| is_greater.select(row[column], axis[column]));
            greatest = greatest.fast_max(row[channel]);
        }
        let scale = Lanes::ONE / greatest.fast_max(TINY);
        for _ in 0..iterations {
            axis = from_fn(|row| dot(&covariance[row], &axis) * scale);
        }
        Scatter {
            mean,
            axis,
            covariance,
        }
    }
}

impl<const N: usize> Scatter<N> {
    /// An estimate of the squared error that a line will leave: all the variance across the axis,
    /// and the share of the variance along it that is lost between the line's steps.
    #[inline]
    pub(super) fn expected_error(&self) -> Lanes {
        const LOST_ALONG_AXIS: f32 = 0.02;
        let mut total = Lanes::ZERO;
        for (channel, row) in self.covariance.iter().enumerate() {
            total += row[channel];
        }
        let stretched = from_fn(|row| dot(&self.covariance[row], &self.axis));
        let along = dot(&stretched, &self.axis) / dot(&self.axis, &self.axis).fast_max(TINY);
        total - along * (1.0 - LOST_ALONG_AXIS)
    }
}

/// The pixels that share a line.
pub(super) struct Subset<'a, const N: usize> {
    pixels: &'a Pixels<N>,
    /// 1 for the pixels that belong to the subset, and 0 for the others.
    members: &'a [Lanes; 16],
    count: Lanes,
    mean: Colour<N>,
    /// The outermost pixels, projected onto the principal axis.
    extremes: Endpoints<N>,
}

impl<'a, const N: usize> Subset<'a, N> {
    pub(super) fn new(pixels: &'a Pixels<N>, members: &'a [Lanes; 16]) -> Self {
        let mut moments = Moments::NONE;
        for (pixel, &weight) in pixels.iter().zip(members) {
            moments.add(pixel, weight);
        }
        let Scatter { mean, axis, .. } = moments.scatter(2);
        let centre = dot(&mean, &axis);
        let mut least = Lanes::ZERO;
        let mut greatest = Lanes::ZERO;
        for (pixel, &weight) in pixels.iter().zip(members) {
            let position = (dot(pixel, &axis) - centre) * weight;
            least = least.fast_min(position);
            greatest = greatest.fast_max(position);
        }
        let scale = Lanes::ONE / dot(&axis, &axis).fast_max(TINY);
        let point_at = |position: Lanes| from_fn(|at| mean[at] + axis[at] * (position * scale));
        Self {
            pixels,
            members,
            count: moments.count,
            mean,
            extremes: [point_at(least), point_at(greatest)],
        }
    }

    /// Fits a line, and improves its endpoints this many times.
    pub(super) fn fit(&self, precision: &Precision<N>, refinements: usize) -> Fit<N> {
        let mut endpoints = precision.nearest(&self.extremes);
        let mut indices = self.indices(&endpoints, precision.steps);
        for _ in 0..refinements {
            let ideal = self.least_squares(&indices, precision.steps);
            endpoints = precision.nearest(&ideal);
            indices = self.indices(&endpoints, precision.steps);
        }
        Fit {
            error: self.error(&endpoints, &indices, precision.steps),
            endpoints,
            indices,
        }
    }

    /// The step of the line that is nearest to each pixel.
    fn indices(&self, [start, end]: &Endpoints<N>, steps: Lanes) -> [Lanes; 16] {
        let direction = difference(end, start);
        let scale = steps / dot(&direction, &direction).fast_max(TINY);
        let direction = direction.map(|channel| channel * scale);
        let origin = dot(start, &direction);
        from_fn(|at| round(clamp(dot(&self.pixels[at], &direction) - origin, steps)))
    }

    /// The endpoints that give the least error with these indices.
    fn least_squares(&self, indices: &[Lanes; 16], steps: Lanes) -> Endpoints<N> {
        let mut sum = Lanes::ZERO;
        let mut squares = Lanes::ZERO;
        let mut products = [Lanes::ZERO; N];
        for ((pixel, &weight), &index) in self.pixels.iter().zip(self.members).zip(indices) {
            let index = index * weight;
            sum += index;
            squares += index * index;
            products = from_fn(|channel| products[channel] + pixel[channel] * index);
        }
        let mean_index = sum / self.count.fast_max(Lanes::ONE);
        let variance = squares - sum * mean_index;
        // The variance is at least one half, unless all pixels have the same index.
        let has_slope = variance.simd_gt(Lanes::splat(0.25));
        let scale = (Lanes::ONE / variance) & has_slope;
        let slope: Colour<N> = from_fn(|at| (products[at] - self.mean[at] * sum) * scale);
        let start: Colour<N> = from_fn(|at| self.mean[at] - slope[at] * mean_index);
        [start, from_fn(|at| start[at] + slope[at] * steps)]
    }

    /// The squared error after decoding as BC7 does, with weights in 64ths.
    fn error(&self, [start, end]: &Endpoints<N>, indices: &[Lanes; 16], steps: Lanes) -> Lanes {
        let direction = difference(end, start).map(|channel| channel / 64.0);
        // The decoder rounds halves up.
        let start = start.map(|channel| channel + 1.0 / 128.0);
        let step_weight = Lanes::splat(64.0) / steps;
        let mut error = Lanes::ZERO;
        for ((pixel, &member), &index) in self.pixels.iter().zip(self.members).zip(indices) {
            let weight = round(index * step_weight);
            let decoded = from_fn(|channel| round(start[channel] + direction[channel] * weight));
            let miss = difference(pixel, &decoded);
            error += dot(&miss, &miss) * member;
        }
        error
    }
}

impl<const N: usize> Precision<N> {
    /// The nearest endpoints that can be stored.
    fn nearest(&self, ideal: &Endpoints<N>) -> Endpoints<N> {
        let ideal = ideal.map(|colour| colour.map(|channel| clamp(channel, WHITE)));
        if self.low_bit == LowBit::None {
            return ideal.map(|colour| {
                from_fn(|at| widen(round(colour[at] * scale(self.bits[at])), self.bits[at]))
            });
        }
        let even = ideal.map(|colour| self.with_low_bit(&colour, 0.0));
        let odd = ideal.map(|colour| self.with_low_bit(&colour, 1.0));
        let mut gains =
            [0, 1].map(|end| cost(&ideal[end], &even[end]) - cost(&ideal[end], &odd[end]));
        if self.low_bit == LowBit::PerSubset {
            gains = [gains[0] + gains[1]; 2];
        }
        [0, 1].map(|end| {
            let is_odd = gains[end].simd_gt(Lanes::ZERO);
            from_fn(|channel| is_odd.select(odd[end][channel], even[end][channel]))
        })
    }

    /// The nearest colour whose channels all end in `low_bit`.
    #[inline]
    fn with_low_bit(&self, colour: &Colour<N>, low_bit: f32) -> Colour<N> {
        from_fn(|channel| {
            let bits = self.bits[channel];
            let half = (colour[channel] * scale(bits + 1) - low_bit) * 0.5;
            let high_bits = round(clamp(half, Lanes::splat(power_of_two(bits) - 1.0)));
            widen(high_bits * 2.0 + low_bit, bits + 1)
        })
    }
}

/// How bad it is to store `stored` for `ideal`. What is fully opaque or fully transparent must stay
/// so, whatever that costs the colour.
#[inline]
fn cost<const N: usize>(ideal: &Colour<N>, stored: &Colour<N>) -> Lanes {
    let miss = difference(ideal, stored);
    let mut cost = dot(&miss, &miss);
    if let (Some(&alpha), Some(&alpha_miss)) = (ideal.get(3), miss.get(3)) {
        let is_extreme = (alpha - 127.5).abs().simd_gt(Lanes::splat(127.0));
        cost += (alpha_miss * alpha_miss * 1e6) & is_extreme;
    }
    cost
}

#[inline]
fn power_of_two(exponent: u32) -> f32 {
    f32::from(1_u16 << exponent)
}

/// The factor from a byte to a value of this many bits.
#[inline]
fn scale(bits: u32) -> f32 {
    (power_of_two(bits) - 1.0) / 255.0
}

/// Makes a byte of a value that has at least four `bits`, by repeating its highest bits.
#[inline]
fn widen(value: Lanes, bits: u32) -> Lanes {
    let factor = power_of_two(8 - bits) * (1.0 + 1.0 / power_of_two(bits));
    // The fraction is a multiple of 1/256, so this rounds down.
    round(value * factor - 0.499)
}
