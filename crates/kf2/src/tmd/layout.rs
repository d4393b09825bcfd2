//! Where the lists of a model are.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::{I32, U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{Variant, form};
use crate::Kind;
use crate::error::{Error, Result};
use crate::raw::{self, Visited};
use crate::scalar::StoredVector;

pub(crate) const SIGNATURE: u32 = 0x41;
const FIXP: u32 = 1;
/// The meaning of an RTMD's second word is unknown. The first value is the usual one.
pub(super) const RTMD_FLAGS: [u32; 2] = [0x12, 0x10];
/// Every offset counts from the end of the header.
pub(super) const BASE: usize = size_of::<Header>();
/// Shadow Tower stores bodies without headers, grouped by mode in this order.
pub(super) const GROUPED_MODES: [u8; 8] = [0x24, 0x34, 0x2c, 0x3c, 0x20, 0x30, 0x28, 0x38];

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
pub(super) struct Entry<Tail> {
    pub vertices: List,
    pub normals: List,
    pub packets: List,
    pub tail: Tail,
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
    pub scale: i32,
    pub groups: Option<GroupCounts>,
}

impl Layout {
    pub fn of(file: &[u8]) -> Result<Self> {
        let header = bytes::record::<Header>(file, 0, "the model's header")?;
        let (flags, count) = (header.flags.get(), u64::from(header.objects.get()));
        let variant = match header.signature.get() {
            SIGNATURE if flags & FIXP != 0 => return Err(Error::RamAddresses),
            SIGNATURE => Variant::Tmd,
            0 if RTMD_FLAGS.contains(&flags) => Variant::Rtmd,
            found => {
                return Err(Error::WrongFormat {
                    expected: Kind::Tmd,
                    found,
                });
            }
        };
        let grouped = bytes::records::<Entry<GroupCounts>>(file, BASE as u64, count, "").ok();
        if let Some(table) = grouped.filter(|table| variant == Variant::Tmd && is_grouped(table)) {
            return Self::follow(file, Variant::ShadowTower, flags, table, |&counts| {
                (0, Some(counts))
            });
        }
        let table =
            bytes::records::<Entry<Scale>>(file, BASE as u64, count, "the model's object table")?;
        Self::follow(file, variant, flags, table, |scale| (scale.get(), None))
    }

    fn follow<Tail>(
        file: &[u8],
        variant: Variant,
        flags: u32,
        table: &[Entry<Tail>],
        read_tail: impl Fn(&Tail) -> (i32, Option<GroupCounts>),
    ) -> Result<Self> {
        let mut layout = Self {
            variant,
            flags,
            objects: Vec::new(),
            len: BASE + size_of_val(table),
        };
        let mut visited = Visited::new("the model's lists");
        let vectors = |list: List, what| {
            list.span(file, list.count() * size_of::<StoredVector>() as u64, what)
        };
        for entry in table {
            let (scale, groups) = read_tail(&entry.tail);
            let packets_len = groups.map_or_else(
                || entry.packets.walk(file),
                |counts| Ok(grouped_len(counts)),
            )?;
            let lists = Lists {
                vertices: vectors(entry.vertices, "a vertex list")?,
                normals: vectors(entry.normals, "a normal list")?,
                packets: entry.packets.span(file, packets_len, "a primitive list")?,
                scale,
                groups,
            };
            for list in [&lists.vertices, &lists.normals, &lists.packets] {
                layout.len = layout.len.max(list.end);
                visited.add(list.len(), layout.len)?;
            }
            layout.objects.push(lists);
        }
        Ok(layout)
    }
}

impl List {
    fn count(self) -> u64 {
        self.count.get().into()
    }

    fn start(self) -> u64 {
        BASE as u64 + u64::from(self.offset.get())
    }

    /// The offset of an empty list means nothing.
    fn span(self, file: &[u8], len: u64, what: &'static str) -> Result<Range<usize>> {
        if self.count == 0 {
            Ok(0..0)
        } else {
            raw::span(file, self.start(), len, what)
        }
    }

    /// The length of a list of packets, each of which states its own.
    fn walk(self, file: &[u8]) -> Result<u64> {
        (0..self.count()).try_fold(0, |len, _| {
            let header = bytes::record::<form::Header>(file, self.start() + len, "a primitive")?;
            Ok(len + (size_of::<form::Header>() + header.body_len()) as u64)
        })
    }
}

/// The header that each of an object's grouped bodies would have.
pub(super) fn grouped_headers(counts: GroupCounts) -> impl Iterator<Item = (form::Header, usize)> {
    GROUPED_MODES
        .into_iter()
        .zip(counts)
        .map(|(mode, count)| (form::Header::standard(mode, 0), count.get().into()))
}

fn grouped_len(counts: GroupCounts) -> u64 {
    grouped_headers(counts)
        .map(|(header, count)| (header.body_len() * count) as u64)
        .sum()
}

/// Shadow Tower keeps the signature, so its table is known by counts that add up. A plain TMD may do that by chance,
/// but then has a list where the longer table would still be.
fn is_grouped(table: &[Entry<GroupCounts>]) -> bool {
    let fits = |entry: &Entry<GroupCounts>| {
        let is_behind_table =
            |list: &List| list.count == 0 || list.offset.get() as usize >= size_of_val(table);
        entry
            .tail
            .iter()
            .map(|count| u64::from(count.get()))
            .sum::<u64>()
            == entry.packets.count()
            && [entry.vertices, entry.normals, entry.packets]
                .iter()
                .all(is_behind_table)
    };
    table.iter().all(fits) && table.iter().any(|entry| entry.packets.count != 0)
}

/// The length of the TMD or RTMD, as `kind` says, at the start of `data`.
pub(crate) fn measure(data: &[u8], kind: Kind) -> Result<usize> {
    let found = raw::word_at(data, 0, "the model's header")?;
    if found != if kind == Kind::Rtmd { 0 } else { SIGNATURE } {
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

pub(crate) fn resemblance(data: &[u8]) -> Option<Kind> {
    let header = bytes::record::<Header>(data, 0, "")
        .ok()
        .filter(|header| matches!(header.objects.get(), 1..=4096))?;
    match (header.signature.get(), header.flags.get()) {
        (SIGNATURE, 0 | FIXP) => Some(Kind::Tmd),
        (0, flags) if RTMD_FLAGS.contains(&flags) => Some(Kind::Rtmd),
        _ => None,
    }
}
