//! Reading a resource into the caller's own types.

mod access;
mod label;
mod variant;

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{self, Deserialize, IntoDeserializer, Unexpected, Visitor};

use self::access::{Entries, Entry, Sequence, StructEntries, Tagged, WantedFields};
use self::label::Label;
use self::variant::{Pass, VariantEntries};
use crate::Error;
use crate::blob::Budget;
use crate::json::{TYPE_KEY, VALUE_KEY, spelling};
use crate::registry::node::Shape;
use crate::view::{Data, View};

impl<'a> View<'a> {
    /// Deserializes the value into your own type. A plain struct reads only the fields that it
    /// names, and can borrow strings and byte arrays.
    ///
    /// The result is the same as reading the [JSON form](Self::to_json) with `serde_json`, and
    /// serde's attributes have their usual meaning. These additional forms are accepted:
    ///
    /// | resource | also reads into |
    /// |---|---|
    /// | struct | a tuple or array of all its fields |
    /// | enum, bitmask | a number |
    /// | nil GUID or reference | a [`Guid`](crate::Guid) or a string, and not only `None` |
    /// | variant | an enum whose variants have the types' short or qualified names |
    /// | variant | a struct with fields of the type that it holds, and optionally `$type` |
    /// | variant | an enum with `tag = "$type"` and qualified names, or a struct with `flatten` |
    ///
    /// Some values differ from the JSON form. An empty variant is `None` or null, even where JSON
    /// writes its base. An `f32` is widened exactly: 0.1 becomes 0.10000000149011612. Where JSON
    /// has `$some`, `$bytes` or `"true(0x02)"`, a type gets the content, the bytes or `true`.
    ///
    /// # Inside `flatten`, `tag` and `untagged`
    ///
    /// Serde buffers what is inside these before your type sees it, so only the JSON form can be
    /// read there, and the additional forms above are errors. Use an `Option<Guid>`, a name for an
    /// enum, names for a bitmask, and `tag = "$type", content = "$value"` for a variant. When a
    /// variant is buffered, `T::deserialize` runs up to four times, to make sure that no field is
    /// missed. That check ends at the first buffered variant that is read with
    /// `deny_unknown_fields`.
    ///
    /// The check cannot tell a flattened map whose values have a fixed type from a struct that
    /// looks for fields beside `$type`. So such a map gets the variant's fields and not `$value`.
    /// To get `$value`, give it a field of its own, or read with a [`Deserializer`].
    ///
    /// # NaN and infinities
    ///
    /// An `f32` or `f64` gets them unchanged. A `serde_json::Value` gets the JSON form's text, such
    /// as `"NaN"`, which [`Value::set`](crate::Value::set) also accepts. Only a `serde_json::Value`
    /// inside one of the three attributes gets null for them.
    ///
    /// # Errors
    ///
    /// Fails if the type does not match the value, or if the resource is damaged. The error has the
    /// field's path.
    pub fn deserialize<T: Deserialize<'a>>(self) -> Result<T, Error> {
        variant::read(self)
    }
}

/// A [`View`] as a serde deserializer, for use with a `DeserializeSeed` or an adapter.
///
/// Prefer [`View::deserialize`], which supports more forms. With this deserializer, `flatten`,
/// `tag` and `untagged` see a variant only as `$type` and `$value`, as they do in `serde_json`. A
/// field that they expect next to `$type` is therefore missing, and gets its default if it has one.
#[derive(Debug)]
pub struct Deserializer<'a> {
    /// The value that is read next.
    view: View<'a>,
    budget: Budget,
    pass: Pass,
}

impl<'a> Deserializer<'a> {
    /// Creates a deserializer that reads `view` once. Pass it to serde as `&mut`.
    pub fn new(view: View<'a>) -> Self {
        Self {
            view,
            budget: Budget::of(&view.source),
            pass: Pass::default(),
        }
    }

