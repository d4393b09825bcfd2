//! Putting a model's objects into a document.

use gamearc_media::glb::json::mesh::{Mode, MorphTarget, Primitive, Semantic};
use gamearc_media::glb::json::{Accessor, Index, Mesh, Node};
use gamearc_media::glb::{Document, Element};

use super::Options;
use super::budget::Budget;
use super::geometry::{self, Batch, Losses, Shape, Vertex, upright};
use super::material::Materials;
use super::morph::Morphs;
use crate::console::tmd::{Corner, Object, Tmd};
use crate::error::{Error, Result};
use crate::game::mo::Mo;
use crate::warning::Warning;

/// The half texels across a page.
const PAGE_SIDE: f32 = 512.0;

/// The `.glb` file of `tmd`, with the animations of `animated` on its first object.
pub(super) fn export(
    tmd: &Tmd,
    animated: Option<&Mo>,
    options: &Options<'_>,
) -> Result<(Vec<u8>, Vec<Warning>)> {
    let mut scene = Scene::new(options, Budget::new(tmd, animated, options.size_limit));
    let mut nodes = Vec::new();
    for (number, object) in tmd.objects().iter().enumerate() {
        let animated = if number == 0 { animated } else { None };
        nodes.push(scene.add_object(format!("object {number}"), object, animated)?);
    }
    scene.finish(nodes)
}

/// One export in progress.
pub(super) struct Scene<'a> {
    options: &'a Options<'a>,
    document: Document,
    budget: Budget,
    materials: Materials<'a>,
    losses: Losses,
}

impl<'a> Scene<'a> {
    pub fn new(options: &'a Options<'a>, budget: Budget) -> Self {
        Self {
            options,
            document: Document::new(),
            budget,
            materials: Materials::new(options.textures),
            losses: Losses::default(),
        }
    }

    /// The file with these top nodes, and what is missing from it.
    pub fn finish(self, nodes: Vec<Index<Node>>) -> Result<(Vec<u8>, Vec<Warning>)> {
        let mut warnings = Vec::new();
        if self.losses.packets > 0 {
            warnings.push(Warning::SkippedPackets {
                count: self.losses.packets,
            });
        }
        if self.losses.textures > 0 {
            warnings.push(Warning::MissingTextures {
                count: self.losses.textures,
                archives: Vec::new(),
            });
        }
        // Finishing fails only on the file's size, which is about what was spent.
        let too_large = Error::too_many(
            "bytes for a .glb file",
            self.budget.spent(),
            u32::MAX as usize,
        );
        let file = self.document.finish(nodes).map_err(|_| too_large)?;
        Ok((file, warnings))
    }

    /// Counts output that is about to be made, and fails if that passes the limit.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.budget.spend(bytes)
    }

    /// What `object` draws, by material. What it cannot draw counts toward the warnings.
    pub fn batches(&mut self, object: &Object) -> Vec<Batch> {
        geometry::batches(object, self.options.textures, &mut self.losses)
    }

    /// Adds the mesh of an object's batches, of which there must be some.
    pub fn add_mesh(
        &mut self,
        name: &str,
        object: &Object,
        batches: &[Batch],
        morphs: &Morphs<'_>,
    ) -> Result<Index<Mesh>> {
        let mut primitives = Vec::new();
        for batch in batches {
            primitives.push(self.primitive(object, batch, morphs)?);
        }
        Ok(self.document.mesh(name, primitives))
    }

    pub fn add_node(&mut self, node: Node) -> Index<Node> {
        self.document.root_mut().push(node)
    }

    /// Adds a node for `object`, with a mesh and the animations of `animated` if it draws anything.
    fn add_object(
        &mut self,
        name: String,
        object: &Object,
        animated: Option<&Mo>,
    ) -> Result<Index<Node>> {
        let batches = self.batches(object);
        let mut morphs = Morphs::default();
        let mut mesh = None;
        if !batches.is_empty() {
            if let Some(model) = animated {
                morphs = Morphs::of(model, &mut self.budget)?;
            }
            mesh = Some(self.add_mesh(&name, object, &batches, &morphs)?);
        }
        let node = self.add_node(Node {
            name: Some(name),
            mesh,
            ..Node::default()
        });
        let seconds = self.options.animation_length.as_secs_f32();
        morphs.animate(&mut self.document, &mut self.budget, node, seconds)?;
        Ok(node)
    }

    fn primitive(
        &mut self,
        object: &Object,
        batch: &Batch,
        morphs: &Morphs<'_>,
    ) -> Result<Primitive> {
        let material = self
            .materials
            .get(&mut self.document, &mut self.budget, batch.surface)?;
        let attributes = self.attributes(object, batch)?;
        let mut targets = Vec::new();
        for offsets in &morphs.offsets {
            let positions =
                self.attribute(batch, |vertex| upright(offsets[usize::from(vertex.index)]))?;
            targets.push(MorphTarget {
                positions: Some(positions),
                normals: None,
                tangents: None,
            });
        }

        let mode = match batch.shape {
            Shape::Triangles => Mode::Triangles,
            Shape::Lines => Mode::Lines,
        };
        self.budget.spend_on(&batch.indices)?;
        let mut primitive = self.document.primitive(mode, attributes, &batch.indices);
        primitive.material = Some(material);
        if !targets.is_empty() {
            primitive.targets = Some(targets);
        }
        Ok(primitive)
    }

    /// Stores the positions of a batch, and those of its normals, UVs and colours that matter.
    fn attributes(
        &mut self,
        object: &Object,
        batch: &Batch,
    ) -> Result<Vec<(Semantic, Index<Accessor>)>> {
        let positions = self.attribute(batch, |vertex| position(object, vertex))?;
        let mut attributes = vec![(Semantic::Positions, positions)];
        if batch.shape == Shape::Triangles {
            let normals = self.attribute(batch, |vertex| vertex.normal.map(f32::from_bits))?;
            attributes.push((Semantic::Normals, normals));
        }
        let is_textured = batch.surface.texture.is_some();
        if is_textured {
            let uvs = self.attribute(batch, |vertex| {
                vertex.uv.map(|uv| f32::from(uv) / PAGE_SIDE)
            })?;
            attributes.push((Semantic::TexCoords(0), uvs));
        }
        let neutral = Corner::default().colour;
        let is_tinted = batch.vertices.iter().any(|vertex| vertex.colour != neutral);
        if !is_textured || is_tinted {
            let colours = self.attribute(batch, |vertex| batch.surface.tint(vertex.colour))?;
            attributes.push((Semantic::Colors(0), colours));
        }
        Ok(attributes)
    }

    /// Stores one value for each vertex of a batch.
    fn attribute<E: Element>(
        &mut self,
        batch: &Batch,
        value_of: impl Fn(&Vertex) -> E,
    ) -> Result<Index<Accessor>> {
        let values: Vec<E> = batch.vertices.iter().map(value_of).collect();
        self.budget.spend_on(&values)?;
        Ok(self.document.attribute(&values))
    }
}

/// Where a vertex is at rest, in glTF's axes.
fn position(object: &Object, vertex: &Vertex) -> [f32; 3] {
    let [x, y, z] = object.vertices[usize::from(vertex.index)]
        .xyz()
        .map(f32::from);
    let [right, down] = vertex.offset.map(f32::from);
    upright([x + right, y + down, z])
}
