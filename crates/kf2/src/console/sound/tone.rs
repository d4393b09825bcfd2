//! One sample as one program plays it.

use std::fmt;
use std::ops::RangeInclusive;

use super::record;

/// The rate at which a tone plays its centre note.
pub(super) const CENTRE_RATE: u32 = 44_100;
/// The chip goes no faster.
pub(super) const HIGHEST_RATE: u32 = 4 * CENTRE_RATE;
pub(super) const SHIFTS_PER_SEMITONE: u8 = 128;
pub(super) const MIDDLE_C: u8 = 60;
/// The top of every range: of notes, volumes, pans and shifts.
pub(super) const HIGHEST: u8 = 127;

/// A sample with the range of notes, the tuning and the envelope that one program gives it. A note
/// plays every tone of its program whose range contains it.
#[derive(Clone, Copy)]
pub struct Tone<'a> {
    pub(super) bank: &'a record::Header,
    pub(super) record: &'a record::Tone,
    pub(super) program: u8,
    /// Which of the bank's blocks of tones it is in.
    pub(super) block: usize,
    pub(super) index: usize,
}

impl Tone<'_> {
    /// Its program, from 0 to 127.
    pub fn program(self) -> u8 {
        self.program
    }

    /// Its place among that program's tones, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// The number of its sample, from 1. It may be 0 or a number that the bank lacks, and then the
    /// tone is silent.
    pub fn sample(self) -> usize {
        usize::try_from(self.record.sample.get()).unwrap_or(0)
    }

    /// The notes that sound it.
    pub fn notes(self) -> RangeInclusive<u8> {
        self.record.lowest_note..=self.record.highest_note.min(HIGHEST)
    }

    /// The note at which the sample plays at 44,100 Hz, before the [shift](Self::shift).
    pub fn centre(self) -> u8 {
        self.record.centre
    }

    /// The fine tuning upward, from 0 to 127, in 128ths of a semitone.
    pub fn shift(self) -> u8 {
        self.record.shift.min(HIGHEST)
    }

    /// The envelope, as the chip's two registers.
    pub fn adsr(self) -> [u16; 2] {
        self.record.adsr.map(u16::from)
    }

    /// Returns the rate in Hz at which `note` plays the sample, rounded, from 1 to 176,400.
    pub fn rate(self, note: u8) -> u32 {
        let shift = f64::from(self.shift()) / f64::from(SHIFTS_PER_SEMITONE);
        let semitones = f64::from(note) - f64::from(self.centre()) + shift;
        let rate = f64::from(CENTRE_RATE) * (semitones / 12.0).exp2();
        (rate.round() as u32).clamp(1, HIGHEST_RATE)
    }

    /// Middle C, or the nearest note that sounds the tone.
    pub(crate) fn usual_note(self) -> u8 {
        let notes = self.notes();
        MIDDLE_C.max(*notes.start()).min(*notes.end())
    }

    /// The amplitude of the left and the right side in music, where 1 is full scale.
    pub(super) fn gains(self) -> [f64; 2] {
        let program = &self.bank.programs[usize::from(self.program)];
        let fraction = |volume: u8| f64::from(volume) / f64::from(HIGHEST);
        let gain =
            fraction(self.bank.volume) * fraction(program.volume) * fraction(self.record.volume);
        let mut left = gain;
        let mut right = gain;
        for pan in [self.record.pan, program.pan] {
            if pan < 64 {
                right *= f64::from(pan) / 63.0;
            } else {
                left *= f64::from(HIGHEST.saturating_sub(pan)) / 63.0;
            }
        }
        // Sony's library squares what it gives the chip.
        [left * left, right * right]
    }
}

impl fmt::Debug for Tone<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tone")
            .field("program", &self.program)
            .field("index", &self.index)
            .field("sample", &self.sample())
            .finish_non_exhaustive()
    }
}
