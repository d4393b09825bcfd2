//! The meshes of an area, each added once however many nodes show it.

use std::collections::{BTreeMap, HashMap};

use gamearc_media::glb::json::{Index, Mesh};

use crate::console::picture::Blend;
use crate::console::tmd::{Object, Tmd};
use crate::convert::gltf::morph::Morphs;
use crate::convert::gltf::scene::Scene;
use crate::error::Result;
use crate::game::mix::{self, Layout};
use crate::game::mo::Mo;
use crate::game::t;
use crate::warning::Warning;

/// What a node shows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Model {
    /// An object of the tile set.
    Shape(usize),
    /// A slot of `MO.T`.
    Slot(usize),
    /// A member of the database's second model pack.
    Effect(usize),
    /// That of a creature whose class is past the end of the area's list.
    Unlisted,
}

impl Model {
    /// The archive that should have it.
    fn archive(self) -> &'static str {
        match self {
            Self::Shape(_) => "RTMD.T",
            Self::Slot(_) => "MO.T",
            Self::Effect(_) | Self::Unlisted => "FDAT.T",
        }
    }

    fn name(self) -> String {
        match self {
            Self::Shape(number) => format!("shape {number}"),
            Self::Slot(slot) => format!("model {slot}"),
            Self::Effect(number) => format!("effect model {number}"),
            Self::Unlisted => "a class past the end of the list".to_owned(),
        }
    }
}

/// What became of a model.
#[derive(Clone, Copy)]
enum Added {
    Mesh(Index<Mesh>),
    /// It exists, and draws nothing.
    Blank,
    Missing,
}

/// The nodes whose models one archive lacks.
struct Gaps {
    first: Model,
    count: usize,
}

pub(super) struct Meshes<'a> {
    tile_set: Option<&'a Tmd>,
    models: Option<t::Archive<&'a [u8]>>,
    effects: Option<mix::Archive<&'a [u8]>>,
    added: HashMap<Model, Added>,
    /// By the archive's name.
    gaps: BTreeMap<&'static str, Gaps>,
}

impl<'a> Meshes<'a> {
    pub fn new(
        tile_set: Option<&'a Tmd>,
        models: Option<t::Archive<&'a [u8]>>,
        effect_pack: &'a [u8],
    ) -> Self {
        Self {
            tile_set,
            models,
            effects: mix::Archive::parse_as(effect_pack, Layout::ModelPack).ok(),
            added: HashMap::new(),
            gaps: BTreeMap::new(),
        }
    }

    /// The mesh for one more node that shows `model`, if that is at hand and draws anything.
    pub fn get(&mut self, scene: &mut Scene<'_>, model: Model) -> Result<Option<Index<Mesh>>> {
        if !self.added.contains_key(&model) {
            let added = match self.object(model) {
                Some(object) => add(scene, model, &object)?,
                None => Added::Missing,
            };
            self.added.insert(model, added);
        }
        match self.added[&model] {
            Added::Mesh(mesh) => Ok(Some(mesh)),
            Added::Blank => Ok(None),
            Added::Missing => {
                let none_yet = Gaps {
                    first: model,
                    count: 0,
                };
                self.gaps.entry(model.archive()).or_insert(none_yet).count += 1;
                Ok(None)
            }
        }
    }

    /// One warning for each archive that is missing, or lacks a model.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (&archive, gaps) in &self.gaps {
            let is_at_hand = match gaps.first {
                Model::Shape(_) => self.tile_set.is_some(),
                Model::Slot(_) => self.models.is_some(),
                Model::Effect(_) | Model::Unlisted => true,
            };
            let count = gaps.count;
            if is_at_hand {
                let first = gaps.first.name();
                warnings.push(Warning::MissingModels {
                    archive,
                    count,
                    first,
                });
            } else {
                warnings.push(Warning::MissingArchive { archive, count });
            }
        }
        warnings
    }

    /// What the game draws for `model`; `None` if that is not at hand or cannot be read.
    fn object(&self, model: Model) -> Option<Object> {
        let file = match model {
            Model::Shape(number) => return self.tile_set?.objects().get(number).cloned(),
            Model::Slot(slot) => self.models.as_ref()?.get(slot)?.bytes(),
            Model::Effect(number) => self.effects.as_ref()?.get(number)?.bytes(),
            Model::Unlisted => return None,
        };
        Mo::parse(file).ok()?.tmd().objects().first().cloned()
    }
}

fn add(scene: &mut Scene<'_>, model: Model, object: &Object) -> Result<Added> {
    let mut batches = scene.batches(object);
    if batches.is_empty() {
        return Ok(Added::Blank);
    }
    for batch in &mut batches {
        match model {
            // A viewer must be able to look in through the ceilings.
            Model::Shape(_) => batch.surface.double_sided = false,
            // The game blends a flame whatever its packets say.
            Model::Effect(_) => {
                batch.surface.blend = Some(Blend::Add);
                batch.surface.unlit = true;
            }
            Model::Slot(_) | Model::Unlisted => {}
        }
    }
    let mesh = scene.add_mesh(&model.name(), object, &batches, &Morphs::default())?;
    Ok(Added::Mesh(mesh))
}
