//! A single value from JSON or from serde, and the bits that it becomes under one set of rules.

use std::fmt::{Display, LowerExp};

use crate::error::excerpt;
use crate::json::number::Number;
use crate::json::spelling;
use crate::registry::node::Int;
use crate::{Error, ErrorKind};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Scalar<'a> {
    Null,
    Bool(bool),
    Int(i128),
    F32(f32),
    F64(f64),
    /// A number in a JSON text, which is converted once its field's type is known.
    Number(Number<'a>),
    Text(&'a str),
}

/// Why a scalar does not go into a field.
pub(crate) enum Misfit {
    /// It is another kind of value. The caller knows what was expected.
    WrongKind,
    /// It is of the right kind, but out of range or an unknown name.
    Invalid(Error),
}

impl Scalar<'_> {
    /// The value, for a message.
    pub(crate) fn describe(self) -> String {
        match self {
            Self::Null => "null".to_owned(),
            Self::Bool(value) => value.to_string(),
            Self::Int(value) => value.to_string(),
            Self::F32(value) => format!("{value:?}"),
            Self::F64(value) => format!("{value:?}"),
            Self::Number(number) => excerpt(number.text),
            Self::Text(text) => format!("the text {:?}", excerpt(text)),
        }
    }

    /// Turns a number in quotes into the number.
    fn unquoted(self) -> Self {
        if let Self::Text(text) = self
            && let Some(number) = Number::parse(text.trim())
        {
            return Self::Number(number);
        }
        self
    }

    /// The value, if it is a whole number. One that fits no field saturates.
    pub(crate) fn to_whole(self) -> Option<i128> {
        match self.unquoted() {
            Self::Int(number) => Some(number),
            Self::Number(number) => number.to_integer(),
            Self::F32(value) if value.fract() == 0.0 => Some(value as i128),
            Self::F64(value) if value.fract() == 0.0 => Some(value as i128),
            _ => None,
        }
    }

    /// The bits that a field of type `int` stores for it.
    pub(crate) fn to_int(self, int: Int) -> Result<u64, Misfit> {
        let Some(number) = self.to_whole() else {
            return Err(Misfit::WrongKind);
        };
        let range = int.range();
        if !range.contains(&number) {
            return Err(Misfit::Invalid(
                self.out_of_range(range.start(), range.end()),
            ));
        }
        Ok(int.truncate(number as u64))
    }

    /// The bits of the nearest `f32`. A finite number that would become infinite is refused.
    #[expect(clippy::cast_precision_loss, reason = "the nearest is wanted")]
    pub(crate) fn to_f32(self) -> Result<u64, Misfit> {
        let bits = |value: f32| u64::from(value.to_bits());
        let nearest = match self.unquoted() {
            Self::F32(value) => return Ok(bits(value)),
            Self::F64(value) if !value.is_finite() => return Ok(bits(value as f32)),
            Self::Text(text) => {
                return spelling::parse_non_finite_f32(text).ok_or(Misfit::WrongKind);
            }
            Self::F64(value) => value as f32,
            Self::Int(number) => number as f32,
            Self::Number(number) => number.to_f32(),
            Self::Null | Self::Bool(_) => return Err(Misfit::WrongKind),
        };
        if !nearest.is_finite() {
            return Err(self.overflow(f32::MAX));
        }
        Ok(bits(nearest))
    }

    /// The bits of the nearest `f64`. A finite number that would become infinite is refused.
    #[expect(clippy::cast_precision_loss, reason = "the nearest is wanted")]
    pub(crate) fn to_f64(self) -> Result<u64, Misfit> {
        let nearest = match self.unquoted() {
            Self::F32(value) => return Ok(f64::from(value).to_bits()),
            Self::F64(value) => return Ok(value.to_bits()),
            Self::Text(text) => {
                return spelling::parse_non_finite_f64(text).ok_or(Misfit::WrongKind);
            }
            Self::Int(number) => number as f64,
            Self::Number(number) => number.to_f64(),
            Self::Null | Self::Bool(_) => return Err(Misfit::WrongKind),
        };
        if !nearest.is_finite() {
            return Err(self.overflow(f64::MAX));
        }
        Ok(nearest.to_bits())
    }

    /// The byte of a bool, which may also be given in quotes, or as 0 or 1.
    pub(crate) fn to_bool(self) -> Result<u64, Misfit> {
        if let Self::Bool(value) = self {
            return Ok(value.into());
        }
        if let Self::Text(text) = self
            && let Some(byte) = spelling::parse_bool(text)
        {
            return Ok(byte);
        }
        match self.to_whole() {
            Some(number @ 0..=1) => Ok(number as u64),
            _ => Err(Misfit::WrongKind),
        }
    }

    fn overflow(self, max: impl LowerExp) -> Misfit {
        Misfit::Invalid(self.out_of_range(format!("-{max:e}"), format!("{max:e}")))
    }

    #[cold]
    pub(crate) fn out_of_range(self, min: impl Display, max: impl Display) -> Error {
        Error::from(ErrorKind::OutOfRange {
            found: self.unquoted().describe(),
            min: min.to_string(),
            max: max.to_string(),
        })
    }
}
