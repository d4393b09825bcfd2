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

/// The contents of an SFX entry, which describe how to play a RAW. A RAW is unsigned 8-bit mono
/// sound without a header.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sfx {
    numbers: Numbers,
    /// The RAW's name, its NUL, and whatever follows.
    tail: Vec<u8>,
}

impl Sfx {
    /// Parses the data of an SFX entry. Fails if it is too short to contain the five numbers.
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

    /// Returns the data of the entry, exactly as it is stored.
    pub fn to_bytes(&self) -> Vec<u8> {
        [self.numbers.as_bytes(), &self.tail].concat()
    }

    /// Returns the volume, relative to other sounds.
    pub fn volume(&self) -> i32 {
        self.numbers.volume.get()
    }

    /// Returns the factor by which the sample rate is multiplied, in 16.16 fixed point. `0x10000`
    /// leaves the rate unchanged.
    pub fn pitch(&self) -> i32 {
        self.numbers.pitch.get()
    }

    /// Returns the pitch range field, as it is stored.
    pub fn pitch_range(&self) -> i32 {
        self.numbers.pitch_range.get()
    }

    /// Returns the sample rate in Hz, without the [pitch](Self::pitch): 11,025, 22,050 or 44,100.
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

    /// Returns the byte offset from which the RAW loops to its end, or `None` if it does not loop.
    /// The offset may be past the end of the RAW.
    pub fn loop_start(&self) -> Option<usize> {
        usize::try_from(self.numbers.loop_start.get()).ok()
    }

    /// Returns the name of the RAW entry to play, in upper case and truncated to 8 characters.
    /// Returns `None` if the name is empty.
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

    /// Decodes `raw`, which is the data of the [sample](Self::sample).
    ///
    /// The sample rate is the [format's rate](Self::rate) multiplied by the [pitch](Self::pitch),
    /// if the product is positive. A loop that starts past the end is ignored.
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
