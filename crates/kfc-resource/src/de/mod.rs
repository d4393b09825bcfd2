//! Reading a resource into the caller's own types.

mod access;

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{self, Deserialize, IntoDeserializer, Visitor};

use self::access::{Entries, Item, Sequence, Tagged};
use crate::Error;
use crate::blob::Budget;
use crate::json::{TYPE_KEY, VALUE_KEY};
use crate::view::{Data, View};

impl<'a> View<'a> {
    /// Reads the value into any `Deserialize` type. Only the fields that it names are touched, and strings and byte
    /// arrays can be borrowed.
    ///
    /// | resource | reads into |
    /// |---|---|
    /// | struct | a struct with any of its fields, a map, or a tuple or array of all of them |
    /// | enum | a string, a number, or an enum with unit variants |
    /// | bitmask | a number, or a list of names |
    /// | GUID, reference | a [`Guid`](crate::Guid) or a string; as an `Option`, the nil GUID is `None` |
    /// | variant | an enum whose variants are named after the types, or a struct with fields of the type it holds |
    pub fn deserialize<T: Deserialize<'a>>(self) -> Result<T, Error> {
        T::deserialize(&mut Deserializer::new(self))
    }
}

/// A [`View`] as a serde deserializer. [`View::deserialize`] is the short way to use it.
#[derive(Debug)]
pub struct Deserializer<'a> {
    view: View<'a>,
    budget: Budget,
}

impl<'a> Deserializer<'a> {
    /// A deserializer of `view`.
    pub fn new(view: View<'a>) -> Self {
        Self {
            view,
            budget: Budget::of(&view.source),
        }
    }

    fn at(&mut self, view: View<'a>) -> &mut Self {
        self.view = view;
        self
    }

    fn data(&mut self) -> Result<Data<'a>, Error> {
        if self.view.has_blob()
            && let Some(blob) = self.view.source.blob(self.view.node(), self.view.at)?
        {
            self.budget.spend(blob)?;
        }
        self.view.data()
    }

    /// The data inside any optionals that are present.
    fn content(&mut self) -> Result<Data<'a>, Error> {
        loop {
            match self.data()? {
                Data::Optional(Some(inner)) => self.view = inner,
                data => return Ok(data),
            }
        }
    }

    fn visit<V: Visitor<'a>>(&mut self, data: Data<'a>, visitor: V) -> Result<V::Value, Error> {
        match data {
            Data::Unit | Data::Optional(None) | Data::Variant(None) => visitor.visit_unit(),
            Data::Bool(value) => visitor.visit_bool(value),
            Data::Unsigned(number) => visitor.visit_u64(number),
            Data::Signed(number) => visitor.visit_i64(number),
            Data::F32(value) => visitor.visit_f32(value),
            Data::F64(value) => visitor.visit_f64(value),
            Data::Enum {
                name: Some(name), ..
            } => visitor.visit_borrowed_str(name),
            Data::Enum { number, .. } => visit_integer(number, visitor),
            Data::Flags(flags) => {
                let items = flags
                    .names()
                    .map(Item::Name)
                    .chain(flags.unnamed().map(Item::Bit));
                de::Deserializer::deserialize_any(SeqDeserializer::new(items), visitor)
            }
            Data::Guid(guid) | Data::Reference(guid) if guid.is_nil() => visitor.visit_unit(),
            Data::Guid(guid) | Data::Reference(guid) => visitor.visit_string(guid.to_string()),
            Data::Text(bytes) => match str::from_utf8(bytes) {
                Ok(text) => visitor.visit_borrowed_str(text),
                Err(_) => visitor.visit_borrowed_bytes(bytes),
            },
            Data::Struct(fields) => visitor.visit_map(Entries::new(
                self,
                fields.map(|(name, view)| (name, Ok(view))),
            )),
            Data::Array(elements) => Sequence::visit(self, elements, visitor),
            Data::Optional(Some(inner)) => visitor.visit_some(self.at(inner)),
            Data::Variant(Some(inner)) => {
                let entries = [
                    (TYPE_KEY, Err(inner.ty().qualified_name())),
                    (VALUE_KEY, Ok(inner)),
                ];
                visitor.visit_map(Entries::new(self, entries.into_iter()))
            }
        }
    }

    fn integer<V: Visitor<'a>>(&mut self, visitor: V) -> Result<V::Value, Error> {
        let data = self.content()?;
        match data.integer() {
            Some(number) => visit_integer(number, visitor),
            None => self.visit(data, visitor),
        }
    }
}

fn visit_integer<'a, V: Visitor<'a>>(number: i128, visitor: V) -> Result<V::Value, Error> {
    if number < 0 {
        visitor.visit_i64(number as i64)
    } else {
        visitor.visit_u64(number as u64)
    }
}

macro_rules! forward {
    ($target:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
            self.$target(visitor)
        }
    )*};
}

impl<'a> de::Deserializer<'a> for &mut Deserializer<'a> {
    type Error = Error;

    forward!(integer: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);
    forward!(integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128);
    forward!(deserialize_any: deserialize_bool deserialize_f32 deserialize_f64 deserialize_char deserialize_map);
    forward!(deserialize_str: deserialize_string deserialize_identifier);
    forward!(deserialize_bytes: deserialize_byte_buf);
    forward!(deserialize_ignored_any: deserialize_unit);

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        let data = self.data()?;
        match data {
            Data::Optional(Some(inner)) => self.at(inner).deserialize_any(visitor),
            _ => self.visit(data, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.content()? {
            Data::Guid(guid) | Data::Reference(guid) => visitor.visit_string(guid.to_string()),
            Data::Enum { name: None, number } => visitor.visit_string(number.to_string()),
            data => self.visit(data, visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        let data = self.content()?;
        match data.bytes() {
            Some(bytes) => visitor.visit_borrowed_bytes(bytes),
            None => self.visit(data, visitor),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.view.data()? {
            Data::Unit | Data::Optional(None) | Data::Variant(None) => visitor.visit_none(),
            Data::Guid(guid) | Data::Reference(guid) if guid.is_nil() => visitor.visit_none(),
            Data::Optional(Some(inner)) => {
                self.data().and_then(|_| visitor.visit_some(self.at(inner)))
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.content()? {
            Data::Struct(fields) => Sequence::visit(self, fields.map(|(_, view)| view), visitor),
            data => self.visit(data, visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        wanted: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.content()? {
            Data::Struct(fields) => {
                let present = wanted
                    .iter()
                    .filter_map(|&name| Some((name, Ok(fields.get(name)?))));
                visitor.visit_map(Entries::new(self, present))
            }
            Data::Variant(Some(inner))
                if !wanted.contains(&TYPE_KEY) && !wanted.contains(&VALUE_KEY) =>
            {
                self.at(inner).deserialize_struct(name, wanted, visitor)
            }
            data => self.visit(data, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.content()? {
            Data::Enum {
                name: Some(name), ..
            } => visitor.visit_enum(BorrowedStrDeserializer::new(name)),
            Data::Enum { number, .. } => visitor.visit_enum(number.to_string().into_deserializer()),
            Data::Variant(Some(inner)) => {
                let qualified = inner.ty().qualified_name();
                let name = if variants.contains(&qualified) {
                    qualified
                } else {
                    inner.ty().name()
                };
                visitor.visit_enum(Tagged {
                    name,
                    content: self.at(inner),
                })
            }
            data => self.visit(data, visitor),
        }
    }

    fn is_human_readable(&self) -> bool {
        true
    }
}
