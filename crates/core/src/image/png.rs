use std::io::Cursor;
use std::path::Path;

use png::{BitDepth, ColorType, Compression, Decoder, Encoder, Transformations};

use super::{Image, ImageError, ImageLimit};
use crate::fs;

/// Deflate shrinks data by at most this factor, so a header that promises more is a lie.
const BEST_DEFLATE_RATIO: usize = 1032;

fn refusal(reason: impl ToString) -> ImageError {
    ImageError::Png {
        reason: { reason }.to_string(),
    }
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
        let plausible = reader.info().raw_bytes() / BEST_DEFLATE_RATIO <= bytes.len();
        let len = reader.output_buffer_size().filter(|_| plausible);
        let mut samples =
            vec![
                0;
                len.ok_or_else(|| refusal("the file is too short for the size in its header"))?
            ];
        let frame = reader.next_frame(&mut samples).map_err(refusal)?;
        samples.truncate(frame.buffer_size());
        let rgba = match frame.color_type {
            ColorType::Rgba => samples,
            ColorType::Rgb => samples
                .as_chunks()
                .0
                .iter()
                .flat_map(|&[r, g, b]| [r, g, b, 255])
                .collect(),
            ColorType::GrayscaleAlpha => samples
                .as_chunks()
                .0
                .iter()
                .flat_map(|&[v, a]| [v, v, v, a])
                .collect(),
            // The decoder has expanded palettes, so one sample for each pixel is a grey.
            ColorType::Grayscale | ColorType::Indexed => {
                samples.iter().flat_map(|&v| [v, v, v, 255]).collect()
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