    /// Moves on to `view`.
    #[inline]
    fn at(&mut self, view: View<'a>) -> &mut Self {
        self.view = view;
        self
    }

    /// Decodes one level of the value, and charges its blob to the budget.
    #[inline]
    fn data(&mut self) -> Result<Data<'a>, Error> {
        self.view.data_within(&mut self.budget)
    }

    /// The data inside any optionals that are present.
    #[inline]
    fn content(&mut self) -> Result<Data<'a>, Error> {
        loop {
            match self.data()? {
                Data::Optional(Some(inner)) => self.view = inner,
                data => return Ok(data),
            }
        }
    }

    /// Like [`content`](Self::content), but an empty variant holds its base if JSON writes it so.
    #[inline]
    fn content_or_base(&mut self) -> Result<Data<'a>, Error> {
        let data = self.content()?;
        if let Data::Variant(None) = data
            && let Some(base) = self.view.ty().inner()
            && base.is_empty_struct()
        {
            let mut held = self.view;
            held.ty = base.index();
            return Ok(Data::Variant(Some(held)));
        }
        Ok(data)
    }

    /// Hands `data` to `visitor` in the shape of the JSON form.
    fn visit<V: Visitor<'a>>(&mut self, data: Data<'a>, visitor: V) -> Result<V::Value, Error> {
        match data {
            Data::Struct(fields) => {
                visitor.visit_map(Entries::new(self, fields.map(Entry::of_field)))
            }
            Data::Variant(Some(held)) => visitor.visit_map(VariantEntries::new(self, held)),
            data => self.visit_other_than_map(data, visitor),
        }
    }

    /// The part of [`visit`](Self::visit) that a Rust struct needs. It is separate because a
    /// derived `visit_map` is large, and is compiled again for each kind of map that can reach it.
    fn visit_other_than_map<V: Visitor<'a>>(
        &mut self,
        data: Data<'a>,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match data {
            Data::Unit | Data::Optional(None) | Data::Variant(None) => visitor.visit_unit(),
            Data::Bool(value) => visitor.visit_bool(value),
            Data::Unsigned(number) => visitor.visit_u64(number),
            Data::Signed(number) => visitor.visit_i64(number),
            Data::F32(value) if !value.is_finite() && builds_json::<V>() => {
                visitor.visit_string(spelling::non_finite_f32(value))
            }
            Data::F64(value) if !value.is_finite() && builds_json::<V>() => {
                visitor.visit_string(spelling::non_finite_f64(value))
            }
            Data::F32(value) => visitor.visit_f32(value),
            Data::F64(value) => visitor.visit_f64(value),
            Data::Enum { name, number } => match name {
                Some(name) => visitor.visit_borrowed_str(name),
                None => visit_integer(number, visitor),
            },
            Data::Flags(flags) => {
                let names = flags.names().map(Label::Name);
                let bits = flags.unnamed().map(Label::Bit);
                let labels = SeqDeserializer::new(names.chain(bits));
                de::Deserializer::deserialize_any(labels, visitor)
            }
            Data::Guid(guid) | Data::Reference(guid) if guid.is_nil() => visitor.visit_unit(),
            Data::Guid(guid) | Data::Reference(guid) => visitor.visit_string(guid.to_string()),
            Data::Text(bytes) => match str::from_utf8(bytes) {
                Ok(text) => visitor.visit_borrowed_str(text),
                Err(_) => visitor.visit_borrowed_bytes(bytes),
            },
            Data::Array(elements) => Sequence::visit(self, elements, visitor),
            Data::Optional(Some(inner)) => visitor.visit_some(self.at(inner)),
            Data::Struct(_) | Data::Variant(Some(_)) => {
                Err(de::Error::invalid_type(Unexpected::Map, &visitor))
            }
        }
    }

    /// Hands a variant to a Rust struct with the fields `wanted`, which decide its form.
    fn variant_as_struct<V: Visitor<'a>>(
        &mut self,
        held: View<'a>,
        wanted: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let wants_value = wanted.contains(&VALUE_KEY);
        if !wants_value && !wanted.contains(&TYPE_KEY) {
            return de::Deserializer::deserialize_struct(self.at(held), "", wanted, visitor);
        }
        let type_entry = Entry::Text(TYPE_KEY, held.ty().qualified_name());
        let mut entries = vec![type_entry];
        if !wants_value && let Ok(fields) = held.fields() {
            entries.extend(WantedFields::new(fields, wanted));
        } else {
            entries.push(Entry::Field(VALUE_KEY, held));
        }
        let entries = StructEntries::OfVariant(entries.into_iter());
        visitor.visit_map(Entries::new(self, entries))
    }

    /// Hands the value to a Rust integer, which also takes an enum or a bitmask.
    fn integer<V: Visitor<'a>>(&mut self, visitor: V) -> Result<V::Value, Error> {
        // The usual case needs no `Data`.
        if let Shape::Int(int) = self.view.node().shape {
            return visit_integer(int.number(int.bits(self.view.raw())), visitor);
        }
        let data = self.content()?;
        match data.integer() {
            Some(number) => visit_integer(number, visitor),
            None => self.visit(data, visitor),
        }
    }
}

