//! Errors, with the file, line and field that they are about.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gamearc_core::TypeHash;
use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;
use gamearc_core::text::wording::{counted, did_you_mean, shortened};
use gamearc_core::text::{self, TextError};

use crate::registry::TypeFault;

/// The cause of an [`Error`], without its location.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read.
    #[error(transparent)]
    File(#[from] FileError),
    /// The output could not be written.
    #[error("cannot write the JSON: {0}")]
    Write(Arc<std::io::Error>),
    /// A file is not Unicode text.
    #[error(transparent)]
    Text(#[from] TextError),
    /// The file is not a 64-bit Windows executable, for this reason.
    #[error("not a 64-bit Windows executable: {0}")]
    NotExecutable(String),
    /// The executable holds no type records.
    #[error("the executable contains no types; use enshrouded.exe or enshrouded_server.exe")]
    NoTypes,
    /// The executable's records describe far more data than it holds.
    #[error(
        "the executable is damaged: its type records overlap, or describe far more data than the \
         file contains"
    )]
    ImplausibleTypes,
    /// The JSON form of a registry is malformed, for this reason.
    #[error("not a type registry: {0}")]
    RegistryJson(String),
    /// No type has this name.
    #[error("there is no type `{name}`{}", suggestion(nearest.as_deref()))]
    #[non_exhaustive]
    UnknownType {
        /// The name that was asked for.
        name: String,
        /// A similar one that exists.
        nearest: Option<String>,
    },
    /// Several types have this short name.
    #[error("`{name}` is ambiguous; write one of {candidates}")]
    #[non_exhaustive]
    AmbiguousType {
        /// The name that was asked for.
        name: String,
        /// Their qualified names.
        candidates: String,
    },
    /// A variant holds a type with this hash, which the registry lacks.
    #[error(
        "a variant holds the unknown type {0}; check that the types are from the same build as the \
         resource"
    )]
    UnknownVariant(TypeHash),
    /// A type's description is not valid. Only values of that type are affected.
    #[error("the type `{name}` cannot be used: {fault}")]
    #[non_exhaustive]
    BrokenType {
        /// The type whose description is not valid.
        name: String,
        /// What is wrong with it.
        fault: TypeFault,
    },
    /// The value is of this `ds` type, which only the game's editor uses.
    #[error(
        "`{0}` is a `ds` type, which only the game's editor uses; its values cannot be read or \
         written"
    )]
    EditorType(String),
    /// A value or a blob reaches past the end of the resource.
    #[error("the resource is truncated or damaged: {0}")]
    Truncated(#[from] OutOfBounds),
    /// The record at this offset has a count or a type, but its offset is null.
    #[error(
        "the resource is damaged: the value at offset {0} is not empty, but its data has a null \
         offset"
    )]
    NullBlob(usize),
    /// An array has this many elements of a zero-sized type.
    #[error("an array cannot hold {0} values of a zero-sized type")]
    SizelessElements(u32),
    /// The size that is stored in a variant differs from the size of its type.
    #[error(
        "a variant of the type `{name}` has size {found}, but that type has size {expected}; check \
         that the types are from the same build as the resource"
    )]
    #[non_exhaustive]
    VariantSize {
        /// The type that it holds.
        name: String,
        /// That type's size.
        expected: usize,
        /// The stored size.
        found: usize,
    },
    /// The blobs add up to more bytes than the resource has.
    #[error("the resource is damaged: its arrays, strings or other blobs overlap or form a loop")]
    Overlap,
    /// Values are nested deeper than this [limit](crate::Limits::depth).
    #[error("values are nested deeper than the limit of {0}")]
    TooDeep(usize),
    /// The resource would be larger than this [limit](crate::Limits::size).
    #[error("the resource would be larger than the limit of {0} bytes")]
    TooLarge(usize),
    /// This text is not a valid path.
    #[error("`{0}` is not a valid path; expected a path such as `equipment.slot` or `tags[2].id`")]
    BadPath(String),
    /// The syntax or the type requires something other than what was found.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Mismatch {
        /// What was expected.
        expected: String,
        /// What was found.
        found: String,
    },
    /// A struct has no field of this name.
    #[error("`{owner}` has no field `{name}`; {hint}")]
    #[non_exhaustive]
    UnknownField {
        /// The struct.
        owner: String,
        /// The name that was given.
        name: String,
        /// A suggestion of a similar name, or a list of the names that exist.
        hint: String,
    },
    /// This field is given twice.
    #[error("the field `{0}` is given twice; remove one")]
    RepeatedField(String),
    /// A new value lacks fields.
    #[error("a new `{owner}` needs all of its fields, but lacks {names}")]
    #[non_exhaustive]
    MissingFields {
        /// The struct.
        owner: String,
        /// The fields that it lacks.
        names: String,
    },
    /// An enum or a bitmask has no value of this name.
    #[error("`{owner}` has no value `{name}`; {hint}")]
    #[non_exhaustive]
    UnknownName {
        /// The enum or bitmask.
        owner: String,
        /// The name that was given.
        name: String,
        /// A suggestion of a similar name, or a list of the names that exist.
        hint: String,
    },
    /// A number does not fit its field.
    #[error("{found} is out of range; it must be from {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// The number.
        found: String,
        /// The smallest that fits.
        min: String,
        /// The largest that fits.
        max: String,
    },
    /// A fixed-length array was given the wrong number of elements.
    #[error("expected exactly {}, found {found}", counted(*expected, "element"))]
    #[non_exhaustive]
    WrongLength {
        /// Its length.
        expected: usize,
        /// The elements that were given.
        found: usize,
    },
    /// An index is past the end.
    #[error("there is no element {index}; the array's length is {len}")]
    #[non_exhaustive]
    NoSuchElement {
        /// The index.
        index: usize,
        /// The array's length.
        len: usize,
    },
    /// A path selects an element by a key that no element has.
    #[error("no element has the key `{key}`; {hint}")]
    #[non_exhaustive]
    NoSuchKey {
        /// The key, such as `debugName=Torch`.
        key: String,
        /// The nearest value, or those that exist.
        hint: String,
    },
    /// A path selects an element by a key that several elements have.
    #[error("the key `{key}` is ambiguous; it matches the elements at the positions {positions:?}")]
    #[non_exhaustive]
    AmbiguousKey {
        /// The key, such as `debugName=Torch`.
        key: String,
        /// The positions of the first few matches.
        positions: Vec<usize>,
    },
    /// A variant was given a type that does not derive from its base.
    #[error("`{name}` is not a subtype of `{base}`; {hint}")]
    #[non_exhaustive]
    NotASubtype {
        /// The type that was given.
        name: String,
        /// The variant's base.
        base: String,
        /// The nearest subtype, or those that exist.
        hint: String,
    },
    /// The caller's own `Serialize` or `Deserialize` failed with this message.
    #[error("{0}")]
    Serde(String),
}

