//! An owned, editable value.

mod routes;

use std::fmt;

use serde::Serialize;

use self::routes::Room;
use crate::blob::{Offsets, Source};
use crate::registry::node::{Node, Shape};
use crate::registry::{Registry, Type, TypeIndex};
use crate::view::{Data, Elements};
use crate::{Error, ErrorKind, View, layout, ser};

/// An editable resource. Each edit is checked against the type, and a failed edit changes nothing.
///
/// It stores the resource's bytes rather than a tree, so a large byte array uses no more memory
/// than in the game.
#[derive(Clone)]
pub struct Value {
    pub(crate) registry: Registry,
    pub(crate) ty: TypeIndex,
    /// Always valid. An edit appends its blobs, and the old ones stay as unused bytes.
    pub(crate) bytes: Vec<u8>,
    /// The length when there were last no unused bytes.
    compact_len: usize,
    /// The arrays that grew most recently, which have space for more elements.
    rooms: Vec<Room>,
}

impl View<'_> {
    /// Returns an editable copy. Fails for the same reasons as [`to_bytes`](Self::to_bytes).
    pub fn to_value(self) -> Result<Value, Error> {
        Ok(Value::new(self.ty(), self.to_bytes()?))
    }
}

impl Value {
    pub(crate) fn new(ty: Type<'_>, bytes: Vec<u8>) -> Self {
        Self {
            registry: ty.registry.clone(),
            ty: ty.index,
            compact_len: bytes.len(),
            bytes,
            rooms: Vec::new(),
        }
    }

    /// Takes over `bytes`, which this crate's encoder must have written for the type `ty`.
    #[doc(hidden)]
    pub fn from_encoded(ty: Type<'_>, bytes: Vec<u8>) -> Self {
        Self::new(ty, bytes)
    }

    /// Returns the memory that it takes, which is at least its encoded size.
    #[doc(hidden)]
    pub fn footprint(&self) -> usize {
        self.bytes.len()
    }

    /// Returns the largest encoded size that its registry allows.
    #[doc(hidden)]
    pub fn size_limit(&self) -> usize {
        self.registry.limits.size
    }

    pub(crate) fn source(&self) -> Source<'_> {
        Source {
            registry: &self.registry,
            bytes: &self.bytes,
            offsets: Offsets::Wrapping,
        }
    }

    /// Returns a view of the whole value.
    pub fn view(&self) -> View<'_> {
        View {
            source: self.source(),
            ty: self.ty,
            at: 0,
            depth: 0,
        }
    }

    /// Returns a view of the value at `path`. See [`View::get`].
    pub fn get(&self, path: &str) -> Result<View<'_>, Error> {
        self.view().get(path)
    }

    /// Replaces the value at `path` with anything that [`Type::serialize`] accepts, including a
    /// [`View`].
    ///
    /// Fails if `path` does not exist, or if `new` is not a complete value of the right type.
    pub fn set<T: Serialize + ?Sized>(&mut self, path: &str, new: &T) -> Result<(), Error> {
        let old = self.get(path)?;
        let bytes = ser::to_bytes(old.ty(), new, old.depth).map_err(|error| error.within(path))?;
        self.replace(old.ty, old.at, &bytes)
    }

    /// Like [`set`](Self::set), but takes a view. A view of the same type is copied directly, which
    /// is much faster.
    pub fn assign(&mut self, path: &str, new: View<'_>) -> Result<(), Error> {
        let old = self.get(path)?;
        if !is_same_type(old.ty(), new.ty()) {
            return self.set(path, &new);
        }
        self.replace_with_view(old.ty, old.at, new)
    }

    /// Replaces the elements of the array at `path`, in one pass.
    ///
    /// Fails if the value is not an array, an element does not fit, or the array has a different
    /// fixed length.
    pub fn assign_elements(&mut self, path: &str, elements: &[View<'_>]) -> Result<(), Error> {
        let mut array = self.get(path)?;
        while let Data::Optional(Some(inner)) = array.data()? {
            array = inner;
        }
        let ty = array.elements().map_err(|error| error.within(path))?.ty();
        let is_list = matches!(array.node().shape, Shape::List(_));
        let can_copy =
            is_list && ty.node().size > 0 && elements.iter().all(|new| is_same_type(ty, new.ty()));
        let bytes = if can_copy {
            list_of(ty.node(), elements.iter().copied())?
        } else {
            ser::to_bytes(array.ty(), elements, array.depth).map_err(|error| error.within(path))?
        };
        self.replace(array.ty, array.at, &bytes)
    }

    /// Appends an element to the array at `path`. See [`insert`](Self::insert).
    pub fn push<T: Serialize + ?Sized>(&mut self, path: &str, element: &T) -> Result<(), Error> {
        let array = self.get(path)?;
        let elements = array.elements().map_err(|error| error.within(path))?;
        self.insert(path, elements.len(), element)
    }

    /// Inserts an element at `index` in the array at `path`. The time is proportional to the number
    /// of elements after `index`.
    ///
    /// Fails if the value is not a variable-length array, `index` is greater than its length, or
    /// `element` does not fit.
    pub fn insert<T: Serialize + ?Sized>(
        &mut self,
        path: &str,
        index: usize,
        element: &T,
    ) -> Result<(), Error> {
        let array = self.get(path)?;
        let ty = array.elements().map_err(|error| error.within(path))?.ty();
        let element = ser::to_bytes(ty, element, array.depth + 1)
            .map_err(|error| error.within_element(index).within(path))?;
        let old = resizable_elements(array, path)?;
        if index > old.len() {
            return Err(no_such_element(&old, index).within(path));
        }
        let element = Self::new(ty, element);
        let array = self.array_at(array)?;
        self.insert_into(array, index, element.view())
    }

    /// Removes the element at `index` from the array at `path`. The time is proportional to the
    /// array's size.
    ///
    /// Fails if the value is not a variable-length array, or if it has no such element.
    pub fn remove(&mut self, path: &str, index: usize) -> Result<(), Error> {
        let array = self.get(path)?;
        let old = resizable_elements(array, path)?;
        if index >= old.len() {
            return Err(no_such_element(&old, index).within(path));
        }
        let kept: Vec<_> = (0..old.len()).filter(|&other| other != index).collect();
        let array = self.array_at(array)?;
        self.rearrange(array, &kept)
    }

    /// Returns the resource's bytes, as the game would write them. Fails only if they exceed the
    /// registry's [limits](crate::Limits).
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.view().to_bytes()
    }

    /// Overwrites the value of type `ty` at `at` with the resource `new`.
    fn replace(&mut self, ty: TypeIndex, at: usize, new: &[u8]) -> Result<(), Error> {
        self.overwrite(ty, at, new)?;
        self.compact_if_wasteful()
    }

    fn replace_with_view(&mut self, ty: TypeIndex, at: usize, new: View<'_>) -> Result<(), Error> {
        place_or_undo(
            &mut self.bytes,
            at,
            new.source,
            self.registry.node(ty),
            new.at,
        )?;
        self.compact_if_wasteful()
    }

    /// Drops the unused bytes once they may outweigh the rest.
    fn compact_if_wasteful(&mut self) -> Result<(), Error> {
        let reserved: usize = self.rooms.iter().map(|room| room.len).sum();
        if self.bytes.len() > 2 * self.compact_len + reserved + 4096 {
            self.bytes = self.to_bytes()?;
            self.compact_len = self.bytes.len();
            self.rooms.clear();
        }
        Ok(())
    }

    /// Overwrites the value of type `ty` at `at` with the resource `new`, or changes nothing.
    /// Every other value stays where it is.
    pub(crate) fn overwrite(&mut self, ty: TypeIndex, at: usize, new: &[u8]) -> Result<(), Error> {
        let source = Source::resource(&self.registry, new);
        place_or_undo(&mut self.bytes, at, source, self.registry.node(ty), 0)
    }
}

