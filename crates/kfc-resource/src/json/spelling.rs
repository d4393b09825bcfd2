//! The strings for the bools and floats that JSON cannot express.

use std::any::type_name;

/// The NaN that is written as plain `"NaN"`.
const F32_NAN: u32 = 0x7fc0_0000;
const F64_NAN: u64 = 0x7ff8_0000_0000_0000;

/// The text for a bool that is neither 0 nor 1.
pub(crate) fn odd_bool(byte: u8) -> String {
    format!("true({byte:#04x})")
}

/// The text for an infinity or a NaN.
#[cold]
pub(crate) fn non_finite_f32(value: f32) -> String {
    if value.is_nan() && value.to_bits() != F32_NAN {
        return format!("NaN({:#x})", value.to_bits());
    }
    value.to_string()
}

/// The text for an infinity or a NaN.
#[cold]
pub(crate) fn non_finite_f64(value: f64) -> String {
    if value.is_nan() && value.to_bits() != F64_NAN {
        return format!("NaN({:#x})", value.to_bits());
    }
    value.to_string()
}

/// The byte for `true`, `false` or an [`odd_bool`] in quotes.
pub(crate) fn parse_bool(text: &str) -> Option<u64> {
    if text.eq_ignore_ascii_case("true") {
        Some(1)
    } else if text.eq_ignore_ascii_case("false") {
        Some(0)
    } else {
        bits_in_brackets(text, "true").filter(|byte| (1..=255).contains(byte))
    }
}

/// The bits of the `f32` infinity or NaN that `text` means.
pub(crate) fn parse_non_finite_f32(text: &str) -> Option<u64> {
    let sign = 1 << 31;
    parse_non_finite(text, sign, f32::INFINITY.to_bits().into(), F32_NAN.into())
}

/// The bits of the `f64` infinity or NaN that `text` means.
pub(crate) fn parse_non_finite_f64(text: &str) -> Option<u64> {
    let sign = 1 << 63;
    parse_non_finite(text, sign, f64::INFINITY.to_bits(), F64_NAN)
}

fn parse_non_finite(text: &str, sign: u64, infinity: u64, nan: u64) -> Option<u64> {
    // Without the sign, the bits of every NaN are greater than those of infinity.
    let is_nan = |bits: &u64| (infinity + 1..sign).contains(&(bits & !sign));
    match text.to_ascii_lowercase().as_str() {
        "nan" => Some(nan),
        "inf" | "+inf" | "infinity" => Some(infinity),
        "-inf" | "-infinity" => Some(sign | infinity),
        _ => bits_in_brackets(text, "NaN").filter(is_nan),
    }
}

/// The number in a text such as `NaN(0x7fc00001)`, which must start with `word`.
fn bits_in_brackets(text: &str, word: &str) -> Option<u64> {
    let brackets = text.strip_prefix(word)?;
    let digits = brackets.strip_prefix("(0x")?.strip_suffix(')')?;
    u64::from_str_radix(digits, 16).ok()
}

/// Whether `A` and `B` are one type. `TypeId` cannot tell, as serde's types may borrow.
///
/// It serves to recognise `serde_json`, which turns a float that is not finite into null, while
/// other readers and formats need the float itself.
pub(crate) fn is_same_type<A, B>() -> bool {
    type_name::<A>() == type_name::<B>()
}
