//! Writing a T archive.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::staging::{stage_pieces, write_pieces};

use super::store::{EditedSlot, is_new_sound_body};
use super::{Archive, SECTOR, Store};
use crate::error::{Result, count_u16};
use crate::game::catalogue::Catalogue;
use crate::game::framing::table::{MOST_SLOTS_IN_A_SECTOR, table_len};
use crate::raw;
use crate::warning::Warning;

/// What the caller gave for one slot.
struct Edit {
    bytes: Vec<u8>,
    store: Store,
}

/// An archive that is ready to be written.
struct Plan<'a> {
    /// The header, each entry, and the trailing bytes.
    pieces: Vec<Cow<'a, [u8]>>,
    warnings: Vec<Warning>,
}

/// A new T archive, or changes to one. Nothing is checked or written before
/// [`finish`](Self::finish), [`write_to`](Self::write_to) or [`save`](Self::save).
pub struct Builder<B = Vec<u8>> {
    source: Option<Archive<B>>,
    catalogue: Catalogue,
    slot_count: usize,
    edits: BTreeMap<usize, Edit>,
    header_sectors: u16,
    header_padding: Vec<u8>,
    /// `None` for the trailing bytes of the source.
    trailing: Option<Vec<u8>>,
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Starts an edit. Entries that it does not touch keep their bytes, padding included.
    pub fn edit(self) -> Builder<B> {
        Builder {
            catalogue: self.catalogue,
            slot_count: self.slot_count(),
            header_sectors: self.header_sectors(),
            header_padding: self.header_padding().to_vec(),
            source: Some(self),
            ..Builder::empty()
        }
    }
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

    /// Says which of the game's files this is, as [`Archive::with_name`] does.
    pub fn set_name(&mut self, file_name: &str) -> &mut Self {
        self.catalogue = Catalogue::named(file_name);
        self
    }

    /// Puts a file into `slot`, as [`Store::Auto`] says. Slots are added up to that one if needed.
    pub fn set(&mut self, slot: usize, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.set_as(slot, bytes, Store::Auto)
    }

