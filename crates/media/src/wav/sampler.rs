//! The `smpl` chunk, which holds loops and the root note.

use std::ops::Range;

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::Audio;
use crate::audio::HIGHEST_NOTE;

const MIDDLE_C: u8 = 60;
const FORWARD: u32 = 0;
const NANOSECONDS_PER_SECOND: u32 = 1_000_000_000;

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    manufacturer: U32,
    product: U32,
    nanoseconds_per_frame: U32,
    root_note: U32,
    pitch_fraction: U32,
    smpte_format: U32,
    smpte_offset: U32,
    loop_count: U32,
    extra_size: U32,
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Loop {
    id: U32,
    direction: U32,
    first_frame: U32,
    last_frame: U32,
    fraction: U32,
    /// 0 is for ever.
    play_count: U32,
}

const _: () = assert!(size_of::<Header>() == 36 && size_of::<Loop>() == 24);

impl Loop {
    /// The frames that repeat in a sound of `frames` frames, if the loop is of use there.
    fn range(&self, frames: usize) -> Option<Range<usize>> {
        let start = self.first_frame.get() as usize;
        // Some editors state the frame after the last.
        let end = frames.min((self.last_frame.get() as usize).saturating_add(1));
        (self.direction == FORWARD && start < end).then_some(start..end)
    }
}

impl Audio {
    /// Takes the loop and the root note from the chunk's body, as far as it is whole.
    pub(super) fn read_sampler_chunk(&mut self, chunk: &[u8]) {
        let Ok((header, rest)) = Header::ref_from_prefix(chunk) else {
            return;
        };
        let note = u8::try_from(header.root_note.get()).ok();
        self.root_note = note.filter(|&note| note <= HIGHEST_NOTE);

        let count = header.loop_count.get() as usize;
        let frames = self.frames();
        self.loop_range = rest
            .chunks_exact(size_of::<Loop>())
            .take(count)
            .find_map(|record| Loop::ref_from_bytes(record).ok()?.range(frames));
        self.ignored_loops = count - usize::from(self.loop_range.is_some());
    }

    /// The chunk's body, if there is anything to put in it. The rate must not be 0.
    pub(super) fn sampler_chunk(&self) -> Option<Vec<u8>> {
        if self.loop_range.is_none() && self.root_note.is_none() {
            return None;
        }
        let header = Header {
            nanoseconds_per_frame: (NANOSECONDS_PER_SECOND / self.rate()).into(),
            root_note: u32::from(self.root_note.unwrap_or(MIDDLE_C)).into(),
            loop_count: u32::from(self.loop_range.is_some()).into(),
            ..Header::new_zeroed()
        };
        let mut chunk = header.as_bytes().to_vec();
        if let Some(range) = &self.loop_range {
            let record = Loop {
                direction: FORWARD.into(),
                first_frame: (range.start as u32).into(),
                last_frame: (range.end as u32 - 1).into(),
                ..Loop::new_zeroed()
            };
            chunk.extend_from_slice(record.as_bytes());
        }
        Some(chunk)
    }
}
