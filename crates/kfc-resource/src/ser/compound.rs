//! Serde's sequences and maps.

use serde::ser::{self, Serialize};
use serde_json::Value as Json;

use super::{Place, Slot, put};
use crate::draft::Given;
use crate::json::{GUID_KEY, PART_KEY, STORED_KEY, TYPE_KEY, VALUE_KEY};
use crate::registry::Type;
use crate::registry::node::Shape;
use crate::scalar::Scalar;
use crate::{Error, ErrorKind};

/// Keys, type names and flags are single small values, which `serde_json` knows how to get out of any `Serialize`.
fn small<T: Serialize + ?Sized>(value: &T) -> Result<Json, Error> {
    serde_json::to_value(value).map_err(ser::Error::custom)
}

fn text<T: Serialize + ?Sized>(value: &T) -> Result<String, Error> {
    match small(value)? {
        Json::String(text) => Ok(text),
        other => Err(Error::mismatch("a name", other.to_string())),
    }
}

fn fields_in_both_places() -> Error {
    Error::mismatch("a variant's fields inside `$value` or beside it", "both")
}

/// An array, the flags of a bitmask, or the fields of a struct in their order.
pub(super) struct Sequence<'d, 'a> {
    slot: Slot<'d, 'a>,
    start: usize,
    count: usize,
    flags: u64,
}

impl<'d, 'a> Sequence<'d, 'a> {
    pub(super) fn new(slot: Slot<'d, 'a>) -> Result<Self, Error> {
        match slot.place.node.shape {
            Shape::List(_) | Shape::Array { .. } | Shape::Mask(..) | Shape::Struct(_) => Ok(Self {
                start: slot.draft.top(),
                slot,
                count: 0,
                flags: 0,
            }),
            _ => Err(slot.draft.wrong(slot.place.node, "a sequence")),
        }
    }

    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let (draft, Place { node, at, depth }, index) =
            (&mut *self.slot.draft, self.slot.place, self.count);
        let registry = draft.registry;
        self.count += 1;
        let (node, at) = match &node.shape {
            Shape::List(element) => (
                registry.node(*element),
                draft.reserve(registry.node(*element))?,
            ),
            Shape::Array { element, len } if index < *len => (
                registry.node(*element),
                at + index * registry.node(*element).size,
            ),
            Shape::Struct(members) if index < members.all.len() => (
                registry.node(members.all[index].ty),
                at + members.all[index].offset as usize,
            ),
            Shape::Mask(_, names) => {
                let flag = small(value)?;
                let scalar = flag
                    .as_str()
                    .map(Scalar::Text)
                    .or(flag.as_i64().map(|bit| Scalar::Int(bit.into())));
                self.flags |= draft.flag(node, names, scalar.unwrap_or(Scalar::Null))?;
                return Ok(());
            }
            // One too many, which is only counted for the error.
            _ => return Ok(()),
        };
        put(
            draft,
            Place {
                node,
                at,
                depth: registry.deeper(depth)?,
            },
            value,
        )
        .map_err(|error| error.within_element(index))
    }

    fn close(self) -> Result<(), Error> {
        let Place { node, at, .. } = self.slot.place;
        let expected = match &node.shape {
            Shape::Array { len, .. } => *len,
            Shape::Struct(members) => members.all.len(),
            Shape::Mask(int, _) => {
                self.slot.draft.put_bits(at, int.width, self.flags);
                self.count
            }
            _ => {
                self.slot.draft.close_list(at, self.start, self.count);
                self.count
            }
        };
        if expected != self.count {
            return Err(ErrorKind::WrongLength {
                expected,
                found: self.count,
            }
            .into());
        }
        self.slot.finish();
        Ok(())
    }
}

macro_rules! sequences {
    ($($form:ident::$method:ident)*) => {$(
        impl ser::$form for Sequence<'_, '_> {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
                self.add(value)
            }

            fn end(self) -> Result<(), Error> {
                self.close()
            }
        }
    )*};
}
sequences!(SerializeSeq::serialize_element SerializeTuple::serialize_element SerializeTupleStruct::serialize_field);

/// A struct, or a variant with the struct that it holds.
pub(super) struct Object<'d, 'a> {
    slot: Slot<'d, 'a>,
    /// The Rust struct's name, which names a variant's type if no `$type` does.
    name: Option<&'static str>,
    /// The struct that is being filled. A variant has none until its type is known.
    content: Option<(Place<'a>, Given<'a>)>,
    subtype: Option<Type<'a>>,
    is_whole: bool,
    is_stored: bool,
    key: String,
}

