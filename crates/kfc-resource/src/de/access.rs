//! How serde steps through structs, arrays and enums.

use std::{slice, vec};

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer as _, Visitor};

use super::Deserializer;
use super::label::Label;
use crate::view::Fields;
use crate::{Error, ErrorKind, View};

/// One key of a map, with its value.
#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    /// A struct's field, or a variant's `$value`.
    Field(&'a str, View<'a>),
    /// A variant's `$type`.
    Text(&'a str, &'a str),
    /// A key that is offered only to learn whether the caller's type takes it.
    Number(&'a str, u64),
}

impl<'a> Entry<'a> {
    pub(super) fn of_field((name, view): (&'a str, View<'a>)) -> Self {
        Self::Field(name, view)
    }

    fn key(self) -> &'a str {
        match self {
            Self::Field(key, _) | Self::Text(key, _) | Self::Number(key, _) => key,
        }
    }
}

/// A series of entries as a serde map.
pub(super) struct Entries<'d, 'a, I> {
    pub(super) deserializer: &'d mut Deserializer<'a>,
    pub(super) pending: I,
    /// The entry whose key was handed out last.
    current: Option<Entry<'a>>,
}

impl<'d, 'a, I> Entries<'d, 'a, I> {
    pub(super) fn new(deserializer: &'d mut Deserializer<'a>, pending: I) -> Self {
        Self {
            deserializer,
            pending,
            current: None,
        }
    }
}

impl<'a, I: Iterator<Item = Entry<'a>>> de::MapAccess<'a> for Entries<'_, 'a, I> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'a>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        self.current = self.pending.next();
        match self.current {
            Some(entry) => seed.deserialize(Label::Name(entry.key())).map(Some),
            None => Ok(None),
        }
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value, Error> {
        match self.current {
            Some(Entry::Field(name, view)) => seed
                .deserialize(self.deserializer.at(view))
                .map_err(|error| error.within(name)),
            Some(Entry::Text(_, text)) => seed.deserialize(Label::Name(text)),
            Some(Entry::Number(_, number)) => {
                seed.deserialize(de::value::U64Deserializer::new(number))
            }
            None => Err(de::Error::custom(
                "a map's value was requested before its key",
            )),
        }
    }
}

/// The entries for a Rust struct. They are one type, so that its visitor is compiled once.
pub(super) enum StructEntries<'a> {
    OfStruct(WantedFields<'a>),
    OfVariant(vec::IntoIter<Entry<'a>>),
}

impl<'a> Iterator for StructEntries<'a> {
    type Item = Entry<'a>;

    #[inline]
    fn next(&mut self) -> Option<Entry<'a>> {
        match self {
            Self::OfStruct(fields) => fields.next(),
            Self::OfVariant(entries) => entries.next(),
        }
    }
}

/// The fields that a Rust struct names, and then one that it does not name, if there is any.
///
/// That one is all that `deny_unknown_fields` needs, and the others cost nothing.
pub(super) struct WantedFields<'a> {
    fields: Fields<'a>,
    wanted: &'static [&'static str],
    pending: slice::Iter<'static, &'static str>,
    /// How many of the fields may still be unknown to the Rust struct.
    unclaimed: usize,
}

impl<'a> WantedFields<'a> {
    #[inline]
    pub(super) fn new(fields: Fields<'a>, wanted: &'static [&'static str]) -> Self {
        Self {
            unclaimed: fields.len(),
            fields,
            wanted,
            pending: wanted.iter(),
        }
    }
}

impl<'a> Iterator for WantedFields<'a> {
    type Item = Entry<'a>;

    #[inline]
    fn next(&mut self) -> Option<Entry<'a>> {
        for &name in &mut self.pending {
            if let Some(view) = self.fields.get(name) {
                self.unclaimed = self.unclaimed.saturating_sub(1);
                return Some(Entry::Field(name, view));
            }
        }
        if self.unclaimed == 0 {
            return None;
        }
        self.unclaimed = 0;
        let unknown = self.fields.find(|(name, _)| !self.wanted.contains(name));
        unknown.map(Entry::of_field)
    }
}

/// The elements of an array, or the fields of a struct, as a serde sequence.
pub(super) struct Sequence<'d, 'a, I> {
    deserializer: &'d mut Deserializer<'a>,
    views: I,
    taken: usize,
}

impl<'d, 'a, I: ExactSizeIterator<Item = View<'a>>> Sequence<'d, 'a, I> {
    /// Hands `views` to `visitor`. A tuple that takes only some of them is an error, so that none
    /// is dropped unnoticed.
    pub(super) fn visit<V: Visitor<'a>>(
        deserializer: &'d mut Deserializer<'a>,
        views: I,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let expected = views.len();
        let mut sequence = Self {
            deserializer,
            views,
            taken: 0,
        };
        let value = visitor.visit_seq(&mut sequence)?;
        let found = sequence.taken;
        if found != expected {
            return Err(ErrorKind::WrongLength { expected, found }.into());
        }
        Ok(value)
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
        let index = self.taken;
        self.taken += 1;
        match seed.deserialize(self.deserializer.at(view)) {
            Ok(element) => Ok(Some(element)),
            Err(error) => Err(error.within_element(index)),
        }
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
        let variant = seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name))?;
        Ok((variant, self))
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
