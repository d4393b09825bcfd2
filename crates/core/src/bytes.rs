//! Bounds-checked access to untrusted bytes.
//!
//! Offsets and counts are taken as `u64`, so callers can add and multiply a file's 32-bit fields
//! without overflow.
//!
//! ```
//! use gamearc_core::bytes;
//! use zerocopy::little_endian::U16;
//!
//! let file = [0xff, 1, 0, 2, 0];
//! assert_eq!(
//!     bytes::records::<U16>(&file, 1, 2, "the offset table")?,
//!     [1, 2]
//! );
//!
//! let error = bytes::records::<U16>(&file, 1, 9, "the offset table").unwrap_err();
//! assert_eq!(
//!     error.to_string(),
//!     "the offset table needs 18 bytes at offset 1, but the data ends at offset 5"
//! );
//! # Ok::<(), bytes::OutOfBounds>(())
//! ```

use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use crate::text::wording::counted_bytes;

/// An error returned when a structure extends past the end of the data.
///
/// Either the file is truncated, or an offset or count in it is wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "{what} needs {} at offset {offset}, but the data ends at offset {available}",
    counted_bytes(*needed)
)]
#[non_exhaustive]
pub struct OutOfBounds {
    /// The structure that was being read.
    pub what: &'static str,
    /// The offset at which the structure starts, in bytes.
    pub offset: u64,
    /// The length of the structure in bytes.
    pub needed: u64,
    /// The length of the data in bytes.
    pub available: u64,
}

/// Checks that `len` bytes at `offset` are within data that is `available` bytes long.
#[inline]
pub fn check(available: u64, offset: u64, len: u64, what: &'static str) -> Result<(), OutOfBounds> {
    match offset.checked_add(len) {
        Some(end) if end <= available => Ok(()),
        _ => Err(OutOfBounds {
            what,
            offset,
            needed: len,
            available,
        }),
    }
}

/// Returns the `len` bytes at `offset`. `what` describes them in the error message.
#[inline]
pub fn slice<'a>(
    bytes: &'a [u8],
    offset: u64,
    len: u64,
    what: &'static str,
) -> Result<&'a [u8], OutOfBounds> {
    check(bytes.len() as u64, offset, len, what)?;
    Ok(&bytes[offset as usize..][..len as usize])
}

/// Returns the record at `offset`.
#[inline]
pub fn record<'a, T>(bytes: &'a [u8], offset: u64, what: &'static str) -> Result<&'a T, OutOfBounds>
where
    T: FromBytes + KnownLayout + Immutable + Unaligned,
{
    records(bytes, offset, 1, what).map(|one| &one[0])
}

/// Returns the `count` records that start at `offset`. Nothing is copied or allocated.
#[inline]
pub fn records<'a, T>(
    bytes: &'a [u8],
    offset: u64,
    count: u64,
    what: &'static str,
) -> Result<&'a [T], OutOfBounds>
where
    T: FromBytes + KnownLayout + Immutable + Unaligned,
{
    let needed = count.saturating_mul(size_of::<T>() as u64);
    <[T]>::ref_from_bytes(slice(bytes, offset, needed, what)?).map_err(|_| OutOfBounds {
        what,
        offset,
        needed,
        available: bytes.len() as u64,
    })
}
