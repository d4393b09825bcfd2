use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use zerocopy::little_endian::U32;
use zerocopy::{ByteEq, ByteHash, FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{Guid, ParseIdError};
use crate::fnv::{PRIME, fnv1a32, fnv1a32_seeded};

/// The 32-bit FNV-1a hash of a type's qualified name. It is displayed as eight hex digits.
#[derive(
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    FromBytes,
    IntoBytes,
    KnownLayout,
    Immutable,
    Unaligned,
)]
#[repr(transparent)]
pub struct TypeHash(U32);

impl TypeHash {
    /// Computes the hash of a qualified name such as `keen::ItemInfo`.
    pub const fn of(qualified_name: &str) -> Self {
        Self::new(fnv1a32(qualified_name.as_bytes()))
    }

    /// Wraps a hash that is already computed.
    #[inline]
    pub const fn new(hash: u32) -> Self {
        Self(U32::new(hash))
    }

    /// Returns the hash as a number.
    #[inline]
    pub const fn get(self) -> u32 {
        self.0.get()
    }
}

impl fmt::Display for TypeHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08x}", self.get())
    }
}

impl FromStr for TypeHash {
    type Err = ParseIdError;

    fn from_str(text: &str) -> Result<Self, ParseIdError> {
        let has_form = text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        match u32::from_str_radix(text, 16) {
            Ok(hash) if has_form => Ok(Self::new(hash)),
            _ => Err(ParseIdError::new(text, "a type hash of eight hex digits")),
        }
    }
}

/// The identifier of a resource in a KFC archive. It is displayed as `<guid>_<type hash>_<part>`.
///
/// A GUID alone is not unique: an item and its icon share one.
#[derive(
    Clone, Copy, ByteEq, ByteHash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct ResourceId {
    guid: Guid,
    type_hash: TypeHash,
    part: U32,
}

impl ResourceId {
    /// Creates an id from its components.
    #[inline]
    pub const fn new(guid: Guid, type_hash: TypeHash, part: u32) -> Self {
        Self {
            guid,
            type_hash,
            part: U32::new(part),
        }
    }

    /// Returns the GUID, by which other resources refer to this one.
    #[inline]
    pub const fn guid(self) -> Guid {
        self.guid
    }

    /// Returns the resource's type.
    #[inline]
    pub const fn type_hash(self) -> TypeHash {
        self.type_hash
    }

    /// Returns the part number, which distinguishes resources with the same GUID and type. Part
    /// numbers do not have to start at 0.
    #[inline]
    pub const fn part(self) -> u32 {
        self.part.get()
    }

    /// Returns the hash that selects this id's bucket in the resource map. It is the FNV-1a hash of
    /// the type hash and the part, seeded with the first word of the GUID.
    #[inline(always)]
    pub fn hash32(&self) -> u32 {
        const PRIME_CUBED: u32 = PRIME.wrapping_pow(3);
        let [a, b, c, d, ..] = self.guid.to_bytes();
        let typed = fnv1a32_seeded(self.type_hash.as_bytes(), u32::from_le_bytes([a, b, c, d]));
        match u16::try_from(self.part.get()).map(u16::to_le_bytes) {
            // A zero byte only multiplies, so the last three steps fold into one for every part the
            // game has.
            Ok([low, high]) => {
                (fnv1a32_seeded(&[low], typed) ^ u32::from(high)).wrapping_mul(PRIME_CUBED)
            }
            Err(_) => fnv1a32_seeded(self.part.as_bytes(), typed),
        }
    }
}

impl Ord for ResourceId {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.guid, self.type_hash, self.part).cmp(&(other.guid, other.type_hash, other.part))
    }
}

impl PartialOrd for ResourceId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for ResourceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}_{}", self.guid, self.type_hash, self.part)
    }
}

impl FromStr for ResourceId {
    type Err = ParseIdError;

    fn from_str(text: &str) -> Result<Self, ParseIdError> {
        let parse = || {
            let (guid, rest) = text.split_once('_')?;
            let (type_hash, part) = rest.split_once('_')?;
            Some(Self::new(
                guid.parse().ok()?,
                type_hash.parse().ok()?,
                part.parse().ok()?,
            ))
        };
        parse().ok_or_else(|| {
            ParseIdError::new(text, "a resource id of the form <guid>_<type hash>_<part>")
        })
    }
}
