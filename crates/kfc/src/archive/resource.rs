//! Reading one resource.

use std::fmt;
use std::ops::{Deref, Range};
use std::sync::Arc;

use gamearc_core::ResourceId;
use gamearc_core::fs::{IoContext, LargeBuffer};

use super::Archive;
use super::cache::Plain;
use super::chunks::covering;
use crate::{Error, Resource, SIZE_WRAP};

/// The bytes of a resource.
///
/// They are not copied unless they span several chunks, so this value keeps their whole chunk in
/// memory.
#[derive(Clone)]
pub struct ResourceBytes<'a>(Repr<'a>);

#[derive(Clone)]
enum Repr<'a> {
    Borrowed(&'a [u8]),
    InChunk(Plain, Range<usize>),
    Owned(Arc<Vec<u8>>),
}

impl ResourceBytes<'_> {
    /// Converts this into a value that neither borrows the archive nor keeps a chunk in memory.
    pub fn into_owned(self) -> ResourceBytes<'static> {
        Vec::from(self).into()
    }
}

impl Deref for ResourceBytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.0 {
            Repr::Borrowed(bytes) => bytes,
            Repr::InChunk(chunk, range) => &chunk[range.clone()],
            Repr::Owned(bytes) => bytes,
        }
    }
}

impl AsRef<[u8]> for ResourceBytes<'_> {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl<'a> From<&'a [u8]> for ResourceBytes<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self(Repr::Borrowed(bytes))
    }
}

impl From<Vec<u8>> for ResourceBytes<'_> {
    fn from(bytes: Vec<u8>) -> Self {
        Self(Repr::Owned(Arc::new(bytes)))
    }
}

impl From<ResourceBytes<'_>> for Vec<u8> {
    fn from(bytes: ResourceBytes<'_>) -> Self {
        match bytes.0 {
            Repr::Owned(bytes) => Arc::unwrap_or_clone(bytes),
            _ => bytes.to_vec(),
        }
    }
}

impl fmt::Debug for ResourceBytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResourceBytes")
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

impl Archive {
    /// Reads the resource `id`, using the chunk cache. To read many resources, [`walk`](Self::walk)
    /// is faster.
    pub fn read_resource(&self, id: &ResourceId) -> Result<ResourceBytes<'_>, Error> {
        let resource = self.index.resource(id).ok_or(Error::NoSuchResource(*id))?;
        self.read_range(self.exact_range(resource)?)
    }

    /// Resolves [ambiguous sizes](crate::Size::InDoubt), using a function that knows the resource
    /// types.
    ///
    /// For each resource with an ambiguous size, `extent` is called with the longest bytes that the
    /// resource can have, and returns the length of its data. If it returns `None`, or the bytes
    /// cannot be read, the size stays ambiguous.
    pub fn settle_sizes(&mut self, mut extent: impl FnMut(ResourceId, &[u8]) -> Option<usize>) {
        let in_doubt: Vec<_> = self.index.resources_in_doubt().collect();
        for resource in in_doubt {
            if let Some(size) = self.measure(resource, &mut extent) {
                self.index.resolve_size(resource.id, size);
            }
        }
    }

    /// The smallest possible size of a resource that includes all the data that `extent` finds.
    fn measure(
        &self,
        resource: Resource,
        extent: impl FnOnce(ResourceId, &[u8]) -> Option<usize>,
    ) -> Option<u64> {
        let size = self.index.size_of(resource);
        let longest = self.index.range_of(resource, size.most()).ok()?;
        let bytes = self.read_range(longest).ok()?;
        let used = extent(resource.id, &bytes)? as u64;
        let lost = used
            .saturating_sub(size.least())
            .next_multiple_of(SIZE_WRAP);
        Some(size.most().min(size.least() + lost))
    }

    /// The range of `resource` in the plain stream. Fails if its size is ambiguous or it is out of
    /// bounds.
    pub(crate) fn exact_range(&self, resource: Resource) -> Result<Range<u64>, Error> {
        let size = self
            .index
            .size_of(resource)
            .exact()
            .ok_or(Error::SizeInDoubt(resource.id))?;
        self.index
            .range_of(resource, size)
            .map_err(|cause| self.files.fault(cause))
    }

    /// The bytes at `range`, which must be within the plain stream.
    pub(crate) fn read_range(&self, range: Range<u64>) -> Result<ResourceBytes<'_>, Error> {
        if let Some(bytes) = self.borrow_range(&range) {
            return Ok(bytes.into());
        }
        let chunks = self.index.chunks();
        let numbers = covering(chunks, &range);
        self.check_chunks(numbers.clone())?;
        let part_of = |number: usize| {
            let held = chunks[number].plain_range();
            let start = range.start.max(held.start) - held.start;
            let end = range.end.min(held.end) - held.start;
            start as usize..end as usize
        };
        if numbers.len() == 1 {
            let chunk = self.cached_chunk(numbers.start)?;
            return Ok(ResourceBytes(Repr::InChunk(chunk, part_of(numbers.start))));
        }
        // Growing chunk by chunk means that a false size fails before it costs memory.
        let mut bytes = Vec::new();
        for number in numbers {
            let part = part_of(number);
            let filled = bytes.len();
            bytes.reserve_exact(part.len());
            if part.len() == chunks[number].plain_size.get() as usize {
                // No other resource needs this chunk, so it would only push useful ones out of the
                // cache.
                bytes.resize(filled + part.len(), 0);
                self.decompress(number, &mut bytes[filled..])?;
            } else {
                bytes.extend_from_slice(&self.cached_chunk(number)?[part]);
            }
        }
        Ok(bytes.into())
    }

    /// The bytes of `range` if they need no decompressing.
    pub(super) fn borrow_range(&self, range: &Range<u64>) -> Option<&[u8]> {
        if range.is_empty() {
            return Some(&[]);
        }
        self.index
            .inline_stream()
            .get(range.start as usize..range.end as usize)
    }

    fn cached_chunk(&self, number: usize) -> Result<Plain, Error> {
        let size = self.index.chunks()[number].plain_size.get();
        self.cache.get(number, size.into(), || {
            let plain = LargeBuffer::zeroed(size as usize);
            let mut plain = plain.cannot("allocate memory to read", self.path())?;
            self.decompress(number, &mut plain)?;
            Ok(plain)
        })
    }
}
