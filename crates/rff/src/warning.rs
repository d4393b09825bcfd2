//! Warnings.

use std::ops::Range;
use std::path::PathBuf;
use std::{fmt, mem};

use gamearc_core::fs::ReplacedLink;
use gamearc_core::group_by_cause;
use gamearc_core::text::printable;
use gamearc_core::text::wording::{counted_bytes, first_few};

use crate::script::Position;
use crate::{Id, Name};

/// Up to this many warnings of one kind are reported separately, as each names an entry to check.
const MOST_APART: usize = 3;
const MOST_NAMED: usize = 12;

/// A problem that does not stop the operation, but that the user should know about.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// These bytes of the file belong to no entry.
    HiddenData(Range<u64>),
    /// The entry is empty. The game stops if it loads such an entry.
    Empty(Name),
    /// The name has lower-case letters or extra bytes after a NUL, so the DOS game cannot find it.
    UnfindableName(Name),
    /// The first 16 bytes of the record are not zero. The DOS game treats them as pointers.
    DirtyCacheSlot(Name),
    /// The entry has flag 0x20, which crashes NBlood.
    CrashingFlag(Name),
    /// The entry's data is in a loose file.
    External(Name),
    /// No file matches this path in a script.
    MissingInput(Position, String),
    /// An input file of a script is empty, and was skipped.
    EmptyInput(Position, PathBuf),
    /// A name in a script was too long, and was truncated to this name.
    NameCut(Position, Name),
    /// An edit removed the id of an entry that the game looks up by id: an SFX, SEQ, QAV or KVX.
    #[non_exhaustive]
    IdLost {
        /// The entry, which is still there.
        name: Name,
        /// The id that it had, which no longer finds any entry.
        id: Id,
    },
    /// No SFX of this name has an id, so the game never plays it.
    SoundWithoutId(Name),
    /// An SFX refers to a sample that is not in the archive. This is normal in a mod's partial
    /// archive.
    #[non_exhaustive]
    MissingSample {
        /// The SFX.
        sound: Name,
        /// The RAW that it names.
        sample: Name,
    },
    /// More than three warnings of one kind. It is displayed as the first warning, followed by the
    /// subjects of the next few.
    Many(Vec<Self>),
    /// This SFX or RAW was not exported, as a later entry has its id or its name.
    ShadowedSound(Name),
    /// This SFX was exported without its loop, which starts beyond the end of its RAW.
    LoopBeyondSample(Name),
    /// This file was not imported, because it is not a `.wav` file directly in the folder.
    IgnoredFile(PathBuf),
    /// The channels of this WAV file were mixed into one.
    MixedDown(String),
    /// A WAV file was resampled, because the game cannot play this sound at the file's rate.
    #[non_exhaustive]
    Resampled {
        /// The file's name.
        file: String,
        /// Its rate.
        from: u32,
        /// The rate that was stored.
        to: u32,
    },
    /// The part of this WAV file after its loop was dropped, because the game never leaves a loop.
    CutAfterLoop(String),
    /// This WAV file has a loop that the game cannot play.
    LoopIgnored(String),
    /// This WAV file has no loop points and has the same duration as the old sound, so the old loop
    /// was kept.
    LoopKept(String),
    /// This WAV file does not loop, and the old sound did.
    LoopLost(String),
    /// This WAV file loops, and the old sound did not.
    LoopAdded(String),
    /// An edited sound was given its own RAW, so that other sounds that play the old RAW do not
    /// change.
    #[non_exhaustive]
    SampleUnshared {
        /// The WAV file's name.
        file: String,
        /// The old RAW.
        shared: Name,
    },
    /// The archive was saved in place of a symbolic link.
    ReplacedLink(ReplacedLink),
    /// An SFX names its sample with more than 8 characters. NBlood compares the whole name, so it
    /// does not find the sample and the sound is silent.
    #[non_exhaustive]
    LongSampleName {
        /// The SFX.
        sound: Name,
        /// The RAW that the first 8 characters name.
        sample: Name,
    },
    /// An import rewrote an SFX, and truncated its [long sample name](Self::LongSampleName).
    #[non_exhaustive]
    SampleNameCut {
        /// The SFX.
        sound: Name,
        /// The RAW that it now names.
        sample: Name,
    },
    /// A WAV file does not have the rate of the export, so its SFX's pitch was set to `0x10000`.
    #[non_exhaustive]
    PitchReset {
        /// The WAV file's name.
        file: String,
        /// The old pitch, in 16.16 fixed point.
        pitch: i32,
    },
    /// This WAV file has the old samples at a rate that does not include the SFX's pitch, as older
    /// versions of gamearc exported them. The pitch was not changed.
    PitchKept(String),
}

