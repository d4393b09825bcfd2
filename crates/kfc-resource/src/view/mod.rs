//! Reading a resource in place.

mod access;
mod data;
mod equal;
mod keyed;
mod scan;
mod serialize;
mod walk;

use std::fmt;

use gamearc_core::bytes;

pub use self::data::{Data, Elements, Fields, Flags};
use crate::blob::Source;
use crate::path::{self, Step};
use crate::registry::node::{Node, Shape};
use crate::registry::{Type, TypeIndex};
use crate::{Error, ErrorKind, layout};

/// A read-only view of a value inside a resource's bytes. It allocates nothing, and decodes data
/// only when it is accessed.
///
/// Access by field, index or path looks inside optionals and variants automatically. Damage is
/// detected only when the damaged part is read, so any method that returns a `Result` can fail
/// because of it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) ty: TypeIndex,
    /// The value's own bytes are known to be within the source.
    pub(crate) at: usize,
    pub(crate) depth: usize,
}

impl<'a> Type<'a> {
    /// Returns a view of `bytes` as a resource of this type.
    ///
    /// Fails if the type is [broken](Self::fault), or if `bytes` is too short for the root value.
    /// It does not detect bytes of another type or build.
    pub fn view(self, bytes: &'a [u8]) -> Result<View<'a>, Error> {
        if self.fault().is_some() {
            return Err(self.registry.unusable(self.node()));
        }
        let size = self.node().size as u64;
        bytes::check(bytes.len() as u64, 0, size, "the root value")?;
        Ok(View {
            source: Source::resource(self.registry, bytes),
            ty: self.index,
            at: 0,
            depth: 0,
        })
    }
}

impl<'a> View<'a> {
    /// Returns the declared type. For the type that a variant holds, see [`data`](Self::data).
    pub fn ty(self) -> Type<'a> {
        self.source.registry.at(self.ty)
    }

    /// Returns the value at a path such as `equipment.slot` or `tags[2].id`. The empty path is this
    /// value.
    ///
    /// A key in place of a position selects the one element that has it:
    ///
    /// | step | selects the element |
    /// |---|---|
    /// | `recipes[debugName=Recipe_Torch]` | whose field has that value. An id such as `{"value": 7}` is written `7` |
    /// | `itemRefs[f9c08fef-fa1b-4bf1-b879-399bd50e0097]` | that is this GUID or string |
    /// | `components[InventorySetup]` | that is a variant of this type |
    ///
    /// The value may be a JSON string in quotes, and must be if it has brackets, quotes or `=`, or
    /// if it could be read as a position.
    ///
    /// Fails if the path is malformed or does not exist. The error's path is the part that could be
    /// followed.
    pub fn get(self, path: &str) -> Result<Self, Error> {
        let mut view = self;
        let mut rest = path;
        while !rest.is_empty() {
            let Some((step, after)) = path::split_first(rest) else {
                return Err(ErrorKind::BadPath(path.to_owned()).into());
            };
            let next = match step {
                Step::Field(name) => view.field(name),
                Step::Element(index) => view.element(index),
                Step::Key { field, value } => view
                    .position_of_key(field, &value)
                    .and_then(|index| view.element(index)),
            };
            view = next.map_err(|error| {
                let followed = &path[..path.len() - rest.len()];
                error.within(followed.trim_end_matches('.'))
            })?;
            rest = after;
        }
        Ok(view)
    }

    /// Returns the field `name` of a struct. If there is none, the error suggests a similar name.
    pub fn field(self, name: &str) -> Result<Self, Error> {
        let fields = self.fields()?;
        fields.get(name).ok_or_else(|| {
            let registry = self.source.registry;
            registry.unknown_field(fields.owner.node(), fields.members.as_slice(), name)
        })
    }

    /// Returns the element `index` of an array, counted from 0. Fails if the value is not an array,
    /// or if `index` is out of bounds.
    pub fn element(self, index: usize) -> Result<Self, Error> {
        let elements = self.elements()?;
        let len = elements.len();
        let element = elements.get(index);
        element.ok_or_else(|| ErrorKind::NoSuchElement { index, len }.into())
    }

    /// Returns the field of a struct or the element of an array that has this position.
    #[doc(hidden)]
    #[inline]
    pub fn child(self, index: usize) -> Result<Self, Error> {
        let fields = match &self.node().shape {
            Shape::Struct(members) => self.struct_fields(members)?,
            _ => match self.content()? {
                Data::Struct(fields) => fields,
                _ => return self.element(index),
            },
        };
        let len = fields.len();
        let field = fields.at(index);
        field.ok_or_else(|| ErrorKind::NoSuchElement { index, len }.into())
    }

    /// Returns the value at the end of `route`, which has the position of one [child](Self::child)
    /// for each level.
    #[doc(hidden)]
    #[inline]
    pub fn at(self, route: &[usize]) -> Result<Self, Error> {
        route
            .iter()
            .try_fold(self, |view, &index| view.child(index))
    }

    /// Returns the names and values of a struct's fields. Fails on any other value.
    pub fn fields(self) -> Result<Fields<'a>, Error> {
        // The usual case needs no `Data`.
        if let Shape::Struct(members) = &self.node().shape {
            return self.struct_fields(members);
        }
        match self.content()? {
            Data::Struct(fields) => Ok(fields),
            other => Err(self.mismatch("a struct", &other)),
        }
    }

    /// Returns the elements of an array. Fails on any other value.
    pub fn elements(self) -> Result<Elements<'a>, Error> {
        match self.content()? {
            Data::Array(elements) => Ok(elements),
            other => Err(self.mismatch("an array", &other)),
        }
    }

    /// Checks every blob in the value, and returns the offset in the resource at which its data
    /// ends.
    pub fn extent(self) -> Result<usize, Error> {
        layout::extent(self.source, self.node(), self.at, self.depth)
    }

    /// Encodes the value as a separate resource, with its blobs in the game's order.
    ///
    /// Fails if the value is damaged, or exceeds the registry's [limits](crate::Limits).
    pub fn to_bytes(self) -> Result<Vec<u8>, Error> {
        layout::lay_out(self.source, self.node(), self.at)
    }

    /// Like [`data`](Self::data), but looks inside optionals and variants that are not empty.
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

    /// The error for asking this value, which holds `found`, for `expected`.
    #[cold]
    pub(crate) fn mismatch(self, expected: &str, found: &Data<'_>) -> Error {
        let state = if matches!(found, Data::Optional(None) | Data::Variant(None)) {
            "an empty"
        } else {
            "a value of the type"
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
