//! Telling an archive's format from its content.

use std::path::{Path, PathBuf};

use gamearc_core::fs::{FileBytes, find_ignoring_case, foreign_format};

use crate::folder::has_extension;
use crate::warning::list_some;
use crate::{Archive, Error};

/// Opens an archive, a disc image or its cue sheet, or Enshrouded's folder or any file of its
/// archive.
///
/// The format is told by the content. A file that is no archive, is cut short or is of an unknown
/// version gives an error that says which. For a zip file, a compressed disc image, or the
/// folder of Blood or King's Field, it says what to do.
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

/// Like [`open`], for a file that is in memory. `name` is its file name, which messages use and
/// which tells a T archive's catalogue.
///
/// Of Enshrouded's archive, this takes just the index, which lists the entries. To read them too,
/// give all the files to `kfc::Archive::from_files`, and wrap that in `Archive::Kfc`.
pub fn open_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Archive, Error> {
    let bytes = bytes.into();
    if bytes.starts_with(b"KFC") {
        return open_index(name, bytes);
    }
    let file = FileBytes::from_bytes(name, bytes);
    if file.starts_with(b"RFF\x1a") {
        #[cfg(feature = "rff")]
        return Ok(Archive::Rff(gamearc_rff::Archive::parse(file)?.into()));
        #[cfg(not(feature = "rff"))]
        return Err(Error::FeatureOff("rff"));
    }
    #[cfg(feature = "kf2")]
    if let Some(kind) = gamearc_kf2::Kind::detect(&file) {
        return parse_kings_field(name, kind, file);
    }
    Err(Error::NotAnArchive {
        path: name.into(),
        start: describe_file(&file),
    })
}

#[cfg(feature = "kfc")]
fn open_index(name: &str, bytes: Vec<u8>) -> Result<Archive, Error> {
    let files = [(Path::new(name).with_extension("kfc"), bytes)];
    let archive = gamearc_kfc::Archive::from_files(files, gamearc_kfc::Options::new())?;
    Ok(Archive::Kfc(archive.into()))
}

#[cfg(not(feature = "kfc"))]
fn open_index(_: &str, _: Vec<u8>) -> Result<Archive, Error> {
    Err(Error::FeatureOff("kfc"))
}

#[cfg(feature = "kf2")]
fn parse_kings_field(
    name: &str,
    kind: gamearc_kf2::Kind,
    file: FileBytes,
) -> Result<Archive, Error> {
    use gamearc_kf2::{Kind, disc, mix, t};

    let file_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    match kind {
        Kind::T => Ok(Archive::T(
            t::Archive::parse(file)?.with_name(file_name).into(),
        )),
        Kind::Disc => Ok(Archive::Disc(disc::Disc::parse(file)?.into())),
        Kind::Cue => Err(Error::NotAnArchive {
            path: name.into(),
            start: "it is a cue sheet; give the bytes of the image that it names".to_owned(),
        }),
        _ => Ok(Archive::Mix(mix::Archive::parse(file)?.into())),
    }
}

fn open_by_content(path: &Path) -> Result<Archive, Error> {
    #[cfg(feature = "kfc")]
    if let Some(archive) = crate::formats::kfc::open(path)? {
        return Ok(Archive::Kfc(archive.into()));
    }
    let file = FileBytes::open(path)?;
    if file.starts_with(b"RFF\x1a") {
        #[cfg(feature = "rff")]
        return Ok(Archive::Rff(gamearc_rff::Archive::open(path)?.into()));
        #[cfg(not(feature = "rff"))]
        return Err(Error::FeatureOff("rff"));
    }
    #[cfg(not(feature = "kfc"))]
    if file.starts_with(b"KFC") {
        return Err(Error::FeatureOff("kfc"));
    }
    #[cfg(feature = "kf2")]
    if let Some(archive) = open_kings_field(&file)? {
        return Ok(archive);
    }
    Err(Error::NotAnArchive {
        path: path.to_owned(),
        start: describe_file(&file),
    })
}

/// `None` if the file is in none of King's Field II's formats.
#[cfg(feature = "kf2")]
fn open_kings_field(file: &FileBytes) -> Result<Option<Archive>, Error> {
    use gamearc_kf2::{Kind, disc, mix, t};

    let path = file.path();
    let kind = match Kind::detect(file) {
        Some(kind) => kind,
        // The reader of cue sheets can say what is wrong with it.
        None if has_extension(path, "cue") => Kind::Cue,
        None => return Ok(None),
    };
    let archive = match kind {
        Kind::T => Archive::T(t::Archive::open(path)?.into()),
        Kind::Disc | Kind::Cue => Archive::Disc(disc::Disc::open(path)?.into()),
        _ => Archive::Mix(mix::Archive::open(path)?.into()),
    };
    Ok(Some(archive))
}

/// Says what can be said about a file that is no archive.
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
        let list = list_some(&archives);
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
