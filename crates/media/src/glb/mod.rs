//! Building a binary glTF (`.glb`) file.
//!
//! A [`Document`] owns the one buffer and makes the views, accessors and images that point into it.
//! Materials, nodes, skins and animations are the types of [`json`], pushed onto its
//! [root](Document::root_mut).
//!
//! ```
//! use gamearc_media::glb::json::Node;
//! use gamearc_media::glb::json::mesh::{Mode, Semantic};
//! use gamearc_media::glb::Document;
//!
//! let mut document = Document::new();
//! let positions = document.attribute(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
//! let attributes = [(Semantic::Positions, positions)];
//! let triangle = document.primitive(Mode::Triangles, attributes, &[0, 1, 2]);
//! let mesh = Some(document.mesh("triangle", vec![triangle]));
//! let node = document.root_mut().push(Node { mesh, ..Node::default() });
//!
//! let file = document.finish(vec![node])?;
//! assert!(file.starts_with(b"glTF"));
//! # Ok::<(), gamearc_media::Error>(())
//! ```

mod container;
mod document;
mod element;

pub use document::Document;
pub use element::Element;
/// The glTF schema: version 1 of the `gltf-json` crate, with names, extras, `KHR_materials_unlit`
/// and `KHR_materials_emissive_strength`.
#[doc(no_inline)]
pub use gltf_json as json;
