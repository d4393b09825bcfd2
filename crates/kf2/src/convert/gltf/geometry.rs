//! Sorting an object's packets into indexed triangles and lines, one batch for each material.

use std::collections::HashMap;

use super::material::Surface;
use super::probe::Probe;
use crate::console::picture::{Blend, Texture, Vram};
use crate::console::tmd::{Corner, Line, Object, Packet, Polygon, Primitive, Sprite};

/// The corners of a quad's two triangles, of which a triangle has the first. The console's front
/// faces are clockwise and glTF's are not, so each is turned over.
const QUAD: [usize; 6] = [0, 2, 1, 1, 2, 3];
const UP: [f32; 3] = [0.0, 1.0, 0.0];

/// Turns a vector into glTF's axes, by half a turn about x: the game has +Y down and +Z away.
pub(super) fn upright([x, y, z]: [f32; 3]) -> [f32; 3] {
    [x, -y, -z]
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Vertex {
    /// Which of the object's vertices it follows.
    pub index: u16,
    /// How far right of and below that a sprite's corner is.
    pub offset: [u16; 2],
    /// A unit vector in glTF's axes, as the bits of its floats so that it can be hashed.
    pub normal: [u32; 3],
    /// In half texels.
    pub uv: [u16; 2],
    pub colour: [u8; 3],
}

/// What a batch's indices are grouped into.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Triangles,
    Lines,
}

/// The primitives of one object that share a material and a shape.
pub(super) struct Batch {
    pub surface: Surface,
    pub shape: Shape,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    index_of: HashMap<Vertex, u32>,
}

impl Batch {
    /// Appends the index of `vertex`, which is stored only if it is new.
    fn push(&mut self, vertex: Vertex) {
        let next = self.vertices.len() as u32;
        let index = *self.index_of.entry(vertex).or_insert(next);
        if index == next {
            self.vertices.push(vertex);
        }
        self.indices.push(index);
    }
}

/// What could not be exported as it is.
#[derive(Default)]
pub(super) struct Losses {
    pub packets: usize,
    pub textures: usize,
}

struct Sorter<'a> {
    object: &'a Object,
    vram: Option<&'a Vram>,
    losses: &'a mut Losses,
    batches: Vec<Batch>,
    batch_of: HashMap<(Surface, Shape), usize>,
}

pub(super) fn batches(object: &Object, vram: Option<&Vram>, losses: &mut Losses) -> Vec<Batch> {
    let mut sorter = Sorter {
        object,
        vram,
        losses,
        batches: Vec::new(),
        batch_of: HashMap::new(),
    };
    for packet in &object.packets {
        sorter.add_packet(packet);
    }
    sorter.batches
}

