//! Pictures with one channel of 16 bits.

use super::{Image, ImageError, reserve};

/// A picture with a 16-bit sample for each pixel, such as a height map.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grey16 {
    width: u32,
    height: u32,
    bytes: Vec<u8>,
}

impl Grey16 {
    /// Takes the first `width * height` of `samples`, row by row. Any that are missing are 0.
    pub fn new(
        width: u32,
        height: u32,
        samples: impl Iterator<Item = u16>,
    ) -> Result<Self, ImageError> {
        let mut bytes = reserve(width, height, 2)?;
        let count = width as usize * height as usize;
        bytes.extend(samples.take(count).flat_map(u16::to_le_bytes));
        bytes.resize(2 * count, 0);
        Ok(Self {
            width,
            height,
            bytes,
        })
    }

    /// Like [`new`](Self::new), from little-endian samples.
    pub fn from_le_bytes(width: u32, height: u32, bytes: &[u8]) -> Result<Self, ImageError> {
        let (pairs, _) = bytes.as_chunks();
        Self::new(width, height, pairs.iter().copied().map(u16::from_le_bytes))
    }

    /// Creates an image from the red channel of `image`, scaled so that 255 becomes 65,535.
    pub fn from_red(image: &Image) -> Result<Self, ImageError> {
        let samples = image.pixels().iter().map(|pixel| 257 * u16::from(pixel[0]));
        Self::new(image.width(), image.height(), samples)
    }

    /// Returns the width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Returns the height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Returns the samples as little-endian pairs of bytes, row by row.
    pub fn le_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Returns the samples of the row `y`, which must exist.
    pub fn row(&self, y: usize) -> impl Iterator<Item = u16> {
        let (pairs, _) = self.bytes.as_chunks();
        let width = self.width as usize;
        let row = &pairs[y * width..][..width];
        row.iter().copied().map(u16::from_le_bytes)
    }
}
