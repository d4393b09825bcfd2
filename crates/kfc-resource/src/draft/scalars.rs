//! Storing a single value in a draft, or saying why it does not fit.

use gamearc_core::Guid;
use gamearc_core::text::wording;

use super::Draft;
use crate::error::excerpt;
use crate::registry::Registry;
use crate::registry::node::{Int, Names, Node, Shape};
use crate::scalar::{Misfit, Scalar};
use crate::{Error, ErrorKind};

impl Draft<'_> {
    /// The error for finding something else where a value of `node` belongs.
    #[cold]
    pub(crate) fn wrong(&self, node: &Node, found: impl Into<String>) -> Error {
        match node.shape {
            Shape::Editor | Shape::Broken(..) => self.registry.unusable(node),
            _ => Error::mismatch(expectation(self.registry, node), found),
        }
    }

    /// Stores `scalar` as the value of `node` whose zeroed bytes are at `at`.
    pub(crate) fn put_scalar(
        &mut self,
        node: &Node,
        at: usize,
        scalar: Scalar<'_>,
    ) -> Result<(), Error> {
        let bits = match (&node.shape, scalar) {
            (shape, Scalar::Null) if shape.can_be_null() => return Ok(()),
            (Shape::Text, Scalar::Text(text)) => return self.put_text(at, text.as_bytes()),
            (Shape::Guid | Shape::Reference, Scalar::Text(text)) => {
                let Ok(guid) = text.trim().parse::<Guid>() else {
                    return Err(self.wrong(node, scalar.describe()));
                };
                self.put(at, &guid.to_bytes());
                return Ok(());
            }
            (Shape::Bool, _) => scalar.to_bool(),
            (Shape::Enum(int, names), Scalar::Text(text)) => {
                self.enum_bits(node, *int, names, text)
            }
            (Shape::Int(int) | Shape::Enum(int, _) | Shape::Mask(int, _), _) => scalar.to_int(*int),
            (Shape::F32, _) => scalar.to_f32(),
            (Shape::F64, _) => scalar.to_f64(),
            _ => Err(Misfit::WrongKind),
        };
        match bits {
            Ok(bits) => {
                self.put_bits(at, node.size as u8, bits);
                Ok(())
            }
            Err(Misfit::WrongKind) => Err(self.wrong(node, scalar.describe())),
            Err(Misfit::Invalid(error)) => Err(error),
        }
    }

    /// The value of an enum that `text` gives: a name, or else a number in quotes.
    fn enum_bits(&self, node: &Node, int: Int, names: &Names, text: &str) -> Result<u64, Misfit> {
        if let Some(bits) = names.bits_of(text) {
            return Ok(bits);
        }
        match Scalar::Text(text).to_int(int) {
            Err(Misfit::WrongKind) => self.in_any_case(node, names, text).map_err(Misfit::Invalid),
            number => number,
        }
    }

    /// The mask for one element of a bitmask's array, which is a flag's name or a bit's number.
    pub(crate) fn flag(
        &self,
        node: &Node,
        names: &Names,
        scalar: Scalar<'_>,
    ) -> Result<u64, Error> {
        let bit = if let Scalar::Text(name) = scalar
            && let Some(bit) = names.bits_of(name)
        {
            bit.into()
        } else if let Some(number) = scalar.to_whole() {
            number
        } else if let Scalar::Text(name) = scalar {
            self.in_any_case(node, names, name)?.into()
        } else {
            let expected = "a flag's name or a bit's number";
            return Err(Error::mismatch(expected, scalar.describe()));
        };
        let last_bit = 8 * node.size as i128 - 1;
        if !(0..=last_bit).contains(&bit) {
            return Err(scalar.out_of_range(0, last_bit));
        }
        Ok(1 << bit)
    }

    /// The value of the name `wanted`, ignoring case, if that is unambiguous.
    #[cold]
    fn in_any_case(&self, node: &Node, names: &Names, wanted: &str) -> Result<u64, Error> {
        let fitting: Vec<_> = names
            .all
            .iter()
            .filter(|name| name.text.eq_ignore_ascii_case(wanted.trim()))
            .collect();
        let hint = match fitting.first() {
            Some(first) if fitting.iter().all(|name| name.bits == first.bits) => {
                return Ok(first.bits);
            }
            Some(_) => {
                let choices = wording::listed(fitting.iter().map(|name| &*name.text));
                format!("write one of {choices}")
            }
            None => wording::hint(wanted, names.texts()),
        };
        Err(Error::from(ErrorKind::UnknownName {
            owner: self.registry.name_of(node),
            name: excerpt(wanted),
            hint,
        }))
    }
}

/// What a value of `node` looks like, for a message.
fn expectation(registry: &Registry, node: &Node) -> String {
    match &node.shape {
        Shape::Unit => "null".to_owned(),
        Shape::Bool => "true or false".to_owned(),
        Shape::Int(int) => {
            let range = int.range();
            format!("a whole number from {} to {}", range.start(), range.end())
        }
        Shape::F32 | Shape::F64 => "a number such as 1.5".to_owned(),
        Shape::Enum(_, names) => format!("one of {}", wording::listed(names.texts())),
        Shape::Mask(_, names) => {
            format!("an array of flags from {}", wording::listed(names.texts()))
        }
        Shape::Guid | Shape::Reference => {
            "a GUID such as \"00112233-4455-6677-8899-aabbccddeeff\", or null".to_owned()
        }
        Shape::Text => "text in quotes".to_owned(),
        Shape::Array { len, .. } => format!("an array of length {len}"),
        Shape::List(_) => "an array".to_owned(),
        Shape::Optional(_) => "a value or null".to_owned(),
        Shape::Variant(_) => "an object with `$type` and `$value`, or null".to_owned(),
        Shape::Struct(_) | Shape::Editor | Shape::Broken(..) => {
            format!("an object with the fields of `{}`", registry.name_of(node))
        }
    }
}
