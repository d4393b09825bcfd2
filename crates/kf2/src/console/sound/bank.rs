//! Reading a bank of samples.

use std::fmt;
use std::mem::offset_of;
use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::U16;

use super::record::{Header, LENGTH_UNIT, Program, SampleTable, TONES_PER_PROGRAM, ToneBlock};
use super::{Sample, SoundError, Tone, expect_signature};
use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::raw;

pub(crate) const VH_SIGNATURE: &[u8] = b"pBAV";

/// Earlier versions count sample lengths in another unit.
const EARLIEST_VERSION: u32 = 5;
/// The rate that is given to a sample that no tone plays.
const UNUSED_RATE: u32 = 22_050;

/// A bank of samples, with the programs that play them: a header (VH) and a body (VB).
#[derive(Clone, Copy)]
pub struct Bank<'a> {
    /// As it was given, with any padding. So is `vb`.
    pub(super) vh: &'a [u8],
    pub(super) vb: &'a [u8],
    pub(super) header: &'a Header,
    blocks: &'a [ToneBlock],
    lengths: &'a SampleTable,
}

impl<'a> Bank<'a> {
    /// Reads a VAB file, which is a VH and then its VB. Fails as [`from_parts`](Self::from_parts)
    /// does.
    pub fn parse(vab: &'a [u8]) -> Result<Self> {
        let (vh, vb) = vab.split_at(vh_len(vab)?);
        Self::from_parts(vh, vb)
    }

    /// Reads a header and its body. Padding may follow either.
    ///
    /// Fails if either is cut short, or the header's counts contradict its size. A damaged sample
    /// fails only when it is decoded.
    pub fn from_parts(vh: &'a [u8], vb: &'a [u8]) -> Result<Self> {
        let table_at = vh_len(vh)? - size_of::<SampleTable>();
        let header: &Header = bytes::record(vh, 0, "the VH")?;
        let blocks_at = size_of::<Header>() as u64;
        let block_count = header.program_count.get().into();
        let bank = Self {
            vh,
            vb,
            header,
            blocks: bytes::records(vh, blocks_at, block_count, "the tones")?,
            lengths: bytes::record(vh, table_at as u64, "the sample lengths")?,
        };
        bank.check_header()?;
        let end = bank.extent(bank.stored_count()).end;
        raw::span(vb, 0, end as u64, "the VB")?;
        Ok(bank)
    }

    fn check_header(self) -> Result<()> {
        let header = self.header;
        if header.version < EARLIEST_VERSION {
            let at = offset_of!(Header, version);
            let found = header.version.get();
            return Err(Error::invalid("the VH's version", at, found, "5 or later"));
        }
        let most_samples = self.lengths.len() - 1;
        if self.stored_count() > most_samples {
            return Err(Error::too_many(
                "samples",
                self.stored_count(),
                most_samples,
            ));
        }
        for (number, program) in header.programs.iter().enumerate() {
            if usize::from(program.tone_count) > TONES_PER_PROGRAM {
                let at = offset_of!(Header, programs) + number * size_of::<Program>();
                let what = "a program's tone count";
                return Err(Error::invalid(what, at, program.tone_count, "at most 16"));
            }
        }
        let used = self.used_programs().count();
        if used > self.blocks.len() {
            let what = "programs with tones for the VH's size";
            return Err(Error::too_many(what, used, self.blocks.len()));
        }
        Ok(())
    }

    /// Each program that has tones, with its number.
    fn used_programs(self) -> impl Iterator<Item = (u8, &'a Program)> {
        let programs = (0..).zip(&self.header.programs);
        programs.filter(|(_, program)| program.tone_count > 0)
    }

