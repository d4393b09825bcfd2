//! Warnings.

use std::ops::Range;
use std::path::PathBuf;
use std::{fmt, mem};

use gamearc_core::fs::ReplacedLink;
use gamearc_core::group_by_cause;
use gamearc_core::text::printable;

use crate::script::Position;
use crate::{Id, Name};

/// Up to this many warnings of one kind stay apart, as each names an entry to look at.
const MOST_APART: usize = 3;
const MOST_NAMED: usize = 12;

/// Something that is valid, but worth knowing.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// These bytes of the file belong to no entry.
    HiddenData(Range<u64>),
    /// The entry has no bytes, which stops the game if it loads it.
    Empty(Name),
    /// The name has small letters or junk after a NUL, so the DOS game cannot find it.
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
    /// An edit took away the id of an entry that the game asks for by id: an SFX, SEQ, QAV or KVX.
    #[non_exhaustive]
    IdLost {
        /// The entry, which is still there.
        name: Name,
        /// The id that it had, and that now finds nothing.
        id: Id,
    },
    /// No SFX of this name has an id, so the game never plays it.
    SoundWithoutId(Name),
    /// An SFX names a sample that the archive lacks. That is normal in a mod's partial archive.
    #[non_exhaustive]
    MissingSample {
        /// The SFX.
        sound: Name,
        /// The RAW that it names.
        sample: Name,
    },
    /// More than three warnings of one kind. It prints as the first, with a list of the next few.
    Many(Vec<Self>),
    /// This SFX or RAW was not exported, as a later entry has its id or its name.
    ShadowedSound(Name),
    /// This SFX was exported without its loop, which starts beyond the end of its RAW.
    LoopBeyondSample(Name),
    /// This file was not imported, as it is no `.wav` directly in the folder.
    IgnoredFile(PathBuf),
    /// The channels of this WAV file were mixed into one.
    MixedDown(String),
    /// A WAV file had a rate that its place cannot have.
    #[non_exhaustive]
    Resampled {
        /// The file's name.
        file: String,
        /// Its rate.
        from: u32,
        /// The rate that was stored.
        to: u32,
    },
    /// What follows the loop of this WAV file was left out, as the game never leaves a loop.
    CutAfterLoop(String),
    /// This WAV file has a loop that the game cannot play.
    LoopIgnored(String),
    /// This WAV file has no loop points and lasts as long as the old sound, so it got that one's.
    LoopKept(String),
    /// This WAV file does not loop, and the old sound did.
    LoopLost(String),
    /// This WAV file loops, and the old sound did not.
    LoopAdded(String),
    /// An edited sound got a RAW of its own, so that the others that play its old one stay as they
    /// are.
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
    /// An import rewrote an SFX, and cut its [long sample name](Self::LongSampleName).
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
    /// This WAV file has the old samples at a rate that leaves out the SFX's pitch, as in an export
    /// by an earlier release. The pitch was not changed.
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
                let len = end - start;
                write!(f, "{len} hidden bytes at offset {start} belong to no entry")
            }
            Self::Empty(name) => write!(f, "{name} is empty, which stops the game if it loads it"),
            Self::UnfindableName(name) => write!(
                f,
                "{name} has small letters or junk in its name, so the game may not find it"
            ),
            Self::DirtyCacheSlot(name) => write!(
                f,
                "the record of {name} starts with junk that the DOS game takes for pointers"
            ),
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
                "{name} was left out, as the game finds a later entry in its place"
            ),
            Self::LoopBeyondSample(name) => write!(
                f,
                "{name} loops from beyond the end of its sample, so its WAV file has no loop"
            ),
            Self::IgnoredFile(path) => write!(
                f,
                "{} was passed over: only .wav files directly in the folder are imported",
                path.display()
            ),
            Self::MixedDown(file) => write!(f, "the channels of {file} were mixed into one"),
            Self::Resampled { file, from, to } => {
                write!(f, "{file} was resampled from {from} to {to} Hz")
            }
            Self::CutAfterLoop(file) => write!(
                f,
                "{file} was cut after its loop, as a loop runs to the end of its sound"
            ),
            Self::LoopIgnored(file) => write!(
                f,
                "a loop of {file} was ignored: an SFX has one, which runs forward, and a RAW alone \
                 has none"
            ),
            Self::LoopKept(file) => {
                write!(f, "{file} has no loop points, so the old sound's were kept")
            }
            Self::LoopLost(file) => write!(
                f,
                "{file} plays once, and the old sound looped; if it should, save it with loop \
                 points"
            ),
            Self::LoopAdded(file) => write!(
                f,
                "{file} loops, and the old sound did not, so the game may never stop it"
            ),
            Self::SampleUnshared { file, shared } => write!(
                f,
                "{file} got a sample of its own, as other sounds play {shared}; those are unchanged"
            ),
            Self::LongSampleName { sound, sample } => write!(
                f,
                "{sound} names its sample with more than 8 characters, so NBlood will not find it \
                 and the sound will be silent; shorten the name to \"{}\"",
                sample.stem().escape_ascii()
            ),
            Self::SampleNameCut { sound, sample } => write!(
                f,
                "the sample name in {sound} was cut to 8 characters, so that NBlood finds {sample}"
            ),
            Self::PitchReset { file, pitch } => write!(
                f,
                "{file} does not have the exported rate, so the sound's pitch factor was reset \
                 from {:.2} to 1 to play it at its own speed",
                f64::from(*pitch) / 65536.0
            ),
            Self::PitchKept(file) => write!(
                f,
                "{file} has the old samples at a rate without the sound's pitch, as in an export \
                 by an earlier release, so the pitch was kept"
            ),
        }
    }
}

/// Writes the first of `all` in full, and then what the next few are about.
fn write_many(f: &mut fmt::Formatter<'_>, all: &[Warning]) -> fmt::Result {
    let Some((first, others)) = all.split_first() else {
        return Ok(());
    };
    let named: Vec<_> = others
        .iter()
        .take(MOST_NAMED)
        .map(Warning::subject)
        .collect();
    let ellipsis = if others.len() > MOST_NAMED {
        ", ..."
    } else {
        ""
    };
    let count = others.len();
    write!(
        f,
        "{first} (likewise {count} more: {}{ellipsis})",
        named.join(", ")
    )
}
