//! Finding the mods in a folder or a zip, and sorting their files by what they are.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gamearc_core::ContentHash;
use gamearc_core::ContentHasher;
use gamearc_core::fs::{self, FileBytes, IoContext, files_below, foreign_format};

use super::manifest::{EXTENDED_MANIFEST, MANIFEST, ModInfo};
use super::source::{Source, is_one_of};
use crate::diff::{CONTENTS_FOLDER, TEXT_FOLDER};
use crate::{Error, Warning};

pub(super) const TEXTURES_FOLDER: &str = "textures";
pub(super) const SOUNDS_FOLDER: &str = "sounds";
/// The files of other loaders, mod sites and editors that are not documents.
const SIDE_FILES: &[&str] = &[
    EXTENDED_MANIFEST,
    "manifest.json",
    "config.json",
    ".luarc.json",
];
const SIDE_FOLDER: &str = "locales";
const LUA_MOD: &str =
    "a Lua mod, which needs its own loader; gamearc applies JSON documents and does not run code";

/// One mod.
#[derive(Debug, Clone)]
pub(super) struct Package {
    pub(super) info: ModInfo,
    /// The folder that holds its files. In a zip, the zip's path is followed by the path inside it.
    pub(super) root: PathBuf,
    /// Whether its `mod.json` gives the id, which otherwise comes from a file name.
    pub(super) has_own_id: bool,
    pub(super) documents: Vec<Source>,
    pub(super) texts: Vec<Source>,
    pub(super) textures: Vec<Source>,
    pub(super) sounds: Vec<Source>,
    pub(super) contents: Vec<Source>,
    manifests: Vec<Source>,
    /// What was noticed while its files were sorted.
    pub(super) warnings: Vec<Warning>,
}

/// The mods in the folder, zip or document at `path`.
pub(super) fn open(path: &Path, zip_limit: u64) -> Result<Vec<Package>, Error> {
    let is_folder = path.metadata().cannot("open", path)?.is_dir();
    // A pipe can be read only once, and cannot be opened again later.
    if !is_folder && !path.is_file() {
        let source = Source::in_memory(path.to_owned(), fs::read(path)?);
        return Ok(vec![Package::of_document(source)]);
    }
    let mut absolute = std::path::absolute(path).cannot("open", path)?;
    if absolute.file_name().is_none() {
        absolute = path.canonicalize().cannot("open", path)?;
    }
    let mut packages = if is_folder {
        let files = files_below(path)?.into_iter();
        let files = files.map(|relative| Source::on_disk(path.join(relative)));
        let name = absolute.file_name().unwrap_or_default().to_string_lossy();
        find_mods(path, &name, files.collect())?
    } else {
        open_file(path, zip_limit)?
    };
    for package in &mut packages {
        package.info.source = Some(absolute.clone());
    }
    Ok(packages)
}

fn open_file(path: &Path, zip_limit: u64) -> Result<Vec<Package>, Error> {
    let not_a_mod = |what| {
        let path = path.to_owned();
        Err(Error::NotAMod { path, what })
    };
    if is_one_of(path.extension(), &["lua"]) {
        return not_a_mod(LUA_MOD);
    }
    let file = FileBytes::open(path)?;
    // The last two mark a zip that was meant to be split, and fitted into one part.
    let signatures = [b"PK\x03\x04", b"PK\x07\x08", b"PK00"];
    if signatures.iter().any(|start| file.starts_with(*start)) {
        return open_zip(path, &file, zip_limit);
    }
    match foreign_format(&file) {
        Some(what) => not_a_mod(what),
        None => Ok(vec![Package::of_document(Source::on_disk(path.to_owned()))]),
    }
}

#[cfg(feature = "zip")]
pub(super) fn open_zip(path: &Path, zip: &[u8], limit: u64) -> Result<Vec<Package>, Error> {
    let files = super::zip::unpack(zip, limit).map_err(|reason| Error::Zip {
        path: path.to_owned(),
        reason,
    })?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    from_files(path, &name, files)
}

#[cfg(not(feature = "zip"))]
pub(super) fn open_zip(_: &Path, _: &[u8], _: u64) -> Result<Vec<Package>, Error> {
    Err(Error::FeatureOff("zip"))
}

