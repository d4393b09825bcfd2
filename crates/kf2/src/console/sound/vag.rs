//! A file of one sample.

use std::fmt;
use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::big_endian::U32;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use super::fit::{encode_replacement, milliseconds};
use super::{Audio, Sample, SoundError, expect_signature};
use crate::error::Result;
use crate::kind::Kind;
use crate::raw;
use crate::warning::Warning;

pub(crate) const VAG_SIGNATURE: &[u8] = b"VAGp";

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    signature: [u8; 4],
    version: U32,
    reserved: U32,
    data_len: U32,
    rate: U32,
    unknown: [u8; 12],
    name: [u8; 16],
}
const _: () = assert!(size_of::<Header>() == 48);

/// A VAG file: one sample, with a rate and a name.
#[derive(Clone, Copy)]
pub struct Vag<'a> {
    file: &'a [u8],
    header: &'a Header,
}

impl<'a> Vag<'a> {
    /// Reads the header. Fails if the file is no VAG, or is cut short. Padding may follow it.
    pub fn parse(file: &'a [u8]) -> Result<Self> {
        expect_signature(file, &[VAG_SIGNATURE], Kind::Vag)?;
        let header: &Header = bytes::record(file, 0, "the VAG header")?;
        let start = size_of::<Header>() as u64;
        raw::span(
            file,
            start,
            header.data_len.get().into(),
            "the VAG's sample",
        )?;
        Ok(Self { file, header })
    }

    /// The frames in a second.
    pub fn rate(self) -> u32 {
        self.header.rate.get()
    }

    /// Up to 16 bytes in no stated encoding, often the name of the file that it was made from.
    pub fn name(self) -> &'a [u8] {
        let mut parts = self.header.name.split(|&byte| byte == 0);
        parts.next().unwrap_or_default()
    }

    /// The sound, to [decode](Sample::decode) at the file's [rate](Self::rate).
    pub fn sample(self) -> Sample<'a> {
        Sample::new(&self.file[self.extent()])
    }

    /// The file with another sound in it, at the same rate and of the same size, and what was
    /// changed about the sound. Fails if that does not fit, and where [`encode`](super::encode)
    /// does.
    pub fn replace_sample(self, audio: &Audio) -> Result<(Vec<u8>, Vec<Warning>)> {
        let (mut sample, warnings) = encode_replacement(self.sample(), audio, self.rate())?;
        let room = self.extent().len();
        if sample.len() > room {
            let error = SoundError::NoRoom {
                needed: sample.len(),
                room,
                milliseconds: milliseconds(sample.len() - room, self.rate()),
            };
            return Err(error.into());
        }
        sample.resize(room, 0);
        let mut file = self.file.to_vec();
        file[self.extent()].copy_from_slice(&sample);
        Ok((file, warnings))
    }

    fn extent(self) -> Range<usize> {
        let start = size_of::<Header>();
        start..start + self.header.data_len.get() as usize
    }
}

impl fmt::Debug for Vag<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vag")
            .field("rate", &self.rate())
            .field("sample", &self.sample())
            .finish_non_exhaustive()
    }
}

/// The length of the VAG at the start of `data`.
pub(crate) fn vag_len(data: &[u8]) -> Result<usize> {
    Ok(Vag::parse(data)?.extent().end)
}
