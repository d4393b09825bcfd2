//! Reading a resource in place.

mod access;
mod data;
mod serialize;

use std::fmt;

use gamearc_core::bytes;

pub use self::data::{Data, Elements, Fields, Flags};
use crate::blob::Source;
use crate::draft::unknown_field;
use crate::path::{self, Step};
use crate::registry::node::{Node, Shape};
use crate::registry::{Type, TypeIndex};
use crate::{Error, ErrorKind, layout};

/// A value inside a resource's bytes. Nothing is decoded until it is asked for, and nothing is allocated.
///
/// Access by field, index and path sees through optionals and variants.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) ty: TypeIndex,
    /// The value's own bytes are known to lie within the source.
    pub(crate) at: usize,
    pub(crate) depth: usize,
}

impl<'a> Type<'a> {
    /// A view of the resource `bytes`, which is of this type.
    pub fn view(self, bytes: &'a [u8]) -> Result<View<'a>, Error> {
        if self.fault().is_some() {
            return Err(self.registry.unusable(self.node()));
        }
        bytes::check(
            bytes.len() as u64,
            0,
            self.node().size as u64,
            "the root value",
        )?;
        Ok(View {
            source: Source::resource(self.registry, bytes),
            ty: self.index,
            at: 0,
            depth: 0,
        })
    }
}

impl<'a> View<'a> {
    /// The value's declared type.
    pub fn ty(self) -> Type<'a> {
        self.source.registry.at(self.ty)
    }

    /// The value at a path such as `equipment.slot` or `tags[2].id`. The empty path is the value itself.
    pub fn get(self, path: &str) -> Result<Self, Error> {
        let (mut view, mut rest) = (self, path);
        while !rest.is_empty() {
            let walked = path[..path.len() - rest.len()].trim_end_matches('.');
            let (step, after) =
                path::split_first(rest).ok_or_else(|| ErrorKind::BadPath(path.to_owned()))?;
            let next = match step {
                Step::Field(name) => view.field(name),
                Step::Element(index) => view.element(index),
            };
            (view, rest) = (next.map_err(|error| error.within(walked))?, after);
        }
        Ok(view)
    }

    /// The field `name` of a struct.
    pub fn field(self, name: &str) -> Result<Self, Error> {
        let fields = self.fields()?;
        fields.get(name).ok_or_else(|| {
            unknown_field(
                self.source.registry,
                fields.owner.node(),
                fields.members.as_slice(),
                name,
            )
        })
    }

    /// The element `index` of an array.
    pub fn element(self, index: usize) -> Result<Self, Error> {
        let elements = self.elements()?;
        elements.get(index).ok_or_else(|| {
            ErrorKind::NoSuchElement {
                index,
                len: elements.len(),
            }
            .into()
        })
    }

    /// The names and values of a struct's fields.
    pub fn fields(self) -> Result<Fields<'a>, Error> {
        match self.content()? {
            Data::Struct(fields) => Ok(fields),
            other => Err(self.not("a struct", &other)),
        }
    }

    /// The elements of an array.
    pub fn elements(self) -> Result<Elements<'a>, Error> {
        match self.content()? {
            Data::Array(elements) => Ok(elements),
            other => Err(self.not("an array", &other)),
        }
    }

    /// Checks every blob in the value, and returns how far into the resource's bytes it reaches.
    pub fn extent(self) -> Result<usize, Error> {
        layout::extent(self.source, self.node(), self.at, self.depth)
    }

    /// The value as a resource of its own, with its blobs in the game's order.
    pub fn to_bytes(self) -> Result<Vec<u8>, Error> {
        layout::lay_out(self.source, self.node(), self.at)
    }

    /// What the value holds, inside any optionals and variants that are not empty.
    pub fn content(self) -> Result<Data<'a>, Error> {
        let mut data = self.data()?;
        while let Data::Optional(Some(inner)) | Data::Variant(Some(inner)) = data {
            data = inner.data()?;
        }
        Ok(data)
    }

    #[inline]
    pub(crate) fn node(self) -> &'a Node {
        self.source.registry.node(self.ty)
    }

    /// The value's own bytes, and whatever follows them.
    #[inline]
    pub(crate) fn raw(self) -> &'a [u8] {
        &self.source.bytes[self.at..]
    }

    pub(crate) fn has_blob(self) -> bool {
        matches!(
            self.node().shape,
            Shape::Text | Shape::List(_) | Shape::Optional(_) | Shape::Variant(_)
        )
    }

    #[cold]
    pub(crate) fn not(self, expected: &str, found: &Data<'_>) -> Error {
        let state = if matches!(found, Data::Optional(None) | Data::Variant(None)) {
            "an empty"
        } else {
            "a value of"
        };
        Error::mismatch(expected, format!("{state} `{}`", self.ty()))
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View")
            .field("type", &self.ty())
            .field("offset", &self.at)
            .finish()
    }
}
