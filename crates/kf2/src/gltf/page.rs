//! A texture's page as PNG.

use gamearc_core::Image;
use png::{BitDepth, ColorType, Compression, Encoder};

use crate::error::Result;
use crate::{Colour16, Depth, Texture, Vram, raw};

const SIDE: u16 = 256;

/// `alpha` goes to the texels that have their STP bit set. The others are solid even on a blended polygon.
pub(super) fn png(vram: &Vram, texture: Texture, alpha: u8) -> Result<Vec<u8>> {
    let rgba = |texel: Colour16| {
        let [red, green, blue, solid] = texel.to_rgba();
        [red, green, blue, if texel.stp() { alpha } else { solid }]
    };
    if let Some(png) = indexed(vram, texture, rgba) {
        return Ok(png);
    }
    Ok(Image::from_fn(SIDE.into(), SIDE.into(), |u, v| {
        rgba(vram.texel(texture, [u as u8, v as u8]))
    })
    .to_png()?)
}

/// A tile set uses a few pages with hundreds of palettes, which as RGBA would take eight times the room.
fn indexed(vram: &Vram, texture: Texture, rgba: impl Fn(Colour16) -> [u8; 4]) -> Option<Vec<u8>> {
    let (bits, [left, top]) = (texture.depth().bits() as u16, texture.page_at());
    let row = |[x, y]: [u16; 2], len: u16| {
        (x..x + len).map(move |x| vram.get([x, y]).unwrap_or_default())
    };
    let palette: Vec<_> = row(texture.palette_at()?, 1 << bits)
        .map(Colour16)
        .map(rgba)
        .collect();
    let halfwords: Vec<_> = (top..top + SIDE)
        .flat_map(|y| row([left, y], SIDE * bits / 16))
        .collect();
    // PNG has the left of two pixels in the high bits.
    let (depth, turn) = if texture.depth() == Depth::Indexed4 {
        (BitDepth::Four, 4)
    } else {
        (BitDepth::Eight, 0)
    };
    let indices: Vec<_> = raw::bytes_of(&halfwords)
        .map(|byte| byte.rotate_left(turn))
        .collect();

    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, SIDE.into(), SIDE.into());
    encoder.set_color(ColorType::Indexed);
    encoder.set_depth(depth);
    encoder.set_compression(Compression::Fast);
    encoder.set_palette(
        palette
            .iter()
            .flat_map(|&[red, green, blue, _]| [red, green, blue])
            .collect::<Vec<_>>(),
    );
    encoder.set_trns(palette.iter().map(|&[.., alpha]| alpha).collect::<Vec<_>>());
    let mut writer = encoder.write_header().ok()?;
    writer
        .write_image_data(&indices)
        .and_then(|()| writer.finish())
        .ok()?;
    Some(file)
}
