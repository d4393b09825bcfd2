use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::{self, IoContext};

use super::Archive;
use super::plan::Plan;
use crate::Warning;
use crate::error::Result;
use crate::role::Catalogue;

/// How bytes become an entry.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Store {
    /// Whole sectors that end in a valid checksum, or in the slot's old one, are an [`Entry`](Self::Entry).
    /// Anything else is a [`Payload`](Self::Payload).
    #[default]
    Auto,
    /// A file, to be padded to whole sectors. A checksum follows the padding, unless the file is a sound body or
    /// the edited archive is of a sister game that has no checksums.
    Payload,
    /// A file, to be padded and given a checksum whatever it is.
    PayloadWithChecksum,
    /// A file, to be padded only.
    PayloadWithoutChecksum,
    /// Whole sectors, whose last word is overwritten with their checksum. A sound body is left as it is.
    Entry,
    /// Whole sectors, to be stored exactly as they are.
    Verbatim,
}

/// A new T archive, or changes to one. Nothing is checked or written before [`finish`](Self::finish) or
/// [`save`](Self::save).
pub struct Builder<B = Vec<u8>> {
    pub(super) source: Option<Archive<B>>,
    pub(super) catalogue: Catalogue,
    pub(super) slot_count: usize,
    pub(super) edits: BTreeMap<usize, (Vec<u8>, Store)>,
    pub(super) header_sectors: u16,
    pub(super) header_padding: Vec<u8>,
    pub(super) trailing: Option<Vec<u8>>,
}

impl Builder {
    /// An archive without slots.
    pub fn new() -> Self {
        Self::empty()
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl<B: AsRef<[u8]>> Builder<B> {
    fn empty() -> Self {
        Self {
            source: None,
            catalogue: Catalogue::Unknown,
            slot_count: 0,
            edits: BTreeMap::new(),
            header_sectors: 1,
            header_padding: Vec::new(),
            trailing: None,
        }
    }

    pub(super) fn over(source: Archive<B>) -> Self {
        Self {
            catalogue: source.catalogue,
            slot_count: source.slot_count(),
            header_sectors: source.header_sectors(),
            header_padding: source.header_padding().to_vec(),
            source: Some(source),
            ..Self::empty()
        }
    }

    /// Says which of the game's files this is, as [`Archive::with_name`] does.
    pub fn set_name(&mut self, file_name: &str) -> &mut Self {
        self.catalogue = Catalogue::named(file_name);
        self
    }

    /// Puts a file into `slot`, as [`Store::Auto`] says. Slots are added up to that one if needed.
    pub fn set(&mut self, slot: usize, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.set_as(slot, bytes, Store::Auto)
    }

    /// Like [`set`](Self::set), with the padding and checksum in the caller's hands. No bytes make an empty slot.
    pub fn set_as(&mut self, slot: usize, bytes: impl Into<Vec<u8>>, store: Store) -> &mut Self {
        self.slot_count = self.slot_count.max(slot.saturating_add(1));
        self.edits.insert(slot, (bytes.into(), store));
        self
    }

    /// Puts a file into a new last slot, and returns that slot's number.
    pub fn push(&mut self, bytes: impl Into<Vec<u8>>) -> usize {
        let slot = self.slot_count;
        self.set(slot, bytes);
        slot
    }

    /// Empties `slot`, adding slots up to it if needed. The other slots keep their numbers.
    pub fn clear(&mut self, slot: usize) -> &mut Self {
        self.set(slot, Vec::new())
    }

    /// Makes the header at least `sectors` long and ends it in `padding`, over which a growing table is written.
    /// This puts back what [`Archive::header_sectors`] and [`Archive::header_padding`] gave.
    pub fn set_header(&mut self, sectors: u16, padding: impl Into<Vec<u8>>) -> &mut Self {
        (self.header_sectors, self.header_padding) = (sectors, padding.into());
        self
    }

    /// Sets the bytes after the last slot.
    pub fn set_trailing(&mut self, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.trailing = Some(bytes.into());
        self
    }

    /// The archive's bytes, and what the user should know about them.
    pub fn finish(mut self) -> Result<(Vec<u8>, Vec<Warning>)> {
        let plan = Plan::of(&mut self)?;
        Ok((plan.pieces.concat(), plan.warnings))
    }

    /// Writes the archive to `path`, whole or not at all. That may be the file that is being edited.
    ///
    /// A new archive without a name takes the name of the file.
    pub fn save(mut self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        let path = path.as_ref();
        if self.source.is_none() && self.catalogue == Catalogue::Unknown {
            self.set_name(&path.file_name().unwrap_or_default().to_string_lossy());
        }
        // The closure owns the builder, so the source is unmapped before its file is replaced.
        fs::replace_with(path, move |file| {
            let plan = Plan::of(&mut self)?;
            plan.pieces
                .iter()
                .try_for_each(|piece| file.write_all(piece))
                .cannot("write", path)?;
            Ok(plan.warnings)
        })
    }
}

impl<B> fmt::Debug for Builder<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edited = self.edits.keys();
        f.debug_struct("Builder")
            .field("slots", &self.slot_count)
            .field("edited", &edited)
            .finish_non_exhaustive()
    }
}
