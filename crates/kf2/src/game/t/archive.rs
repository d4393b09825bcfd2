//! Reading a T archive.

use std::fmt;
use std::path::Path;

use gamearc_core::Report;
use gamearc_core::fs::FileBytes;

use super::{Checksum, Entry, SECTOR, uses_checksums};
use crate::error::{Error, Result};
use crate::game::catalogue::{Catalogue, SEQUEL_TEXTURES};
use crate::game::detect;
use crate::game::framing::checksum::ends_in_checksum;
use crate::game::framing::table::{MOST_SLOTS_IN_A_SECTOR, Table};
use crate::game::nesting::Nesting;
use crate::kind::Kind;
use crate::warning::Warning;

/// A T archive over any bytes: a slice, a vector or a mapped file.
#[derive(Clone)]
pub struct Archive<B = FileBytes> {
    bytes: B,
    pub(super) catalogue: Catalogue,
    pub(crate) nesting: Nesting,
}

impl Archive<FileBytes> {
    /// Maps and parses the file at `path`, and gives the archive [its name](Self::with_name).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let archive = Self::parse(FileBytes::open(path)?).map_err(|cause| cause.in_file(path))?;
        Ok(archive.with_name(&path.file_name().unwrap_or_default().to_string_lossy()))
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Checks the table of slots, and reads no entry. Fails if the table is out of order, or
    /// reaches past the end of the bytes.
    pub fn parse(bytes: B) -> Result<Self> {
        let file = bytes.as_ref();
        Table::check(file).map_err(|cause| cause.or_foreign(file))?;
        Ok(Self {
            bytes,
            catalogue: Catalogue::Unknown,
            nesting: Nesting::default(),
        })
    }

    /// Sets the name of the game's file that this is, such as `FDAT.T`, in any letter case. The
    /// name gives entries their [roles](Entry::role), and enables the warnings about the game's
    /// buffers in an edit.
    pub fn with_name(mut self, file_name: &str) -> Self {
        self.catalogue = Catalogue::named(file_name);
        if self.catalogue.is_of_sister_game(self.slot_count()) {
            let textures = self.table().entry(SEQUEL_TEXTURES);
            self.catalogue = match detect::identify(textures).kind {
                Kind::Rtim => Catalogue::SequelFdat,
                _ => Catalogue::Unknown,
            };
        }
        self
    }

    /// The same archive over a slice, for an edit that must not consume it.
    #[doc(hidden)]
    pub fn borrowed(&self) -> Archive<&[u8]> {
        Archive {
            bytes: self.bytes.as_ref(),
            catalogue: self.catalogue,
            nesting: self.nesting.clone(),
        }
    }

    /// What its entries know about the game. `FDAT.T` supplies its own textures.
    pub(crate) fn nesting_for_entries(&self) -> Nesting {
        let mut nesting = self.nesting.clone();
        if self.catalogue == Catalogue::Fdat && nesting.fdat.is_none() {
            nesting.fdat = Some(self.bytes.as_ref().into());
        }
        nesting
    }

    fn table(&self) -> Table<'_> {
        Table(self.bytes.as_ref())
    }

    /// What the archive was parsed from.
    pub fn source(&self) -> &B {
        &self.bytes
    }

    /// The number of slots, empty ones included.
    pub fn slot_count(&self) -> usize {
        self.table().slots()
    }

    /// The entry in `slot`, which may be empty; `None` past the last slot.
    pub fn get(&self, slot: usize) -> Option<Entry<'_>> {
        (slot < self.slot_count()).then(|| self.entry(slot))
    }

    fn entry(&self, slot: usize) -> Entry<'_> {
        Entry {
            table: self.table(),
            catalogue: self.catalogue,
            slot,
        }
    }

    /// The entry with this [dense index](Entry::dense_index).
    pub fn get_dense(&self, index: usize) -> Option<Entry<'_>> {
        self.entries().filter(|entry| !entry.is_empty()).nth(index)
    }

    /// Every slot in order, empty ones included.
    pub fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = Entry<'_>> + DoubleEndedIterator + Clone {
        // The iterator holds these and not `self`, so that it is `Send` whatever the bytes are.
        let table = self.table();
        let catalogue = self.catalogue;
        (0..table.slots()).map(move |slot| Entry {
            table,
            catalogue,
            slot,
        })
    }

    /// The sectors before the first slot. The game's archives have one.
    pub fn header_sectors(&self) -> u16 {
        (self.table().start(0) / SECTOR) as u16
    }

    /// The bytes between the table and the first slot. In the game's archives they are zeros.
    pub fn header_padding(&self) -> &[u8] {
        self.table().header_padding()
    }

    /// The bytes after the last slot. The game's archives have none.
    pub fn trailing(&self) -> &[u8] {
        &self.bytes.as_ref()[self.table().end()..]
    }

    /// Checks every checksum, and that each entry can be read as the format that it should have.
    pub fn verify(&self) -> Report<Error, Warning> {
        let mut faults = Vec::new();
        let mut warnings = Vec::new();
        let expects_checksums = self.expects_checksums();
        if !expects_checksums {
            warnings.push(Warning::NoChecksums);
        }
        let slots = self.slot_count();
        if slots > MOST_SLOTS_IN_A_SECTOR {
            warnings.push(Warning::LongTable { slots });
        }
        for entry in self.entries() {
            if expects_checksums && let Err(fault) = entry.verify_checksum() {
                faults.push(fault);
            } else if let Some(warning) = content_warning(entry) {
                warnings.push(warning);
            }
        }
        let len = self.trailing().len();
        if len > 0 {
            warnings.push(Warning::TrailingBytes { len });
        }
        Report::new(faults, warnings)
    }

    /// Whether entries should end in checksums. They should, unless the archive has none of the
    /// game's names and several entries without any: some sister games may not use them.
    pub(crate) fn expects_checksums(&self) -> bool {
        if self.catalogue != Catalogue::Unknown {
            return true;
        }
        let mut without_checksum = 0;
        for entry in self.entries() {
            match entry.checksum() {
                Checksum::Valid => return true,
                Checksum::Wrong { .. } => without_checksum += 1,
                Checksum::NotNeeded => {}
            }
        }
        uses_checksums(0, without_checksum)
    }
}

/// The warning about the contents of an entry whose checksum is acceptable, if there is one.
fn content_warning(entry: Entry<'_>) -> Option<Warning> {
    let slot = entry.slot();
    match entry.kind() {
        Kind::Vb if ends_in_checksum(entry.bytes()) => Some(Warning::StampedSoundBody { slot }),
        Kind::Raw => {
            let cause = Box::new(detect::damage(entry.expected_role(), entry.bytes())?);
            Some(Warning::Unreadable { slot, cause })
        }
        _ => None,
    }
}

impl<B: AsRef<[u8]>> fmt::Debug for Archive<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive")
            .field("slots", &self.slot_count())
            .finish_non_exhaustive()
    }
}
