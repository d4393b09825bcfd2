//! What a packet's mode and flag say about its body.

use std::ops::Range;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Shading;

/// The bits of a packet's mode byte.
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

/// The bits of a packet's flag byte.
pub(super) mod flag {
    pub const UNLIT: u8 = 1;
    pub const DOUBLE_SIDED: u8 = 2;
    pub const GRADIENT: u8 = 4;
}

/// The sizes that bits 3 and 4 of a sprite's mode select. If neither is set, the body has the size.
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
    /// What a sprite has after its one reference, in bytes.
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
    /// The header that Sony's tools write. A packet of an unknown form gets lengths of 0.
    pub fn standard(mode: u8, flag: u8) -> Self {
        let mut header = Self {
            olen: 0,
            ilen: 0,
            flag,
            mode,
        };
        if let Some(form) = header.form() {
            header.olen = header.command_words(form) as u8;
            header.ilen = form.words() as u8;
        }
        header
    }

    /// The words of the GPU command that a packet of this form becomes.
    fn command_words(self, form: Form) -> usize {
        let points = match self.class() {
            mode::SPRITE => return form.words() + 2,
            mode::LINE => 2,
            _ => self.corners(),
        };
        let has_colour_per_point = self.has(mode::GOURAUD) || form.colour_words > 1;
        let colours = if has_colour_per_point { points } else { 1 };
        points + form.texture_words + colours
    }

    /// [`mode::POLYGON`], [`mode::LINE`], [`mode::SPRITE`], or an unknown class.
    pub fn class(self) -> u8 {
        self.mode & mode::CLASS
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
        let is_lit = self.flag & flag::UNLIT == 0;
        match (is_lit, self.has(mode::GOURAUD)) {
            (true, false) => Shading::Flat,
            (true, true) => Shading::Gouraud,
            (false, false) => Shading::UnlitFlat,
            (false, true) => Shading::UnlitGouraud,
        }
    }

    /// The side of a square sprite; `None` if the body has the size.
    pub fn sprite_side(self) -> Option<u16> {
        SPRITE_SIDES[usize::from((self.mode >> 3) & 3)]
    }

    /// The parts of the body; `None` if the mode is unknown.
    pub fn form(self) -> Option<Form> {
        match self.class() {
            mode::POLYGON => Some(self.polygon_form()),
            mode::LINE if !self.has(mode::QUAD | mode::TEXTURED) => Some(Form {
                texture_words: 0,
                colour_words: if self.has(mode::GOURAUD) { 2 } else { 1 },
                references: 2,
                rest: 0,
            }),
            mode::SPRITE if self.has(mode::TEXTURED) => Some(Form {
                texture_words: 0,
                colour_words: 0,
                references: 1,
                rest: if self.sprite_side().is_some() { 6 } else { 10 },
            }),
            _ => None,
        }
    }

    fn polygon_form(self) -> Form {
        let corners = self.corners();
        let is_textured = self.has(mode::TEXTURED);
        let colour_words = match self.shading() {
            Shading::Flat | Shading::Gouraud if is_textured => 0,
            Shading::Flat | Shading::Gouraud if self.flag & flag::GRADIENT != 0 => corners,
            Shading::Flat | Shading::Gouraud | Shading::UnlitFlat => 1,
            Shading::UnlitGouraud => corners,
        };
        let normals = match self.shading() {
            Shading::Flat => 1,
            Shading::Gouraud => corners,
            Shading::UnlitFlat | Shading::UnlitGouraud => 0,
        };
        Form {
            texture_words: if is_textured { corners } else { 0 },
            colour_words,
            references: normals + corners,
            rest: 0,
        }
    }
}
