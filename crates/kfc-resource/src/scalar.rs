//! Storing a single value, under the same rules whether it comes from JSON or from serde.

use std::fmt::LowerExp;

use gamearc_core::Guid;

use crate::draft::Draft;
use crate::json::number::Number;
use crate::json::spelling::{F32_NAN, F64_NAN};
use crate::registry::Registry;
use crate::registry::node::{Int, Names, Node, Shape};
use crate::{Error, ErrorKind, suggest};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Scalar<'a> {
    Null,
    Bool(bool),
    Int(i128),
    F32(f32),
    F64(f64),
    Number(Number<'a>),
    Text(&'a str),
}

impl Scalar<'_> {
    pub(crate) fn describe(self) -> String {
        match self {
            Self::Null => "null".to_owned(),
            Self::Bool(value) => value.to_string(),
            Self::Int(value) => value.to_string(),
            Self::F32(value) => format!("{value:?}"),
            Self::F64(value) => format!("{value:?}"),
            Self::Number(number) => suggest::excerpt(number.text),
            Self::Text(text) => format!("the text {:?}", suggest::excerpt(text)),
        }
    }

    /// A number in quotes counts as the number.
    fn unquoted(self) -> Self {
        if let Self::Text(text) = self {
            Number::parse(text.trim()).map_or(self, Self::Number)
        } else {
            self
        }
    }

    /// The stored bits, if it is a whole number.
    pub(crate) fn to_int(self, int: Int) -> Option<Result<u64, Error>> {
        let whole = |value: f64| (value.fract() == 0.0).then_some(value as i128);
        let number = match self.unquoted() {
            Self::Int(number) => number,
            Self::Number(number) => number.to_integer()?,
            Self::F32(value) => whole(value.into())?,
            Self::F64(value) => whole(value)?,
            _ => return None,
        };
        let range = int.range();
        Some(if range.contains(&number) {
            Ok(int.truncate(number as u64))
        } else {
            Err(self.out_of_range(range.start(), range.end()))
        })
    }

    #[expect(
        clippy::cast_precision_loss,
        reason = "a float field takes the nearest value"
    )]
    fn to_f32(self) -> Option<Result<u64, Error>> {
        let value = match self.unquoted() {
            Self::F32(value) => return Some(Ok(value.to_bits().into())),
            Self::F64(value) if !value.is_finite() => {
                return Some(Ok((value as f32).to_bits().into()));
            }
            Self::Text(text) => {
                return special_float(text, f32::INFINITY.to_bits().into(), F32_NAN.into()).map(Ok);
            }
            Self::F64(value) => value as f32,
            Self::Int(number) => number as f32,
            Self::Number(number) => number.to_f32(),
            _ => return None,
        };
        Some(if value.is_finite() {
            Ok(value.to_bits().into())
        } else {
            Err(self.overflow(f32::MAX))
        })
    }

    #[expect(
        clippy::cast_precision_loss,
        reason = "a float field takes the nearest value"
    )]
    fn to_f64(self) -> Option<Result<u64, Error>> {
        Some(Ok(match self.unquoted() {
            Self::F32(value) => f64::from(value).to_bits(),
            Self::F64(value) => value.to_bits(),
            Self::Text(text) => special_float(text, f64::INFINITY.to_bits(), F64_NAN)?,
            Self::Int(number) => (number as f64).to_bits(),
            Self::Number(number) => match number.to_f64() {
                value if value.is_finite() => value.to_bits(),
                _ => return Some(Err(self.overflow(f64::MAX))),
            },
            _ => return None,
        }))
    }

    fn to_bool(self) -> Option<u64> {
        match self {
            Self::Bool(value) => Some(value.into()),
            Self::Text(text) if text.eq_ignore_ascii_case("true") => Some(1),
            Self::Text(text) if text.eq_ignore_ascii_case("false") => Some(0),
            Self::Text(text) if text.starts_with("true(") => {
                bits_in_brackets(text, "true").filter(|byte| (1..256).contains(byte))
            }
            _ => self.to_int(Int::BYTE)?.ok().filter(|&byte| byte <= 1),
        }
    }

    fn overflow(self, max: impl LowerExp) -> Error {
        self.out_of_range(&format!("-{max:e}"), &format!("{max:e}"))
    }

    fn out_of_range(self, min: &impl ToString, max: &impl ToString) -> Error {
        ErrorKind::OutOfRange {
            found: self.unquoted().describe(),
            min: min.to_string(),
            max: max.to_string(),
        }
        .into()
    }
}

/// The number in `NaN(0x7fc00001)`, the form of bits that JSON has no other words for.
fn bits_in_brackets(text: &str, word: &str) -> Option<u64> {
    u64::from_str_radix(
        text.strip_prefix(word)?
            .strip_prefix("(0x")?
            .strip_suffix(')')?,
        16,
    )
    .ok()
}

fn special_float(text: &str, infinity: u64, nan: u64) -> Option<u64> {
    let sign = (infinity | (infinity - 1)) + 1;
    match &*text.to_ascii_lowercase() {
        "nan" => Some(nan),
        "inf" | "+inf" | "infinity" => Some(infinity),
        "-inf" | "-infinity" => Some(infinity | sign),
        _ => bits_in_brackets(text, "NaN")
            .filter(|bits| (infinity + 1..sign).contains(&(bits & !sign))),
    }
}