impl Sorter<'_> {
    /// Adds what a packet draws. One of an unknown form or with a missing vertex counts as lost.
    fn add_packet(&mut self, packet: &Packet) {
        let vertex_count = self.object.vertices.len();
        let exists = |vertex: u16| usize::from(vertex) < vertex_count;
        match packet.primitive() {
            Some(Primitive::Polygon(polygon))
                if polygon.corners.iter().all(|corner| exists(corner.vertex)) =>
            {
                self.add_polygon(&polygon, packet.ignores_brightness());
            }
            Some(Primitive::Line(line)) if line.vertices.into_iter().all(exists) => {
                self.add_line(line);
            }
            Some(Primitive::Sprite(sprite)) if exists(sprite.vertex) => self.add_sprite(sprite),
            _ => self.losses.packets += 1,
        }
    }

    fn add_polygon(&mut self, polygon: &Polygon, ignores_brightness: bool) {
        let corners = &*polygon.corners;
        let face_normal = self.face_normal(corners);
        let mut vertices = Vec::new();
        for corner in corners {
            let mut normal = face_normal;
            if polygon.shading.is_lit() {
                normal = self.stored_normal(corner.normal).unwrap_or(face_normal);
            }
            vertices.push(Vertex {
                index: corner.vertex,
                offset: [0; 2],
                normal: normal.map(f32::to_bits),
                uv: half_texels(corner, corners),
                colour: corner.colour,
            });
        }

        let mut surface = Surface {
            texture: None,
            blend: None,
            double_sided: polygon.double_sided,
            unlit: !polygon.shading.is_lit() || ignores_brightness,
        };
        if let Some(texture) = polygon.texture {
            surface.texture = self.loaded(texture, Probe::of_polygon(polygon, texture));
        }
        if polygon.semi_transparent {
            surface.blend = Some(polygon.texture.map_or(Blend::Average, Texture::blend));
        }

        let batch = self.batch(surface, Shape::Triangles);
        let triangles = corners.len() - 2;
        for &corner in &QUAD[..3 * triangles] {
            batch.push(vertices[corner]);
        }
    }

    fn add_line(&mut self, line: Line) {
        let surface = Surface {
            texture: None,
            blend: line.semi_transparent.then_some(Blend::Average),
            double_sided: false,
            unlit: true,
        };
        let batch = self.batch(surface, Shape::Lines);
        for (index, colour) in line.vertices.into_iter().zip(line.colours) {
            batch.push(Vertex {
                index,
                offset: [0; 2],
                normal: [0; 3],
                uv: [0; 2],
                colour,
            });
        }
    }

    fn add_sprite(&mut self, sprite: Sprite) {
        let surface = Surface {
            texture: self.loaded(sprite.texture, Probe::of_sprite(sprite)),
            blend: sprite.semi_transparent.then(|| sprite.texture.blend()),
            double_sided: true,
            unlit: true,
        };
        let [width, height] = sprite.size;
        let offsets = [[0, 0], [width, 0], [0, height], [width, height]];
        let batch = self.batch(surface, Shape::Triangles);
        for corner in QUAD {
            let offset = offsets[corner];
            let uv = [0, 1].map(|axis| {
                let texel = u16::from(sprite.uv[axis]).saturating_add(offset[axis]);
                2 * texel.min(256)
            });
            batch.push(Vertex {
                index: sprite.vertex,
                offset,
                normal: [0.0, 0.0, 1.0].map(f32::to_bits),
                uv,
                colour: Corner::default().colour,
            });
        }
    }

    /// The normal of a polygon's first triangle. One without an area points up.
    fn face_normal(&self, corners: &[Corner]) -> [f32; 3] {
        let position = |corner: usize| {
            let vertex = self.object.vertices[usize::from(corners[corner].vertex)];
            upright(vertex.xyz().map(f32::from))
        };
        unit(cross(position(0), position(2), position(1))).unwrap_or(UP)
    }

    /// One of the object's normals as a unit vector; `None` if it is missing or has no length.
    fn stored_normal(&self, index: u16) -> Option<[f32; 3]> {
        let normal = self.object.normals.get(usize::from(index))?;
        unit(upright(normal.xyz().map(f32::from)))
    }

    /// The texture, if it is in video memory. If not, that counts as a loss.
    fn loaded(&mut self, texture: Texture, probe: Probe) -> Option<Texture> {
        if !self.vram.is_some_and(|vram| probe.is_loaded(vram)) {
            self.losses.textures += 1;
            return None;
        }
        // Without the bits that do not change the pixels, polygons share one image.
        let palette_at = texture.palette_at().unwrap_or_default();
        Some(Texture::new(texture.page_at(), texture.depth(), palette_at))
    }

    /// The batch for this surface and shape, which is started if there is none.
    fn batch(&mut self, surface: Surface, shape: Shape) -> &mut Batch {
        let next = self.batches.len();
        let index = *self.batch_of.entry((surface, shape)).or_insert(next);
        if index == next {
            self.batches.push(Batch {
                surface,
                shape,
                vertices: Vec::new(),
                indices: Vec::new(),
                index_of: HashMap::new(),
            });
        }
        &mut self.batches[index]
    }
}

/// A corner's texture coordinates in half texels. One that all `corners` share goes to the middle
/// of its texel: on the very edge, rounding would choose between two texels from pixel to pixel.
fn half_texels(corner: &Corner, corners: &[Corner]) -> [u16; 2] {
    [0, 1].map(|axis| {
        let texel = corner.uv[axis];
        let is_shared = corners.iter().all(|other| other.uv[axis] == texel);
        2 * u16::from(texel) + u16::from(is_shared)
    })
}

/// The normal of a counter-clockwise triangle.
fn cross(origin: [f32; 3], first: [f32; 3], second: [f32; 3]) -> [f32; 3] {
    let [a, b] = [first, second].map(|point| [0, 1, 2].map(|axis| point[axis] - origin[axis]));
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// The vector scaled to a length of 1; `None` if it has no length.
fn unit(vector: [f32; 3]) -> Option<[f32; 3]> {
    let length = vector.iter().map(|part| part * part).sum::<f32>().sqrt();
    (length > 0.0).then(|| vector.map(|part| part / length))
}
