use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, IntoBytes};

use super::form::{ColourWord, Form, Header, SPRITE_SIDES, SpriteBody, TextureWord, flag, mode};
use super::{Corner, Corners, Line, Polygon, Primitive, Shading, Sprite};
use crate::error::{Error, Result};
use crate::{Texture, raw};

/// One primitive as it is stored, so that spare bytes and unknown forms survive a rewrite.
///
/// Read it with [`primitive`](Self::primitive), and make one `From` a [`Primitive`]. In a known form, vertices and
/// normals are always plain indices, whichever [`Variant`](super::Variant) the packet came from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Packet {
    pub(super) header: Header,
    pub(super) body: Box<[u8]>,
}

impl Packet {
    /// A packet from its four header bytes (`olen`, `ilen`, `flag`, `mode`) and a body of `ilen` words.
    pub fn new([olen, ilen, flag, mode]: [u8; 4], body: &[u8]) -> Result<Self> {
        let header = Header {
            olen,
            ilen,
            flag,
            mode,
        };
        if body.len() != header.body_len() {
            let (expected, found) = (header.body_len() as u64, body.len() as u64);
            return Err(Error::WrongLength {
                what: "the length of a packet's body",
                expected,
                found,
            });
        }
        Ok(Self {
            header,
            body: body.into(),
        })
    }

    /// The header: `olen`, `ilen`, `flag` and `mode`.
    pub fn header(&self) -> [u8; 4] {
        zerocopy::transmute!(self.header)
    }

    /// The byte that says what is drawn, such as `0x2c` for a flat textured quad.
    pub fn mode(&self) -> u8 {
        self.header.mode
    }

    /// The words behind the header.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// What the packet draws; `None` if its form is unknown or its body too short for that.
    pub fn primitive(&self) -> Option<Primitive> {
        let form = self.form()?;
        let (texels, rest) =
            <[TextureWord]>::ref_from_prefix_with_elems(&self.body, form.texture_words).ok()?;
        let (colours, rest) =
            <[ColourWord]>::ref_from_prefix_with_elems(rest, form.colour_words).ok()?;
        let (references, _) = <[U16]>::ref_from_prefix_with_elems(rest, form.references).ok()?;
        let semi_transparent = self.header.has(mode::SEMI_TRANSPARENT);
        Some(match self.header.mode & mode::CLASS {
            mode::POLYGON => {
                Primitive::Polygon(decode_polygon(self.header, texels, colours, references))
            }
            mode::LINE => Primitive::Line(Line {
                vertices: [references[0].get(), references[1].get()],
                colours: [colours.first()?.rgb, colours.last()?.rgb],
                semi_transparent,
            }),
            _ => {
                let (body, size) = SpriteBody::ref_from_prefix(&self.body).ok()?;
                let stated = || Some(<[U16; 2]>::read_from_prefix(size).ok()?.0.map(U16::get));
                Primitive::Sprite(Sprite {
                    vertex: body.vertex.get(),
                    texture: Texture {
                        tsb: body.tsb.get(),
                        cba: body.cba.get(),
                    },
                    uv: body.uv,
                    size: self
                        .header
                        .sprite_side()
                        .map(|side| [side; 2])
                        .or_else(stated)?,
                    semi_transparent,
                })
            }
        })
    }

    /// Whether a texture is drawn as it is, whatever the light.
    #[cfg(feature = "gltf")]
    pub(crate) fn ignores_brightness(&self) -> bool {
        self.header.has(mode::TEXTURED) && self.header.has(mode::NO_BRIGHTNESS)
    }

    /// Whether this is one of the eight forms that King's Field II draws: lit, with one colour or a texture.
    pub(super) fn is_known_to_game(&self) -> bool {
        self.header.mode & mode::CLASS == mode::POLYGON
            && self.header.shading().is_lit()
            && self.form().is_some_and(|form| form.colour_words <= 1)
    }

    /// The indices of the packet's normals and vertices. One of an unknown form shows none.
    pub(super) fn references_mut(&mut self) -> &mut [[u8; 2]] {
        let range = self.form().map_or(0..0, Form::reference_bytes);
        self.body[range].as_chunks_mut().0
    }

    fn form(&self) -> Option<Form> {
        self.header
            .form()
            .filter(|form| 4 * form.words() <= self.body.len())
    }
}