/// Copies the value at `at` in `source` over the one at `to` in `bytes`, or changes nothing.
fn place_or_undo(
    bytes: &mut Vec<u8>,
    to: usize,
    source: Source<'_>,
    node: &Node,
    at: usize,
) -> Result<(), Error> {
    if !node.needs_walk {
        return layout::place(source, node, at, bytes, to, 0);
    }
    let old_len = bytes.len();
    let old_value = bytes[to..to + node.size].to_vec();
    let placed = layout::place(source, node, at, bytes, to, 0);
    if placed.is_err() {
        bytes.truncate(old_len);
        bytes[to..to + node.size].copy_from_slice(&old_value);
    }
    placed
}

/// Whether both are one type of one registry, apart from typedefs.
pub(crate) fn is_same_type(a: Type<'_>, b: Type<'_>) -> bool {
    std::ptr::eq(a.resolved().def(), b.resolved().def())
}

/// The elements of `array`, which is at `path` and must be of variable length.
fn resizable_elements<'a>(array: View<'a>, path: &str) -> Result<Elements<'a>, Error> {
    if !matches!(array.node().shape, Shape::List(_)) {
        let error = array.mismatch("an array of variable length", &array.data()?);
        return Err(error.within(path));
    }
    array.elements()
}

fn no_such_element(elements: &Elements<'_>, index: usize) -> Error {
    let len = elements.len();
    ErrorKind::NoSuchElement { index, len }.into()
}

/// A resource whose root is an array of `elements`.
fn list_of<'a>(
    element: &Node,
    elements: impl Iterator<Item = View<'a>> + Clone,
) -> Result<Vec<u8>, Error> {
    // The record is an offset and a count, and the elements follow it directly.
    const RECORD_LEN: usize = 8;
    let count = elements.clone().count();
    let mut bytes = Vec::new();
    bytes.extend((RECORD_LEN as u32).to_le_bytes());
    bytes.extend((count as u32).to_le_bytes());
    bytes.resize(RECORD_LEN + count * element.size, 0);
    for (index, view) in elements.enumerate() {
        let to = RECORD_LEN + index * element.size;
        layout::place(view.source, element, view.at, &mut bytes, to, 0)?;
    }
    Ok(bytes)
}

/// Compares fields and enum values by name, so the two values may be from different builds. Floats
/// are compared by their bits.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.view().equals(other.view()).unwrap_or(false)
    }
}

impl Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.view().serialize(serializer)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Value")
            .field("type", &self.view().ty())
            .finish_non_exhaustive()
    }
}
