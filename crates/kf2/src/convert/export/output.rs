//! Writing the exported files, and the record by which an import tells which were edited.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use gamearc_core::SafeName;
use gamearc_core::fs::{FileError, OutputDir};

use super::products::NewFile;
use crate::convert::inventory::{Origin, Record};
use crate::error::Result;
use crate::game::walk::ItemPath;

pub(super) struct Output {
    root: OutputDir,
    /// The folders that were made, by their paths below the root.
    folders: HashMap<Vec<SafeName>, OutputDir>,
    record: Record,
}

impl Output {
    pub fn create(root: &Path) -> Result<Self> {
        Ok(Self {
            root: OutputDir::create(root)?,
            folders: HashMap::new(),
            // Files of an earlier export may stay. A record that cannot be read is replaced.
            record: Record::load(root).unwrap_or_default(),
        })
    }

    /// Writes a file that was made from `item`.
    pub fn write(&mut self, item: &ItemPath, file: &NewFile) -> Result<PathBuf> {
        let claimed = &file.output.name;
        let folder = self.folder(&claimed.folders)?;
        let path = folder.write(&claimed.name, &file.bytes)?;
        let origin = Origin::new(item, file.output.part);
        self.record
            .set_exported(&claimed.path(), origin, file.fingerprint);
        Ok(path)
    }

    pub fn save_record(&self) -> Result<(), FileError> {
        self.record.save(self.root.path())
    }

    /// The folder at `path` below the root, which is made on first use.
    fn folder(&mut self, path: &[SafeName]) -> Result<OutputDir> {
        let [parents @ .., name] = path else {
            return Ok(self.root.clone());
        };
        if let Some(known) = self.folders.get(path) {
            return Ok(known.clone());
        }
        let folder = self.folder(parents)?.subfolder(name)?;
        self.folders.insert(path.to_vec(), folder.clone());
        Ok(folder)
    }
}
