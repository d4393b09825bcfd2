//! A `ModelHierarchyResource` as a glTF skin.

use gamearc_core::Guid;
use gamearc_media::glb::Document;
use gamearc_media::glb::json::scene::UnitQuaternion;
use gamearc_media::glb::json::{Extras, Index, Node, Skin};
use serde::Deserialize;

use super::super::layout::{Vector, require_within};
use super::{mirrored, normalised};
use crate::{Error, Game, Mesh};

const NO_PARENT: u16 = u16::MAX;

/// Its arrays may be longer than `joint_count`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Hierarchy {
    joint_count: u16,
    /// Hashes of names that are lost.
    joint_names: Vec<u32>,
    joint_parent_indices: Vec<u16>,
    default_pose_joints: Vec<Pose>,
    skin_to_joint_matrices: Vec<Matrix>,
}

/// Relative to the parent.
#[derive(Deserialize)]
struct Pose {
    orientation: Quaternion,
    position: Vector,
    scale: Vector,
}

#[derive(Deserialize)]
struct Quaternion {
    x: f32,
    y: f32,
    z: f32,
    w: f32,
}

#[derive(Deserialize)]
struct Matrix {
    rot: Columns,
    pos: Vector,
}

#[derive(Deserialize)]
struct Columns {
    x: Vector,
    y: Vector,
    z: Vector,
}

impl Matrix {
    /// `S M S` with `S = diag(-1, 1, 1, 1)`, column by column.
    fn to_gltf(&self) -> [f32; 16] {
        let mut matrix = [0.0; 16];
        let columns = [self.rot.x, self.rot.y, self.rot.z, self.pos];
        for (target, column) in matrix.chunks_mut(4).zip(columns) {
            target[..3].copy_from_slice(&mirrored(column.into()));
        }
        for element in &mut matrix[..3] {
            *element = 0.0 - *element;
        }
        matrix[15] = 1.0;
        matrix
    }
}

/// Joints in glTF's space, whose parents form trees.
pub(super) struct Skeleton {
    joints: Vec<Node>,
    parents: Vec<u16>,
    inverse_binds: Vec<[f32; 16]>,
}

impl Skeleton {
    /// The hierarchy with this GUID, if it has every joint that `meshes` name.
    pub(super) fn load(game: &Game, guid: Guid, meshes: &[Mesh]) -> Result<Self, Error> {
        let id = game.find("keen::ModelHierarchyResource", guid)?;
        let skeleton = Self::of(&game.resource(&id)?.deserialize()?)?;
        let named = meshes.iter().flat_map(|mesh| mesh.joints().as_flattened());
        let greatest = named.copied().max().unwrap_or_default();
        require_within("joints", u64::from(greatest) + 1, skeleton.joints.len())?;
        Ok(skeleton)
    }

    fn of(hierarchy: &Hierarchy) -> Result<Self, Error> {
        let count = usize::from(hierarchy.joint_count);
        let end = count as u64;
        require_within("parents", end, hierarchy.joint_parent_indices.len())?;
        require_within("poses", end, hierarchy.default_pose_joints.len())?;
        require_within("matrices", end, hierarchy.skin_to_joint_matrices.len())?;
        let parents = hierarchy.joint_parent_indices[..count].to_vec();
        require_trees(&parents)?;

        let mut joints = Vec::with_capacity(count);
        let mut inverse_binds = Vec::with_capacity(count);
        for (number, pose) in hierarchy.default_pose_joints[..count].iter().enumerate() {
            let Quaternion { x, y, z, w } = pose.orientation;
            let Some(rotation) = normalised([x, 0.0 - y, 0.0 - z, w]) else {
                return Err(Error::BadModel(
                    "the orientation of a joint is not a valid rotation",
                ));
            };
            let translation = mirrored(pose.position.into());
            let scale = pose.scale.into();
            let inverse_bind = hierarchy.skin_to_joint_matrices[number].to_gltf();
            let mut numbers = translation.iter().chain(&scale).chain(&inverse_bind);
            if !numbers.all(|number| number.is_finite()) {
                return Err(Error::BadModel(
                    "the position, scale or bind matrix of a joint is not finite",
                ));
            }
            let name = hierarchy.joint_names.get(number);
            joints.push(Node {
                name: name.map(|hash| format!("joint_{hash:08x}")),
                translation: Some(translation),
                rotation: Some(UnitQuaternion(rotation)),
                scale: Some(scale),
                ..Node::default()
            });
            inverse_binds.push(inverse_bind);
        }
        Ok(Self {
            joints,
            parents,
            inverse_binds,
        })
    }

    /// Adds the skin, and the one node above all joints that glTF demands.
    pub(super) fn write(self, document: &mut Document) -> (Index<Skin>, Index<Node>) {
        let matrices = document.values(&self.inverse_binds);
        let root = document.root_mut();
        let joints: Vec<_> = self
            .joints
            .into_iter()
            .map(|joint| root.push(joint))
            .collect();
        let top = root.push(Node {
            name: Some("skeleton".to_owned()),
            ..Node::default()
        });
        for (&joint, parent) in joints.iter().zip(self.parents) {
            let parent = match parent {
                NO_PARENT => top,
                _ => joints[usize::from(parent)],
            };
            let siblings = root.nodes[parent.value()].children.get_or_insert_default();
            siblings.push(joint);
        }
        let skin = root.push(Skin {
            inverse_bind_matrices: Some(matrices),
            joints,
            skeleton: Some(top),
            name: None,
            extensions: None,
            extras: Extras::default(),
        });
        (skin, top)
    }
}

/// Fails unless the parents of every joint lead to a root.
fn require_trees(parents: &[u16]) -> Result<(), Error> {
    // The joint from which each was first reached. The climbs before this one all met a root.
    let mut reached_from = vec![None; parents.len()];
    for start in 0..parents.len() {
        let mut joint = start;
        while reached_from[joint].is_none() {
            reached_from[joint] = Some(start);
            if parents[joint] == NO_PARENT {
                break;
            }
            joint = parents[joint].into();
            require_within("joints", joint as u64 + 1, parents.len())?;
            if reached_from[joint] == Some(start) {
                return Err(Error::BadModel("a joint is its own ancestor"));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parents_may_come_in_any_order_but_not_in_a_ring() {
        assert!(require_trees(&[2, NO_PARENT, 1, 0, NO_PARENT]).is_ok());
        for parents in [&[0][..], &[NO_PARENT, 2, 3, 2], &[NO_PARENT, 2]] {
            assert!(require_trees(parents).is_err());
        }
    }
}
