//! Errors, with the file, line and field that they are about.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gamearc_core::TypeHash;
use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;
use gamearc_core::text::{self, TextError};

use crate::registry::TypeFault;

/// What went wrong. [`Error`] adds where.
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
    /// The file is no 64-bit Windows executable, for this reason.
    #[error("not a 64-bit Windows executable: {0}")]
    NotExecutable(String),
    /// The executable holds no type records.
    #[error("the executable holds no types; it should be enshrouded.exe or enshrouded_server.exe")]
    NoTypes,
    /// The executable's records describe far more data than it holds.
    #[error("the executable's type records overlap, or promise far more data than the file holds")]
    ImplausibleTypes,
    /// The JSON form of a registry is malformed, for this reason.
    #[error("not a type registry: {0}")]
    RegistryJson(String),
    /// No type has this name.
    #[error("there is no type `{name}`{}", did_you_mean(nearest.as_deref()))]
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
        "a variant holds the type {0}, which is not among these types; \
         are they from another build?"
    )]
    UnknownVariant(TypeHash),
    /// A type's description makes no sense. Only values of that type are affected.
    #[error("the type `{name}` cannot be used: {fault}")]
    #[non_exhaustive]
    BrokenType {
        /// The type at fault.
        name: String,
        /// What is wrong with it.
        fault: TypeFault,
    },
    /// The value is of this `ds` type.
    #[error("`{0}` is one of the editor's `ds` types, which have no stored form")]
    EditorType(String),
    /// A value or a blob reaches past the end of the resource.
    #[error("the resource is cut short or damaged: {0}")]
    Truncated(#[from] OutOfBounds),
    /// The record at this offset has a count or a type, but points nowhere.
    #[error("the resource is damaged: the blob at offset {0} has content but a null offset")]
    NullBlob(usize),
    /// An array has this many elements of a type without a size, so no bytes back its length.
    #[error("an array cannot hold {0} values of a type that has no size")]
    SizelessElements(u32),
    /// A variant's size word is not its type's size.
    #[error(
        "a variant of type `{name}` has {found} bytes where {expected} belong; \
         are the types from another build?"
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
    #[error("the resource is damaged: its blobs overlap or loop")]
    Overlap,
    /// Values nest deeper than this [limit](crate::Limits::depth).
    #[error("values nest more than {0} deep")]
    TooDeep(usize),
    /// The resource would be larger than this [limit](crate::Limits::size).
    #[error("the resource would be larger than the limit of {0} bytes")]
    TooLarge(usize),
    /// This text is no path.
    #[error("`{0}` is not a path such as `equipment.slot` or `tags[2].id`")]
    BadPath(String),
    /// Something else stands where the syntax or the type wants `expected`.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Mismatch {
        /// What would be right.
        expected: String,
        /// What is there.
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
        /// The nearest name, or those that exist.
        hint: String,
    },
    /// This field is given twice.
    #[error("the field `{0}` is given twice; remove one")]
    RepeatedField(String),
    /// A new value lacks fields.
    #[error("a new `{owner}` needs all of its fields, and lacks {names}")]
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
        /// The nearest name, or those that exist.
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
    /// An array of fixed length was given another number of elements.
    #[error("this array holds exactly {expected} elements, but {found} were given")]
    #[non_exhaustive]
    WrongLength {
        /// Its length.
        expected: usize,
        /// The elements that were given.
        found: usize,
    },
    /// An index is past the end.
    #[error("there is no element {index}; the array has {len}")]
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
    #[error("the key `{key}` does not identify one element; it matches those at {positions:?}")]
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

fn did_you_mean(nearest: Option<&str>) -> String {
    match nearest {
        Some(name) => format!("; did you mean `{name}`?"),
        None => String::new(),
    }
}

/// An [`ErrorKind`] with as much of its place as is known: file, line and field path.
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
    /// What went wrong, to match on.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The document or registry file that was being read, if it has a name.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line in a JSON text, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The path of the value, such as `tags[2].id`. It is empty for the root.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The cause without its context, as on every gamearc error. Here that is the error itself,
    /// since the place is no wrapper: match on its [`kind`](Self::kind).
    pub fn innermost(&self) -> &Self {
        self
    }

    /// The system's error, if a file could not be read or the JSON could not be written.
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

/// The errors that were found in one document: at least one. Each prints on a line of its own.
#[derive(Debug, Clone)]
pub struct Faults(pub(crate) Vec<Error>);

impl Faults {
    /// The errors, in the order of the text.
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