impl Warning {
    /// Folds each kind of which there are many into one [`Many`](Self::Many).
    pub(crate) fn group(warnings: Vec<Self>) -> Vec<Self> {
        let kinds = group_by_cause(warnings.iter().map(mem::discriminant), |&kind| Some(kind));
        let mut rest = warnings;
        let mut grouped = Vec::new();
        for (kind, count) in kinds {
            let alike = rest.extract_if(.., |warning| mem::discriminant(warning) == kind);
            if count > MOST_APART {
                grouped.push(Self::Many(alike.collect()));
            } else {
                grouped.extend(alike);
            }
        }
        grouped
    }

    /// The entry or file that this is about.
    fn subject(&self) -> String {
        match self {
            Self::Empty(name)
            | Self::UnfindableName(name)
            | Self::DirtyCacheSlot(name)
            | Self::CrashingFlag(name)
            | Self::External(name)
            | Self::NameCut(_, name)
            | Self::IdLost { name, .. }
            | Self::SoundWithoutId(name)
            | Self::ShadowedSound(name)
            | Self::LoopBeyondSample(name)
            | Self::LongSampleName { sound: name, .. }
            | Self::SampleNameCut { sound: name, .. }
            | Self::MissingSample { sound: name, .. } => name.to_string(),
            Self::HiddenData(range) => format!("offset {}", range.start),
            Self::MissingInput(_, path) => path.clone(),
            Self::EmptyInput(_, path) | Self::IgnoredFile(path) => path.display().to_string(),
            Self::MixedDown(file)
            | Self::Resampled { file, .. }
            | Self::CutAfterLoop(file)
            | Self::LoopIgnored(file)
            | Self::LoopKept(file)
            | Self::LoopLost(file)
            | Self::LoopAdded(file)
            | Self::PitchReset { file, .. }
            | Self::PitchKept(file)
            | Self::SampleUnshared { file, .. } => file.clone(),
            Self::Many(_) | Self::ReplacedLink(_) => self.to_string(),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The names of files come from scripts and folders.
        printable(fmt::from_fn(|f| self.describe(f))).fmt(f)
    }
}

impl Warning {
    #[expect(clippy::too_many_lines, reason = "it has one arm for each warning")]
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::HiddenData(Range { start, end }) => {
                let len = counted_bytes(end - start);
                write!(
                    f,
                    "the archive has {len} of hidden data at offset {start}, outside every entry"
                )
            }
            Self::Empty(name) => write!(f, "{name} is empty; the game will stop if it loads it"),
            Self::UnfindableName(name) => write!(
                f,
                "{name} has lower-case letters or extra bytes in its name, so the game may not \
                 find it"
            ),
            Self::DirtyCacheSlot(name) => write!(
                f,
                "the record of {name} does not start with zeros, and the DOS game will treat those \
                 bytes as pointers"
            ),
            Self::CrashingFlag(name) => write!(f, "{name} has flag 0x20, which crashes NBlood"),
            Self::External(name) => write!(
                f,
                "{name} is external: its data is in a separate file, not in the archive"
            ),
            Self::MissingInput(at, path) => write!(f, "{at}: no file matches \"{path}\""),
            Self::EmptyInput(at, path) => {
                write!(
                    f,
                    "{at}: {} was skipped because it is empty",
                    path.display()
                )
            }
            Self::NameCut(at, name) => {
                write!(f, "{at}: the name is too long and was shortened to {name}")
            }
            Self::IdLost { name, id } => write!(
                f,
                "{name} lost its id {id}, and the game finds {} entries only by id; \
                 in a script, add `as {id}`",
                name.extension().escape_ascii()
            ),
            Self::SoundWithoutId(name) => write!(
                f,
                "{name} has no id, and the game finds SFX entries only by id"
            ),
            Self::MissingSample { sound, sample } => write!(
                f,
                "{sound} plays the sample {sample}, which is not in the archive"
            ),
            Self::Many(all) => write_many(f, all),
            Self::ReplacedLink(link) => write!(f, "{link}"),
            Self::ShadowedSound(name) => write!(
                f,
                "{name} was skipped because the game uses a later entry with the same id or name"
            ),
            Self::LoopBeyondSample(name) => write!(
                f,
                "the loop of {name} starts past the end of its sample, so its WAV file has no loop"
            ),
            Self::IgnoredFile(path) => write!(
                f,
                "{} was skipped: only .wav files directly in the folder are imported",
                path.display()
            ),
            Self::MixedDown(file) => write!(f, "the channels of {file} were mixed into one"),
            Self::Resampled { file, from, to } => {
                write!(f, "{file} was resampled from {from} to {to} Hz")
            }
            Self::CutAfterLoop(file) => write!(
                f,
                "the part of {file} after its loop was dropped, because the game always loops to \
                 the end of a sound"
            ),
            Self::LoopIgnored(file) => write!(
                f,
                "a loop in {file} was ignored: an SFX can have only one forward loop, and a RAW \
                 without an SFX cannot loop"
            ),
            Self::LoopKept(file) => {
                write!(
                    f,
                    "{file} has no loop points, so the old sound's loop was kept"
                )
            }
            Self::LoopLost(file) => write!(
                f,
                "{file} plays once, but the old sound looped; to make it loop, save it with loop \
                 points"
            ),
            Self::LoopAdded(file) => write!(
                f,
                "{file} loops, but the old sound did not, so the game may never stop playing it"
            ),
            Self::SampleUnshared { file, shared } => write!(
                f,
                "{file} was stored as a new sample, because other sounds also play {shared}; \
                 those sounds are unchanged"
            ),
            Self::LongSampleName { sound, sample } => write!(
                f,
                "the sample name in {sound} has more than 8 characters, so NBlood will not find \
                 the sample and the sound will be silent; shorten the name to \"{}\"",
                sample.stem().escape_ascii()
            ),
            Self::SampleNameCut { sound, sample } => write!(
                f,
                "the sample name in {sound} was shortened to 8 characters, so that NBlood finds \
                 {sample}"
            ),
            Self::PitchReset { file, pitch } => write!(
                f,
                "{file} does not have the sample rate that it was exported with, so the pitch \
                 factor was reset from {:.2} to 1 to play the sound at its own speed",
                f64::from(*pitch) / 65536.0
            ),
            Self::PitchKept(file) => write!(
                f,
                "{file} has the original samples at a rate that does not include the pitch, as \
                 older versions of gamearc exported them, so the pitch was kept"
            ),
        }
    }
}

/// Writes the first of `all` in full, and then what the next few are about.
fn write_many(f: &mut fmt::Formatter<'_>, all: &[Warning]) -> fmt::Result {
    let Some((first, others)) = all.split_first() else {
        return Ok(());
    };
    let subjects = first_few(others.iter().map(Warning::subject), MOST_NAMED);
    write!(f, "{first} (the same applies to {subjects})")
}
