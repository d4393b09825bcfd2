//! The lengths of Sony's sound files, which is all that splitting an archive needs of them.

use gamearc_core::bytes;
use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned, big_endian};

use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::raw;

pub(crate) const VH_SIGNATURE: &[u8] = b"pBAV";
pub(crate) const SEQ_SIGNATURE: &[u8] = b"pQES";

const VH_PROGRAM_COUNT_AT: u64 = 0x12;
const VH_FIXED_LEN: u64 = 0xa20;
const VH_PROGRAM_LEN: u64 = 512;
/// A VH ends in a halfword for each of 256 samples: its length in units of 8 bytes.
const VH_SIZE_TABLE_LEN: usize = 512;

/// Set in a status byte, and in every byte of a delay but the last.
const HIGH_BIT: u8 = 0x80;
const META: u8 = 0xff;
const META_TEMPO: u8 = 0x51;
const META_END: u8 = 0x2f;

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct SeqHeader {
    signature: [u8; 4],
    version: big_endian::U32,
    ticks_per_beat: big_endian::U16,
    tempo: [u8; 3],
    time_signature: [u8; 2],
}
const _: () = assert!(size_of::<SeqHeader>() == 15);

fn expect_signature(data: &[u8], signature: &[u8], expected: Kind) -> Result<()> {
    let found = raw::word_at(data, 0, "the signature")?;
    if data.starts_with(signature) {
        Ok(())
    } else {
        Err(Error::WrongFormat { expected, found })
    }
}

/// The length of the sound bank header (VH) at the start of `data`.
pub(crate) fn vh_len(data: &[u8]) -> Result<usize> {
    expect_signature(data, VH_SIGNATURE, Kind::Vh)?;
    let programs = bytes::record::<U16>(data, VH_PROGRAM_COUNT_AT, "the VH's program count")?.get();
    let len = VH_FIXED_LEN + VH_PROGRAM_LEN * u64::from(programs);
    Ok(raw::span(data, 0, len, "the VH")?.end)
}

/// The length of the body (VB) of the VH at the start of `data`, summed from its table of sample
/// sizes. The header has a total too, but that is too small in nearly every bank of the game.
pub(crate) fn vb_len(data: &[u8]) -> Option<usize> {
    let header = &data[..vh_len(data).ok()?];
    let sizes = header.last_chunk::<VH_SIZE_TABLE_LEN>()?;
    let units: usize = raw::halfwords_of(sizes).map(usize::from).sum();
    Some(8 * units)
}

/// Whether `data` opens with one silent block, as a sound body does. It has no signature.
pub(crate) fn starts_like_vb(data: &[u8]) -> bool {
    data.starts_with(&[0; 16])
}

/// The length of the SEQ at the start of `data`. The events are walked, since the bytes of the end
/// marker also occur in other data.
pub(crate) fn seq_len(data: &[u8]) -> Result<usize> {
    expect_signature(data, SEQ_SIGNATURE, Kind::Seq)?;
    let header = bytes::record::<SeqHeader>(data, 0, "the SEQ header")?;
    let version = header.version.get();
    if version != 1 {
        return Err(Error::invalid("the SEQ version", 4, version, "1"));
    }

    let byte = |at: usize| bytes::record::<u8>(data, at as u64, "a SEQ event").copied();
    let mut at = size_of::<SeqHeader>();
    let mut status = 0;
    let mut last_channel_status = 0;
    loop {
        // Skip the delay.
        while byte(at)? & HIGH_BIT != 0 {
            at += 1;
        }
        at += 1;

        // A status byte is left out when it repeats.
        let first = byte(at)?;
        let repeats_meta = status == META && matches!(first, META_TEMPO | META_END);
        if first & HIGH_BIT != 0 {
            status = first;
            at += 1;
        } else if !repeats_meta {
            status = last_channel_status;
        }

        let data_len = match (status, byte(at)?) {
            (0xc0..=0xdf, _) => 1,
            (0x80..=0xef, _) => 2,
            (META, META_TEMPO) => 4,
            (META, META_END) => {
                return Ok(raw::span(data, at as u64, 2, "the SEQ's end marker")?.end);
            }
            (_, found) => {
                let expected = "a channel message, tempo or end";
                return Err(Error::invalid("a SEQ event", at, found, expected));
            }
        };
        at += data_len;
        if status != META {
            last_channel_status = status;
        }
    }
}
