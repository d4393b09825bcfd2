//! An owned, editable value.

use std::fmt;

use serde::Serialize;

use crate::blob::Source;
use crate::registry::node::{Node, Shape};
use crate::registry::{Registry, Type, TypeIndex};
use crate::{Error, ErrorKind, View, layout, ser};

/// A resource that can be edited. Each edit is checked against the type, and one that fails changes nothing.
///
/// It holds the resource's bytes and no tree, so a large byte array takes no more room than in the game.
#[derive(Clone)]
pub struct Value {
    pub(crate) registry: Registry,
    pub(crate) ty: TypeIndex,
    /// Always valid. An edit appends its blobs and leaves the old ones behind.
    pub(crate) bytes: Vec<u8>,
    /// The length when the blobs were last in order.
    tidy_len: usize,
}

impl View<'_> {
    /// An editable copy.
    pub fn to_value(self) -> Result<Value, Error> {
        Ok(Value::new(self.ty(), self.to_bytes()?))
    }
}

impl Type<'_> {
    /// The value that the executable gives as the default, with zeros and empty blobs where it gives none.
    pub fn default_value(self) -> Result<Value, Error> {
        if self.node().size > self.registry.limits.size {
            return Err(ErrorKind::TooLarge(self.registry.limits.size).into());
        }
        let mut bytes = vec![0; self.node().size];
        self.apply_defaults(&mut bytes, 0, 0)?;
        self.view(&bytes)?.to_value()
    }

    fn apply_defaults(self, out: &mut Vec<u8>, at: usize, depth: usize) -> Result<(), Error> {
        let stated = [self, self.resolved()]
            .into_iter()
            .find_map(|ty| ty.def().default_value.as_deref());
        if let Some(default) = stated
            .and_then(|bytes| self.view(bytes).ok())
            .filter(|view| view.extent().is_ok())
        {
            return layout::place(default.source, self.node(), 0, out, at, depth);
        }
        match self.node().shape {
            Shape::Struct(_) => {
                let (base, depth) = (
                    self.inner()
                        .filter(|base| base.node().size <= self.node().size),
                    self.registry.deeper(depth)?,
                );
                let inherited = base.map_or(Ok(0), |base| {
                    base.apply_defaults(out, at, depth)
                        .map(|()| base.fields().len())
                })?;
                self.fields()
                    .skip(inherited)
                    .try_for_each(|field| field.ty.apply_defaults(out, at + field.offset, depth))
            }
            Shape::Array { element, len } => {
                let (element, depth) = (self.registry.at(element), self.registry.deeper(depth)?);
                (0..len).try_for_each(|index| {
                    element.apply_defaults(out, at + index * element.node().size, depth)
                })
            }
            _ => Ok(()),
        }
    }
}

impl Value {
    fn new(ty: Type<'_>, bytes: Vec<u8>) -> Self {
        Self {
            registry: ty.registry.clone(),
            ty: ty.index,
            tidy_len: bytes.len(),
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

    /// Replaces the part at `path` with anything that [`Type::serialize`] takes, a [`View`] included.
    pub fn set<T: Serialize + ?Sized>(&mut self, path: &str, new: &T) -> Result<(), Error> {
        let View { ty, at, depth, .. } = self.get(path)?;
        let bytes =
            ser::to_bytes(self.registry.at(ty), new, depth).map_err(|error| error.within(path))?;
        self.replace(ty, at, &bytes)
    }

    /// Appends an element to the array at `path`.
    pub fn push<T: Serialize + ?Sized>(&mut self, path: &str, element: &T) -> Result<(), Error> {
        self.insert(
            path,
            self.get(path)?
                .elements()
                .map_err(|error| error.within(path))?
                .len(),
            element,
        )
    }

    /// Inserts an element before the one at `index` in the array at `path`. It takes time in the array's size.
    pub fn insert<T: Serialize + ?Sized>(
        &mut self,
        path: &str,
        index: usize,
        element: &T,
    ) -> Result<(), Error> {
        let array = self.get(path)?;
        let ty = array.elements().map_err(|error| error.within(path))?.ty();
        let bytes = ser::to_bytes(ty, element, array.depth + 1)
            .map_err(|error| error.within_element(index).within(path))?;
        self.splice(path, index, Some(&bytes))
    }

    /// Removes the element at `index` from the array at `path`. It takes time in the array's size.
    pub fn remove(&mut self, path: &str, index: usize) -> Result<(), Error> {
        self.splice(path, index, None)
    }

    /// The resource's bytes, as the game would write them.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.view().to_bytes()
    }

    /// Inserts the resource `inserted` as an element, or removes an element if there is none.
    fn splice(&mut self, path: &str, index: usize, inserted: Option<&[u8]>) -> Result<(), Error> {
        let array = self.get(path)?;
        let Shape::List(element) = array.node().shape else {
            return Err(array
                .not("an array of variable length", &array.data()?)
                .within(path));
        };
        let (old, element) = (array.elements()?, self.registry.at(element));
        if index >= old.len() + usize::from(inserted.is_some()) {
            return Err(Error::from(ErrorKind::NoSuchElement {
                index,
                len: old.len(),
            })
            .within(path));
        }
        let new = inserted.map(|bytes| element.view(bytes)).transpose()?;
        let elements = old
            .clone()
            .take(index)
            .chain(new)
            .chain(old.skip(index + usize::from(new.is_none())));
        let bytes = list_of(element.node(), elements)?;
        self.replace(array.ty, array.at, &bytes)
    }

    /// Overwrites the value of type `ty` at `at` with the resource `new`.
    pub(crate) fn replace(&mut self, ty: TypeIndex, at: usize, new: &[u8]) -> Result<(), Error> {
        self.overwrite(ty, at, new)?;
        if self.bytes.len() > 2 * self.tidy_len + 4096 {
            self.bytes = self.to_bytes()?;
            self.tidy_len = self.bytes.len();
        }
        Ok(())
    }

    /// Like [`replace`](Self::replace), but every other value stays where it is.
    pub(crate) fn overwrite(&mut self, ty: TypeIndex, at: usize, new: &[u8]) -> Result<(), Error> {
        let node = self.registry.node(ty);
        let (len, old) = (self.bytes.len(), self.bytes[at..at + node.size].to_vec());
        layout::place(
            Source::resource(&self.registry, new),
            node,
            0,
            &mut self.bytes,
            at,
            0,
        )
        .inspect_err(|_| {
            self.bytes.truncate(len);
            self.bytes[at..at + node.size].copy_from_slice(&old);
        })
    }
}

/// A resource whose root is an array of `elements`.
fn list_of<'a>(
    element: &Node,
    elements: impl Iterator<Item = View<'a>> + Clone,
) -> Result<Vec<u8>, Error> {
    const RECORD_LEN: usize = 8;
    let count = elements.clone().count();
    let mut bytes = [RECORD_LEN as u32, count as u32]
        .map(u32::to_le_bytes)
        .concat();
    bytes.resize(RECORD_LEN + count * element.size, 0);
    for (index, view) in elements.enumerate() {
        layout::place(
            view.source,
            element,
            view.at,
            &mut bytes,
            RECORD_LEN + index * element.size,
            0,
        )?;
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
