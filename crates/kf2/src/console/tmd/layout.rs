//! Where the lists of a model are.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::{I32, U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::form;
use crate::console::scalar::StoredVector;
use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::raw::{self, Visited};

pub(crate) const SIGNATURE: u32 = 0x41;
pub(super) const RTMD_SIGNATURE: u32 = 0;
/// The flag of a model whose offsets have been turned into RAM addresses.
const FIXP: u32 = 1;
/// The values of an RTMD's second word, which counts the shapes that stay loaded between areas. The
/// first is the usual one.
pub(super) const RTMD_FLAGS: [u32; 2] = [0x12, 0x10];
/// Every offset counts from the end of the header.
pub(super) const BASE: usize = size_of::<Header>();
/// Shadow Tower stores bodies without headers, grouped by mode in this order.
pub(super) const GROUPED_MODES: [u8; 8] = [0x24, 0x34, 0x2c, 0x3c, 0x20, 0x30, 0x28, 0x38];

/// How a model is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// Sony's format.
    Tmd,
    /// Prepared for King's Field II: byte offsets in place of indices, so at most 8192 vertices in
    /// an object.
    Rtmd,
    /// Shadow Tower's: byte offsets, no scale, and eight forms of opaque polygon, grouped by form.
    ShadowTower,
}

impl Variant {
    /// What an index is multiplied by when it is stored.
    pub(super) fn reference_step(self) -> u16 {
        match self {
            Self::Tmd => 1,
            Self::Rtmd | Self::ShadowTower => size_of::<StoredVector>() as u16,
        }
    }
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Header {
    pub signature: U32,
    pub flags: U32,
    pub objects: U32,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct List {
    pub offset: U32,
    pub count: U32,
}

/// An entry of the object table. The tail is a [`Scale`], or Shadow Tower's [`GroupCounts`].
#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Entry<T> {
    pub vertices: List,
    pub normals: List,
    pub packets: List,
    pub tail: T,
}
pub(super) type Scale = I32;
pub(super) type GroupCounts = [U16; 8];
const _: () =
    assert!(BASE == 12 && size_of::<Entry<Scale>>() == 28 && size_of::<Entry<GroupCounts>>() == 40);

pub(super) struct Layout {
    pub variant: Variant,
    pub flags: u32,
    pub objects: Vec<Lists>,
    /// The furthest end of the table and of any list.
    pub len: usize,
}

/// The bytes of one object's lists.
pub(super) struct Lists {
    pub vertices: Range<usize>,
    pub normals: Range<usize>,
    pub packets: Range<usize>,
    pub tail: Tail,
}

/// What ends an entry of the object table.
#[derive(Clone, Copy)]
pub(super) enum Tail {
    Scale(Scale),
    Groups(GroupCounts),
}

/// A run of Shadow Tower's packet bodies.
pub(super) struct Group {
    /// The header that each of them would have in a TMD.
    pub header: form::Header,
    pub count: usize,
}

impl Layout {
    /// Finds every list of the model at the start of `file`, and checks that it is inside the file.
    pub fn of(file: &[u8]) -> Result<Self> {
        let header = bytes::record::<Header>(file, 0, "the model's header")?;
        let flags = header.flags.get();
        let count = u64::from(header.objects.get());
        let variant = match header.signature.get() {
            SIGNATURE if flags & FIXP != 0 => return Err(Error::RamAddresses),
            SIGNATURE => Variant::Tmd,
            RTMD_SIGNATURE if RTMD_FLAGS.contains(&flags) => Variant::Rtmd,
            found => {
                return Err(Error::WrongFormat {
                    expected: Kind::Tmd,
                    found,
                });
            }
        };
        if variant == Variant::Tmd
            && let Ok(table) = bytes::records::<Entry<GroupCounts>>(file, BASE as u64, count, "")
            && is_grouped(table)
        {
            return Self::from_table(file, Variant::ShadowTower, flags, table, Tail::Groups);
        }
        let table =
            bytes::records::<Entry<Scale>>(file, BASE as u64, count, "the model's object table")?;
        Self::from_table(file, variant, flags, table, Tail::Scale)
    }

