//! Disc images, which are extracted with their own folders.

mod pack;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use gamearc_core::fs::{FileBytes, IoContext, OutputDir};
use gamearc_core::{Job, Report, SafeName, UniqueNames};
use gamearc_kf2::browse;
use gamearc_kf2::disc::{Disc, File, Form};
use serde::{Deserialize, Serialize};

use super::any_archive;
use crate::extract::Extraction;
use crate::folder::has_extension;
use crate::formats::{Driver, Format, Rebuilt, Replacement, foreign_entry, rebuilt};
use crate::manifest::Kind;
use crate::pack::Request;
use crate::record::Digest;
use crate::{Archive, Decoded, Entry, Error, Extracted, Verified, Warning};

/// A disc in a manifest. All else about it comes from the image that is packed into.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Description {
    /// The files that were extracted.
    entries: Vec<Item>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Item {
    /// On the disc.
    path: String,
    /// In the folder, with `/` between its parts.
    file: String,
}

/// The path in a folder that `file` gets unless another has taken it.
fn escaped_path(file: File<'_>) -> String {
    let escape = |name| SafeName::escape(name).to_string();
    let names: Vec<_> = file.components().into_iter().map(escape).collect();
    names.join("/")
}

/// The path of a written `file` from `folder`, with `/` between its parts.
fn relative_path(file: &Path, folder: &Path) -> String {
    let relative = file.strip_prefix(folder).unwrap_or(file);
    relative.to_string_lossy().replace('\\', "/")
}

fn listed(index: usize, file: File<'_>) -> Entry {
    let form = match file.form() {
        Form::Stream => ", stream",
        Form::Audio => ", audio track",
        _ => "",
    };
    Entry {
        name: file.path().replace(char::is_control, "\u{fffd}"),
        size: file.size(),
        details: format!("sector {}{form}", file.sector()),
        index,
    }
}

/// Checks the disc's folders and the positions of its files, but not what the files hold.
fn check_file_system(disc: &Disc) -> Report<Error, Warning> {
    Verified::of(disc.verify_file_system(), Warning::Kf2).report
}

fn own<'a>(disc: &'a Disc, entry: &Entry) -> Result<File<'a>, Error> {
    disc.file_at(entry.index)
        .ok_or_else(|| foreign_entry(entry))
}

/// What may stop the game if `files`, each a path and its new bytes, replace those on `disc`.
fn hazards(disc: &Disc, files: &[(&str, &[u8])]) -> Vec<Warning> {
    let convert = |warning| match warning {
        gamearc_kf2::Warning::InItem { path, cause, .. } => match *cause {
            gamearc_kf2::Warning::UnusedTitleScreen => Warning::InEntry {
                entry: path,
                cause: Box::new(Warning::Kf2(*cause)),
            },
            _ => Warning::MayBreakGame {
                file: path,
                reason: cause.to_string(),
            },
        },
        other => Warning::Kf2(other),
    };
    let warnings = disc.check_replacements(files).into_iter();
    warnings.map(convert).collect()
}

impl Format for Disc {
    fn recognises(file: &FileBytes) -> bool {
        use gamearc_kf2::Kind;
        match Kind::detect(file) {
            Some(kind) => matches!(kind, Kind::Disc | Kind::Cue),
            // The reader of cue sheets can say what is wrong with it.
            None => has_extension(file.path(), "cue"),
        }
    }

    fn open_file(path: &Path) -> Result<Archive, Error> {
        Ok(Archive::Disc(Self::open(path)?.into()))
    }

    fn open_bytes(file: FileBytes) -> Result<Archive, Error> {
        if gamearc_kf2::Kind::detect(&file) != Some(gamearc_kf2::Kind::Disc) {
            return Err(Error::NotAnArchive {
                path: file.path().to_owned(),
                start: "it is a cue sheet; use the bytes of the image that it names".to_owned(),
            });
        }
        Ok(Archive::Disc(Self::parse(file)?.into()))
    }

    fn from_any(archive: Archive) -> Result<Self, Archive> {
        match archive {
            Archive::Disc(archive) => Ok(*archive),
            other => Err(other),
        }
    }

    fn pack(request: Request<'_>) -> Result<Vec<Warning>, Error> {
        pack::pack(request)
    }

    fn description(&self) -> String {
        format!("disc image with sectors of {} bytes", self.sector_size())
    }

    fn guesses(&self) -> Vec<Warning> {
        self.warnings().iter().cloned().map(Warning::Kf2).collect()
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        let files = self.entries().enumerate();
        Box::new(files.map(|(position, file)| listed(position, file)))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        let file = self.get(name)?;
        Some(listed(self.position_of(file), file))
    }

