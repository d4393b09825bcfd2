//! A texture's page as PNG.

use gamearc_core::Image;
use png::{BitDepth, ColorType, Compression, Encoder, EncodingError};

use crate::console::picture::{Depth, Texture, Vram};
use crate::console::scalar::Colour16;
use crate::error::Result;

const SIDE: u16 = 256;

/// One image of an export.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Page {
    pub texture: Texture,
    /// The alpha of texels with their STP bit set. The others are solid even on a blended polygon.
    pub alpha: u8,
}

impl Page {
    /// The page as a PNG file. It has a palette if the texture has one: a tile set uses a few pages
    /// with hundreds of palettes, which as RGBA would take eight times the room.
    pub fn to_png(self, vram: &Vram) -> Result<Vec<u8>> {
        if let Some(palette_at) = self.texture.palette_at()
            && let Ok(png) = self.to_indexed_png(vram, palette_at)
        {
            return Ok(png);
        }
        let image = Image::from_fn(SIDE.into(), SIDE.into(), |u, v| {
            self.rgba(vram.texel(self.texture, [u as u8, v as u8]))
        });
        Ok(image.to_png()?)
    }

    fn rgba(self, texel: Colour16) -> [u8; 4] {
        let mut rgba = texel.to_rgba();
        if texel.stp() {
            rgba[3] = self.alpha;
        }
        rgba
    }

    fn to_indexed_png(self, vram: &Vram, palette_at: [u16; 2]) -> Result<Vec<u8>, EncodingError> {
        let depth = self.texture.depth();
        let bits = depth.bits() as u16;
        let mut colours = Vec::new();
        let mut alphas = Vec::new();
        for entry in row(vram, palette_at, 1 << bits) {
            let [red, green, blue, alpha] = self.rgba(Colour16(entry));
            colours.extend([red, green, blue]);
            alphas.push(alpha);
        }

        let [left, top] = self.texture.page_at();
        let mut indices = Vec::new();
        for y in top..top + SIDE {
            indices.extend(row(vram, [left, y], SIDE * bits / 16).flat_map(u16::to_le_bytes));
        }
        let mut bit_depth = BitDepth::Eight;
        if depth == Depth::Indexed4 {
            bit_depth = BitDepth::Four;
            // PNG has the left of two pixels in the high bits.
            for pair in &mut indices {
                *pair = pair.rotate_left(4);
            }
        }

        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, SIDE.into(), SIDE.into());
        encoder.set_color(ColorType::Indexed);
        encoder.set_depth(bit_depth);
        encoder.set_compression(Compression::Fast);
        encoder.set_palette(colours);
        encoder.set_trns(alphas);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&indices)?;
        writer.finish()?;
        Ok(file)
    }
}

/// The `len` halfwords from a place rightward, with zeros where nothing is loaded.
fn row(vram: &Vram, [left, y]: [u16; 2], len: u16) -> impl Iterator<Item = u16> {
    (left..left + len).map(move |x| vram.get([x, y]).unwrap_or_default())
}
