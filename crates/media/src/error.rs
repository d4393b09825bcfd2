//! The crate's error type.

use std::io;

use gamearc_core::Cancelled;
use gamearc_core::bytes::OutOfBounds;
use gamearc_core::text::wording::counted;

/// An error returned when a sound or a file cannot be read, created or converted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of samples is not a multiple of the number of channels, or there are no channels.
    #[error(
        "{} cannot be divided evenly among {}",
        counted(*samples, "sample"),
        counted(usize::from(*channels), "channel")
    )]
    #[non_exhaustive]
    PartialFrame {
        /// The number of channels, which may be 0.
        channels: u16,
        /// The number of samples in all channels together.
        samples: usize,
    },
    /// The file is not a supported WAV file. The field says what it appears to be.
    #[error("it is {0}; convert it to a PCM WAV file")]
    NotWav(&'static str),
    /// A WAV file ends inside one of its chunks.
    #[error("the file is cut short: {0}")]
    CutShort(#[from] OutOfBounds),
    /// A WAV file does not have the chunk with this tag.
    #[error("the WAV file has no `{0}` chunk, so it is incomplete or damaged")]
    MissingChunk(&'static str),
    /// A WAV file's samples are compressed, or of an unknown size.
    #[error(
        "the WAV file has an unsupported sample format ({bits}-bit, format tag {format:#06x}); \
         save it as integer or floating-point PCM"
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
        "the WAV header is inconsistent: a frame of {} does not match {} of {bits}-bit samples",
        counted(usize::from(*frame_size), "byte"),
        counted(usize::from(*channels), "channel")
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
    #[error(
        "a WAV file cannot store {} of {} at {rate} Hz",
        counted(*frames, "frame"),
        counted(usize::from(*channels), "channel")
    )]
    #[non_exhaustive]
    HeaderRange {
        /// The length in frames.
        frames: usize,
        /// The number of channels.
        channels: u16,
        /// The sample rate in Hz.
        rate: u32,
    },
    /// A `.glb` file would be longer than its header can state.
    #[error("the .glb file would have {len} bytes, but the format's limit is 4 GiB")]
    #[non_exhaustive]
    GlbTooLarge {
        /// The length that it would have.
        len: usize,
    },
    /// A loop is empty, or extends past the end of the sound.
    #[error("a sound of {} cannot loop from frame {start} to {end}", counted(*frames, "frame"))]
    #[non_exhaustive]
    LoopRange {
        /// The loop's first frame.
        start: usize,
        /// The frame after its last.
        end: usize,
        /// The sound's length in frames.
        frames: usize,
    },
    /// The rates are too far apart for a sound of this length. `Audio::resample` documents the
    /// limits.
    #[error(
        "cannot resample {} from {from} Hz to {to} Hz; check the file's sample rate",
        counted(*frames, "frame")
    )]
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
    /// Returns the error without its context. This type adds no context, so it returns `self`. The
    /// method exists for consistency with gamearc's other error types.
    pub fn innermost(&self) -> &Self {
        self
    }

    /// Returns `true` if the operation stopped because its job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Cancelled(_))
    }

    /// Returns `None`, because this crate does not open files. The method exists for consistency
    /// with gamearc's other error types.
    pub fn io_error(&self) -> Option<&io::Error> {
        None
    }
}
