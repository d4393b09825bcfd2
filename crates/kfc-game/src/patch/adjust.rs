//! Changing a number relative to what it is.

use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{ErrorKind, Value};

use super::decimal::{Decimal, Fixed};
use super::syntax::{self, Fault, Object, join};
use crate::Error;

pub(super) const KEYS: &[&str] = &["$multiply", "$add", "$min", "$max"];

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
                "a `$min` that is not above `$max`",
            ));
        }
        object.finish(path, KEYS)?;
        Ok(adjust)
    }

    /// Whether applying it twice gives another result than applying it once.
    pub(super) fn accumulates(&self) -> bool {
        self.multiply.is_some() || self.add.is_some()
    }

    pub(super) fn apply(&self, value: &mut Value, path: &str) -> Result<(), Error> {
        let result = match value.get(path)?.content()? {
            Data::Unsigned(number) => self.set_integer(value, path, number.into()),
            Data::Signed(number) => self.set_integer(value, path, number.into()),
            Data::F32(number) => self.set_float(value, path, number.into(), f32::MAX.into()),
            Data::F64(number) => self.set_float(value, path, number, f64::MAX),
            _ => {
                return Err(Error::Unsuitable {
                    expected: "a number to change".to_owned(),
                    found: "null".to_owned(),
                });
            }
        };
        // The fault gets its path from the caller.
        result.map_err(|error| Error::Typed(error.kind().clone().into()))
    }

    fn set_integer(
        &self,
        value: &mut Value,
        path: &str,
        present: i128,
    ) -> Result<(), gamearc_kfc_resource::Error> {
        // Beyond an `i128`, the rough result does for the clamps and for saying that it does not
        // fit.
        #[expect(clippy::cast_precision_loss, reason = "only its size matters")]
        let mut result = self
            .exact(present)
            .unwrap_or_else(|| self.rough(present as f64) as i128);
        let bound = |bound: Decimal| {
            bound
                .to_fixed()
                .map_or(bound.to_f64() as i128, Fixed::round)
        };
        if let Some(min) = self.min {
            result = result.max(bound(min));
        }
        if let Some(max) = self.max {
            result = result.min(bound(max));
        }
        value.set(path, &result)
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

    fn set_float(
        &self,
        value: &mut Value,
        path: &str,
        present: f64,
        largest: f64,
    ) -> Result<(), gamearc_kfc_resource::Error> {
        if present.is_nan() {
            return Ok(());
        }
        let mut result = self.rough(present);
        if let Some(min) = self.min {
            result = result.max(min.to_f64());
        }
        if let Some(max) = self.max {
            result = result.min(max.to_f64());
        }
        if result.is_nan() || (present.is_finite() && result.abs() > largest) {
            return Err(ErrorKind::Serde(format!(
                "the result, {result:e}, is too large for this float"
            ))
            .into());
        }
        value.set(path, &result)
    }
}
