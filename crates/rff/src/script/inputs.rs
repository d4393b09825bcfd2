//! Finding files by their DOS paths: backslashes, any letter case, wildcards, names cut to 8.3.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use gamearc_core::fs::is_stray_file;

use crate::Name;
use crate::name::split;

/// The part of `path` after its last separator.
pub(super) fn file_name(path: &[u8]) -> &[u8] {
    let mut parts = path.rsplit(|byte| matches!(byte, b'\\' | b'/'));
    parts.next().unwrap_or_default()
}

/// A folder's names in capitals, each with its spellings there, sorted.
type Listing = BTreeMap<String, Vec<OsString>>;

/// Finds files. It caches each folder's names, so that thousands of statements do not list it
/// thousands of times.
#[derive(Default)]
pub(super) struct Inputs {
    listings: HashMap<PathBuf, Listing>,
}

impl Inputs {
    /// The files that `path` names from the first of `bases` that has any, sorted by name.
    pub(super) fn find(&mut self, bases: &[impl AsRef<Path>], path: &[u8]) -> Vec<PathBuf> {
        for base in bases {
            let files = self.find_from(base.as_ref(), path);
            if !files.is_empty() {
                return files;
            }
        }
        Vec::new()
    }

    fn find_from(&mut self, base: &Path, path: &[u8]) -> Vec<PathBuf> {
        let text = String::from_utf8_lossy(path).replace('\\', "/");
        let name_start = text.rfind('/').map_or(0, |slash| slash + 1);
        let (folders, name) = text.split_at(name_start);

        let mut folder = base.to_owned();
        for component in Path::new(folders).components() {
            let written = component.as_os_str();
            let name = written.to_string_lossy();
            let mut spelling = self.spelling(&folder, &name);
            if spelling.is_none()
                && let Some(cut) = cut_to_fit(&name)
            {
                spelling = self.spelling(&folder, &cut);
            }
            folder.push(spelling.as_deref().unwrap_or(written));
        }
        let mut names = self.matching_names(&folder, name);
        if names.is_empty()
            && let Some(cut) = cut_to_fit(name)
        {
            names = self.matching_names(&folder, &cut);
        }
        let paths = names.into_iter().map(|name| folder.join(name));
        paths.filter(|path| path.is_file()).collect()
    }

    /// The names in `folder` that match `pattern`, which need not have a wildcard.
    fn matching_names(&mut self, folder: &Path, pattern: &str) -> Vec<OsString> {
        if !pattern.contains(['*', '?']) {
            // To DOS, `NAME.` is `NAME`.
            return Vec::from_iter(self.spelling(folder, pattern.trim_end_matches('.')));
        }
        let pattern = pattern.to_uppercase();
        let mut names = Vec::new();
        for (name, spellings) in self.listing(folder) {
            if matches(pattern.as_bytes(), name.as_bytes()) && !is_stray_file(&spellings[0]) {
                names.push(spellings[0].clone());
            }
        }
        names
    }

    /// The spelling of `name` in `folder`. An exact match is preferred.
    fn spelling(&mut self, folder: &Path, name: &str) -> Option<OsString> {
        let spellings = self.listing(folder).get(&name.to_uppercase())?;
        let exact = spellings.iter().find(|spelling| *spelling == name);
        exact.or(spellings.first()).cloned()
    }

    fn listing(&mut self, folder: &Path) -> &Listing {
        let cached = self.listings.entry(folder.to_owned());
        cached.or_insert_with(|| list(folder))
    }
}

/// `name` cut to 8.3, if it is longer. DOS does so when it opens a file, and scripts rely on it.
fn cut_to_fit(name: &str) -> Option<String> {
    if Name::query(name.as_bytes()).is_some() {
        return None;
    }
    String::from_utf8(Name::cut(name.as_bytes()).to_bytes()).ok()
}

/// Lists `folder`. One that cannot be read counts as empty, so its files are reported as missing.
fn list(folder: &Path) -> Listing {
    let mut listing = Listing::new();
    let Ok(entries) = folder.read_dir() else {
        return listing;
    };
    let mut names: Vec<_> = entries.flatten().map(|entry| entry.file_name()).collect();
    names.sort_unstable();
    for name in names {
        let capitals = name.to_string_lossy().to_uppercase();
        listing.entry(capitals).or_default().push(name);
    }
    listing
}

/// Whether `name` matches `pattern`. As in DOS, the stem and the extension are matched separately.
fn matches(pattern: &[u8], name: &[u8]) -> bool {
    let (stem_pattern, extension_pattern) = split(pattern);
    let (stem, extension) = split(name);
    part_matches(stem_pattern, stem) && part_matches(extension_pattern, extension)
}

/// Matches a stem or an extension: `*` takes all the rest, and `?` one character or none.
fn part_matches(pattern: &[u8], part: &[u8]) -> bool {
    for (at, &wanted) in pattern.iter().enumerate() {
        match wanted {
            b'*' => return true,
            b'?' => {}
            _ if part.get(at) == Some(&wanted) => {}
            _ => return false,
        }
    }
    part.len() <= pattern.len()
}
