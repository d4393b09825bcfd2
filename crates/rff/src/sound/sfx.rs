//! The record that tells the game how to play a RAW.

use gamearc_core::bytes;
use zerocopy::little_endian::I32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Audio;
use crate::name::{field, until_nul};
use crate::{Error, Name, Warning};

/// The rate of a RAW that no SFX names, and of any unknown format.
pub(super) const DEFAULT_RATE: u32 = 11_025;
/// The rates that the game has, each with the format that is written for it.
pub(super) const FORMATS: [(u32, i32); 3] = [(DEFAULT_RATE, 1), (22_050, 5), (44_100, 9)];
const NO_LOOP: i32 = -1;
/// The characters of a RAW's name.
pub(super) const STEM_LEN: usize = 8;
pub(super) const UNCHANGED_PITCH: i32 = 0x1_0000;
const NEW_VOLUME: i32 = 80;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
struct Numbers {
    volume: I32,
    pitch: I32,
    pitch_range: I32,
    format: I32,
    loop_start: I32,
}
const _: () = assert!(size_of::<Numbers>() == 20);

/// An SFX entry: how to play a RAW, which is unsigned 8-bit mono without a header.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sfx {
    numbers: Numbers,
    /// The RAW's name, its NUL, and whatever follows.
    tail: Vec<u8>,
}

impl Sfx {
    /// Reads an entry's data. Fails if that is shorter than its five numbers.
    pub fn parse(data: &[u8]) -> Result<Self, Error> {
        let numbers: Numbers = *bytes::record(data, 0, "an SFX").map_err(Error::ShortSfx)?;
        let tail = data[size_of::<Numbers>()..].to_vec();
        Ok(Self { numbers, tail })
    }

    /// An SFX that names no RAW yet.
    pub(super) fn new() -> Self {
        let numbers = Numbers {
            volume: NEW_VOLUME.into(),
            pitch: UNCHANGED_PITCH.into(),
            pitch_range: I32::ZERO,
            format: FORMATS[0].1.into(),
            loop_start: NO_LOOP.into(),
        };
        let tail = Vec::new();
        Self { numbers, tail }
    }

    /// The entry's data, to the byte.
    pub fn to_bytes(&self) -> Vec<u8> {
        [self.numbers.as_bytes(), &self.tail].concat()
    }

    /// How loud it is beside other sounds.
    pub fn volume(&self) -> i32 {
        self.numbers.volume.get()
    }

    /// A factor on the rate, in 16.16 fixed point: `0x10000` changes nothing.
    pub fn pitch(&self) -> i32 {
        self.numbers.pitch.get()
    }

    /// The stated range of the pitch, as it is stored.
    pub fn pitch_range(&self) -> i32 {
        self.numbers.pitch_range.get()
    }

    /// The frames in a second, without the [pitch](Self::pitch): 11,025, 22,050 or 44,100.
    pub fn rate(&self) -> u32 {
        match self.numbers.format.get() {
            5..=8 => 22_050,
            9..=12 => 44_100,
            _ => DEFAULT_RATE,
        }
    }

    /// The frames in a second at which the game plays the sound at a place in the world. It is
    /// [`rate`](Self::rate) if the pitch would make it zero or less.
    pub(super) fn pitched_rate(&self) -> u32 {
        let rate = i64::from(self.pitch()) * i64::from(self.rate()) / i64::from(UNCHANGED_PITCH);
        match u32::try_from(rate) {
            Ok(rate @ 1..) => rate,
            _ => self.rate(),
        }
    }

    /// The byte from which the RAW repeats to its end. It may lie beyond that.
    pub fn loop_start(&self) -> Option<usize> {
        usize::try_from(self.numbers.loop_start.get()).ok()
    }

    /// The RAW entry that it plays, in capitals and cut to 8 characters; `None` if it names none.
    pub fn sample(&self) -> Option<Name> {
        let sample = raw_named(&self.tail);
        (!sample.stem().is_empty()).then_some(sample)
    }

    /// The warning for the entry `sound`, if this names its RAW with too many characters.
    pub(super) fn long_name_warning(&self, sound: Name) -> Option<Warning> {
        let sample = self.sample().filter(|_| self.has_long_name())?;
        Some(Warning::LongSampleName { sound, sample })
    }

    pub(super) fn has_long_name(&self) -> bool {
        until_nul(&self.tail).len() > STEM_LEN
    }

    /// The sound of `raw`, the data of its [sample](Self::sample). Its rate is the
    /// [format's](Self::rate) times the [pitch](Self::pitch), if that is positive. A loop that
    /// starts beyond the end is left out.
    pub fn to_audio(&self, raw: &[u8]) -> Result<Audio, Error> {
        self.audio_at(self.pitched_rate(), raw)
    }

    pub(super) fn audio_at(&self, rate: u32, raw: &[u8]) -> Result<Audio, Error> {
        let audio = Audio::from_8_bit(1, rate, raw)?;
        match self.loop_start() {
            Some(start) if start < raw.len() => Ok(audio.with_loop(start..raw.len())?),
            _ => Ok(audio),
        }
    }

    /// Makes the sound play at `rate`, one of the game's, wherever it is played.
    pub(super) fn set_rate(&mut self, rate: u32) {
        if let Some((_, format)) = FORMATS.iter().find(|(known, _)| *known == rate) {
            self.numbers.format.set(*format);
        }
        self.numbers.pitch.set(UNCHANGED_PITCH);
    }

    pub(super) fn set_loop_of(&mut self, audio: &Audio) {
        let start = audio.loop_range().map(|range| range.start as i32);
        self.numbers.loop_start.set(start.unwrap_or(NO_LOOP));
    }

    pub(super) fn set_sample(&mut self, sample: Name) {
        if self.sample() != Some(sample) || self.has_long_name() {
            self.tail = [sample.stem(), b"\0"].concat();
        }
    }
}

/// The name of the RAW with this stem.
pub(super) fn raw_named(stem: &[u8]) -> Name {
    Name {
        stem: field(stem),
        extension: *b"RAW",
    }
}
