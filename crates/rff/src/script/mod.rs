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

/// The symbols, the base folder and the limit with which a script is read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Options {
    symbols: Vec<String>,
    base: Option<PathBuf>,
    include_depth: usize,
}

impl Options {
    /// No symbols, no base, and includes up to 32 deep.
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

    /// Names the folder in which BARF would run. The script's paths are looked for there first,
    /// and then beside the script.
    ///
    /// Without a base, they are looked for beside the script, and then in the working folder.
    pub fn base(mut self, folder: impl Into<PathBuf>) -> Self {
        self.base = Some(folder.into());
        self
    }

    /// Allows `#include` to nest `depth` deep.
    pub fn include_depth(mut self, depth: usize) -> Self {
        self.include_depth = depth;
        self
    }

    /// The folders from which the paths in `script` count, in the order in which they are tried.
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
        write!(f, "{}, line {}", printable(self.file.display()), self.line)
    }
}

/// A mistake in a script.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SyntaxError {
    /// Something else stands where the grammar wants `expected`.
    #[error("expected {expected}, found {found}", found = printable(found))]
    Unexpected {
        /// What would be right.
        expected: &'static str,
        /// What is there.
        found: String,
    },
    /// The file that `#include` names was not found.
    #[error("the included file \"{}\" was not found", printable(.0))]
    MissingInclude(String),
    /// Includes nest deeper than this, or multiply out of proportion.
    #[error("includes nest more than {0} deep, or repeat without end; does a file include itself?")]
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

/// A script that was read without a syntax error, with its includes and conditions resolved.
#[derive(Debug, Clone)]
pub struct Script {
    search_folders: [PathBuf; 2],
    statements: Vec<Statement>,
}

impl Script {
    /// Reads the script at `path`, saved by a DOS or a modern editor.
    ///
    /// Fails if it, a file that it includes or the [base](Options::base) cannot be read, and with
    /// [`Error::Script`] at the first mistake.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::parse(&fs::read(&path)?, path, options)
    }

    /// Like [`open`](Self::open), for a script that is read as if it lay at `path`.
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
