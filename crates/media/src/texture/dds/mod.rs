//! Reading a DDS file.

mod alpha;
mod header;
mod layout;

use gamearc_core::{Grey16, Image};
use zerocopy::FromBytes;

pub(super) use self::alpha::AlphaMode;
use self::header::{Extension, Header};
use self::layout::Layout;
use super::chain::{level_sizes, require_usable_size};
use super::{Error, Format, require_plausible_size};

const DAMAGED: Error = Error::Dds("its header is damaged or cut short");

/// A parsed DDS file: one 2D image, with some or all of its mip levels.
#[derive(Debug)]
pub struct Dds {
    /// Its pixel format. An uncompressed form that no texture has is converted to 8-bit RGBA.
    pub format: Format,
    /// The name of the format in the file.
    pub format_name: &'static str,
    pub(super) alpha_mode: AlphaMode,
    /// The largest first. There is at least one.
    pub(super) levels: Vec<DdsLevel>,
}

#[derive(Debug)]
pub(super) struct DdsLevel {
    pub width: u32,
    pub height: u32,
    pub bytes: Vec<u8>,
}

impl Dds {
    /// Reads a whole file.
    pub fn parse(file: &[u8]) -> Result<Self, Error> {
        let Some(rest) = file.strip_prefix(b"DDS ") else {
            return Err(Error::Dds("it does not start with `DDS `"));
        };
        let (header, mut data) = Header::ref_from_prefix(rest).map_err(|_| DAMAGED)?;
        if header.len.get() as usize != size_of::<Header>() {
            return Err(DAMAGED);
        }
        let mut extension = None;
        if header.pixel_format.code() == Some(b"DX10") {
            let (record, rest) = Extension::ref_from_prefix(data).map_err(|_| DAMAGED)?;
            extension = Some(record);
            data = rest;
        }
        if !header.is_flat() || !extension.is_none_or(Extension::is_flat) {
            return Err(Error::Dds(
                "it is a cube map, a volume or an array, not a single 2D image",
            ));
        }

        let (format_name, layout) = match extension {
            Some(extension) => Layout::of_dxgi(extension.dxgi_format.get())?,
            None => Layout::of_legacy(&header.pixel_format)?,
        };
        let is_srgb = format_name.ends_with("_sRGB");
        let alpha_mode = match extension.map(Extension::alpha_mode) {
            None if header.pixel_format.is_premultiplied() => AlphaMode::Premultiplied { is_srgb },
            // These mean that the mode is unknown, that it is straight, and that alpha is not
            // opacity.
            None | Some(0 | 1 | 4) => AlphaMode::Straight,
            Some(2) => AlphaMode::Premultiplied { is_srgb },
            Some(3) => AlphaMode::Opaque,
            Some(_) => return Err(Error::Dds("its alpha mode is unknown")),
        };
        Ok(Self {
            format: layout.format(),
            format_name,
            alpha_mode,
            levels: read_levels(header, layout, data)?,
        })
    }

    /// The pixels of its largest level, with straight alpha.
    pub fn to_image(&self) -> Result<Image, Error> {
        let mut image = self.levels[0].decode(self.format)?;
        self.straighten(&mut image);
        Ok(image)
    }

    pub(super) fn straighten(&self, image: &mut Image) {
        for pixel in image.pixels_mut() {
            *pixel = self.alpha_mode.to_straight(*pixel);
        }
    }
}

impl DdsLevel {
    /// Its pixels as they are stored, read as `format`, which has the same blocks as the file's.
    pub(super) fn decode(&self, format: Format) -> Result<Image, Error> {
        require_plausible_size(self.width, self.height)?;
        Ok(format.decode(self.bytes.clone(), self.width, self.height)?)
    }

    /// Its samples, if the file is R16.
    pub(super) fn to_grey(&self) -> Result<Grey16, Error> {
        require_plausible_size(self.width, self.height)?;
        Ok(Grey16::from_le_bytes(self.width, self.height, &self.bytes)?)
    }
}

fn read_levels(header: &Header, layout: Layout, mut data: &[u8]) -> Result<Vec<DdsLevel>, Error> {
    let width = header.width.get();
    let height = header.height.get();
    require_usable_size(width, height)?;
    let level_count = header.level_count.get().max(1) as usize;
    let sizes: Vec<_> = level_sizes(width, height).take(level_count).collect();
    let (block_side, _) = layout.format().block();
    let len_with = |alignment: usize| -> u64 {
        let level_len = |&[width, height]: &[u32; 2]| {
            let row_len = layout.row_len(width).next_multiple_of(alignment);
            row_len as u64 * u64::from(height.div_ceil(block_side))
        };
        sizes.iter().map(level_len).sum()
    };
    let expected = len_with(1);
    let found = data.len() as u64;
    if found < expected {
        return Err(Error::Short { expected, found });
    }
    if matches!(layout, Layout::Masked(_)) {
        require_plausible_size(width, height)?;
    }
    // Some old programs pad each row to four bytes. Others state such a pitch but do not pad.
    let padded_pitch = layout.row_len(width).next_multiple_of(4);
    let is_padded = header.pitch.get() as usize == padded_pitch && found == len_with(4);
    let alignment = if is_padded { 4 } else { 1 };

    let mut levels = Vec::new();
    for [width, height] in sizes {
        let row_len = layout.row_len(width);
        let mut bytes = Vec::with_capacity(layout.format().len(width, height) as usize);
        for _ in 0..height.div_ceil(block_side) {
            let (row, rest) = data.split_at(row_len.next_multiple_of(alignment));
            layout.convert(&row[..row_len], &mut bytes);
            data = rest;
        }
        levels.push(DdsLevel {
            width,
            height,
            bytes,
        });
    }
    Ok(levels)
}
