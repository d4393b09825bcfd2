//! WAV files: the records that the reader and the writer share.

mod read;
mod sampler;
mod write;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

const INTEGERS: u16 = 1;
const FLOATS: u16 = 3;
/// The real format is in an [`Extension`].
const EXTENSIBLE: u16 = 0xfffe;

/// What follows the format tag in the GUID of every standard sample format.
const FORMAT_GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];

/// The start of the `fmt ` chunk.
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Format {
    tag: U16,
    channels: U16,
    rate: U32,
    bytes_per_second: U32,
    frame_size: U16,
    bits: U16,
}

/// The rest of the `fmt ` chunk, if its tag is [`EXTENSIBLE`].
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Extension {
    /// The bytes after this field.
    size: U16,
    valid_bits: U16,
    speaker_mask: U32,
    tag: U16,
    guid_tail: [u8; 14],
}

const _: () = assert!(size_of::<Format>() == 16 && size_of::<Extension>() == 24);
