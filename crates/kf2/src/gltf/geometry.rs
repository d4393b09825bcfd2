//! Sorting an object's packets into indexed triangles and lines, one batch for each material.

use std::collections::HashMap;

use super::material::Surface;
use crate::tmd::{Corner, Line, Object, Polygon, Primitive, Sprite};
use crate::{Blend, Texture, Vram};

/// The console's front faces are clockwise and glTF's are not, so each triangle is turned over.
const QUAD: [usize; 6] = [0, 2, 1, 1, 2, 3];
const UP: [f32; 3] = [0.0, 1.0, 0.0];

/// Half a turn about x: the game has +Y down and +Z away.
pub(super) fn upright([x, y, z]: [f32; 3]) -> [f32; 3] {
    [x, -y, -z]
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Vertex {
    /// Which of the object's vertices it follows.
    pub index: u16,
    /// How far right of and below that a sprite's corner is.
    pub offset: [u16; 2],
    /// The bits of a unit vector in glTF's axes.
    pub normal: [u32; 3],
    /// In half texels.
    pub uv: [u16; 2],
    pub colour: [u8; 3],
}

pub(super) struct Batch {
    pub surface: Surface,
    pub is_lines: bool,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    known: HashMap<Vertex, u32>,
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
    batch_of: HashMap<(Surface, bool), usize>,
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
        let added = packet.primitive().and_then(|primitive| match primitive {
            Primitive::Polygon(polygon) => sorter.polygon(&polygon, packet.ignores_brightness()),
            Primitive::Line(line) => sorter.line(line),
            Primitive::Sprite(sprite) => sorter.sprite(sprite),
        });
        sorter.losses.packets += usize::from(added.is_none());
    }
    sorter.batches
}

impl Sorter<'_> {
    fn polygon(&mut self, polygon: &Polygon, ignores_brightness: bool) -> Option<()> {
        let corners = &*polygon.corners;
        let positions = corners
            .iter()
            .map(|corner| self.position(corner.vertex))
            .collect::<Option<Vec<_>>>()?;
        let face_normal = unit(cross(positions[0], positions[2], positions[1])).unwrap_or(UP);
        // On the very edge of a texel, rounding would choose between it and its neighbour from pixel to pixel.
        let is_constant = |axis: usize| {
            corners
                .iter()
                .all(|corner| corner.uv[axis] == corners[0].uv[axis])
        };
        let vertex = |corner: &Corner| {
            let stored = self
                .object
                .normals
                .get(usize::from(corner.normal))
                .filter(|_| polygon.shading.is_lit());
            let normal = stored
                .and_then(|normal| unit(upright(normal.xyz().map(f32::from))))
                .unwrap_or(face_normal);
            let uv =
                [0, 1].map(|axis| 2 * u16::from(corner.uv[axis]) + u16::from(is_constant(axis)));
            Vertex {
                index: corner.vertex,
                offset: [0; 2],
                normal: normal.map(f32::to_bits),
                uv,
                colour: corner.colour,
            }
        };
        let vertices: Vec<_> = corners.iter().map(vertex).collect();
        let surface = Surface {
            texture: polygon
                .texture
                .and_then(|texture| self.loaded(texture, corners.iter().map(|corner| corner.uv))),
            blend: polygon
                .semi_transparent
                .then(|| polygon.texture.map_or(Blend::Average, Texture::blend)),
            double_sided: polygon.double_sided,
            unlit: !polygon.shading.is_lit() || ignores_brightness,
        };
        self.add(
            surface,
            false,
            QUAD[..3 * (corners.len() - 2)]
                .iter()
                .map(|&corner| vertices[corner]),
        );
        Some(())
    }

    fn line(&mut self, line: Line) -> Option<()> {
        self.position(line.vertices[0])
            .and(self.position(line.vertices[1]))?;
        let end = |(index, colour)| Vertex {
            index,
            offset: [0; 2],
            normal: [0; 3],
            uv: [0; 2],
            colour,
        };
        let blend = line.semi_transparent.then_some(Blend::Average);
        let surface = Surface {
            texture: None,
            blend,
            double_sided: false,
            unlit: true,
        };
        self.add(
            surface,
            true,
            line.vertices.into_iter().zip(line.colours).map(end),
        );
        Some(())
    }

    fn sprite(&mut self, sprite: Sprite) -> Option<()> {
        self.position(sprite.vertex)?;
        let corner = |corner: usize| {
            let offset = [
                sprite.size[0] * (corner as u16 & 1),
                sprite.size[1] * (corner as u16 >> 1),
            ];
            let uv = [0, 1].map(|axis| {
                2 * u16::from(sprite.uv[axis])
                    .saturating_add(offset[axis])
                    .min(256)
            });
            let normal = [0.0, 0.0, 1.0].map(f32::to_bits);
            Vertex {
                index: sprite.vertex,
                offset,
                normal,
                uv,
                colour: Corner::default().colour,
            }
        };
        let texture = self.loaded(sprite.texture, [sprite.uv].into_iter());
        let blend = sprite.semi_transparent.then(|| sprite.texture.blend());
        self.add(
            Surface {
                texture,
                blend,
                double_sided: true,
                unlit: true,
            },
            false,
            QUAD.into_iter().map(corner),
        );
        Some(())
    }

    fn position(&self, vertex: u16) -> Option<[f32; 3]> {
        Some(upright(
            self.object
                .vertices
                .get(usize::from(vertex))?
                .xyz()
                .map(f32::from),
        ))
    }

    /// The texture, if what a polygon with these corners reads is in video memory.
    fn loaded(
        &mut self,
        texture: Texture,
        corners: impl Iterator<Item = [u8; 2]>,
    ) -> Option<Texture> {
        let is_loaded = self
            .vram
            .is_some_and(|vram| texture.landmarks(corners).all(|at| vram.get(at).is_some()));
        self.losses.textures += usize::from(!is_loaded);
        // Without the bits that do not change the pixels, polygons share one image.
        is_loaded.then(|| {
            Texture::new(
                texture.page_at(),
                texture.depth(),
                texture.palette_at().unwrap_or_default(),
            )
        })
    }

    fn add(&mut self, surface: Surface, is_lines: bool, vertices: impl Iterator<Item = Vertex>) {
        let index = *self
            .batch_of
            .entry((surface, is_lines))
            .or_insert(self.batches.len());
        if index == self.batches.len() {
            self.batches.push(Batch {
                surface,
                is_lines,
                vertices: vec![],
                indices: vec![],
                known: HashMap::new(),
            });
        }
        let batch = &mut self.batches[index];
        for vertex in vertices {
            let index = batch.known.entry(vertex).or_insert_with(|| {
                batch.vertices.push(vertex);
                batch.vertices.len() as u32 - 1
            });
            batch.indices.push(*index);
        }
    }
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

fn unit(vector: [f32; 3]) -> Option<[f32; 3]> {
    let length = vector.iter().map(|part| part * part).sum::<f32>().sqrt();
    (length > 0.0).then(|| vector.map(|part| part / length))
}
