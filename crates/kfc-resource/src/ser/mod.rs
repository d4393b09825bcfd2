//! Writing the caller's own types as a resource.

mod object;
mod sequence;

use serde::ser::{self, Serialize};

use self::object::Object;
use self::sequence::Sequence;
use crate::Error;
use crate::draft::Draft;
use crate::registry::Type;
use crate::registry::node::{Node, Shape};
use crate::scalar::Scalar;

impl Type<'_> {
    /// Encodes any `Serialize` value that matches this type to the bytes that the game stores.
    ///
    /// It accepts the same forms as [`View::deserialize`](crate::View::deserialize). In a map that
    /// represents a variant, `$type` must come before the fields.
    ///
    /// Fails if a struct has an unknown field or lacks one (even a skipped one), or if a value does
    /// not fit its field. To change only some fields, use [`Value::set`](crate::Value::set).
    pub fn serialize<T: Serialize + ?Sized>(self, value: &T) -> Result<Vec<u8>, Error> {
        to_bytes(self, value, 0)
    }
}

/// `value` as a resource of its own, which will be placed `depth` deep in another.
pub(crate) fn to_bytes<T: Serialize + ?Sized>(
    ty: Type<'_>,
    value: &T,
    depth: usize,
) -> Result<Vec<u8>, Error> {
    let node = ty.node();
    let mut draft = Draft::new(ty.registry, 0);
    let at = draft.reserve(node)?;
    put(&mut draft, Place { node, at, depth }, value)?;
    draft.into_resource(node)
}

/// Where in a draft a value goes.
#[derive(Clone, Copy)]
struct Place<'a> {
    node: &'a Node,
    at: usize,
    depth: usize,
}

fn put<'a, T: Serialize + ?Sized>(
    draft: &mut Draft<'a>,
    place: Place<'a>,
    value: &T,
) -> Result<(), Error> {
    value.serialize(Slot {
        draft,
        place,
        optionals: Vec::new(),
    })
}

/// A key, a type's name or a flag as JSON. That spares each of them a serializer of its own.
fn to_json<T: Serialize + ?Sized>(value: &T) -> Result<serde_json::Value, Error> {
    serde_json::to_value(value).map_err(ser::Error::custom)
}

/// The serializer of one value.
struct Slot<'d, 'a> {
    draft: &'d mut Draft<'a>,
    place: Place<'a>,
    /// The optionals that were entered on the way to `place`, outermost first.
    optionals: Vec<OpenOptional>,
}

struct OpenOptional {
    record_at: usize,
    content_at: usize,
}

impl Slot<'_, '_> {
    /// Moves into the optional at this place, and says whether there was one.
    fn enter_optional(&mut self) -> Result<bool, Error> {
        let Shape::Optional(inner) = self.place.node.shape else {
            return Ok(false);
        };
        let node = self.draft.registry.node(inner);
        let depth = self.draft.registry.deeper(self.place.depth)?;
        let at = self.draft.reserve(node)?;
        self.optionals.push(OpenOptional {
            record_at: self.place.at,
            content_at: at,
        });
        self.place = Place { node, at, depth };
        Ok(true)
    }

    /// Moves into all the optionals at this place, so that a value needs no `Some` around it.
    fn inside_optionals(mut self) -> Result<Self, Error> {
        while self.enter_optional()? {}
        Ok(self)
    }

    /// Closes the optionals that were entered, once the value is written.
    fn finish(self) {
        for optional in self.optionals.iter().rev() {
            self.draft
                .close_optional(optional.record_at, optional.content_at);
        }
    }

    fn scalar(self, scalar: Scalar<'_>) -> Result<(), Error> {
        let slot = match scalar {
            Scalar::Null => self,
            _ => self.inside_optionals()?,
        };
        let Place { node, at, .. } = slot.place;
        slot.draft.put_scalar(node, at, scalar)?;
        slot.finish();
        Ok(())
    }
}

macro_rules! integers {
    ($($method:ident: $integer:ty)*) => {$(
        fn $method(self, value: $integer) -> Result<(), Error> {
            self.scalar(Scalar::Int(value.into()))
        }
    )*};
}

impl<'d, 'a> ser::Serializer for Slot<'d, 'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Sequence<'d, 'a>;
    type SerializeTuple = Sequence<'d, 'a>;
    type SerializeTupleStruct = Sequence<'d, 'a>;
    type SerializeTupleVariant = ser::Impossible<(), Error>;
    type SerializeMap = Object<'d, 'a>;
    type SerializeStruct = Object<'d, 'a>;
    type SerializeStructVariant = Object<'d, 'a>;

    integers!(serialize_i8: i8 serialize_i16: i16 serialize_i32: i32 serialize_i64: i64);
    integers!(serialize_i128: i128);
    integers!(serialize_u8: u8 serialize_u16: u16 serialize_u32: u32 serialize_u64: u64);

    fn serialize_u128(self, value: u128) -> Result<(), Error> {
        match i128::try_from(value) {
            Ok(value) => self.serialize_i128(value),
            Err(_) => Err(self.draft.wrong(self.place.node, value.to_string())),
        }
    }

    fn serialize_bool(self, value: bool) -> Result<(), Error> {
        self.scalar(Scalar::Bool(value))
    }

    fn serialize_f32(self, value: f32) -> Result<(), Error> {
        self.scalar(Scalar::F32(value))
    }

    fn serialize_f64(self, value: f64) -> Result<(), Error> {
        self.scalar(Scalar::F64(value))
    }

    fn serialize_char(self, value: char) -> Result<(), Error> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<(), Error> {
        self.scalar(Scalar::Text(value))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<(), Error> {
        let slot = self.inside_optionals()?;
        if !matches!(slot.place.node.shape, Shape::Text) {
            return slot.collect_seq(bytes);
        }
        slot.draft.put_text(slot.place.at, bytes)?;
        slot.finish();
        Ok(())
    }

    fn serialize_none(self) -> Result<(), Error> {
        self.scalar(Scalar::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Result<(), Error> {
        self.enter_optional()?;
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<(), Error> {
        self.scalar(Scalar::Null)
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<(), Error> {
        if matches!(self.place.node.shape, Shape::Unit) {
            self.serialize_unit()
        } else {
            self.serialize_struct(name, 0)?.close()
        }
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<(), Error> {
        let slot = self.inside_optionals()?;
        match slot.place.node.shape {
            Shape::Variant(_) => Object::of_subtype(slot, variant)?.close(),
            _ => slot.serialize_str(variant),
        }
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        let mut object = Object::of_subtype(self.inside_optionals()?, variant)?;
        object.put_value(value)?;
        object.close()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Sequence<'d, 'a>, Error> {
        Sequence::new(self.inside_optionals()?)
    }

    fn serialize_tuple(self, _: usize) -> Result<Sequence<'d, 'a>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Sequence<'d, 'a>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant, Error> {
        let found = format!("the tuple variant `{variant}`");
        Err(self.draft.wrong(self.place.node, found))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Object<'d, 'a>, Error> {
        Object::new(self.inside_optionals()?, None)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Object<'d, 'a>, Error> {
        Object::new(self.inside_optionals()?, Some(name))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Object<'d, 'a>, Error> {
        Object::of_subtype(self.inside_optionals()?, variant)
    }
}
