//! Decoding vertices and triangles.

use std::fmt;

use half::f16;

use super::layout::{
    Arrangement, ByteRange, Description, MeshLayout, Positions, VertexFormat, require_within,
};
use crate::Error;

const SKIN_VERTEX_LEN: u64 = 8;

/// A list of triangles that share one material.
///
/// Each attribute slice has one value per vertex, or is empty if the vertices lack that attribute.
#[derive(Clone, PartialEq)]
pub struct Mesh {
    material_index: usize,
    triangles: Vec<[u16; 3]>,
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    tangents: Vec<[f32; 4]>,
    colours: Vec<[u8; 4]>,
    uvs: Vec<[f32; 2]>,
    joints: Vec<[u16; 4]>,
    weights: Vec<[u8; 4]>,
}

impl Mesh {
    /// Returns the index of the mesh's material in [`Model::materials`](crate::Model::materials).
    pub fn material_index(&self) -> usize {
        self.material_index
    }

    /// Returns three valid vertex indices for each triangle.
    ///
    /// `cross(p1 - p0, p2 - p0)` points away from the normals. To convert to a right-handed space,
    /// negate one axis and keep the order of the indices.
    pub fn triangles(&self) -> &[[u16; 3]] {
        &self.triangles
    }

    /// Returns the vertex positions in metres. All are finite. A skinned model is in its bind pose.
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.positions
    }

    /// Returns the normals. They have unit length to a precision of ten bits, but a few are zero.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// Returns the tangents, which are as precise as the normals. `w` is 1 or -1, and the bitangent
    /// is `w * cross(normal, tangent)`.
    pub fn tangents(&self) -> &[[f32; 4]] {
        &self.tangents
    }

    /// Returns the RGBA vertex colours. The material decides whether they are tints or blend
    /// weights.
    pub fn colours(&self) -> &[[u8; 4]] {
        &self.colours
    }

    /// Returns the texture coordinates, measured from the top left. The material's
    /// `texCoordScaling` is not applied.
    pub fn uvs(&self) -> &[[f32; 2]] {
        &self.uvs
    }

    /// Returns four joints of the [hierarchy](crate::Model::hierarchy) for each vertex. A joint
    /// whose weight is 0 is given as 0. Only the skins of game version 1.0 are read.
    pub fn joints(&self) -> &[[u16; 4]] {
        &self.joints
    }

    /// Returns the weight of each of the [joints](Self::joints), out of 255.
    pub fn weights(&self) -> &[[u8; 4]] {
        &self.weights
    }

    /// About how many bytes of the content it was made from.
    pub(super) fn stored_len(&self) -> u64 {
        let vertices = self.positions.len() * 8 + (self.normals.len() + self.uvs.len()) * 8;
        (vertices + size_of_val(&self.triangles[..])) as u64
    }

    pub(super) fn decode(
        model: &Description,
        layout: &MeshLayout,
        content: &[u8],
    ) -> Result<Self, Error> {
        let material_end = u64::from(layout.material_index) + 1;
        require_within("materials", material_end, model.materials.len())?;
        let triangles = triangles(model, layout, content)?;
        let greatest_index = triangles.as_flattened().iter().max();
        let used = greatest_index.map_or(0, |&index| u64::from(index) + 1);
        let vertices = Vertices::locate(layout, used, content)?;
        require_within("vertices", used, vertices.count)?;

        let decode_position = |bytes| position(bytes, layout.positions, model);
        let mut mesh = Self {
            material_index: layout.material_index as usize,
            triangles,
            positions: vertices.attribute(0, decode_position),
            normals: Vec::new(),
            tangents: Vec::new(),
            colours: Vec::new(),
            uvs: Vec::new(),
            joints: Vec::new(),
            weights: Vec::new(),
        };
        if !mesh
            .positions
            .as_flattened()
            .iter()
            .all(|axis| axis.is_finite())
        {
            return Err(Error::BadModel("a vertex position is not finite"));
        }
        if layout.format == VertexFormat::Full {
            mesh.normals = vertices.attribute(8, direction);
            mesh.tangents = vertices.attribute(12, tangent);
        }
        if layout.format != VertexFormat::Position {
            // These two end the vertex.
            mesh.colours = vertices.attribute(vertices.stride - 8, |rgba| rgba);
            mesh.uvs = vertices.attribute(vertices.stride - 4, uv);
        }
        if let Arrangement::Planar {
            first_skin_vertex, ..
        } = layout.arrangement
            && model.skinning_data.count > 0
        {
            mesh.read_skin(model, first_skin_vertex, content)?;
        }
        Ok(mesh)
    }

    fn read_skin(&mut self, model: &Description, first: u32, content: &[u8]) -> Result<(), Error> {
        let start = SKIN_VERTEX_LEN * u64::from(first);
        let len = SKIN_VERTEX_LEN * self.positions.len() as u64;
        let bytes = slice(
            content,
            model.skinning_data,
            start,
            len,
            "bytes of skinning data",
        )?;
        let (quadruples, _) = bytes.as_chunks::<4>();
        for &[stored_joints, weights] in quadruples.as_chunks().0 {
            let mut joints = [0; 4];
            // A joint without weight may hold anything.
            for slot in (0..4).filter(|&slot| weights[slot] > 0) {
                let stored = stored_joints[slot];
                require_within(
                    "mapped joints",
                    u64::from(stored) + 1,
                    model.skinning_map.len(),
                )?;
                joints[slot] = model.skinning_map[usize::from(stored)];
            }
            self.joints.push(joints);
            self.weights.push(weights);
        }
        Ok(())
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh")
            .field("material_index", &self.material_index)
            .field("vertices", &self.positions.len())
            .field("triangles", &self.triangles.len())
            .finish_non_exhaustive()
    }
}

