//! A file of one sample.

use std::fmt;
use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::big_endian::U32;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use super::adpcm::BLOCK_LEN;
use super::fit::{encode_replacement, milliseconds};
use super::{Audio, Sample, SoundError, SoundWarning, expect_signature};
use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::warning::Warning;

const SIGNATURE: &[u8] = b"VAGp";
/// The signatures of the variants that are not decoded, each with its description.
const OTHER_VARIANTS: [(&[u8], &str); 5] = [
    (b"VAGi", "an interleaved VAG stream (VAGi)"),
    (b"pGAV", "a little-endian PlayStation 2 VAG (pGAV)"),
    (b"VAG1", "a PlayStation 2 VAG (VAG1)"),
    (b"VAG2", "a PlayStation 2 VAG (VAG2)"),
    (b"AAAp", "a PlayStation 2 VAG (AAAp)"),
];
/// The versions whose data is not SPU-ADPCM.
const OTHER_CODEC_VERSIONS: [u32; 2] = [0x0002_0001, 0x0003_0000];
/// The version whose length and rate are little-endian.
const LITTLE_ENDIAN_VERSION: u32 = 0x4000_0000;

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

impl Header {
    /// The value of the length or the rate, whose byte order depends on the version.
    fn number(&self, field: U32) -> u32 {
        if self.version == LITTLE_ENDIAN_VERSION {
            field.get().swap_bytes()
        } else {
            field.get()
        }
    }

    fn stated_len(&self) -> usize {
        self.number(self.data_len) as usize
    }
}

/// A VAG file: one sample, with a rate and a name.
#[derive(Clone, Copy)]
pub struct Vag<'a> {
    file: &'a [u8],
    header: &'a Header,
}

impl<'a> Vag<'a> {
    /// Reads the header. Padding may follow the sample. If the file is shorter than its header
    /// states, the sample is the whole blocks that it has, with one of the
    /// [`warnings`](Self::warnings).
    ///
    /// Fails if the file is not a VAG, if it has no block of sound, or if it is a
    /// [variant that is not decoded](SoundError::UnsupportedVag).
    pub fn parse(file: &'a [u8]) -> Result<Self> {
        if let Some(variant) = other_variant(file) {
            return Err(SoundError::UnsupportedVag { variant }.into());
        }
        expect_signature(file, &[SIGNATURE], Kind::Vag)?;
        let header: &Header = bytes::record(file, 0, "the VAG header")?;
        if OTHER_CODEC_VERSIONS.contains(&header.version.get()) {
            let variant = "a VAG in the codec of a later console";
            return Err(SoundError::UnsupportedVag { variant }.into());
        }
        let stated = header.stated_len();
        if stated < BLOCK_LEN {
            let offset = std::mem::offset_of!(Header, data_len);
            let what = "the length of the VAG's sample";
            return Err(Error::invalid(what, offset, stated as u64, "at least 16"));
        }
        let start = size_of::<Header>() as u64;
        bytes::slice(file, start, BLOCK_LEN as u64, "the VAG's first block")?;
        Ok(Self { file, header })
    }

    /// A warning if the file has less sound than its header states.
    pub fn warnings(self) -> Vec<Warning> {
        let stated = self.header.stated_len();
        let found = self.extent().len();
        if found < stated {
            vec![SoundWarning::ShortVag { stated, found }.into()]
        } else {
            Vec::new()
        }
    }

    /// The frames in a second.
    pub fn rate(self) -> u32 {
        self.header.number(self.header.rate)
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

    /// Returns the file with another sound in it, at the same rate and of the same size, and a
    /// warning for each change that the sound needed. Fails if the sound does not fit, or if
    /// [`encode`](super::encode) fails.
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
        let stated = self.header.stated_len();
        let available = self.file.len() - start;
        if stated <= available {
            start..start + stated
        } else {
            start..start + available / BLOCK_LEN * BLOCK_LEN
        }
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

/// Whether `data` starts with the signature of any variant of VAG.
pub(crate) fn resembles_vag(data: &[u8]) -> bool {
    data.starts_with(SIGNATURE) || other_variant(data).is_some()
}

fn other_variant(data: &[u8]) -> Option<&'static str> {
    let mut variants = OTHER_VARIANTS.into_iter();
    let (_, description) = variants.find(|(signature, _)| data.starts_with(signature))?;
    Some(description)
}
