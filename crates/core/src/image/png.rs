//! Pictures as PNG files.

use std::fmt::Display;
use std::io::Cursor;
use std::path::Path;

use png::{BitDepth, ColorType, Compression, Decoder, Encoder, Transformations};

use super::{Grey16, Image, ImageError, ImageLimit, reserve};
use crate::fs;

/// Deflate shrinks data by at most this factor, so a header that claims more is wrong.
const BEST_DEFLATE_RATIO: usize = 1032;

fn refusal(reason: impl Display) -> ImageError {
    ImageError::Png {
        reason: reason.to_string(),
    }
}

/// The samples of a PNG file, row by row, with palettes expanded.
struct Samples {
    width: u32,
    height: u32,
    /// The number of samples in a pixel.
    channels: usize,
    is_16_bit: bool,
    bytes: Vec<u8>,
}

impl Samples {
    /// Checks the header, and only then decodes the pixels. The buffer has room for at least
    /// `least_pixel_len` bytes for each of them.
    fn decode(
        file: &[u8],
        limit: ImageLimit,
        transformations: Transformations,
        least_pixel_len: usize,
    ) -> Result<Self, ImageError> {
        let mut decoder = Decoder::new(Cursor::new(file));
        decoder.set_transformations(transformations);
        let mut reader = decoder.read_info().map_err(refusal)?;
        let (width, height) = reader.info().size();
        limit.check(width, height)?;
        if reader.info().raw_bytes() / BEST_DEFLATE_RATIO > file.len() {
            return Err(refusal("the file is too short for the size in its header"));
        }
        let (colour_type, depth) = reader.output_color_type();
        let is_16_bit = depth == BitDepth::Sixteen;
        let pixel_len = colour_type.samples() << u8::from(is_16_bit);
        let mut bytes = reserve(width, height, pixel_len.max(least_pixel_len))?;
        bytes.resize(width as usize * height as usize * pixel_len, 0);
        let frame = reader.next_frame(&mut bytes).map_err(refusal)?;
        bytes.truncate(frame.buffer_size());
        Ok(Self {
            width: frame.width,
            height: frame.height,
            channels: colour_type.samples(),
            is_16_bit,
            bytes,
        })
    }
}

/// Makes an RGBA pixel of each `N` samples. It works from the end, so it needs no second buffer.
fn widen<const N: usize>(bytes: &mut Vec<u8>, to_rgba: impl Fn([u8; N]) -> [u8; 4]) {
    let count = bytes.len() / N;
    bytes.resize(4 * count, 0);
    for at in (0..count).rev() {
        let pixel = to_rgba(bytes.as_chunks().0[at]);
        bytes.as_chunks_mut().0[at] = pixel;
    }
}

fn encode(
    [width, height]: [u32; 2],
    colour_type: ColorType,
    depth: BitDepth,
    samples: &[u8],
) -> Result<Vec<u8>, ImageError> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width, height);
    encoder.set_color(colour_type);
    encoder.set_depth(depth);
    encoder.set_compression(Compression::Fast);
    let mut writer = encoder.write_header().map_err(refusal)?;
    writer.write_image_data(samples).map_err(refusal)?;
    writer.finish().map_err(refusal)?;
    Ok(bytes)
}

impl Image {
    /// Reads the PNG file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImageError> {
        Self::from_png(&fs::read(path)?)
    }

    /// Writes the image as a PNG file at `path`, atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ImageError> {
        Ok(fs::replace(path, &self.to_png()?)?)
    }

    /// Decodes a PNG of any colour type and depth, within the default [`ImageLimit`].
    pub fn from_png(bytes: &[u8]) -> Result<Self, ImageError> {
        Self::from_png_with_limit(bytes, ImageLimit::default())
    }

    /// Decodes a PNG whose width and height are within `limit`.
    pub fn from_png_with_limit(bytes: &[u8], limit: ImageLimit) -> Result<Self, ImageError> {
        let samples = Samples::decode(bytes, limit, Transformations::normalize_to_color8(), 4)?;
        let mut rgba = samples.bytes;
        match samples.channels {
            1 => widen(&mut rgba, |[grey]| [grey, grey, grey, 255]),
            2 => widen(&mut rgba, |[grey, alpha]| [grey, grey, grey, alpha]),
            3 => widen(&mut rgba, |[red, green, blue]| [red, green, blue, 255]),
            _ => {}
        }
        Self::new(samples.width, samples.height, rgba)
    }

    /// Returns the width and height in the header of a PNG, without decoding it. It is for
    /// gamearc's own crates.
    #[doc(hidden)]
    pub fn size_of_png(bytes: &[u8]) -> Result<[u32; 2], ImageError> {
        let mut decoder = Decoder::new(Cursor::new(bytes));
        let header = decoder.read_header_info().map_err(refusal)?;
        Ok([header.width, header.height])
    }

    /// Encodes the image as an 8-bit RGBA PNG. Fails if the width or height is 0, which PNG does
    /// not allow.
    pub fn to_png(&self) -> Result<Vec<u8>, ImageError> {
        encode(
            [self.width, self.height],
            ColorType::Rgba,
            BitDepth::Eight,
            &self.rgba,
        )
    }
}

impl Grey16 {
    /// Decodes the first channel of a PNG with 16-bit samples. Returns `None` for any other depth.
    pub fn from_png(bytes: &[u8]) -> Result<Option<Self>, ImageError> {
        let samples = Samples::decode(bytes, ImageLimit::default(), Transformations::EXPAND, 0)?;
        if !samples.is_16_bit {
            return Ok(None);
        }
        let (pairs, _) = samples.bytes.as_chunks();
        let first_channel = pairs.iter().step_by(samples.channels);
        let values = first_channel.copied().map(u16::from_be_bytes);
        Self::new(samples.width, samples.height, values).map(Some)
    }

    /// Encodes a 16-bit grey PNG.
    pub fn to_png(&self) -> Result<Vec<u8>, ImageError> {
        let (pairs, _) = self.le_bytes().as_chunks();
        let big_endian: Vec<u8> = pairs.iter().flat_map(|&[low, high]| [high, low]).collect();
        let size = [self.width(), self.height()];
        encode(size, ColorType::Grayscale, BitDepth::Sixteen, &big_endian)
    }
}
