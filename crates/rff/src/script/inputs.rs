//! Finding files by their DOS paths: backslashes, any letter case, wildcards.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use gamearc_core::fs::is_litter;

use crate::name::split;

fn is_separator(byte: u8) -> bool {
    matches!(byte, b'\\' | b'/')
}

pub(super) fn file_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| is_separator(byte))
        .next()
        .unwrap_or_default()
}

/// Remembers each folder's names, so that thousands of statements do not list it thousands of times.
#[derive(Default)]
pub(super) struct Inputs {
    /// For each folder, its spellings of each name in capitals.
    folders: HashMap<PathBuf, BTreeMap<String, Vec<OsString>>>,
}

impl Inputs {
    /// The files that `path` names from `base`, sorted by name.
    pub(super) fn find(&mut self, base: &Path, path: &[u8]) -> Vec<PathBuf> {
        let text = String::from_utf8_lossy(path).replace('\\', "/");
        let (folders, name) = text.split_at(text.rfind('/').map_or(0, |slash| slash + 1));
        let mut folder = base.to_owned();
        for component in Path::new(folders).components() {
            let spelled = self.spelling(&folder, &component.as_os_str().to_string_lossy());
            folder.push(spelled.as_deref().unwrap_or(component.as_os_str()));
        }
        let names: Vec<_> = if name.contains(['*', '?']) {
            let pattern = name.to_uppercase();
            let matching = self
                .names(&folder)
                .iter()
                .filter(|(name, _)| matches(pattern.as_bytes(), name.as_bytes()));
            matching
                .map(|(_, spellings)| spellings[0].clone())
                .filter(|name| !is_litter(name))
                .collect()
        } else {
            // To DOS, `NAME.` is `NAME`.
            self.spelling(&folder, name.trim_end_matches('.'))
                .into_iter()
                .collect()
        };
        names
            .into_iter()
            .map(|name| folder.join(name))
            .filter(|path| path.is_file())
            .collect()
    }

    /// How `folder` spells `name`. The exact spelling wins.
    fn spelling(&mut self, folder: &Path, name: &str) -> Option<OsString> {
        let spellings = self.names(folder).get(&name.to_uppercase())?;
        spellings
            .iter()
            .find(|spelling| *spelling == name)
            .or(spellings.first())
            .cloned()
    }

    fn names(&mut self, folder: &Path) -> &BTreeMap<String, Vec<OsString>> {
        self.folders.entry(folder.to_owned()).or_insert_with(|| {
            let mut listed: Vec<_> = folder
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.file_name())
                .collect();
            listed.sort_unstable();
            let mut names = BTreeMap::<_, Vec<_>>::new();
            for name in listed {
                names
                    .entry(name.to_string_lossy().to_uppercase())
                    .or_default()
                    .push(name);
            }
            names
        })
    }
}

/// As in DOS, name and extension match apart, `*` takes the rest of its part, and `?` one character or none.
fn matches(pattern: &[u8], name: &[u8]) -> bool {
    let part_matches = |pattern: &[u8], part: &[u8]| {
        let fixed = pattern
            .split(|&byte| byte == b'*')
            .next()
            .unwrap_or_default();
        let agrees = fixed
            .iter()
            .enumerate()
            .all(|(at, wanted)| *wanted == b'?' || part.get(at) == Some(wanted));
        agrees && (fixed.len() < pattern.len() || part.len() <= fixed.len())
    };
    let ((stem_pattern, extension_pattern), (stem, extension)) = (split(pattern), split(name));
    part_matches(stem_pattern, stem) && part_matches(extension_pattern, extension)
}
