//! Following the records that point at blobs.

use gamearc_core::{TypeHash, bytes};

use crate::registry::node::{Node, Shape};
use crate::registry::{Registry, TypeIndex};
use crate::{Error, ErrorKind};

/// What the offsets in some bytes count from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Offsets {
    /// Their own position, as in a resource.
    Relative,
    /// Their own position, modulo 2^32, as in a [`Value`](crate::Value). A blob can then come
    /// before its record, so an element can move without its blobs.
    Wrapping,
    /// The start of the bytes, as in a draft.
    Absolute,
}

/// Bytes that hold values.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) registry: &'a Registry,
    pub(crate) bytes: &'a [u8],
    pub(crate) offsets: Offsets,
}

/// A block of values that is inside its [`Source`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Blob {
    pub(crate) start: usize,
    /// In bytes.
    pub(crate) len: usize,
    /// The number of values.
    pub(crate) count: usize,
    /// `None` for the bytes of a string.
    pub(crate) element: Option<TypeIndex>,
}

/// The position of the offset word in the record of a `shape`.
#[inline]
pub(crate) fn offset_position(shape: &Shape) -> usize {
    if matches!(shape, Shape::Variant(_)) {
        4
    } else {
        0
    }
}

impl<'a> Source<'a> {
    pub(crate) fn resource(registry: &'a Registry, bytes: &'a [u8]) -> Self {
        Self {
            registry,
            bytes,
            offsets: Offsets::Relative,
        }
    }

    #[inline]
    pub(crate) fn word(&self, at: usize) -> u32 {
        u32::from_le_bytes(self.array(at))
    }

    #[inline]
    pub(crate) fn array<const N: usize>(&self, at: usize) -> [u8; N] {
        let mut array = [0; N];
        array.copy_from_slice(&self.bytes[at..at + N]);
        array
    }

    #[inline]
    pub(crate) fn bytes_of(&self, blob: Blob) -> &'a [u8] {
        &self.bytes[blob.start..blob.start + blob.len]
    }

    /// The blob of the string, array, optional or variant whose record is at `at`, checked to be
    /// within the bytes. It is `None` if the value is empty.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "each caller needs one of its cases")]
    pub(crate) fn blob(&self, node: &Node, at: usize) -> Result<Option<Blob>, Error> {
        let offset_at = at + offset_position(&node.shape);
        let offset = self.word(offset_at);
        let (count, element) = match node.shape {
            Shape::Text => (self.word(at + 4), None),
            Shape::List(element) => (self.word(at + 4), Some(element)),
            Shape::Optional(inner) => (u32::from(offset != 0), Some(inner)),
            // What is left is a variant, whose first word is a type's hash.
            _ if self.word(at) == 0 && offset == 0 => return Ok(None),
            _ => (1, Some(self.variant_type(at)?)),
        };
        if count == 0 {
            return Ok(None);
        }
        if offset == 0 {
            return Err(ErrorKind::NullBlob(at).into());
        }
        let start = match self.offsets {
            Offsets::Relative => offset_at as u64 + u64::from(offset),
            Offsets::Wrapping => (offset_at as u32).wrapping_add(offset).into(),
            Offsets::Absolute => offset.into(),
        };
        let stride = element.map_or(1, |element| self.registry.node(element).size);
        let len = u64::from(count) * stride as u64;
        bytes::check(self.bytes.len() as u64, start, len, "a blob")?;
        // Without this check, a few bytes could describe billions of zero-sized elements. The game
        // has none: even its empty struct takes a byte.
        if stride == 0 && count > 1 {
            return Err(ErrorKind::SizelessElements(count).into());
        }
        Ok(Some(Blob {
            start: start as usize,
            len: len as usize,
            count: count as usize,
            element,
        }))
    }

    /// The type that the variant at `at` holds, checked against the size in its record.
    fn variant_type(&self, at: usize) -> Result<TypeIndex, Error> {
        let hash = TypeHash::new(self.word(at));
        let Some(ty) = self.registry.by_hash(hash) else {
            return Err(ErrorKind::UnknownVariant(hash).into());
        };
        if ty.fault().is_some() {
            return Err(self.registry.unusable(ty.node()));
        }
        let expected = ty.node().size;
        let found = self.word(at + 8) as usize;
        if expected != found {
            return Err(ErrorKind::VariantSize {
                name: ty.to_string(),
                expected,
                found,
            }
            .into());
        }
        Ok(ty.index())
    }
}

/// The bytes of blobs that may still be visited, which bounds the work on a resource by its size.
///
/// Valid blobs do not overlap, so they never add up to more than the resource's size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget(usize);

impl Budget {
    pub(crate) fn of(source: &Source<'_>) -> Self {
        Self(source.bytes.len())
    }

    #[inline]
    pub(crate) fn spend(&mut self, blob: Blob) -> Result<(), Error> {
        if blob.len > self.0 {
            return Err(ErrorKind::Overlap.into());
        }
        self.0 -= blob.len;
        Ok(())
    }
}
