//! The texts that stand for bools and floats which JSON has no words for.

use std::any::type_name;

/// The NaN that is written as plain `"NaN"`.
pub(crate) const F32_NAN: u32 = 0x7fc0_0000;
pub(crate) const F64_NAN: u64 = 0x7ff8_0000_0000_0000;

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

/// Whether `A` and `B` are one type. `TypeId` cannot tell, as serde's types may borrow.
///
/// It serves to recognise `serde_json`, which turns a float that is not finite into null, while
/// other readers and formats need the float itself.
pub(crate) fn is_same_type<A, B>() -> bool {
    type_name::<A>() == type_name::<B>()
}
