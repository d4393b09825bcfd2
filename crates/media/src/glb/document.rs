//! The JSON and the one buffer of a file.

use std::collections::BTreeMap;
use std::fmt;

use gltf_json::accessor::GenericComponentType;
use gltf_json::buffer::{Target, View};
use gltf_json::image::MimeType;
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::texture::Sampler;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Extras, Image, Index, Mesh, Node, Root, Scene, Texture};

use super::container::{self, ALIGNMENT};
use super::element::{Element, Encode};
use crate::Error;

/// A builder for a `.glb` file.
///
/// Nothing is validated. glTF forbids an empty list of values, and a float that is not finite.
pub struct Document {
    root: Root,
    buffer: Vec<u8>,
}

impl Document {
    /// Creates an empty document whose generator is `gamearc`.
    pub fn new() -> Self {
        let mut root = Root::default();
        root.asset.generator = Some("gamearc".to_owned());
        Self {
            root,
            buffer: Vec::new(),
        }
    }

    /// Returns the JSON, for pushing materials, samplers, nodes, skins and animations. Leave its
    /// buffers alone: [`finish`](Self::finish) adds the one that the views refer to.
    pub fn root_mut(&mut self) -> &mut Root {
        &mut self.root
    }

    /// Stores one value for each vertex, of a primitive or of a morph target.
    pub fn attribute<E: Element>(&mut self, values: &[E]) -> Index<Accessor> {
        self.accessor(values, Some(Target::ArrayBuffer))
    }

    /// Stores values that belong to no vertex, such as key frames and inverse bind matrices.
    pub fn values<E: Element>(&mut self, values: &[E]) -> Index<Accessor> {
        self.accessor(values, None)
    }

    /// Stores `indices`, and returns a primitive that has no material or morph targets yet.
    pub fn primitive(
        &mut self,
        mode: Mode,
        attributes: impl IntoIterator<Item = (Semantic, Index<Accessor>)>,
        indices: &[u32],
    ) -> Primitive {
        let mut by_semantic = BTreeMap::new();
        for (semantic, accessor) in attributes {
            by_semantic.insert(Valid(semantic), accessor);
        }
        Primitive {
            attributes: by_semantic,
            indices: Some(self.accessor(indices, Some(Target::ElementArrayBuffer))),
            material: None,
            mode: Valid(mode),
            targets: None,
            extensions: None,
            extras: Extras::default(),
        }
    }

    /// Adds a mesh, which any number of nodes may show. It needs at least one primitive.
    pub fn mesh(&mut self, name: &str, primitives: Vec<Primitive>) -> Index<Mesh> {
        self.root.push(Mesh {
            name: Some(name.to_owned()),
            primitives,
            weights: None,
            extensions: None,
            extras: Extras::default(),
        })
    }

    /// Stores a PNG file as an image called `name`, and adds a texture of it. Without a sampler the
    /// texture repeats, and the viewer chooses the filter.
    pub fn texture(
        &mut self,
        name: &str,
        png: &[u8],
        sampler: Option<Index<Sampler>>,
    ) -> Index<Texture> {
        let start = self.buffer.len();
        self.buffer.extend(png);
        let view = self.end_view(start, None);
        let source = self.root.push(Image {
            buffer_view: Some(view),
            mime_type: Some(MimeType("image/png".to_owned())),
            name: Some(name.to_owned()),
            uri: None,
            extensions: None,
            extras: Extras::default(),
        });
        self.root.push(Texture {
            name: None,
            sampler,
            source,
            extensions: None,
            extras: Extras::default(),
        })
    }

    /// Returns the file, with a default scene whose root nodes are `nodes`. Fails if it would
    /// exceed 4 GiB.
    pub fn finish(mut self, nodes: Vec<Index<Node>>) -> Result<Vec<u8>, Error> {
        let scene = self.root.push(Scene {
            nodes,
            name: None,
            extensions: None,
            extras: Extras::default(),
        });
        self.root.scene = Some(scene);
        if !self.buffer.is_empty() {
            self.root.push(Buffer {
                byte_length: self.buffer.len().into(),
                name: None,
                uri: None,
                extensions: None,
                extras: Extras::default(),
            });
        }
        // Serialising fails only on a map key that is not a string, and the schema has none.
        let json = self.root.to_vec().unwrap_or_default();
        container::write(json, &self.buffer)
    }

    fn accessor<E: Encode>(&mut self, values: &[E], target: Option<Target>) -> Index<Accessor> {
        let start = self.buffer.len();
        for value in values {
            value.put(&mut self.buffer);
        }
        let mut accessor = Accessor {
            buffer_view: Some(self.end_view(start, target)),
            byte_offset: None,
            count: values.len().into(),
            component_type: Valid(GenericComponentType(E::COMPONENT)),
            type_: Valid(E::SHAPE),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
            extensions: None,
            extras: Extras::default(),
        };
        if let Some(bounds) = E::bounds(values) {
            accessor.min = Some(bounds.min);
            accessor.max = Some(bounds.max);
        }
        self.root.push(accessor)
    }

    /// Adds a view of the buffer from `start` to its end, and pads the buffer for the next.
    fn end_view(&mut self, start: usize, target: Option<Target>) -> Index<View> {
        let end = self.buffer.len();
        self.buffer.resize(end.next_multiple_of(ALIGNMENT), 0);
        self.root.push(View {
            buffer: Index::new(0),
            byte_length: (end - start).into(),
            byte_offset: Some(start.into()),
            byte_stride: None,
            name: None,
            target: target.map(Valid),
            extensions: None,
            extras: Extras::default(),
        })
    }
}

impl Default for Document {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("buffer_len", &self.buffer.len())
            .finish_non_exhaustive()
    }
}
