//! Telling an archive's format from its content.

use std::path::{Path, PathBuf};

use gamearc_core::fs::{FileBytes, find_ignoring_case, foreign_format};
use gamearc_core::text::wording::first_few;

use crate::folder::has_extension;
use crate::formats::{DRIVERS, Driver};
use crate::manifest::Kind;
use crate::warning::MOST_LISTED;
use crate::{Archive, Error};

/// These formats are recognised even if their features are off, so that the error can say so.
const SIGNATURES: [(&[u8], Kind); 2] = [(b"KFC", Kind::Kfc), (b"RFF\x1a", Kind::Rff)];

/// Opens an archive, a disc image or its cue sheet, or Enshrouded's folder or any file of its
/// archive.
///
/// The format is detected from the content. If the file is not an archive, is truncated or has an
/// unknown version, the error says which. For a zip file, a compressed disc image, or the folder of
/// Blood or King's Field, it also says what to do.
pub fn open(path: impl AsRef<Path>) -> Result<Archive, Error> {
    let path = path.as_ref();
    let opened = open_by_content(path);
    if opened.is_err()
        && let Some(start) = describe_game_folder(path)
    {
        let path = path.to_owned();
        return Err(Error::NotAnArchive { path, start });
    }
    opened
}

/// Like [`open`], for a file that is in memory. `name` is its file name. It decides the roles of
/// a T archive's slots, and appears in the error for an unknown format.
///
/// For Enshrouded this takes only the index, which is enough to list the entries. To read them too,
/// give all the files to `kfc::Archive::from_files`, and wrap the result in `Archive::Kfc`.
pub fn open_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Archive, Error> {
    let file = FileBytes::from_bytes(name, bytes);
    (driver_for(&file)?.open_bytes)(file)
}

fn open_by_content(path: &Path) -> Result<Archive, Error> {
    for driver in DRIVERS {
        if let Some(archive) = (driver.open_related)(path)? {
            return Ok(archive);
        }
    }
    let driver = driver_for(&FileBytes::open(path)?)?;
    (driver.open_file)(path)
}

fn driver_for(file: &FileBytes) -> Result<&'static Driver, Error> {
    for (signature, kind) in SIGNATURES {
        if file.starts_with(signature) {
            Driver::for_kind(kind)?;
        }
    }
    let driver = DRIVERS.iter().find(|driver| (driver.recognises)(file));
    driver.ok_or_else(|| Error::NotAnArchive {
        path: file.path().to_owned(),
        start: describe_file(file),
    })
}

/// Describes a file that is not an archive.
fn describe_file(bytes: &[u8]) -> String {
    if let Some(advice) = foreign_format(bytes) {
        return format!("it is {advice}");
    }
    match &bytes[..bytes.len().min(8)] {
        [] => "it is empty".to_owned(),
        start => format!("it starts with \"{}\"", start.escape_ascii()),
    }
}

/// If `folder` is that of a game whose archives are opened one by one, says which to give.
fn describe_game_folder(folder: &Path) -> Option<String> {
    if !files_with(folder, &["kfc"]).is_empty() {
        return None;
    }
    let archives = files_with(folder, &["rff"]);
    if !archives.is_empty() {
        let list = first_few(&archives, MOST_LISTED);
        return Some(format!(
            "it is a folder of Blood; give one of its archives: {list}"
        ));
    }
    let example = find_kings_field_file(folder)?;
    let example = example.strip_prefix(folder).ok()?.display();
    Some(format!(
        "it looks like a folder of King's Field; give a .T file or a disc image, such as {example}"
    ))
}

/// A T archive or a disc image in `folder`, or in its `CD/COM`, where the game keeps its own.
fn find_kings_field_file(folder: &Path) -> Option<PathBuf> {
    let cd = find_ignoring_case(folder, "CD").unwrap_or_else(|| folder.to_owned());
    let com = find_ignoring_case(&cd, "COM").unwrap_or(cd);
    for place in [folder, &com] {
        if let Some(name) = files_with(place, &["t", "cue", "iso"]).first() {
            return Some(place.join(name));
        }
    }
    None
}

/// The sorted names of the files directly in `folder` that have one of `extensions`.
fn files_with(folder: &Path, extensions: &[&str]) -> Vec<String> {
    let Ok(listing) = folder.read_dir() else {
        return Vec::new();
    };
    let mut names = Vec::new();
    for file in listing.flatten() {
        let path = file.path();
        if extensions.iter().any(|wanted| has_extension(&path, wanted)) && path.is_file() {
            names.push(file.file_name().to_string_lossy().into_owned());
        }
    }
    names.sort_unstable();
    names
}
