//! Reading a DDS file.

use ddsfile::{Caps2, D3DFormat, DxgiFormat, MiscFlag};
use gamearc_core::Image;

use super::chain::require_usable_size;
use super::{Error, Format, level_lens};

/// One flat picture, with some or all of its levels.
#[derive(Debug)]
pub struct Dds {
    /// Its pixel format.
    pub format: Format,
    /// The name of that format in DXGI.
    pub format_name: String,
    pub(super) width: u32,
    pub(super) height: u32,
    /// At least 1.
    pub(super) level_count: usize,
    /// The bytes of exactly those levels.
    pub(super) levels: Vec<u8>,
}

impl Dds {
    /// Reads a whole file.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        if !bytes.starts_with(b"DDS ") {
            return Err(Error::Dds("it does not start with `DDS `"));
        }
        let file = ddsfile::Dds::read(bytes)
            .map_err(|_| Error::Dds("its header is damaged or cut short"))?;
        if !is_flat(&file) {
            return Err(Error::Dds("it holds a cube, a volume or an array"));
        }
        let Some(dxgi) = dxgi_format(&file) else {
            return Err(Error::Dds(
                "its pixel format is neither BC1 to BC7 nor 8-bit RGBA",
            ));
        };
        let format_name = format!("{dxgi:?}");
        let Some(format) = from_dxgi(dxgi) else {
            return Err(Error::Unsupported(format_name));
        };
        let width = file.get_width();
        let height = file.get_height();
        require_usable_size(width, height)?;

        let stated_levels = file.get_num_mipmap_levels().max(1) as usize;
        let lens = level_lens(format, width, height).take(stated_levels);
        let level_count = lens.len();
        let len: usize = lens.sum();
        let mut levels = file.data;
        if levels.len() < len {
            return Err(Error::Short {
                expected: len as u64,
                found: levels.len() as u64,
            });
        }
        levels.truncate(len);
        Ok(Self {
            format,
            format_name,
            width,
            height,
            level_count,
            levels,
        })
    }

    /// The pixels of one of its levels, read as `format`, which has the same blocks as its own.
    pub fn decode(&self, format: Format, level: usize) -> Result<Image, Error> {
        let before = level_lens(format, self.width, self.height).take(level);
        let start: usize = before.sum();
        let width = (self.width >> level).max(1);
        let height = (self.height >> level).max(1);
        let data = &self.levels[start..][..format.len(width, height) as usize];
        Ok(format.decode(data.to_vec(), width, height)?)
    }
}

fn is_flat(file: &ddsfile::Dds) -> bool {
    let has_layers = file.header10.as_ref().is_some_and(|header| {
        header.array_size > 1 || header.misc_flag.contains(MiscFlag::TEXTURECUBE)
    });
    !has_layers && file.get_depth() <= 1 && !file.header.caps2.contains(Caps2::CUBEMAP)
}

/// The format, also where an older header has a name for it that the library does not know.
fn dxgi_format(file: &ddsfile::Dds) -> Option<DxgiFormat> {
    let code = file.header.spf.fourcc.as_ref();
    match code.map(|code| code.0.to_le_bytes()).as_ref() {
        Some(b"BC4U") => Some(DxgiFormat::BC4_UNorm),
        Some(b"BC4S") => Some(DxgiFormat::BC4_SNorm),
        Some(b"BC5U") => Some(DxgiFormat::BC5_UNorm),
        Some(b"BC5S") => Some(DxgiFormat::BC5_SNorm),
        Some(_) => file.get_dxgi_format(),
        None => match file.get_d3d_format()? {
            D3DFormat::A8B8G8R8 => Some(DxgiFormat::R8G8B8A8_UNorm),
            D3DFormat::A8R8G8B8 => Some(DxgiFormat::B8G8R8A8_UNorm),
            _ => None,
        },
    }
}

fn from_dxgi(format: DxgiFormat) -> Option<Format> {
    use DxgiFormat as D;
    Some(match format {
        D::R8G8B8A8_Typeless | D::R8G8B8A8_UNorm | D::R8G8B8A8_UNorm_sRGB => Format::Rgba8,
        D::B8G8R8A8_Typeless | D::B8G8R8A8_UNorm | D::B8G8R8A8_UNorm_sRGB => Format::Bgra8,
        D::R8_UNorm => Format::R8,
        D::R16_UNorm => Format::R16,
        D::BC1_Typeless | D::BC1_UNorm | D::BC1_UNorm_sRGB => Format::Bc1 { has_alpha: true },
        D::BC2_Typeless | D::BC2_UNorm | D::BC2_UNorm_sRGB => Format::Bc2,
        D::BC3_Typeless | D::BC3_UNorm | D::BC3_UNorm_sRGB => Format::Bc3,
        D::BC4_Typeless | D::BC4_UNorm => Format::Bc4 { is_signed: false },
        D::BC4_SNorm => Format::Bc4 { is_signed: true },
        D::BC5_Typeless | D::BC5_UNorm => Format::Bc5 { is_signed: false },
        D::BC5_SNorm => Format::Bc5 { is_signed: true },
        D::BC6H_UF16 => Format::Bc6 { is_signed: false },
        D::BC6H_SF16 => Format::Bc6 { is_signed: true },
        D::BC7_Typeless | D::BC7_UNorm | D::BC7_UNorm_sRGB => Format::Bc7,
        _ => return None,
    })
}
