//! A mesh as a glTF primitive.

use gamearc_media::glb::json::mesh::{Mode, Primitive, Semantic};

use super::material::Binding;
use super::{Output, mirrored, normalised};
use crate::Mesh;

const UP: [f32; 3] = [0.0, 1.0, 0.0];

pub(super) fn primitive(
    mesh: &Mesh,
    material: Binding,
    is_skinned: bool,
    output: &mut Output,
) -> Primitive {
    let uvs = scaled_uvs(mesh, material.uv_scale, output);
    let document = &mut output.document;
    let positions: Vec<_> = mesh.positions().iter().copied().map(mirrored).collect();
    let mut attributes = vec![(Semantic::Positions, document.attribute(&positions))];
    if !mesh.normals().is_empty() {
        let normals = normals(mesh, &positions);
        let tangents = tangents(mesh, &normals);
        attributes.push((Semantic::Normals, document.attribute(&normals)));
        attributes.push((Semantic::Tangents, document.attribute(&tangents)));
    }
    if !uvs.is_empty() {
        attributes.push((Semantic::TexCoords(0), document.attribute(&uvs)));
    }
    // glTF always multiplies by the colours, so it gets none that are blend weights.
    if material.is_tinted && !mesh.colours().is_empty() {
        let to_rgb = |&[red, green, blue, _]: &[u8; 4]| {
            [red, green, blue].map(|byte| f32::from(byte) / 255.0)
        };
        let colours: Vec<_> = mesh.colours().iter().map(to_rgb).collect();
        attributes.push((Semantic::Colors(0), document.attribute(&colours)));
    }
    if is_skinned {
        let stored = mesh.joints().iter().zip(mesh.weights());
        let (joints, weights): (Vec<_>, Vec<_>) = stored
            .map(|(&joints, &weights)| influences(joints, weights))
            .unzip();
        attributes.push((Semantic::Joints(0), document.attribute(&joints)));
        attributes.push((Semantic::Weights(0), document.attribute(&weights)));
    }

    let corners = mesh.triangles().as_flattened().iter();
    let indices: Vec<_> = corners.copied().map(u32::from).collect();
    let mut primitive = document.primitive(Mode::Triangles, attributes, &indices);
    primitive.material = Some(material.index);
    primitive
}

/// The scale goes into the coordinates, since not every viewer transforms textures.
fn scaled_uvs(mesh: &Mesh, scale: [f32; 2], output: &mut Output) -> Vec<[f32; 2]> {
    let scaled = |&[u, v]: &[f32; 2]| [u * scale[0], v * scale[1]];
    let mut uvs: Vec<_> = mesh.uvs().iter().map(scaled).collect();
    for coordinate in uvs.as_flattened_mut() {
        if !coordinate.is_finite() {
            *coordinate = 0.0;
            output.leave_out("a texture coordinate", "it is not finite");
        }
    }
    uvs
}

fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// glTF demands unit length, so a vertex with a zero normal gets that of one of its triangles.
fn normals(mesh: &Mesh, positions: &[[f32; 3]]) -> Vec<[f32; 3]> {
    let stored = mesh.normals().iter().copied();
    let mut normals: Vec<_> = stored.map(mirrored).map(normalised).collect();
    for corners in mesh.triangles() {
        for &corner in corners {
            let normal = &mut normals[usize::from(corner)];
            if normal.is_none() {
                *normal = face_normal(corners.map(|corner| positions[usize::from(corner)]));
            }
        }
    }
    normals
        .into_iter()
        .map(|normal| normal.unwrap_or(UP))
        .collect()
}

fn face_normal([origin, second, third]: [[f32; 3]; 3]) -> Option<[f32; 3]> {
    let edge_to = |end: [f32; 3]| std::array::from_fn(|axis| end[axis] - origin[axis]);
    normalised(cross(edge_to(second), edge_to(third)))
}

/// A mirror turns the bitangent around, so w is negated too. A zero tangent becomes any that is at
/// a right angle to its normal.
fn tangents(mesh: &Mesh, normals: &[[f32; 3]]) -> Vec<[f32; 4]> {
    let mut tangents = Vec::with_capacity(normals.len());
    for (&[x, y, z, w], &normal) in mesh.tangents().iter().zip(normals) {
        let [x, y, z] = normalised(mirrored([x, y, z]))
            .or_else(|| normalised(cross(UP, normal)))
            .unwrap_or([1.0, 0.0, 0.0]);
        tangents.push([x, y, z, -w]);
    }
    tangents
}

/// glTF demands that no joint counts twice, and that the weights add up to 1.
fn influences(mut joints: [u16; 4], weights: [u8; 4]) -> ([u16; 4], [f32; 4]) {
    let mut weights = weights.map(u16::from);
    for slot in 1..4 {
        let is_same_joint =
            |&earlier: &usize| weights[earlier] > 0 && joints[earlier] == joints[slot];
        if let Some(earlier) = (0..slot).find(is_same_joint) {
            weights[earlier] += std::mem::take(&mut weights[slot]);
            joints[slot] = 0;
        }
    }
    if weights == [0; 4] {
        weights[0] = 1;
    }
    let sum: u16 = weights.iter().sum();
    (
        joints,
        weights.map(|weight| f32::from(weight) / f32::from(sum)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_joint_counts_once_and_the_weights_add_up() {
        let merged = ([3, 0, 0, 0], [0.75, 0.25, 0.0, 0.0]);
        assert_eq!(influences([3, 0, 3, 0], [100, 50, 50, 0]), merged);
        assert_eq!(influences([0; 4], [0; 4]), ([0; 4], [1.0, 0.0, 0.0, 0.0]));
    }
}
