//! Pictures as PNG files.

use std::fmt::Display;
use std::io::Cursor;
use std::path::Path;

use png::{BitDepth, ColorType, Compression, Decoder, Encoder, Transformations};

use super::{Image, ImageError, ImageLimit};
use crate::fs;

/// Deflate shrinks data by at most this factor, so a header that promises more is a lie.
const BEST_DEFLATE_RATIO: usize = 1032;

fn refusal(reason: impl Display) -> ImageError {
    ImageError::Png {
        reason: reason.to_string(),
    }
}

/// Makes an RGBA pixel of each `N` samples.
fn widen<const N: usize>(samples: &[u8], to_rgba: impl Fn([u8; N]) -> [u8; 4]) -> Vec<u8> {
    let (pixels, _) = samples.as_chunks();
    pixels.iter().copied().flat_map(to_rgba).collect()
}

impl Image {
    /// Reads the PNG file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImageError> {
        Self::from_png(&fs::read(path)?)
    }

    /// Writes a PNG file at `path`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ImageError> {
        Ok(fs::replace(path, &self.to_png()?)?)
    }

    /// Decodes a PNG of any colour type and depth, within the default [`ImageLimit`].
    pub fn from_png(bytes: &[u8]) -> Result<Self, ImageError> {
        Self::from_png_with_limit(bytes, ImageLimit::default())
    }

    /// Decodes a PNG whose sides are within `limit`.
    pub fn from_png_with_limit(bytes: &[u8], limit: ImageLimit) -> Result<Self, ImageError> {
        let mut decoder = Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(refusal)?;
        let (width, height) = reader.info().size();
        limit.check(width, height)?;
        let is_plausible = reader.info().raw_bytes() / BEST_DEFLATE_RATIO <= bytes.len();
        let len = match reader.output_buffer_size() {
            Some(len) if is_plausible => len,
            _ => return Err(refusal("the file is too short for the size in its header")),
        };
        let mut samples = vec![0; len];
        let frame = reader.next_frame(&mut samples).map_err(refusal)?;
        samples.truncate(frame.buffer_size());
        let rgba = match frame.color_type {
            ColorType::Rgba => samples,
            ColorType::Rgb => widen(&samples, |[red, green, blue]| [red, green, blue, 255]),
            ColorType::GrayscaleAlpha => widen(&samples, |[grey, alpha]| [grey, grey, grey, alpha]),
            // The decoder has expanded palettes, so one sample for each pixel is a grey.
            ColorType::Grayscale | ColorType::Indexed => {
                widen(&samples, |[grey]| [grey, grey, grey, 255])
            }
        };
        Self::new(frame.width, frame.height, rgba)
    }

    /// Encodes an 8-bit RGBA PNG. The format has no empty pictures, so a side of 0 is an error.
    pub fn to_png(&self) -> Result<Vec<u8>, ImageError> {
        let mut bytes = Vec::new();
        let mut encoder = Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(ColorType::Rgba);
        encoder.set_depth(BitDepth::Eight);
        encoder.set_compression(Compression::Fast);
        let mut writer = encoder.write_header().map_err(refusal)?;
        writer.write_image_data(&self.rgba).map_err(refusal)?;
        writer.finish().map_err(refusal)?;
        Ok(bytes)
    }
}