/// `len` bytes from `offset` in a range of the content.
fn slice<'c>(
    content: &'c [u8],
    range: ByteRange,
    offset: u64,
    len: u64,
    what: &'static str,
) -> Result<&'c [u8], Error> {
    // An empty range may start anywhere.
    if len == 0 {
        return Ok(&[]);
    }
    require_within(what, offset + len, range.count as usize)?;
    let range_end = u64::from(range.start) + u64::from(range.count);
    require_within("bytes of content", range_end, content.len())?;
    Ok(&content[range.start as usize + offset as usize..][..len as usize])
}

fn triangles(
    model: &Description,
    layout: &MeshLayout,
    content: &[u8],
) -> Result<Vec<[u16; 3]>, Error> {
    if !layout.index_count.is_multiple_of(3) {
        return Err(Error::BadModel(
            "a mesh's index count is not a multiple of 3",
        ));
    }
    let start = 2 * u64::from(layout.index_offset);
    let len = 2 * u64::from(layout.index_count);
    let bytes = slice(content, model.index_data, start, len, "bytes of indices")?;
    let (indices, _) = bytes.as_chunks();
    let (triangles, _) = indices.as_chunks::<3>();
    let decode = |corners: &[[u8; 2]; 3]| corners.map(u16::from_le_bytes);
    Ok(triangles.iter().map(decode).collect())
}

/// The bytes of exactly one mesh's vertices.
struct Vertices<'c> {
    bytes: &'c [u8],
    count: usize,
    stride: usize,
    is_planar: bool,
}

impl<'c> Vertices<'c> {
    /// `used` is the number of vertices that the mesh's indices need.
    fn locate(layout: &MeshLayout, used: u64, content: &'c [u8]) -> Result<Self, Error> {
        let stride = u64::from(layout.format.stride());
        let (start, count) = match layout.arrangement {
            Arrangement::Planar { offset, count, .. } => (offset.into(), count.into()),
            Arrangement::Interleaved { first } => (stride * u64::from(first), used),
        };
        let len = stride * count;
        Ok(Self {
            bytes: slice(content, layout.vertex_data, start, len, "bytes of vertices")?,
            count: count as usize,
            stride: stride as usize,
            is_planar: matches!(layout.arrangement, Arrangement::Planar { .. }),
        })
    }

