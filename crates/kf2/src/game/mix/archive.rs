//! Reading a MIX.

use std::fmt;
use std::path::Path;

use gamearc_core::Report;
use gamearc_core::fs::FileBytes;

use super::{Entry, Layout};
use crate::error::{Error, Result};
use crate::game::detect;
use crate::game::framing::checksum::CHECKSUM_LEN;
use crate::game::framing::split::Split;
use crate::game::nesting::Nesting;
use crate::kind::Kind;
use crate::raw;
use crate::warning::Warning;

/// A MIX or model pack over any bytes: a slice, a vector or a mapped file.
#[derive(Clone)]
pub struct Archive<B = FileBytes> {
    bytes: B,
    layout: Layout,
    split: Split,
    pub(crate) nesting: Nesting,
}

impl Archive<FileBytes> {
    /// Maps and [parses](Self::parse) the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(FileBytes::open(&path)?).map_err(|cause| cause.in_file(path.as_ref()))
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Works out the layout and finds the members. The bytes may be a whole T entry, with padding
    /// and checksum.
    ///
    /// Fails on a T archive, on data in no known format, and on a damaged MIX or file.
    pub fn parse(bytes: B) -> Result<Self> {
        let data = bytes.as_ref();
        let layout = detect_layout(data).map_err(|cause| cause.or_foreign(data))?;
        Self::parse_as(bytes, layout)
    }

    /// Finds the members of a MIX whose layout is known. Fails if one reaches past the end, which
    /// cannot happen in a sizeless MIX.
    pub fn parse_as(bytes: B, layout: Layout) -> Result<Self> {
        let split = layout.split(bytes.as_ref())?;
        Ok(Self {
            bytes,
            layout,
            split,
            nesting: Nesting::default(),
        })
    }

    /// The same MIX over a slice, for an edit that must not consume it.
    #[doc(hidden)]
    pub fn borrowed(&self) -> Archive<&[u8]> {
        Archive {
            bytes: self.bytes.as_ref(),
            layout: self.layout,
            split: self.split.clone(),
            nesting: self.nesting.clone(),
        }
    }

    /// What the MIX was parsed from.
    pub fn source(&self) -> &B {
        &self.bytes
    }

    /// How the members are told apart.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The member at `index`, which may be empty; `None` past the last.
    pub fn get(&self, index: usize) -> Option<Entry<'_>> {
        (index < self.split.members.len()).then(|| self.entry(index))
    }

    /// Every member in order. In a sizeless MIX, whatever is not recognised is one [raw](Kind::Raw)
    /// last member.
    pub fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = Entry<'_>> + DoubleEndedIterator + Clone {
        (0..self.split.members.len()).map(|index| self.entry(index))
    }

    fn entry(&self, index: usize) -> Entry<'_> {
        let member = &self.split.members[index];
        let padding = match self.split.members.get(index + 1) {
            Some(next) if self.layout == Layout::Sizeless => next.range.start - member.range.end,
            _ => 0,
        };
        Entry {
            index,
            offset: member.range.start,
            bytes: member.bytes(self.bytes.as_ref()),
            padding,
            kind: member.kind,
            expected_role: self.nesting.role.and_then(|role| role.member(index)),
        }
    }

    /// The bytes after the last member, without a [checksum](Self::has_checksum). They are usually
    /// zeros or none.
    pub fn trailing(&self) -> &[u8] {
        let rest = &self.bytes.as_ref()[self.split.end..];
        if self.has_checksum() {
            &rest[..rest.len() - CHECKSUM_LEN]
        } else {
            rest
        }
    }

    /// Whether the bytes are a whole T entry that ends in a valid checksum.
    pub fn has_checksum(&self) -> bool {
        self.split.has_checksum
    }

    /// Checks that no member is a damaged file of a known format.
    pub fn verify(&self) -> Report<Error, Warning> {
        let mut faults = Vec::new();
        let mut warnings = Vec::new();
        for entry in self.entries().filter(|entry| entry.kind() == Kind::Raw) {
            if let Some(cause) = detect::damage(None, entry.bytes) {
                faults.push(cause.in_item(format_args!("member {}", entry.index)));
            } else if self.layout == Layout::Sizeless {
                warnings.push(Warning::TrailingBytes {
                    len: entry.bytes.len(),
                });
            }
        }
        if let Some(index) = self.entries().position(|entry| entry.offset % 4 != 0) {
            warnings.push(Warning::Unaligned { index });
        }
        if !raw::is_blank(self.trailing()) {
            warnings.push(Warning::TrailingBytes {
                len: self.trailing().len(),
            });
        }
        Report::new(faults, warnings)
    }
}

/// The layout of `data`. A lone file is a sizeless MIX of one.
fn detect_layout(data: &[u8]) -> Result<Layout> {
    match detect::identify(data).kind {
        Kind::Empty | Kind::T => Err(Error::Unrecognised),
        Kind::Raw => match Kind::detect(data).and_then(Layout::of) {
            // The container is damaged, and splitting it will name the fault.
            Some(layout) => Ok(layout),
            None => Err(detect::damage(None, data).unwrap_or(Error::Unrecognised)),
        },
        kind => Ok(Layout::of(kind).unwrap_or(Layout::Sizeless)),
    }
}

impl<B> fmt::Debug for Archive<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = self.split.members.len();
        f.debug_struct("Archive")
            .field("layout", &self.layout)
            .field("members", &members)
            .finish_non_exhaustive()
    }
}
