//! Models as binary glTF. Its space is right-handed, so x is negated throughout.

mod geometry;
mod material;
mod skin;
mod surface;

use std::fmt;

use gamearc_core::Guid;
use gamearc_media::glb::Document;
use gamearc_media::glb::json::Node;

use self::material::Materials;
use self::skin::Skeleton;
use super::{Mesh, Model, find_model, model};
use crate::error::about;
use crate::{Error, Game, Warning};

/// A `.glb` file, with warnings about the parts that were left out.
#[derive(Clone)]
#[must_use]
#[non_exhaustive]
pub struct Glb {
    /// The whole file, with its images.
    pub bytes: Vec<u8>,
    /// A [`Warning::LeftOutOfModel`] for each material, image or skin that could not be converted.
    pub warnings: Vec<Warning>,
}

impl fmt::Debug for Glb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Glb")
            .field("len", &self.bytes.len())
            .field("warnings", &self.warnings)
            .finish()
    }
}

/// The file that is being built.
struct Output {
    document: Document,
    warnings: Vec<Warning>,
}

impl Output {
    fn leave_out(&mut self, what: impl Into<String>, reason: impl fmt::Display) {
        let warning = Warning::LeftOutOfModel {
            what: what.into(),
            reason: reason.to_string(),
        };
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

pub(crate) fn model_to_glb(game: &Game, guid: Guid, lod: usize) -> Result<Glb, Error> {
    let id = find_model(game, guid)?;
    about(id, || write_glb(game, &model(game, id.guid())?, lod))
}

fn write_glb(game: &Game, model: &Model, lod: usize) -> Result<Glb, Error> {
    let mut meshes = model.meshes(lod)?;
    meshes.retain(|mesh| !mesh.triangles().is_empty());
    if meshes.is_empty() {
        return Err(Error::BadModel("this level of detail has no triangles"));
    }
    let mut output = Output {
        document: Document::new(),
        warnings: Vec::new(),
    };
    let skeleton = skeleton(game, model, &meshes, &mut output);

    let mut materials = Materials::new(game);
    let mut primitives = Vec::new();
    for mesh in &meshes {
        let guid = model.materials()[mesh.material_index()];
        let material = materials.add(guid, mesh, &mut output);
        primitives.push(geometry::primitive(
            mesh,
            material,
            skeleton.is_some(),
            &mut output,
        ));
    }

    let document = &mut output.document;
    let mut node = Node {
        name: Some(model.name().to_owned()),
        mesh: Some(document.mesh(model.name(), primitives)),
        ..Node::default()
    };
    let mut top_nodes = Vec::new();
    if let Some(skeleton) = skeleton {
        let (skin, root) = skeleton.write(document);
        node.skin = Some(skin);
        top_nodes.push(root);
    }
    top_nodes.push(document.root_mut().push(node));
    let too_large = |_| Error::BadModel("the glTF file would be larger than 4 GiB");
    Ok(Glb {
        bytes: output.document.finish(top_nodes).map_err(too_large)?,
        warnings: output.warnings,
    })
}

/// The skeleton that moves `meshes`, none of which is empty. Without it they are still right,
/// as they are stored in the bind pose.
fn skeleton(game: &Game, model: &Model, meshes: &[Mesh], output: &mut Output) -> Option<Skeleton> {
    if model.description.skinning_data.count == 0 {
        return None;
    }
    if meshes.iter().any(|mesh| mesh.joints().is_empty()) {
        output.leave_out("the skin", "only the skins of game version 1.0 can be read");
        return None;
    }
    Skeleton::load(game, model.description.hierarchy, meshes)
        .inspect_err(|cause| output.leave_out("the skin", cause))
        .ok()
}

fn mirrored([x, y, z]: [f32; 3]) -> [f32; 3] {
    // Unlike a negation, this leaves no zero with a sign.
    [0.0 - x, y, z]
}

/// `None` if it has no direction.
fn normalised<const N: usize>(vector: [f32; N]) -> Option<[f32; N]> {
    let square: f32 = vector.iter().map(|axis| axis * axis).sum();
    if !square.is_normal() {
        return None;
    }
    Some(vector.map(|axis| axis / square.sqrt()))
}