    fn has(&self, entry: &Entry) -> bool {
        own(self, entry).is_ok_and(|file| listed(entry.index, file) == *entry)
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(own(self, entry)?.read()?)
    }

    fn nested(&self, entry: &Entry) -> Result<Option<Archive>, Error> {
        let file = own(self, entry)?;
        if file.form() != Form::Data {
            return Ok(None);
        }
        let bytes = file.read()?;
        if let Some(nested) = browse::open_file(self, file, &bytes)? {
            return Ok(Some(any_archive(nested)));
        }
        // Blood was sold on a CD too.
        let file = FileBytes::from_bytes(&entry.name, bytes);
        match Driver::for_kind(Kind::Rff) {
            Ok(driver) if (driver.recognises)(&file) => (driver.open_bytes)(file).map(Some),
            _ => Ok(None),
        }
    }

    fn decoded(&self, entry: &Entry) -> Result<Decoded, Error> {
        Ok(browse::decode_file(own(self, entry)?)?)
    }

    fn rebuilt(&self, entry: &Entry, new: Replacement<'_>) -> Result<Rebuilt, Error> {
        let mut edit = self.borrowed().edit();
        edit.replace_at(entry.index, new.bytes.to_vec())?;
        let (bytes, mut warnings) = rebuilt(edit.finish()?, Warning::Kf2);
        if bytes != **self.source() {
            let mut found = hazards(self, &[(&own(self, entry)?.path(), new.bytes)]);
            found.retain(|warning| {
                !(new.is_checked && matches!(warning, Warning::MayBreakGame { .. }))
            });
            warnings.extend(found);
        }
        Ok((bytes, warnings))
    }

    fn check(&self, job: &Job<'_>) -> Verified {
        let (mut faults, mut warnings) = check_file_system(self).into_parts();
        let sectors = Verified::of(self.verify_sectors(job), Warning::Kf2).report;
        faults.extend_from_slice(sectors.faults());
        warnings.extend_from_slice(sectors.warnings());
        // A wrong checksum hangs the game, so the archives on the disc are checked too.
        for file in self.entries() {
            for cause in file.archive_faults() {
                let file = file.path();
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
        let (files, mut omitted): (Vec<_>, Vec<_>) = self.entries().partition(is_wanted);
        let total_size = files.iter().map(|file| file.size()).sum();
        let meter = extraction.job.meter(total_size);
        (extraction.faults, extraction.warnings) = check_file_system(self).into_parts();
        let mut description = Description::default();
        for file in files {
            // The check has already reported a file that cannot be read.
            let Ok(chunks) = file.chunks() else {
                continue;
            };
            let outcome = match extraction.job.check_cancelled() {
                Ok(()) => tree.write(&file.components(), chunks),
                Err(cancelled) => Err(cancelled.into()),
            };
            match outcome {
                Ok(written) => {
                    extraction.written += 1;
                    description.entries.push(Item {
                        path: file.path(),
                        file: relative_path(&written, extraction.folder.path()),
                    });
                    if let Some(digest) = digest_if_replaceable(file) {
                        extraction.record(digest);
                    }
                }
                Err(fault) => {
                    extraction.faults.push(fault);
                    omitted.push(file);
                }
            }
            meter.advance(file.size());
        }
        for file in omitted {
            if let Some(digest) = digest_if_replaceable(file) {
                extraction.record_omitted(digest, escaped_path(file));
            }
        }
        extraction.finish(Kind::Disc, &description)
    }
}

/// Streams are most of a disc, and cannot be replaced, so they are not read for this.
fn digest_if_replaceable(file: File<'_>) -> Option<Digest> {
    if file.form() != Form::Data {
        return None;
    }
    Some(Digest::of(file.path(), &file.read().ok()?))
}

/// The folders that were made, by their path on the disc.
struct OutputTree<'a>(HashMap<Vec<&'a [u8]>, OutputFolder>);

struct OutputFolder {
    folder: OutputDir,
    /// The names that are taken in it.
    names: UniqueNames,
}

impl<'a> OutputTree<'a> {
    /// Writes the file at `path` on the disc, and returns the path that it was written to.
    fn write<'c>(
        &mut self,
        path: &[&'a [u8]],
        chunks: impl Iterator<Item = &'c [u8]>,
    ) -> Result<PathBuf, Error> {
        let (folder, name) = self.place(path)?;
        let written = folder.write_with(&name, |output, path| {
            write_chunks(output, chunks).cannot("write", path)
        })?;
        Ok(written)
    }

    /// The output folder for `path` on the disc, created if needed, and a free name in it.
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
