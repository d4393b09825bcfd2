//! Telling an archive's format from its content.

use std::path::Path;

use gamearc_core::fs::FileBytes;

use crate::{Archive, Error};

/// Opens an archive, a disc image or its cue sheet, or Enshrouded's folder or any file of its
/// archive.
///
/// The format is told by the content. A file that is no archive, is cut short or is of an unknown
/// version gives an error that says which.
pub fn open(path: impl AsRef<Path>) -> Result<Archive, Error> {
    let path = path.as_ref();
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
        None if crate::folder::has_extension(path, "cue") => Kind::Cue,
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
    match &bytes[..bytes.len().min(8)] {
        [] => "it is empty".to_owned(),
        start => format!("it starts with \"{}\"", start.escape_ascii()),
    }
}