    /// Decodes the `N` bytes that every vertex has at `offset`.
    fn attribute<const N: usize, T>(&self, offset: usize, decode: impl Fn([u8; N]) -> T) -> Vec<T> {
        let (start, step) = if self.is_planar {
            (self.count * offset, N)
        } else {
            (offset, self.stride)
        };
        let mut values = Vec::with_capacity(self.count);
        for vertex in 0..self.count {
            let mut bytes = [0; N];
            bytes.copy_from_slice(&self.bytes[start + step * vertex..][..N]);
            values.push(decode(bytes));
        }
        values
    }
}

fn position(bytes: [u8; 8], positions: Positions, model: &Description) -> [f32; 3] {
    let Positions::Quantised { step } = positions else {
        return [0, 2, 4].map(|at| half_float(bytes[at], bytes[at + 1]));
    };
    let steps = unpack_position(bytes);
    std::array::from_fn(|axis| {
        let fraction = f64::from(steps[axis]) * step;
        let distance = fraction * f64::from(model.position_scale[axis]);
        (f64::from(model.position_offset[axis]) + distance) as f32
    })
}

/// The first word has x and the high bits of y, and the second the rest of y and z.
fn unpack_position(bytes: [u8; 8]) -> [u32; 3] {
    let words = u64::from_le_bytes(bytes);
    let first = words as u32;
    let second = (words >> 32) as u32;
    let y = ((first & 0x7ff) << 10) | ((second >> 21) & 0x3ff);
    [first >> 11, y, second & 0x1f_ffff]
}

/// Three signed numbers of ten bits.
fn direction(bytes: [u8; 4]) -> [f32; 3] {
    let word = i32::from_le_bytes(bytes);
    [22, 12, 2].map(|shift| {
        let number = ((word << shift) >> 22) as i16;
        (f32::from(number) / 511.0).max(-1.0)
    })
}

fn tangent(bytes: [u8; 4]) -> [f32; 4] {
    let [x, y, z] = direction(bytes);
    let is_mirrored = i32::from_le_bytes(bytes) < 0;
    [x, y, z, if is_mirrored { -1.0 } else { 1.0 }]
}

fn uv(bytes: [u8; 4]) -> [f32; 2] {
    [0, 2].map(|at| half_float(bytes[at], bytes[at + 1]))
}

fn half_float(low: u8, high: u8) -> f32 {
    f16::from_le_bytes([low, high]).to_f32()
}

#[cfg(test)]
#[expect(clippy::float_cmp, reason = "these values are exact")]
mod tests {
    use super::*;

    #[test]
    fn the_bits_of_y_lie_in_both_words() {
        let unpack = |words: u64| unpack_position(words.to_le_bytes());
        assert_eq!(unpack(0x0000_0000_ffff_f800), [0x1f_ffff, 0, 0]);
        assert_eq!(unpack(0x0000_0000_0000_07ff), [0, 0x1f_fc00, 0]);
        assert_eq!(unpack(0xffe0_0000_0000_0000), [0, 0x3ff, 0]);
        assert_eq!(unpack(0x001f_ffff_0000_0000), [0, 0, 0x1f_ffff]);
    }

    #[test]
    fn directions_are_signed_and_end_at_one() {
        let decode = |word: u32| tangent(word.to_le_bytes());
        assert_eq!(decode(0x4000_01ff), [1.0, 0.0, 0.0, 1.0]);
        assert_eq!(decode(0xc008_0400), [0.0, -1.0, 0.0, -1.0]);
        assert_eq!(decode(0x6000_0000), [0.0, 0.0, -1.0, 1.0]);
    }
}
