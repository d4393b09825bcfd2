//! Triangles, and the content of 1.0 that holds them.

use half::f16;
use serde_json::{Value, json};

pub(super) type Vector = [f32; 3];

/// Every position lies within this many metres of the origin along each axis.
const REACH: f32 = 2.0;

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) position: Vector,
    pub(super) uv: [f32; 2],
    /// Four joints and their weights.
    pub(super) skin: Option<[u8; 8]>,
}

/// One level of detail, with flat faces.
#[derive(Default)]
pub(super) struct Shape {
    corners: Vec<Corner>,
    normals: Vec<Vector>,
    tangents: Vec<Vector>,
    indices: Vec<u16>,
}

fn difference(end: Vector, start: Vector) -> Vector {
    std::array::from_fn(|axis| end[axis] - start[axis])
}

fn unit(vector: Vector) -> Vector {
    let len = vector[0].hypot(vector[1]).hypot(vector[2]);
    vector.map(|axis| axis / len)
}

fn pack_direction(direction: Vector) -> [u8; 4] {
    let [x, y, z] = direction.map(|axis| (axis * 511.0).round() as i32 & 0x3ff);
    (x | (y << 10) | (z << 20) | (1 << 30)).to_le_bytes()
}

fn pack_position(position: Vector) -> [u8; 8] {
    let steps = |axis: f32| ((axis + REACH) / (2.0 * REACH) * 2_097_151.0).round() as u64;
    let [x, y, z] = position.map(steps);
    let first = (x << 11) | (y >> 10);
    let second = ((y & 0x3ff) << 21) | z;
    (first | (second << 32)).to_le_bytes()
}

impl Shape {
    /// Adds a face whose first edge runs along u. Its normal is `cross(last edge, first edge)`.
    pub(super) fn add_quad(&mut self, corners: [Corner; 4]) {
        let along = difference(corners[1].position, corners[0].position);
        let across = difference(corners[3].position, corners[0].position);
        let normal =
            [(1, 2), (2, 0), (0, 1)].map(|(i, j)| across[i] * along[j] - across[j] * along[i]);
        let first = self.corners.len() as u16;
        self.indices
            .extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        self.corners.extend(corners);
        self.normals.extend([unit(normal); 4]);
        self.tangents.extend([unit(along); 4]);
    }

    /// One attribute of all vertices after another.
    fn put_vertices(&self, content: &mut Vec<u8>) {
        let positions = self.corners.iter().map(|corner| corner.position);
        content.extend(positions.flat_map(pack_position));
        content.extend(self.normals.iter().copied().flat_map(pack_direction));
        content.extend(self.tangents.iter().copied().flat_map(pack_direction));
        content.extend(self.corners.iter().flat_map(|_| [255; 4]));
        let coordinates = self.corners.iter().flat_map(|corner| corner.uv);
        content.extend(coordinates.map(f16::from_f32).flat_map(f16::to_le_bytes));
    }
}

/// The geometry's fields of a `RenderModel` with one material, and its content.
pub(super) fn pack(lods: &[Shape]) -> (Value, Vec<u8>) {
    let mut vertices = Vec::new();
    let mut indices = Vec::new();
    let mut skin = Vec::new();
    let mut meshes = Vec::new();
    let mut runs = Vec::new();
    for shape in lods {
        runs.push(json!({"meshOffset": meshes.len(), "meshCount": 1}));
        meshes.push(json!({
            "materialIndex": 0,
            "vertexCount": shape.corners.len(),
            "indexOffset": indices.len() / 2,
            "indexCount": shape.indices.len(),
            "vertexDataByteOffset": vertices.len(),
            "skinVertexOffset": skin.len() / 8,
            "vertexStride": 24,
            "vertexFormat": "PNTCT",
            "positionQuantization": "x21y21z21_unorm",
        }));
        shape.put_vertices(&mut vertices);
        indices.extend(shape.indices.iter().copied().flat_map(u16::to_le_bytes));
        skin.extend(
            shape
                .corners
                .iter()
                .filter_map(|corner| corner.skin)
                .flatten(),
        );
    }

    let mut least = [REACH; 3];
    let mut greatest = [-REACH; 3];
    for corner in lods.iter().flat_map(|shape| &shape.corners) {
        for axis in 0..3 {
            least[axis] = least[axis].min(corner.position[axis]);
            greatest[axis] = greatest[axis].max(corner.position[axis]);
        }
    }
    let fields = json!({
        "boundingBox": {"min": least, "max": greatest},
        "positionOffset": vec![-REACH; 3],
        "positionScale": vec![2.0 * REACH; 3],
        "meshes": meshes,
        "lods": runs,
        "vertexData": {"start": 0, "count": vertices.len()},
        "skinningData": {"start": vertices.len(), "count": skin.len()},
        "indexData": {"start": vertices.len() + skin.len(), "count": indices.len()},
        "meshletData": {"start": 0, "count": 0},
    });
    (fields, [vertices, skin, indices].concat())
}