impl<'d, 'a> Object<'d, 'a> {
    pub(super) fn new(slot: Slot<'d, 'a>, name: Option<&'static str>) -> Result<Self, Error> {
        let content = match &slot.place.node.shape {
            Shape::Struct(members) => Some((slot.place, Given::new(members))),
            Shape::Variant(_) => None,
            _ => return Err(slot.draft.wrong(slot.place.node, "a struct or map")),
        };
        Ok(Self {
            slot,
            name,
            content,
            subtype: None,
            is_whole: false,
            is_stored: false,
            key: String::new(),
        })
    }

    pub(super) fn of_subtype(slot: Slot<'d, 'a>, name: &str) -> Result<Self, Error> {
        let mut object = Self::new(slot, None)?;
        object.choose(name)?;
        Ok(object)
    }

    fn choose(&mut self, name: &str) -> Result<(), Error> {
        let (draft, variant) = (&mut *self.slot.draft, self.slot.place);
        let Shape::Variant(base) = variant.node.shape else {
            return Err(draft.wrong(variant.node, format!("the enum variant `{name}`")));
        };
        let subtype = draft.registry.at(base).subtype(name)?;
        let Shape::Struct(members) = &subtype.node().shape else {
            return Err(draft.wrong(subtype.node(), "a variant's content"));
        };
        let place = Place {
            node: subtype.node(),
            at: draft.reserve(subtype.node())?,
            depth: draft.registry.deeper(variant.depth)?,
        };
        (self.subtype, self.content) = (Some(subtype), Some((place, Given::new(members))));
        Ok(())
    }

    fn chosen(&mut self) -> Result<(Place<'a>, &mut Given<'a>), Error> {
        if let (None, Some(name)) = (&self.content, self.name) {
            self.choose(name)?;
        }
        let (place, given) = self
            .content
            .as_mut()
            .ok_or_else(|| Error::mismatch("`$type` as a variant's first key", "none"))?;
        Ok((*place, given))
    }

    pub(super) fn put_content<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        if self.is_whole {
            return Err(ErrorKind::RepeatedField(VALUE_KEY.to_owned()).into());
        }
        let (place, given) = self.chosen()?;
        if !given.is_empty() {
            return Err(fields_in_both_places());
        }
        self.is_whole = true;
        put(self.slot.draft, place, value)
    }

    fn add<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<(), Error> {
        let is_variant = matches!(self.slot.place.node.shape, Shape::Variant(_));
        match key {
            TYPE_KEY if is_variant && self.content.is_none() => self.choose(&text(value)?),
            VALUE_KEY if is_variant => self.put_content(value),
            STORED_KEY if is_variant => small(value).map(|stored| self.is_stored = stored == true),
            TYPE_KEY | GUID_KEY | PART_KEY if !is_variant && self.slot.place.depth == 0 => Ok(()),
            _ if self.is_whole => Err(fields_in_both_places()),
            _ => {
                let registry = self.slot.draft.registry;
                let (owner, given) = self.chosen()?;
                let member = given.claim(key, registry, owner.node)?;
                let place = Place {
                    node: registry.node(member.ty),
                    at: owner.at + member.offset as usize,
                    depth: registry.deeper(owner.depth)?,
                };
                put(self.slot.draft, place, value).map_err(|error| error.within(key))
            }
        }
    }

    pub(super) fn close(mut self) -> Result<(), Error> {
        let (registry, is_whole) = (self.slot.draft.registry, self.is_whole);
        let (content, given) = self.chosen()?;
        if !is_whole {
            given.require_all(registry, content.node)?;
        }
        if let (Some(subtype), Shape::Variant(base)) = (self.subtype, &self.slot.place.node.shape) {
            self.slot.draft.close_variant(
                self.slot.place.at,
                content.at,
                registry.at(*base),
                subtype,
                self.is_stored,
            );
        }
        self.slot.finish();
        Ok(())
    }
}

impl ser::SerializeMap for Object<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        text(key).map(|key| self.key = key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let key = std::mem::take(&mut self.key);
        self.add(&key, value)
    }

    fn end(self) -> Result<(), Error> {
        self.close()
    }
}

macro_rules! structs {
    ($($form:ident)*) => {$(
        impl ser::$form for Object<'_, '_> {
            type Ok = ();
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<(), Error> {
                self.add(key, value)
            }

            fn end(self) -> Result<(), Error> {
                self.close()
            }
        }
    )*};
}
structs!(SerializeStruct SerializeStructVariant);
