//! The size rule for resources of 16 MiB and more.
//!
//! KFC3 and KFC4 store sizes modulo 2²⁴. The lost multiple shows in the gap up to the next
//! resource.

use std::collections::HashMap;
use std::ops::Range;

use gamearc_core::ResourceId;

use super::{Index, Resource};
use crate::{IndexError, RESOURCE_ALIGNMENT, SIZE_WRAP};

/// The length of a resource in bytes, as far as it can be determined from the index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Size {
    /// The length is known.
    Exact(u64),
    /// The length is ambiguous. Another tool's patch left unused bytes after the resource, so the
    /// index does not show whether it is 16 MiB or larger.
    /// [`Archive::settle_sizes`](crate::Archive::settle_sizes) resolves this.
    InDoubt {
        /// The stored size. The true one is this plus a multiple of 2²⁴.
        least: u64,
        /// The largest such size that fits before the next resource.
        most: u64,
    },
}

impl Size {
    /// Returns the length, if it is known.
    pub fn exact(self) -> Option<u64> {
        (self.least() == self.most()).then_some(self.least())
    }

    /// Returns the smallest possible length.
    pub fn least(self) -> u64 {
        let (Self::Exact(least) | Self::InDoubt { least, .. }) = self;
        least
    }

    /// Returns the largest possible length.
    pub fn most(self) -> u64 {
        let (Self::Exact(most) | Self::InDoubt { most, .. }) = self;
        most
    }

    /// What a reader concludes about the entry at `offset` with the size field `stored`.
    pub(crate) fn infer(offset: u64, stored: u64, wide_gaps: &[Range<u64>]) -> Self {
        // The game keeps the field's last byte zero; one mod tool writes all 32 bits of the size.
        let gap = wide_gaps
            .iter()
            .find(|gap| stored < SIZE_WRAP && gap.start == offset);
        let slack = gap.map_or(0, |gap| gap.end - gap.start - stored);
        let most = stored + slack / SIZE_WRAP * SIZE_WRAP;
        if most == stored || slack % SIZE_WRAP < RESOURCE_ALIGNMENT {
            Self::Exact(most)
        } else {
            Self::InDoubt {
                least: stored,
                most,
            }
        }
    }
}

/// The gaps of 2²⁴ bytes or more between one offset and the next, or the end of the stream.
///
/// Such a gap cannot fit within one band of 2²⁴ bytes, so the lowest and highest offset of each
/// band are enough, and nothing has to be sorted.
pub(crate) fn wide_gaps(offsets: impl Iterator<Item = u32>, stream_len: u64) -> Vec<Range<u64>> {
    let mut bands = [Band {
        lowest: u32::MAX,
        highest: 0,
    }; 256];
    for offset in offsets.filter(|&offset| u64::from(offset) <= stream_len) {
        let band = &mut bands[(offset >> 24) as usize];
        band.lowest = band.lowest.min(offset);
        band.highest = band.highest.max(offset);
    }
    let mut gaps = Vec::new();
    let mut used_bands = bands
        .iter()
        .filter(|band| band.lowest <= band.highest)
        .peekable();
    while let Some(band) = used_bands.next() {
        let start = u64::from(band.highest);
        let end = used_bands
            .peek()
            .map_or(stream_len, |next| next.lowest.into());
        if end - start >= SIZE_WRAP {
            gaps.push(start..end);
        }
    }
    gaps
}

/// The extreme offsets within 2²⁴ bytes of the stream. It has none while `lowest` is above
/// `highest`.
#[derive(Clone, Copy)]
struct Band {
    lowest: u32,
    highest: u32,
}

impl<B: AsRef<[u8]>> Index<B> {
    /// Returns the true length of `resource`, even if the stored field has lost its upper bits.
    pub fn size_of(&self, resource: Resource) -> Size {
        let size = self.inferred_size(resource);
        if let Size::InDoubt { .. } = size
            && let Some(&resolved) = self.resolved_sizes.get(&resource.id)
        {
            return Size::Exact(resolved);
        }
        size
    }

