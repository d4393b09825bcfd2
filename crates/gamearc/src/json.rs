//! Numbers and bytes as a manifest writes them.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::Value;

/// For `skip_serializing_if`.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A 32-bit number, which people and their tools also write as `5.0`, `"5"` or `"0x5"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Word(pub(crate) u32);

impl Word {
    fn from_value(value: &Value) -> Option<Self> {
        let number: f64 = match value {
            Value::String(text) => match text.trim().strip_prefix("0x") {
                Some(hex) => u32::from_str_radix(hex, 16).ok()?.into(),
                None => text.trim().parse().ok()?,
            },
            _ => value.as_f64()?,
        };
        let fits = number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(&number);
        fits.then_some(Self(number as u32))
    }
}

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        Self::from_value(&value).ok_or_else(|| {
            let most = u32::MAX;
            de::Error::custom(format!(
                "expected a whole number from 0 to {most}, found {value}"
            ))
        })
    }
}

/// Bytes as hex digits.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Hex(pub(crate) Vec<u8>);

impl Hex {
    /// `bytes`, or nothing if they are all zeros, which is what an absent field means.
    pub(crate) fn unless_blank(bytes: &[u8]) -> Self {
        if bytes.iter().all(|&byte| byte == 0) {
            return Self::default();
        }
        Self(bytes.to_vec())
    }

    fn parse(text: &str) -> Option<Self> {
        let mut bytes = Vec::with_capacity(text.len() / 2);
        let mut digits = text.chars();
        while let Some(first) = digits.next() {
            let high = first.to_digit(16)?;
            let low = digits.next()?.to_digit(16)?;
            bytes.push((high << 4 | low) as u8);
        }
        Some(Self(bytes))
    }
}

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DIGITS: &[u8; 16] = b"0123456789abcdef";
        let mut text = String::with_capacity(2 * self.0.len());
        for &byte in &self.0 {
            text.push(DIGITS[usize::from(byte >> 4)].into());
            text.push(DIGITS[usize::from(byte & 15)].into());
        }
        f.write_str(&text)
    }
}

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| de::Error::custom("expected pairs of hex digits"))
    }
}
