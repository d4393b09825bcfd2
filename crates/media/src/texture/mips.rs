//! Making the smaller levels of a picture.

use gamearc_core::{Grey16, Image, ImageError};
use rayon::prelude::*;
use wide::{f32x4, i32x4};

use super::channel::{SrgbCurve, from_srgb};

/// The weight of a transparent pixel's colour. It is not 0, so that an area without any opaque
/// pixel keeps its colour.
const LEAST_WEIGHT: f32 = 1.0 / 1024.0;

/// What the channels of a picture mean, which decides how they are averaged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Filter {
    /// Four independent values.
    Numbers,
    /// Light on the sRGB curve.
    Colour,
    /// The same, where the colour of what is transparent must not bleed into the rest.
    ColourWithOpacity,
    /// The x and y of a unit vector whose z is not negative.
    Normals,
}

/// A pixel in the form in which a plain mean is right.
type Linear = f32x4;

impl Filter {
    /// `table` has the light of each byte on the sRGB curve.
    fn to_linear(self, table: &[f32; 256], pixels: &[[u8; 4]], out: &mut [Linear]) {
        in_fours(pixels, out, |pixels| {
            let packed = i32x4::from_array(pixels.map(i32::from_le_bytes));
            let fraction = |shift: i32| {
                Linear::from_i32x4((packed >> shift) & i32x4::splat(0xff)) * (1.0 / 255.0)
            };
            let light = |channel: usize| {
                Linear::from_array(pixels.map(|pixel| table[usize::from(pixel[channel])]))
            };
            let alpha = fraction(24);
            Linear::transpose(match self {
                Self::Numbers => [fraction(0), fraction(8), fraction(16), alpha],
                Self::Colour => [light(0), light(1), light(2), alpha],
                Self::ColourWithOpacity => {
                    let weight = alpha + LEAST_WEIGHT;
                    [
                        light(0) * weight,
                        light(1) * weight,
                        light(2) * weight,
                        alpha,
                    ]
                }
                Self::Normals => {
                    let x = fraction(0) * 2.0 - 1.0;
                    let y = fraction(8) * 2.0 - 1.0;
                    let z = (Linear::ONE - x * x - y * y).fast_max(Linear::ZERO).sqrt();
                    [x, y, z, alpha]
                }
            })
        });
    }

    fn to_pixels(self, linear: &[Linear], out: &mut [[u8; 4]]) {
        let curve = SrgbCurve::get();
        let with_curve = |light: Linear| {
            i32x4::from_array(light.to_array().map(|light| curve.encode(light).into()))
        };
        in_fours(linear, out, |linear| {
            let [red, green, blue, alpha] = Linear::transpose(linear);
            let channels = [red, green, blue];
            let [red, green, blue] = match self {
                Self::Numbers => channels.map(to_bytes),
                Self::Colour => channels.map(with_curve),
                Self::ColourWithOpacity => {
                    channels.map(|light| with_curve(light / (alpha + LEAST_WEIGHT)))
                }
                Self::Normals => {
                    let len = (red * red + green * green + blue * blue).sqrt();
                    let scale = Linear::HALF / len.fast_max(Linear::splat(f32::EPSILON));
                    channels.map(|axis| to_bytes(axis * scale + 0.5))
                }
            };
            let packed: i32x4 = red | (green << 8) | (blue << 16) | (to_bytes(alpha) << 24);
            packed.to_array().map(i32::to_le_bytes)
        });
    }
}

/// Fills `out` by converting four pixels at a time, so that a vector can hold one channel of each.
#[inline]
fn in_fours<T: Copy + Default, U: Copy>(
    pixels: &[T],
    out: &mut [U],
    convert: impl Fn([T; 4]) -> [U; 4],
) {
    for (pixels, out) in pixels.chunks(4).zip(out.chunks_mut(4)) {
        let four = pixels.try_into().unwrap_or_else(|_| {
            std::array::from_fn(|at| pixels.get(at).copied().unwrap_or_default())
        });
        let converted = convert(four);
        match out.first_chunk_mut() {
            Some(whole) => *whole = converted,
            None => out.copy_from_slice(&converted[..out.len()]),
        }
    }
}

/// The bytes nearest to four values from 0 to 1.
#[inline]
fn to_bytes(values: Linear) -> i32x4 {
    (values * 255.0 + 0.5).fast_trunc_int()
}

/// A level below the largest. It is not rounded, so that no error adds up along the chain.
pub(super) struct Level {
    width: usize,
    height: usize,
    pixels: Vec<Linear>,
    filter: Filter,
}

/// A pixel of the larger level, along one axis, and its share in a pixel of the smaller.
#[derive(Clone, Copy)]
struct Tap {
    position: usize,
    weight: f32,
}

/// The pixels that `target` covers when `side` is halved. On an odd side it covers parts of three.
#[expect(clippy::cast_precision_loss, reason = "a side is far below 2^24")]
fn taps(side: usize, target: usize) -> impl Iterator<Item = Tap> {
    let half = (side / 2).max(1);
    // In units of which an old pixel has `half`, and a new one `side`.
    let start = target * side;
    let end = start + side;
    (start / half..end.div_ceil(half)).map(move |position| {
        let overlap = end.min((position + 1) * half) - start.max(position * half);
        let weight = overlap as f32 / side as f32;
        Tap { position, weight }
    })
}

