//! Errors.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use gamearc_core::Cancelled;
use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;
use gamearc_core::text::printable;
use gamearc_core::text::wording::and_more;

use crate::script::{Position, SyntaxError};
use crate::{Id, Name, Version};

/// An error returned when an archive, a script or a sound cannot be read or written.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// Wraps another error with the path of the archive or WAV file in which it occurred.
    #[error("{}: {cause}", printable(path.display()))]
    #[non_exhaustive]
    InFile {
        /// The path of the file.
        path: PathBuf,
        /// The underlying error.
        cause: Box<Self>,
    },
    /// The data does not start with the RFF signature. The field is the text that it starts with.
    #[error("not an RFF archive: it starts with \"{0}\" instead of the signature \"RFF\\x1a\"")]
    NotRff(String),
    /// The data is in another known format, such as zip or CHD. The field says which, and what to
    /// do.
    #[error("not an RFF archive: it is {0}")]
    Foreign(&'static str),
    /// The archive is from Blood Alpha (version 0x130), which uses a different format.
    #[error(
        "this archive is from Blood Alpha (version 0x130), which uses a different format that is \
         not supported"
    )]
    Alpha,
    /// The archive has a version that the game does not read either.
    #[error("unknown RFF version {0:#x}; the game reads versions 0x200 to 0x3ff")]
    UnknownVersion(u16),
    /// The header or the FAT extends past the end of the data.
    #[error("the RFF archive is cut short or damaged: {0}")]
    Truncated(#[from] OutOfBounds),
    /// The header gives this offset for the FAT, which is inside the header itself.
    #[error(
        "the RFF archive is damaged: its file table (FAT) starts at offset {0}, inside the header"
    )]
    FatInHeader(u32),
    /// The FAT is not valid after deciphering. The game cannot read it either.
    #[error(
        "the file table (FAT) cannot be deciphered with the key for version {version}, \
         so the game cannot read it: {diagnosis}"
    )]
    #[non_exhaustive]
    GarbledFat {
        /// The version in the header.
        version: Version,
        /// An explanation that names the correct key, if it is known.
        diagnosis: &'static str,
    },
    /// The data of an entry extends past the end of the file.
    #[error("entry {index} ({name}) is cut short: {cause}")]
    #[non_exhaustive]
    EntryTruncated {
        /// The entry's position in the FAT.
        index: usize,
        /// The entry's name.
        name: Name,
        /// The offset and length of the data.
        cause: OutOfBounds,
    },
    /// The entry is external, and no file of its name was found in the archive's folder.
    #[error("{0} is external: its data is in a separate file of that name, which was not found")]
    External(Name),
    /// The text is not a valid 8.3 name.
    #[error(
        "{0:?} is not a valid 8.3 name; use up to 8 ASCII characters, then a dot and up to 3 more"
    )]
    BadName(String),
    /// The text is not a valid id.
    #[error("{0:?} is not an id; use a 32-bit number, in decimal or in hex starting with 0x")]
    BadId(String),
    /// No entry has the requested name, id or position. The field describes what was requested.
    #[error("the archive has no entry {}", printable(.0))]
    NoSuchEntry(String),
    /// An edit tried to set flag 0x20 on this entry.
    #[error("cannot set flag 0x20 on {0}, because that flag crashes NBlood")]
    CrashingFlag(Name),
    /// The archive would be 4 GiB or larger. The field is its size in bytes.
    #[error("the archive would have {0} bytes, but an RFF archive must be smaller than 4 GiB")]
    TooLarge(u64),
    /// A script is not valid.
    #[error("{at}: {cause}")]
    #[non_exhaustive]
    Script {
        /// The file and line.
        at: Position,
        /// The mistake.
        cause: SyntaxError,
    },
    /// Several entries have the same error, for example because the file is truncated.
    #[error("{first}{}", and_more(*count))]
    #[non_exhaustive]
    Repeated {
        /// The error of the first entry.
        first: Box<Self>,
        /// The number of entries, including the first.
        count: usize,
    },
    /// The job was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// Wraps another error with the name of the sound in which it occurred.
    #[error("{sound}: {cause}", sound = printable(sound))]
    #[non_exhaustive]
    InSound {
        /// The name of the sound's entry or WAV file.
        sound: String,
        /// The underlying error.
        cause: Box<Self>,
    },
    /// An SFX entry is too short to contain its five numbers.
    #[error("the entry is cut short: {0}")]
    ShortSfx(OutOfBounds),
    /// A WAV file could not be read, resampled or written.
    #[error(transparent)]
    Wav(#[from] gamearc_media::Error),
    /// The folder contains no WAV files to import.
    #[error("there is no .wav file in {}", printable(.0.display()))]
    NoSounds(PathBuf),
    /// The name of a WAV file does not match an exported sound, and is not valid for a new one.
    #[error(
        "the file name does not identify a sound; rename it to NAME.ID.wav, where NAME has up to 8 \
         characters and ID is the id of the sound to replace, or an unused id such as 12000"
    )]
    BadSoundName,
    /// A WAV file has the id of a sound with another name.
    #[error(
        "id {id} belongs to {owner}; use that sound's name in the file name to replace it, or an \
         unused id to add a new sound"
    )]
    #[non_exhaustive]
    SoundIdTaken {
        /// The id.
        id: Id,
        /// The SFX that has it.
        owner: Name,
    },
    /// Two WAV files refer to the same sound. The field is the name of the other file.
    #[error(
        "{} refers to the same sound; remove one of the files, or change its id",
        printable(.0)
    )]
    SoundGivenTwice(String),
    /// A new sound has no frames.
    #[error(
        "the sound is empty, which would stop the game; to mute it, save a short silence instead"
    )]
    EmptySound,
    /// A new sound needs resampling, and the `resample` feature is off.
    #[error(
        "the sample rate is {found} Hz; save the file at {expected} Hz, or build the program with \
         the `resample` feature"
    )]
    #[non_exhaustive]
    SoundRate {
        /// The rate that the sound would be resampled to, in Hz.
        expected: u32,
        /// The rate of the sound, in Hz.
        found: u32,
    },
}