/// The mods among `files`, whose paths are relative to `path`.
pub(super) fn from_files(
    path: &Path,
    name: &str,
    files: BTreeMap<PathBuf, Vec<u8>>,
) -> Result<Vec<Package>, Error> {
    let mut root = path.to_owned();
    let mut name = name.to_owned();
    if let Some(top) = top_folder(&files) {
        root.push(top);
        name = top.to_string_lossy().into_owned();
    }
    let files = files.into_iter();
    let files = files.map(|(inside, bytes)| Source::in_memory(path.join(inside), bytes));
    find_mods(&root, &name, files.collect())
}

/// The one folder that holds all of `files`, unless its name has a meaning within a mod.
fn top_folder(files: &BTreeMap<PathBuf, Vec<u8>>) -> Option<&Path> {
    let top = Path::new(files.keys().next()?.iter().next()?);
    let holds_all = files
        .keys()
        .all(|path| path.starts_with(top) && path != top);
    let own_folders = [TEXT_FOLDER, TEXTURES_FOLDER, SOUNDS_FOLDER, CONTENTS_FOLDER];
    (holds_all && !is_one_of(top.file_name(), &own_folders)).then_some(top)
}

/// One mod for each `mod.json` among `files`, which are in the folder `base` that is called `name`.
fn find_mods(base: &Path, name: &str, files: Vec<Source>) -> Result<Vec<Package>, Error> {
    let manifests = files
        .iter()
        .filter(|file| file.has_name(&[MANIFEST]) && !file.has_type());
    let roots = manifests.filter_map(|file| file.file.parent());
    let mut by_root: BTreeMap<_, _> = roots.map(|root| (root.to_owned(), Vec::new())).collect();
    let sole_root = by_root
        .keys()
        .next()
        .filter(|_| by_root.len() == 1)
        .cloned();
    let has_manifests = !by_root.is_empty();

    let mut strays = Vec::new();
    for file in files {
        let root = file
            .file
            .ancestors()
            .find(|folder| by_root.contains_key(*folder));
        let mut root = root.map(Path::to_owned);
        if root.is_none() && has_manifests {
            // A README or a screenshot beside a mod is not part of it, but a document still
            // applies.
            match classify(&file, base) {
                Class::Document if !file.has_type() => {
                    strays.push(file);
                    continue;
                }
                Class::Other | Class::Manifest | Class::Script => continue,
                _ => root.clone_from(&sole_root),
            }
        }
        by_root
            .entry(root.unwrap_or_else(|| base.to_owned()))
            .or_default()
            .push(file);
    }
    if by_root.is_empty() {
        by_root.insert(base.to_owned(), Vec::new());
    }

    let mut packages: Vec<Package> = Vec::new();
    let mut lua_mods = Vec::new();
    let mut roots_by_id = BTreeMap::new();
    for (root, files) in by_root {
        let folder_name = root.file_name().filter(|_| root != base);
        let name = folder_name.map_or(name.into(), |name| name.to_string_lossy());
        let Some(package) = Package::sort(&root, &name, files)? else {
            lua_mods.push(root);
            continue;
        };
        if let Some(other) = roots_by_id.insert(package.info.id.clone(), root.clone()) {
            let id = package.info.id;
            let folders = Box::new([other, root]);
            return Err(Error::DuplicateMod { id, folders });
        }
        packages.push(package);
    }
    let Some(first) = packages.first_mut() else {
        let path = lua_mods.into_iter().next().unwrap_or_default();
        return Err(Error::NotAMod {
            path,
            what: LUA_MOD,
        });
    };
    let strays: Vec<_> = strays.iter().map(|file| file.file.to_path_buf()).collect();
    first.warnings.extend(ignored(
        &strays,
        "it has no `$type`, and is not in a folder with a mod.json",
    ));
    first.warnings.extend(ignored(
        &lua_mods,
        "it is a Lua mod, and gamearc does not run Lua code",
    ));
    Ok(packages)
}