    /// Every tone, by program and then by index.
    pub fn tones(self) -> impl Iterator<Item = Tone<'a>> {
        let programs = self.used_programs().enumerate();
        programs.flat_map(move |(block, (number, program))| {
            (0..program.tone_count.into()).map(move |index| Tone {
                bank: self.header,
                record: &self.blocks[block][index],
                program: number,
                block,
                index,
            })
        })
    }

    /// The number of the last sample; the first is 1. [Filler](Self::filler_len) does not count.
    pub fn sample_count(self) -> usize {
        self.stored_count() - usize::from(self.has_filler())
    }

    /// The sample with this number, from 1. Fails beyond the [count](Self::sample_count).
    pub fn sample(self, number: usize) -> Result<Sample<'a>> {
        let count = self.sample_count();
        if !(1..=count).contains(&number) {
            return Err(SoundError::NoSuchSample { number, count }.into());
        }
        Ok(Sample::new(&self.vb[self.extent(number)]))
    }

    /// Returns the rate at which a sample is usually heard. A sample stores no rate, so this is the
    /// rate of the first tone that uses it, at middle C or the nearest note in the tone's range. If
    /// no tone uses it, the rate is 22,050 Hz.
    pub fn rate(self, number: usize) -> u32 {
        match self.first_tone_of(number) {
            Some(tone) => tone.rate(tone.usual_note()),
            None => UNUSED_RATE,
        }
    }

    /// Returns the number of bytes by which samples can grow, if the bank ends in filler. Filler is
    /// a last sample that no tone uses and that the header's total leaves out. King's Field II uses
    /// it to give its banks equal sizes.
    pub fn filler_len(self) -> Option<usize> {
        let last = self.extent(self.stored_count());
        self.has_filler().then_some(last.len())
    }

    pub(crate) fn first_tone_of(self, number: usize) -> Option<Tone<'a>> {
        self.tones().find(|tone| tone.sample() == number)
    }

    fn has_filler(self) -> bool {
        let last = self.stored_count();
        let total = self.header.total_len.get() as usize;
        last > 0
            && total == self.header_len() + self.extent(last).start
            && self.first_tone_of(last).is_none()
    }

    /// The number of samples, filler included.
    pub(super) fn stored_count(self) -> usize {
        self.header.sample_count.get().into()
    }

    /// The length of the VH without padding.
    pub(super) fn header_len(self) -> usize {
        size_of::<Header>() + size_of_val(self.blocks) + size_of::<SampleTable>()
    }

    /// Where a sample lies in the VB.
    pub(super) fn extent(self, number: usize) -> Range<usize> {
        total_len(&self.lengths[..number])..total_len(&self.lengths[..=number])
    }
}

impl fmt::Debug for Bank<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bank")
            .field("programs", &self.blocks.len())
            .field("samples", &self.sample_count())
            .finish_non_exhaustive()
    }
}

fn total_len(lengths: &[U16]) -> usize {
    let units: usize = lengths.iter().map(|len| usize::from(len.get())).sum();
    LENGTH_UNIT * units
}

/// The length of the sound bank header (VH) at the start of `data`.
pub(crate) fn vh_len(data: &[u8]) -> Result<usize> {
    expect_signature(data, &[VH_SIGNATURE], Kind::Vh)?;
    let count_at = offset_of!(Header, program_count) as u64;
    let programs = bytes::record::<U16>(data, count_at, "the VH's program count")?.get();
    let tones_len = size_of::<ToneBlock>() * usize::from(programs);
    let len = size_of::<Header>() + tones_len + size_of::<SampleTable>();
    Ok(raw::span(data, 0, len as u64, "the VH")?.end)
}

/// The length of the body (VB) of the VH at the start of `data`, summed from its table of sample
/// sizes. The header has a total too, but that is too small in nearly every bank of the game.
pub(crate) fn vb_len(data: &[u8]) -> Option<usize> {
    let table_at = vh_len(data).ok()? - size_of::<SampleTable>();
    let lengths: &SampleTable = bytes::record(data, table_at as u64, "the sample lengths").ok()?;
    Some(total_len(lengths))
}

/// Whether `data` opens with one silent block, as a sound body does. It has no signature.
pub(crate) fn starts_like_vb(data: &[u8]) -> bool {
    data.starts_with(&[0; 16])
}
