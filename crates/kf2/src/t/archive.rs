use std::fmt;
use std::path::Path;

use gamearc_core::Report;
use gamearc_core::fs::FileBytes;

use super::table::{MOST_SLOTS_IN_A_SECTOR, Table};
use super::{Builder, Checksum, Entry, SECTOR, ends_in_checksum};
use crate::error::{Error, Result};
use crate::role::{Catalogue, SEQUEL_TEXTURES};
use crate::{Kind, Warning, kind};

/// A T archive over any bytes: a slice, a vector or a mapped file.
#[derive(Clone)]
pub struct Archive<B = FileBytes> {
    bytes: B,
    pub(super) catalogue: Catalogue,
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
    /// Checks the table of slots, and reads no entry.
    pub fn parse(bytes: B) -> Result<Self> {
        Table::check(bytes.as_ref())?;
        Ok(Self {
            bytes,
            catalogue: Catalogue::Unknown,
        })
    }

    /// Says which of the game's files this is, such as `FDAT.T`, in any letter case.
    /// That gives entries their [roles](Entry::role), and edits their warnings about the game's buffers.
    pub fn with_name(mut self, file_name: &str) -> Self {
        let has_sequel_textures =
            || kind::identify(self.table().entry(SEQUEL_TEXTURES)).kind == Kind::Rtim;
        self.catalogue =
            Catalogue::named(file_name).checked(self.slot_count(), has_sequel_textures);
        self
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
        (slot < self.slot_count()).then(|| Entry {
            table: self.table(),
            catalogue: self.catalogue,
            slot,
        })
    }

    /// The entry with this [dense index](Entry::dense_index).
    pub fn get_dense(&self, index: usize) -> Option<Entry<'_>> {
        self.entries().filter(|entry| !entry.is_empty()).nth(index)
    }

    /// Every slot in order, empty ones included.
    pub fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = Entry<'_>> + DoubleEndedIterator + Clone {
        let (table, catalogue) = (self.table(), self.catalogue);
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
        let (mut faults, mut warnings) = (Vec::new(), Vec::new());
        let expects_checksums = self.expects_checksums();
        if !expects_checksums {
            warnings.push(Warning::NoChecksums);
        }
        if self.slot_count() > MOST_SLOTS_IN_A_SECTOR {
            warnings.push(Warning::LongTable {
                slots: self.slot_count(),
            });
        }
        for entry in self.entries() {
            let slot = entry.slot();
            match (entry.checksum(), entry.kind()) {
                (Checksum::Wrong { stored, computed }, _) if expects_checksums => {
                    faults.push(Error::WrongChecksum {
                        slot,
                        stored,
                        computed,
                    });
                }
                (_, Kind::Vb) if ends_in_checksum(entry.bytes()) => {
                    warnings.push(Warning::StampedSoundBody { slot });
                }
                (_, Kind::Raw) => {
                    let damage = kind::damage(entry.expected_role(), entry.bytes());
                    warnings.extend(damage.map(|cause| Warning::Unreadable {
                        slot,
                        cause: Box::new(cause),
                    }));
                }
                _ => {}
            }
        }
        if !self.trailing().is_empty() {
            warnings.push(Warning::TrailingBytes {
                len: self.trailing().len(),
            });
        }
        Report::new(faults, warnings)
    }

    /// Whether some sister games have checksums is not known. Several entries without any show such an archive.
    pub(crate) fn expects_checksums(&self) -> bool {
        let mut checked = self
            .entries()
            .map(Entry::checksum)
            .filter(|state| *state != Checksum::NotNeeded);
        self.catalogue != Catalogue::Unknown
            || checked.clone().nth(1).is_none()
            || checked.any(|state| state == Checksum::Valid)
    }

    /// Starts an edit. Entries that it does not touch keep their bytes, padding included.
    pub fn edit(self) -> Builder<B> {
        Builder::over(self)
    }
}

impl<B: AsRef<[u8]>> fmt::Debug for Archive<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive")
            .field("slots", &self.slot_count())
            .finish_non_exhaustive()
    }
}
