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

use gamearc_core::fs::{self, IoContext, folder_of};
use gamearc_core::text::printable;
use gamearc_core::text::{self, TextError};

use self::parse::Statement;
use crate::Error;

/// Options for reading a script: its symbols, its base folder and the limit on nested includes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Options {
    symbols: Vec<String>,
    base: Option<PathBuf>,
    include_depth: usize,
}

impl Options {
    /// Creates options with no symbols, no base folder, and includes nested up to 32 deep.
    pub fn new() -> Self {
        Self {
            symbols: Vec::new(),
            base: None,
            include_depth: 32,
        }
    }

    /// Defines a symbol for `%ifdef`, like BARF's `-d`. Letter case does not matter.
    pub fn define(mut self, symbol: impl Into<String>) -> Self {
        self.symbols.push(symbol.into());
        self
    }

    /// Sets the folder in which BARF would run. Paths in the script are searched for there first,
    /// and then in the script's folder.
    ///
    /// Without a base folder, they are searched for in the script's folder, and then in the working
    /// folder.
    pub fn base(mut self, folder: impl Into<PathBuf>) -> Self {
        self.base = Some(folder.into());
        self
    }

    /// Allows `#include` to nest `depth` deep.
    pub fn include_depth(mut self, depth: usize) -> Self {
        self.include_depth = depth;
        self
    }

    /// The folders that the paths in `script` are relative to, in the order in which they are
    /// tried.
    fn search_folders(&self, script: &Path) -> [PathBuf; 2] {
        let beside_script = folder_of(script).to_owned();
        match &self.base {
            Some(base) => [base.clone(), beside_script],
            None => [beside_script, PathBuf::from(".")],
        }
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
    /// Returns the path of the script or included file.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// Returns the line number, starting at 1.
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
        write!(f, "{}, line {}", printable(self.file.display()), self.line)
    }
}

/// A mistake in a script.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SyntaxError {
    /// The script has something other than what the grammar expects.
    #[error("expected {expected}, found {found}", found = printable(found))]
    Unexpected {
        /// A description of what was expected.
        expected: &'static str,
        /// A description of what was found.
        found: String,
    },
    /// The file that `#include` names was not found.
    #[error("the included file \"{}\" was not found", printable(.0))]
    MissingInclude(String),
    /// Includes are nested deeper than this limit, or the same files are included too many times.
    #[error(
        "includes are nested more than {0} deep or repeated too often; check whether a file \
         includes itself"
    )]
    TooManyIncludes(usize),
    /// The file is damaged UTF-16 or UTF-32.
    #[error(transparent)]
    Text(TextError),
    /// The script is in the different language of Blood Alpha's tools.
    #[error(
        "this is a script for Blood Alpha, whose dialect (`alias`, `#` comments) is not supported; \
         rewrite its lines as `resource \"FILE\" as ID;`"
    )]
    AlphaDialect,
}

/// A parsed script, with its includes and conditions resolved.
#[derive(Debug, Clone)]
pub struct Script {
    search_folders: [PathBuf; 2],
    statements: Vec<Statement>,
}

impl Script {
    /// Reads the script at `path`. It may have been saved by a DOS editor or a modern one.
    ///
    /// Fails if the script, an included file or the [base folder](Options::base) cannot be read.
    /// The first syntax error is returned as [`Error::Script`].
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::parse(&fs::read(&path)?, path, options)
    }

    /// Like [`open`](Self::open), but parses `text` as if it were the file at `path`.
    pub fn parse(text: &[u8], path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        if let Some(base) = &options.base {
            base.read_dir().cannot("list", base)?;
        }
        let parsed =
            preprocess::tokens(text, path, options).and_then(|tokens| parse::statements(&tokens));
        if let Err(Error::Script { .. }) = parsed
            && let Some(at) = find_alpha_statement(text, path)
        {
            return Err(at.error(SyntaxError::AlphaDialect));
        }
        Ok(Self {
            search_folders: options.search_folders(path),
            statements: parsed?,
        })
    }
}

/// The first line that starts with `alias`, a statement that only Blood Alpha's scripts have.
fn find_alpha_statement(bytes: &[u8], path: &Path) -> Option<Position> {
    let text = text::decode_or_legacy(bytes).ok()?;
    let mut offset = 0;
    for line in text.split(|byte| matches!(byte, b'\r' | b'\n')) {
        let mut words = line.trim_ascii_start().split(u8::is_ascii_whitespace);
        if words.next()?.eq_ignore_ascii_case(b"alias") {
            return Some(Position {
                file: Arc::from(path),
                line: text::line_number(&text, offset),
            });
        }
        offset += line.len() + 1;
    }
    None
}
