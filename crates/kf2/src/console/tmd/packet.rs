//! A stored packet, and decoding it.

use zerocopy::FromBytes;
use zerocopy::little_endian::U16;

use super::form::{ColourWord, Form, Header, SpriteBody, TextureWord, flag, mode};
use super::{Corner, Corners, Line, Polygon, Primitive, Shading, Sprite};
use crate::console::picture::Texture;
use crate::error::{Error, Result};

/// One primitive as it is stored, so that spare bytes and unknown forms survive a rewrite.
///
/// Read it with [`primitive`](Self::primitive), and make one `From` a [`Primitive`]. In a known
/// form, vertices and normals are always plain indices, whichever [`Variant`](super::Variant) the
/// packet came from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Packet {
    pub(super) header: Header,
    pub(super) body: Box<[u8]>,
}

impl Packet {
    /// A packet from its four header bytes (`olen`, `ilen`, `flag`, `mode`) and its body. Fails
    /// unless the body has `ilen` words.
    pub fn new([olen, ilen, flag, mode]: [u8; 4], body: &[u8]) -> Result<Self> {
        let header = Header {
            olen,
            ilen,
            flag,
            mode,
        };
        if body.len() != header.body_len() {
            let what = "the length of a packet's body";
            return Err(Error::wrong_length(what, header.body_len(), body.len()));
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

    /// The words after the header.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// What the packet draws; `None` if its form is unknown or its body too short for that.
    pub fn primitive(&self) -> Option<Primitive> {
        let words = Words::split(&self.body, self.form()?)?;
        match self.header.class() {
            mode::POLYGON => Some(Primitive::Polygon(decode_polygon(self.header, &words))),
            mode::LINE => decode_line(self.header, &words).map(Primitive::Line),
            _ => decode_sprite(self.header, &self.body).map(Primitive::Sprite),
        }
    }

    /// Whether a texture is drawn as it is, whatever the light.
    #[cfg(feature = "gltf")]
    pub(crate) fn ignores_brightness(&self) -> bool {
        self.header.has(mode::TEXTURED) && self.header.has(mode::NO_BRIGHTNESS)
    }

    /// Whether this is one of the eight forms that King's Field II draws: lit, with one colour or a
    /// texture.
    pub(super) fn is_known_to_game(&self) -> bool {
        self.header.class() == mode::POLYGON
            && self.header.shading().is_lit()
            && self.form().is_some_and(|form| form.colour_words <= 1)
    }

    /// The indices of the packet's normals and vertices. One of an unknown form shows none.
    pub(super) fn references_mut(&mut self) -> &mut [[u8; 2]] {
        let Some(form) = self.form() else {
            return &mut [];
        };
        let (references, _) = self.body[form.reference_bytes()].as_chunks_mut();
        references
    }

    /// The header's form, if it is known and the body is long enough for it.
    fn form(&self) -> Option<Form> {
        self.header
            .form()
            .filter(|form| 4 * form.words() <= self.body.len())
    }
}

/// The body of a polygon or line, in its parts.
struct Words<'a> {
    texels: &'a [TextureWord],
    colours: &'a [ColourWord],
    references: &'a [U16],
}

impl<'a> Words<'a> {
    fn split(body: &'a [u8], form: Form) -> Option<Self> {
        let (texels, rest) =
            <[TextureWord]>::ref_from_prefix_with_elems(body, form.texture_words).ok()?;
        let (colours, rest) =
            <[ColourWord]>::ref_from_prefix_with_elems(rest, form.colour_words).ok()?;
        let (references, _) = <[U16]>::ref_from_prefix_with_elems(rest, form.references).ok()?;
        Some(Self {
            texels,
            colours,
            references,
        })
    }

    /// The `index`th corner of a polygon. What the body stores once counts for every corner.
    fn corner(&self, shading: Shading, index: usize) -> Corner {
        let reference = |at: usize| self.references[at].get();
        let mut corner = Corner::default();
        match shading {
            Shading::Flat => {
                corner.normal = reference(0);
                corner.vertex = reference(1 + index);
            }
            Shading::Gouraud => {
                corner.normal = reference(2 * index);
                corner.vertex = reference(2 * index + 1);
            }
            Shading::UnlitFlat | Shading::UnlitGouraud => corner.vertex = reference(index),
        }
        if let Some(word) = self.colours.get(index).or(self.colours.first()) {
            corner.colour = word.rgb;
        }
        if let Some(word) = self.texels.get(index) {
            corner.uv = word.uv;
        }
        corner
    }
}

fn decode_polygon(header: Header, words: &Words<'_>) -> Polygon {
    let shading = header.shading();
    let corner = |index| words.corner(shading, index);
    let corners = match header.corners() {
        3 => Corners::Triangle(std::array::from_fn(corner)),
        _ => Corners::Quad(std::array::from_fn(corner)),
    };
    let texture = words.texels.first_chunk().map(|[cba, tsb]| Texture {
        tsb: tsb.field.get(),
        cba: cba.field.get(),
    });
    Polygon {
        corners,
        shading,
        texture,
        semi_transparent: header.has(mode::SEMI_TRANSPARENT),
        double_sided: header.flag & flag::DOUBLE_SIDED != 0,
    }
}

fn decode_line(header: Header, words: &Words<'_>) -> Option<Line> {
    Some(Line {
        vertices: words.references.first_chunk()?.map(U16::get),
        colours: [words.colours.first()?.rgb, words.colours.last()?.rgb],
        semi_transparent: header.has(mode::SEMI_TRANSPARENT),
    })
}

fn decode_sprite(header: Header, body: &[u8]) -> Option<Sprite> {
    let (fixed, rest) = SpriteBody::ref_from_prefix(body).ok()?;
    let size = if let Some(side) = header.sprite_side() {
        [side, side]
    } else {
        let (stated, _) = <[U16; 2]>::read_from_prefix(rest).ok()?;
        stated.map(U16::get)
    };
    Some(Sprite {
        vertex: fixed.vertex.get(),
        texture: Texture {
            tsb: fixed.tsb.get(),
            cba: fixed.cba.get(),
        },
        uv: fixed.uv,
        size,
        semi_transparent: header.has(mode::SEMI_TRANSPARENT),
    })
}
