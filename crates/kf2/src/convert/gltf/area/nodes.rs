//! The nodes of an area: a root, with a group for each layer and each kind of placed thing.

use std::f64::consts::PI;

use gamearc_media::glb::json::scene::UnitQuaternion;
use gamearc_media::glb::json::{Index, Node};

use super::extras::Extras;
use super::meshes::{Meshes, Model};
use crate::convert::gltf::Options;
use crate::convert::gltf::budget::Budget;
use crate::convert::gltf::geometry::upright;
use crate::convert::gltf::scene::Scene;
use crate::error::Result;
use crate::game::area::{Area, PlacedTile, Pose};
use crate::game::tables::{Behaviour, Creature, Effect, Object, TileGrid, labels};
use crate::warning::Warning;

const METRES_PER_UNIT: f32 = 0.001;
/// The slot of `MO.T` with the model of object id 0.
const FIRST_OBJECT_MODEL: usize = 128;
/// What the JSON of a node takes, roughly.
const NODE_COST: usize = 256;

/// Something that becomes a node.
struct Thing {
    name: String,
    /// `None` for what the game does not draw at its place.
    model: Option<Model>,
    pose: Pose,
    /// The column and row of its cell.
    cell: [u8; 2],
    extras: Extras,
}

pub(super) fn export(
    area: &Area,
    mut meshes: Meshes<'_>,
    options: &Options<'_>,
) -> Result<(Vec<u8>, Vec<Warning>)> {
    let mut scene = Scene::new(options, Budget::of_size(options.size_limit));
    let mut groups = Vec::new();
    let mut outside_grid = Vec::new();
    for (name, things) in things_by_group(area) {
        let mut children = Vec::new();
        for thing in things {
            if thing.cell.iter().any(|&place| place >= TileGrid::SIDE) {
                outside_grid.push(thing.name.clone());
            }
            children.push(add_thing(&mut scene, &mut meshes, thing)?);
        }
        groups.push(scene.add_node(group(name.to_owned(), children)));
    }
    let name = labelled("area", area.number(), labels::area(area.number()));
    let root = scene.add_node(Node {
        scale: Some([METRES_PER_UNIT; 3]),
        ..group(name, groups)
    });

    let (file, mut warnings) = scene.finish(vec![root])?;
    warnings.extend(meshes.warnings());
    if let Some(first) = outside_grid.first() {
        warnings.push(Warning::OutsideGrid {
            count: outside_grid.len(),
            first: first.clone(),
        });
    }
    Ok((file, warnings))
}

