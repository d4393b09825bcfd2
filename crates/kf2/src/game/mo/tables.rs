//! Everything in an MO that comes before its TMD. Offsets count from the first byte of the MO.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{Animation, Frame, Target};
use crate::console::tmd;
use crate::error::{Error, Result, count_u16, count_u32};
use crate::kind::Kind;
use crate::raw::{self, Visited};

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    len: U32,
    animations: U32,
    tmd: U32,
}

/// Follows the header only if there are animations.
#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct TableOffsets {
    targets: U32,
    animations: U32,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct FrameHeader {
    reverse: U16,
    duration: U16,
    target: U16,
    /// The number of target indices that follow, which give the pose to start from.
    start_targets: U16,
}

const STATIC_HEADER_LEN: usize = size_of::<Header>();
const ANIMATED_HEADER_LEN: usize = STATIC_HEADER_LEN + size_of::<TableOffsets>();
const _: () =
    assert!(STATIC_HEADER_LEN == 12 && ANIMATED_HEADER_LEN == 20 && size_of::<FrameHeader>() == 8);

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Tables {
    pub animations: Vec<Animation>,
    pub targets: Vec<Target>,
}

/// The bytes from the TMD to the end of the MO.
pub(super) fn tmd_range(data: &[u8]) -> Result<Range<usize>> {
    let header = bytes::record::<Header>(data, 0, "the MO header")?;
    let start = header.tmd.get();
    let len = header.len.get();
    if !(STATIC_HEADER_LEN as u32..len).contains(&start) {
        let what = "the offset of the MO's TMD";
        return Err(Error::invalid(
            what,
            8,
            start,
            "between its header and its end",
        ));
    }
    let whole = raw::span(data, 0, len.into(), "the MO")?;
    Ok(start as usize..whole.end)
}

/// The length of the MO at the start of `data`, whose TMD must be valid.
pub(crate) fn measure(data: &[u8]) -> Result<usize> {
    let range = tmd_range(data)?;
    tmd::measure(&data[range.clone()], Kind::Tmd)?;
    Ok(range.end)
}

/// Whether `data` starts with a header whose offsets are those that the game's files have.
pub(crate) fn resembles_mo(data: &[u8]) -> bool {
    let Ok(header) = bytes::record::<Header>(data, 0, "") else {
        return false;
    };
    if header.tmd >= header.len {
        return false;
    }
    if header.animations == 0 {
        let tmd_follows_header = header.tmd.get() as usize == STATIC_HEADER_LEN;
        return tmd_follows_header && raw::word(data, 3) == Some(tmd::SIGNATURE);
    }
    // The animation table follows the header, and the first animation follows the table.
    let first_animation = ANIMATED_HEADER_LEN as u64 + 4 * u64::from(header.animations.get());
    raw::word(data, 4) == Some(ANIMATED_HEADER_LEN as u32)
        && raw::word(data, 5).map(u64::from) == Some(first_animation)
}

/// The MO that has these tables and this TMD, with its length set.
pub(super) fn join(tables: &[u8], tmd: &[u8]) -> Result<Vec<u8>> {
    let mut file = [tables, tmd].concat();
    point_to_end(&mut file, 0)?;
    Ok(file)
}

impl Tables {
    /// Reads the animations and targets of `file`, which must end where the MO does.
    pub fn read(file: &[u8]) -> Result<Self> {
        let header = bytes::record::<Header>(file, 0, "the MO header")?;
        let mut tables = Self::default();
        if header.animations == 0 {
            return Ok(tables);
        }
        let at = bytes::record::<TableOffsets>(file, STATIC_HEADER_LEN as u64, "the MO header")?;
        let mut visited = Visited::new("the MO's animations and targets");

        let table = at.animations.get().into();
        let count = header.animations.get().into();
        for offset in bytes::records::<U32>(file, table, count, "the animation table")? {
            let animation = read_animation(file, offset.get(), &mut visited)?;
            tables.animations.push(animation);
        }
        for offset in target_table(file, at.targets.get(), header.tmd.get())? {
            let target = Target::read(file, offset.get())?;
            visited.add(target.size(), file.len())?;
            tables.targets.push(target);
        }
        Ok(tables)
    }

