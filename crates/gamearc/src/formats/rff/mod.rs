//! Blood's archives: `NAME.EXT`, deciphered.

mod description;
mod pack;

use std::borrow::Cow;

use gamearc_core::{Job, SafeName};
use gamearc_rff::{self as rff, Archive, Flags};

use self::description::{Description, flag_names};
pub(crate) use self::pack::pack;
use super::{Format, not_ours};
use crate::extract::{Extraction, Planned};
use crate::manifest::{self, Kind};
use crate::{Entry, Error, Extracted, Verified, Warning};

fn listed(entry: rff::Entry) -> Entry {
    let details = entry
        .id()
        .map(|id| format!("id {id}"))
        .into_iter()
        .chain(flag_names(entry.flags()))
        .chain([format!("time {}", entry.time())]);
    Entry {
        name: entry.name().to_string(),
        size: entry.size(),
        details: details.collect::<Vec<_>>().join(", "),
        position: entry.index(),
    }
}

impl Format for Archive {
    fn description(&self) -> String {
        format!("RFF {}", self.version())
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        Box::new(self.entries().map(listed))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        // A name with odd bytes is found by the way it prints.
        self.find(name)
            .or_else(|| {
                self.entries()
                    .rfind(|entry| entry.name().to_string().eq_ignore_ascii_case(name))
            })
            .map(listed)
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(self.read(self.get(entry.position).ok_or_else(|| not_ours(entry))?)?)
    }

    fn check(&self, _: &Job<'_>) -> Verified {
        Verified::of(self.verify(), Warning::Rff)
    }

    fn extract(&self, extraction: &Extraction<'_>) -> Result<Extracted, Error> {
        // Of several entries with one name the game finds the last, so that one gets the plain file name.
        let mut names = extraction.names(self.source().path());
        let plan = |entry: rff::Entry| Planned {
            entry,
            name: entry.name().to_string(),
            file: names.claim(SafeName::escape(entry.name().to_bytes())),
        };
        let mut planned: Vec<_> = self.entries().rev().map(plan).collect();
        planned.reverse();

        let is_external = |entry: &rff::Entry| entry.flags().contains(Flags::EXTERNAL);
        let external = self
            .entries()
            .filter(is_external)
            .map(|entry| Warning::Rff(rff::Warning::External(entry.name())));
        let read = |entry: &rff::Entry| {
            Ok((!is_external(entry))
                .then(|| self.read(*entry))
                .transpose()?)
        };
        let (is_written, extracted) = extraction.write_all(&planned, read, external.collect());
        manifest::write(
            &extraction.folder,
            Kind::Rff,
            &Description::of(self, planned.into_iter().zip(is_written)),
        )?;
        Ok(extracted)
    }
}