    fn from_table<T: Copy>(
        file: &[u8],
        variant: Variant,
        flags: u32,
        table: &[Entry<T>],
        to_tail: fn(T) -> Tail,
    ) -> Result<Self> {
        let mut objects = Vec::new();
        let mut len = BASE + size_of_val(table);
        let mut visited = Visited::new("the model's lists");
        for entry in table {
            let tail = to_tail(entry.tail);
            let packets_len = match tail {
                Tail::Scale(_) => entry.packets.packets_len(file)?,
                Tail::Groups(counts) => grouped_len(counts),
            };
            let lists = Lists {
                vertices: entry.vertices.vector_span(file, "a vertex list")?,
                normals: entry.normals.vector_span(file, "a normal list")?,
                packets: entry.packets.span(file, packets_len, "a primitive list")?,
                tail,
            };
            for list in [&lists.vertices, &lists.normals, &lists.packets] {
                len = len.max(list.end);
                visited.add(list.len(), len)?;
            }
            objects.push(lists);
        }
        Ok(Self {
            variant,
            flags,
            objects,
            len,
        })
    }
}

impl List {
    fn count(self) -> u64 {
        self.count.get().into()
    }

    fn start(self) -> u64 {
        BASE as u64 + u64::from(self.offset.get())
    }

    /// The list's `len` bytes in `file`. The offset of an empty list means nothing, and is ignored.
    fn span(self, file: &[u8], len: u64, what: &'static str) -> Result<Range<usize>> {
        if self.count == 0 {
            Ok(0..0)
        } else {
            raw::span(file, self.start(), len, what)
        }
    }

    fn vector_span(self, file: &[u8], what: &'static str) -> Result<Range<usize>> {
        self.span(file, self.count() * size_of::<StoredVector>() as u64, what)
    }

    /// The length of a list of packets, each of which states its own.
    fn packets_len(self, file: &[u8]) -> Result<u64> {
        let mut len = 0;
        for _ in 0..self.count() {
            let header = bytes::record::<form::Header>(file, self.start() + len, "a primitive")?;
            len += (size_of::<form::Header>() + header.body_len()) as u64;
        }
        Ok(len)
    }
}

/// The groups of one of Shadow Tower's objects, in stored order.
pub(super) fn groups(counts: GroupCounts) -> impl Iterator<Item = Group> {
    GROUPED_MODES
        .into_iter()
        .zip(counts)
        .map(|(mode, count)| Group {
            header: form::Header::standard(mode, 0),
            count: count.get().into(),
        })
}

fn grouped_len(counts: GroupCounts) -> u64 {
    groups(counts)
        .map(|group| (group.header.body_len() * group.count) as u64)
        .sum()
}

/// Whether `table` is Shadow Tower's. That game keeps the signature, so its table is known by
/// counts that add up. A plain TMD may do that by chance, but then has a list where the longer
/// table would still be.
fn is_grouped(table: &[Entry<GroupCounts>]) -> bool {
    let is_after_table =
        |list: &List| list.count == 0 || list.offset.get() as usize >= size_of_val(table);
    for entry in table {
        let total: u64 = entry.tail.iter().map(|count| u64::from(count.get())).sum();
        let lists = [entry.vertices, entry.normals, entry.packets];
        if total != entry.packets.count() || !lists.iter().all(is_after_table) {
            return false;
        }
    }
    table.iter().any(|entry| entry.packets.count != 0)
}

/// The length of the TMD or RTMD, as `kind` says, at the start of `data`.
pub(crate) fn measure(data: &[u8], kind: Kind) -> Result<usize> {
    let found = raw::word_at(data, 0, "the model's header")?;
    let signature = match kind {
        Kind::Rtmd => RTMD_SIGNATURE,
        _ => SIGNATURE,
    };
    if found != signature {
        return Err(Error::WrongFormat {
            expected: kind,
            found,
        });
    }
    let layout = Layout::of(data)?;
    if kind == Kind::Tmd && layout.flags != 0 {
        return Err(Error::invalid("the TMD's flags word", 4, layout.flags, "0"));
    }
    Ok(layout.len)
}

/// The kind of model that `data` starts like, judged by its header alone.
pub(crate) fn resemblance(data: &[u8]) -> Option<Kind> {
    let header = bytes::record::<Header>(data, 0, "").ok()?;
    if !(1..=4096).contains(&header.objects.get()) {
        return None;
    }
    match (header.signature.get(), header.flags.get()) {
        (SIGNATURE, 0 | FIXP) => Some(Kind::Tmd),
        (RTMD_SIGNATURE, flags) if RTMD_FLAGS.contains(&flags) => Some(Kind::Rtmd),
        _ => None,
    }
}