    /// Like [`set`](Self::set), but `store` decides the padding and the checksum. Empty `bytes`
    /// make an empty slot.
    pub fn set_as(&mut self, slot: usize, bytes: impl Into<Vec<u8>>, store: Store) -> &mut Self {
        self.slot_count = self.slot_count.max(slot.saturating_add(1));
        let bytes = bytes.into();
        self.edits.insert(slot, Edit { bytes, store });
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

    /// Makes the header at least `sectors` long, and ends it with `padding`. A table that grows
    /// overwrites the padding. Use this to restore what [`Archive::header_sectors`] and
    /// [`Archive::header_padding`] returned.
    pub fn set_header(&mut self, sectors: u16, padding: impl Into<Vec<u8>>) -> &mut Self {
        self.header_sectors = sectors;
        self.header_padding = padding.into();
        self
    }

    /// Sets the bytes after the last slot.
    pub fn set_trailing(&mut self, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.trailing = Some(bytes.into());
        self
    }

    /// Returns the archive's bytes and any warnings.
    ///
    /// Fails past 65,535 slots or sectors, or if bytes for a whole entry are not whole sectors.
    pub fn finish(mut self) -> Result<(Vec<u8>, Vec<Warning>)> {
        let plan = self.plan()?;
        Ok((plan.pieces.concat(), plan.warnings))
    }

    /// Like [`finish`](Self::finish), into any writer, which is flushed at the end. Unedited entries
    /// go straight from the source to `out`, so `out` must not be the source's own file.
    ///
    /// Everything is checked before the first byte is written. A failure of `out` is an
    /// [`Error::File`](crate::Error::File).
    ///
    /// ```
    /// let mut builder = gamearc_kf2::t::Builder::new();
    /// builder.push("first entry");
    /// let mut out = Vec::new(); // or a socket, or an entry of a zip file
    /// builder.write_to(&mut out)?;
    /// assert_eq!(out.len(), 2 * 2048);
    /// # Ok::<(), gamearc_kf2::Error>(())
    /// ```
    pub fn write_to(mut self, out: impl Write) -> Result<Vec<Warning>> {
        let plan = self.plan()?;
        write_pieces(&plan.pieces, out)?;
        Ok(plan.warnings)
    }

    /// Writes the archive to `path` atomically. `path` may be the file that is being edited.
    ///
    /// A new archive without a name takes the name of the file. Fails as [`finish`](Self::finish)
    /// does, or if the file cannot be replaced.
    pub fn save(mut self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        let path = path.as_ref();
        if self.source.is_none() && self.catalogue == Catalogue::Unknown {
            self.set_name(&path.file_name().unwrap_or_default().to_string_lossy());
        }
        let plan = self.plan()?;
        let staged = stage_pieces(&plan.pieces, path)?;
        let mut warnings = plan.warnings;
        drop(plan.pieces);
        // The source must be unmapped before its file is replaced.
        drop(self);
        warnings.extend(staged.commit()?.map(Warning::ReplacedLink));
        Ok(warnings)
    }

    /// Turns the edits, which it uses up, into the pieces of the file.
    fn plan(&mut self) -> Result<Plan<'_>> {
        let slots = count_u16("slots for a T archive", self.slot_count)?;
        let mut edits = std::mem::take(&mut self.edits);
        let source = self.source.as_ref();
        let catalogue = self.final_catalogue();
        let archive_has_checksums =
            catalogue != Catalogue::Unknown || source.is_none_or(Archive::expects_checksums);
        let mut warnings = Vec::new();
        if self.slot_count > MOST_SLOTS_IN_A_SECTOR {
            warnings.push(Warning::LongTable {
                slots: self.slot_count,
            });
        }

        let mut entries: Vec<Cow<'_, [u8]>> = Vec::with_capacity(self.slot_count);
        for slot in 0..self.slot_count {
            let old = source
                .and_then(|source| source.get(slot))
                .filter(|old| !old.is_empty());
            let Some(edit) = edits.remove(&slot) else {
                entries.push(old.map(|old| old.bytes().into()).unwrap_or_default());
                continue;
            };
            let role = catalogue.role(slot, &edit.bytes);
            let previous = entries.last().map(Cow::as_ref).unwrap_or_default();
            let edited = EditedSlot {
                slot,
                old,
                role,
                is_sound_body: is_new_sound_body(&edit.bytes, previous, old, role),
                archive_has_checksums,
            };
            let entry = edited.entry(edit.bytes, edit.store)?;
            edited.warn(&entry, &mut warnings);
            entries.push(entry);
        }

        let trailing = self.trailing.as_deref().or(source.map(Archive::trailing));
        let mut pieces = vec![self.header(slots, &entries)?.into()];
        pieces.append(&mut entries);
        pieces.push(trailing.unwrap_or_default().into());
        Ok(Plan { pieces, warnings })
    }

    /// The catalogue to store by. A source has checked its own name; a new one is checked here.
    fn final_catalogue(&self) -> Catalogue {
        let is_of_source = self
            .source
            .as_ref()
            .is_some_and(|source| source.catalogue == self.catalogue);
        if !is_of_source && self.catalogue.is_of_sister_game(self.slot_count) {
            Catalogue::Unknown
        } else {
            self.catalogue
        }
    }

    /// The sectors before `entries`: their table, written over the header's padding.
    fn header(&self, slots: u16, entries: &[Cow<'_, [u8]>]) -> Result<Vec<u8>> {
        let padding = &self.header_padding;
        let least_len = usize::from(self.header_sectors) * SECTOR;
        let padding_end = least_len.max(padding.len().next_multiple_of(SECTOR));
        let len = padding_end.max(table_len(slots.into()).next_multiple_of(SECTOR));
        let entries_len: usize = entries.iter().map(|entry| entry.len()).sum();
        count_u16("sectors for a T archive", (len + entries_len) / SECTOR)?;

        let mut sector = (len / SECTOR) as u16;
        let mut table = vec![slots, sector];
        for entry in entries {
            sector += (entry.len() / SECTOR) as u16;
            table.push(sector);
        }
        let table: Vec<u8> = raw::bytes_of(&table).collect();

        let mut header = vec![0; len];
        header[padding_end - padding.len()..padding_end].copy_from_slice(padding);
        header[..table.len()].copy_from_slice(&table);
        Ok(header)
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
