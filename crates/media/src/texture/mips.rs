//! Making the smaller levels of a picture.

use gamearc_core::{Image, ImageError};

use super::channel::{from_signed, from_srgb, normal_z, to_signed, to_srgb, to_unorm};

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
type Linear = [f32; 4];

impl Filter {
    /// The value of each byte in the first three channels.
    fn table(self) -> [f32; 256] {
        std::array::from_fn(|byte| match self {
            Self::Numbers => f32::from(byte as u8) / 255.0,
            Self::Colour | Self::ColourWithOpacity => from_srgb(byte as u8),
            Self::Normals => from_signed(byte as u8),
        })
    }

    fn to_linear(self, table: &[f32; 256], pixel: [u8; 4]) -> Linear {
        let [red, green, blue, _] = pixel.map(|byte| table[usize::from(byte)]);
        let alpha = f32::from(pixel[3]) / 255.0;
        match self {
            Self::Numbers | Self::Colour => [red, green, blue, alpha],
            Self::ColourWithOpacity => {
                let weight = alpha + LEAST_WEIGHT;
                [red * weight, green * weight, blue * weight, alpha]
            }
            Self::Normals => [red, green, normal_z(red, green), alpha],
        }
    }

    fn to_pixel(self, [red, green, blue, alpha]: Linear) -> [u8; 4] {
        let channels = [red, green, blue];
        let [red, green, blue] = match self {
            Self::Numbers => channels.map(to_unorm),
            Self::Colour => channels.map(to_srgb),
            Self::ColourWithOpacity => {
                channels.map(|light| to_srgb(light / (alpha + LEAST_WEIGHT)))
            }
            Self::Normals => {
                let len = red.hypot(green).hypot(blue).max(f32::EPSILON);
                channels.map(|axis| to_signed(axis / len))
            }
        };
        [red, green, blue, to_unorm(alpha)]
    }
}

/// A level below the largest. It is not rounded, so that no error adds up along the chain.
pub(super) struct Level {
    width: usize,
    height: usize,
    pixels: Vec<Linear>,
    filter: Filter,
}

/// A pixel of the larger level, along one axis, and its share in a pixel of the smaller.
struct Tap {
    position: usize,
    weight: f32,
}

/// For each pixel of the halved side, the pixels that it covers. On an odd side it covers parts of
/// three.
#[expect(clippy::cast_precision_loss, reason = "a side is far below 2^24")]
fn taps(side: usize) -> Vec<Vec<Tap>> {
    let half = (side / 2).max(1);
    let mut all = Vec::with_capacity(half);
    for target in 0..half {
        // In units of which an old pixel has `half`, and a new one `side`.
        let start = target * side;
        let end = start + side;
        let mut covered = Vec::new();
        for position in start / half..end.div_ceil(half) {
            let overlap = end.min((position + 1) * half) - start.max(position * half);
            let weight = overlap as f32 / side as f32;
            covered.push(Tap { position, weight });
        }
        all.push(covered);
    }
    all
}

impl Level {
    /// `None` if the picture is one pixel.
    pub(super) fn below_picture(picture: &Image, filter: Filter) -> Option<Self> {
        let table = filter.table();
        let pixels = picture.pixels();
        let size = [picture.width() as usize, picture.height() as usize];
        Self::halve(size, filter, |at| filter.to_linear(&table, pixels[at]))
    }

    /// `None` if this is the last.
    pub(super) fn below(&self) -> Option<Self> {
        Self::halve([self.width, self.height], self.filter, |at| self.pixels[at])
    }

    fn halve(
        [width, height]: [usize; 2],
        filter: Filter,
        pixel_at: impl Fn(usize) -> Linear,
    ) -> Option<Self> {
        if width == 1 && height == 1 {
            return None;
        }
        let columns = taps(width);
        let rows = taps(height);
        let mean = |rows: &[Tap], columns: &[Tap]| {
            let mut sum = [0.0; 4];
            for row in rows {
                for column in columns {
                    let pixel = pixel_at(row.position * width + column.position);
                    for (sum, channel) in sum.iter_mut().zip(pixel) {
                        *sum += channel * row.weight * column.weight;
                    }
                }
            }
            sum
        };
        let mut pixels = Vec::with_capacity(columns.len() * rows.len());
        for row in &rows {
            pixels.extend(columns.iter().map(|column| mean(row, column)));
        }
        Some(Self {
            width: columns.len(),
            height: rows.len(),
            pixels,
            filter,
        })
    }

    pub(super) fn to_image(&self) -> Result<Image, ImageError> {
        let pixels = self.pixels.iter();
        let rgba = pixels.flat_map(|&pixel| self.filter.to_pixel(pixel));
        Image::new(self.width as u32, self.height as u32, rgba.collect())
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
