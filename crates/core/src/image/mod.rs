//! Decoded pictures.

mod grey;
#[cfg(feature = "png")]
mod png;

use std::fmt;

pub use grey::Grey16;

/// Why a picture could not be made, read or written.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] crate::fs::FileError),
    /// A side is longer than the [`ImageLimit`].
    #[error("a picture of {width} x {height} pixels is over the limit of {limit} a side")]
    #[non_exhaustive]
    TooLarge {
        /// The picture's width.
        width: u32,
        /// The picture's height.
        height: u32,
        /// The longest side allowed.
        limit: u32,
    },
    /// The pixels do not fill the picture.
    #[error(
        "a picture of {width} x {height} pixels takes four bytes for each, but {found} bytes were \
         given"
    )]
    #[non_exhaustive]
    WrongLength {
        /// The picture's width.
        width: u32,
        /// The picture's height.
        height: u32,
        /// The bytes that were given.
        found: usize,
    },
    /// The PNG codec refused the file or the picture.
    #[error("not a valid PNG: {reason}")]
    #[non_exhaustive]
    Png {
        /// The codec's explanation.
        reason: String,
    },
    /// The system refused the memory for the pixels.
    #[error("there is not enough memory for a picture of {width} x {height} pixels")]
    #[non_exhaustive]
    OutOfMemory {
        /// The picture's width.
        width: u32,
        /// The picture's height.
        height: u32,
    },
}

impl ImageError {
    /// The cause without its context, as on every gamearc error. Here that is the error itself.
    pub fn innermost(&self) -> &Self {
        self
    }

    /// The system's error, if reading or writing a file failed.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        match self {
            Self::File(error) => Some(error.io_error()),
            _ => None,
        }
    }
}

/// The longest side of a picture that will be decoded. The default is 16,384 pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ImageLimit(u32);

impl ImageLimit {
    /// Allows sides of up to `pixels`.
    pub const fn new(pixels: u32) -> Self {
        Self(pixels)
    }

    /// Refuses a picture with a longer side.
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

/// A picture as rows of red, green, blue and alpha bytes, from the top.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    width: u32,
    height: u32,
    rgba: Vec<u8>,
}

impl Image {
    /// Wraps four bytes for each pixel. Fails unless `rgba` has exactly that many.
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

    /// An empty buffer with room for the pixels of a picture, or an error if the system refuses
    /// that much memory. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn reserve(width: u32, height: u32) -> Result<Vec<u8>, ImageError> {
        reserve(width, height, 4)
    }

    /// Paints a picture by asking `colour_at(x, y)` for each pixel.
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

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The pixels, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.rgba.as_chunks().0
    }

    /// The pixels, for painting on.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.rgba.as_chunks_mut().0
    }

    /// The pixels as bytes.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// The pixels as bytes, for handing to another library without a copy.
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
