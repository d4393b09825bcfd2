//! What a walk starts from.

use std::fmt;
use std::path::{Path, PathBuf};

use gamearc_core::fs::FileBytes;
use gamearc_core::{Job, Report};

use super::files::{self, SourceFile, VisitFile};
use super::nested::walk_file;
use super::{Item, ItemPath};
use crate::console::disc::{Disc, has_cue_extension};
use crate::console::sound::Vag;
use crate::error::{Error, Result};
use crate::game::catalogue::without_folders;
use crate::game::executable::{Executable, is_program};
use crate::game::mo::Mo;
use crate::kind::Kind;
use crate::report;
use crate::warning::Warning;

/// A file, game folder or disc to walk through or to export.
pub struct Source(Origin);

enum Origin {
    Mapped(FileBytes),
    Owned { name: String, bytes: Vec<u8> },
    MappedDisc(Disc),
    OwnedDisc(Disc<Vec<u8>>),
    Folder { root: PathBuf, files: Vec<PathBuf> },
}

impl Source {
    /// Opens a folder, a disc image, a cue sheet, or a file in any of this crate's formats. In a
    /// folder, an import's `NAME.bak` beside `NAME` is left out.
    ///
    /// Fails on any other file, and on a folder that contains a symbolic link. Damage inside the
    /// source is reported only by a walk.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path.is_dir() {
            return Ok(Self(Origin::Folder {
                root: path.to_owned(),
                files: files::files_without_backups(path)?,
            }));
        }
        let file = FileBytes::open(path)?;
        let origin = match Kind::detect(&file) {
            Some(Kind::Disc | Kind::Cue) => Origin::MappedDisc(Disc::open(path)?),
            Some(_) => Origin::Mapped(file),
            // Opening a malformed sheet names the line at fault.
            None if has_cue_extension(path) => Origin::MappedDisc(Disc::open(path)?),
            None => {
                require_executable(&file).map_err(|cause| cause.in_file(path))?;
                Origin::Mapped(file)
            }
        };
        Ok(Self(origin))
    }

    /// Opens the bytes of a disc image, or of a file in any of this crate's formats. `name` is the
    /// file's name, which decides the roles of its slots; folders before it are ignored. Fails on
    /// any other bytes.
    pub fn parse(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        let origin = match Kind::detect(&bytes) {
            Some(Kind::Disc) => Origin::OwnedDisc(Disc::parse(bytes)?),
            kind => {
                if kind.is_none() {
                    require_executable(&bytes)?;
                }
                let name = without_folders(name).to_owned();
                Origin::Owned { name, bytes }
            }
        };
        Ok(Self(origin))
    }

    /// Returns the guesses that were made in opening the source, such as the image of a cue sheet.
    /// [`verify`](Self::verify) and an export report them too.
    pub fn warnings(&self) -> &[Warning] {
        match &self.0 {
            Origin::MappedDisc(disc) => disc.warnings(),
            _ => &[],
        }
    }

    /// Calls `visit` with every item that is not empty, each container before its contents.
    ///
    /// A damaged item gives an error with its path, and the walk continues. A disc's audio and
    /// movies are skipped.
    pub fn walk(&self, mut visit: impl FnMut(Result<Item<'_>>)) {
        self.files(&mut |file| match file {
            Ok(file) => walk_file(&file.path, file.bytes, &mut visit),
            Err(fault) => visit(Err(fault)),
        });
    }

    /// Walks everything, and also verifies each model and, if the source is a disc, its sectors.
    /// Faults with one cause are one [repeated](Error::Repeated) fault.
    pub fn verify(&self) -> Report<Error, Warning> {
        let (mut faults, mut warnings) = match &self.0 {
            Origin::MappedDisc(disc) => disc.verify_sectors(&Job::new()).into_parts(),
            Origin::OwnedDisc(disc) => disc.verify_sectors(&Job::new()).into_parts(),
            _ => (Vec::new(), Vec::new()),
        };
        warnings.extend_from_slice(self.warnings());
        self.walk(|item| match item {
            Ok(item) => verify_item(item, &mut faults, &mut warnings),
            Err(fault) => faults.push(fault),
        });
        report::grouped(faults, warnings)
    }

    /// Calls `visit` with each file, or with the reason why it cannot be read.
    pub(crate) fn files(&self, visit: &mut VisitFile<'_>) {
        match &self.0 {
            Origin::Mapped(file) => {
                let name = file.path().file_name().unwrap_or_default();
                files::visit_loose_file(vec![name.to_string_lossy().into_owned()], file, visit);
            }
            Origin::Owned { name, bytes } => {
                visit(Ok(SourceFile {
                    path: ItemPath::of_file(vec![name.clone()]),
                    bytes,
                    sibling: &|_| None,
                }));
            }
            Origin::MappedDisc(disc) => files::visit_disc(&[], disc, visit),
            Origin::OwnedDisc(disc) => files::visit_disc(&[], disc, visit),
            Origin::Folder { root, files } => {
                for relative in files {
                    if let Err(fault) = files::visit_folder_file(root, relative, visit) {
                        visit(Err(fault));
                    }
                }
            }
        }
    }

    /// The image's file, if the source is a disc that was opened.
    #[cfg(feature = "gltf")]
    pub(crate) fn image_path(&self) -> Option<&Path> {
        match &self.0 {
            Origin::MappedDisc(disc) => Some(disc.source().path()),
            _ => None,
        }
    }

    /// About the bytes that a walk reads.
    #[cfg(feature = "gltf")]
    pub(crate) fn size(&self) -> u64 {
        match &self.0 {
            Origin::Mapped(file) => file.len() as u64,
            Origin::Owned { bytes, .. } => bytes.len() as u64,
            Origin::MappedDisc(disc) => disc.image_len() as u64,
            Origin::OwnedDisc(disc) => disc.image_len() as u64,
            Origin::Folder { root, files } => files
                .iter()
                .filter_map(|file| root.join(file).metadata().ok())
                .map(|metadata| metadata.len())
                .sum(),
        }
    }
}

/// Accepts a file of no other known format only if it is a supported `GAME.EXE`.
fn require_executable(file: &[u8]) -> Result<()> {
    if !is_program(file) {
        return Err(Error::Unrecognised.or_foreign(file));
    }
    Executable::parse(file)?;
    Ok(())
}

/// Adds the faults and warnings of a model or a VAG. The walk has checked all that other items need.
fn verify_item(item: Item<'_>, faults: &mut Vec<Error>, warnings: &mut Vec<Warning>) {
    let bytes = item.bytes();
    let report = match item.kind() {
        kind @ (Kind::Tmd | Kind::Rtmd | Kind::Mo) => {
            Mo::parse_as(kind, bytes).map(|model| model.verify())
        }
        Kind::Vag => Vag::parse(bytes).map(|vag| Report::new(Vec::new(), vag.warnings())),
        _ => return,
    };
    let report = report.unwrap_or_else(|fault| Report::new(vec![fault], Vec::new()));
    for fault in report.faults() {
        faults.push(fault.clone().in_item(item.path()));
    }
    for warning in report.warnings() {
        warnings.push(warning.clone().in_item(item.path()));
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").finish_non_exhaustive()
    }
}
