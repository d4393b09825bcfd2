//! Reports in which one cause gives one message.

use std::mem::{Discriminant, discriminant};

use gamearc_core::{Report, group_by_cause};

use crate::console::sound::SoundWarning;
use crate::error::Error;
use crate::game::tables::TableWarning;
use crate::warning::Warning;

/// What reading a sector of a disc is called in an error. It marks the faults of a cut-short image.
pub(crate) const DISC_SECTOR: &str = "a sector of the disc image";

/// What may lead to any number of findings.
#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// The system's message, such as that the disk is full.
    System(String),
    /// A disc image ends after this many bytes.
    ShortImage(u64),
    /// Textures were not found, for lack of these archives if any.
    MissingTextures(Vec<&'static str>),
    MissingArchive(&'static str),
    /// This archive lacks models.
    MissingModels(&'static str),
    /// Sound effects are not at the notes that their files were exported at.
    OtherNotes,
    /// The item with this path was guessed to have a model's textures.
    GuessedTextures(String),
    /// Records of one table have this warning.
    Table(Discriminant<TableWarning>),
}

/// A report in which findings with one cause are merged into the first of them, with a count.
pub(crate) fn grouped(faults: Vec<Error>, warnings: Vec<Warning>) -> Report<Error, Warning> {
    let mut merged_faults = Vec::new();
    for (fault, count) in group_by_cause(faults, cause_of_fault) {
        merged_faults.push(match count {
            1 => fault,
            _ => Error::Repeated {
                first: Box::new(fault),
                count,
            },
        });
    }
    Report::new(merged_faults, grouped_warnings(warnings))
}

/// Merges warnings with one cause into the first of them, with a count.
pub(crate) fn grouped_warnings(warnings: Vec<Warning>) -> Vec<Warning> {
    let mut merged_warnings = Vec::new();
    for (warning, count) in group_by_cause(warnings, cause_of_warning) {
        merged_warnings.push(match count {
            1 => warning,
            _ => Warning::Repeated {
                first: Box::new(warning),
                count,
            },
        });
    }
    merged_warnings
}

fn cause_of_fault(fault: &Error) -> Option<Cause> {
    if let Some(system) = fault.io_error() {
        return Some(Cause::System(system.to_string()));
    }
    match fault.innermost() {
        Error::OutOfBounds(bounds) if bounds.what == DISC_SECTOR => {
            Some(Cause::ShortImage(bounds.available))
        }
        _ => None,
    }
}

fn cause_of_warning(warning: &Warning) -> Option<Cause> {
    match warning {
        Warning::InItem { cause, .. } => cause_of_warning(cause),
        Warning::MissingTextures { archives, .. } => Some(Cause::MissingTextures(archives.clone())),
        Warning::MissingArchive { archive, .. } => Some(Cause::MissingArchive(archive)),
        Warning::MissingModels { archive, .. } => Some(Cause::MissingModels(archive)),
        Warning::Sound(SoundWarning::OtherNote { .. }) => Some(Cause::OtherNotes),
        Warning::GuessedTextures { path } => Some(Cause::GuessedTextures(path.clone())),
        // Each of these names a different thing to do.
        Warning::Table(TableWarning::NeedsSummonedClass { .. }) => None,
        Warning::Table(warning) => Some(Cause::Table(discriminant(warning))),
        _ => None,
    }
}
