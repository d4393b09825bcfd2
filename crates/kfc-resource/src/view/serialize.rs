//! A view as serde data, in the shape of the JSON form.

use serde::ser::{Error, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};

use super::{Data, Flags, View};
use crate::Type;
use crate::json::{STORED_KEY, TYPE_KEY, VALUE_KEY, spelling};

/// Lets a view be [set](crate::Value::set) into another value, or go to any serde format.
///
/// Fields, enum values, flags and a variant's type are written by name, so the other value may be
/// from another build. `serde_json` gets NaN and the infinities as text, as in the JSON form. It
/// gets an optional that holds a null as an empty one; only [`View::to_json`] keeps every bit.
impl Serialize for View<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.extent().map_err(S::Error::custom)?;
        Checked(*self).serialize(serializer)
    }
}

fn is_serde_json<S: Serializer>() -> bool {
    spelling::is_same_type::<S::Error, serde_json::Error>()
}

/// A view whose blobs do not overlap, so that going through all of it ends.
struct Checked<'a>(View<'a>);

impl Serialize for Checked<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let view = self.0;
        match view.data().map_err(S::Error::custom)? {
            Data::Unit | Data::Variant(None) => serializer.serialize_unit(),
            Data::Bool(_) if view.raw()[0] > 1 => {
                serializer.serialize_str(&spelling::odd_bool(view.raw()[0]))
            }
            Data::Bool(value) => serializer.serialize_bool(value),
            Data::Unsigned(number) => serializer.serialize_u64(number),
            Data::Signed(number) => serializer.serialize_i64(number),
            Data::F32(value) if !value.is_finite() && is_serde_json::<S>() => {
                serializer.serialize_str(&spelling::non_finite_f32(value))
            }
            Data::F64(value) if !value.is_finite() && is_serde_json::<S>() => {
                serializer.serialize_str(&spelling::non_finite_f64(value))
            }
            Data::F32(value) => serializer.serialize_f32(value),
            Data::F64(value) => serializer.serialize_f64(value),
            Data::Enum {
                name: Some(name), ..
            } => serializer.serialize_str(name),
            Data::Enum { number, .. } if number < 0 => serializer.serialize_i64(number as i64),
            Data::Enum { number, .. } => serializer.serialize_u64(number as u64),
            Data::Flags(flags) => serialize_flags(flags, serializer),
            Data::Guid(guid) | Data::Reference(guid) if guid.is_nil() => {
                serializer.serialize_unit()
            }
            Data::Guid(guid) | Data::Reference(guid) => guid.serialize(serializer),
            Data::Text(bytes) => match str::from_utf8(bytes) {
                Ok(text) => serializer.serialize_str(text),
                Err(_) => serializer.serialize_bytes(bytes),
            },
            Data::Struct(fields) => {
                serializer.collect_map(fields.map(|(name, field)| (name, Self(field))))
            }
            Data::Array(elements) => serializer.collect_seq(elements.map(Self)),
            Data::Optional(inner) => inner.map(Self).serialize(serializer),
            Data::Variant(Some(held)) => serialize_variant(view.ty(), held, serializer),
        }
    }
}

fn serialize_flags<S: Serializer>(flags: Flags<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    let count = flags.bits().count_ones() as usize;
    let mut list = serializer.serialize_seq(Some(count))?;
    for name in flags.names() {
        list.serialize_element(name)?;
    }
    for bit in flags.unnamed() {
        list.serialize_element(&bit)?;
    }
    list.end()
}

fn serialize_variant<S: Serializer>(
    variant: Type<'_>,
    held: View<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let base = variant.inner();
    let looks_empty = base.is_some_and(|base| base.means_empty_variant(held.ty()));
    let mut map = serializer.serialize_map(Some(2 + usize::from(looks_empty)))?;
    map.serialize_entry(TYPE_KEY, held.ty().qualified_name())?;
    if looks_empty {
        map.serialize_entry(STORED_KEY, &true)?;
    }
    map.serialize_entry(VALUE_KEY, &Checked(held))?;
    map.end()
}
