//! Numbers as they are written, so that arithmetic on 64-bit integers stays exact.

use std::cmp::Ordering;

/// The places after the point that are kept. An integer of 64 bits times as many digits fits an
/// `i128`.
const PLACES: u32 = 18;
const ONE: i128 = 10_i128.pow(PLACES);

/// A number from a document.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decimal {
    /// `None` if it is too large for any integer field.
    fixed: Option<Fixed>,
    float: f64,
}

/// `whole + fraction / ONE`, with a fraction from 0 to just below `ONE`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fixed {
    whole: i128,
    fraction: i128,
}

impl Decimal {
    /// Reads `-12.5e3` and its like. `None` for anything else, or a number beyond a double's range.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let float = text.parse::<f64>().ok().filter(|float| float.is_finite())?;
        Some(Self {
            fixed: Fixed::parse(text),
            float,
        })
    }

    pub(crate) fn to_integer(self) -> Option<i128> {
        let fixed = self.fixed?;
        (fixed.fraction == 0).then_some(fixed.whole)
    }

    pub(super) fn to_fixed(self) -> Option<Fixed> {
        self.fixed
    }

    pub(super) fn to_f64(self) -> f64 {
        self.float
    }

    /// How `integer` compares with this number.
    pub(super) fn order_of(self, integer: i128) -> Ordering {
        match self.fixed {
            Some(fixed) => Fixed::from(integer).cmp(&fixed),
            None => 0.0_f64.total_cmp(&self.float),
        }
    }
}

impl From<i128> for Fixed {
    fn from(whole: i128) -> Self {
        Self { whole, fraction: 0 }
    }
}

impl Fixed {
    /// `text` must be a valid float.
    fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.trim_start_matches(['-', '+']);
        let (before, after) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        // The power of ten of the first digit.
        let top = exponent
            .parse::<i64>()
            .ok()?
            .checked_add(before.len() as i64 - 1)?;
        let mut whole = 0_i128;
        let mut fraction = 0;
        for (position, digit) in (0..).zip(before.bytes().chain(after.bytes())) {
            let digit = i128::from(digit - b'0');
            let power = top.saturating_sub(position);
            if digit == 0 || power < -i64::from(PLACES) {
                continue;
            }
            if power < 0 {
                fraction += digit * 10_i128.pow((power + i64::from(PLACES)) as u32);
            } else {
                let unit = 10_i128.checked_pow(u32::try_from(power).ok()?)?;
                whole = whole.checked_add(digit.checked_mul(unit)?)?;
            }
        }
        let sign = if mantissa.starts_with('-') { -1 } else { 1 };
        Self::carry(sign * whole, sign * fraction)
    }

    /// Moves what does not belong in the fraction to the whole part.
    fn carry(whole: i128, fraction: i128) -> Option<Self> {
        Some(Self {
            whole: whole.checked_add(fraction.div_euclid(ONE))?,
            fraction: fraction.rem_euclid(ONE),
        })
    }

    /// `integer` must fit 64 bits.
    pub(super) fn times(self, integer: i128) -> Option<Self> {
        Self::carry(self.whole.checked_mul(integer)?, self.fraction * integer)
    }

    pub(super) fn plus(self, other: Self) -> Option<Self> {
        Self::carry(
            self.whole.checked_add(other.whole)?,
            self.fraction + other.fraction,
        )
    }

    /// The nearest integer. A half goes away from zero.
    pub(super) fn round(self) -> i128 {
        let goes_up = match (2 * self.fraction).cmp(&ONE) {
            Ordering::Less => false,
            Ordering::Equal => self.whole >= 0,
            Ordering::Greater => true,
        };
        self.whole.saturating_add(goes_up.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn product(factor: &str, integer: i128) -> i128 {
        Fixed::parse(factor)
            .unwrap()
            .times(integer)
            .unwrap()
            .round()
    }

    #[test]
    fn products_are_exact_and_halves_round_away_from_zero() {
        assert_eq!(
            product("0.1", 18_446_744_073_709_551_615),
            1_844_674_407_370_955_162
        );
        assert_eq!(product("3", 9_007_199_254_740_993), 27_021_597_764_222_979);
        assert_eq!(
            [5, -5, 4].map(|integer| product("0.5", integer)),
            [3, -3, 2]
        );
        assert_eq!(
            [
                product("-1.25e1", 1),
                product("125E-2", 2),
                product("0.35", 10)
            ],
            [-13, 3, 4]
        );
    }

    #[test]
    fn only_finite_numbers_parse() {
        assert!(
            ["", "x", "inf", "NaN", "1e999", "true"]
                .iter()
                .all(|text| Decimal::parse(text).is_none())
        );
        let huge = Decimal::parse("1e60").unwrap();
        assert_eq!(
            (huge.to_integer(), huge.order_of(i128::MAX)),
            (None, Ordering::Less)
        );
    }
}
