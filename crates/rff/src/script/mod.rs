//! The `.RFS` scripts with which BARF builds and updates archives.
//!
//! ```
//! use gamearc_rff::script::{Options, Script};
//! use gamearc_rff::{Archive, Builder, Version};
//!
//! let text = br#"
//!     %ifdef LOUD
//!     data "TONE.SFX" as 12000, preload: 255, 0x10000, 0, 5, -1, "tone";
//!     %endif"#;
//! let script = Script::parse(text, "SOUNDS.RFS", &Options::new().define("LOUD"))?;
//!
//! let mut builder = Builder::new(Version::V301);
//! script.apply(&mut builder)?;
//! let archive = Archive::parse(builder.finish()?.0)?;
//! assert_eq!(archive.find_id("SFX", 12000).unwrap().size(), 25);
//! # Ok::<(), gamearc_rff::Error>(())
//! ```

mod apply;
mod inputs;
mod lex;
mod parse;
mod preprocess;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gamearc_core::fs::{self, folder_of};
use gamearc_core::text::TextError;

use self::parse::Statement;
use crate::Error;

/// The symbols and the limit with which a script is read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Options {
    symbols: Vec<String>,
    include_depth: usize,
}

impl Options {
    /// No symbols, and includes up to 32 deep.
    pub fn new() -> Self {
        Self {
            symbols: Vec::new(),
            include_depth: 32,
        }
    }

    /// Defines a symbol for `%ifdef`, like BARF's `-d`. Letter case does not matter.
    pub fn define(mut self, symbol: impl Into<String>) -> Self {
        self.symbols.push(symbol.into());
        self
    }

    /// Allows `#include` to nest `depth` deep.
    pub fn include_depth(mut self, depth: usize) -> Self {
        self.include_depth = depth;
        self
    }

    fn defines(&self, symbol: &str) -> bool {
        let is_same = |defined: &String| defined.eq_ignore_ascii_case(symbol);
        self.symbols.iter().any(is_same)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// A line of a script.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Position {
    file: Arc<Path>,
    line: usize,
}

impl Position {
    /// The script, or the file that it includes.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    fn error(&self, cause: SyntaxError) -> Error {
        Error::Script {
            at: self.clone(),
            cause,
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.file.display(), self.line)
    }
}

/// A mistake in a script.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SyntaxError {
    /// Something else stands where the grammar wants `expected`.
    #[error("expected {expected}, found {found}")]
    Unexpected {
        /// What would be right.
        expected: &'static str,
        /// What is there.
        found: String,
    },
    /// The file that `#include` names was not found.
    #[error("the included file \"{0}\" was not found")]
    MissingInclude(String),
    /// Includes nest deeper than this, or multiply out of proportion.
    #[error("includes nest more than {0} deep, or repeat without end; does a file include itself?")]
    TooManyIncludes(usize),
    /// The file is damaged UTF-16 or UTF-32.
    #[error(transparent)]
    Text(TextError),
}

/// A script that was read without a syntax error, with its includes and conditions resolved.
#[derive(Debug, Clone)]
pub struct Script {
    folder: PathBuf,
    statements: Vec<Statement>,
}

impl Script {
    /// Reads the script at `path`, saved by a DOS or a modern editor.
    ///
    /// Fails if it or a file that it includes cannot be read, and with [`Error::Script`] at the
    /// first mistake.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::parse(&fs::read(&path)?, path, options)
    }

    /// Like [`open`](Self::open), for a script that is read as if it lay at `path`.
    pub fn parse(text: &[u8], path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let tokens = preprocess::tokens(text, path, options)?;
        Ok(Self {
            folder: folder_of(path).to_owned(),
            statements: parse::statements(&tokens)?,
        })
    }
}
