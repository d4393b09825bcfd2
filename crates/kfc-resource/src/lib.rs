//! Converts Enshrouded's typed resources to and from bytes, JSON and serde.
//!
//! A resource can only be read with its [`Type`], and the types are stored in the game's
//! executable. A [`Registry`] loads them from there or from the JSON file that modders share, or
//! you can build them in code. This crate does not read archives; `gamearc-kfc-game` combines the
//! two.
//!
//! ```
//! use gamearc_kfc_resource::registry::{Builder, Kind};
//! use gamearc_kfc_resource::{Document, JsonStyle};
//!
//! // `Registry::open("enshrouded.exe")` would give the game's types.
//! let mut types = Builder::new();
//! let count = types.primitive(Kind::Uint16);
//! let text = types.primitive(Kind::BlobString);
//! types.structure("keen::Item", None, &[("stack", count), ("name", text)]);
//! let registry = types.finish();
//! let item = registry.find("Item")?;
//!
//! // JSON to the game's bytes.
//! let bytes = Document::parse(br#"{"stack": 50, "name": "Torch"}"#)?.encode_as(item)?;
//! assert_eq!(bytes, b"\x32\0\0\0\x08\0\0\0\x05\0\0\0Torch");
//!
//! // A view reads in place, by path or into your own struct.
//! #[derive(serde::Deserialize)]
//! struct Named<'a> {
//!     name: &'a str,
//! }
//! let view = item.view(&bytes)?;
//! assert_eq!(view.get("stack")?.as_u64()?, 50);
//! assert_eq!(view.deserialize::<Named>()?.name, "Torch");
//!
//! // A value is edited, and checks each edit against the type.
//! let mut value = view.to_value()?;
//! value.set("stack", &999)?;
//! assert!(value.set("stack", &70_000).is_err());
//! assert_eq!(value.view().to_json(JsonStyle::Compact)?, r#"{"stack":999,"name":"Torch"}"#);
//! # Ok::<(), gamearc_kfc_resource::Error>(())
//! ```
#![forbid(unsafe_code)]

mod blob;
mod de;
mod defaults;
mod draft;
mod error;
mod json;
mod layout;
#[doc(hidden)]
pub mod path;
pub mod registry;
mod scalar;
mod ser;
mod value;
pub mod view;

pub use de::Deserializer;
pub use error::{Error, ErrorKind, Faults};
pub use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash};
#[doc(hidden)]
pub use json::SpeltFloats;
pub use json::{Document, Header, Json, JsonStyle};
pub use registry::{Limits, Registry, Type};
pub use value::Value;
pub use view::View;

/// Compiles the example in the README as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
