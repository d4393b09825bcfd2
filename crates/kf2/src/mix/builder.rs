use std::fmt;
use std::ops::Range;
use std::path::Path;

use gamearc_core::fs;
use zerocopy::IntoBytes;

use super::split::{self, PLACEHOLDER_LEN, PackHeader};
use super::{Archive, Entry, Layout};
use crate::error::{Error, Result, check_index, count_u16, count_u32};
use crate::t::{self, SECTOR};
use crate::{Warning, raw};

/// The size of the largest T archive. More padding than this is a mistake that must not be allocated.
const MOST_PADDING: usize = SECTOR << 16;

struct Member {
    /// `None` while the member is that of the source.
    bytes: Option<Vec<u8>>,
    /// `None` to pad to a multiple of 4.
    padding: Option<usize>,
}

/// A new MIX or model pack, or changes to one.
pub struct Builder<B = Vec<u8>> {
    source: Option<Archive<B>>,
    layout: Layout,
    members: Vec<Member>,
    trailing: Vec<u8>,
    has_checksum: bool,
}

impl Builder {
    /// A MIX without members.
    pub fn new(layout: Layout) -> Self {
        Self {
            source: None,
            layout,
            members: Vec::new(),
            trailing: Vec::new(),
            has_checksum: false,
        }
    }
}

impl<B: AsRef<[u8]>> Builder<B> {
    pub(super) fn over(source: Archive<B>) -> Self {
        let count = source.entries().len();
        let padding = |entry: Entry<'_>| (entry.index() + 1 < count).then(|| entry.padding());
        Self {
            layout: source.layout(),
            members: source
                .entries()
                .map(|entry| Member {
                    bytes: None,
                    padding: padding(entry),
                })
                .collect(),
            trailing: source.trailing().to_vec(),
            has_checksum: source.has_checksum(),
            source: Some(source),
        }
    }

    /// Replaces the member at `index`, which must exist.
    pub fn set(&mut self, index: usize, bytes: impl Into<Vec<u8>>) -> Result<&mut Self> {
        check_index("member", index, self.members.len())?;
        let bytes = bytes.into();
        if bytes.len() != self.bytes(index).len() {
            self.members[index].padding = None;
        }
        self.members[index].bytes = Some(bytes);
        Ok(self)
    }

    /// Empties the member at `index`. The others keep their numbers, except in a sizeless MIX, which has no way to
    /// show an empty member. Empty members at the end of a sized MIX read back as padding.
    pub fn clear(&mut self, index: usize) -> Result<&mut Self> {
        self.set(index, Vec::new())
    }

    /// Adds a last member and returns its number. In a sizeless MIX it starts on a multiple of 4.
    pub fn push(&mut self, bytes: impl Into<Vec<u8>>) -> usize {
        self.members.push(Member {
            bytes: Some(bytes.into()),
            padding: None,
        });
        self.members.len() - 1
    }

    /// Puts exactly this many zeros between a member of a sizeless MIX and the next. Other layouts have no padding.
    pub fn set_padding(&mut self, index: usize, zeros: usize) -> Result<&mut Self> {
        check_index("member", index, self.members.len())?;
        self.members[index].padding = Some(zeros);
        Ok(self)
    }

    /// Sets the bytes after the last member.
    pub fn set_trailing(&mut self, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.trailing = bytes.into();
        self
    }

    /// Whether to write a whole T entry: trailing zeros are fitted to a sector's end, and a checksum follows.
    pub fn set_checksum(&mut self, has_checksum: bool) -> &mut Self {
        self.has_checksum = has_checksum;
        self
    }

    /// The bytes of the MIX, and what the user should know about them.
    pub fn finish(self) -> Result<(Vec<u8>, Vec<Warning>)> {
        let (mut file, ranges) = self.members_in_a_row()?;
        let must_refit =
            self.has_checksum && !(file.len() + self.trailing.len() + 4).is_multiple_of(SECTOR);
        file.extend(if must_refit {
            raw::without_trailing_zeros(&self.trailing)
        } else {
            &self.trailing
        });
        if self.has_checksum {
            t::seal(&mut file);
        }
        let warnings = self.warnings(&file, &ranges);
        Ok((file, warnings))
    }

