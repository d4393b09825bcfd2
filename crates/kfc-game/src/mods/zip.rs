//! A mod in a zip file. Nothing of it is ever written to the disk.

use std::io::{Cursor, Read};
use std::path::{Component, Path, PathBuf};

use gamearc_core::fs::{FileBytes, is_stray_file};
use zip::ZipArchive;

use super::package::{Package, Source};
use crate::Error;

/// Folders with a meaning of their own, which are never just the folder around a mod.
const OWN_FOLDERS: [&str; 4] = ["text", "textures", "sounds", "contents"];

impl Package {
    pub(super) fn open_zip(zip: &FileBytes, limit: u64) -> Result<Self, Error> {
        let path = zip.path();
        let mut files = unpack(zip, limit).map_err(|reason| Error::Zip {
            path: path.to_owned(),
            reason,
        })?;
        files.sort_by(|(a, _), (b, _)| a.cmp(b));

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

/// Each file's path and bytes, or what is wrong with the zip.
fn unpack(zip: &[u8], limit: u64) -> Result<Vec<(PathBuf, Vec<u8>)>, String> {
    let mut archive = ZipArchive::new(Cursor::new(zip))
        .map_err(|cause| format!("not a readable zip file: {cause}"))?;
    let mut files = Vec::new();
    let mut room = limit;
    for number in 0..archive.len() {
        let entry = archive.by_index(number).map_err(|cause| {
            format!("its file {number} cannot be read ({cause}); unpack the zip first")
        })?;
        let name = entry
            .name()
            .map_err(|cause| format!("its file {number} has no readable name: {cause}"))?;
        // Windows PowerShell writes backslashes.
        let name = name.replace('\\', "/");
        let path = PathBuf::from(&name);
        let stays_inside = path
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        if !stays_inside || name.contains(':') || entry.is_symlink() {
            return Err(format!("{name:?} is a link, or leads out of the zip"));
        }
        let path: PathBuf = path
            .components()
            .filter(|part| *part != Component::CurDir)
            .collect();
        if name.ends_with('/') || path.iter().any(is_stray_file) {
            continue;
        }

        let too_large = || {
            format!(
                "it unpacks to more than the limit of {limit} bytes; unpack it, and give the \
                 folder"
            )
        };
        let stated = entry.size();
        room = room.checked_sub(stated).ok_or_else(too_large)?;
        let mut bytes = Vec::new();
        let read = entry.take(stated.saturating_add(1)).read_to_end(&mut bytes);
        read.map_err(|cause| format!("{name:?} is damaged: {cause}"))?;
        if bytes.len() as u64 != stated {
            return Err(format!(
                "{name:?} does not have the size that the zip states"
            ));
        }
        files.push((path, bytes));
    }
    Ok(files)
}