/// Halves `row`, and adds it to `sums` with this weight.
fn add_halved(row: &[Linear], weight: f32, sums: &mut [Linear]) {
    if let (pairs, []) = row.as_chunks() {
        for (sum, &[left, right]) in sums.iter_mut().zip(pairs) {
            *sum += (left + right) * (0.5 * weight);
        }
        return;
    }
    for (target, sum) in sums.iter_mut().enumerate() {
        for tap in taps(row.len(), target) {
            *sum += row[tap.position] * (tap.weight * weight);
        }
    }
}

impl Level {
    /// `None` if the picture is one pixel.
    pub(super) fn below_picture(picture: &Image, filter: Filter) -> Option<Self> {
        let table = std::array::from_fn(|byte| from_srgb(byte as u8));
        let width = picture.width() as usize;
        Self::halve([width, picture.height() as usize], filter, &|y, row| {
            filter.to_linear(&table, &picture.pixels()[y * width..], row);
        })
    }

    /// `None` if the picture is one pixel.
    pub(super) fn below_grey(picture: &Grey16) -> Option<Self> {
        let width = picture.width() as usize;
        Self::halve(
            [width, picture.height() as usize],
            Filter::Numbers,
            &|y, row| {
                for (linear, sample) in row.iter_mut().zip(picture.row(y)) {
                    *linear = Linear::splat(f32::from(sample) / 65_535.0);
                }
            },
        )
    }

    /// `None` if this is the last.
    pub(super) fn below(&self) -> Option<Self> {
        Self::halve([self.width, self.height], self.filter, &|y, row| {
            row.copy_from_slice(&self.pixels[y * self.width..][..self.width]);
        })
    }

    /// Halves a level on the current rayon pool. `read_row` fills in the row with a given number.
    fn halve(
        [width, height]: [usize; 2],
        filter: Filter,
        read_row: &(dyn Fn(usize, &mut [Linear]) + Sync),
    ) -> Option<Self> {
        if width == 1 && height == 1 {
            return None;
        }
        let half_width = (width / 2).max(1);
        let half_height = (height / 2).max(1);
        let mut pixels = vec![Linear::ZERO; half_width * half_height];
        let new_row = || vec![Linear::ZERO; width];
        let targets = pixels.par_chunks_mut(half_width).enumerate();
        targets.for_each_init(new_row, |row, (target, sums)| {
            for tap in taps(height, target) {
                read_row(tap.position, row);
                add_halved(row, tap.weight, sums);
            }
        });
        Some(Self {
            width: half_width,
            height: half_height,
            pixels,
            filter,
        })
    }

    pub(super) fn to_image(&self) -> Result<Image, ImageError> {
        let mut pixels = vec![[0; 4]; self.pixels.len()];
        self.filter.to_pixels(&self.pixels, &mut pixels);
        Image::new(
            self.width as u32,
            self.height as u32,
            pixels.into_flattened(),
        )
    }

    /// The first channel, as R16 stores it.
    pub(super) fn to_r16(&self) -> Vec<u8> {
        let samples = self.pixels.iter().map(|linear| linear.to_array()[0]);
        let samples = samples.map(|sample| (sample * 65_535.0).round() as u16);
        samples.flat_map(u16::to_le_bytes).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn halved(filter: Filter, row: &[[u8; 4]]) -> Vec<[u8; 4]> {
        let picture = Image::from_fn(row.len() as u32, 1, |x, _| row[x as usize]);
        let level = Level::below_picture(&picture, filter).unwrap();
        level.to_image().unwrap().pixels().to_vec()
    }

    #[test]
    fn black_and_white_give_half_the_light() {
        let row = [[0, 0, 0, 255], [255; 4]];
        assert_eq!(halved(Filter::Colour, &row), [[188, 188, 188, 255]]);
        assert_eq!(halved(Filter::Numbers, &row), [[128, 128, 128, 255]]);
    }

    #[test]
    fn a_transparent_pixel_lends_no_colour_unless_all_are() {
        let row = [[200, 0, 0, 255], [0; 4], [0, 90, 0, 0], [0, 90, 0, 0]];
        let expected = [[200, 0, 0, 128], [0, 90, 0, 0]];
        assert_eq!(halved(Filter::ColourWithOpacity, &row), expected);
    }

    #[test]
    fn normals_along_x_and_z_give_the_diagonal() {
        let row = [[255, 128, 0, 255], [128, 128, 0, 255]];
        assert_eq!(halved(Filter::Normals, &row), [[218, 128, 217, 255]]);
    }

    #[test]
    fn every_pixel_of_an_odd_side_counts_alike() {
        let row = [0, 0, 250, 0, 100].map(|value| [value; 4]);
        assert_eq!(halved(Filter::Numbers, &row), [[50; 4], [90; 4]]);
    }
}
