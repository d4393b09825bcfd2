//! The reverse of extracting.

use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::{self, FileBytes};

use crate::folder::Folder;
use crate::formats::{self, Packed};
use crate::guard::Guard;
use crate::manifest::{self, Kind, Manifest};
use crate::{Archive, Error, Warning, grouping};

/// How [`pack_with`] differs from [`pack`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct PackOptions {
    force: bool,
}

impl PackOptions {
    /// What [`pack`] does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Packs even where the target holds something that the folder never knew. What is lost is
    /// then told by [`Warning::Dropped`] or [`Warning::Overwritten`].
    ///
    /// A KFC folder still replaces no file that does not open as a KFC archive.
    pub fn force(mut self, force: bool) -> Self {
        self.force = force;
        self
    }
}

/// Packs the `folder` that [`Archive::extract`] wrote into the archive at `path`, with the files
/// that were edited, added and deleted since. Without edits, an RFF, T or MIX comes back byte for
/// byte. Without a manifest, the folder's files become a new RFF.
///
/// A disc's folder is packed into an image that exists, or its cue sheet. Files that differ are
/// replaced there, and none can be added or removed.
///
/// The archive is written whole or not at all. An existing KFC archive is patched, so that it can
/// be restored. Stray files such as `Thumbs.db` are ignored, and no file outside the folder is
/// read. The folder's hidden `.gamearc-record` is updated, if it can be written.
///
/// # Errors
///
/// - [`Error::WrongTarget`] if packing would destroy something that the folder neither was
///   extracted from nor has packed: another archive, entries that were added or changed by other
///   means, or a file that cannot be read as this format. [`pack_with`] can force it.
/// - [`Error::NotExtracted`] if the folder holds only some entries, and `path` lacks the others.
/// - [`Error::Manifest`] and [`Error::Unpackable`] for mistakes in the folder.
pub fn pack(
    folder: impl AsRef<Path>,
    path: impl AsRef<Path>,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    pack_with(folder, path, &PackOptions::new(), job)
}

/// Like [`pack`], with options.
pub fn pack_with(
    folder: impl AsRef<Path>,
    path: impl AsRef<Path>,
    options: &PackOptions,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let root = folder.as_ref();
    let path = path.as_ref();
    let mut folder = Folder::list(root, path)?;
    let manifest = match folder.take(manifest::FILE_NAME) {
        Some(file) => Some(Manifest::open(&file)?),
        None => None,
    };
    let guard = Guard::new(root, manifest.is_some(), path, options.force);
    let warnings = match &manifest {
        #[cfg(feature = "kf2")]
        Some(manifest) if manifest.kind == Kind::Disc => {
            pack_disc(manifest, folder, path, guard, job)?
        }
        #[cfg(feature = "kfc")]
        Some(manifest) if manifest.kind == Kind::Kfc => {
            pack_kfc(manifest, folder, path, guard, job)?
        }
        _ => pack_single_file(manifest.as_ref(), folder, path, guard, job)?,
    };
    Ok(grouping::warnings(warnings))
}

/// What lies at the path that a folder is packed to.
enum Target {
    Nothing,
    /// An archive of the folder's format.
    Archive(Archive),
    /// Something else. The text says what.
    Other(String),
}

impl Target {
    fn open(path: &Path, kind: Kind) -> Self {
        let has_data = path
            .metadata()
            .is_ok_and(|file| file.is_file() && file.len() > 0);
        match crate::open(path) {
            Ok(archive) if archive.kind() == kind => Self::Archive(archive),
            Ok(archive) => Self::Other(format!(
                "it is in another format, {}",
                archive.description()
            )),
            Err(cause) if has_data => Self::Other(format!("it does not open ({cause})")),
            Err(_) => Self::Nothing,
        }
    }

    fn archive(&self) -> Option<&Archive> {
        match self {
            Self::Archive(archive) => Some(archive),
            _ => None,
        }
    }
}

#[cfg(feature = "kfc")]
fn pack_kfc(
    manifest: &Manifest,
    folder: Folder,
    path: &Path,
    guard: Guard,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    match Target::open(path, Kind::Kfc) {
        Target::Archive(Archive::Kfc(archive)) => {
            formats::kfc::patch(manifest, folder, *archive, guard, job)
        }
        // An archive of several files cannot take another's place in one step, even by force.
        Target::Other(reason) => Err(Error::WrongTarget {
            path: path.to_owned(),
            reason,
        }),
        _ => formats::kfc::create(manifest, folder, path, guard, job),
    }
}

#[cfg(feature = "kf2")]
fn pack_disc(
    manifest: &Manifest,
    folder: Folder,
    path: &Path,
    guard: Guard,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let found = match Target::open(path, Kind::Disc) {
        Target::Archive(Archive::Disc(disc)) => {
            return formats::kf2::disc::pack(manifest, folder, *disc, path, guard, job);
        }
        Target::Other(reason) => reason,
        _ => "there is no disc image".to_owned(),
    };
    // The folder has neither the licence data nor the layout of the sectors.
    Err(Error::WrongTarget {
        path: path.to_owned(),
        reason: format!("{found}; a disc's files are packed into its image, or a copy of that"),
    })
}

/// Packs an RFF, T or MIX.
fn pack_single_file(
    manifest: Option<&Manifest>,
    folder: Folder,
    path: &Path,
    mut guard: Guard,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let kind = manifest.map_or(Kind::Rff, |manifest| manifest.kind);
    let target = Target::open(path, kind);
    let built = build(manifest, folder, target.archive(), job);
    if let Target::Other(reason) = &target
        && !is_folders_own(path, built.as_ref().ok(), &guard)
    {
        guard.check_wrong_target(reason.clone())?;
    }
    // Windows does not replace a file that is mapped.
    drop(target);

    let packed = built?;
    job.check_cancelled()?;
    guard.check_change(packed.change)?;
    guard.remember_file(&packed.bytes);
    let mut warnings = guard.finish();
    let link = fs::replace_in_folder(path, &packed.bytes)?;
    warnings.extend(link.map(Warning::ReplacedLink));
    warnings.extend(packed.warnings);
    Ok(warnings)
}

/// Whether the file at `path`, which does not open as the folder's format, is one that the folder
/// wrote, or the very archive that is being packed, cut short.
fn is_folders_own(path: &Path, packed: Option<&Packed>, guard: &Guard) -> bool {
    let Ok(file) = FileBytes::open(path) else {
        return false;
    };
    guard.knows_file(&file) || packed.is_some_and(|packed| packed.bytes.starts_with(&file))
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
        // These two come here only without their features.
        Kind::Disc => Err(Error::FeatureOff("kf2")),
        Kind::Kfc => Err(Error::FeatureOff("kfc")),
    }
}
