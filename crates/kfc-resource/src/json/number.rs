//! Decimal numbers, converted without loss.

/// The powers of ten that an `f64` holds exactly.
const POWERS_OF_TEN: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10.0;
        exponent += 1;
    }
    powers
};

/// So many digits always fit a `u64`.
const SAFE_DIGITS: usize = 19;

/// A number as it was written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Number<'a> {
    pub(crate) text: &'a str,
    is_negative: bool,
    /// The digits without the point; meaningless if there are more than [`SAFE_DIGITS`].
    digits: u64,
    digit_count: usize,
    /// The power of ten that the digits are multiplied by.
    exponent: i64,
}

impl<'a> Number<'a> {
    /// The number that is all of `text`.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        Self::scan(text, 0).filter(|number| number.text.len() == text.len())
    }

    /// The number that starts at `start` in `text`.
    #[inline]
    pub(crate) fn scan(text: &'a str, start: usize) -> Option<Self> {
        let bytes = text.as_bytes();
        let byte_at = |at: usize| bytes.get(at).copied().unwrap_or(0);
        let run = |mut at: usize, mut value: u64| {
            while let digit @ 0..=9 = byte_at(at).wrapping_sub(b'0') {
                (at, value) = (at + 1, value.wrapping_mul(10).wrapping_add(digit.into()));
            }
            (at, value)
        };
        let is_negative = byte_at(start) == b'-';
        let first = start + usize::from(is_negative || byte_at(start) == b'+');
        let (mut end, mut digits) = run(first, 0);
        let (mut digit_count, mut exponent) = (end - first, 0);
        if byte_at(end) == b'.' {
            let point = end + 1;
            (end, digits) = run(point, digits);
            digit_count += end - point;
            exponent = -((end - point) as i64);
        }
        if digit_count == 0 {
            return None;
        }
        if byte_at(end) | 0x20 == b'e' {
            let sign = byte_at(end + 1);
            let first = end + 1 + usize::from(matches!(sign, b'+' | b'-'));
            end = run(first, 0).0;
            // Any exponent that does not fit is as good as infinite.
            let power = if end == first {
                return None;
            } else {
                text[first..end].parse::<i32>().unwrap_or(i32::MAX)
            };
            exponent += i64::from(if sign == b'-' { -power } else { power });
        }
        Some(Self {
            text: text.get(start..end)?,
            is_negative,
            digits,
            digit_count,
            exponent,
        })
    }

    /// The value if it is whole, as `5.0` and `5e2` are. One that fits no field saturates.
    #[inline]
    pub(crate) fn to_integer(self) -> Option<i128> {
        let magnitude = if self.exponent == 0 && self.digit_count <= SAFE_DIGITS {
            self.digits.into()
        } else {
            self.whole_magnitude()?
        };
        Some(if self.is_negative {
            -magnitude
        } else {
            magnitude
        })
    }

    #[cold]
    fn whole_magnitude(self) -> Option<i128> {
        let digits = self
            .text
            .bytes()
            .filter(u8::is_ascii_digit)
            .take(self.digit_count)
            .map(|digit| i128::from(digit - b'0'));
        let whole_count = (self.digit_count as i64 + self.exponent.min(0)).max(0) as usize;
        let zeros = std::iter::repeat_n(0, self.exponent.clamp(0, 40) as usize);
        let whole = digits
            .clone()
            .take(whole_count)
            .chain(zeros)
            .fold(0_i128, |sum, digit| {
                sum.saturating_mul(10).saturating_add(digit)
            });
        digits
            .skip(whole_count)
            .all(|digit| digit == 0)
            .then_some(whole)
    }

    /// With digits and a power of ten that are both exact, one operation rounds correctly.
    #[inline]
    fn exact_f64(self) -> Option<f64> {
        let power = POWERS_OF_TEN.get(self.exponent.unsigned_abs() as usize)?;
        (self.digit_count <= SAFE_DIGITS && self.digits < 1 << f64::MANTISSA_DIGITS)
            .then(|| self.scaled(*power))
    }

    #[inline]
    #[expect(clippy::cast_precision_loss, reason = "the callers allow for it")]
    fn scaled(self, power: f64) -> f64 {
        let magnitude = if self.exponent < 0 {
            self.digits as f64 / power
        } else {
            self.digits as f64 * power
        };
        if self.is_negative {
            -magnitude
        } else {
            magnitude
        }
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.exact_f64()
            .unwrap_or_else(|| self.text.parse().unwrap_or(f64::INFINITY))
    }

    #[inline]
    pub(crate) fn to_f32(self) -> f32 {
        /// The bits that narrowing drops, when the value lies just between two `f32`.
        const HALFWAY: u64 = 1 << 28;
        if let Some(&power) = POWERS_OF_TEN
            .get(self.exponent.unsigned_abs() as usize)
            .filter(|_| self.digit_count <= SAFE_DIGITS)
        {
            // This is off by at most two of its last units, which shows in an `f32` only next to a halfway point.
            let wide = self.scaled(power);
            if (wide.to_bits() % (2 * HALFWAY)).abs_diff(HALFWAY) > 4 {
                return wide as f32;
            }
        }
        self.text.parse().unwrap_or(f32::INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn whole_numbers_in_any_spelling() {
        let integer = |text| Number::parse(text).and_then(Number::to_integer);
        assert_eq!(
            ["5.0", "-50e-1", "0.5E+1", "0e99999999999"].map(integer),
            [Some(5), Some(-5), Some(5), Some(0)]
        );
        assert_eq!(
            [
                "5.5",
                "5e-99999999999",
                "1e",
                "-",
                "1.0000000000000000000001"
            ]
            .map(integer),
            [None; 5]
        );
        assert_eq!(
            ["18446744073709551615.0", "1e99"].map(integer),
            [Some(u64::MAX.into()), Some(i128::MAX)]
        );
    }

    proptest! {
        #![proptest_config(gamearc_samples::testing::seeded(4096))]

        #[test]
        fn floats_round_as_the_standard_library_does(text in r"-?[0-9]{1,12}(\.[0-9]{1,12})?(e-?[0-4]?[0-9])?", bits in 0x2000_0000..0x6000_0000_u32) {
            let halfway = f64::midpoint(f32::from_bits(bits).into(), f32::from_bits(bits + 1).into());
            for text in [text, format!("{halfway:e}"), format!("{halfway:.17e}")] {
                let number = Number::parse(&text).unwrap();
                prop_assert_eq!(number.to_f32().to_bits(), text.parse::<f32>().unwrap().to_bits());
                prop_assert_eq!(number.to_f64().to_bits(), text.parse::<f64>().unwrap().to_bits());
            }
        }
    }
}
