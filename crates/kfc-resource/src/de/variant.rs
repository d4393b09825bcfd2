//! A variant as a map, for Rust types that do not say which keys they want.
//!
//! In JSON a variant's fields are inside `$value`. With `tag` or `flatten`, a Rust type may look
//! for them beside `$type`, miss them, and take its defaults. Serde copies such a map into a buffer
//! before the type sees it, so we cannot watch that happen.
//!
//! To detect it, a successful read is followed by a *trial* read. The trial offers each key that
//! the first read did not offer twice, with a decoy as its value. A type that ignores the key, or
//! accepts every key as a map does, succeeds. One that looks for the key raises an error.

use std::cell::Cell;
use std::vec;

use serde::de::{self, Deserialize, DeserializeSeed, MapAccess, Visitor};

use super::Deserializer;
use super::access::{Entries, Entry};
use super::label::Label;
use crate::json::{TYPE_KEY, VALUE_KEY};
use crate::{Error, ErrorKind, View};

/// Any number will do that is easy to recognise in a message.
const DECOY: u64 = 0xdec0_dec0_dec0_dec0;

/// What a type has done with the decoys so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reaction {
    None,
    /// It has refused a key without looking for it, as `deny_unknown_fields` does.
    Refused,
    /// It has taken a decoy for one of its fields.
    Taken,
}

impl Reaction {
    /// What one of serde's messages shows.
    fn of(message: &str) -> Self {
        let is_unknown_key = message.starts_with("unknown field")
            || message.ends_with(r#"expected "$type" or "$value""#);
        if is_unknown_key {
            Self::Refused
        } else if message.starts_with("duplicate field") || message.contains(&DECOY.to_string()) {
            Self::Taken
        } else {
            Self::None
        }
    }
}

thread_local! {
    /// Noted whenever an error is raised. The result of a trial does not always tell, as `untagged`
    /// and a flattened `Option` swallow errors.
    static REACTION: Cell<Reaction> = const { Cell::new(Reaction::None) };
}

impl de::Error for Error {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        let message = message.to_string();
        REACTION.set(REACTION.get().max(Reaction::of(&message)));
        ErrorKind::Serde(message).into()
    }
}

/// Where a [`Reader::Derived`] is given a variant's fields. Other readers get the JSON form.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Form {
    /// Inside `$value`.
    #[default]
    Json,
    /// Beside `$type`.
    Inline,
}

/// What reads a variant's map. It is recognised by the way in which it asks for `$type`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reader {
    /// A map or a `serde_json::Value`, which keeps every key.
    Map,
    /// A struct with `flatten`, or an enum with `tag`.
    Derived,
    /// Serde's buffer, from which any type may read later.
    Buffer,
}

/// How one run of `Deserialize` presents variants, and which readers it has met.
#[derive(Debug, Default)]
pub(super) struct Pass {
    form: Form,
    is_trial: bool,
    met_derived: bool,
    met_buffer: bool,
}

/// Reads `view` with its variants in the JSON form or, if `T` does not fit that, inline.
pub(super) fn read<'a, T: Deserialize<'a>>(view: View<'a>) -> Result<T, Error> {
    let mut deserializer = Deserializer::new(view);
    let result = T::deserialize(&mut deserializer);
    let pass = deserializer.pass;
    if !pass.met_derived && !pass.met_buffer {
        return result;
    }
    let fits_json_form = result.is_ok();
    let json_error = match confirm(result, view, Form::Json) {
        Err(error) if pass.met_derived => error,
        result => return result,
    };
    let mut deserializer = Deserializer::new(view);
    deserializer.pass.form = Form::Inline;
    match confirm(T::deserialize(&mut deserializer), view, Form::Inline) {
        // The type does want the JSON form, so its first error is the real one.
        Err(error) if is_about_value_key(&error) => Err(json_error),
        Err(error) if fits_json_form => Err(explain_inline_form(error)),
        result => result,
    }
}

/// Adds to serde's complaint about the inline form why that form was offered. Without this, the
/// error makes no sense for a type that `serde_json` can read.
fn explain_inline_form(error: Error) -> Error {
    let ErrorKind::Serde(message) = error.kind() else {
        return error;
    };
    let explained = format!(
        "{message}. The Rust type uses `flatten` or `tag` to take keys beside `$type`, so it was \
         given the variant's fields there, and one of them does not fit. To get the fields inside \
         `$value`, as in JSON, use a field with `#[serde(rename = \"$value\")]` instead of \
         `flatten`, or add `content = \"$value\"` to `tag`"
    );
    Error::from(ErrorKind::Serde(explained)).within(error.path())
}

