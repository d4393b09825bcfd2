//! Models: their geometry, and glTF files of them.

#[cfg(feature = "gltf")]
pub(crate) mod gltf;
pub(crate) mod item;
mod layout;
mod mesh;

use std::fmt;

use gamearc_core::{Guid, ResourceId};
use gamearc_kfc_resource::View;

use self::item::model_of_item;
use self::layout::Description;
pub use self::mesh::Mesh;
use super::{ContentField, absent, read_asset};
use crate::error::about;
use crate::rules::types::{ITEM, MODEL};
use crate::{Error, Game};

/// How many times over the meshes of one level of detail may read the content. They can share
/// vertices, and without a bound a small model could decode to gigabytes.
const MOST_PASSES: u64 = 16;
/// What they may read in any case, in bytes.
const LEAST_BUDGET: u64 = 1 << 16;

/// A `RenderModel` with its vertex data. It does not borrow the game.
///
/// Coordinates are in the game's left-handed space, in metres: x points right, y up and z forward.
///
/// ```
/// use gamearc_kfc_game::Game;
///
/// # let folder = gamearc_samples::kfc::temporary_crafting_game();
/// # let (folder, sword) = (folder.path(), gamearc_samples::kfc::SWORD);
/// let model = Game::open(folder)?.model(sword)?;
/// for mesh in model.meshes(0)? {
///     let material = model.materials()[mesh.material_index()];
///     println!("{} triangles of {material}", mesh.triangles().len());
/// }
/// # Ok::<(), gamearc_kfc_game::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    /// What errors name, if it came from a game.
    id: Option<ResourceId>,
    description: Description,
    content: Vec<u8>,
}

impl Model {
    /// Parses a `RenderModel` together with the bytes of its content `renderData`. Fails for the
    /// same reasons as [`Game::model`].
    pub fn parse(resource: View<'_>, render_data: Vec<u8>) -> Result<Self, Error> {
        Ok(Self {
            id: None,
            description: Description::parse(resource)?,
            content: render_data,
        })
    }

    /// Returns the model's `debugName`.
    pub fn name(&self) -> &str {
        &self.description.name
    }

    /// Returns the minimum and maximum corners of the bounding box that the resource states for all
    /// levels of detail.
    pub fn bounding_box(&self) -> [[f32; 3]; 2] {
        self.description.bounding_box
    }

    /// Returns the GUIDs of the model's `RenderMaterialResource`s.
    pub fn materials(&self) -> &[Guid] {
        &self.description.materials
    }

    /// Returns the GUID of the `ModelHierarchyResource` that has the model's
    /// [joints](Mesh::joints).
    pub fn hierarchy(&self) -> Option<Guid> {
        Some(self.description.hierarchy).filter(|guid| !guid.is_nil())
    }

    /// Returns the number of levels of detail.
    pub fn lod_count(&self) -> usize {
        self.description.lods.len()
    }

    /// Decodes a level of detail. Level 0 is the most detailed.
    ///
    /// Fails if the level does not exist, a vertex format is not supported, or a range or index is
    /// out of bounds.
    pub fn meshes(&self, lod: usize) -> Result<Vec<Mesh>, Error> {
        let meshes = self.decode(lod);
        match self.id {
            Some(id) => about(id, || meshes),
            None => meshes,
        }
    }

    fn decode(&self, lod: usize) -> Result<Vec<Mesh>, Error> {
        let mut budget = LEAST_BUDGET + MOST_PASSES * self.content.len() as u64;
        let mut meshes = Vec::new();
        for layout in self.description.lod(lod)? {
            let mesh = Mesh::decode(&self.description, layout, &self.content)?;
            let Some(left) = budget.checked_sub(mesh.stored_len()) else {
                return Err(Error::BadModel(
                    "the meshes reuse the same vertex data too many times",
                ));
            };
            budget = left;
            meshes.push(mesh);
        }
        Ok(meshes)
    }

    /// Whether the positions of every level are inside the bounding box.
    fn fits_its_box(&self) -> Result<bool, Error> {
        let [least, greatest] = self.bounding_box();
        let coordinates = least.into_iter().chain(greatest);
        let reach = coordinates.map(f32::abs).fold(0.0, f32::max);
        // The coarsest positions are 16-bit floats, which are exact to one part in 2048.
        let slack = reach / 1024.0 + 1e-5;
        let is_inside = |position: &[f32; 3]| {
            (0..3).all(|axis| {
                (least[axis] - slack..=greatest[axis] + slack).contains(&position[axis])
            })
        };
        for lod in 0..self.lod_count() {
            for mesh in self.decode(lod)? {
                if !mesh.positions().iter().all(is_inside) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("name", &self.name())
            .field("lod_count", &self.lod_count())
            .field("materials", &self.materials())
            .finish_non_exhaustive()
    }
}

pub(crate) fn model(game: &Game, guid: Guid) -> Result<Model, Error> {
    let id = find_model(game, guid)?;
    about(id, || load_model(game, id, game.resource(&id)?.view()?))
}

fn find_model(game: &Game, guid: Guid) -> Result<ResourceId, Error> {
    if let Some(id) = game.parts(MODEL, guid).next() {
        return Ok(id);
    }
    if game.parts(ITEM, guid).next().is_none() {
        return Err(absent(game, Error::NoItemOrModel(guid)));
    }
    let id = model_of_item(game, guid)?;
    id.ok_or_else(|| absent(game, Error::NoModel(guid)))
}

fn load_model(game: &Game, id: ResourceId, view: View<'_>) -> Result<Model, Error> {
    let mut model = Model::parse(view, Vec::new())?;
    model.id = Some(id);
    let hash = ContentField::find(view, &["renderData"])?.hash;
    if !hash.is_nil() {
        model.content = read_asset(game, hash)?;
    }
    Ok(model)
}

/// Fails unless every level of the model decodes, and is within its bounding box. The layout of
/// February 2025 is skipped.
pub(crate) fn check_model(game: &Game, id: ResourceId, view: View<'_>) -> Result<(), Error> {
    if layout::is_of_2025(view) || load_model(game, id, view)?.fits_its_box()? {
        Ok(())
    } else {
        Err(Error::BadModel(
            "some vertex positions are outside its bounding box",
        ))
    }
}
