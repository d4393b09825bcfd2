//! Selecting an array's element by a key.

use std::borrow::Cow;

use gamearc_core::Guid;
use gamearc_core::text::wording;

use super::{Data, View};
use crate::error::excerpt;
use crate::{Error, ErrorKind, path};

/// How many matches the error about an ambiguous key lists.
const MOST_LISTED: usize = 12;

impl<'a> View<'a> {
    /// Returns the text by which a path names this value as a key: a string, a number, a GUID, an
    /// enum's name, the type that a variant holds, or one of those in a struct of one field.
    ///
    /// `None` for any other value.
    #[doc(hidden)]
    pub fn label(self) -> Option<Cow<'a, str>> {
        Some(match self.data().ok()? {
            Data::Text(bytes) => String::from_utf8_lossy(bytes),
            Data::Enum {
                name: Some(name), ..
            } => name.into(),
            Data::Variant(Some(held)) => held.ty().qualified_name().into(),
            Data::Enum { number, .. } => number.to_string().into(),
            Data::Unsigned(number) => number.to_string().into(),
            Data::Signed(number) => number.to_string().into(),
            Data::F32(number) => number.to_string().into(),
            Data::F64(number) => number.to_string().into(),
            Data::Bool(value) => value.to_string().into(),
            Data::Guid(guid) | Data::Reference(guid) => guid.to_string().into(),
            Data::Optional(Some(inner)) => inner.label()?,
            Data::Struct(mut fields) if fields.len() == 1 => fields.next()?.1.label()?,
            _ => return None,
        })
    }

    /// Returns the position of the one element of this array whose [label](Self::label) at the path
    /// `field` is `value`.
    #[doc(hidden)]
    pub fn position_of_key(self, field: &str, value: &str) -> Result<usize, Error> {
        let elements = self.elements()?;
        let guid = value.parse::<Guid>().ok();
        let mut positions = Vec::new();
        let mut has_field = false;
        let mut first_failure = None;
        for (position, element) in elements.clone().enumerate() {
            match element.get(field) {
                Ok(key) if key.has_label(value, guid) => positions.push(position),
                Ok(_) => has_field = true,
                // The elements of an array of variants need not all have the field.
                Err(failure) => drop(first_failure.get_or_insert(failure)),
            }
        }
        let key = || excerpt(path::key_step(field, value).trim_matches(['[', ']']));
        match (&positions[..], first_failure) {
            ([only], _) => Ok(*only),
            ([], Some(failure)) if !has_field => Err(failure),
            ([], _) => {
                let labels = elements.filter_map(|element| element.get(field).ok()?.label());
                let labels: Vec<_> = labels.collect();
                let hint = wording::hint(value, labels.iter().map(AsRef::as_ref));
                Err(ErrorKind::NoSuchKey { key: key(), hint }.into())
            }
            _ => {
                positions.truncate(MOST_LISTED);
                let key = key();
                Err(ErrorKind::AmbiguousKey { key, positions }.into())
            }
        }
    }

    /// `guid` is `wanted` as a GUID, if it is one.
    fn has_label(self, wanted: &str, guid: Option<Guid>) -> bool {
        match self.data() {
            Ok(Data::Guid(found) | Data::Reference(found)) => Some(found) == guid,
            Ok(Data::Variant(Some(held))) if held.ty().name() == wanted => true,
            _ => self.label().is_some_and(|label| label == wanted),
        }
    }
}
