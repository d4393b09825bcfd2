//! Keeping the [record](crate::record) correct during a commit.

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
        // An outdated record is left as it is, unless there is a new text. In that case it is
        // dropped, because it describes neither index.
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
    let mut carried = Vec::new();
    if archive.is_record_carried_over().unwrap_or(false) {
        carried.push(old.index.to_string());
    }
    if new_text.is_none() {
        carried.push(new.index.to_string());
    }
    let mut notes = vec![old, new];
    if !carried.is_empty() {
        let (index, text) = (record::CARRIED_OVER, carried.join(" "));
        notes.insert(0, Note { index, text });
    }
    install(journal, archive, &notes)
}

/// Stores a new record for an index that does not change. A game without a backup gets no record,
/// because a restore would not remove it.
pub(super) fn write_for_same_index(
    journal: &mut Journal,
    archive: &Archive,
    text: &str,
) -> Result<(), Error> {
    let is_unchanged = match archive.record() {
        Ok(Record::Current(present)) => present == text && !archive.is_record_carried_over()?,
        Ok(Record::Absent) => text.is_empty() && archive.reverted_record()?.is_none(),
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
