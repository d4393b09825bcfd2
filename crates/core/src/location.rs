//! Self-relative locations.

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// An offset that is relative to its own position, and a count. KFC indexes and resources use it to
/// point to their data.
///
/// ```
/// use gamearc_core::Location;
///
/// let location = Location::new(0x20, 0x120, 3).unwrap();
/// assert_eq!(location.target(0x20), Some(0x120));
/// assert_eq!(Location::NULL.target(0x20), None);
/// ```
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct Location {
    offset: U32,
    count: U32,
}

impl Location {
    /// A location that points to nothing.
    pub const NULL: Self = Self {
        offset: U32::ZERO,
        count: U32::ZERO,
    };

    /// Creates the location to store at `position` for `count` items at `target`.
    ///
    /// Returns `None` unless `target` is after `position`, and both the distance and the count fit
    /// in 32 bits.
    #[inline]
    pub fn new(position: u64, target: u64, count: u64) -> Option<Self> {
        if target <= position {
            return None;
        }
        let offset = u32::try_from(target - position).ok()?;
        Some(Self {
            offset: offset.into(),
            count: u32::try_from(count).ok()?.into(),
        })
    }

    /// Returns the offset at which the items start, given the `position` of this location. Returns
    /// `None` if the location is null.
    #[inline]
    pub fn target(self, position: u64) -> Option<u64> {
        (self.offset != 0).then(|| position.saturating_add(self.offset.get().into()))
    }

    /// Returns the number of items.
    #[inline]
    pub fn count(self) -> u32 {
        self.count.get()
    }
}
