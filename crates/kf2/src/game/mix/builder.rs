//! Writing a MIX.

use std::fmt;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use gamearc_core::fs;
use gamearc_core::fs::staging::write_pieces;
use zerocopy::IntoBytes;

use super::{Archive, Entry, Layout};
use crate::console::disc::SECTOR;
use crate::error::{Error, Result, check_index, count_u16, count_u32};
use crate::game::framing::checksum::{CHECKSUM_LEN, pad_with_checksum};
use crate::game::framing::split::{PLACEHOLDER_LEN, PackHeader};
use crate::raw;
use crate::warning::Warning;

/// The size of the largest T archive. More padding than this is a mistake that must not be
/// allocated.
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

impl<B: AsRef<[u8]>> Archive<B> {
    /// Starts an edit. Members that it does not touch keep their bytes.
    pub fn edit(self) -> Builder<B> {
        let mut members = Vec::new();
        for entry in self.entries() {
            members.push(Member {
                bytes: None,
                padding: Some(entry.padding()),
            });
        }
        // A member that is pushed after the last must be aligned.
        if let Some(last) = members.last_mut() {
            last.padding = None;
        }
        Builder {
            layout: self.layout(),
            members,
            trailing: self.trailing().to_vec(),
            has_checksum: self.has_checksum(),
            source: Some(self),
        }
    }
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
    /// Replaces the member at `index`. Fails if there is none: [`push`](Self::push) adds one.
    pub fn set(&mut self, index: usize, bytes: impl Into<Vec<u8>>) -> Result<&mut Self> {
        check_index("member", index, self.members.len())?;
        let bytes = bytes.into();
        if bytes.len() != self.bytes(index).len() {
            self.members[index].padding = None;
        }
        self.members[index].bytes = Some(bytes);
        Ok(self)
    }

    /// Empties the member at `index`. The others keep their numbers, except in a sizeless MIX,
    /// which has no way to show an empty member. Empty members at the end of a sized MIX read back
    /// as padding.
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

    /// Puts exactly this many zeros between a member of a sizeless MIX and the next. Other layouts
    /// have no padding.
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

    /// Whether to write a whole T entry: trailing zeros are fitted to a sector's end, and a
    /// checksum follows.
    pub fn set_checksum(&mut self, has_checksum: bool) -> &mut Self {
        self.has_checksum = has_checksum;
        self
    }

    /// Returns the bytes of the MIX and any warnings.
    ///
    /// Fails if a model of a pack does not start with its own length, or a count or length is too
    /// large for the format.
    pub fn finish(self) -> Result<(Vec<u8>, Vec<Warning>)> {
        let mut file = Vec::new();
        let ranges = self.write_members(&mut file)?;
        if self.has_checksum {
            let len = file.len() + self.trailing.len() + CHECKSUM_LEN;
            if len.is_multiple_of(SECTOR) {
                file.extend(&self.trailing);
            } else {
                file.extend(raw::without_trailing_zeros(&self.trailing));
            }
            pad_with_checksum(&mut file);
        } else {
            file.extend(&self.trailing);
        }
        let warnings = self.warnings(&file, &ranges);
        Ok((file, warnings))
    }

    /// Like [`finish`](Self::finish), into any writer, which is flushed at the end. The MIX is
    /// assembled in memory first, because it is read back to check where its members end.
    ///
    /// A failure of `out` is an [`Error::File`].
    ///
    /// ```
    /// use gamearc_kf2::mix::{Builder, Layout};
    ///
    /// let mut builder = Builder::new(Layout::Sized);
    /// builder.push("data");
    /// let mut out = Vec::new(); // or a socket, or an entry of a zip file
    /// builder.write_to(&mut out)?;
    /// assert_eq!(out, b"\x04\0\0\0data");
    /// # Ok::<(), gamearc_kf2::Error>(())
    /// ```
    pub fn write_to(self, out: impl Write) -> Result<Vec<Warning>> {
        let (file, warnings) = self.finish()?;
        write_pieces(&[file], out)?;
        Ok(warnings)
    }

