//! Finding the members of each layout.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Layout;
use crate::error::{Error, Result};
use crate::kind::{self, Found};
use crate::t::{self, SECTOR};
use crate::{Kind, raw, sound};

/// The length of a model pack's record that holds no model.
pub(super) const PLACEHOLDER_LEN: u32 = 4;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct PackHeader {
    pub count: U16,
    pub zero: U16,
}
const _: () = assert!(size_of::<PackHeader>() == 4);

#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub range: Range<usize>,
    /// Set where splitting had to identify the member anyway.
    pub kind: Option<Kind>,
}

#[derive(Debug, Clone)]
pub(crate) struct Split {
    pub members: Vec<Member>,
    /// Where the last member ends.
    pub end: usize,
    /// Whether the data is whole sectors that end in a T checksum.
    pub has_checksum: bool,
}

impl Split {
    /// Sparse data parses as a sized MIX of mostly empty members, and a number before padding as one of zeros.
    pub fn is_plausible(&self, data: &[u8]) -> bool {
        let has_content = self
            .members
            .iter()
            .any(|member| !raw::is_blank(&data[member.range.clone()]));
        let filled = self
            .members
            .iter()
            .filter(|member| !member.range.is_empty())
            .count();
        (has_content || self.end == data.len()) && self.members.len() <= 4 * filled
    }
}

pub(super) fn by_layout(layout: Layout, data: &[u8]) -> Result<Split> {
    match layout {
        Layout::Sized => sized(data),
        Layout::Sizeless => Ok(sizeless(data)),
        Layout::ModelPack => model_pack(data),
    }
}

pub(crate) fn sized(data: &[u8]) -> Result<Split> {
    let body = t::without_checksum(data);
    let has_checksum = body.len() < data.len();
    sized_members(body, has_checksum).or_else(|error| {
        // An entry that was edited in place still ends in its old checksum, which is no length.
        let may_be_stale = !has_checksum && data.len().is_multiple_of(SECTOR);
        if may_be_stale {
            sized_members(&data[..data.len() - 4], false).map_err(|_| error)
        } else {
            Err(error)
        }
    })
}

fn sized_members(body: &[u8], has_checksum: bool) -> Result<Split> {
    let zeros_from = raw::without_trailing_zeros(body).len();
    let next = |at: usize| {
        let len = raw::word(&body[at..], 0).filter(|_| at < zeros_from)?;
        Some(raw::span(
            body,
            at as u64 + 4,
            len.into(),
            "a member of the sized MIX",
        ))
    };
    // Any data gets tried as a MIX, so nothing is allocated until the lengths are known to work out.
    let mut end = 0;
    while let Some(range) = next(end) {
        end = range?.end;
    }
    let ranges = std::iter::successors(next(0).and_then(Result::ok), |range| next(range.end)?.ok());
    Ok(Split {
        members: ranges.map(|range| Member { range, kind: None }).collect(),
        end,
        has_checksum,
    })
}

pub(crate) fn model_pack(data: &[u8]) -> Result<Split> {
    let header = bytes::record::<PackHeader>(data, 0, "the model pack's header")?;
    if header.zero != 0 {
        return Err(Error::WrongFormat {
            expected: Kind::ModelPack,
            found: raw::word(data, 0).unwrap_or_default(),
        });
    }
    let (mut members, mut end) = (Vec::new(), size_of::<PackHeader>());
    for _ in 0..header.count.get() {
        let len = raw::word_at(data, end, "a packed model's length")?;
        if len < PLACEHOLDER_LEN {
            return Err(Error::invalid(
                "a packed model's length",
                end,
                len,
                "at least 4",
            ));
        }
        let range = raw::span(data, end as u64, len.into(), "a packed model")?;
        end = range.end;
        members.push(Member {
            range: if len == PLACEHOLDER_LEN {
                end..end
            } else {
                range
            },
            kind: None,
        });
    }
    Ok(Split {
        members,
        end,
        has_checksum: end + 4 <= data.len() && t::ends_in_checksum(data),
    })
}

/// Never fails: what is not recognised becomes one raw member at the end.
pub(crate) fn sizeless(data: &[u8]) -> Split {
    let body = t::without_checksum(data);
    let (mut members, mut end) = (Vec::<Member>::new(), 0);
    while let Some((start, found)) = next_member(body, end, members.last()) {
        end = start + found.len;
        members.push(Member {
            range: start..end,
            kind: Some(found.kind),
        });
    }
    if !raw::is_blank(&body[end..]) {
        members.push(Member {
            range: end..body.len(),
            kind: Some(Kind::Raw),
        });
        end = body.len();
    }
    Split {
        members,
        end,
        has_checksum: body.len() < data.len(),
    }
}

fn next_member(body: &[u8], at: usize, previous: Option<&Member>) -> Option<(usize, Found)> {
    let Some(previous) = previous else {
        return Some((at, kind::single_file(body)?));
    };
    // Only zeros are left, which is padding even behind a VH.
    let content = at + body[at..].iter().position(|&byte| byte != 0)?;
    if previous.kind == Some(Kind::Vh) && sound::starts_like_vb(&body[at..]) {
        let len = sound::vb_len(&body[previous.range.clone()])
            .filter(|&len| len > 0 && len <= body.len() - at);
        if let Some(len) = len {
            return Some((
                at,
                Found {
                    kind: Kind::Vb,
                    len,
                },
            ));
        }
    }
    // Zeros may pad a member, and an RTMD or RTIM may open with a word or so of zeros of its own.
    (content.saturating_sub(5).max(at)..=content)
        .find_map(|start| Some((start, kind::single_file(&body[start..])?)))
}
