//! What extracting has in common between the formats.

use std::borrow::Cow;
use std::path::Path;

use gamearc_core::fs::{OutputDir, folder_of};
use gamearc_core::{Job, Report, SafeName, UniqueNames};
use rayon::prelude::*;
use serde::Serialize;

use crate::manifest::{self, Kind};
use crate::record::{Digest, Record};
use crate::{Error, Warning, grouping};

/// What an extraction wrote, and what it could not.
#[derive(Debug, Clone)]
#[must_use = "an extraction goes on after a fault, and reports it only here"]
#[non_exhaustive]
pub struct Extracted {
    /// The number of entries that were written.
    pub written: usize,
    /// Why the others were not. Entries with one cause share an [`Error::Repeated`].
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
    /// What the folder's record will hold, in any order.
    digests: Vec<Digest>,
    /// The record that the folder had before, and whether any of its files remain.
    earlier_record: Option<Record>,
    has_earlier_files: bool,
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
            digests: Vec::new(),
            // One that cannot be read is about to be replaced anyway.
            earlier_record: Record::load(folder).unwrap_or_default(),
            has_earlier_files: false,
        })
    }

    /// Whether the caller asked for the entry called `name`, whose file is `file`.
    pub(crate) fn wants(&self, name: &str, file: &str) -> bool {
        (self.wanted)(name) || (name != file && (self.wanted)(file))
    }

    /// Hands out the names for files in the folder. The manifest's name is reserved, and so is the
    /// archive's if it, or a link to it, is in that folder.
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

    /// Notes a part of the archive that the folder now holds, as a file or in its manifest.
    pub(crate) fn record(&mut self, digest: Digest) {
        self.digests.push(digest);
    }

    /// Notes an entry that was not written to `file`. If an earlier extraction left that file, it
    /// may be out of date, so only the earlier record counts for it.
    pub(crate) fn record_omitted(&mut self, digest: Digest, file: impl AsRef<Path>) {
        if self.earlier_record.is_some() && self.folder.path().join(file).exists() {
            self.has_earlier_files = true;
        } else {
            self.record(digest);
        }
    }

    /// Writes the wanted ones of `planned` in parallel, and returns for each whether it was
    /// written. `read` gives `None` for an entry that has no data.
    pub(crate) fn write_all<'d, T: Sync>(
        &mut self,
        planned: &[Planned<T>],
        read: impl Fn(&T) -> Result<Option<Cow<'d, [u8]>>, Error> + Sync,
        digest: impl Fn(&T) -> Digest + Sync,
    ) -> Vec<bool> {
        let meter = self.job.meter(planned.len() as u64);
        let process = |planned: &Planned<T>| {
            meter.advance(1);
            // Hashing just after writing finds the data in the processor's cache.
            let result = self.write_if_wanted(planned, &read);
            (result, digest(&planned.entry))
        };
        let workers = self.job.workers();
        let outcomes: Vec<_> = workers.run(|| planned.par_iter().map(process).collect());

        let mut written = Vec::new();
        for (planned, (result, digest)) in planned.iter().zip(outcomes) {
            let is_written = matches!(result, Ok(true));
            written.push(is_written);
            if is_written {
                self.written += 1;
                self.record(digest);
            } else {
                self.record_omitted(digest, &planned.file);
            }
            if let Err(fault) = result {
                self.faults.push(fault);
            }
        }
        written
    }

    /// Returns whether the entry was written.
    fn write_if_wanted<'d, T>(
        &self,
        Planned { entry, name, file }: &Planned<T>,
        read: impl Fn(&T) -> Result<Option<Cow<'d, [u8]>>, Error>,
    ) -> Result<bool, Error> {
        if !self.wants(name, file.as_str()) {
            return Ok(false);
        }
        self.job.check_cancelled()?;
        let Some(bytes) = read(entry)? else {
            return Ok(false);
        };
        self.folder.write(file, &bytes)?;
        Ok(true)
    }

    /// Writes the record, and the manifest with `description` as its `archive`.
    pub(crate) fn finish(
        mut self,
        kind: Kind,
        description: &impl Serialize,
    ) -> Result<Extracted, Error> {
        if self.has_earlier_files
            && let Some(earlier) = self.earlier_record
        {
            self.digests.extend(earlier.digests());
        }
        Record::save_for_extraction(self.folder.path(), self.digests)?;
        manifest::write(&self.folder, kind, description)?;
        let faults = grouping::faults(self.faults, self.folder.path());
        let warnings = grouping::warnings(self.warnings);
        Ok(Extracted {
            written: self.written,
            report: Report::new(faults, warnings),
        })
    }
}