    /// Writes the MIX to `path`, whole or not at all. That may be the file that is being edited.
    pub fn save(self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        // Finishing drops the source, so it is unmapped before its file is replaced.
        let (file, warnings) = self.finish()?;
        fs::replace(path, &file)?;
        Ok(warnings)
    }

    fn old(&self, index: usize) -> Option<Entry<'_>> {
        self.source.as_ref()?.get(index)
    }

    fn bytes(&self, index: usize) -> &[u8] {
        self.members[index]
            .bytes
            .as_deref()
            .or_else(|| Some(self.old(index)?.bytes()))
            .unwrap_or_default()
    }

    fn members_in_a_row(&self) -> Result<(Vec<u8>, Vec<Range<usize>>)> {
        let (mut file, mut ranges) = (Vec::new(), Vec::with_capacity(self.members.len()));
        if self.layout == Layout::ModelPack {
            let count = count_u16("models for a pack", self.members.len())?;
            file.extend(
                PackHeader {
                    count: count.into(),
                    zero: 0.into(),
                }
                .as_bytes(),
            );
        }
        let padding = self
            .members
            .iter()
            .filter_map(|member| member.padding)
            .fold(0, usize::saturating_add);
        if padding > MOST_PADDING {
            return Err(Error::too_many("bytes of padding", padding, MOST_PADDING));
        }
        for index in 0..self.members.len() {
            let bytes = self.bytes(index);
            match self.layout {
                Layout::Sized => {
                    file.extend(count_u32("bytes for a member", bytes.len())?.to_le_bytes());
                }
                Layout::Sizeless => match index
                    .checked_sub(1)
                    .and_then(|before| self.members[before].padding)
                {
                    Some(zeros) => file.resize(file.len() + zeros, 0),
                    None => raw::pad(&mut file, 4),
                },
                Layout::ModelPack if bytes.is_empty() => file.extend(PLACEHOLDER_LEN.to_le_bytes()),
                Layout::ModelPack => {
                    check_own_length(bytes)
                        .map_err(|cause| cause.in_item(format_args!("member {index}")))?;
                }
            }
            ranges.push(file.len()..file.len() + bytes.len());
            file.extend(bytes);
        }
        Ok((file, ranges))
    }

    fn warnings(&self, file: &[u8], ranges: &[Range<usize>]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let old_offset = |index| self.old(index).map(Entry::offset);
        let mut moved =
            (0..ranges.len()).filter(|&index| old_offset(index) != Some(ranges[index].start));
        let unaligned = moved
            .clone()
            .find(|&index| !ranges[index].start.is_multiple_of(4));
        warnings.extend(unaligned.map(|index| Warning::Unaligned { index }));
        if self.layout == Layout::Sizeless {
            let warning = |index| {
                Some(Warning::MemberMoved {
                    index,
                    old: old_offset(index)?,
                    new: ranges[index].start,
                })
            };
            warnings.extend(moved.find_map(warning));
        }
        let found = split::by_layout(self.layout, file)
            .map(|split| split.members)
            .unwrap_or_default();
        let differs = |&index: &usize| {
            found
                .get(index)
                .is_none_or(|member| member.range != ranges[index])
        };
        warnings.extend(
            (0..ranges.len())
                .find(differs)
                .map(|index| Warning::SplitsDifferently { index }),
        );
        warnings
    }
}

/// A pack is walked by the first word of each model, so a wrong one would lose all that follow.
fn check_own_length(model: &[u8]) -> Result<()> {
    let stated = raw::word_at(model, 0, "the model's length")?.into();
    if stated == model.len() as u64 {
        return Ok(());
    }
    Err(Error::WrongLength {
        what: "the length of a packed MO",
        expected: stated,
        found: model.len() as u64,
    })
}

impl<B> fmt::Debug for Builder<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = self.members.len();
        f.debug_struct("Builder")
            .field("layout", &self.layout)
            .field("members", &members)
            .finish_non_exhaustive()
    }
}