    /// The start of a file, up to its TMD and with its length yet to be set. Targets need an
    /// animation to be stored.
    pub fn write(&self) -> Result<Vec<u8>> {
        let mut file = vec![0; STATIC_HEADER_LEN];
        if !self.animations.is_empty() {
            file.resize(ANIMATED_HEADER_LEN, 0);
            self.write_animations(&mut file)?;
            let offsets = TableOffsets {
                targets: end_offset(&file)?.into(),
                animations: (ANIMATED_HEADER_LEN as u32).into(),
            };
            file[STATIC_HEADER_LEN..ANIMATED_HEADER_LEN].copy_from_slice(offsets.as_bytes());
            self.write_targets(&mut file)?;
        }
        let header = Header {
            len: 0.into(),
            animations: count_u32("animations", self.animations.len())?.into(),
            tmd: end_offset(&file)?.into(),
        };
        file[..STATIC_HEADER_LEN].copy_from_slice(header.as_bytes());
        Ok(file)
    }

    /// Appends the animation table, each animation's list of frames, and then the frames.
    fn write_animations(&self, file: &mut Vec<u8>) -> Result<()> {
        let animation_fields = reserve_offsets(file, self.animations.len());
        let mut frame_fields = Vec::new();
        for (animation, field) in self.animations.iter().zip(animation_fields) {
            point_to_end(file, field)?;
            file.extend(count_u32("frames", animation.frames.len())?.to_le_bytes());
            frame_fields.extend(reserve_offsets(file, animation.frames.len()));
        }
        let frames = self
            .animations
            .iter()
            .flat_map(|animation| &animation.frames);
        for (frame, field) in frames.zip(frame_fields) {
            point_to_end(file, field)?;
            let header = FrameHeader {
                reverse: u16::from(frame.reverse).into(),
                duration: frame.duration.into(),
                target: frame.target.into(),
                start_targets: count_u16("targets for a journey", frame.journey.len())?.into(),
            };
            file.extend(header.as_bytes());
            file.extend(raw::bytes_of(&frame.journey));
        }
        raw::pad(file, 4);
        Ok(())
    }

    /// Appends the target table, and then the targets.
    fn write_targets(&self, file: &mut Vec<u8>) -> Result<()> {
        let fields = reserve_offsets(file, self.targets.len());
        for (target, field) in self.targets.iter().zip(fields) {
            point_to_end(file, field)?;
            target.write(file);
        }
        raw::pad(file, 4);
        Ok(())
    }
}

/// The offsets in the target table that starts at `start`. No count is stored: the table ends where
/// the first target begins, and is empty if the TMD is in its place.
fn target_table(file: &[u8], start: u32, tmd_start: u32) -> Result<&[U32]> {
    let what = "the target table";
    if start == tmd_start {
        return Ok(bytes::records(file, start.into(), 0, what)?);
    }
    let end = raw::word_at(file, start as usize, what)?;
    let Some(len) = end.checked_sub(start) else {
        let what = "the first target's offset";
        return Err(Error::invalid(what, start as usize, end, "past its table"));
    };
    Ok(bytes::records(file, start.into(), (len / 4).into(), what)?)
}

fn read_animation(file: &[u8], offset: u32, visited: &mut Visited) -> Result<Animation> {
    let count = raw::word_at(file, offset as usize, "an animation")?;
    let list = u64::from(offset) + 4;
    let mut frames = Vec::new();
    for offset in bytes::records::<U32>(file, list, count.into(), "an animation's frame list")? {
        let frame = read_frame(file, offset.get().into())?;
        let frame_len = size_of::<FrameHeader>() + 2 * frame.journey.len();
        visited.add(frame_len, file.len())?;
        frames.push(frame);
    }
    Ok(Animation { frames })
}

fn read_frame(file: &[u8], offset: u64) -> Result<Frame> {
    let header = bytes::record::<FrameHeader>(file, offset, "a frame")?;
    let list = offset + size_of::<FrameHeader>() as u64;
    let count = header.start_targets.get().into();
    let start_targets = bytes::records::<U16>(file, list, count, "a frame's journey")?;
    Ok(Frame {
        duration: header.duration.get(),
        target: header.target.get(),
        journey: start_targets.iter().map(|target| target.get()).collect(),
        reverse: header.reverse != 0,
    })
}

/// The offset of whatever is appended next.
fn end_offset(file: &[u8]) -> Result<u32> {
    count_u32("bytes for an MO", file.len())
}

/// Appends room for `count` offsets, and returns where each goes.
fn reserve_offsets(file: &mut Vec<u8>, count: usize) -> impl Iterator<Item = usize> + use<> {
    let start = file.len();
    file.resize(start + 4 * count, 0);
    (start..file.len()).step_by(4)
}

/// Stores the file's present length in the word at `field`.
fn point_to_end(file: &mut [u8], field: usize) -> Result<()> {
    let offset = end_offset(file)?;
    file[field..][..4].copy_from_slice(&offset.to_le_bytes());
    Ok(())
}