/// Whether `V` builds a `serde_json::Value`.
fn builds_json<'a, V: Visitor<'a>>() -> bool {
    spelling::is_same_type::<V::Value, serde_json::Value>()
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

    forward!(integer: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    forward!(integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64);
    forward!(integer: deserialize_u128 deserialize_i128);
    forward!(deserialize_any: deserialize_bool deserialize_f32 deserialize_f64);
    forward!(deserialize_any: deserialize_char deserialize_map);
    forward!(deserialize_str: deserialize_string);
    forward!(deserialize_bytes: deserialize_byte_buf);
    forward!(deserialize_ignored_any: deserialize_unit);

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.data()? {
            Data::Optional(Some(inner)) => self.at(inner).deserialize_any(visitor),
            data => self.visit(data, visitor),
        }
    }

    /// Refuses an integer, which serde would take for the position of a Rust variant.
    fn deserialize_identifier<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        let found = match self.view.content()? {
            Data::Unsigned(number) => Unexpected::Unsigned(number),
            Data::Signed(number) => Unexpected::Signed(number),
            _ => return self.deserialize_str(visitor),
        };
        Err(de::Error::invalid_type(found, &visitor))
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
                // Charges the optional's blob to the budget.
                self.data()?;
                visitor.visit_some(self.at(inner))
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
        _: &'static str,
        wanted: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let fields = match &self.view.node().shape {
            // The usual case needs no `Data`.
            Shape::Struct(members) => self.view.struct_fields(members)?,
            _ => match self.content_or_base()? {
                Data::Struct(fields) => fields,
                Data::Variant(Some(held)) => return self.variant_as_struct(held, wanted, visitor),
                data => return self.visit_other_than_map(data, visitor),
            },
        };
        let entries = StructEntries::OfStruct(WantedFields::new(fields, wanted));
        visitor.visit_map(Entries::new(self, entries))
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.content_or_base()? {
            Data::Enum { name, number } => match name {
                Some(name) => visitor.visit_enum(BorrowedStrDeserializer::new(name)),
                None => visitor.visit_enum(number.to_string().into_deserializer()),
            },
            Data::Text(bytes) => match str::from_utf8(bytes) {
                Ok(text) => visitor.visit_enum(BorrowedStrDeserializer::new(text)),
                Err(_) => visitor.visit_borrowed_bytes(bytes),
            },
            Data::Variant(Some(held)) => {
                let qualified = held.ty().qualified_name();
                let name = if variants.contains(&qualified) {
                    qualified
                } else {
                    held.ty().name()
                };
                let content = self.at(held);
                visitor.visit_enum(Tagged { name, content })
            }
            data => self.visit(data, visitor),
        }
    }

    fn is_human_readable(&self) -> bool {
        true
    }
}
