//! The records at the start of a DDS file, after its signature.

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Header {
    /// The length of this record.
    pub len: U32,
    flags: U32,
    pub height: U32,
    pub width: U32,
    /// The length of a row in bytes, or of the first level. Many programs leave it out.
    pub pitch: U32,
    depth: U32,
    /// 0 counts as 1.
    pub level_count: U32,
    _reserved: [U32; 11],
    pub pixel_format: PixelFormat,
    _capabilities: U32,
    shape: U32,
    _unused: [U32; 3],
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct PixelFormat {
    _len: U32,
    flags: U32,
    /// Four characters, or the number of a Direct3D 9 format.
    code: [u8; 4],
    pub bits: U32,
    /// The bits of a pixel that hold red or luminance, green, blue and alpha.
    pub masks: [U32; 4],
}

/// Follows the [`Header`] if the pixel format's code is `DX10`.
#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Extension {
    pub dxgi_format: U32,
    _dimension: U32,
    flags: U32,
    layer_count: U32,
    more_flags: U32,
}

const _: () = {
    assert!(size_of::<Header>() == 124);
    assert!(size_of::<Extension>() == 20);
};

impl Header {
    pub(super) fn is_flat(&self) -> bool {
        const HAS_DEPTH: u32 = 0x80_0000;
        const CUBE: u32 = 0x200;
        const VOLUME: u32 = 0x20_0000;
        let has_depth = self.flags.get() & HAS_DEPTH != 0 || self.shape.get() & VOLUME != 0;
        let is_volume = has_depth && self.depth > 1;
        !is_volume && self.shape.get() & CUBE == 0
    }
}

impl PixelFormat {
    /// The code, if that names the format. Otherwise the masks describe it.
    pub(super) fn code(&self) -> Option<&[u8; 4]> {
        self.has(0x4).then_some(&self.code)
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.has(0x1) || self.has(0x2)
    }

    pub(super) fn has_colour(&self) -> bool {
        self.has(0x40)
    }

    pub(super) fn has_luminance(&self) -> bool {
        self.has(0x2_0000)
    }

    /// Whether the channels are YUV or signed, which the masks alone do not show.
    pub(super) fn is_exotic(&self) -> bool {
        self.has(0x200) || self.has(0x4_0000) || self.has(0x8_0000)
    }

    pub(super) fn is_premultiplied(&self) -> bool {
        self.has(0x8000) || matches!(self.code(), Some(b"DXT2" | b"DXT4"))
    }

    fn has(&self, flag: u32) -> bool {
        self.flags.get() & flag != 0
    }
}

impl Extension {
    pub(super) fn is_flat(&self) -> bool {
        const CUBE: u32 = 0x4;
        self.layer_count <= 1 && self.flags.get() & CUBE == 0
    }

    pub(super) fn alpha_mode(&self) -> u32 {
        self.more_flags.get() & 7
    }
}
