//! What extracting has in common between the formats.

use std::borrow::Cow;
use std::path::Path;

use gamearc_core::fs::{OutputDir, folder_of};
use gamearc_core::{Job, Report, SafeName, UniqueNames};
use rayon::prelude::*;

use crate::{Error, Warning, manifest};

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

pub(crate) struct Extraction<'a> {
    pub(crate) folder: OutputDir,
    wanted: &'a (dyn Fn(&str) -> bool + Sync),
    pub(crate) job: &'a Job<'a>,
}

/// An entry on its way to a file.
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
        })
    }

    pub(crate) fn wants(&self, name: &str, file: &str) -> bool {
        (self.wanted)(name) || (name != file && (self.wanted)(file))
    }

    /// The names for files in the folder. The manifest's is taken, and so is the archive's if it lies there.
    pub(crate) fn names(&self, archive: &Path) -> UniqueNames {
        let mut names = UniqueNames::new();
        names.claim(SafeName::escape(manifest::FILE_NAME));
        let real_folder = self.folder.path().canonicalize().ok();
        for archive in [archive.to_owned()]
            .into_iter()
            .chain(archive.canonicalize())
        {
            if folder_of(&archive).canonicalize().ok() == real_folder {
                names.claim(SafeName::escape(
                    archive.file_name().unwrap_or_default().as_encoded_bytes(),
                ));
            }
        }
        names
    }

    /// Writes the wanted ones of `planned` in parallel. Returns for each whether it was written, and the outcome.
    pub(crate) fn write_all<'d, T: Sync>(
        &self,
        planned: &[Planned<T>],
        read: impl Fn(&T) -> Result<Option<Cow<'d, [u8]>>, Error> + Sync,
        warnings: Vec<Warning>,
    ) -> (Vec<bool>, Extracted) {
        let meter = self.job.meter(planned.len() as u64);
        let write = |Planned { entry, name, file }: &Planned<T>| -> Result<bool, Error> {
            meter.advance(1);
            let Some(bytes) = self
                .wants(name, file.as_str())
                .then(|| read(entry))
                .transpose()?
                .flatten()
            else {
                return Ok(false);
            };
            self.folder.write(file, &bytes)?;
            Ok(true)
        };
        let results: Vec<_> = self
            .job
            .workers()
            .run(|| planned.par_iter().map(write).collect());
        let is_written: Vec<_> = results
            .iter()
            .map(|result| matches!(result, Ok(true)))
            .collect();
        let written = is_written.iter().filter(|&&is_written| is_written).count();
        (
            is_written,
            Extracted::new(
                written,
                results.into_iter().filter_map(Result::err).collect(),
                warnings,
            ),
        )
    }
}

impl Extracted {
    pub(crate) fn new(written: usize, faults: Vec<Error>, warnings: Vec<Warning>) -> Self {
        Self {
            written,
            report: Report::new(faults, warnings),
        }
    }
}
