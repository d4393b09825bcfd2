//! An owned, editable value.

use std::fmt;

use serde::Serialize;

use crate::blob::Source;
use crate::registry::node::{Node, Shape};
use crate::registry::{Registry, Type, TypeIndex};
use crate::view::{Data, Elements};
use crate::{Error, ErrorKind, View, layout, ser};

/// A resource that can be edited. Each edit is checked against the type, and one that fails changes
/// nothing.
///
/// It holds the resource's bytes and no tree, so a large byte array takes no more room than in the
/// game.
#[derive(Clone)]
pub struct Value {
    pub(crate) registry: Registry,
    pub(crate) ty: TypeIndex,
    /// Always valid. An edit appends its blobs, and the old ones stay as unused bytes.
    pub(crate) bytes: Vec<u8>,
    /// The length when there were last no unused bytes.
    compact_len: usize,
}

impl View<'_> {
    /// An editable copy. It fails as [`to_bytes`](Self::to_bytes) does.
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
        }
    }

    /// The value, for reading.
    pub fn view(&self) -> View<'_> {
        View {
            source: Source::resource(&self.registry, &self.bytes),
            ty: self.ty,
            at: 0,
            depth: 0,
        }
    }

    /// The part at `path`, for reading. See [`View::get`].
    pub fn get(&self, path: &str) -> Result<View<'_>, Error> {
        self.view().get(path)
    }

    /// Replaces the part at `path` with anything that [`Type::serialize`] takes, a [`View`] too.
    ///
    /// It fails if `path` leads nowhere, or `new` is not a whole value of that part's type.
    pub fn set<T: Serialize + ?Sized>(&mut self, path: &str, new: &T) -> Result<(), Error> {
        let old = self.get(path)?;
        let bytes = ser::to_bytes(old.ty(), new, old.depth).map_err(|error| error.within(path))?;
        self.replace(old.ty, old.at, &bytes)
    }

    /// Like [`set`](Self::set) with a view. One of the same type is copied as it is, which is much
    /// faster.
    pub fn assign(&mut self, path: &str, new: View<'_>) -> Result<(), Error> {
        let old = self.get(path)?;
        if !is_same_type(old.ty(), new.ty()) {
            return self.set(path, &new);
        }
        self.replace(old.ty, old.at, &new.to_bytes()?)
    }

    /// Gives the array at `path` these elements, in one pass over them.
    ///
    /// It fails if there is no array, an element does not fit, or the array has another, fixed
    /// length.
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

    /// Inserts an element before the one at `index` in the array at `path`, or at its end. It takes
    /// time in the array's size.
    ///
    /// It fails if there is no array of variable length, `index` is above its length, or `element`
    /// does not fit.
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
        let before = old.clone().take(index);
        let after = old.skip(index);
        let bytes = list_of(ty.node(), before.chain([ty.view(&element)?]).chain(after))?;
        self.replace(array.ty, array.at, &bytes)
    }

    /// Removes the element at `index` from the array at `path`. It takes time in the array's size.
    ///
    /// It fails if there is no array of variable length, or it has no such element.
    pub fn remove(&mut self, path: &str, index: usize) -> Result<(), Error> {
        let array = self.get(path)?;
        let old = resizable_elements(array, path)?;
        if index >= old.len() {
            return Err(no_such_element(&old, index).within(path));
        }
        let ty = old.ty();
        let before = old.clone().take(index);
        let after = old.skip(index + 1);
        let bytes = list_of(ty.node(), before.chain(after))?;
        self.replace(array.ty, array.at, &bytes)
    }

    /// The resource's bytes, as the game would write them. It fails only beyond the registry's
    /// [limits](crate::Limits).
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.view().to_bytes()
    }

    /// Overwrites a value, and drops the unused bytes once they may outweigh the rest.
    fn replace(&mut self, ty: TypeIndex, at: usize, new: &[u8]) -> Result<(), Error> {
        self.overwrite(ty, at, new)?;
        if self.bytes.len() > 2 * self.compact_len + 4096 {
            self.bytes = self.to_bytes()?;
            self.compact_len = self.bytes.len();
        }
        Ok(())
    }

    /// Overwrites the value of type `ty` at `at` with the resource `new`, or changes nothing.
    /// Every other value stays where it is.
    pub(crate) fn overwrite(&mut self, ty: TypeIndex, at: usize, new: &[u8]) -> Result<(), Error> {
        let node = self.registry.node(ty);
        let old_len = self.bytes.len();
        let old_value = self.bytes[at..at + node.size].to_vec();
        let source = Source::resource(&self.registry, new);
        let placed = layout::place(source, node, 0, &mut self.bytes, at, 0);
        if placed.is_err() {
            self.bytes.truncate(old_len);
            self.bytes[at..at + node.size].copy_from_slice(&old_value);
        }
        placed
    }
}

/// Whether both are one type of one registry, apart from typedefs.
fn is_same_type(a: Type<'_>, b: Type<'_>) -> bool {
    std::ptr::eq(a.resolved().def(), b.resolved().def())
}

/// The elements of `array`, which lies at `path` and must be of variable length.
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
