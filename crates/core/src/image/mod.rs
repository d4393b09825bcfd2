//! Decoded pictures.

mod grey;
#[cfg(feature = "png")]
mod png;

use std::fmt;

pub use grey::Grey16;

use crate::text::wording::counted;

/// An error returned when an image cannot be created, read or written.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] crate::fs::FileError),
    /// The width or the height exceeds the [`ImageLimit`].
    #[error(
        "the image is {width} x {height} pixels, but its width and height must not exceed {limit}"
    )]
    #[non_exhaustive]
    TooLarge {
        /// The width of the image.
        width: u32,
        /// The height of the image.
        height: u32,
        /// The largest width or height that is allowed.
        limit: u32,
    },
    /// The length of the pixel data does not match the size of the image.
    #[error(
        "an image of {width} x {height} pixels needs 4 bytes per pixel, but the data has {}",
        counted(*found, "byte")
    )]
    #[non_exhaustive]
    WrongLength {
        /// The width of the image.
        width: u32,
        /// The height of the image.
        height: u32,
        /// The length of the data in bytes.
        found: usize,
    },
    /// The PNG codec could not decode the file or encode the image.
    #[error("not a valid PNG: {reason}")]
    #[non_exhaustive]
    Png {
        /// The codec's explanation.
        reason: String,
    },
    /// Memory for the pixels could not be allocated.
    #[error("there is not enough memory for an image of {width} x {height} pixels")]
    #[non_exhaustive]
    OutOfMemory {
        /// The width of the image.
        width: u32,
        /// The height of the image.
        height: u32,
    },
}

impl ImageError {
    /// Returns the error without its context. This type adds no context, so it returns `self`. The
    /// method exists for consistency with gamearc's other error types.
    pub fn innermost(&self) -> &Self {
        self
    }

    /// Returns `false`, because working with an image cannot be cancelled. The method exists for
    /// consistency with gamearc's other error types.
    pub fn is_cancelled(&self) -> bool {
        false
    }

    /// Returns the underlying I/O error, if reading or writing a file failed.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        match self {
            Self::File(error) => Some(error.io_error()),
            _ => None,
        }
    }
}

/// The largest width or height of an image that will be decoded. The default is 16,384 pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ImageLimit(u32);

impl ImageLimit {
    /// Creates a limit that allows a width and a height of up to `pixels`.
    pub const fn new(pixels: u32) -> Self {
        Self(pixels)
    }

    /// Fails if `width` or `height` exceeds the limit.
    pub fn check(self, width: u32, height: u32) -> Result<(), ImageError> {
        if width.max(height) > self.0 {
            return Err(ImageError::TooLarge {
                width,
                height,
                limit: self.0,
            });
        }
        Ok(())
    }
}

impl Default for ImageLimit {
    fn default() -> Self {
        Self(16_384)
    }
}

/// An empty buffer with room for `pixel_len` bytes for each pixel.
fn reserve(width: u32, height: u32, pixel_len: usize) -> Result<Vec<u8>, ImageError> {
    let pixel_count = (width as usize).saturating_mul(height as usize);
    let mut buffer = Vec::new();
    match buffer.try_reserve_exact(pixel_count.saturating_mul(pixel_len)) {
        Ok(()) => Ok(buffer),
        Err(_) => Err(ImageError::OutOfMemory { width, height }),
    }
}

/// An 8-bit RGBA image, stored row by row from the top.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    width: u32,
    height: u32,
    rgba: Vec<u8>,
}

impl Image {
    /// Creates an image from RGBA data. Fails unless `rgba` has exactly four bytes for each pixel.
    pub fn new(width: u32, height: u32, rgba: Vec<u8>) -> Result<Self, ImageError> {
        if u128::from(width) * u128::from(height) * 4 != rgba.len() as u128 {
            return Err(ImageError::WrongLength {
                width,
                height,
                found: rgba.len(),
            });
        }
        Ok(Self {
            width,
            height,
            rgba,
        })
    }

    /// Returns an empty buffer with capacity for the pixels of an image, or an error if that much
    /// memory cannot be allocated. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn reserve(width: u32, height: u32) -> Result<Vec<u8>, ImageError> {
        reserve(width, height, 4)
    }

    /// Creates an image by calling `colour_at(x, y)` for each pixel.
    pub fn from_fn(
        width: u32,
        height: u32,
        mut colour_at: impl FnMut(u32, u32) -> [u8; 4],
    ) -> Self {
        let mut rgba = Vec::with_capacity(width as usize * height as usize * 4);
        for y in 0..height {
            for x in 0..width {
                rgba.extend_from_slice(&colour_at(x, y));
            }
        }
        Self {
            width,
            height,
            rgba,
        }
    }

    /// Returns the width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Returns the height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Returns the pixels, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.rgba.as_chunks().0
    }

    /// Returns the pixels as a mutable slice, row by row.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.rgba.as_chunks_mut().0
    }

    /// Returns the pixels as bytes.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// Converts the image into its RGBA bytes, without copying them.
    pub fn into_rgba(self) -> Vec<u8> {
        self.rgba
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image")
            .field("width", &self.width)
            .field("height", &self.height)
            .finish_non_exhaustive()
    }
}
