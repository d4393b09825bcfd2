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

    /// The number that starts at `start` in `text`. Beyond JSON, it may be `+1`, `.5` or `007`.
    #[inline]
    pub(crate) fn scan(text: &'a str, start: usize) -> Option<Self> {
        let mut cursor = Cursor { text, at: start };
        let is_negative = cursor.take_sign();

        let mut digits = 0;
        let mut digit_count = cursor.take_digits(&mut digits);
        let mut exponent = 0;
        if cursor.byte() == b'.' {
            cursor.at += 1;
            let decimals = cursor.take_digits(&mut digits);
            digit_count += decimals;
            exponent = -(decimals as i64);
        }
        if digit_count == 0 {
            return None;
        }
        if matches!(cursor.byte(), b'e' | b'E') {
            cursor.at += 1;
            exponent += i64::from(cursor.take_exponent()?);
        }
        Some(Self {
            text: text.get(start..cursor.at)?,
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

    /// The value without its sign, worked out from the text; `None` if it has a fraction.
    #[cold]
    fn whole_magnitude(self) -> Option<i128> {
        /// So many zeros saturate an `i128`.
        const MOST_ZEROS: i64 = 40;
        let whole_count = self.digit_count as i64 + self.exponent;
        let digits = self.text.bytes().filter(u8::is_ascii_digit);
        let mut magnitude = 0_i128;
        for (position, digit) in (0..).zip(digits.take(self.digit_count)) {
            let digit = i128::from(digit - b'0');
            if position < whole_count {
                magnitude = magnitude.saturating_mul(10).saturating_add(digit);
            } else if digit != 0 {
                return None;
            }
        }
        for _ in 0..self.exponent.min(MOST_ZEROS) {
            magnitude = magnitude.saturating_mul(10);
        }
        Some(magnitude)
    }

    /// The nearest `f64`, or an infinity if it is too large.
    pub(crate) fn to_f64(self) -> f64 {
        // If the digits fit the mantissa, the estimate is rounded only once, and so correctly.
        if self.digits < 1 << f64::MANTISSA_DIGITS
            && let Some(estimate) = self.estimate()
        {
            return estimate;
        }
        self.text.parse().unwrap_or(f64::INFINITY)
    }

    /// The nearest `f32`, or an infinity if it is too large.
    #[inline]
    pub(crate) fn to_f32(self) -> f32 {
        /// What the bits that narrowing drops are for a value just between two `f32`.
        const HALFWAY: u64 = 1 << 28;
        // The estimate's error can change the `f32` only next to a halfway point.
        if let Some(estimate) = self.estimate() {
            let dropped_bits = estimate.to_bits() % (2 * HALFWAY);
            if dropped_bits.abs_diff(HALFWAY) > 4 {
                return estimate as f32;
            }
        }
        self.text.parse().unwrap_or(f32::INFINITY)
    }

    /// The value by one multiplication or division, which is off by at most two units in the last
    /// place. It is `None` if there are too many digits, or the power of ten is not exact.
    #[inline]
    #[expect(clippy::cast_precision_loss, reason = "the callers allow for it")]
    fn estimate(self) -> Option<f64> {
        let power = POWERS_OF_TEN.get(self.exponent.unsigned_abs() as usize)?;
        if self.digit_count > SAFE_DIGITS {
            return None;
        }
        let magnitude = if self.exponent < 0 {
            self.digits as f64 / power
        } else {
            self.digits as f64 * power
        };
        Some(if self.is_negative {
            -magnitude
        } else {
            magnitude
        })
    }
}

/// A position in the text of a number.
struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl Cursor<'_> {
    /// The next byte, or 0 at the end.
    #[inline]
    fn byte(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    /// Takes a sign if there is one, and says whether it is a minus.
    #[inline]
    fn take_sign(&mut self) -> bool {
        let sign = self.byte();
        self.at += usize::from(sign == b'-' || sign == b'+');
        sign == b'-'
    }

    /// Takes a run of digits, appends them to `value`, which may wrap, and returns their number.
    #[inline]
    fn take_digits(&mut self, value: &mut u64) -> usize {
        let start = self.at;
        while let digit @ 0..=9 = self.byte().wrapping_sub(b'0') {
            *value = value.wrapping_mul(10).wrapping_add(digit.into());
            self.at += 1;
        }
        self.at - start
    }

    /// Takes what follows the `e`. An exponent that does not fit is as good as infinite.
    #[inline]
    fn take_exponent(&mut self) -> Option<i32> {
        let is_negative = self.take_sign();
        let start = self.at;
        if self.take_digits(&mut 0) == 0 {
            return None;
        }
        let power = self.text[start..self.at].parse().unwrap_or(i32::MAX);
        Some(if is_negative { -power } else { power })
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
        fn floats_round_as_the_standard_library_does(
            text in r"-?[0-9]{1,12}(\.[0-9]{1,12})?(e-?[0-4]?[0-9])?",
            bits in 0x2000_0000..0x6000_0000_u32,
        ) {
            let below = f32::from_bits(bits);
            let halfway = f64::midpoint(below.into(), below.next_up().into());
            for text in [text, format!("{halfway:e}"), format!("{halfway:.17e}")] {
                let number = Number::parse(&text).unwrap();
                prop_assert_eq!(number.to_f32().to_bits(), text.parse::<f32>().unwrap().to_bits());
                prop_assert_eq!(number.to_f64().to_bits(), text.parse::<f64>().unwrap().to_bits());
            }
        }
    }
}