impl Error {
    /// Returns the underlying error, without any [`InFile`](Self::InFile),
    /// [`InSound`](Self::InSound) or [`Repeated`](Self::Repeated) around it. Use this to match on
    /// the kind of error.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::InFile { cause, .. } | Self::InSound { cause, .. } => cause.innermost(),
            Self::Repeated { first, .. } => first.innermost(),
            _ => self,
        }
    }

    /// Returns `true` if the operation stopped because its job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        match self.innermost() {
            Self::Cancelled(_) => true,
            Self::Wav(error) => error.is_cancelled(),
            _ => false,
        }
    }

    /// Returns the underlying I/O error, if a file could not be read or written.
    pub fn io_error(&self) -> Option<&io::Error> {
        match self.innermost() {
            Self::File(error) => Some(error.io_error()),
            _ => None,
        }
    }

    /// Merges `faults`, which all have one cause, into one.
    pub(crate) fn merge(faults: Vec<Self>) -> Option<Self> {
        let count = faults.len();
        let first = faults.into_iter().next()?;
        if count == 1 {
            return Some(first);
        }
        let first = Box::new(first);
        Some(Self::Repeated { first, count })
    }

    pub(crate) fn in_sound(self, sound: impl fmt::Display) -> Self {
        Self::InSound {
            sound: sound.to_string(),
            cause: Box::new(self),
        }
    }

    /// Adds the archive's path, if there is one and the error names no file yet.
    pub(crate) fn in_file(self, path: Option<&Path>) -> Self {
        match path {
            Some(path) if !matches!(self, Self::File(_)) => Self::InFile {
                path: path.to_owned(),
                cause: Box::new(self),
            },
            _ => self,
        }
    }
}

#[cfg(test)]
mod tests {
    use gamearc_core::{CancelToken, Job};

    use super::*;

    #[test]
    fn a_cancellation_is_found_inside_every_wrapper() {
        let token = CancelToken::new();
        token.cancel();
        let cancelled = Job::new()
            .cancel_with(&token)
            .check_cancelled()
            .unwrap_err();
        for (cause, expected) in [
            (Error::Cancelled(cancelled), true),
            (Error::Wav(cancelled.into()), true),
            (Error::EmptySound, false),
        ] {
            assert_eq!(cause.is_cancelled(), expected);
            let wrapped = cause.in_sound("A.SFX").in_file(Some(Path::new("A.RFF")));
            let repeated = Error::merge(vec![wrapped; 2]).unwrap();
            assert_eq!(repeated.is_cancelled(), expected);
        }
    }
}
