//! Putting a model's objects into a document.

use std::collections::BTreeMap;

use gltf_json::mesh::{Mode, MorphTarget, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Extras, Index, Material, Mesh, Node, Scene};

use super::Options;
use super::document::Document;
use super::geometry::{self, Batch, Losses, Vertex, upright};
use super::material::Materials;
use super::morph::Morphs;
use crate::error::Result;
use crate::tmd::{Corner, Object};
use crate::{Mo, Tmd, Warning, mo};

/// A packet with a texture of its own can need this much more room than it takes in the model.
const MOST_GROWTH: usize = 8192;

pub(super) fn export(
    tmd: &Tmd,
    animated: Option<&Mo>,
    options: &Options<'_>,
) -> Result<(Vec<u8>, Vec<Warning>)> {
    let mut document = Document::new(
        options
            .size_limit
            .min(stored_size(tmd, animated).saturating_mul(MOST_GROWTH)),
    );
    let (mut materials, mut losses) = (Materials::new(options.textures), Losses::default());
    let mut nodes = Vec::new();
    for (number, object) in tmd.objects().iter().enumerate() {
        let batches = geometry::batches(object, options.textures, &mut losses);
        let name = Some(format!("object {number}"));
        if batches.is_empty() {
            nodes.push(document.root.push(Node {
                name,
                ..Node::default()
            }));
            continue;
        }
        let morphs = animated
            .filter(|_| number == 0)
            .map(|model| Morphs::of(model, &mut document));
        let morphs = morphs.transpose()?.unwrap_or_default();
        let mut primitives = Vec::new();
        for batch in &batches {
            let material = materials.get(&mut document, batch.surface)?;
            primitives.push(primitive(&mut document, object, batch, material, &morphs)?);
        }
        let mesh = Mesh {
            name: name.clone(),
            primitives,
            weights: None,
            extensions: None,
            extras: Extras::default(),
        };
        let mesh = Some(document.root.push(mesh));
        let node = document.root.push(Node {
            name,
            mesh,
            ..Node::default()
        });
        morphs.animate(&mut document, node, options.animation_length.as_secs_f32())?;
        nodes.push(node);
    }
    let scene = document.root.push(Scene {
        nodes,
        name: None,
        extensions: None,
        extras: Extras::default(),
    });
    document.root.scene = Some(scene);

    let skipped = (losses.packets > 0).then_some(Warning::SkippedPackets {
        count: losses.packets,
    });
    let untextured = (losses.textures > 0).then_some(Warning::MissingTextures {
        count: losses.textures,
    });
    Ok((
        document.into_glb()?,
        skipped.into_iter().chain(untextured).collect(),
    ))
}

/// About the bytes that the model takes in its file.
fn stored_size(tmd: &Tmd, animated: Option<&Mo>) -> usize {
    let of_object = |object: &Object| 28 + 8 * object.vertices.len() + 24 * object.packets.len();
    let of_animations = |model: &Mo| {
        let frames = model
            .animations()
            .iter()
            .map(|animation| 8 + 12 * animation.frames.len());
        frames
            .chain(model.targets().iter().map(mo::Target::size))
            .sum()
    };
    12 + tmd.objects().iter().map(of_object).sum::<usize>() + animated.map_or(0, of_animations)
}

fn primitive(
    document: &mut Document,
    object: &Object,
    batch: &Batch,
    material: Index<Material>,
    morphs: &Morphs,
) -> Result<Primitive> {
    let (vertices, is_textured) = (|| batch.vertices.iter(), batch.surface.texture.is_some());
    let position = |vertex: &Vertex| {
        let [x, y, z] = object.vertices[usize::from(vertex.index)]
            .xyz()
            .map(f32::from);
        upright([
            x + f32::from(vertex.offset[0]),
            y + f32::from(vertex.offset[1]),
            z,
        ])
    };
    let mut attributes = BTreeMap::from([(
        Valid(Semantic::Positions),
        document.attribute(vertices().map(position))?,
    )]);
    if !batch.is_lines {
        let normals = vertices().map(|vertex| vertex.normal.map(f32::from_bits));
        attributes.insert(Valid(Semantic::Normals), document.attribute(normals)?);
    }
    if is_textured {
        let uvs =
            vertices().map(|vertex| vertex.uv.map(|half_texels| f32::from(half_texels) / 512.0));
        attributes.insert(Valid(Semantic::TexCoords(0)), document.attribute(uvs)?);
    }
    if !is_textured || vertices().any(|vertex| vertex.colour != Corner::default().colour) {
        let colours = vertices().map(|vertex| batch.surface.tint(vertex.colour));
        attributes.insert(Valid(Semantic::Colors(0)), document.attribute(colours)?);
    }
    let mut targets = Vec::new();
    for offsets in &morphs.offsets {
        let positions = document
            .attribute(vertices().map(|vertex| upright(offsets[usize::from(vertex.index)])))?;
        targets.push(MorphTarget {
            positions: Some(positions),
            normals: None,
            tangents: None,
        });
    }
    Ok(Primitive {
        attributes,
        indices: Some(document.indices(&batch.indices)?),
        material: Some(material),
        mode: Valid(if batch.is_lines {
            Mode::Lines
        } else {
            Mode::Triangles
        }),
        targets: Some(targets).filter(|targets| !targets.is_empty()),
        extensions: None,
        extras: Extras::default(),
    })
}
