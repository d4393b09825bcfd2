use std::fmt;
use std::path::Path;

use gamearc_core::Report;
use gamearc_core::fs::FileBytes;

use super::split::{self, Split};
use super::{Builder, Layout};
use crate::error::{Error, Result};
use crate::{Kind, Role, Warning, kind, raw};

/// A MIX or model pack over any bytes: a slice, a vector or a mapped file.
#[derive(Clone)]
pub struct Archive<B = FileBytes> {
    bytes: B,
    layout: Layout,
    split: Split,
}

impl Archive<FileBytes> {
    /// Maps and [parses](Self::parse) the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(FileBytes::open(&path)?).map_err(|cause| cause.in_file(path.as_ref()))
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Works out the layout and finds the members. The bytes may be a whole T entry, with padding and checksum.
    pub fn parse(bytes: B) -> Result<Self> {
        let data = bytes.as_ref();
        let layout = match kind::identify(data).kind {
            Kind::Empty | Kind::T => return Err(Error::Unrecognised),
            // Splitting a damaged container will name its fault.
            Kind::Raw => (Kind::detect(data).and_then(Layout::of))
                .ok_or_else(|| kind::damage(None, data).unwrap_or(Error::Unrecognised))?,
            kind => Layout::of(kind).unwrap_or(Layout::Sizeless),
        };
        Self::parse_as(bytes, layout)
    }

    /// Finds the members of a MIX whose layout is known.
    pub fn parse_as(bytes: B, layout: Layout) -> Result<Self> {
        Ok(Self {
            split: split::by_layout(layout, bytes.as_ref())?,
            bytes,
            layout,
        })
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

    /// Every member in order. In a sizeless MIX, whatever is not recognised is one [raw](Kind::Raw) last member.
    pub fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = Entry<'_>> + DoubleEndedIterator + Clone {
        (0..self.split.members.len()).map(|index| self.entry(index))
    }

    fn entry(&self, index: usize) -> Entry<'_> {
        let member = &self.split.members[index];
        let next = self
            .split
            .members
            .get(index + 1)
            .filter(|_| self.layout == Layout::Sizeless);
        Entry {
            index,
            offset: member.range.start,
            bytes: &self.bytes.as_ref()[member.range.clone()],
            padding: next.map_or(0, |next| next.range.start - member.range.end),
            kind: member.kind,
        }
    }

    /// The bytes after the last member, without a [checksum](Self::has_checksum). They are usually zeros or none.
    pub fn trailing(&self) -> &[u8] {
        let bytes = self.bytes.as_ref();
        &bytes[self.split.end..bytes.len() - if self.has_checksum() { 4 } else { 0 }]
    }

    /// Whether the bytes are a whole T entry that ends in a valid checksum.
    pub fn has_checksum(&self) -> bool {
        self.split.has_checksum
    }

    /// Checks that no member is a damaged file of a known format.
    pub fn verify(&self) -> Report<Error, Warning> {
        let (mut faults, mut warnings) = (Vec::new(), Vec::new());
        for entry in self.entries().filter(|entry| entry.kind() == Kind::Raw) {
            if let Some(cause) = kind::damage(None, entry.bytes) {
                faults.push(cause.in_item(format_args!("member {}", entry.index)));
            } else if self.layout == Layout::Sizeless {
                warnings.push(Warning::TrailingBytes {
                    len: entry.bytes.len(),
                });
            }
        }
        let unaligned = self.entries().find(|entry| entry.offset % 4 != 0);
        warnings.extend(unaligned.map(|entry| Warning::Unaligned { index: entry.index }));
        if !raw::is_blank(self.trailing()) {
            warnings.push(Warning::TrailingBytes {
                len: self.trailing().len(),
            });
        }
        Report::new(faults, warnings)
    }

    /// Starts an edit. Members that it does not touch keep their bytes.
    pub fn edit(self) -> Builder<B> {
        Builder::over(self)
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

/// One member of an [`Archive`].
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    index: usize,
    offset: usize,
    bytes: &'a [u8],
    padding: usize,
    kind: Option<Kind>,
}

impl<'a> Entry<'a> {
    /// The member's number.
    pub fn index(self) -> usize {
        self.index
    }

    /// Where its bytes start in the MIX.
    pub fn offset(self) -> usize {
        self.offset
    }

    /// The member. A model pack's placeholder has no bytes.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The number of zeros between this member of a sizeless MIX and the next.
    pub fn padding(self) -> usize {
        self.padding
    }

    /// The member's format.
    pub fn kind(self) -> Kind {
        self.kind_as(None)
    }

    pub(crate) fn kind_as(self, role: Option<Role>) -> Kind {
        self.kind
            .unwrap_or_else(|| match kind::identify_as(role, self.bytes) {
                // A member has an exact length, so one with padding is a table that begins with a small number.
                found if found.kind == Kind::SizedMix && self.bytes.len() - found.len >= 4 => {
                    Kind::Raw
                }
                found => found.kind,
            })
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("index", &self.index)
            .field("len", &self.bytes.len())
            .finish_non_exhaustive()
    }
}
