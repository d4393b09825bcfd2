//! What a packet's mode and flag say about its body.

use std::ops::Range;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Shading;

pub(super) mod mode {
    pub const CLASS: u8 = 0xe0;
    pub const POLYGON: u8 = 0x20;
    pub const LINE: u8 = 0x40;
    pub const SPRITE: u8 = 0x60;
    pub const GOURAUD: u8 = 0x10;
    pub const QUAD: u8 = 8;
    pub const TEXTURED: u8 = 4;
    pub const SEMI_TRANSPARENT: u8 = 2;
    pub const NO_BRIGHTNESS: u8 = 1;
}

pub(super) mod flag {
    pub const UNLIT: u8 = 1;
    pub const DOUBLE_SIDED: u8 = 2;
    pub const GRADIENT: u8 = 4;
}

/// The sides that bits 3 and 4 of a sprite's mode stand for. With neither set, the body has the size.
pub(super) const SPRITE_SIDES: [Option<u16>; 4] = [None, Some(1), Some(8), Some(16)];

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub(super) struct Header {
    /// The words of the GPU command that the packet becomes.
    pub olen: u8,
    /// The words of the body.
    pub ilen: u8,
    pub flag: u8,
    pub mode: u8,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct TextureWord {
    pub uv: [u8; 2],
    /// The CBA in a polygon's first word, the TSB in its second, and then padding.
    pub field: U16,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct ColourWord {
    pub rgb: [u8; 3],
    pub spare: u8,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct SpriteBody {
    pub vertex: U16,
    pub tsb: U16,
    pub uv: [u8; 2],
    pub cba: U16,
}
const _: () = assert!(size_of::<Header>() == 4 && size_of::<SpriteBody>() == 8);

/// The parts of a body, in their order.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub texture_words: usize,
    pub colour_words: usize,
    /// Indices of normals and vertices.
    pub references: usize,
    /// What a sprite has behind its one reference, in bytes.
    rest: usize,
}

impl Form {
    pub fn reference_bytes(self) -> Range<usize> {
        let start = 4 * (self.texture_words + self.colour_words);
        start..start + 2 * self.references
    }

    pub fn words(self) -> usize {
        (self.reference_bytes().end + self.rest).div_ceil(4)
    }
}

impl Header {
    /// The header that Sony's tools write for a packet of a known form.
    pub fn standard(mode: u8, flag: u8) -> Self {
        let mut header = Self {
            olen: 0,
            ilen: 0,
            flag,
            mode,
        };
        if let Some(form) = header.form() {
            let points = if mode & mode::CLASS == mode::LINE {
                2
            } else {
                header.corners()
            };
            let colours = if header.has(mode::GOURAUD) || form.colour_words > 1 {
                points
            } else {
                1
            };
            let is_sprite = mode & mode::CLASS == mode::SPRITE;
            header.olen = if is_sprite {
                form.words() + 2
            } else {
                points + form.texture_words + colours
            } as u8;
            header.ilen = form.words() as u8;
        }
        header
    }

    pub fn has(self, mode_bit: u8) -> bool {
        self.mode & mode_bit != 0
    }

    pub fn body_len(self) -> usize {
        4 * usize::from(self.ilen)
    }

    pub fn corners(self) -> usize {
        if self.has(mode::QUAD) { 4 } else { 3 }
    }

    pub fn shading(self) -> Shading {
        match (self.flag & flag::UNLIT != 0, self.has(mode::GOURAUD)) {
            (false, false) => Shading::Flat,
            (false, true) => Shading::Gouraud,
            (true, false) => Shading::UnlitFlat,
            (true, true) => Shading::UnlitGouraud,
        }
    }

    pub fn sprite_side(self) -> Option<u16> {
        SPRITE_SIDES[usize::from(self.mode >> 3 & 3)]
    }

    pub fn form(self) -> Option<Form> {
        let plain = Form {
            texture_words: 0,
            colour_words: 0,
            references: 0,
            rest: 0,
        };
        match self.mode & mode::CLASS {
            mode::POLYGON => {
                let (corners, textured) = (self.corners(), self.has(mode::TEXTURED));
                let lit_colours = match (textured, self.flag & flag::GRADIENT != 0) {
                    (true, _) => 0,
                    (false, true) => corners,
                    (false, false) => 1,
                };
                let (colour_words, normals) = match self.shading() {
                    Shading::Flat => (lit_colours, 1),
                    Shading::Gouraud => (lit_colours, corners),
                    Shading::UnlitFlat => (1, 0),
                    Shading::UnlitGouraud => (corners, 0),
                };
                let texture_words = if textured { corners } else { 0 };
                Some(Form {
                    texture_words,
                    colour_words,
                    references: normals + corners,
                    ..plain
                })
            }
            mode::LINE if !self.has(mode::QUAD | mode::TEXTURED) => Some(Form {
                colour_words: 1 + usize::from(self.has(mode::GOURAUD)),
                references: 2,
                ..plain
            }),
            mode::SPRITE if self.has(mode::TEXTURED) => Some(Form {
                references: 1,
                rest: if self.sprite_side().is_some() { 6 } else { 10 },
                ..plain
            }),
            _ => None,
        }
    }
}
