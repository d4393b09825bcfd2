//! Errors and warnings as data, for a tool's own interface.

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};

use gamearc_core::ResourceId;
use gamearc_core::text::wording::and_more;
use serde::{Serialize, Serializer};

use crate::{BrokenRule, Error, Warning};

/// An error or warning, with its location in separate fields.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A code that stays the same in every release, such as `no-match`. It is the kebab-case name
    /// of the innermost error's variant, of the warning's variant, or of the broken
    /// [`Rule`](crate::Rule).
    pub code: String,
    /// What is wrong. For an error, it does not repeat the location that the other fields give.
    pub message: String,
    /// The mod's file.
    #[serde(serialize_with = "serialize_path")]
    pub file: Option<PathBuf>,
    /// The line in that file, from 1.
    pub line: Option<usize>,
    /// The path of the value, in the document if there is a line, and otherwise in the resource.
    pub path: Option<String>,
    /// The resource.
    pub resource: Option<ResourceId>,
}

impl Diagnostic {
    fn set_path(&mut self, path: &str) {
        if !path.is_empty() {
            self.path = Some(path.to_owned());
        }
    }

    fn set_rule(&mut self, broken: &BrokenRule) {
        broken.rule.code().clone_into(&mut self.code);
        self.resource = Some(broken.id);
        self.set_path(&broken.path);
    }
}

impl Error {
    /// Returns one diagnostic for each problem in this error.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics_within(Diagnostic::default())
    }

    fn diagnostics_within(&self, mut place: Diagnostic) -> Vec<Diagnostic> {
        let cause = match self {
            Self::Rejected(faults) => {
                let within = |fault: &Self| fault.diagnostics_within(place.clone());
                return faults.iter().flat_map(within).collect();
            }
            Self::Repeated { first, count } => {
                let mut all = first.diagnostics_within(place);
                for diagnostic in &mut all {
                    diagnostic.message += &and_more(*count);
                }
                return all;
            }
            Self::InResource { id, cause } => {
                place.resource = Some(*id);
                cause
            }
            Self::InDocument { file, cause } => {
                place.file = Some(file.clone());
                cause
            }
            Self::AtLine {
                file,
                line,
                path,
                cause,
            } => {
                place.line = file.is_some().then_some(*line);
                place.file = file.clone().or(place.file);
                place.set_path(path);
                cause
            }
            _ => return vec![self.describe(place)],
        };
        cause.diagnostics_within(place)
    }

    fn describe(&self, mut place: Diagnostic) -> Diagnostic {
        place.code = variant_name(self.innermost());
        place.message = self.to_string();
        match self {
            Self::Archive(error) => place.code = variant_name(error),
            Self::Typed(error) => {
                place.code = variant_name(error.kind());
                place.message = error.kind().to_string();
                place.file = error.file().map(Path::to_owned).or(place.file);
                place.line = error.line().or(place.line);
                place.set_path(error.path());
            }
            Self::BrokenRule(broken) => place.set_rule(broken),
            Self::NotAMod { path, .. } | Self::Zip { path, .. } => place.file = Some(path.clone()),
            _ => {}
        }
        place
    }
}

impl Warning {
    /// Returns the warning as a list of exactly one diagnostic.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostic = Diagnostic {
            code: variant_name(self),
            message: self.to_string(),
            ..Diagnostic::default()
        };
        match self {
            Self::BrokenRule(broken) => diagnostic.set_rule(broken),
            Self::Conflict { first, .. } => {
                diagnostic.file.clone_from(&first.later.file);
                diagnostic.resource = Some(first.id);
                diagnostic.set_path(&first.path);
            }
            Self::MissingContents { id, path, .. } => {
                diagnostic.resource = Some(*id);
                diagnostic.set_path(path);
            }
            Self::NothingToRemove { id, file } => {
                diagnostic.resource = Some(*id);
                diagnostic.file = Some(file.clone());
            }
            Self::NotIdentical(id)
            | Self::ManyNotIdentical { first: id, .. }
            | Self::ItemsWithoutIcon { first: id, .. }
            | Self::BadModels { first: id, .. }
            | Self::UnrecordedChanges { first: id, .. }
            | Self::ChannelsDropped { id, .. } => diagnostic.resource = Some(*id),
            Self::Resampled { file, .. }
            | Self::ContentRenamed { file, .. }
            | Self::EmptyMod(file)
            | Self::IgnoredFiles { first: file, .. }
            | Self::UnknownTextIds { file, .. } => diagnostic.file = Some(file.clone()),
            _ => {}
        }
        vec![diagnostic]
    }
}

/// An error is serialized as the list of its [diagnostics](Error::diagnostics).
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.diagnostics().serialize(serializer)
    }
}

/// A warning is serialized as its one [diagnostic](Warning::diagnostics).
impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.diagnostics().first().serialize(serializer)
    }
}

/// The name of a variant in kebab case. Variants are never renamed, which makes the codes stable.
fn variant_name(variant: &dyn fmt::Debug) -> String {
    let mut name = FirstWord(String::new());
    // The writer fails on purpose after the name, so that the variant's fields are not formatted.
    let _ = write!(name, "{variant:?}");
    name.0
}

/// Collects the first word that is written, in kebab case, and refuses the rest.
struct FirstWord(String);

impl Write for FirstWord {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for letter in text.chars() {
            if !letter.is_ascii_alphanumeric() {
                return Err(fmt::Error);
            }
            if letter.is_ascii_uppercase() && !self.0.is_empty() {
                self.0.push('-');
            }
            self.0.push(letter.to_ascii_lowercase());
        }
        Ok(())
    }
}

/// Serializes a path even if it is not UTF-8, which serde itself refuses.
#[expect(clippy::ref_option, reason = "serde passes a reference to the field")]
pub(crate) fn serialize_path<S: Serializer>(
    path: &Option<PathBuf>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    path.as_deref()
        .map(Path::to_string_lossy)
        .serialize(serializer)
}
