//! The reverse of extracting.

use std::path::Path;

use gamearc_core::Job;

use crate::folder::Folder;
use crate::manifest::{self, Kind, Manifest};
use crate::{Archive, Error, Warning, formats};

/// Packs the `folder` that [`Archive::extract`] wrote into the archive at `path`, with the files that were edited,
/// added and deleted since. Without edits, an RFF, T or MIX comes back byte for byte. Without a manifest, the folder's
/// files become a new RFF.
///
/// The result lands whole or not at all. An existing KFC archive is patched, so that it can be restored. Litter such as
/// `Thumbs.db` is ignored, and no file outside the folder is read.
pub fn pack(
    folder: impl AsRef<Path>,
    path: impl AsRef<Path>,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let path = path.as_ref();
    let mut folder = Folder::list(folder.as_ref(), path)?;
    let Some(manifest) = folder.take(manifest::FILE_NAME) else {
        #[cfg(feature = "rff")]
        return formats::rff::pack(None, folder, path, job);
        #[cfg(not(feature = "rff"))]
        return Err(Error::FeatureOff("rff"));
    };
    let (manifest, kind) = Manifest::open(&manifest)?;
    match kind {
        #[cfg(feature = "kfc")]
        Kind::Kfc => formats::kfc::pack(&manifest, folder, path, job),
        #[cfg(not(feature = "kfc"))]
        Kind::Kfc => Err(Error::FeatureOff("kfc")),
        #[cfg(feature = "rff")]
        Kind::Rff => formats::rff::pack(Some(&manifest), folder, path, job),
        #[cfg(not(feature = "rff"))]
        Kind::Rff => Err(Error::FeatureOff("rff")),
        #[cfg(feature = "kf2")]
        Kind::T => formats::kf2::pack_t(&manifest, folder, path),
        #[cfg(feature = "kf2")]
        Kind::Mix => formats::kf2::pack_mix(&manifest, folder, path),
        #[cfg(not(feature = "kf2"))]
        Kind::T | Kind::Mix => Err(Error::FeatureOff("kf2")),
        Kind::Disc => {
            Err(manifest
                .fault("disc images cannot be written; build one with a tool such as mkpsxiso"))
        }
    }
}

/// The archive that packing will replace, if `pick` takes it for one of the right format.
///
/// Any other file is an error, as a slip in the path must not cost a game its files. Only one with one of the format's
/// `extensions` may fail to open, as it could be what is being repaired.
pub(crate) fn replaced<T>(
    path: &Path,
    extensions: &[&str],
    pick: impl FnOnce(Archive) -> Option<T>,
) -> Result<Option<T>, Error> {
    let archive = match crate::open(path) {
        Ok(archive) => archive,
        Err(cause) => {
            let has_data = path
                .metadata()
                .is_ok_and(|file| file.is_file() && file.len() > 0);
            let is_named_so = path.extension().is_some_and(|found| {
                extensions
                    .iter()
                    .any(|extension| found.eq_ignore_ascii_case(extension))
            });
            return if has_data && !is_named_so {
                Err(Error::WrongTarget {
                    path: path.to_owned(),
                    reason: cause.to_string(),
                })
            } else {
                Ok(None)
            };
        }
    };
    let reason = format!("it is in another format, {}", archive.description());
    pick(archive).map(Some).ok_or_else(|| Error::WrongTarget {
        path: path.to_owned(),
        reason,
    })
}
