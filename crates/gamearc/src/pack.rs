//! The reverse of extracting.

use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::{self, FileBytes};

use crate::folder::Folder;
use crate::formats::{Driver, Format};
use crate::guard::{Change, Guard};
use crate::manifest::{self, Kind, Manifest};
use crate::{Error, Warning, grouping};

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

    /// Packs even if that overwrites entries that the folder was not extracted from and has not
    /// packed. [`Warning::Dropped`] or [`Warning::Overwritten`] then says what was lost.
    ///
    /// Even so, a KFC folder never replaces a file that does not open as a KFC archive.
    pub fn force(mut self, force: bool) -> Self {
        self.force = force;
        self
    }
}

/// Packs the `folder` that [`extract`](crate::Archive::extract) wrote into the archive at `path`,
/// with the files that were edited, added and deleted since. Without edits, an RFF, T or MIX
/// comes back byte for byte. Without a manifest, the folder's files become a new RFF.
///
/// A disc's folder is packed into an image that exists, or its cue sheet. Files that differ are
/// replaced there, and none can be added or removed.
///
/// The archive is written atomically. An existing KFC archive is patched, so that it can be
/// restored. Stray files such as `Thumbs.db` are ignored, and no file outside the folder is read.
/// The folder's hidden `.gamearc-record` is updated, if it can be written.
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
    // Plain files become an RFF, because no other format can be built from names alone.
    let kind = manifest
        .as_ref()
        .map_or(Kind::Rff, |manifest| manifest.kind);
    let request = Request {
        guard: Guard::new(root, manifest.is_some(), path, options.force),
        manifest: manifest.as_ref(),
        folder,
        path,
        job,
    };
    let warnings = (Driver::for_kind(kind)?.pack)(request)?;
    Ok(grouping::warnings(warnings))
}

/// A folder that is to be packed.
pub(crate) struct Request<'a> {
    pub(crate) manifest: Option<&'a Manifest>,
    /// Its files, without the manifest.
    pub(crate) folder: Folder,
    /// Where the archive goes.
    pub(crate) path: &'a Path,
    pub(crate) guard: Guard,
    pub(crate) job: &'a Job<'a>,
}

impl<'a> Request<'a> {
    /// The manifest, for a format that is chosen only by one.
    pub(crate) fn required_manifest(&self) -> Result<&'a Manifest, Error> {
        self.manifest.ok_or_else(|| Error::Manifest {
            path: manifest::FILE_NAME.into(),
            reason: "it is missing".to_owned(),
        })
    }
}

/// What is at the path that a folder is packed to.
pub(crate) enum Target<F> {
    Nothing,
    /// An archive of the folder's format.
    Archive(F),
    /// Something else. The text says what.
    Other(String),
}

impl<F: Format> Target<F> {
    pub(crate) fn open(path: &Path) -> Self {
        let has_data = path
            .metadata()
            .is_ok_and(|file| file.is_file() && file.len() > 0);
        match crate::open(path).map(F::from_any) {
            Ok(Ok(archive)) => Self::Archive(archive),
            Ok(Err(other)) => {
                Self::Other(format!("it is in another format, {}", other.description()))
            }
            Err(cause) if has_data => Self::Other(format!("it cannot be opened ({cause})")),
            Err(_) => Self::Nothing,
        }
    }
}

/// An archive of one file that was built from a folder, and is not written yet.
pub(crate) struct Packed {
    pub(crate) bytes: Vec<u8>,
    pub(crate) change: Change,
    pub(crate) warnings: Vec<Warning>,
}

/// Packs a format of one file. `build` makes it in memory, and is given the archive that will be
/// replaced, which supplies what was not extracted.
pub(crate) fn single_file<F: Format>(
    request: Request<'_>,
    build: impl FnOnce(Folder, Option<&F>) -> Result<Packed, Error>,
) -> Result<Vec<Warning>, Error> {
    let Request {
        folder,
        path,
        mut guard,
        job,
        ..
    } = request;
    let target = Target::open(path);
    let built = match &target {
        Target::Archive(old) => build(folder, Some(old)),
        _ => build(folder, None),
    };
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
