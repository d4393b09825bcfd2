//! Changing a number relative to what it is.

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{ErrorKind, JsonStyle, Type, Value, View};

use super::decimal::{Decimal, Fixed};
use super::syntax::{self, Fault, Object, join};
use crate::Error;
use crate::query::shape::{approximate, without_optionals};
use crate::wording::excerpt;

pub(super) const KEYS: &[&str] = &["$multiply", "$add", "$min", "$max"];

/// The keys of an object that is given for a number.
const ALL_KEYS: &[&str] = &[
    "$multiply",
    "$add",
    "$min",
    "$max",
    "$copy",
    "$in",
    "$setting",
];

pub(super) struct Adjusted {
    pub(super) value: Value,
    /// Whether `$min` or `$max` changed the result.
    pub(super) is_clamped: bool,
}

pub(super) struct Adjust {
    multiply: Option<Decimal>,
    add: Option<Decimal>,
    min: Option<Decimal>,
    max: Option<Decimal>,
}

impl Adjust {
    pub(super) fn read<'d>(mut object: Object<'d>, path: &str) -> Result<Self, Fault<'d>> {
        let mut take = |key| {
            let json = object.take(key);
            json.map(|json| syntax::decimal(json, &join(path, key)))
                .transpose()
        };
        let adjust = Self {
            multiply: take("$multiply")?,
            add: take("$add")?,
            min: take("$min")?,
            max: take("$max")?,
        };
        if let (Some(min), Some(max)) = (adjust.min, adjust.max)
            && min.to_f64() > max.to_f64()
        {
            return Err(Fault::expected(
                object.json,
                path,
                "a `$min` that is not greater than `$max`",
            ));
        }
        object.finish(path, ALL_KEYS)?;
        Ok(adjust)
    }

    /// Whether applying it twice gives another result than applying it once.
    pub(super) fn accumulates(&self) -> bool {
        self.multiply.is_some() || self.add.is_some()
    }

    /// The result for the number `present`, as a value of `ty`.
    pub(super) fn apply(&self, present: View<'_>, ty: Type<'_>) -> Result<Adjusted, Error> {
        let (Some(approximate), data) = (approximate(present), present.content()?) else {
            return Err(Error::Unsuitable {
                expected: "a number to calculate with".to_owned(),
                found: excerpt(&present.to_json(JsonStyle::Compact)?),
            });
        };
        let integer = match data {
            Data::Unsigned(number) => Some(number.into()),
            Data::Signed(number) => Some(number.into()),
            _ => None,
        };
        match without_optionals(ty).kind() {
            Kind::Float32 => self.float(present, approximate, ty, f32::MAX.into()),
            Kind::Float64 => self.float(present, approximate, ty, f64::MAX),
            _ => self.integer(integer, approximate, ty),
        }
    }

    fn integer(
        &self,
        present: Option<i128>,
        approximate: f64,
        ty: Type<'_>,
    ) -> Result<Adjusted, Error> {
        let rough = self.rough(approximate);
        if rough.is_nan() {
            return Err(unfit(rough));
        }
        // Beyond an `i128`, the rough result is enough to clamp, or to say that it does not fit.
        let exact = present.and_then(|present| self.exact(present));
        let unclamped = exact.unwrap_or(rough.round() as i128);
        let bound = |bound: Decimal| {
            let fixed = bound.to_fixed();
            fixed.map_or(bound.to_f64() as i128, Fixed::round)
        };
        let mut result = unclamped;
        if let Some(min) = self.min {
            result = result.max(bound(min));
        }
        if let Some(max) = self.max {
            result = result.min(bound(max));
        }
        Ok(Adjusted {
            value: Value::from_encoded(ty, ty.serialize(&result)?),
            is_clamped: result != unclamped,
        })
    }

    fn exact(&self, present: i128) -> Option<i128> {
        let mut result = match self.multiply {
            Some(factor) => factor.to_fixed()?.times(present)?,
            None => Fixed::from(present),
        };
        if let Some(term) = self.add {
            result = result.plus(term.to_fixed()?)?;
        }
        Some(result.round())
    }

    fn rough(&self, present: f64) -> f64 {
        let product = self
            .multiply
            .map_or(present, |factor| present * factor.to_f64());
        self.add.map_or(product, |term| product + term.to_f64())
    }

    fn float(
        &self,
        present: View<'_>,
        number: f64,
        ty: Type<'_>,
        largest: f64,
    ) -> Result<Adjusted, Error> {
        if number.is_nan() {
            return Ok(Adjusted {
                value: Value::from_encoded(ty, ty.serialize(&present)?),
                is_clamped: false,
            });
        }
        let unclamped = self.rough(number);
        let mut result = unclamped;
        if let Some(min) = self.min {
            result = result.max(min.to_f64());
        }
        if let Some(max) = self.max {
            result = result.min(max.to_f64());
        }
        if result.is_nan() || (number.is_finite() && result.abs() > largest) {
            return Err(unfit(result));
        }
        Ok(Adjusted {
            value: Value::from_encoded(ty, ty.serialize(&result)?),
            is_clamped: result.to_bits() != unclamped.to_bits(),
        })
    }
}

fn unfit(result: f64) -> Error {
    let message = format!("the result, {result:e}, does not fit this field");
    Error::Typed(ErrorKind::Serde(message).into())
}
