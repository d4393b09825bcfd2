//! A mod in a zip file. Nothing of it is ever written to the disk.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use flate2::bufread::DeflateDecoder;
use gamearc_core::fs::{FileBytes, is_stray_file};
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipSliceArchive};

use super::package::{Package, Source};
use crate::Error;

/// Folders with a meaning of their own, which are never just the folder around a mod.
const OWN_FOLDERS: [&str; 4] = ["text", "textures", "sounds", "contents"];

impl Package {
    pub(super) fn open_zip(zip: &FileBytes, limit: u64) -> Result<Self, Error> {
        let path = zip.path();
        let files = unpack(zip, limit).map_err(|reason| Error::Zip {
            path: path.to_owned(),
            reason,
        })?;

        let mut root = path.to_owned();
        let mut name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        if let Some(top) = top_folder(&files) {
            root.push(top);
            name = top.to_string_lossy().into_owned();
        }
        let sources = files
            .into_iter()
            .map(|(inside, bytes)| Source::in_memory(path.join(inside), bytes));
        Self::sort(&root, &name, sources)
    }
}

/// The one folder that holds all of `files`, if there is such a one.
fn top_folder(files: &[(PathBuf, Vec<u8>)]) -> Option<&Path> {
    let (first, _) = files.first()?;
    let top = Path::new(first.iter().next()?);
    let holds_all = files
        .iter()
        .all(|(path, _)| path.starts_with(top) && path != top);
    let is_own = OWN_FOLDERS
        .iter()
        .any(|own| top.as_os_str().eq_ignore_ascii_case(own));
    (holds_all && !is_own).then_some(top)
}

/// Each file's path and bytes in the order of the paths, or what is wrong with the zip.
fn unpack(zip: &[u8], limit: u64) -> Result<Vec<(PathBuf, Vec<u8>)>, String> {
    let unreadable = |cause| format!("not a readable zip file: {cause}");
    let too_large = || {
        format!(
            "it unpacks to more than the limit of {limit} bytes; unpack it, and give the folder"
        )
    };
    let archive = ZipArchive::from_slice(zip).map_err(unreadable)?;
    let mut files = BTreeMap::new();
    let mut room = limit;
    for entry in archive.entries() {
        let entry = entry.map_err(unreadable)?;
        // Windows PowerShell writes backslashes.
        let name = String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/");
        let path = path_inside(&name).filter(|_| !entry.mode().is_symlink());
        let path = path.ok_or_else(|| format!("{name:?} is a link, or leads out of the zip"))?;
        if name.ends_with('/') || path.iter().any(is_stray_file) {
            continue;
        }
        let size = entry.uncompressed_size_hint();
        room = room.checked_sub(size).ok_or_else(too_large)?;
        let bytes = inflate(&archive, &entry).map_err(|reason| format!("{name:?} {reason}"))?;
        if files.insert(path, bytes).is_some() {
            return Err(format!("it holds {name:?} twice"));
        }
    }
    Ok(files.into_iter().collect())
}

/// The path that an entry's `name` stands for, unless it leads out of the zip.
fn path_inside(name: &str) -> Option<PathBuf> {
    if name.contains(':') {
        return None;
    }
    let mut path = PathBuf::new();
    for part in Path::new(name).components() {
        match part {
            Component::Normal(part) => path.push(part),
            Component::CurDir => {}
            _ => return None,
        }
    }
    Some(path)
}

/// An entry's bytes, of which no more are made than the zip states.
fn inflate(
    archive: &ZipSliceArchive<&[u8]>,
    entry: &ZipFileHeaderRecord<'_>,
) -> Result<Vec<u8>, String> {
    if entry.flags().is_encrypted() {
        return Err("has a password; unpack the zip first".to_owned());
    }
    let stored = archive.get_entry(entry.wayfinder());
    let stored = stored.map_err(|cause| format!("is damaged: {cause}"))?;
    let decoder: Box<dyn Read> = match entry.compression_method() {
        CompressionMethod::STORE => Box::new(stored.data()),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(stored.data())),
        other => return Err(format!("is compressed with {other}; unpack the zip first")),
    };
    let size = entry.uncompressed_size_hint();
    let mut bytes = Vec::new();
    stored
        .verifying_reader(decoder)
        .take(size.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|cause| format!("is damaged: {cause}"))?;
    if bytes.len() as u64 != size {
        return Err("does not have the size that the zip states".to_owned());
    }
    Ok(bytes)
}
