//! Errors and warnings.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;

use crate::script::{Position, SyntaxError};
use crate::{Name, Version};

/// Why an archive or a script could not be read or written.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// Another error, in an archive that was opened by its path.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    InFile {
        /// The archive.
        path: PathBuf,
        /// What is wrong with it.
        cause: Box<Self>,
    },
    /// The bytes start with this text, which is not the signature.
    #[error("not an RFF archive: it starts with \"{0}\", where the signature \"RFF\\x1a\" belongs")]
    NotRff(String),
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
        "the FAT does not decipher with the key of version {version}, so the game cannot read it: {diagnosis}"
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
    #[error("the archive has no entry {0}")]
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
}

impl Error {
    pub(crate) fn in_file(self, path: Option<&Path>) -> Self {
        match (path, self) {
            (None, error) | (_, error @ Self::File(_)) => error,
            (Some(path), cause) => Self::InFile {
                path: path.to_owned(),
                cause: Box::new(cause),
            },
        }
    }
}

/// Something that is valid, but worth knowing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// These bytes of the file belong to no entry.
    HiddenData(Range<u64>),
    /// The entry has no bytes, which stops the game if it loads it.
    Empty(Name),
    /// The name has small letters or junk behind a NUL, so the DOS game cannot find it.
    UnfindableName(Name),
    /// The record's first 16 bytes are not zero, and the DOS game takes them for pointers.
    DirtyCacheSlot(Name),
    /// The entry has flag 0x20, which crashes NBlood.
    CrashingFlag(Name),
    /// The entry's data is in a loose file.
    External(Name),
    /// No file matches this path in a script.
    MissingInput(Position, String),
    /// This file of a script is empty, and was left out.
    EmptyInput(Position, PathBuf),
    /// A name in a script was too long, and was cut to this.
    NameCut(Position, Name),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::HiddenData(range) => {
                write!(
                    f,
                    "{} hidden bytes at offset {} belong to no entry",
                    range.end - range.start,
                    range.start
                )
            }
            Self::Empty(name) => write!(f, "{name} is empty, which stops the game if it loads it"),
            Self::UnfindableName(name) => {
                write!(
                    f,
                    "{name} has small letters or junk in its name, so the game may not find it"
                )
            }
            Self::DirtyCacheSlot(name) => {
                write!(
                    f,
                    "the record of {name} starts with junk that the DOS game takes for pointers"
                )
            }
            Self::CrashingFlag(name) => write!(f, "{name} has flag 0x20, which crashes NBlood"),
            Self::External(name) => write!(
                f,
                "{name} is external: its data is a loose file, and not in the archive"
            ),
            Self::MissingInput(at, path) => write!(f, "{at}: no file matches \"{path}\""),
            Self::EmptyInput(at, path) => {
                write!(f, "{at}: {} is empty, and was left out", path.display())
            }
            Self::NameCut(at, name) => write!(f, "{at}: the name was cut to {name}"),
        }
    }
}
