//! Decoded sound.

use std::fmt;
use std::ops::Range;

use crate::Error;

pub(crate) const HIGHEST_NOTE: u8 = 127;

/// A sound, stored as interleaved 16-bit samples. A *frame* is one sample for each channel.
///
/// It can also have a loop and a root note, for use in a sampler.
#[derive(Clone, PartialEq, Eq)]
pub struct Audio {
    channels: u16,
    rate: u32,
    samples: Vec<i16>,
    pub(crate) loop_range: Option<Range<usize>>,
    pub(crate) root_note: Option<u8>,
    pub(crate) ignored_loops: usize,
}

impl Audio {
    /// Creates a sound with a sample rate of `rate` Hz.
    ///
    /// Fails if `channels` is 0, or if the number of samples is not a multiple of it.
    pub fn new(channels: u16, rate: u32, samples: Vec<i16>) -> Result<Self, Error> {
        if channels == 0 || !samples.len().is_multiple_of(channels.into()) {
            return Err(Error::PartialFrame {
                channels,
                samples: samples.len(),
            });
        }
        Ok(Self {
            channels,
            rate,
            samples,
            loop_range: None,
            root_note: None,
            ignored_loops: 0,
        })
    }

    /// Creates a sound from unsigned 8-bit samples, in which 128 is silence. Fails in the same
    /// cases as [`new`](Self::new).
    pub fn from_8_bit(channels: u16, rate: u32, samples: &[u8]) -> Result<Self, Error> {
        Self::new(channels, rate, samples.iter().copied().map(widen).collect())
    }

    /// Sets the range of frames that repeats forever. Fails if the range is empty or extends past
    /// the end of the sound.
    pub fn with_loop(mut self, range: Range<usize>) -> Result<Self, Error> {
        if range.is_empty() || range.end > self.frames() {
            return Err(Error::LoopRange {
                start: range.start,
                end: range.end,
                frames: self.frames(),
            });
        }
        self.loop_range = Some(range);
        Ok(self)
    }

    /// Sets the MIDI note at which a sampler plays the sound at its own rate. Middle C is 60, and a
    /// note above 127 counts as 127.
    pub fn with_root_note(mut self, note: u8) -> Self {
        self.root_note = Some(note.min(HIGHEST_NOTE));
        self
    }

    /// Returns the range of frames that repeats, if any. It is never empty, and is always within
    /// the sound.
    pub fn loop_range(&self) -> Option<Range<usize>> {
        self.loop_range.clone()
    }

    /// Returns the MIDI note at which a sampler plays the sound at its own rate.
    pub fn root_note(&self) -> Option<u8> {
        self.root_note
    }

    /// Returns the number of loops in the WAV file that [`from_wav`](Self::from_wav) ignored. It
    /// keeps only the first loop that runs forward and starts within the sound.
    pub fn ignored_loops(&self) -> usize {
        self.ignored_loops
    }

    /// Returns the number of channels, which is never 0.
    pub fn channels(&self) -> u16 {
        self.channels
    }

    /// Returns the sample rate in Hz.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// Returns the length in frames.
    pub fn frames(&self) -> usize {
        self.samples.len() / usize::from(self.channels)
    }

    /// Returns the interleaved samples. The channels are in WAV's speaker order: front left, front
    /// right, centre, bass, rear, side.
    pub fn samples(&self) -> &[i16] {
        &self.samples
    }

    /// Converts the sound into its [samples](Self::samples), without copying them.
    pub fn into_samples(self) -> Vec<i16> {
        self.samples
    }

    /// Returns the samples rounded to unsigned 8 bits. No dither is added, so the samples that were
    /// passed to [`from_8_bit`](Self::from_8_bit) are returned exactly.
    pub fn to_8_bit(&self) -> Vec<u8> {
        self.samples.iter().copied().map(narrow).collect()
    }

    /// Mixes all channels into one by averaging them. The loop and the root note are kept.
    pub fn to_mono(&self) -> Self {
        let frames = self.samples.chunks_exact(self.channels.into());
        Self {
            channels: 1,
            samples: frames.map(mean).collect(),
            loop_range: self.loop_range(),
            ..*self
        }
    }
}

pub(crate) fn widen(sample: u8) -> i16 {
    (i16::from(sample) - 128) << 8
}

fn narrow(sample: i16) -> u8 {
    let rounded = sample.saturating_add(128) >> 8;
    (rounded + 128) as u8
}

fn mean(frame: &[i16]) -> i16 {
    let sum: f64 = frame.iter().copied().map(f64::from).sum();
    (sum / f64::from(frame.len() as u32)).round() as i16
}

impl fmt::Debug for Audio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Audio")
            .field("channels", &self.channels)
            .field("rate", &self.rate)
            .field("frames", &self.frames())
            .field("loop_range", &self.loop_range)
            .field("root_note", &self.root_note)
            .finish_non_exhaustive()
    }
}
