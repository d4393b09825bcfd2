//! Encoding a primitive as a packet.

use zerocopy::IntoBytes;

use super::form::{ColourWord, Header, SPRITE_SIDES, SpriteBody, TextureWord, flag, mode};
use super::{Line, Packet, Polygon, Primitive, Sprite};
use crate::raw;

impl From<Primitive> for Packet {
    /// Encodes the shortest form that holds the primitive.
    fn from(primitive: Primitive) -> Self {
        let mut body = Vec::new();
        let header = match primitive {
            Primitive::Polygon(polygon) => put_polygon(&mut body, &polygon),
            Primitive::Line(line) => put_line(&mut body, line),
            Primitive::Sprite(sprite) => put_sprite(&mut body, sprite),
        };
        raw::pad(&mut body, 4);
        Self {
            header,
            body: body.into(),
        }
    }
}

fn bit_if(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}

/// Appends as many of `colours` as the header's form stores.
fn put_colours(body: &mut Vec<u8>, header: Header, colours: impl Iterator<Item = [u8; 3]>) {
    let count = header.form().map_or(0, |form| form.colour_words);
    for (index, rgb) in colours.take(count).enumerate() {
        // The first colour word of an untextured packet repeats its mode.
        let repeats_mode = index == 0 && !header.has(mode::TEXTURED);
        let spare = if repeats_mode { header.mode } else { 0 };
        body.extend(ColourWord { rgb, spare }.as_bytes());
    }
}

fn polygon_header(polygon: &Polygon) -> Header {
    let corners = &*polygon.corners;
    let is_lit = polygon.shading.is_lit();
    let is_textured = polygon.texture.is_some();
    let colours_differ = corners
        .iter()
        .any(|corner| corner.colour != corners[0].colour);
    let mode = mode::POLYGON
        | bit_if(polygon.shading.is_gouraud(), mode::GOURAUD)
        | bit_if(corners.len() == 4, mode::QUAD)
        | bit_if(is_textured, mode::TEXTURED)
        | bit_if(polygon.semi_transparent, mode::SEMI_TRANSPARENT)
        | bit_if(!is_lit, mode::NO_BRIGHTNESS);
    let flag = bit_if(!is_lit, flag::UNLIT)
        | bit_if(polygon.double_sided, flag::DOUBLE_SIDED)
        | bit_if(is_lit && !is_textured && colours_differ, flag::GRADIENT);
    Header::standard(mode, flag)
}

/// Appends a polygon's body, and returns its header.
fn put_polygon(body: &mut Vec<u8>, polygon: &Polygon) -> Header {
    let header = polygon_header(polygon);
    let corners = &*polygon.corners;
    if let Some(texture) = polygon.texture {
        for (corner, field) in corners.iter().zip([texture.cba, texture.tsb, 0, 0]) {
            let word = TextureWord {
                uv: corner.uv,
                field: field.into(),
            };
            body.extend(word.as_bytes());
        }
    }
    put_colours(body, header, corners.iter().map(|corner| corner.colour));
    for (index, corner) in corners.iter().enumerate() {
        if polygon.shading.is_lit() && (index == 0 || polygon.shading.is_gouraud()) {
            body.extend(corner.normal.to_le_bytes());
        }
        body.extend(corner.vertex.to_le_bytes());
    }
    header
}

/// Appends a line's body, and returns its header.
fn put_line(body: &mut Vec<u8>, line: Line) -> Header {
    let mode = mode::LINE
        | bit_if(line.colours[0] != line.colours[1], mode::GOURAUD)
        | bit_if(line.semi_transparent, mode::SEMI_TRANSPARENT);
    let header = Header::standard(mode, flag::UNLIT);
    put_colours(body, header, line.colours.into_iter());
    body.extend(raw::bytes_of(&line.vertices));
    header
}

/// Appends a sprite's body, and returns its header.
fn put_sprite(body: &mut Vec<u8>, sprite: Sprite) -> Header {
    let fixed = SpriteBody {
        vertex: sprite.vertex.into(),
        tsb: sprite.texture.tsb.into(),
        uv: sprite.uv,
        cba: sprite.texture.cba.into(),
    };
    body.extend(fixed.as_bytes());

    let mut mode =
        mode::SPRITE | mode::TEXTURED | bit_if(sprite.semi_transparent, mode::SEMI_TRANSPARENT);
    let [width, height] = sprite.size;
    match SPRITE_SIDES.iter().position(|&side| side == Some(width)) {
        Some(size_code) if width == height => mode |= (size_code as u8) << 3,
        _ => body.extend(raw::bytes_of(&sprite.size)),
    }
    Header::standard(mode, flag::UNLIT)
}
