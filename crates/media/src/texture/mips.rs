//! Making the smaller levels of a picture.

use gamearc_core::{Grey16, Image, ImageError};
use rayon::prelude::*;

use super::channel::{SrgbCurve, from_signed, from_srgb, normal_z, to_unorm};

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
type Linear = wide::f32x4;

impl Filter {
    /// The value of each byte in the first three channels.
    fn table(self) -> [f32; 256] {
        std::array::from_fn(|byte| match self {
            Self::Numbers => f32::from(byte as u8) / 255.0,
            Self::Colour | Self::ColourWithOpacity => from_srgb(byte as u8),
            Self::Normals => from_signed(byte as u8),
        })
    }

    fn to_linear(self, table: &[f32; 256], pixels: &[[u8; 4]], out: &mut [Linear]) {
        for (pixel, linear) in pixels.iter().zip(out) {
            let red = table[usize::from(pixel[0])];
            let green = table[usize::from(pixel[1])];
            let blue = table[usize::from(pixel[2])];
            let alpha = f32::from(pixel[3]) * (1.0 / 255.0);
            *linear = Linear::from_array(match self {
                Self::Numbers | Self::Colour => [red, green, blue, alpha],
                Self::ColourWithOpacity => {
                    let weight = alpha + LEAST_WEIGHT;
                    [red * weight, green * weight, blue * weight, alpha]
                }
                Self::Normals => [red, green, normal_z(red, green), alpha],
            });
        }
    }

    #[inline]
    fn to_pixel(self, curve: &SrgbCurve, linear: Linear) -> [u8; 4] {
        let [red, green, blue, alpha] = linear.to_array();
        let with_curve = |weight: f32| {
            let [red, green, blue, _] = (linear / weight).to_array();
            let alpha = to_unorm(alpha);
            [
                curve.encode(red),
                curve.encode(green),
                curve.encode(blue),
                alpha,
            ]
        };
        match self {
            Self::Numbers => to_bytes(linear),
            Self::Colour => with_curve(1.0),
            Self::ColourWithOpacity => with_curve(alpha + LEAST_WEIGHT),
            Self::Normals => {
                let len = (red * red + green * green + blue * blue).sqrt();
                let unit = linear / len.max(f32::EPSILON);
                let [red, green, blue, _] = to_bytes((unit + 1.0) * 0.5);
                [red, green, blue, to_unorm(alpha)]
            }
        }
    }
}

/// [`to_unorm`] for four values from 0 to 1.
#[inline]
fn to_bytes(values: Linear) -> [u8; 4] {
    let rounded = (values * 255.0 + 0.5).fast_trunc_int();
    rounded.to_array().map(|value| value as u8)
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
        let table = filter.table();
        let width = picture.width() as usize;
        Self::halve([width, picture.height() as usize], filter, |y, row| {
            filter.to_linear(&table, &picture.pixels()[y * width..], row);
        })
    }

    /// `None` if the picture is one pixel.
    pub(super) fn below_grey(picture: &Grey16) -> Option<Self> {
        let width = picture.width() as usize;
        Self::halve(
            [width, picture.height() as usize],
            Filter::Numbers,
            |y, row| {
                for (linear, sample) in row.iter_mut().zip(picture.row(y)) {
                    *linear = Linear::splat(f32::from(sample) / 65_535.0);
                }
            },
        )
    }

    /// `None` if this is the last.
    pub(super) fn below(&self) -> Option<Self> {
        Self::halve([self.width, self.height], self.filter, |y, row| {
            row.copy_from_slice(&self.pixels[y * self.width..][..self.width]);
        })
    }

    /// Halves a level on the current rayon pool. `read_row` fills in the row with a given number.
    fn halve(
        [width, height]: [usize; 2],
        filter: Filter,
        read_row: impl Fn(usize, &mut [Linear]) + Sync,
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
        let curve = SrgbCurve::get();
        let to_pixel = |&linear: &Linear| self.filter.to_pixel(curve, linear);
        let pixels: Vec<_> = self.pixels.iter().map(to_pixel).collect();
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