/// `text`, cut to a length that suits a message.
pub(crate) fn excerpt(text: &str) -> String {
    shortened(text, 80)
}

fn suggestion(nearest: Option<&str>) -> String {
    match nearest {
        Some(name) => format!("; {}", did_you_mean(name)),
        None => String::new(),
    }
}

/// An [`ErrorKind`] with its location: the file, line and field path, where they are known.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    kind: ErrorKind,
    file: Option<PathBuf>,
    /// The byte offset in a JSON text. It becomes `line` where the text is at hand.
    offset: Option<usize>,
    line: Option<usize>,
    path: String,
}

impl Error {
    /// Returns the cause, which you can match on.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// Returns the document or registry file that was being read, if it has a name.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// Returns the line in a JSON text, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// Returns the path of the value, such as `tags[2].id`. It is empty for the root.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Returns the error itself. This method exists on every gamearc error; to find the cause of
    /// this one, match on its [`kind`](Self::kind).
    pub fn innermost(&self) -> &Self {
        self
    }

    /// Returns `false`, because nothing in this crate can be cancelled. This method exists on every
    /// gamearc error.
    pub fn is_cancelled(&self) -> bool {
        false
    }

    /// Returns the I/O error, if a file could not be read or the JSON could not be written.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        match self.kind() {
            ErrorKind::File(error) => Some(error.io_error()),
            ErrorKind::Write(error) => Some(error),
            _ => None,
        }
    }

    #[cold]
    pub(crate) fn mismatch(expected: impl Into<String>, found: impl Into<String>) -> Self {
        ErrorKind::Mismatch {
            expected: expected.into(),
            found: found.into(),
        }
        .into()
    }

    /// Puts `prefix`, a field name or a whole path, before the path.
    #[cold]
    pub(crate) fn within(mut self, prefix: &str) -> Self {
        self.0.path = crate::path::join(prefix, &self.0.path);
        self
    }

    /// Puts `[index]` before the path.
    #[cold]
    pub(crate) fn within_element(self, index: usize) -> Self {
        self.within(&format!("[{index}]"))
    }

    /// Records the offset in the text, unless a more exact one is known.
    #[cold]
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Turns the recorded offset into a line of `text`.
    #[cold]
    pub(crate) fn in_text(mut self, text: &str) -> Self {
        if let Some(offset) = self.0.offset {
            self.0.line = Some(text::line_number(text.as_bytes(), offset));
        }
        self
    }

    /// Records the file, unless the message names it already.
    #[cold]
    pub(crate) fn in_file(mut self, file: Option<&Path>) -> Self {
        if !matches!(self.0.kind, ErrorKind::File(_)) {
            self.0.file = file.map(Path::to_owned);
        }
        self
    }
}

impl<K: Into<ErrorKind>> From<K> for Error {
    #[cold]
    fn from(kind: K) -> Self {
        Self(Box::new(Details {
            kind: kind.into(),
            file: None,
            offset: None,
            line: None,
            path: String::new(),
        }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut place = Vec::new();
        if let Some(file) = self.file() {
            place.push(file.display().to_string());
        }
        if let Some(line) = self.line() {
            place.push(format!("line {line}"));
        }
        if !self.path().is_empty() {
            place.push(format!("at `{}`", self.path()));
        }
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        self.0.kind.fmt(f)
    }
}

impl std::error::Error for Error {}

impl serde::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        ErrorKind::Serde(message.to_string()).into()
    }
}

/// One or more errors that were found in a document. Each is displayed on its own line.
#[derive(Debug, Clone)]
pub struct Faults(pub(crate) Vec<Error>);

impl Faults {
    /// Returns the errors, in the order of the text.
    pub fn errors(&self) -> &[Error] {
        &self.0
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(Error::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Faults {}