enum Class {
    Manifest,
    Document,
    Text,
    Texture,
    Sound,
    Content,
    Script,
    /// It looks as if it were meant to apply, and does not for this reason.
    Unusable(&'static str),
    Other,
}

fn classify(file: &Source, root: &Path) -> Class {
    let is_below = |folder: &str| {
        let inside = file.file.strip_prefix(root).ok().and_then(Path::parent);
        inside.is_some_and(|inside| inside.iter().any(|part| is_one_of(Some(part), &[folder])))
    };
    if file.has_extension(&["json", "jsonc"]) {
        let without_type = if file.has_name(&[MANIFEST, EXTENDED_MANIFEST]) {
            Class::Manifest
        } else if file.is_directly_in(TEXT_FOLDER) {
            Class::Text
        } else if file.has_name(SIDE_FILES) || is_below(SIDE_FOLDER) {
            Class::Other
        } else {
            return Class::Document;
        };
        return if file.has_type() {
            Class::Document
        } else {
            without_type
        };
    }
    let is_picture = file.has_extension(&["png", "dds"]);
    let is_sound = file.has_extension(&["wav"]);
    let is_with_assets = is_below(TEXTURES_FOLDER) || is_below(SOUNDS_FOLDER);
    if is_picture && file.is_directly_in(TEXTURES_FOLDER) {
        Class::Texture
    } else if is_sound && file.is_directly_in(SOUNDS_FOLDER) {
        Class::Sound
    } else if file.has_extension(&["bin"]) && file.is_directly_in(CONTENTS_FOLDER) {
        Class::Content
    } else if file.has_extension(&["lua"]) {
        Class::Script
    } else if is_with_assets && (is_picture || is_sound) {
        Class::Unusable(
            "a picture must be directly in `textures`, and a sound directly in `sounds`",
        )
    } else if is_with_assets && file.has_extension(&["jpg", "jpeg", "tga", "ogg", "mp3", "flac"]) {
        Class::Unusable("a texture must be a PNG or DDS file, and a sound a WAV file")
    } else {
        Class::Other
    }
}

impl Package {
    fn empty(id: String, root: &Path) -> Self {
        Self {
            info: ModInfo::named(id),
            root: root.to_owned(),
            has_own_id: false,
            documents: Vec::new(),
            texts: Vec::new(),
            textures: Vec::new(),
            sounds: Vec::new(),
            contents: Vec::new(),
            manifests: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn of_document(source: Source) -> Self {
        let mut package = Self::empty(source.stem(), &source.file);
        package.documents.push(source);
        package
    }

    /// The mod of `files`, which is called `name` unless it says otherwise. `None` for a Lua mod.
    fn sort(root: &Path, name: &str, files: Vec<Source>) -> Result<Option<Self>, Error> {
        let mut package = Self::empty(name.to_owned(), root);
        let mut scripts = Vec::new();
        let mut unusable = BTreeMap::<_, Vec<_>>::new();
        for file in files {
            match classify(&file, root) {
                Class::Manifest if file.file.parent() == Some(root) => package.manifests.push(file),
                Class::Document => package.documents.push(file),
                Class::Text => package.texts.push(file),
                Class::Texture => package.textures.push(file),
                Class::Sound => package.sounds.push(file),
                Class::Content => package.contents.push(file),
                Class::Script => scripts.push(file.file.to_path_buf()),
                Class::Unusable(reason) => unusable
                    .entry(reason)
                    .or_default()
                    .push(file.file.to_path_buf()),
                Class::Manifest | Class::Other => {}
            }
        }

        let assets = [
            &package.texts,
            &package.textures,
            &package.sounds,
            &package.contents,
        ];
        if assets.iter().all(|files| files.is_empty()) {
            if !scripts.is_empty() && !package.documents.iter().any(Source::has_type) {
                return Ok(None);
            }
            if package.documents.is_empty() {
                package.warnings.push(Warning::EmptyMod(root.to_owned()));
            }
        }
        package
            .warnings
            .extend(ignored(&scripts, "gamearc does not run Lua code"));
        for (reason, files) in unusable {
            package.warnings.extend(ignored(&files, reason));
        }
        package.has_own_id = package
            .info
            .read_manifests(&package.manifests, &mut package.warnings)?;
        Ok(Some(package))
    }

    /// A hash of the names and the bytes of all files that have an effect.
    pub(super) fn digest(&self) -> Result<ContentHash, Error> {
        let groups = [
            &self.manifests,
            &self.documents,
            &self.texts,
            &self.textures,
            &self.sounds,
            &self.contents,
        ];
        let mut hasher = ContentHasher::new();
        for file in groups.into_iter().flatten() {
            let inside = file.file.strip_prefix(&self.root).ok();
            let inside = inside.or_else(|| file.file.file_name().map(Path::new));
            for part in inside.into_iter().flatten() {
                hasher.update(part.as_encoded_bytes());
                hasher.update(b"/");
            }
            hasher.update(file.hash()?.to_string().as_bytes());
        }
        Ok(hasher.finish())
    }
}

/// One warning for all of `files`, if there are any.
pub(super) fn ignored(files: &[PathBuf], reason: &'static str) -> Option<Warning> {
    Some(Warning::IgnoredFiles {
        first: files.first()?.clone(),
        count: files.len(),
        reason,
    })
}
