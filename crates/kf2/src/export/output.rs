//! Giving each exported file a safe name of its own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use gamearc_core::fs::OutputDir;
use gamearc_core::{SafeName, UniqueNames};

use crate::error::Result;
use crate::walk::ItemPath;

pub(super) struct Output {
    /// The root comes first.
    folders: Vec<(OutputDir, UniqueNames)>,
    /// Each folder's number, by its parent's and by the name of what it stands for.
    numbers: HashMap<(usize, String), usize>,
}

impl Output {
    pub fn create(root: &Path) -> Result<Self> {
        Ok(Self {
            folders: vec![(OutputDir::create(root)?, UniqueNames::new())],
            numbers: HashMap::new(),
        })
    }

    /// Writes the file for `item`, whose name is the item's followed by `ending`.
    pub fn write(&mut self, item: &ItemPath, ending: &str, bytes: &[u8]) -> Result<PathBuf> {
        let names: Vec<_> = item
            .file()
            .iter()
            .cloned()
            .chain(item.indices().iter().map(usize::to_string))
            .collect();
        // A folder with the archive's full name could not be made beside the archive.
        let shown = |level: usize| match names[level].rsplit_once('.') {
            Some((stem, _)) if level + 1 == item.file().len() && !stem.is_empty() => stem,
            _ => &names[level],
        };
        let (mut folder, last) = (0, names.len() - 1);
        for (level, name) in names[..last].iter().enumerate() {
            let key = (folder, name.clone());
            if !self.numbers.contains_key(&key) {
                let (parent, taken) = &mut self.folders[folder];
                let made = parent.subfolder(&taken.claim(SafeName::escape(shown(level))))?;
                self.numbers.insert(key.clone(), self.folders.len());
                self.folders.push((made, UniqueNames::new()));
            }
            folder = self.numbers[&key];
        }
        let (folder, taken) = &mut self.folders[folder];
        Ok(folder.write(
            &taken.claim(SafeName::escape(format!("{}{ending}", shown(last)))),
            bytes,
        )?)
    }
}
