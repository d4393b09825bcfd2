//! The fixed records of a bank's header.

use zerocopy::little_endian::{I16, U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

pub(super) const PROGRAMS: usize = 128;
pub(super) const TONES_PER_PROGRAM: usize = 16;
/// The sample table counts in this many bytes.
pub(super) const LENGTH_UNIT: usize = 8;

/// What precedes the tones.
#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Header {
    pub signature: [u8; 4],
    pub version: U32,
    pub id: U32,
    /// The length of the header and the body, without any filler.
    pub total_len: U32,
    pub reserved: U16,
    /// The programs that have tones.
    pub program_count: U16,
    pub tone_count: U16,
    pub sample_count: U16,
    pub volume: u8,
    pub pan: u8,
    pub unknown: [u8; 6],
    pub programs: [Program; PROGRAMS],
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Program {
    pub tone_count: u8,
    pub volume: u8,
    pub priority: u8,
    pub mode: u8,
    pub pan: u8,
    pub unknown: [u8; 11],
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Tone {
    pub priority: u8,
    pub mode: u8,
    pub volume: u8,
    pub pan: u8,
    pub centre: u8,
    pub shift: u8,
    pub lowest_note: u8,
    pub highest_note: u8,
    pub vibrato_and_portamento: [u8; 4],
    pub bend_range: [u8; 2],
    pub reserved: [u8; 2],
    pub adsr: [U16; 2],
    pub program: I16,
    pub sample: I16,
    pub unknown: [u8; 8],
}

/// The tones of one program. Only programs that have any get a block.
pub(super) type ToneBlock = [Tone; TONES_PER_PROGRAM];

/// The length of each sample, by its number, in [units](LENGTH_UNIT).
pub(super) type SampleTable = [U16; 256];

const _: () = assert!(size_of::<Header>() == 0x820 && size_of::<ToneBlock>() == 512);
