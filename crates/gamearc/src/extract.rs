//! What extracting has in common between the formats.

use std::borrow::Cow;
use std::path::Path;

use gamearc_core::fs::{OutputDir, folder_of};
use gamearc_core::{Job, Report, SafeName, UniqueNames};
use rayon::prelude::*;
use serde::Serialize;

use crate::manifest::{self, Kind};
use crate::{Error, Warning};

/// What an extraction wrote, and what it could not.
#[derive(Debug, Clone)]
#[must_use = "an extraction goes on after a fault, and reports it only here"]
#[non_exhaustive]
pub struct Extracted {
    /// The number of entries that were written.
    pub written: usize,
    /// A fault for each entry that was not.
    pub report: Report<Error, Warning>,
}

/// An extraction that is under way.
pub(crate) struct Extraction<'a> {
    pub(crate) folder: OutputDir,
    wanted: &'a (dyn Fn(&str) -> bool + Sync),
    pub(crate) job: &'a Job<'a>,
    pub(crate) written: usize,
    pub(crate) faults: Vec<Error>,
    pub(crate) warnings: Vec<Warning>,
}

/// An entry, and the file that it is to become.
pub(crate) struct Planned<T> {
    pub(crate) entry: T,
    pub(crate) name: String,
    pub(crate) file: SafeName,
}

impl<'a> Extraction<'a> {
    pub(crate) fn new(
        folder: &Path,
        wanted: &'a (dyn Fn(&str) -> bool + Sync),
        job: &'a Job<'a>,
    ) -> Result<Self, Error> {
        Ok(Self {
            folder: OutputDir::create(folder)?,
            wanted,
            job,
            written: 0,
            faults: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// Whether the caller asked for the entry called `name`, whose file is `file`.
    pub(crate) fn wants(&self, name: &str, file: &str) -> bool {
        (self.wanted)(name) || (name != file && (self.wanted)(file))
    }

    /// Hands out the names for files in the folder. The manifest's is taken already, and so is the
    /// archive's if it, or a link to it, lies there.
    pub(crate) fn names(&self, archive: &Path) -> UniqueNames {
        let mut names = UniqueNames::new();
        names.claim(SafeName::escape(manifest::FILE_NAME));
        let real_folder = self.folder.path().canonicalize().ok();
        let mut paths = vec![archive.to_owned()];
        if let Ok(real_archive) = archive.canonicalize() {
            paths.push(real_archive);
        }
        for path in paths {
            if folder_of(&path).canonicalize().ok() == real_folder {
                let name = path.file_name().unwrap_or_default();
                names.claim(SafeName::escape(name.as_encoded_bytes()));
            }
        }
        names
    }

    /// Writes the wanted ones of `planned` in parallel, and returns for each whether it was
    /// written. `read` gives `None` for an entry that has no data.
    pub(crate) fn write_all<'d, T: Sync>(
        &mut self,
        planned: &[Planned<T>],
        read: impl Fn(&T) -> Result<Option<Cow<'d, [u8]>>, Error> + Sync,
    ) -> Vec<bool> {
        let meter = self.job.meter(planned.len() as u64);
        let write = |Planned { entry, name, file }: &Planned<T>| -> Result<bool, Error> {
            meter.advance(1);
            if !self.wants(name, file.as_str()) {
                return Ok(false);
            }
            let Some(bytes) = read(entry)? else {
                return Ok(false);
            };
            self.folder.write(file, &bytes)?;
            Ok(true)
        };
        let workers = self.job.workers();
        let results: Vec<_> = workers.run(|| planned.par_iter().map(write).collect());

        let mut written = Vec::new();
        for result in results {
            written.push(matches!(result, Ok(true)));
            match result {
                Ok(true) => self.written += 1,
                Ok(false) => {}
                Err(fault) => self.faults.push(fault),
            }
        }
        written
    }

    /// Writes the manifest, with `description` as its `archive`.
    pub(crate) fn finish(
        self,
        kind: Kind,
        description: &impl Serialize,
    ) -> Result<Extracted, Error> {
        manifest::write(&self.folder, kind, description)?;
        Ok(Extracted {
            written: self.written,
            report: Report::new(self.faults, self.warnings),
        })
    }
}
