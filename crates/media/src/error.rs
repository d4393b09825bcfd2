//! What can go wrong.

use std::io;

use gamearc_core::Cancelled;
use gamearc_core::bytes::OutOfBounds;

/// Why a file could not be read or made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The samples cannot be dealt out to the channels.
    #[error("{samples} samples do not make whole frames of {channels} channels")]
    #[non_exhaustive]
    PartialFrame {
        /// The number of channels, which may be the fault by being 0.
        channels: u16,
        /// The number of samples in all channels together.
        samples: usize,
    },
    /// The file is no WAV. This says what it seems to be.
    #[error("it is {0}; convert it to a PCM WAV file")]
    NotWav(&'static str),
    /// A WAV file ends inside one of its chunks.
    #[error("the file is cut short: {0}")]
    CutShort(#[from] OutOfBounds),
    /// A WAV file lacks the chunk with this tag.
    #[error("it has no `{0}` chunk")]
    MissingChunk(&'static str),
    /// A WAV file's samples are compressed, or of an unknown size.
    #[error(
        "its samples have the format {format:#06x} and {bits} bits; save it as PCM integers or as \
         floats"
    )]
    #[non_exhaustive]
    SampleFormat {
        /// The format tag: 1 is integers and 3 is floats.
        format: u16,
        /// The bits that one sample takes up.
        bits: u16,
    },
    /// A WAV file's header contradicts itself.
    #[error(
        "its frames have {frame_size} bytes, which does not suit {channels} channels of {bits} \
         bits"
    )]
    #[non_exhaustive]
    FrameSize {
        /// The stated bytes in a frame.
        frame_size: u16,
        /// The stated number of channels.
        channels: u16,
        /// The stated bits in a sample.
        bits: u16,
    },
    /// The rate is 0, or a size does not fit its field in a WAV header.
    #[error("a WAV header cannot hold {frames} frames of {channels} channels at {rate} Hz")]
    #[non_exhaustive]
    HeaderRange {
        /// The length in frames.
        frames: usize,
        /// The number of channels.
        channels: u16,
        /// The frames in a second.
        rate: u32,
    },
    /// A `.glb` file would be longer than its header can state.
    #[error("a .glb file cannot hold {len} bytes; the most is 4 GiB")]
    #[non_exhaustive]
    GlbTooLarge {
        /// The length that it would have.
        len: usize,
    },
    /// A loop is empty, or passes the end of the sound.
    #[error("a sound of {frames} frames cannot loop from frame {start} to {end}")]
    #[non_exhaustive]
    LoopRange {
        /// The loop's first frame.
        start: usize,
        /// The frame after its last.
        end: usize,
        /// The sound's length in frames.
        frames: usize,
    },
    /// The rates are too far apart for a sound of this length. `Audio::resample` gives the bounds.
    #[error("{frames} frames at {from} Hz cannot be resampled to {to} Hz; check the file's rate")]
    #[non_exhaustive]
    Resample {
        /// The sound's length in frames.
        frames: usize,
        /// Its rate.
        from: u32,
        /// The rate that was asked for.
        to: u32,
    },
    /// A WAV file's header has a rate or a number of channels that no real sound has.
    #[error(
        "its header gives {found} as the {what}, but that must be from {least} to {most}; the file \
         is probably damaged"
    )]
    #[non_exhaustive]
    Implausible {
        /// The header's field.
        what: &'static str,
        /// Its value.
        found: u32,
        /// The lowest value that is accepted.
        least: u32,
        /// The highest value that is accepted.
        most: u32,
    },
    /// The job was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    /// The cause without its context, as on every gamearc error. Here that is the error itself.
    pub fn innermost(&self) -> &Self {
        self
    }

    /// The system's error, as on every gamearc error. There is none here, as this crate opens no
    /// file.
    pub fn io_error(&self) -> Option<&io::Error> {
        None
    }
}
