//! Decoded sound.

use std::fmt;
use std::ops::Range;

use crate::Error;

pub(crate) const HIGHEST_NOTE: u8 = 127;

/// Sound as 16-bit samples, with the channels of each frame side by side. It may have a loop and a
/// root note, as a sampler needs them.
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
    /// Sound of `rate` frames a second. Fails unless there is a channel and the samples fill whole
    /// frames.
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

    /// Sound from unsigned 8-bit samples, where 128 is silence. Fails as [`new`](Self::new) does.
    pub fn from_8_bit(channels: u16, rate: u32, samples: &[u8]) -> Result<Self, Error> {
        Self::new(channels, rate, samples.iter().copied().map(widen).collect())
    }

    /// Makes these frames repeat for ever. Fails if the range is empty or passes the end.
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

    /// The frames that repeat: never empty, and within the sound.
    pub fn loop_range(&self) -> Option<Range<usize>> {
        self.loop_range.clone()
    }

    /// The MIDI note at which a sampler plays the sound at its own rate.
    pub fn root_note(&self) -> Option<u8> {
        self.root_note
    }

    /// How many loops of the WAV file [`from_wav`](Self::from_wav) left out: all but the first that
    /// runs forward and starts within the sound.
    pub fn ignored_loops(&self) -> usize {
        self.ignored_loops
    }

    /// The number of samples in a frame; never 0.
    pub fn channels(&self) -> u16 {
        self.channels
    }

    /// The number of frames in a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The length in frames.
    pub fn frames(&self) -> usize {
        self.samples.len() / usize::from(self.channels)
    }

    /// Every frame's samples, in WAV's order of speakers: front left, front right, centre, bass,
    /// rear, side.
    pub fn samples(&self) -> &[i16] {
        &self.samples
    }

    /// The [samples](Self::samples), without a copy.
    pub fn into_samples(self) -> Vec<i16> {
        self.samples
    }

    /// The samples rounded to unsigned 8 bits, without dither, so that what came from
    /// [`from_8_bit`](Self::from_8_bit) comes back exactly.
    pub fn to_8_bit(&self) -> Vec<u8> {
        self.samples.iter().copied().map(narrow).collect()
    }

    /// One channel, the mean of all. The loop and the root note stay.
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
