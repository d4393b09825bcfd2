//! How serde steps through structs, arrays, flags and variants.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer as _, IntoDeserializer, Visitor};

use super::Deserializer;
use crate::{Error, ErrorKind, View};

/// A value, or a text that stands in for one, as a variant's `$type` does.
type Entry<'a> = (&'a str, Result<View<'a>, &'a str>);

pub(super) struct Entries<'d, 'a, I> {
    deserializer: &'d mut Deserializer<'a>,
    pending: I,
    current: Entry<'a>,
}

impl<'d, 'a, I> Entries<'d, 'a, I> {
    pub(super) fn new(deserializer: &'d mut Deserializer<'a>, pending: I) -> Self {
        Self {
            deserializer,
            pending,
            current: ("", Err("")),
        }
    }
}

impl<'a, I: Iterator<Item = Entry<'a>>> de::MapAccess<'a> for Entries<'_, 'a, I> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'a>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        let Some(entry) = self.pending.next() else {
            return Ok(None);
        };
        self.current = entry;
        seed.deserialize(BorrowedStrDeserializer::new(entry.0))
            .map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value, Error> {
        match self.current {
            (name, Ok(view)) => seed
                .deserialize(self.deserializer.at(view))
                .map_err(|error| error.within(name)),
            (_, Err(text)) => seed.deserialize(BorrowedStrDeserializer::new(text)),
        }
    }
}

pub(super) struct Sequence<'d, 'a, I> {
    deserializer: &'d mut Deserializer<'a>,
    views: I,
    taken: usize,
}

impl<'d, 'a, I: ExactSizeIterator<Item = View<'a>>> Sequence<'d, 'a, I> {
    /// A tuple that takes fewer elements than there are is an error, so that none is dropped unnoticed.
    pub(super) fn visit<V: Visitor<'a>>(
        deserializer: &'d mut Deserializer<'a>,
        views: I,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let (len, mut sequence) = (
            views.len(),
            Self {
                deserializer,
                views,
                taken: 0,
            },
        );
        let value = visitor.visit_seq(&mut sequence)?;
        if sequence.taken == len {
            Ok(value)
        } else {
            Err(ErrorKind::WrongLength {
                expected: len,
                found: sequence.taken,
            }
            .into())
        }
    }
}

impl<'a, I: ExactSizeIterator<Item = View<'a>>> de::SeqAccess<'a> for Sequence<'_, 'a, I> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'a>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        let Some(view) = self.views.next() else {
            return Ok(None);
        };
        self.taken += 1;
        seed.deserialize(self.deserializer.at(view))
            .map(Some)
            .map_err(|error| error.within_element(self.taken - 1))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.views.len())
    }
}

/// A variant as a Rust enum.
pub(super) struct Tagged<'d, 'a> {
    pub(super) name: &'a str,
    pub(super) content: &'d mut Deserializer<'a>,
}

impl<'a> de::EnumAccess<'a> for Tagged<'_, 'a> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'a>>(self, seed: V) -> Result<(V::Value, Self), Error> {
        Ok((
            seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name))?,
            self,
        ))
    }
}

impl<'a> de::VariantAccess<'a> for Tagged<'_, 'a> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<T::Value, Error> {
        seed.deserialize(self.content)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.content.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'a>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.content.deserialize_struct("", fields, visitor)
    }
}

/// One flag of a bitmask.
pub(super) enum Item<'a> {
    Name(&'a str),
    Bit(u32),
}

impl<'a> IntoDeserializer<'a, Error> for Item<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> de::Deserializer<'a> for Item<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::Name(name) => visitor.visit_borrowed_str(name),
            Self::Bit(bit) => visitor.visit_u32(bit),
        }
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::Name(name) => visitor.visit_borrowed_str(name),
            Self::Bit(bit) => visitor.visit_string(bit.to_string()),
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self {
            Self::Name(name) => visitor.visit_enum(BorrowedStrDeserializer::new(name)),
            Self::Bit(bit) => visitor.visit_enum(bit.to_string().into_deserializer()),
        }
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