fn decode_polygon(
    header: Header,
    texels: &[TextureWord],
    colours: &[ColourWord],
    references: &[U16],
) -> Polygon {
    let (shading, unset) = (header.shading(), Corner::default());
    let corner = |at: usize| {
        let (normal, vertex) = match shading {
            Shading::Flat => (references[0].get(), references[1 + at].get()),
            Shading::Gouraud => (references[2 * at].get(), references[2 * at + 1].get()),
            Shading::UnlitFlat | Shading::UnlitGouraud => (unset.normal, references[at].get()),
        };
        let colour = colours
            .get(at)
            .or(colours.first())
            .map_or(unset.colour, |word| word.rgb);
        Corner {
            vertex,
            normal,
            colour,
            uv: texels.get(at).map_or(unset.uv, |word| word.uv),
        }
    };
    Polygon {
        corners: match header.corners() {
            3 => Corners::Triangle(std::array::from_fn(corner)),
            _ => Corners::Quad(std::array::from_fn(corner)),
        },
        shading,
        texture: texels.first_chunk().map(|[cba, tsb]| Texture {
            tsb: tsb.field.get(),
            cba: cba.field.get(),
        }),
        semi_transparent: header.has(mode::SEMI_TRANSPARENT),
        double_sided: header.flag & flag::DOUBLE_SIDED != 0,
    }
}

impl From<Primitive> for Packet {
    /// Encodes the shortest form that holds the primitive.
    fn from(primitive: Primitive) -> Self {
        let (header, mut body) = match primitive {
            Primitive::Polygon(polygon) => encode_polygon(&polygon),
            Primitive::Line(line) => encode_line(line),
            Primitive::Sprite(sprite) => encode_sprite(sprite),
        };
        raw::pad(&mut body, 4);
        Self {
            header,
            body: body.into(),
        }
    }
}

fn bit(bit: u8, is_set: bool) -> u8 {
    if is_set { bit } else { 0 }
}

/// The first colour word of an untextured packet repeats its mode.
fn put_colours(body: &mut Vec<u8>, header: Header, colours: impl Iterator<Item = [u8; 3]>) {
    for (at, rgb) in colours
        .take(header.form().map_or(0, |form| form.colour_words))
        .enumerate()
    {
        body.extend(
            ColourWord {
                rgb,
                spare: bit(header.mode, at == 0 && !header.has(mode::TEXTURED)),
            }
            .as_bytes(),
        );
    }
}

fn encode_polygon(polygon: &Polygon) -> (Header, Vec<u8>) {
    let (corners, is_lit) = (&*polygon.corners, polygon.shading.is_lit());
    let varies = corners
        .iter()
        .any(|corner| corner.colour != corners[0].colour);
    let mode = mode::POLYGON
        | bit(mode::GOURAUD, polygon.shading.is_gouraud())
        | bit(mode::QUAD, corners.len() == 4)
        | bit(mode::TEXTURED, polygon.texture.is_some())
        | bit(mode::SEMI_TRANSPARENT, polygon.semi_transparent)
        | bit(mode::NO_BRIGHTNESS, !is_lit);
    let flag = bit(flag::UNLIT, !is_lit)
        | bit(flag::DOUBLE_SIDED, polygon.double_sided)
        | bit(
            flag::GRADIENT,
            is_lit && polygon.texture.is_none() && varies,
        );
    let (header, mut body) = (Header::standard(mode, flag), Vec::new());
    if let Some(texture) = polygon.texture {
        for (corner, field) in corners.iter().zip([texture.cba, texture.tsb, 0, 0]) {
            body.extend(
                TextureWord {
                    uv: corner.uv,
                    field: field.into(),
                }
                .as_bytes(),
            );
        }
    }
    put_colours(
        &mut body,
        header,
        corners.iter().map(|corner| corner.colour),
    );
    for (at, corner) in corners.iter().enumerate() {
        if is_lit && (at == 0 || polygon.shading.is_gouraud()) {
            body.extend(corner.normal.to_le_bytes());
        }
        body.extend(corner.vertex.to_le_bytes());
    }
    (header, body)
}

fn encode_line(line: Line) -> (Header, Vec<u8>) {
    let mode = mode::LINE
        | bit(mode::GOURAUD, line.colours[0] != line.colours[1])
        | bit(mode::SEMI_TRANSPARENT, line.semi_transparent);
    let (header, mut body) = (Header::standard(mode, flag::UNLIT), Vec::new());
    put_colours(&mut body, header, line.colours.into_iter());
    body.extend(raw::bytes_of(&line.vertices));
    (header, body)
}

fn encode_sprite(sprite: Sprite) -> (Header, Vec<u8>) {
    let size_code = SPRITE_SIDES
        .iter()
        .position(|side| side.map(|side| [side; 2]) == Some(sprite.size));
    let mode = mode::SPRITE
        | (size_code.unwrap_or(0) as u8) << 3
        | mode::TEXTURED
        | bit(mode::SEMI_TRANSPARENT, sprite.semi_transparent);
    let Texture { tsb, cba } = sprite.texture;
    let fixed = SpriteBody {
        vertex: sprite.vertex.into(),
        tsb: tsb.into(),
        uv: sprite.uv,
        cba: cba.into(),
    };
    let mut body = fixed.as_bytes().to_vec();
    if size_code.is_none() {
        body.extend(raw::bytes_of(&sprite.size));
    }
    (Header::standard(mode, flag::UNLIT), body)
}
