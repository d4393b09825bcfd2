//! Replacing samples of a bank.

use std::collections::BTreeMap;
use std::fmt;
use std::mem::offset_of;

use zerocopy::little_endian::U16;

use super::adpcm::BLOCK_LEN;
use super::fit::{LONGEST_SAMPLE, encode_replacement, milliseconds};
use super::record::{self, Header, LENGTH_UNIT, SampleTable, ToneBlock};
use super::tone::{CENTRE_RATE, HIGHEST, HIGHEST_RATE, SHIFTS_PER_SEMITONE};
use super::{Audio, Bank, Sample, SoundError, SoundWarning};
use crate::error::{Error, Result};
use crate::raw;
use crate::warning::Warning;

/// How a new sound is made to play at its own pitch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pitch {
    /// The sound is resampled, and no tone changes.
    Resample {
        /// The rate at which the sample plays: [`Bank::rate`], or a [tone's](super::Tone::rate).
        rate: u32,
    },
    /// The sound keeps its rate, and every tone that uses the sample gets the same new tuning.
    Retune {
        /// The note that is to play the sound as it is.
        note: u8,
    },
}

/// Replaces samples of a [`Bank`]. Everything else keeps its bytes.
pub struct Builder<'a> {
    bank: Bank<'a>,
    /// By the sample's number.
    replacements: BTreeMap<usize, Replacement>,
    may_grow: bool,
}

struct Replacement {
    bytes: Vec<u8>,
    rate: u32,
    tuning: Option<Tuning>,
}

#[derive(Clone, Copy)]
struct Tuning {
    centre: u8,
    shift: u8,
}

/// An edited bank. A VAB file is the header and then the body.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Built {
    /// The VH, as long as the one that was read.
    pub header: Vec<u8>,
    /// The VB, as long as the one that was read unless it was [allowed to
    /// grow](Builder::allow_growth).
    pub body: Vec<u8>,
    /// Whether it grew.
    pub warnings: Vec<Warning>,
}

impl<'a> Bank<'a> {
    /// Starts to replace samples.
    pub fn edit(self) -> Builder<'a> {
        Builder {
            bank: self,
            replacements: BTreeMap::new(),
            may_grow: false,
        }
    }
}

