//! Whether two values are the same, whatever their layouts.

use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Error, JsonStyle, View};

/// Compares by the names of fields and of enum values, and stops at the first difference.
pub(crate) fn is_equal(a: View<'_>, b: View<'_>) -> Result<bool, Error> {
    Ok(match (a.data()?, b.data()?) {
        (Data::Struct(a), Data::Struct(b)) => {
            if a.len() != b.len() {
                return Ok(false);
            }
            for ((name, field), (other_name, other)) in a.zip(b.clone()) {
                let other = if name == other_name {
                    Some(other)
                } else {
                    b.get(name)
                };
                match other {
                    Some(other) if is_equal(field, other)? => {}
                    _ => return Ok(false),
                }
            }
            true
        }
        (Data::Array(a), Data::Array(b)) => {
            if let (Some(a), Some(b)) = (a.as_bytes(), b.as_bytes()) {
                return Ok(a == b);
            }
            if a.len() != b.len() {
                return Ok(false);
            }
            for (element, other) in a.zip(b) {
                if !is_equal(element, other)? {
                    return Ok(false);
                }
            }
            true
        }
        (Data::Optional(Some(a)), Data::Optional(Some(b))) => is_equal(a, b)?,
        (Data::Variant(Some(a)), Data::Variant(Some(b))) => {
            a.ty().hash() == b.ty().hash() && is_equal(a, b)?
        }
        (Data::Optional(None), Data::Optional(None))
        | (Data::Variant(None), Data::Variant(None))
        | (Data::Bool(false), Data::Bool(false)) => true,
        (Data::Optional(_), Data::Optional(_)) | (Data::Variant(_), Data::Variant(_)) => false,
        (Data::Unsigned(a), Data::Unsigned(b)) => a == b,
        (Data::Signed(a), Data::Signed(b)) => a == b,
        (Data::F32(a), Data::F32(b)) => a.to_bits() == b.to_bits(),
        (Data::Guid(a) | Data::Reference(a), Data::Guid(b) | Data::Reference(b)) => a == b,
        (Data::Text(a), Data::Text(b)) => a == b,
        (Data::Enum { name: Some(a), .. }, Data::Enum { name: Some(b), .. }) => a == b,
        // The rare rest, and a field whose type has changed between builds.
        _ => a.to_json(JsonStyle::Compact)? == b.to_json(JsonStyle::Compact)?,
    })
}
