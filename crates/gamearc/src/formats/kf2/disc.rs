use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{BufWriter, Write};

use gamearc_core::fs::{IoContext, OutputDir};
use gamearc_core::{Job, Report, SafeName, UniqueNames};
use gamearc_kf2::disc::{Disc, File, Form};
use gamearc_kf2::t;

use crate::extract::Extraction;
use crate::formats::{Format, not_ours};
use crate::manifest::{self, Kind};
use crate::{Entry, Error, Extracted, Verified, Warning};

fn listed((position, file): (usize, File<'_>)) -> Entry {
    let form = match file.form() {
        Form::Stream => ", stream",
        Form::Audio => ", audio track",
        _ => "",
    };
    let name = file.path().replace(char::is_control, "\u{fffd}");
    Entry {
        name,
        size: file.size(),
        details: format!("sector {}{form}", file.sector()),
        position,
    }
}

fn check_folders(disc: &Disc) -> (Vec<Error>, Vec<Warning>) {
    Verified::of(disc.verify(), Warning::Kf2)
        .report
        .into_parts()
}

impl Format for Disc {
    fn description(&self) -> String {
        format!("disc image with sectors of {} bytes", self.sector_size())
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        Box::new(self.entries().enumerate().map(listed))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        let path = self.get(name)?.path();
        self.entries()
            .enumerate()
            .find(|(_, file)| file.path() == path)
            .map(listed)
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(self
            .entries()
            .nth(entry.position)
            .ok_or_else(|| not_ours(entry))?
            .read()?)
    }

    fn check(&self, _: &Job<'_>) -> Verified {
        let (mut faults, warnings) = check_folders(self);
        // A wrong checksum hangs the game, so the archives on the disc are checked too.
        for file in self
            .entries()
            .filter(|file| file.path().to_ascii_uppercase().ends_with(".T"))
        {
            let (Ok(bytes), path) = (file.read(), file.path()) else {
                continue;
            };
            let name = path.rsplit('/').next().unwrap_or_default();
            let its_faults = t::Archive::parse(bytes).map_or_else(
                |fault| vec![fault],
                |archive| archive.with_name(name).verify().into_parts().0,
            );
            faults.extend(its_faults.into_iter().map(|cause| Error::OnDisc {
                file: path.clone(),
                cause,
            }));
        }
        Verified {
            report: Report::new(faults, warnings),
            reencoded: None,
        }
    }

    fn extract(&self, extraction: &Extraction<'_>) -> Result<Extracted, Error> {
        let mut folders = Folders(HashMap::from([(
            Vec::new(),
            (
                extraction.folder.clone(),
                extraction.names(self.source().path()),
            ),
        )]));
        let wanted = |file: &File<'_>| {
            file.form() != Form::Audio && extraction.wants(&file.path(), &file.path())
        };
        let files: Vec<_> = self.entries().filter(wanted).collect();
        let meter = extraction
            .job
            .meter(files.iter().map(|file| file.size()).sum());
        let mut written = 0;
        let (mut faults, warnings) = check_folders(self);
        for file in files {
            // The check has already reported a file that cannot be read.
            let Ok(mut chunks) = file.chunks() else {
                continue;
            };
            let write = folders
                .place(&file.components())
                .and_then(|(folder, name)| {
                    Ok(folder.write_with(&name, |output, path| {
                        let mut output = BufWriter::with_capacity(256 << 10, output);
                        chunks
                            .try_for_each(|chunk| output.write_all(chunk))
                            .and_then(|()| output.flush())
                            .cannot("write", path)
                    })?)
                });
            written += usize::from(write.is_ok());
            faults.extend(write.err());
            meter.advance(file.size());
        }
        manifest::write(&extraction.folder, Kind::Disc, &())?;
        Ok(Extracted::new(written, faults, warnings))
    }
}

/// The folders that were made, by their path on the disc, with the names that are taken in each.
struct Folders<'a>(HashMap<Vec<&'a [u8]>, (OutputDir, UniqueNames)>);

impl<'a> Folders<'a> {
    /// The folder for what lies at `path` on the disc, and a free name in it.
    fn place(&mut self, path: &[&'a [u8]]) -> Result<(OutputDir, SafeName), Error> {
        let (name, parents) = path
            .split_last()
            .map_or((&[][..], path), |(name, parents)| (name, parents));
        let (folder, mut names) = match self.0.remove(parents) {
            Some(known) => known,
            None => self
                .place(parents)
                .and_then(|(above, name)| Ok((above.subfolder(&name)?, UniqueNames::new())))?,
        };
        let name = names.claim(SafeName::escape(name));
        self.0.insert(parents.to_vec(), (folder.clone(), names));
        Ok((folder, name))
    }
}
