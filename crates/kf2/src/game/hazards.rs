//! What in a disc's files may stop the game, even if the disc itself is valid.

use super::catalogue::{us_title_screen_beside, without_folders};
use super::mix::{self, Layout};
use super::t::{self, Store};
use crate::console::disc::{Disc, File, Form};
use crate::error::{Error, Result};
use crate::warning::Warning;

/// A way in which a new file of the game differs from the old one, and may stop the game.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Hazard {
    /// The new file is not a valid T archive.
    #[error("it is damaged ({0})")]
    Damaged(Box<Error>),
    /// A slot of a T archive has lost its entry.
    #[error("slot {slot} is now empty, and the game asks for slots by their numbers")]
    #[non_exhaustive]
    SlotEmptied {
        /// The first such slot.
        slot: usize,
    },
    /// A member of a sizeless MIX has moved or is gone.
    #[error("member {index} is no longer at offset {offset}, which is hard-coded in the game")]
    #[non_exhaustive]
    MemberDisplaced {
        /// The first such member.
        index: usize,
        /// Where it was.
        offset: usize,
    },
}

impl<B: AsRef<[u8]>> Disc<B> {
    /// Warns of what may stop King's Field II if `files`, each a path and its new bytes, replace
    /// those on this disc. [`Builder::replace`](crate::disc::Builder::replace) does not check that.
    ///
    /// A T archive is checked for wrong checksums, emptied slots, and entries that outgrow the
    /// game's buffers or change their format. Each warning is a [`Warning::InItem`] with the path.
    pub fn check_replacements(&self, files: &[(&str, &[u8])]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for &(path, new) in files {
            let Some(file) = self.get(path).filter(|file| file.form() == Form::Data) else {
                continue;
            };
            let mut found = file
                .read()
                .map_or(Vec::new(), |old| hazards(path, &old, new));
            if let Some(shown) = us_title_screen_beside(path)
                && self.get(&shown).is_some()
                && !files
                    .iter()
                    .any(|(other, _)| other.eq_ignore_ascii_case(&shown))
            {
                found.push(Warning::UnusedTitleScreen);
            }
            warnings.extend(found.into_iter().map(|warning| warning.in_item(path)));
        }
        warnings
    }
}

impl File<'_> {
    /// The faults of the file if it is a T archive, such as a wrong checksum, on which the game
    /// hangs. A file that cannot be read has none. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn archive_faults(self) -> Vec<Error> {
        let path = self.path();
        if !has_extension(&path, "t") {
            return Vec::new();
        }
        match self.read().map(t::Archive::parse) {
            Ok(Ok(archive)) => archive.with_name(&path).verify().into_parts().0,
            Ok(Err(fault)) => vec![fault],
            Err(_) => Vec::new(),
        }
    }
}

fn has_extension(path: &str, wanted: &str) -> bool {
    let extension = without_folders(path).rsplit_once('.');
    extension.is_some_and(|(_, extension)| extension.eq_ignore_ascii_case(wanted))
}

fn hazards(path: &str, old: &[u8], new: &[u8]) -> Vec<Warning> {
    if has_extension(path, "t") {
        let damaged = |fault| vec![Warning::Hazard(Hazard::Damaged(Box::new(fault)))];
        in_archive(path, old, new).unwrap_or_else(damaged)
    } else if has_extension(path, "d") {
        Vec::from_iter(in_sizeless_mix(old, new).map(Warning::Hazard))
    } else {
        Vec::new()
    }
}

/// Stores the new entries over the old, which warns of checksums, sizes and changed formats.
fn in_archive(path: &str, old: &[u8], new: &[u8]) -> Result<Vec<Warning>> {
    let Ok(old) = t::Archive::parse(old) else {
        return Ok(Vec::new());
    };
    let new = t::Archive::parse(new)?;
    let is_lost = |entry: &t::Entry<'_>| {
        !entry.is_empty() && new.get(entry.slot()).is_none_or(t::Entry::is_empty)
    };
    let mut warnings = Vec::new();
    if let Some(slot) = old.entries().find(is_lost).map(t::Entry::slot) {
        warnings.push(Warning::Hazard(Hazard::SlotEmptied { slot }));
    }
    let mut edit = old.with_name(path).edit();
    for entry in new.entries() {
        edit.set_as(entry.slot(), entry.bytes(), Store::Verbatim);
    }
    warnings.extend(edit.write_to(std::io::sink())?);
    Ok(warnings)
}

fn in_sizeless_mix(old: &[u8], new: &[u8]) -> Option<Hazard> {
    let old = mix::Archive::parse_as(old, Layout::Sizeless).ok()?;
    let new = mix::Archive::parse_as(new, Layout::Sizeless).ok()?;
    let has_moved = |member: &mix::Entry<'_>| {
        new.get(member.index()).map(mix::Entry::offset) != Some(member.offset())
    };
    let moved = old.entries().find(has_moved)?;
    Some(Hazard::MemberDisplaced {
        index: moved.index(),
        offset: moved.offset(),
    })
}