fn things_by_group(area: &Area) -> [(&'static str, Vec<Thing>); 5] {
    let mut layers = [Vec::new(), Vec::new()];
    for tile in area.tiles() {
        layers[usize::from(tile.layer - 1)].push(tile_thing(tile));
    }
    let population = area.population();
    let mut objects = Vec::new();
    for (index, object) in population.objects.iter().enumerate() {
        if object.is_used() {
            objects.push(object_thing(area, index, object));
        }
    }
    let mut creatures = Vec::new();
    for (index, creature) in population.creatures.iter().enumerate() {
        if creature.is_used() {
            creatures.push(creature_thing(area, index, creature));
        }
    }
    let mut effects = Vec::new();
    for (index, effect) in population.effects.iter().enumerate() {
        if effect.is_used() {
            effects.push(effect_thing(area, index, effect));
        }
    }
    let [first_layer, second_layer] = layers;
    [
        ("layer 1", first_layer),
        ("layer 2", second_layer),
        ("objects", objects),
        ("creatures", creatures),
        ("effects", effects),
    ]
}

fn tile_thing(placed: PlacedTile) -> Thing {
    let PlacedTile {
        cell_x,
        cell_z,
        layer,
        tile,
        pose,
    } = placed;
    Thing {
        name: format!("tile {cell_x},{cell_z} layer {layer}"),
        model: Some(Model::Shape(tile.shape.into())),
        pose,
        cell: [cell_x, cell_z],
        extras: Extras::of(tile),
    }
}

fn object_thing(area: &Area, index: usize, object: &Object) -> Thing {
    let mut extras = Extras::of(*object);
    extras.add("index", index);
    let mut model = Some(Model::Slot(FIRST_OBJECT_MODEL + usize::from(object.id)));
    if let Some(class) = area.object_class(object) {
        extras.add_behaviour(object, class);
        if !class.behaviour.is_drawn() || class.behaviour == Behaviour::SKY {
            model = None;
        }
    }
    Thing {
        name: labelled("object", index, labels::object(object.id)),
        model,
        pose: area.object_pose(object),
        cell: [object.cell_x, object.cell_z],
        extras,
    }
}

fn creature_thing(area: &Area, index: usize, creature: &Creature) -> Thing {
    let mut extras = Extras::of(*creature);
    extras.add("index", index);
    let mut model = Some(Model::Unlisted);
    let mut label = None;
    if let Some(class) = area.creature_class(creature) {
        extras.add("model", class.model);
        if let Some(attachment) = creature.attachment(class) {
            extras.add_attachment(attachment);
        }
        model = class.has_model().then(|| Model::Slot(class.model.into()));
        label = labels::creature(class.model);
    }
    Thing {
        name: labelled("creature", index, label),
        model,
        pose: area.creature_pose(creature),
        cell: [creature.cell_x, creature.cell_z],
        extras,
    }
}

fn effect_thing(area: &Area, index: usize, effect: &Effect) -> Thing {
    let mut extras = Extras::of(*effect);
    extras.add("index", index);
    Thing {
        name: labelled("effect", index, None),
        model: Some(Model::Effect(effect.model.into())),
        pose: area.effect_pose(effect),
        cell: [effect.cell_x, effect.cell_z],
        extras,
    }
}

/// A name such as `object 3 Dagger`.
fn labelled(kind: &str, number: usize, label: Option<&str>) -> String {
    match label {
        Some(label) => format!("{kind} {number} {label}"),
        None => format!("{kind} {number}"),
    }
}

fn group(name: String, children: Vec<Index<Node>>) -> Node {
    Node {
        name: Some(name),
        // glTF forbids an empty list.
        children: (!children.is_empty()).then_some(children),
        ..Node::default()
    }
}

fn add_thing(scene: &mut Scene<'_>, meshes: &mut Meshes<'_>, thing: Thing) -> Result<Index<Node>> {
    scene.spend(NODE_COST)?;
    let Pose {
        position,
        angles,
        scale,
    } = thing.pose;
    #[expect(clippy::cast_precision_loss, reason = "a position has at most 21 bits")]
    let position = position.map(|part| part as f32);
    let mut node = Node {
        name: Some(thing.name),
        translation: Some(upright(position)),
        extras: thing.extras.finish(),
        ..Node::default()
    };
    if let Some(model) = thing.model {
        node.mesh = meshes.get(scene, model)?;
    }
    if angles != [0; 3] {
        node.rotation = Some(rotation(angles));
    }
    if scale != Pose::UNSCALED {
        node.scale = Some([f32::from(scale) / f32::from(Pose::UNSCALED); 3]);
    }
    Ok(scene.add_node(node))
}

/// The game's turns about z, x and then y as one rotation in glTF's axes, where the one about z
/// changes its sign.
fn rotation(angles: [u16; 3]) -> UnitQuaternion {
    let [x, y, z] = angles.map(|angle| f64::from(angle) * PI / 4096.0);
    let (sin_x, cos_x) = x.sin_cos();
    let (sin_y, cos_y) = y.sin_cos();
    let (sin_z, cos_z) = (-z).sin_cos();
    let product = [
        cos_y * sin_x * cos_z + sin_y * cos_x * sin_z,
        sin_y * cos_x * cos_z - cos_y * sin_x * sin_z,
        cos_y * cos_x * sin_z - sin_y * sin_x * cos_z,
        cos_y * cos_x * cos_z + sin_y * sin_x * sin_z,
    ];
    UnitQuaternion(product.map(|part| part as f32))
}
