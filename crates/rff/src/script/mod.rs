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

mod inputs;
mod lex;
mod parse;
mod preprocess;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use gamearc_core::fs::{self, IoContext, folder_of};
use gamearc_core::text::TextError;
use zerocopy::FromZeros;

use self::inputs::Inputs;
use self::parse::{Body, Statement};
use crate::{Builder, Error, Name, Warning, raw};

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
    pub fn include_depth(self, depth: usize) -> Self {
        Self {
            include_depth: depth,
            ..self
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// A line of a script.
#[derive(Debug, Clone, PartialEq, Eq)]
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
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::parse(&fs::read(&path)?, path, options)
    }

    /// Reads a script as if it lay at `path`. Includes and inputs are found from that folder, in any letter case.
    pub fn parse(text: &[u8], path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let statements = parse::statements(preprocess::tokens(text, path, options)?)?;
        Ok(Self {
            folder: folder_of(path).to_owned(),
            statements,
        })
    }

    /// Carries the statements out on `builder`. A missing or empty input and a name that is cut are warnings.
    pub fn apply<B: AsRef<[u8]>>(&self, builder: &mut Builder<B>) -> Result<Vec<Warning>, Error> {
        let (mut inputs, mut warnings, now) = (Inputs::default(), Vec::new(), SystemTime::now());
        for statement in &self.statements {
            let at = &statement.at;
            if let Body::Data(data) = &statement.body {
                warnings.extend(statement.store(
                    builder,
                    inputs::file_name(&statement.path),
                    data.clone(),
                    now,
                )?);
                continue;
            }
            let files = inputs.find(&self.folder, &statement.path);
            if files.is_empty() {
                warnings.push(Warning::MissingInput(
                    at.clone(),
                    String::from_utf8_lossy(&statement.path).into_owned(),
                ));
            }
            for file in files {
                let (data, time) = (
                    fs::read(&file)?,
                    file.metadata()
                        .and_then(|file| file.modified())
                        .cannot("read", &file)?,
                );
                if data.is_empty() {
                    warnings.push(Warning::EmptyInput(at.clone(), file));
                    continue;
                }
                warnings.extend(statement.store(
                    builder,
                    file.file_name().unwrap_or_default().as_encoded_bytes(),
                    data,
                    time,
                )?);
            }
        }
        Ok(warnings)
    }
}

impl Statement {
    fn store<B: AsRef<[u8]>>(
        &self,
        builder: &mut Builder<B>,
        file_name: &[u8],
        data: Vec<u8>,
        time: SystemTime,
    ) -> Result<Option<Warning>, Error> {
        let name = Name::cut(file_name);
        let replaced = match self.id {
            Some(id) => builder.lookup().id(name.extension(), id),
            None => builder.lookup().exact_name(name),
        };
        let record = raw::Record {
            flags: self.flags.bits(),
            extension: name.extension,
            stem: name.stem,
            id: self.id.map_or(0, crate::Id::get).into(),
            ..FromZeros::new_zeroed()
        };
        builder.store(replaced, record, data)?.set_time(time);
        Ok(Name::query(file_name)
            .is_none()
            .then(|| Warning::NameCut(self.at.clone(), name)))
    }
}
