//! Encoding every mip level of a texture.

use gamearc_core::{Cancelled, Image, ImageError, ImageLimit, Job};

use super::encode::Encoder;
use super::mips::{Filter, Level};
use super::{Dds, Format};

/// Why a texture could not be read or encoded. The caller turns each case into its own error.
#[derive(Debug)]
pub enum Error {
    /// The job was cancelled.
    Cancelled(Cancelled),
    /// The picture is too large.
    Image(ImageError),
    /// The picture has no pixels.
    Empty,
    /// The pixel format with this name is not supported.
    Unsupported(String),
    /// The DDS file cannot be used, for this reason.
    Dds(&'static str),
    /// The DDS file is shorter than its header says.
    Short {
        /// The number of bytes that its levels need.
        expected: u64,
        /// The number of bytes after its header.
        found: u64,
    },
}

impl From<Cancelled> for Error {
    fn from(cancelled: Cancelled) -> Self {
        Self::Cancelled(cancelled)
    }
}

impl From<ImageError> for Error {
    fn from(error: ImageError) -> Self {
        Self::Image(error)
    }
}

/// Every level of a texture, from the largest down to one pixel.
#[derive(Debug)]
pub struct Chain {
    /// The width of the largest level, in pixels.
    pub width: u32,
    /// The height of the largest level, in pixels.
    pub height: u32,
    /// The levels, one after another.
    pub bytes: Vec<u8>,
}

/// The length in bytes of each level of a full chain.
pub fn level_lens(format: Format, width: u32, height: u32) -> impl ExactSizeIterator<Item = usize> {
    let count = u32::BITS - width.max(height).leading_zeros();
    (0..count).map(move |level| {
        let width = (width >> level).max(1);
        let height = (height >> level).max(1);
        format.len(width, height) as usize
    })
}

pub(super) fn require_usable_size(width: u32, height: u32) -> Result<(), Error> {
    if width == 0 || height == 0 {
        return Err(Error::Empty);
    }
    Ok(ImageLimit::default().check(width, height)?)
}

impl Chain {
    /// Encodes `picture` in the format called `format_name`, on the current rayon pool.
    pub fn encode(picture: &Image, format_name: &str, job: &Job<'_>) -> Result<Self, Error> {
        require_usable_size(picture.width(), picture.height())?;
        let mut chain = Self {
            width: picture.width(),
            height: picture.height(),
            bytes: Vec::new(),
        };
        chain.complete(picture, format_name, job)?;
        Ok(chain)
    }

    /// Takes the levels of a DDS file that has the blocks of the format called `format_name`, and
    /// encodes the missing levels on the current rayon pool.
    pub fn from_dds(dds: Dds, format_name: &str, job: &Job<'_>) -> Result<Self, Error> {
        let format = Format::from_name(format_name).unwrap_or(dds.format);
        let mut smallest = None;
        if dds.level_count < level_lens(format, dds.width, dds.height).len() {
            smallest = Some(dds.decode(format, dds.level_count - 1)?);
        }
        let mut chain = Self {
            width: dds.width,
            height: dds.height,
            bytes: dds.levels,
        };
        if let Some(smallest) = smallest {
            chain.complete(&smallest, format_name, job)?;
        }
        Ok(chain)
    }

    /// Appends the levels below `picture`, which is the last level of the chain, or is to be the
    /// first level of an empty chain.
    fn complete(&mut self, picture: &Image, format_name: &str, job: &Job<'_>) -> Result<(), Error> {
        let unsupported = || Error::Unsupported(format_name.to_owned());
        let format = Format::from_name(format_name).ok_or_else(unsupported)?;
        let encoder = Encoder::new(format).ok_or_else(unsupported)?;
        let total: usize = level_lens(format, self.width, self.height).sum();
        let meter = job.meter((total - self.bytes.len()) as u64);
        if self.bytes.is_empty() {
            self.bytes = encoder.encode(picture, job, &meter)?;
        }
        let mut next = Level::below_picture(picture, filter(format, format_name));
        while let Some(level) = next {
            let encoded = encoder.encode(&level.to_image()?, job, &meter)?;
            self.bytes.extend(encoded);
            next = level.below();
        }
        Ok(())
    }
}

fn filter(format: Format, format_name: &str) -> Filter {
    match format {
        Format::Bc5 { .. } => Filter::Normals,
        _ if !Format::decodes_to_srgb(format_name) => Filter::Numbers,
        _ if format.has_alpha() => Filter::ColourWithOpacity,
        _ => Filter::Colour,
    }
}