/// Passes `result` on, unless a trial shows that `T` looks for keys that `form` lacks.
fn confirm<'a, T: Deserialize<'a>>(
    result: Result<T, Error>,
    view: View<'a>,
    form: Form,
) -> Result<T, Error> {
    let value = result?;
    let mut deserializer = Deserializer::new(view);
    deserializer.pass.form = form;
    deserializer.pass.is_trial = true;

    // The caller's own `Deserialize` may read another view, so trials can nest.
    let outer_reaction = REACTION.replace(Reaction::None);
    let trial = T::deserialize(&mut deserializer);
    let misses_fields = match REACTION.replace(outer_reaction) {
        Reaction::None => trial.is_err(),
        Reaction::Refused => false,
        Reaction::Taken => true,
    };
    if misses_fields {
        return Err(Error::mismatch(
            "a type that reads a variant's fields from `$value`, as an enum with \
             `#[serde(tag = \"$type\", content = \"$value\")]` does",
            "one that looks for them beside `$type`, inside `flatten`, `tag` or `untagged`",
        ));
    }
    Ok(value)
}

fn is_about_value_key(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Serde(message) if message.contains("`$value`"))
}

/// A variant's map: `$type`, and then the entries that suit its reader.
pub(super) struct VariantEntries<'d, 'a> {
    held: View<'a>,
    stage: Stage,
    /// Empty until `$type` has been read.
    rest: Entries<'d, 'a, vec::IntoIter<Entry<'a>>>,
}

#[derive(Clone, Copy)]
enum Stage {
    TypeKey,
    /// With the way in which the key was asked for.
    TypeName(Request),
    Rest,
}

impl<'d, 'a> VariantEntries<'d, 'a> {
    pub(super) fn new(deserializer: &'d mut Deserializer<'a>, held: View<'a>) -> Self {
        Self {
            held,
            stage: Stage::TypeKey,
            rest: Entries::new(deserializer, vec::IntoIter::default()),
        }
    }

    /// The entries after `$type`.
    fn entries_for(&mut self, reader: Reader) -> Vec<Entry<'a>> {
        let value = Entry::Field(VALUE_KEY, self.held);
        let pass = &mut self.rest.deserializer.pass;
        match reader {
            Reader::Map => return vec![value],
            Reader::Derived => pass.met_derived = true,
            Reader::Buffer => pass.met_buffer = true,
        }
        let mut entries = Vec::new();
        let mut absent_keys = Vec::new();
        if reader == Reader::Derived
            && pass.form == Form::Inline
            && let Ok(fields) = self.held.fields()
        {
            entries.extend(fields.map(Entry::of_field));
            absent_keys.push(VALUE_KEY);
        } else {
            entries.push(value);
            absent_keys.extend(self.held.ty().fields().map(|field| field.name));
        }
        if pass.is_trial {
            for key in absent_keys {
                entries.extend([Entry::Number(key, DECOY); 2]);
            }
        }
        entries
    }
}

impl<'a> MapAccess<'a> for VariantEntries<'_, 'a> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'a>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        match self.stage {
            Stage::TypeKey => {
                let (key, request) = observe(seed, TYPE_KEY)?;
                self.stage = Stage::TypeName(request);
                return Ok(Some(key));
            }
            // The reader has skipped the name, as only a hand-written one would.
            Stage::TypeName(_) => {
                self.rest.pending = self.entries_for(Reader::Map).into_iter();
                self.stage = Stage::Rest;
            }
            Stage::Rest => {}
        }
        self.rest.next_key_seed(seed)
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value, Error> {
        let Stage::TypeName(key_request) = self.stage else {
            return self.rest.next_value_seed(seed);
        };
        let (name, name_request) = observe(seed, self.held.ty().qualified_name())?;
        let reader = match (key_request, name_request) {
            (Request::Text, _) => Reader::Map,
            (Request::Identifier, _) | (_, Request::Identifier) => Reader::Derived,
            (Request::Anything, _) => Reader::Buffer,
        };
        self.rest.pending = self.entries_for(reader).into_iter();
        self.stage = Stage::Rest;
        Ok(name)
    }
}

/// What a reader asked a deserializer for.
#[derive(Clone, Copy)]
enum Request {
    Text,
    /// The name of one of its own fields or variants.
    Identifier,
    Anything,
}

/// Gives `text` to `seed`, and says how it was asked for.
fn observe<'a, S: DeserializeSeed<'a>>(
    seed: S,
    text: &'a str,
) -> Result<(S::Value, Request), Error> {
    let mut request = Request::Text;
    let value = seed.deserialize(Observer {
        text,
        request: &mut request,
    })?;
    Ok((value, request))
}

struct Observer<'r, 'a> {
    text: &'a str,
    request: &'r mut Request,
}

impl<'a> de::Deserializer<'a> for Observer<'_, 'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        *self.request = Request::Anything;
        visitor.visit_borrowed_str(self.text)
    }

    fn deserialize_identifier<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        *self.request = Request::Identifier;
        visitor.visit_borrowed_str(self.text)
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_str(self.text)
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_str(self.text)
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        Label::Name(self.text).deserialize_enum(name, variants, visitor)
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf
        unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
