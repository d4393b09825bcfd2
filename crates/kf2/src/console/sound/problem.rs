//! The errors and warnings that only sound has.

use gamearc_core::text::printable;
use gamearc_core::text::wording::counted;

use crate::error::Error;
use crate::warning::Warning;

/// Why a sound could not be read or replaced: the cause in an [`Error::Sound`].
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum SoundError {
    /// A WAV file could not be read or written.
    #[error(transparent)]
    Wav(gamearc_media::Error),
    /// A bank has no sample of this number.
    #[error("there is no sample {number}: the bank has {count}, and numbers start at 1")]
    #[non_exhaustive]
    NoSuchSample {
        /// The number that was asked for.
        number: usize,
        /// How many the bank has, without any filler.
        count: usize,
    },
    /// The rates are more than 256 times apart, or they differ and the `resample` feature is off.
    #[error("the sound cannot be resampled from {found} to {expected} Hz; save it at that rate")]
    #[non_exhaustive]
    Rate {
        /// The rate that the sample plays at.
        expected: u32,
        /// The new sound's rate.
        found: u32,
    },
    /// New samples take more room than the old ones and the bank's spare bytes.
    #[error(
        "the new sound takes {needed} bytes, but there is room for {room}; shorten it by \
         {milliseconds} ms, or shorten another sample of its bank"
    )]
    #[non_exhaustive]
    NoRoom {
        /// The bytes of all new samples together.
        needed: usize,
        /// The most that they may take.
        room: usize,
        /// How long the excess plays in the largest of them.
        milliseconds: u64,
    },
    /// A sound is longer than any sample can be.
    #[error(
        "the sound is too long for a sample, which lasts {milliseconds} ms at most at {rate} Hz"
    )]
    #[non_exhaustive]
    TooLong {
        /// The rate that the sample plays at.
        rate: u32,
        /// The longest sample at that rate.
        milliseconds: u64,
    },
    /// No centre note from 0 to 127 plays a sample at this rate, or the chip cannot play so fast.
    #[error("no tuning plays note {note} at {rate} Hz; resample the sound instead")]
    #[non_exhaustive]
    Untunable {
        /// The note that was to play the sound as it is.
        note: u8,
        /// The sound's rate.
        rate: u32,
    },
    /// A file is a variant of VAG that is not decoded.
    #[error("it is {variant}, which gamearc does not decode; convert it to WAV with vgmstream")]
    #[non_exhaustive]
    UnsupportedVag {
        /// Which, such as `an interleaved VAG stream (VAGi)`.
        variant: &'static str,
    },
}

/// A warning about converting or replacing a sound. It is the cause in a [`Warning::Sound`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SoundWarning {
    /// A bank's header was found without its body.
    #[error(
        "the bank's samples were not exported, because {expected} is missing; {remedy}",
        expected = printable(expected)
    )]
    #[non_exhaustive]
    MissingBody {
        /// The file or entry that should hold them.
        expected: String,
        /// What to do.
        remedy: &'static str,
    },
    /// The notes at which the game plays its sound effects are unknown.
    #[error(
        "sound effects may have the wrong pitch, because the notes that the game plays them at are in \
         FDAT.T, which is missing or unreadable; put the game's FDAT.T in the same folder"
    )]
    MissingEffects,
    /// A SoundFont lacks a sample that cannot be decoded.
    #[error("sample {number} cannot be decoded, so its tones were left out")]
    #[non_exhaustive]
    UndecodableSample {
        /// Its number, from 1.
        number: usize,
    },
    /// Controller events of a SEQ have no counterpart in MIDI.
    #[error(
        "the MIDI file omits {} for switching banks, editing a bank or counting loop passes",
        counted(*count, "event")
    )]
    #[non_exhaustive]
    DroppedControllers {
        /// How many.
        count: usize,
    },
    /// A new sound had several channels, and a sample has one.
    #[error("the sound's {channels} channels were mixed into one")]
    #[non_exhaustive]
    MixedDown {
        /// How many it had.
        channels: u16,
    },
    /// A new sound was resampled to the rate at which its sample plays.
    #[error("the sound was resampled from {from} to {to} Hz, at which the sample plays")]
    #[non_exhaustive]
    Resampled {
        /// The sound's rate.
        from: u32,
        /// The sample's rate.
        to: u32,
    },
    /// A new sound goes on after its loop, which the chip never leaves.
    #[error("dropped {} after the loop, which would never play", counted(*frames, "frame"))]
    #[non_exhaustive]
    CutAfterLoop {
        /// How many, at the sound's own rate.
        frames: usize,
    },
    /// A loop was not whole blocks of 28 frames. Its pitch changed by less than 3 cents.
    #[error(
        "the loop was stored {} in {frames} frames, to fill whole blocks of 28 frames",
        counted(*repeats, "time")
    )]
    #[non_exhaustive]
    LoopFitted {
        /// How often it was repeated.
        repeats: usize,
        /// The length of all repeats together.
        frames: usize,
    },
    /// A WAV file has loops that the chip cannot play.
    #[error(
        "ignored {}; a sample can have only one, which must run forward within the sound",
        counted(*count, "loop")
    )]
    #[non_exhaustive]
    IgnoredLoops {
        /// How many.
        count: usize,
    },
    /// A new sound has the old one's length and states no loop, so it got the old loop. Many
    /// editors drop loop points.
    #[error("the WAV file has no loop points, so the old sample's were kept")]
    LoopKept,
    /// A sample that looped was replaced by a sound that does not.
    #[error(
        "the old sample looped and the new one plays once; if long notes should hold, save the \
         WAV file with loop points"
    )]
    LoopLost,
    /// A sample that played once was replaced by a sound that loops.
    #[error(
        "the old sample played once and the new one loops, so the game may never stop it; if it \
         should end, save the WAV file without loop points"
    )]
    LoopAdded,
    /// The file of a sound effect differs from its sample only in its rate, which is that of
    /// another note. So it was exported with another table of effects, or without one.
    #[error(
        "the sample was left as it is: the file differs only in its rate, {found} Hz for \
         {expected}, which the effect's note in FDAT.T sets; to change the pitch, change that note"
    )]
    #[non_exhaustive]
    OtherNote {
        /// The rate that the sample would be exported at.
        expected: u32,
        /// The file's rate.
        found: u32,
    },
    /// A bank's body is larger than before.
    #[error(
        "the bank's samples grew from {old} to {new} bytes, and King's Field II has only about \
         4000 bytes of sound memory to spare"
    )]
    #[non_exhaustive]
    BankGrew {
        /// The old length.
        old: usize,
        /// The new length.
        new: usize,
    },
    /// A VAG has less sound than its header states. Some encoders count the header in the length.
    #[error(
        "the VAG states {stated} bytes of sound but has {found}, which were used; either its \
         length field is wrong or the file is cut short"
    )]
    #[non_exhaustive]
    ShortVag {
        /// The length in the header.
        stated: usize,
        /// The length of the whole blocks in the file.
        found: usize,
    },
}

impl From<SoundError> for Error {
    fn from(cause: SoundError) -> Self {
        Self::Sound(cause)
    }
}

impl From<SoundWarning> for Warning {
    fn from(cause: SoundWarning) -> Self {
        Self::Sound(cause)
    }
}
