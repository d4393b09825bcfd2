//! Telling whether a primitive's texture is in video memory, by looking at a halfword or two.

use crate::console::picture::{Texture, Vram};
use crate::console::tmd::{Polygon, Primitive, Sprite};

/// The halfwords that are loaded if a primitive's texture is: the first of its palette, and the one
/// at the primitive's middle. Its corners are not used, because they are often just outside the
/// picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Probe {
    palette: Option<[u16; 2]>,
    texel: [u16; 2],
}

impl Probe {
    /// The probe of a primitive; `None` if it has no texture.
    pub fn of(primitive: Primitive) -> Option<Self> {
        match primitive {
            Primitive::Polygon(polygon) => Some(Self::of_polygon(&polygon, polygon.texture?)),
            Primitive::Sprite(sprite) => Some(Self::of_sprite(sprite)),
            Primitive::Line(_) => None,
        }
    }

    pub fn of_polygon(polygon: &Polygon, texture: Texture) -> Self {
        let corners = &*polygon.corners;
        let middle = [0, 1].map(|axis| {
            let sum: usize = corners
                .iter()
                .map(|corner| usize::from(corner.uv[axis]))
                .sum();
            (sum / corners.len()) as u8
        });
        Self::at(texture, middle)
    }

    pub fn of_sprite(sprite: Sprite) -> Self {
        Self::at(sprite.texture, sprite.uv)
    }

    fn at(texture: Texture, uv: [u8; 2]) -> Self {
        Self {
            palette: texture.palette_at(),
            texel: texture.texel_at(uv),
        }
    }

    /// The x and y of each halfword, the palette's first.
    pub fn places(self) -> impl Iterator<Item = [u16; 2]> {
        self.palette.into_iter().chain([self.texel])
    }

    /// The places at which nothing is loaded.
    pub fn missing_from(self, vram: &Vram) -> impl Iterator<Item = [u16; 2]> {
        self.places().filter(|&place| vram.get(place).is_none())
    }

    pub fn is_loaded(self, vram: &Vram) -> bool {
        self.missing_from(vram).next().is_none()
    }
}
