//! What packets draw.

use std::ops::{Deref, DerefMut};

use crate::console::picture::Texture;

/// What a [`Packet`](super::Packet) draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Primitive {
    /// A triangle or a quad.
    Polygon(Polygon),
    /// A straight line.
    Line(Line),
    /// A rectangle of texels that faces the screen.
    Sprite(Sprite),
}

/// A triangle or a quad. Its corners run clockwise when it is seen from the front.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Polygon {
    /// The corners. A value that the packet stores once is copied to every corner on reading, and
    /// is taken from the first corner on writing.
    pub corners: Corners,
    /// How it is lit, and so which of the corners' fields count.
    pub shading: Shading,
    /// The page and palette in video memory that the corners' `uv` refer to.
    pub texture: Option<Texture>,
    /// Whether it is blended with what is behind it. With a texture, only texels that have their
    /// STP bit set are.
    pub semi_transparent: bool,
    /// Whether its back is drawn too.
    pub double_sided: bool,
}

impl Polygon {
    /// A flat, opaque, one-sided polygon without a texture.
    pub fn new(corners: Corners) -> Self {
        Self {
            corners,
            shading: Shading::Flat,
            texture: None,
            semi_transparent: false,
            double_sided: false,
        }
    }
}

/// Three or four corners, usable as a slice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Corners {
    /// A triangle.
    Triangle([Corner; 3]),
    /// A quad in the order of the letter Z: its triangles are 0, 1, 2 and 1, 3, 2.
    Quad([Corner; 4]),
}

impl Deref for Corners {
    type Target = [Corner];

    fn deref(&self) -> &[Corner] {
        match self {
            Self::Triangle(corners) => corners,
            Self::Quad(corners) => corners,
        }
    }
}

impl DerefMut for Corners {
    fn deref_mut(&mut self) -> &mut [Corner] {
        match self {
            Self::Triangle(corners) => corners,
            Self::Quad(corners) => corners,
        }
    }
}

/// One corner of a polygon. Fields that its packet lacks have their default.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Corner {
    /// An index into the object's vertices.
    pub vertex: u16,
    /// An index into the object's normals. Unlit polygons have none.
    pub normal: u16,
    /// Red, green and blue. A texture's colours are multiplied by these and divided by 128. Lit
    /// textured polygons store no colour.
    pub colour: [u8; 3],
    /// The texel, from the left and the top of the page.
    pub uv: [u8; 2],
}

impl Default for Corner {
    /// Zeros, and the grey that leaves a texture as it is.
    fn default() -> Self {
        Self {
            vertex: 0,
            normal: 0,
            colour: [128; 3],
            uv: [0; 2],
        }
    }
}

/// How a polygon is lit and coloured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// Lit by one normal.
    Flat,
    /// Lit by a normal at each corner.
    Gouraud,
    /// Unlit, in one colour.
    UnlitFlat,
    /// Unlit, with a colour at each corner.
    UnlitGouraud,
}

impl Shading {
    /// Whether the polygon has normals.
    pub fn is_lit(self) -> bool {
        matches!(self, Self::Flat | Self::Gouraud)
    }

    pub(super) fn is_gouraud(self) -> bool {
        matches!(self, Self::Gouraud | Self::UnlitGouraud)
    }
}

/// A straight line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Line {
    /// The index of each end's vertex.
    pub vertices: [u16; 2],
    /// The colour of each end.
    pub colours: [[u8; 3]; 2],
    /// Whether it is blended with what is behind it.
    pub semi_transparent: bool,
}

/// A rectangle of texels that faces the screen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sprite {
    /// The index of the vertex at its top left.
    pub vertex: u16,
    /// The page and palette in video memory that `uv` refers to.
    pub texture: Texture,
    /// Its top left texel.
    pub uv: [u8; 2],
    /// Its width and height in pixels.
    pub size: [u16; 2],
    /// Whether texels with their STP bit set are blended with what is behind them.
    pub semi_transparent: bool,
}