/// What a value of `node` looks like, for messages.
pub(crate) fn expectation(registry: &Registry, node: &Node) -> String {
    match &node.shape {
        Shape::Unit => "null".to_owned(),
        Shape::Bool => "true or false".to_owned(),
        Shape::Int(int) => format!(
            "a whole number from {} to {}",
            int.range().start(),
            int.range().end()
        ),
        Shape::F32 | Shape::F64 => "a number such as 1.5".to_owned(),
        Shape::Enum(_, names) => format!(
            "one of {}",
            suggest::list(names.all.iter().map(|name| &*name.text))
        ),
        Shape::Mask(_, names) => {
            format!(
                "an array of flags from {}",
                suggest::list(names.all.iter().map(|name| &*name.text))
            )
        }
        Shape::Guid | Shape::Reference => {
            "a GUID such as \"00112233-4455-6677-8899-aabbccddeeff\", or null".to_owned()
        }
        Shape::Text => "text in quotes".to_owned(),
        Shape::Array { len, .. } => format!("an array of {len}"),
        Shape::List(_) => "an array".to_owned(),
        Shape::Optional(_) => "a value or null".to_owned(),
        Shape::Variant(_) => "an object with `$type` and `$value`, or null".to_owned(),
        Shape::Struct(_) | Shape::Editor | Shape::Broken(..) => {
            format!("an object with the fields of `{}`", registry.name_of(node))
        }
    }
}

impl Draft<'_> {
    /// The error for finding something else where a value of `node` belongs.
    #[cold]
    pub(crate) fn wrong(&self, node: &Node, found: impl Into<String>) -> Error {
        match node.shape {
            Shape::Editor | Shape::Broken(..) => self.registry.unusable(node),
            _ => Error::mismatch(expectation(self.registry, node), found),
        }
    }

    pub(crate) fn put_scalar(
        &mut self,
        node: &Node,
        at: usize,
        scalar: Scalar<'_>,
    ) -> Result<(), Error> {
        let bits = match (&node.shape, scalar) {
            (
                Shape::Unit
                | Shape::Guid
                | Shape::Reference
                | Shape::Optional(_)
                | Shape::Variant(_),
                Scalar::Null,
            ) => {
                return Ok(());
            }
            (Shape::Text, Scalar::Text(text)) => return self.put_text(at, text.as_bytes()),
            (Shape::Guid | Shape::Reference, Scalar::Text(text)) => {
                let guid: Guid = text
                    .trim()
                    .parse()
                    .map_err(|_| self.wrong(node, scalar.describe()))?;
                self.put(at, &guid.to_bytes());
                return Ok(());
            }
            (Shape::Bool, _) => scalar.to_bool().map(Ok),
            (Shape::Enum(int, names), Scalar::Text(name)) => match names.bits_of(name) {
                Some(bits) => Some(Ok(bits)),
                None => scalar
                    .to_int(*int)
                    .or_else(|| Some(self.misspelt(node, names, name))),
            },
            (Shape::Int(int) | Shape::Enum(int, _) | Shape::Mask(int, _), _) => scalar.to_int(*int),
            (Shape::F32, _) => scalar.to_f32(),
            (Shape::F64, _) => scalar.to_f64(),
            _ => None,
        };
        let bits = bits.ok_or_else(|| self.wrong(node, scalar.describe()))??;
        self.put_bits(at, node.size as u8, bits);
        Ok(())
    }

    /// The bit that one element of a bitmask's array stands for: a flag's name or a bit's number.
    pub(crate) fn flag(
        &self,
        node: &Node,
        names: &Names,
        scalar: Scalar<'_>,
    ) -> Result<u64, Error> {
        let known = if let Scalar::Text(name) = scalar {
            names.bits_of(name)
        } else {
            None
        };
        let bit = match (
            known.map(Ok).or_else(|| {
                scalar.to_int(Int {
                    width: 8,
                    signed: true,
                })
            }),
            scalar,
        ) {
            (Some(bit), _) => bit.unwrap_or(u64::MAX),
            (None, Scalar::Text(name)) => self.misspelt(node, names, name)?,
            (None, _) => {
                return Err(Error::mismatch(
                    "a flag's name or a bit's number",
                    scalar.describe(),
                ));
            }
        };
        let last = 8 * node.size as u64 - 1;
        if bit <= last {
            Ok(1 << bit)
        } else {
            Err(scalar.out_of_range(&0, &last))
        }
    }

    /// Another letter case is no mistake as long as it leaves no doubt.
    #[cold]
    fn misspelt(&self, node: &Node, names: &Names, wanted: &str) -> Result<u64, Error> {
        let fitting: Vec<_> = names
            .all
            .iter()
            .filter(|name| name.text.eq_ignore_ascii_case(wanted.trim()))
            .collect();
        let hint = match fitting.first() {
            Some(first) if fitting.iter().all(|name| name.bits == first.bits) => {
                return Ok(first.bits);
            }
            Some(_) => format!(
                "write one of {}",
                suggest::list(fitting.iter().map(|name| &*name.text))
            ),
            None => suggest::hint(wanted, names.all.iter().map(|name| &*name.text)),
        };
        Err(ErrorKind::UnknownName {
            owner: self.registry.name_of(node),
            name: suggest::excerpt(wanted),
            hint,
        }
        .into())
    }
}
