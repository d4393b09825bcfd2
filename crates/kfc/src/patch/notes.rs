//! Keeping the [record](crate::record) true during a commit.

use std::path::Path;

use gamearc_core::ContentHash;
use gamearc_core::fs::FileBytes;

use crate::record::{self, Note};
use crate::write::journal::Journal;
use crate::{Archive, Error, Record};

/// Records what the archive's index and the one at `new_index` hold, if there is anything to say.
/// Without a `new_text`, the present one is carried over.
pub(super) fn write_for_switch(
    journal: &mut Journal,
    archive: &Archive,
    new_text: Option<&str>,
    new_index: &Path,
) -> Result<(), Error> {
    let old_text = match archive.record() {
        Ok(Record::Current(text)) => text,
        // An outdated record stays so, unless it is replaced. Then it goes: it is of neither
        // index.
        _ => String::new(),
    };
    if new_text.is_none() && old_text.is_empty() {
        return Ok(());
    }
    let new = Note {
        index: ContentHash::of(&FileBytes::open(new_index)?),
        text: new_text.unwrap_or(&old_text).to_owned(),
    };
    let old = Note {
        index: ContentHash::of(archive.index().source()),
        text: old_text,
    };
    install(journal, archive, &[old, new])
}

/// Stores a new record for an index that stays. A game without a backup gets no file that restore
/// would leave.
pub(super) fn write_for_same_index(
    journal: &mut Journal,
    archive: &Archive,
    text: &str,
) -> Result<(), Error> {
    let is_unchanged = match archive.record() {
        Ok(Record::Current(present)) => present == text,
        Ok(Record::Absent) => text.is_empty(),
        _ => false,
    };
    if is_unchanged || !archive.files().backup().exists() {
        return Ok(());
    }
    let note = Note {
        index: ContentHash::of(archive.index().source()),
        text: text.to_owned(),
    };
    install(journal, archive, &[note])
}

fn install(journal: &mut Journal, archive: &Archive, notes: &[Note]) -> Result<(), Error> {
    journal.replace_small(&archive.files().record(), &record::encode(notes))?;
    Ok(journal.sync_folder()?)
}
