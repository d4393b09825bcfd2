//! Serde's structs and maps.

use std::mem;

use serde::ser::{self, Serialize};

use super::{Place, Slot, put, to_json};
use crate::draft::GivenFields;
use crate::json::{GUID_KEY, PART_KEY, STORED_KEY, TYPE_KEY, VALUE_KEY};
use crate::registry::Type;
use crate::registry::node::Shape;
use crate::{Error, ErrorKind};

/// A struct, or a variant with the struct that it holds.
pub(super) struct Object<'d, 'a> {
    slot: Slot<'d, 'a>,
    /// The Rust struct's name, which names a variant's type if no `$type` does.
    rust_name: Option<&'static str>,
    /// A variant has none until its type is known.
    content: Option<Content<'a>>,
    /// The type that a variant holds.
    held: Option<Type<'a>>,
    /// Whether a variant's content came whole, as `$value` or from a newtype variant.
    has_value: bool,
    /// What `$stored` says.
    is_stored: bool,
    /// The key of a map whose value comes next.
    key: String,
}

/// The struct that is being filled.
struct Content<'a> {
    place: Place<'a>,
    given: GivenFields<'a>,
}

impl<'d, 'a> Object<'d, 'a> {
    pub(super) fn new(slot: Slot<'d, 'a>, rust_name: Option<&'static str>) -> Result<Self, Error> {
        let content = match &slot.place.node.shape {
            Shape::Struct(members) => Some(Content {
                place: slot.place,
                given: GivenFields::new(members),
            }),
            Shape::Variant(_) => None,
            _ => return Err(slot.draft.wrong(slot.place.node, "a struct or map")),
        };
        Ok(Self {
            slot,
            rust_name,
            content,
            held: None,
            has_value: false,
            is_stored: false,
            key: String::new(),
        })
    }

    /// A variant that holds the type `name`.
    pub(super) fn of_subtype(slot: Slot<'d, 'a>, name: &str) -> Result<Self, Error> {
        let mut object = Self::new(slot, None)?;
        object.choose_subtype(name)?;
        Ok(object)
    }

    /// Makes room for the content of a variant, now that its type's `name` is known.
    fn choose_subtype(&mut self, name: &str) -> Result<(), Error> {
        let draft = &mut *self.slot.draft;
        let variant = self.slot.place;
        let Shape::Variant(base) = variant.node.shape else {
            return Err(draft.wrong(variant.node, format!("the enum variant `{name}`")));
        };
        let held = draft.registry.at(base).subtype(name)?;
        let Shape::Struct(members) = &held.node().shape else {
            return Err(draft.wrong(held.node(), "a variant's content"));
        };
        let place = Place {
            node: held.node(),
            at: draft.reserve(held.node())?,
            depth: draft.registry.deeper(variant.depth)?,
        };
        let given = GivenFields::new(members);
        self.content = Some(Content { place, given });
        self.held = Some(held);
        Ok(())
    }

    /// The struct to fill. A variant that has had no `$type` takes the Rust struct's name.
    fn content(&mut self) -> Result<&mut Content<'a>, Error> {
        if self.content.is_none()
            && let Some(name) = self.rust_name
        {
            self.choose_subtype(name)?;
        }
        let content = self.content.as_mut();
        content.ok_or_else(|| Error::mismatch("`$type` as a variant's first key", "none"))
    }

    /// Writes the whole content of a variant.
    pub(super) fn put_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        if self.has_value {
            return Err(ErrorKind::RepeatedField(VALUE_KEY.to_owned()).into());
        }
        let content = self.content()?;
        if !content.given.is_empty() {
            return Err(fields_in_both_places());
        }
        let place = content.place;
        self.has_value = true;
        put(self.slot.draft, place, value)
    }

    fn put_field<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<(), Error> {
        if self.has_value {
            return Err(fields_in_both_places());
        }
        let registry = self.slot.draft.registry;
        let content = self.content()?;
        let owner = content.place;
        let member = content.given.claim(name, registry, owner.node)?;
        let place = Place {
            node: registry.node(member.ty),
            at: owner.at + member.offset as usize,
            depth: registry.deeper(owner.depth)?,
        };
        put(self.slot.draft, place, value).map_err(|error| error.within(name))
    }

    fn add<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<(), Error> {
        let is_variant = matches!(self.slot.place.node.shape, Shape::Variant(_));
        let is_root_struct = !is_variant && self.slot.place.depth == 0;
        match key {
            TYPE_KEY if self.content.is_none() => self.choose_subtype(&to_name(value)?),
            VALUE_KEY if is_variant => self.put_value(value),
            STORED_KEY if is_variant => {
                self.is_stored = to_json(value)?.as_bool() == Some(true);
                Ok(())
            }
            // A document's header is not part of the resource.
            TYPE_KEY | GUID_KEY | PART_KEY if is_root_struct => Ok(()),
            _ => self.put_field(key, value),
        }
    }

    pub(super) fn close(mut self) -> Result<(), Error> {
        let registry = self.slot.draft.registry;
        let has_value = self.has_value;
        let content = self.content()?;
        if !has_value {
            content.given.require_all(registry, content.place.node)?;
        }
        let start = content.place.at;
        let Place { node, at, .. } = self.slot.place;
        if let Shape::Variant(base) = node.shape
            && let Some(held) = self.held
        {
            let draft = &mut *self.slot.draft;
            draft.close_variant(at, start, registry.at(base), held, self.is_stored);
        }
        self.slot.finish();
        Ok(())
    }
}

/// The text of a key or of a `$type`.
fn to_name<T: Serialize + ?Sized>(value: &T) -> Result<String, Error> {
    match to_json(value)? {
        serde_json::Value::String(name) => Ok(name),
        other => Err(Error::mismatch("a name", other.to_string())),
    }
}

fn fields_in_both_places() -> Error {
    Error::mismatch("a variant's fields inside `$value` or beside it", "both")
}

impl ser::SerializeMap for Object<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.key = to_name(key)?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let key = mem::take(&mut self.key);
        self.add(&key, value)
    }

    fn end(self) -> Result<(), Error> {
        self.close()
    }
}

/// Implements one of serde's two traits for structs, which differ only in their names.
macro_rules! implement {
    ($form:ident) => {
        impl ser::$form for Object<'_, '_> {
            type Ok = ();
            type Error = Error;

            fn serialize_field<T>(&mut self, key: &'static str, value: &T) -> Result<(), Error>
            where
                T: Serialize + ?Sized,
            {
                self.add(key, value)
            }

            fn end(self) -> Result<(), Error> {
                self.close()
            }
        }
    };
}
implement!(SerializeStruct);
implement!(SerializeStructVariant);
