//! Reaching every number of a record by its name, for byte order and for JSON.

use zerocopy::{FromBytes, Immutable, IntoBytes};

/// A record or a part of one, borrowed for reading and writing.
#[cfg_attr(
    not(feature = "json"),
    expect(dead_code, reason = "a byte has no order, so only JSON reads it")
)]
pub(crate) enum Field<'a> {
    U8(&'a mut u8),
    U16(&'a mut u16),
    I16(&'a mut i16),
    U32(&'a mut u32),
    I32(&'a mut i32),
    List(Vec<Field<'a>>),
    Group(Vec<(&'static str, Field<'a>)>),
}

impl<'a> Field<'a> {
    /// The fields of a struct. Anything else has none.
    #[cfg(feature = "json")]
    pub fn into_group(self) -> Vec<(&'static str, Field<'a>)> {
        match self {
            Self::Group(fields) => fields,
            _ => Vec::new(),
        }
    }

    /// Swaps the bytes of every number.
    fn swap_bytes(self) {
        match self {
            Self::U8(_) => {}
            Self::U16(number) => *number = number.swap_bytes(),
            Self::I16(number) => *number = number.swap_bytes(),
            Self::U32(number) => *number = number.swap_bytes(),
            Self::I32(number) => *number = number.swap_bytes(),
            Self::List(items) => {
                for item in items {
                    item.swap_bytes();
                }
            }
            Self::Group(fields) => {
                for (_, field) in fields {
                    field.swap_bytes();
                }
            }
        }
    }
}

/// A number, or an array or struct of them, whose layout in memory is that of the file.
///
/// Records have plain integers, so that callers can write `weapon.reach += 1`. The price is a swap
/// on big-endian machines.
pub(crate) trait Record: FromBytes + IntoBytes + Immutable + Copy {
    fn as_field(&mut self) -> Field<'_>;

    /// Reads `bytes`, which must be exactly as long as the record.
    fn decode(bytes: &[u8]) -> Self {
        let mut record = Self::new_zeroed();
        record.as_mut_bytes().copy_from_slice(bytes);
        if cfg!(target_endian = "big") {
            record.as_field().swap_bytes();
        }
        record
    }

    /// Overwrites `bytes`, which must be exactly as long as the record.
    fn encode(mut self, bytes: &mut [u8]) {
        if cfg!(target_endian = "big") {
            self.as_field().swap_bytes();
        }
        bytes.copy_from_slice(self.as_bytes());
    }
}

impl Record for u8 {
    fn as_field(&mut self) -> Field<'_> {
        Field::U8(self)
    }
}

impl Record for u16 {
    fn as_field(&mut self) -> Field<'_> {
        Field::U16(self)
    }
}

impl Record for i16 {
    fn as_field(&mut self) -> Field<'_> {
        Field::I16(self)
    }
}

impl Record for u32 {
    fn as_field(&mut self) -> Field<'_> {
        Field::U32(self)
    }
}

impl Record for i32 {
    fn as_field(&mut self) -> Field<'_> {
        Field::I32(self)
    }
}

impl<R: Record, const N: usize> Record for [R; N] {
    fn as_field(&mut self) -> Field<'_> {
        Field::List(self.iter_mut().map(R::as_field).collect())
    }
}

/// Implements [`Record`] for a struct of this many bytes. It does not compile if the size is wrong
/// or a field is left out.
macro_rules! record {
    ($name:ident, $size:literal bytes: $($field:ident),+ $(,)?) => {
        const _: () = assert!(size_of::<$name>() == $size);

        impl Record for $name {
            fn as_field(&mut self) -> Field<'_> {
                let Self { $($field),+ } = self;
                Field::Group(vec![$((stringify!($field), $field.as_field())),+])
            }
        }
    };
}
pub(super) use record;