    /// Writes the MIX to `path` atomically. `path` may be the file that is being edited.
    pub fn save(self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        // Finishing drops the source, so it is unmapped before its file is replaced.
        let (file, mut warnings) = self.finish()?;
        let link = fs::replace_in_folder(path, &file)?;
        warnings.extend(link.map(Warning::ReplacedLink));
        Ok(warnings)
    }

    fn old(&self, index: usize) -> Option<Entry<'_>> {
        self.source.as_ref()?.get(index)
    }

    /// The present bytes of a member: the new ones, or else those of the source.
    fn bytes(&self, index: usize) -> &[u8] {
        match &self.members[index].bytes {
            Some(new) => new,
            None => self.old(index).map(Entry::bytes).unwrap_or_default(),
        }
    }

    /// Writes everything up to the end of the last member, and returns where each member is.
    fn write_members(&self, file: &mut Vec<u8>) -> Result<Vec<Range<usize>>> {
        if self.layout == Layout::ModelPack {
            let header = PackHeader {
                count: count_u16("models for a pack", self.members.len())?.into(),
                zero: 0.into(),
            };
            file.extend(header.as_bytes());
        }
        let paddings = self.members.iter().filter_map(|member| member.padding);
        let padding = paddings.fold(0, usize::saturating_add);
        if padding > MOST_PADDING {
            return Err(Error::too_many("bytes of padding", padding, MOST_PADDING));
        }

        let mut ranges = Vec::with_capacity(self.members.len());
        let mut previous_padding = None;
        for (index, member) in self.members.iter().enumerate() {
            let bytes = self.bytes(index);
            match self.layout {
                Layout::Sized => {
                    let len = count_u32("bytes for a member", bytes.len())?;
                    file.extend(len.to_le_bytes());
                }
                Layout::Sizeless => match previous_padding {
                    Some(zeros) => file.resize(file.len() + zeros, 0),
                    None => raw::pad(file, 4),
                },
                Layout::ModelPack if bytes.is_empty() => file.extend(PLACEHOLDER_LEN.to_le_bytes()),
                Layout::ModelPack => {
                    check_own_length(bytes)
                        .map_err(|cause| cause.in_item(format_args!("member {index}")))?;
                }
            }
            ranges.push(file.len()..file.len() + bytes.len());
            file.extend(bytes);
            previous_padding = member.padding;
        }
        Ok(ranges)
    }

    /// Warns of the first member that is newly unaligned, the first that moved where it must not,
    /// and the first that will read back differently.
    fn warnings(&self, file: &[u8], ranges: &[Range<usize>]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (index, range) in ranges.iter().enumerate() {
            let is_in_old_place = self.old(index).map(Entry::offset) == Some(range.start);
            if !is_in_old_place && !range.start.is_multiple_of(4) {
                warnings.push(Warning::Unaligned { index });
                break;
            }
        }
        if self.layout == Layout::Sizeless {
            for (index, range) in ranges.iter().enumerate() {
                let new = range.start;
                if let Some(old) = self.old(index).map(Entry::offset)
                    && old != new
                {
                    warnings.push(Warning::MemberMoved { index, old, new });
                    break;
                }
            }
        }
        let read_back = match self.layout.split(file) {
            Ok(split) => split.members,
            Err(_) => Vec::new(),
        };
        for (index, range) in ranges.iter().enumerate() {
            if read_back
                .get(index)
                .is_none_or(|member| member.range != *range)
            {
                warnings.push(Warning::SplitsDifferently { index });
                break;
            }
        }
        warnings
    }
}

/// Checks that a model's first word is its length. A pack is walked by those words, so a wrong one
/// would lose all the models that follow.
fn check_own_length(model: &[u8]) -> Result<()> {
    let stated = raw::word_at(model, 0, "the model's length")? as usize;
    if stated != model.len() {
        return Err(Error::wrong_length(
            "the length of a packed MO",
            stated,
            model.len(),
        ));
    }
    Ok(())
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
