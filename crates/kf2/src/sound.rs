//! The lengths of Sony's sound files, which is all that splitting an archive needs of them.

use gamearc_core::bytes;
use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned, big_endian};

use crate::error::{Error, Result};
use crate::{Kind, raw};

pub(crate) const VH_SIGNATURE: &[u8] = b"pBAV";
pub(crate) const SEQ_SIGNATURE: &[u8] = b"pQES";

const VH_PROGRAM_COUNT_AT: u64 = 0x12;
const VH_FIXED_LEN: u64 = 0xa20;
const VH_PROGRAM_LEN: u64 = 512;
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

pub(crate) fn vh_len(data: &[u8]) -> Result<usize> {
    expect_signature(data, VH_SIGNATURE, Kind::Vh)?;
    let programs = bytes::record::<U16>(data, VH_PROGRAM_COUNT_AT, "the VH's program count")?.get();
    Ok(raw::span(
        data,
        0,
        VH_FIXED_LEN + VH_PROGRAM_LEN * u64::from(programs),
        "the VH",
    )?
    .end)
}

/// The length of the body of the VH at the start of `data`, summed from its table of sample sizes.
/// The header has a total too, but that is too small in nearly every bank of the game.
pub(crate) fn vb_len(data: &[u8]) -> Option<usize> {
    let sizes = data[..vh_len(data).ok()?].last_chunk::<512>()?;
    Some(
        raw::halfwords_of(sizes)
            .map(|size| 8 * usize::from(size))
            .sum(),
    )
}

/// A sound body has no signature, but opens with one silent block.
pub(crate) fn starts_like_vb(data: &[u8]) -> bool {
    data.starts_with(&[0; 16])
}

/// Walks the events, since the bytes of the end marker also occur in other data.
pub(crate) fn seq_len(data: &[u8]) -> Result<usize> {
    expect_signature(data, SEQ_SIGNATURE, Kind::Seq)?;
    let version = bytes::record::<SeqHeader>(data, 0, "the SEQ header")?
        .version
        .get();
    if version != 1 {
        return Err(Error::invalid("the SEQ version", 4, version, "1"));
    }
    let byte = |at: usize| bytes::record::<u8>(data, at as u64, "a SEQ event").copied();
    let (mut at, mut status, mut channel_status) = (size_of::<SeqHeader>(), 0, 0);
    loop {
        while byte(at)? >= 0x80 {
            at += 1;
        }
        at += 1;
        match byte(at)? {
            stated @ 0x80.. => (status, at) = (stated, at + 1),
            META_TEMPO | META_END if status == META => {}
            _ => status = channel_status,
        }
        at += match (status, byte(at)?) {
            (0xc0..=0xdf, _) => 1,
            (0x80..=0xef, _) => 2,
            (META, META_TEMPO) => 4,
            (META, META_END) => {
                return Ok(raw::span(data, at as u64, 2, "the SEQ's end marker")?.end);
            }
            (_, found) => {
                return Err(Error::invalid(
                    "a SEQ event",
                    at,
                    found,
                    "a channel message, tempo or end",
                ));
            }
        };
        if status != META {
            channel_status = status;
        }
    }
}
