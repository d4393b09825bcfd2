//! Finding the members of each layout of MIX.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::checksum::{CHECKSUM_LEN, ends_in_checksum, without_checksum};
use super::measure::single_file;
use crate::console::disc::SECTOR;
use crate::console::sound;
use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::raw;

/// The length of a model pack's record that holds no model.
pub(crate) const PLACEHOLDER_LEN: u32 = 4;
/// How many zero bytes an RTMD or RTIM may start with.
const MOST_LEADING_ZEROS: usize = 5;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(crate) struct PackHeader {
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

impl Member {
    fn identified(kind: Kind, start: usize, len: usize) -> Self {
        Self {
            range: start..start + len,
            kind: Some(kind),
        }
    }

    /// The member's part of `data`, which is the whole MIX.
    pub fn bytes<'a>(&self, data: &'a [u8]) -> &'a [u8] {
        &data[self.range.clone()]
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Split {
    pub members: Vec<Member>,
    /// Where the last member ends.
    pub end: usize,
    /// Whether the data is whole sectors that end in a T checksum.
    pub has_checksum: bool,
}

/// Splits a MIX with a length before each member.
pub(crate) fn sized(data: &[u8]) -> Result<Split> {
    let body = without_checksum(data);
    let has_checksum = body.len() < data.len();
    let split = sized_members(body, has_checksum);

    // An entry that was edited in place still ends in its old checksum, which must not be read as a
    // length.
    let may_end_in_old_checksum = !has_checksum && data.len().is_multiple_of(SECTOR);
    if split.is_err()
        && may_end_in_old_checksum
        && let Ok(split) = sized_members(&data[..data.len() - CHECKSUM_LEN], false)
    {
        return Ok(split);
    }
    split
}

fn sized_members(body: &[u8], has_checksum: bool) -> Result<Split> {
    // Any data gets tried as a MIX, so nothing is allocated until the lengths are known to work
    // out.
    let end = follow_lengths(body, |_| {})?;
    let mut members = Vec::new();
    follow_lengths(body, |range| members.push(Member { range, kind: None }))?;
    Ok(Split {
        members,
        end,
        has_checksum,
    })
}

/// Visits each member of a sized MIX until only zeros are left, and returns where the last ends.
fn follow_lengths(body: &[u8], mut visit: impl FnMut(Range<usize>)) -> Result<usize> {
    let padding_start = raw::without_trailing_zeros(body).len();
    let mut end = 0;
    while end < padding_start
        && let Some(len) = raw::word(&body[end..], 0)
    {
        let range = raw::span(
            body,
            end as u64 + 4,
            len.into(),
            "a member of the sized MIX",
        )?;
        end = range.end;
        visit(range);
    }
    Ok(end)
}

/// Splits a counted list of MO files, each of which starts with its own length.
pub(crate) fn model_pack(data: &[u8]) -> Result<Split> {
    let header = bytes::record::<PackHeader>(data, 0, "the model pack's header")?;
    if header.zero != 0 {
        return Err(Error::WrongFormat {
            expected: Kind::ModelPack,
            found: raw::word(data, 0).unwrap_or_default(),
        });
    }
    let mut members = Vec::new();
    let mut end = size_of::<PackHeader>();
    for _ in 0..header.count.get() {
        let what = "a packed model's length";
        let len = raw::word_at(data, end, what)?;
        if len < PLACEHOLDER_LEN {
            return Err(Error::invalid(what, end, len, "at least 4"));
        }
        let mut range = raw::span(data, end as u64, len.into(), "a packed model")?;
        end = range.end;
        if len == PLACEHOLDER_LEN {
            range = end..end;
        }
        members.push(Member { range, kind: None });
    }
    let has_checksum = end + CHECKSUM_LEN <= data.len() && ends_in_checksum(data);
    Ok(Split {
        members,
        end,
        has_checksum,
    })
}

/// Splits files that are stored back to back. What is not recognised becomes one raw member at the
/// end.
pub(crate) fn sizeless(data: &[u8]) -> Split {
    let body = without_checksum(data);
    let mut members = Vec::new();
    let mut end = 0;
    let mut next = file_at(body, 0);
    while let Some(member) = next {
        end = member.range.end;
        next = member_after(body, &member);
        members.push(member);
    }
    if !raw::is_blank(&body[end..]) {
        members.push(Member::identified(Kind::Raw, end, body.len() - end));
        end = body.len();
    }
    Split {
        members,
        end,
        has_checksum: body.len() < data.len(),
    }
}

fn file_at(body: &[u8], start: usize) -> Option<Member> {
    let found = single_file(&body[start..])?;
    Some(Member::identified(found.kind, start, found.len))
}

/// The next member of a sizeless MIX; `None` if only zeros or unknown data are left.
fn member_after(body: &[u8], previous: &Member) -> Option<Member> {
    let at = previous.range.end;
    let rest = &body[at..];
    // If only zeros are left, they are padding even after a VH.
    let zeros = rest.iter().position(|&byte| byte != 0)?;
    if previous.kind == Some(Kind::Vh)
        && sound::starts_like_vb(rest)
        && let Some(len) = sound::vb_len(previous.bytes(body))
        && (1..=rest.len()).contains(&len)
    {
        return Some(Member::identified(Kind::Vb, at, len));
    }
    // The zeros are padding, except that the last few may be the member's own.
    let mut paddings = zeros.saturating_sub(MOST_LEADING_ZEROS)..=zeros;
    paddings.find_map(|padding| file_at(body, at + padding))
}
