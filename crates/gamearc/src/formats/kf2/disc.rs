//! Disc images, which are extracted with their own folders and cannot be packed.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs;
use std::io::{self, BufWriter, Write};

use gamearc_core::fs::{IoContext, OutputDir};
use gamearc_core::{Job, Report, SafeName, UniqueNames};
use gamearc_kf2::disc::{Disc, File, Form};
use gamearc_kf2::t;

use crate::extract::Extraction;
use crate::formats::{Format, foreign_entry};
use crate::manifest::Kind;
use crate::{Entry, Error, Extracted, Verified, Warning};

fn listed(position: usize, file: File<'_>) -> Entry {
    let form = match file.form() {
        Form::Stream => ", stream",
        Form::Audio => ", audio track",
        _ => "",
    };
    Entry {
        name: file.path().replace(char::is_control, "\u{fffd}"),
        size: file.size(),
        details: format!("sector {}{form}", file.sector()),
        position,
    }
}

/// Checks the disc's folders and where its files lie, but not what the files hold.
fn check_file_system(disc: &Disc) -> Report<Error, Warning> {
    Verified::of(disc.verify(), Warning::Kf2).report
}

/// The faults of a T archive on the disc. A file that cannot be read has none here, as
/// [`check_file_system`] reports it.
fn faults_in_t(file: File<'_>) -> Vec<gamearc_kf2::Error> {
    let Ok(bytes) = file.read() else {
        return Vec::new();
    };
    let archive = match t::Archive::parse(bytes) {
        Ok(archive) => archive,
        Err(fault) => return vec![fault],
    };
    let path = file.path();
    let name = path.rsplit('/').next().unwrap_or_default();
    let (faults, _warnings) = archive.with_name(name).verify().into_parts();
    faults
}

impl Format for Disc {
    fn description(&self) -> String {
        format!("disc image with sectors of {} bytes", self.sector_size())
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        let files = self.entries().enumerate();
        Box::new(files.map(|(position, file)| listed(position, file)))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        let path = self.get(name)?.path();
        let mut files = self.entries().enumerate();
        let (position, file) = files.find(|(_, file)| file.path() == path)?;
        Some(listed(position, file))
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        let file = self.entries().nth(entry.position);
        let file = file.ok_or_else(|| foreign_entry(entry))?;
        Ok(file.read()?)
    }

    fn check(&self, _: &Job<'_>) -> Verified {
        let (mut faults, warnings) = check_file_system(self).into_parts();
        // A wrong checksum hangs the game, so the archives on the disc are checked too.
        for file in self.entries() {
            let path = file.path();
            if !path.to_ascii_uppercase().ends_with(".T") {
                continue;
            }
            for cause in faults_in_t(file) {
                let file = path.clone();
                faults.push(Error::OnDisc { file, cause });
            }
        }
        Verified {
            report: Report::new(faults, warnings),
            reencoded: None,
        }
    }

    fn extract(&self, mut extraction: Extraction<'_>) -> Result<Extracted, Error> {
        let root = OutputFolder {
            folder: extraction.folder.clone(),
            names: extraction.names(self.source().path()),
        };
        let mut tree = OutputTree(HashMap::from([(Vec::new(), root)]));
        let is_wanted = |file: &File<'_>| {
            file.form() != Form::Audio && extraction.wants(&file.path(), &file.path())
        };
        let files: Vec<_> = self.entries().filter(is_wanted).collect();
        let total_size = files.iter().map(|file| file.size()).sum();
        let meter = extraction.job.meter(total_size);
        (extraction.faults, extraction.warnings) = check_file_system(self).into_parts();
        for file in files {
            // The check has already reported a file that cannot be read.
            let Ok(chunks) = file.chunks() else {
                continue;
            };
            match tree.write(&file.components(), chunks) {
                Ok(()) => extraction.written += 1,
                Err(fault) => extraction.faults.push(fault),
            }
            meter.advance(file.size());
        }
        extraction.finish(Kind::Disc, &())
    }
}

/// The folders that were made, by their path on the disc.
struct OutputTree<'a>(HashMap<Vec<&'a [u8]>, OutputFolder>);

struct OutputFolder {
    folder: OutputDir,
    /// The names that are taken in it.
    names: UniqueNames,
}

impl<'a> OutputTree<'a> {
    /// Writes the file that lies at `path` on the disc.
    fn write<'c>(
        &mut self,
        path: &[&'a [u8]],
        chunks: impl Iterator<Item = &'c [u8]>,
    ) -> Result<(), Error> {
        let (folder, name) = self.place(path)?;
        folder.write_with(&name, |output, path| {
            write_chunks(output, chunks).cannot("write", path)
        })?;
        Ok(())
    }

    /// The folder for what lies at `path` on the disc, made if needed, and a free name in it.
    fn place(&mut self, path: &[&'a [u8]]) -> Result<(OutputDir, SafeName), Error> {
        let name = path.last().copied().unwrap_or_default();
        let parents = &path[..path.len().saturating_sub(1)];
        let mut parent = match self.0.remove(parents) {
            Some(known) => known,
            None => self.make_folder(parents)?,
        };
        let name = parent.names.claim(SafeName::escape(name));
        let folder = parent.folder.clone();
        self.0.insert(parents.to_vec(), parent);
        Ok((folder, name))
    }

    fn make_folder(&mut self, path: &[&'a [u8]]) -> Result<OutputFolder, Error> {
        let (above, name) = self.place(path)?;
        Ok(OutputFolder {
            folder: above.subfolder(&name)?,
            names: UniqueNames::new(),
        })
    }
}

fn write_chunks<'c>(
    output: &mut fs::File,
    chunks: impl Iterator<Item = &'c [u8]>,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(256 << 10, output);
    for chunk in chunks {
        output.write_all(chunk)?;
    }
    output.flush()
}
