//! Writing the caller's own types as a resource.

mod compound;

use serde::ser::{self, Serialize};

use self::compound::{Object, Sequence};
use crate::Error;
use crate::draft::Draft;
use crate::registry::Type;
use crate::registry::node::{Node, Shape};
use crate::scalar::Scalar;

impl Type<'_> {
    /// The game's bytes for any `Serialize` value that has the shape of this type.
    ///
    /// It takes the forms that [`View::deserialize`](crate::View::deserialize) reads into. A struct needs all of its
    /// fields, and a number that does not fit is an error.
    pub fn serialize<T: Serialize + ?Sized>(self, value: &T) -> Result<Vec<u8>, Error> {
        to_bytes(self, value, 0)
    }
}

pub(crate) fn to_bytes<T: Serialize + ?Sized>(
    ty: Type<'_>,
    value: &T,
    depth: usize,
) -> Result<Vec<u8>, Error> {
    let mut draft = Draft::new(ty.registry, 0);
    let at = draft.reserve(ty.node())?;
    put(
        &mut draft,
        Place {
            node: ty.node(),
            at,
            depth,
        },
        value,
    )?;
    draft.into_resource(ty.node())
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
    Slot {
        draft,
        place,
        optionals: Vec::new(),
    }
    .take(value)
}

/// The serializer of one value.
struct Slot<'d, 'a> {
    draft: &'d mut Draft<'a>,
    place: Place<'a>,
    /// The optionals that were entered on the way to `place`: where each lies, and where its content starts.
    optionals: Vec<(usize, usize)>,
}

impl Slot<'_, '_> {
    fn take<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    /// Moves into the optional at this place, and says whether there was one.
    fn enter_optional(&mut self) -> Result<bool, Error> {
        let Shape::Optional(inner) = self.place.node.shape else {
            return Ok(false);
        };
        let (node, depth) = (
            self.draft.registry.node(inner),
            self.draft.registry.deeper(self.place.depth)?,
        );
        let at = self.draft.reserve(node)?;
        self.optionals.push((self.place.at, at));
        self.place = Place { node, at, depth };
        Ok(true)
    }

    /// A plain value stands for a present optional.
    fn entered(mut self) -> Result<Self, Error> {
        while self.enter_optional()? {}
        Ok(self)
    }

    fn finish(self) {
        for &(at, start) in self.optionals.iter().rev() {
            self.draft.close_optional(at, start);
        }
    }

    fn scalar(self, scalar: Scalar<'_>) -> Result<(), Error> {
        let slot = if matches!(scalar, Scalar::Null) {
            self
        } else {
            self.entered()?
        };
        slot.draft
            .put_scalar(slot.place.node, slot.place.at, scalar)?;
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

    integers!(serialize_i8: i8 serialize_i16: i16 serialize_i32: i32 serialize_i64: i64 serialize_i128: i128);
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
        let slot = self.entered()?;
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
        self.take(value)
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
        let slot = self.entered()?;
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
        self.take(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        let mut object = Object::of_subtype(self.entered()?, variant)?;
        object.put_content(value)?;
        object.close()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Sequence<'d, 'a>, Error> {
        Sequence::new(self.entered()?)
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
        Err(self
            .draft
            .wrong(self.place.node, format!("the tuple variant `{variant}`")))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Object<'d, 'a>, Error> {
        Object::new(self.entered()?, None)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Object<'d, 'a>, Error> {
        Object::new(self.entered()?, Some(name))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Object<'d, 'a>, Error> {
        Object::of_subtype(self.entered()?, variant)
    }
}
