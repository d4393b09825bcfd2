//! A note next to the index that stays correct whether the old or the new index is in place.
//!
//! Two files cannot be replaced in one step. So `<stem>.kfc.mods` holds a note for the old index
//! and one for the new, each under its index's hash, and is written before the switch.

use std::io::ErrorKind;

use gamearc_core::ContentHash;
use gamearc_core::fs::staging::has_staged_files;
use gamearc_core::fs::{self, FileBytes};

use crate::{Archive, Error};

const MAGIC: &str = "gamearc record ";
const VERSION: &str = "1";
/// The hash of a special first note, which matches no index. Its text lists the indexes whose
/// records were only carried over. Version 0.1.0 ignores it.
pub(crate) const CARRIED_OVER: ContentHash = ContentHash::from_bytes([0; 16]);

/// What [`Transaction::set_record`](crate::Transaction::set_record) stored about an archive.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Record {
    /// Nothing is recorded.
    Absent,
    /// This text describes the current index.
    Current(String),
    /// This text was the last to be stored, but an update or another tool has replaced the index
    /// since.
    Outdated(String),
}

/// The text for one index. An empty text means that there is no record.
pub(crate) struct Note {
    pub(crate) index: ContentHash,
    pub(crate) text: String,
}

/// The file's bytes: a line with the version, and for each note a line with its hash and length,
/// and its text.
pub(crate) fn encode(notes: &[Note]) -> Vec<u8> {
    let mut lines = vec![format!("{MAGIC}{VERSION}\n")];
    for Note { index, text } in notes {
        lines.push(format!("{index} {}\n{text}\n", text.len()));
    }
    lines.concat().into_bytes()
}

/// `None` if the file is damaged or of a later version.
fn decode(file: &[u8]) -> Option<Vec<Note>> {
    let file = str::from_utf8(file).ok()?;
    let mut rest = file
        .strip_prefix(MAGIC)?
        .strip_prefix(VERSION)?
        .strip_prefix('\n')?;
    let mut notes = Vec::new();
    while !rest.is_empty() {
        let (heading, body) = rest.split_once('\n')?;
        let (index, len) = heading.split_once(' ')?;
        let (text, after) = body.split_at_checked(len.parse().ok()?)?;
        notes.push(Note {
            index: index.parse().ok()?,
            text: text.to_owned(),
        });
        rest = after.strip_prefix('\n')?;
    }
    Some(notes)
}

impl Archive {
    /// Reads the record of this archive. Fails if the record file is damaged or was written by a
    /// newer version of gamearc.
    pub fn record(&self) -> Result<Record, Error> {
        let mut notes = self.notes()?;
        let index = ContentHash::of(self.index().source());
        if let Some(position) = notes.iter().rposition(|note| note.index == index) {
            let text = notes.swap_remove(position).text;
            return Ok(if text.is_empty() {
                Record::Absent
            } else {
                Record::Current(text)
            });
        }
        match notes.pop() {
            Some(last) if !last.text.is_empty() && !self.equals_backup() => {
                Ok(Record::Outdated(last.text))
            }
            _ => Ok(Record::Absent),
        }
    }

    /// Returns the text that was stored last, if the index that it describes has been replaced by
    /// the one before it or by the stock one, as a launcher does when it verifies the game's files.
    /// [`record`](Self::record) gives [`Record::Absent`] then. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn reverted_record(&self) -> Result<Option<String>, Error> {
        let last = self.notes()?.pop();
        let last = last.filter(|note| note.index != ContentHash::of(self.index().source()));
        // A commit that was killed before its switch leaves the same notes, and its staged index.
        let last = last.filter(|_| !has_staged_files(self.files().folder()));
        Ok(last.map(|note| note.text).filter(|text| !text.is_empty()))
    }

    /// Returns whether the last commit only carried the record over, and may have undone what that
    /// says. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn is_record_carried_over(&self) -> Result<bool, Error> {
        let notes = self.notes()?;
        let Some(carried) = notes.iter().find(|note| note.index == CARRIED_OVER) else {
            return Ok(false);
        };
        let index = ContentHash::of(self.index().source()).to_string();
        Ok(carried.text.split(' ').any(|listed| listed == index))
    }

    fn notes(&self) -> Result<Vec<Note>, Error> {
        self.require_on_disk()?;
        let path = self.files().record();
        match fs::read(&path) {
            Err(error) if error.io_error().kind() == ErrorKind::NotFound => Ok(Vec::new()),
            file => decode(&file?).ok_or(Error::BadRecord(path)),
        }
    }

    /// Whether the index is the backup's, as after a restore that was interrupted.
    fn equals_backup(&self) -> bool {
        let backup = FileBytes::open(self.files().backup());
        backup.is_ok_and(|backup| *backup == **self.index().source())
    }
}
