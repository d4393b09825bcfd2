//! Blood's archives: `NAME.EXT`, deciphered.

mod description;
mod pack;
mod parts;

use std::borrow::Cow;
use std::path::Path;

use gamearc_core::fs::FileBytes;
use gamearc_core::{Job, SafeName, UniqueNames};
use gamearc_rff::{self as rff, Archive, Flags};

use self::description::{Description, flag_names};
use super::{Format, Rebuilt, Replacement, foreign_entry, rebuilt};
use crate::extract::{Extraction, Planned};
use crate::manifest::Kind;
use crate::pack::{Request, single_file};
use crate::{Decoded, Entry, Error, Extracted, Verified, Warning};

fn listed(entry: rff::Entry) -> Entry {
    let mut details = Vec::new();
    if let Some(id) = entry.id() {
        details.push(format!("id {id}"));
    }
    details.extend(flag_names(entry.flags()));
    details.push(format!("time {}", entry.time()));
    Entry {
        name: entry.name().to_string(),
        size: entry.size(),
        details: details.join(", "),
        index: entry.index(),
    }
}

fn is_external(entry: &rff::Entry) -> bool {
    entry.flags().contains(Flags::EXTERNAL)
}

/// Gives each entry a file. Of several with one name the game finds the last, so that one gets the
/// plain file name.
fn plan(archive: &Archive, mut names: UniqueNames) -> Vec<Planned<rff::Entry>> {
    let mut planned = Vec::new();
    for entry in archive.entries().rev() {
        planned.push(Planned {
            entry,
            name: entry.name().to_string(),
            file: names.claim(SafeName::escape(entry.name().to_bytes())),
        });
    }
    planned.reverse();
    planned
}

fn own(archive: &Archive, entry: &Entry) -> Result<rff::Entry, Error> {
    archive.get(entry.index).ok_or_else(|| foreign_entry(entry))
}

impl Format for Archive {
    fn recognises(file: &FileBytes) -> bool {
        file.starts_with(b"RFF\x1a")
    }

    fn open_file(path: &Path) -> Result<crate::Archive, Error> {
        Ok(crate::Archive::Rff(Self::open(path)?.into()))
    }

    fn open_bytes(file: FileBytes) -> Result<crate::Archive, Error> {
        Ok(crate::Archive::Rff(Self::parse(file)?.into()))
    }

    fn from_any(archive: crate::Archive) -> Result<Self, crate::Archive> {
        match archive {
            crate::Archive::Rff(archive) => Ok(*archive),
            other => Err(other),
        }
    }

    fn pack(request: Request<'_>) -> Result<Vec<Warning>, Error> {
        let (manifest, job) = (request.manifest, request.job);
        single_file(request, |folder, old| {
            pack::pack(manifest, folder, old, job)
        })
    }

    fn description(&self) -> String {
        format!("RFF {}", self.version())
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        Box::new(self.entries().map(listed))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        if let Some(entry) = self.find(name) {
            return Some(listed(entry));
        }
        // A name with odd bytes is found by the way it prints.
        let prints_so = |entry: &rff::Entry| entry.name().to_string().eq_ignore_ascii_case(name);
        self.entries().rfind(prints_so).map(listed)
    }

    fn has(&self, entry: &Entry) -> bool {
        self.get(entry.index).map(listed).as_ref() == Some(entry)
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(self.read(own(self, entry)?)?)
    }

    fn decoded(&self, entry: &Entry) -> Result<Decoded, Error> {
        Ok(self.decode(own(self, entry)?)?)
    }

    fn rebuilt(&self, entry: &Entry, new: Replacement<'_>) -> Result<Rebuilt, Error> {
        let mut edit = Archive::parse(&self.source()[..])?.edit();
        edit.entry_at(entry.index)?.set_data(new.bytes)?;
        Ok(rebuilt(edit.finish()?, Warning::Rff))
    }

    fn check(&self, _: &Job<'_>) -> Verified {
        Verified::of(self.verify(), Warning::Rff)
    }

    fn extract(&self, mut extraction: Extraction<'_>) -> Result<Extracted, Error> {
        for entry in self.entries().filter(is_external) {
            let external = rff::Warning::External(entry.name());
            extraction.warnings.push(Warning::Rff(external));
        }
        let planned = plan(self, extraction.names(self.source().path()));
        let read = |entry: &rff::Entry| {
            if is_external(entry) {
                return Ok(None);
            }
            Ok(Some(self.read(*entry)?))
        };
        let digest = |entry: &rff::Entry| parts::entry_digest(self, *entry);
        let written = extraction.write_all(&planned, read, digest);
        for range in self.hidden_data() {
            extraction.record(parts::hidden_digest(self, &range));
        }
        extraction.finish(Kind::Rff, &Description::of(self, planned, &written))
    }
}
