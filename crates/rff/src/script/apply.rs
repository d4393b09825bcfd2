//! Carrying out a script's statements.

use std::path::PathBuf;
use std::time::SystemTime;

use gamearc_core::fs::{self, IoContext};

use super::Script;
use super::inputs::{self, Inputs};
use super::parse::{Body, Statement};
use crate::{Builder, Error, Name, Warning, raw};

impl Script {
    /// Applies the script's statements to `builder`.
    ///
    /// Returns a warning for each input file that is missing or empty, and for each name that was
    /// truncated. [`Builder::finish`] reports any problems that the result will cause in the game.
    ///
    /// [`Options::base`](super::Options::base) describes where input files are searched for. Letter
    /// case is ignored. If a name matches no file, it is truncated to 8.3 and tried again.
    ///
    /// Fails if an input file exists but cannot be read. The earlier statements have already been
    /// applied in that case.
    pub fn apply<B: AsRef<[u8]>>(&self, builder: &mut Builder<B>) -> Result<Vec<Warning>, Error> {
        let now = now();
        let mut inputs = Inputs::default();
        let mut run = Run {
            builder,
            warnings: Vec::new(),
        };
        for statement in &self.statements {
            match &statement.body {
                Body::Data(data) => {
                    let name = inputs::file_name(&statement.path);
                    run.store(statement, name, data.clone(), now)?;
                }
                Body::Files => {
                    let files = inputs.find(&self.search_folders, &statement.path);
                    run.store_files(statement, files)?;
                }
            }
        }
        Ok(Warning::group(run.warnings))
    }
}

/// The time for `data` entries. Bare wasm has no clock, and asking for it there panics.
fn now() -> SystemTime {
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        SystemTime::UNIX_EPOCH
    } else {
        SystemTime::now()
    }
}

/// One run of a script.
struct Run<'a, B> {
    builder: &'a mut Builder<B>,
    warnings: Vec<Warning>,
}

impl<B: AsRef<[u8]>> Run<'_, B> {
    /// Stores the `files` that a `resource` statement matches.
    fn store_files(&mut self, statement: &Statement, files: Vec<PathBuf>) -> Result<(), Error> {
        let at = &statement.at;
        if files.is_empty() {
            let path = String::from_utf8_lossy(&statement.path).into_owned();
            self.warnings.push(Warning::MissingInput(at.clone(), path));
        }
        for file in files {
            let data = fs::read(&file)?;
            let metadata = file.metadata().cannot("read", &file)?;
            let time = metadata.modified().cannot("read", &file)?;
            if data.is_empty() {
                self.warnings.push(Warning::EmptyInput(at.clone(), file));
                continue;
            }
            let name = file.file_name().unwrap_or_default();
            self.store(statement, name.as_encoded_bytes(), data, time)?;
        }
        Ok(())
    }

    /// Stores one entry as BARF does. It replaces the entry with the statement's id or, if the
    /// statement has no id, the entry with the same name.
    fn store(
        &mut self,
        statement: &Statement,
        file_name: &[u8],
        data: Vec<u8>,
        time: SystemTime,
    ) -> Result<(), Error> {
        let name = Name::cut(file_name);
        let is_too_long = |text| Name::query(text).is_none();
        if is_too_long(file_name) || is_too_long(inputs::file_name(&statement.path)) {
            let at = statement.at.clone();
            self.warnings.push(Warning::NameCut(at, name));
        }
        let replaced = match statement.id {
            Some(id) => self.builder.lookup().id(name.extension(), id),
            None => self.builder.lookup().exact_name(name),
        };
        let mut record = raw::Record::named(name);
        record.flags = statement.flags.bits();
        record.set_id(statement.id);
        self.builder.store(replaced, record, data)?.set_time(time);
        Ok(())
    }
}
