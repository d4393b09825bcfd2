//! Whether two values are the same, whatever their layouts.

use super::{Data, Elements, Fields, View};
use crate::value::is_same_type;
use crate::{Error, JsonStyle};

impl View<'_> {
    /// Compares by the names of fields and of enum values, and stops at the first difference.
    ///
    /// Both must have passed [`extent`](Self::extent) or be part of a [`Value`](crate::Value),
    /// which bounds the work by their size.
    #[doc(hidden)]
    pub fn equals(self, other: View<'_>) -> Result<bool, Error> {
        let has_same_type = is_same_type(self.ty(), other.ty());
        let node = self.node();
        // Different bytes prove nothing, because padding is not part of the value.
        if has_same_type && !node.needs_walk && self.raw()[..node.size] == other.raw()[..node.size]
        {
            return Ok(true);
        }
        Ok(match (self.data()?, other.data()?) {
            (Data::Struct(a), Data::Struct(b)) => fields_equal(a, &b, has_same_type)?,
            (Data::Array(a), Data::Array(b)) => elements_equal(a, b)?,
            (Data::Optional(Some(a)), Data::Optional(Some(b))) => a.equals(b)?,
            (Data::Variant(Some(a)), Data::Variant(Some(b))) => {
                a.ty().hash() == b.ty().hash() && a.equals(b)?
            }
            (Data::Optional(None), Data::Optional(None))
            | (Data::Variant(None), Data::Variant(None)) => true,
            (Data::Optional(_), Data::Optional(_)) | (Data::Variant(_), Data::Variant(_)) => false,
            (Data::Bool(_), Data::Bool(_)) => self.raw()[0] == other.raw()[0],
            (Data::Unsigned(a), Data::Unsigned(b)) => a == b,
            (Data::Signed(a), Data::Signed(b)) => a == b,
            (Data::F32(a), Data::F32(b)) => a.to_bits() == b.to_bits(),
            (Data::Guid(a) | Data::Reference(a), Data::Guid(b) | Data::Reference(b)) => a == b,
            (Data::Text(a), Data::Text(b)) => a == b,
            (Data::Enum { name: Some(a), .. }, Data::Enum { name: Some(b), .. }) => a == b,
            // The remaining kinds are rare, as is a field whose type has changed between builds.
            _ => self.to_json(JsonStyle::Compact)? == other.to_json(JsonStyle::Compact)?,
        })
    }
}

fn fields_equal(a: Fields<'_>, b: &Fields<'_>, has_same_type: bool) -> Result<bool, Error> {
    if a.len() != b.len() {
        return Ok(false);
    }
    for ((name, field), (other_name, other)) in a.zip(b.clone()) {
        let other = if has_same_type || name == other_name {
            Some(other)
        } else {
            b.get(name)
        };
        match other {
            Some(other) if field.equals(other)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn elements_equal(a: Elements<'_>, b: Elements<'_>) -> Result<bool, Error> {
    if a.len() != b.len() {
        return Ok(false);
    }
    if let (Some(a), Some(b)) = (a.as_bytes(), b.as_bytes()) {
        return Ok(a == b);
    }
    let node = a.first.node();
    if is_same_type(a.ty(), b.ty()) && !node.needs_walk {
        let len = a.len() * node.size;
        if a.first.raw()[..len] == b.first.raw()[..len] {
            return Ok(true);
        }
    }
    for (element, other) in a.zip(b) {
        if !element.equals(other)? {
            return Ok(false);
        }
    }
    Ok(true)
}
