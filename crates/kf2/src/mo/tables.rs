//! Everything in an MO that comes before its TMD. Offsets count from the first byte of the MO.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{Animation, Frame, Target};
use crate::error::{Error, Result, count_u16, count_u32};
use crate::raw::{self, Visited};
use crate::{Kind, tmd};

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
    journey_len: U16,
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
    if !(STATIC_HEADER_LEN as u32..header.len.get()).contains(&header.tmd.get()) {
        return Err(Error::invalid(
            "the offset of the MO's TMD",
            8,
            header.tmd.get(),
            "between its header and its end",
        ));
    }
    Ok(header.tmd.get() as usize..raw::span(data, 0, header.len.get().into(), "the MO")?.end)
}

pub(crate) fn measure(data: &[u8]) -> Result<usize> {
    let range = tmd_range(data)?;
    tmd::measure(&data[range.clone()], Kind::Tmd)?;
    Ok(range.end)
}

pub(crate) fn resembles_mo(data: &[u8]) -> bool {
    bytes::record::<Header>(data, 0, "").is_ok_and(|header| {
        let tmd_at = header.tmd.get() as usize;
        let follows_the_rules = match header.animations.get() {
            0 => tmd_at == STATIC_HEADER_LEN && raw::word(data, 3) == Some(tmd::SIGNATURE),
            count => {
                let first_animation = ANIMATED_HEADER_LEN as u64 + 4 * u64::from(count);
                raw::word(data, 4) == Some(ANIMATED_HEADER_LEN as u32)
                    && raw::word(data, 5).map(u64::from) == Some(first_animation)
            }
        };
        follows_the_rules && header.tmd < header.len
    })
}

impl Tables {
    /// `file` must end where the MO does.
    pub fn read(file: &[u8]) -> Result<Self> {
        let header = bytes::record::<Header>(file, 0, "the MO header")?;
        if header.animations == 0 {
            return Ok(Self::default());
        }
        let at = bytes::record::<TableOffsets>(file, STATIC_HEADER_LEN as u64, "the MO header")?;
        let offsets =
            |at: u64, count: u32, what| bytes::records::<U32>(file, at, count.into(), what);
        let mut visited = Visited::new("the MO's animations and targets");
        let mut tables = Self::default();

        for offset in offsets(
            at.animations.get().into(),
            header.animations.get(),
            "the animation table",
        )? {
            let count = raw::word_at(file, offset.get() as usize, "an animation")?;
            let mut frames = Vec::new();
            for offset in offsets(
                u64::from(offset.get()) + 4,
                count,
                "an animation's frame list",
            )? {
                let frame = read_frame(file, offset.get().into())?;
                visited.add(
                    size_of::<FrameHeader>() + 2 * frame.journey.len(),
                    file.len(),
                )?;
                frames.push(frame);
            }
            tables.animations.push(Animation { frames });
        }

        // No count is stored: the table ends where the first target, or failing that the TMD, begins.
        let table = at.targets.get();
        let end = if at.targets == header.tmd {
            table
        } else {
            raw::word_at(file, table as usize, "the target table")?
        };
        let len = end.checked_sub(table);
        let len = len.ok_or_else(|| {
            Error::invalid(
                "the first target's offset",
                table as usize,
                end,
                "past its table",
            )
        })?;
        for offset in offsets(table.into(), len / 4, "the target table")? {
            let target = Target::read(file, offset.get())?;
            visited.add(target.size(), file.len())?;
            tables.targets.push(target);
        }
        Ok(tables)
    }

    /// The start of a file, up to its TMD and with its length yet to be set. Targets need an animation to be stored.
    pub fn write(&self) -> Result<Vec<u8>> {
        let mut file = vec![0; STATIC_HEADER_LEN];
        if !self.animations.is_empty() {
            file.resize(ANIMATED_HEADER_LEN, 0);
            let targets = self.write_animations(&mut file)?;
            let offsets = TableOffsets {
                targets: targets.into(),
                animations: (ANIMATED_HEADER_LEN as u32).into(),
            };
            file[STATIC_HEADER_LEN..ANIMATED_HEADER_LEN].copy_from_slice(offsets.as_bytes());
        }
        let animations = count_u32("animations", self.animations.len())?.into();
        let header = Header {
            len: 0.into(),
            animations,
            tmd: here(&file)?.into(),
        };
        file[..STATIC_HEADER_LEN].copy_from_slice(header.as_bytes());
        Ok(file)
    }

    /// Returns the offset of the target table.
    fn write_animations(&self, file: &mut Vec<u8>) -> Result<u32> {
        let mut frame_slots = Vec::new();
        for (animation, slot) in self
            .animations
            .iter()
            .zip(reserve_offsets(file, self.animations.len()))
        {
            point_here(file, slot)?;
            file.extend(count_u32("frames", animation.frames.len())?.to_le_bytes());
            frame_slots.extend(reserve_offsets(file, animation.frames.len()));
        }
        for (frame, slot) in self
            .animations
            .iter()
            .flat_map(|animation| &animation.frames)
            .zip(frame_slots)
        {
            point_here(file, slot)?;
            let header = FrameHeader {
                reverse: u16::from(frame.reverse).into(),
                duration: frame.duration.into(),
                target: frame.target.into(),
                journey_len: count_u16("targets for a journey", frame.journey.len())?.into(),
            };
            file.extend(header.as_bytes());
            file.extend(raw::bytes_of(&frame.journey));
        }
        raw::pad(file, 4);
        let table = here(file)?;
        for (target, slot) in self
            .targets
            .iter()
            .zip(reserve_offsets(file, self.targets.len()))
        {
            point_here(file, slot)?;
            target.write(file);
        }
        raw::pad(file, 4);
        Ok(table)
    }
}

fn read_frame(file: &[u8], offset: u64) -> Result<Frame> {
    let header = bytes::record::<FrameHeader>(file, offset, "a frame")?;
    let journey_at = offset + size_of::<FrameHeader>() as u64;
    let journey = bytes::records::<U16>(
        file,
        journey_at,
        header.journey_len.get().into(),
        "a frame's journey",
    )?;
    Ok(Frame {
        duration: header.duration.get(),
        target: header.target.get(),
        journey: journey.iter().map(|target| target.get()).collect(),
        reverse: header.reverse != 0,
    })
}

fn here(file: &[u8]) -> Result<u32> {
    count_u32("bytes for an MO", file.len())
}

/// Appends room for `count` offsets, and returns where each goes.
fn reserve_offsets(file: &mut Vec<u8>, count: usize) -> impl Iterator<Item = usize> + use<> {
    let start = file.len();
    file.resize(start + 4 * count, 0);
    (start..file.len()).step_by(4)
}

/// Stores the file's present length in the word at `slot`.
pub(super) fn point_here(file: &mut [u8], slot: usize) -> Result<()> {
    let offset = here(file)?;
    file[slot..][..4].copy_from_slice(&offset.to_le_bytes());
    Ok(())
}
