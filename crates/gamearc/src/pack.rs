//! The reverse of extracting.

use std::path::Path;

use gamearc_core::{Job, fs};

use crate::folder::{Folder, has_extension};
use crate::formats::{self, Packed};
use crate::manifest::{self, Kind, Manifest};
use crate::{Archive, Error, Warning};

/// Packs the `folder` that [`Archive::extract`] wrote into the archive at `path`, with the files
/// that were edited, added and deleted since. Without edits, an RFF, T or MIX comes back byte for
/// byte. Without a manifest, the folder's files become a new RFF.
///
/// The archive is written whole or not at all. An existing KFC archive is patched, so that it can
/// be restored. Stray files such as `Thumbs.db` are ignored, and no file outside the folder is read.
pub fn pack(
    folder: impl AsRef<Path>,
    path: impl AsRef<Path>,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let path = path.as_ref();
    let mut folder = Folder::list(folder.as_ref(), path)?;
    let manifest = match folder.take(manifest::FILE_NAME) {
        Some(file) => Some(Manifest::open(&file)?),
        None => None,
    };
    let kind = manifest
        .as_ref()
        .map_or(Kind::Rff, |manifest| manifest.kind);
    let target = open_target(path, kind)?;
    if let Some(archive) = &target
        && archive.kind() != kind
        && kind != Kind::Disc
    {
        let reason = format!("it is in another format, {}", archive.description());
        let path = path.to_owned();
        return Err(Error::WrongTarget { path, reason });
    }
    #[cfg(feature = "kfc")]
    if let Some(manifest) = &manifest
        && kind == Kind::Kfc
    {
        return match target {
            Some(Archive::Kfc(archive)) => formats::kfc::patch(manifest, folder, *archive, job),
            _ => formats::kfc::create(manifest, folder, path, job),
        };
    }
    let packed = build(manifest.as_ref(), folder, target.as_ref(), job)?;
    // Windows does not replace a file that is mapped.
    drop(target);
    fs::replace(path, &packed.bytes)?;
    Ok(packed.warnings)
}

/// Opens the archive that packing will replace. Any other file is an error, unless it has an
/// extension of the format, as it could be what is being repaired.
fn open_target(path: &Path, kind: Kind) -> Result<Option<Archive>, Error> {
    let cause = match crate::open(path) {
        Ok(archive) => return Ok(Some(archive)),
        Err(cause) => cause,
    };
    let extensions: &[_] = match kind {
        Kind::Rff => &["rff"],
        Kind::T => &["t"],
        Kind::Mix => &["mix", "d"],
        Kind::Kfc | Kind::Disc => &[],
    };
    let has_data = path
        .metadata()
        .is_ok_and(|file| file.is_file() && file.len() > 0);
    if !has_data
        || extensions
            .iter()
            .any(|extension| has_extension(path, extension))
    {
        return Ok(None);
    }
    Err(Error::WrongTarget {
        path: path.to_owned(),
        reason: cause.to_string(),
    })
}

/// Builds a single-file archive in memory. `target` supplies what was not extracted.
fn build(
    manifest: Option<&Manifest>,
    folder: Folder,
    target: Option<&Archive>,
    job: &Job<'_>,
) -> Result<Packed, Error> {
    let Some(manifest) = manifest else {
        #[cfg(feature = "rff")]
        return formats::rff::pack(None, folder, target.and_then(Archive::as_rff), job);
        #[cfg(not(feature = "rff"))]
        return Err(Error::FeatureOff("rff"));
    };
    match manifest.kind {
        #[cfg(feature = "rff")]
        Kind::Rff => formats::rff::pack(
            Some(manifest),
            folder,
            target.and_then(Archive::as_rff),
            job,
        ),
        #[cfg(not(feature = "rff"))]
        Kind::Rff => Err(Error::FeatureOff("rff")),
        #[cfg(feature = "kf2")]
        Kind::T => formats::kf2::t::pack(manifest, folder, target.and_then(Archive::as_t)),
        #[cfg(feature = "kf2")]
        Kind::Mix => formats::kf2::mix::pack(manifest, folder, target.and_then(Archive::as_mix)),
        #[cfg(not(feature = "kf2"))]
        Kind::T | Kind::Mix => Err(Error::FeatureOff("kf2")),
        // With its feature, a KFC archive is packed without coming here.
        Kind::Kfc => Err(Error::FeatureOff("kfc")),
        Kind::Disc => {
            let reason = "disc images cannot be written; build one with a tool such as mkpsxiso";
            Err(manifest.fault(reason))
        }
    }
}