    /// Returns `true` if the size of any resource is [ambiguous](Size::InDoubt).
    pub fn has_sizes_in_doubt(&self) -> bool {
        self.resources_in_doubt().next().is_some()
    }

    pub(crate) fn resources_in_doubt(&self) -> impl Iterator<Item = Resource> {
        self.resources()
            .filter(|&resource| self.size_of(resource).exact().is_none())
    }

    /// The size as the index alone tells it.
    pub(crate) fn inferred_size(&self, resource: Resource) -> Size {
        Size::infer(
            resource.offset(),
            resource.entry.size.get().into(),
            self.wide_gaps(),
        )
    }

    fn wide_gaps(&self) -> &[Range<u64>] {
        if !self.version.is_chunked() {
            return &[];
        }
        self.wide_gaps.get_or_init(|| {
            let entries = self.resource_map().values();
            wide_gaps(
                entries.iter().map(|entry| entry.offset.get()),
                self.stream_len,
            )
        })
    }

    pub(crate) fn resolve_size(&mut self, id: ResourceId, size: u64) {
        self.resolved_sizes.insert(id, size);
    }

    /// Takes over the sizes that were resolved in `earlier`, a reading of the same file.
    pub(crate) fn adopt_resolved_sizes(&mut self, earlier: HashMap<ResourceId, u64>) {
        self.resolved_sizes = earlier;
    }

    pub(crate) fn resolved_sizes(&self) -> &HashMap<ResourceId, u64> {
        &self.resolved_sizes
    }

    /// The range of the first `size` bytes of `resource` in the plain stream, if they are inside
    /// it.
    pub(crate) fn range_of(&self, resource: Resource, size: u64) -> Result<Range<u64>, IndexError> {
        let range = resource.offset()..resource.offset() + size;
        if range.end > self.stream_len {
            Err(self.misplaced(resource, size))
        } else {
            Ok(range)
        }
    }

    pub(super) fn misplaced(&self, resource: Resource, size: u64) -> IndexError {
        IndexError::ResourcePlace {
            id: resource.id,
            offset: resource.offset(),
            size,
            stream_len: self.stream_len,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::btree_set;
    use proptest::prelude::*;

    use super::*;

    fn infer(stored: u64, gap: u64) -> Size {
        Size::infer(32, stored, &wide_gaps([0, 32].into_iter(), 32 + gap))
    }

    #[test]
    fn the_rule_on_the_games_own_sizes_and_at_its_edges() {
        assert_eq!(infer(651_148, 17_428_368), Size::Exact(17_428_364));
        assert_eq!(infer(11_105_420, 44_659_856), Size::Exact(44_659_852));
        assert_eq!(infer(0, SIZE_WRAP), Size::Exact(SIZE_WRAP));
        assert_eq!(infer(1, SIZE_WRAP), Size::Exact(1));
        assert_eq!(infer(1, SIZE_WRAP + 16), Size::Exact(SIZE_WRAP + 1));
        assert_eq!(
            infer(16, SIZE_WRAP + 32),
            Size::InDoubt {
                least: 16,
                most: SIZE_WRAP + 16
            }
        );
        assert_eq!(
            infer(SIZE_WRAP + 5, 4 * SIZE_WRAP),
            Size::Exact(SIZE_WRAP + 5)
        );
    }

    proptest! {
        #![proptest_config(gamearc_samples::testing::seeded(128))]

        #[test]
        fn bands_find_the_gaps_that_sorting_finds(offsets in btree_set(0..200_000_000_u32, 0..20)) {
            let mut sorted: Vec<u64> = offsets.iter().map(|&offset| offset.into()).collect();
            sorted.push(210_000_000);
            let mut gaps: Vec<_> = sorted.windows(2).map(|pair| pair[0]..pair[1]).collect();
            gaps.retain(|gap| gap.end - gap.start >= SIZE_WRAP);
            prop_assert_eq!(wide_gaps(offsets.iter().rev().copied(), 210_000_000), gaps);
        }
    }
}
