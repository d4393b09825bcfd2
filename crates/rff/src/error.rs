//! Errors.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use gamearc_core::Cancelled;
use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;
use gamearc_core::text::printable;

use crate::script::{Position, SyntaxError};
use crate::{Id, Name, Version};

/// Why an archive, a script or a sound could not be read or written.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// Another error, in an archive or a WAV file that was opened by its path.
    #[error("{}: {cause}", printable(path.display()))]
    #[non_exhaustive]
    InFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: Box<Self>,
    },
    /// The bytes start with this text, which is not the signature.
    #[error("not an RFF archive: it starts with \"{0}\", where the signature \"RFF\\x1a\" belongs")]
    NotRff(String),
    /// The bytes are a zip file, a CHD or the like. The text says which, and what to do.
    #[error("not an RFF archive: it is {0}")]
    Foreign(&'static str),
    /// Version 0x130.
    #[error(
        "this archive is of Blood Alpha (version 0x130), whose different format is not supported"
    )]
    Alpha,
    /// A version that the game refuses too.
    #[error("unknown RFF version {0:#x}; the game reads 0x200 to 0x3ff")]
    UnknownVersion(u16),
    /// The header or the FAT reaches past the end.
    #[error("the RFF archive is cut short or damaged: {0}")]
    Truncated(#[from] OutOfBounds),
    /// The FAT is said to start at this offset, inside the header.
    #[error("the FAT is said to start at offset {0}, inside the header")]
    FatInHeader(u32),
    /// The FAT deciphers to rubbish, for the game too.
    #[error(
        "the FAT does not decipher with the key of version {version}, \
         so the game cannot read it: {diagnosis}"
    )]
    #[non_exhaustive]
    GarbledFat {
        /// The version in the header.
        version: Version,
        /// Which key does fit, if one is known.
        diagnosis: &'static str,
    },
    /// An entry's data reaches past the end.
    #[error("entry {index} ({name}) is cut short: {cause}")]
    #[non_exhaustive]
    EntryTruncated {
        /// Its position in the FAT.
        index: usize,
        /// Its name.
        name: Name,
        /// Where it lies.
        cause: OutOfBounds,
    },
    /// An external entry has no data in the archive, and no loose file of its name lies beside it.
    #[error("{0} is external: its data is in a loose file of that name, which was not found")]
    External(Name),
    /// This text is no 8.3 name.
    #[error(
        "{0:?} does not fit an 8.3 name: up to 8 ASCII characters, then a dot and up to 3 more"
    )]
    BadName(String),
    /// This text is no id.
    #[error("{0:?} is not an id: a 32-bit number in decimal or 0x hex")]
    BadId(String),
    /// No entry has this name or position.
    #[error("the archive has no entry {}", printable(.0))]
    NoSuchEntry(String),
    /// Flag 0x20 was to be set on this entry.
    #[error("{0} must not get flag 0x20, which crashes NBlood")]
    CrashingFlag(Name),
    /// The archive would have this many bytes.
    #[error("the archive would have {0} bytes, but its offsets have only 32 bits")]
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
    /// Several entries have one fault, as when the end of the file is lost.
    #[error("{first} (the first of {count} entries with this fault)")]
    #[non_exhaustive]
    Repeated {
        /// The fault of the first.
        first: Box<Self>,
        /// The number of entries, the first included.
        count: usize,
    },
    /// The job was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// Another error, with the sound that has it.
    #[error("{sound}: {cause}", sound = printable(sound))]
    #[non_exhaustive]
    InSound {
        /// The name of its entry, or of its WAV file.
        sound: String,
        /// What is wrong with it.
        cause: Box<Self>,
    },
    /// An SFX lacks some of its five numbers.
    #[error("it is cut short: {0}")]
    ShortSfx(OutOfBounds),
    /// A WAV file could not be read, resampled or written.
    #[error(transparent)]
    Wav(#[from] gamearc_media::Error),
    /// This folder has nothing to import.
    #[error("there is no .wav file in {}", printable(.0.display()))]
    NoSounds(PathBuf),
    /// A WAV file's name is neither that of an exported sound nor that of a new one.
    #[error(
        "name it NAME.ID.wav, with up to 8 characters and the id of the sound to replace, or a \
         free one such as 12000"
    )]
    BadSoundName,
    /// A WAV file has the id of a sound with another name.
    #[error(
        "id {id} belongs to {owner}; give the file that sound's name to replace it, or a free id \
         to add one"
    )]
    #[non_exhaustive]
    SoundIdTaken {
        /// The id.
        id: Id,
        /// The SFX that has it.
        owner: Name,
    },
    /// This other WAV file stands for the same sound.
    #[error("{} stands for the same sound; remove one of them, or change its id", printable(.0))]
    SoundGivenTwice(String),
    /// A new sound has no frames.
    #[error("the sound is empty, which stops the game; to mute it, save a moment of silence")]
    EmptySound,
    /// A new sound needs resampling, and the `resample` feature is off.
    #[error("its rate is {found} Hz; save it at {expected} Hz, or enable the `resample` feature")]
    #[non_exhaustive]
    SoundRate {
        /// The rate that it would be resampled to.
        expected: u32,
        /// Its rate.
        found: u32,
    },
}

impl Error {
    /// The error itself, without the file or sound that it was found in or its count. Match on
    /// this.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::InFile { cause, .. } | Self::InSound { cause, .. } => cause.innermost(),
            Self::Repeated { first, .. } => first.innermost(),
            _ => self,
        }
    }

    /// The system's error, if a file could not be read or written.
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
