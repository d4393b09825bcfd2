//! Decoded sound.

use std::fmt;

use crate::Error;

/// Sound as 16-bit samples, with the channels of each frame side by side.
#[derive(Clone, PartialEq, Eq)]
pub struct Audio {
    channels: u16,
    rate: u32,
    samples: Vec<i16>,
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
        })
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
}

impl fmt::Debug for Audio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Audio")
            .field("channels", &self.channels)
            .field("rate", &self.rate)
            .field("frames", &self.frames())
            .finish_non_exhaustive()
    }
}
