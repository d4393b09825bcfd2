//! Reading a value whose kind the caller knows.

use gamearc_core::Guid;

use super::{Data, View};
use crate::Error;

impl<'a> View<'a> {
    /// What `convert` makes of the value's content, or an error that names `expected`.
    fn read<T>(
        self,
        expected: &str,
        convert: impl FnOnce(&Data<'a>) -> Option<T>,
    ) -> Result<T, Error> {
        let data = self.content()?;
        convert(&data).ok_or_else(|| self.mismatch(expected, &data))
    }

    fn integer<T: TryFrom<i128>>(self, expected: &str) -> Result<T, Error> {
        self.read(expected, |data| data.integer()?.try_into().ok())
    }

    /// Reads a bool. Any byte other than 0 is `true`. Like all `as_` methods, it fails if the value
    /// is of another kind.
    pub fn as_bool(self) -> Result<bool, Error> {
        self.read("a bool", |data| match *data {
            Data::Bool(value) => Some(value),
            _ => None,
        })
    }

    /// Reads a non-negative integer, enum or bitmask.
    pub fn as_u64(self) -> Result<u64, Error> {
        self.integer("a non-negative integer")
    }

    /// Reads an integer, enum or bitmask that fits in an `i64`.
    pub fn as_i64(self) -> Result<i64, Error> {
        self.integer("an integer that fits in an i64")
    }

    /// Reads a 32-bit or 64-bit float. Fails on an integer.
    pub fn as_f64(self) -> Result<f64, Error> {
        self.read("a float", |data| match *data {
            Data::F32(value) => Some(value.into()),
            Data::F64(value) => Some(value),
            _ => None,
        })
    }

    /// Reads a UTF-8 string, or the name of an enum's value.
    pub fn as_str(self) -> Result<&'a str, Error> {
        self.read("UTF-8 text or a named enum value", |data| match *data {
            Data::Text(bytes) => str::from_utf8(bytes).ok(),
            Data::Enum { name, .. } => name,
            _ => None,
        })
    }

    /// Reads an array of bytes, or the bytes of a string.
    pub fn as_bytes(self) -> Result<&'a [u8], Error> {
        self.read("an array of bytes or a string", Data::bytes)
    }

    /// Reads a GUID or a reference. A null reference is [`Guid::NIL`].
    pub fn as_guid(self) -> Result<Guid, Error> {
        self.read("a GUID", |data| match *data {
            Data::Guid(guid) | Data::Reference(guid) => Some(guid),
            _ => None,
        })
    }
}

impl<'a> Data<'a> {
    pub(crate) fn integer(&self) -> Option<i128> {
        match *self {
            Self::Unsigned(number) => Some(number.into()),
            Self::Signed(number) => Some(number.into()),
            Self::Enum { number, .. } => Some(number),
            Self::Flags(flags) => Some(flags.bits().into()),
            _ => None,
        }
    }

    pub(crate) fn bytes(&self) -> Option<&'a [u8]> {
        match self {
            Self::Text(bytes) => Some(bytes),
            Self::Array(elements) => elements.as_bytes(),
            _ => None,
        }
    }
}