impl Builder<'_> {
    /// Replaces the sample with this number, and returns a warning for each change that the sound
    /// needed.
    ///
    /// A sound as long as the old one inherits the old loop, unless it has a loop or a root note of
    /// its own. Fails if there is no such sample, if no tuning gives the pitch, or if
    /// [`encode`](super::encode) fails.
    pub fn replace_sample(
        &mut self,
        number: usize,
        audio: &Audio,
        pitch: Pitch,
    ) -> Result<Vec<Warning>> {
        let old = self.bank.sample(number)?;
        let (rate, tuning) = match pitch {
            Pitch::Resample { rate } => (rate, None),
            Pitch::Retune { note } => (audio.rate(), Some(Tuning::new(note, audio.rate())?)),
        };
        let (bytes, warnings) = encode_replacement(old, audio, rate)?;
        let replacement = Replacement {
            bytes,
            rate,
            tuning,
        };
        self.replacements.insert(number, replacement);
        Ok(warnings)
    }

    /// Allows a bank without [filler](Bank::filler_len) to grow, with a warning. A bank with filler
    /// never grows, because it shares its space in sound memory with other banks.
    pub fn allow_growth(&mut self) -> &mut Self {
        self.may_grow = true;
        self
    }

    /// Lays the samples out in a body of the old size, and fails if they do not fit.
    ///
    /// The filler makes up any difference. Without filler, spare bytes become zeros after a new
    /// sample, where later edits find them again.
    pub fn finish(self) -> Result<Built> {
        let bank = self.bank;
        let last = bank.stored_count();
        let start = bank.extent(0).end;
        let end = bank.extent(last).end;
        let mut samples = Vec::new();
        for number in 1..=last {
            samples.push(match self.replacements.get(&number) {
                Some(replacement) => replacement.bytes.clone(),
                None => bank.vb[bank.extent(number)].to_vec(),
            });
        }
        let excess = self.keep_size(&mut samples, end - start);
        let mut warnings = Vec::new();
        if excess > 0 {
            if !self.may_grow || bank.filler_len().is_some() {
                return Err(self.no_room(excess));
            }
            let new = end + excess;
            warnings.push(SoundWarning::BankGrew { old: end, new }.into());
        }
        Ok(Built {
            header: self.header(&samples)?,
            body: [&bank.vb[..start], &samples.concat(), &bank.vb[end..]].concat(),
            warnings,
        })
    }

    /// Adds or removes bytes that never play until `samples` take `size` bytes. Returns how many
    /// they still take beyond that.
    fn keep_size(&self, samples: &mut [Vec<u8>], size: usize) -> usize {
        let needed: usize = samples.iter().map(Vec::len).sum();
        let spare = size.saturating_sub(needed);
        let mut excess = needed.saturating_sub(size);
        if self.bank.filler_len().is_some()
            && let Some(filler) = samples.last_mut()
        {
            // It changes at its front, so that the rest of it stays in place.
            let removed = excess.min(filler.len());
            filler.splice(..removed, vec![0; spare]);
            return excess - removed;
        }
        if let Some((number, _)) = self.replacements.last_key_value() {
            samples[number - 1].extend(vec![0; spare]);
        }
        for sample in samples.iter_mut().rev() {
            let removed = excess.min(unused_zeros(sample));
            sample.truncate(sample.len() - removed);
            excess -= removed;
        }
        excess
    }

    fn no_room(&self, excess: usize) -> Error {
        let new = || self.replacements.values();
        let needed: usize = new().map(|new| new.bytes.len()).sum();
        let largest = new().max_by_key(|new| new.bytes.len());
        let error = SoundError::NoRoom {
            needed,
            room: needed - excess,
            milliseconds: largest.map_or(0, |new| milliseconds(excess, new.rate)),
        };
        error.into()
    }

    /// The VH with the lengths of `samples`, their total, and any new tunings.
    fn header(&self, samples: &[Vec<u8>]) -> Result<Vec<u8>> {
        let bank = self.bank;
        let mut vh = bank.vh.to_vec();
        let table_at = bank.header_len() - size_of::<SampleTable>();
        for (sample, number) in samples.iter().zip(1..) {
            let too_long = |_| Error::too_many("bytes in a sample", sample.len(), LONGEST_SAMPLE);
            let units = u16::try_from(sample.len() / LENGTH_UNIT).map_err(too_long)?;
            let at = table_at + number * size_of::<U16>();
            put(&mut vh, at, &units.to_le_bytes());
        }

        // The total leaves out the filler, and is how that is recognised.
        let count = bank.sample_count();
        let old_len = bank.extent(count).end - bank.extent(0).end;
        let new_len: usize = samples[..count].iter().map(Vec::len).sum();
        let growth = new_len as i32 - old_len as i32;
        let total = bank.header.total_len.get().saturating_add_signed(growth);
        put(&mut vh, offset_of!(Header, total_len), &total.to_le_bytes());

        for tone in bank.tones() {
            if let Some(replacement) = self.replacements.get(&tone.sample())
                && let Some(tuning) = replacement.tuning
            {
                let block_at = size_of::<Header>() + tone.block * size_of::<ToneBlock>();
                let at = block_at + tone.index * size_of::<record::Tone>();
                vh[at + offset_of!(record::Tone, centre)] = tuning.centre;
                vh[at + offset_of!(record::Tone, shift)] = tuning.shift;
            }
        }
        Ok(vh)
    }
}

fn put(vh: &mut [u8], at: usize, bytes: &[u8]) {
    vh[at..][..bytes.len()].copy_from_slice(bytes);
}

/// The length of the blocks of zeros that end a sample and never play.
fn unused_zeros(sample: &[u8]) -> usize {
    let tail = Sample::new(sample).tail();
    let kept = raw::without_trailing_zeros(tail).len();
    tail.len().saturating_sub(kept.next_multiple_of(BLOCK_LEN))
}

impl Tuning {
    /// The tuning with which `note` plays at `rate`.
    fn new(note: u8, rate: u32) -> Result<Self, SoundError> {
        let untunable = SoundError::Untunable { note, rate };
        if !(1..=HIGHEST_RATE).contains(&rate) {
            return Err(untunable);
        }
        let shifts_per_semitone = i32::from(SHIFTS_PER_SEMITONE);
        let semitones = 12.0 * (f64::from(rate) / f64::from(CENTRE_RATE)).log2();
        let shifts = (semitones * f64::from(shifts_per_semitone)).round() as i32;
        let centre = i32::from(note) - shifts.div_euclid(shifts_per_semitone);
        match u8::try_from(centre) {
            Ok(centre @ ..=HIGHEST) => Ok(Self {
                centre,
                shift: shifts.rem_euclid(shifts_per_semitone) as u8,
            }),
            _ => Err(untunable),
        }
    }
}

impl fmt::Debug for Builder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("replaced", &self.replacements.keys())
            .finish_non_exhaustive()
    }
}
