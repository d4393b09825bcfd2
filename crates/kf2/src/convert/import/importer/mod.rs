//! Importing a whole export.

mod assets;
mod commit;
mod edits;
mod folder;
mod game;
mod input;
mod review;
mod run;

use std::path::{Path, PathBuf};

use gamearc_core::Job;

use crate::convert::inventory::ExportedFile;
use crate::error::Result;
use crate::warning::Warning;

/// Puts the edited pictures, samples and tables of an [export](crate::export) back into the game.
///
/// ```
/// use gamearc_kf2::import::Importer;
/// use gamearc_kf2::{Image, Job};
///
/// # use gamearc_kf2::{export::Exporter, walk::Source};
/// # let folder = tempfile::tempdir()?;
/// # let export = folder.path().join("export");
/// # let game = folder.path().join("game.bin");
/// # std::fs::write(&game, gamearc_samples::kf2::full_disc())?;
/// # let _ = Exporter::new().run(&Source::open(&game)?, &export, &Job::new())?;
/// let png = export.join("OP/OPU/0.png");
/// let mut title = Image::open(&png)?;
/// title.pixels_mut().reverse();
/// title.save(&png)?;
///
/// let imported = Importer::new().run(&export, &game, &Job::new())?;
/// assert_eq!(imported.replaced[0].item().to_string(), "OP/OPU.D/0");
/// assert_eq!(imported.backups, [game.with_extension("bin.bak")]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A file is *edited* if its pixels, sound or values differ from those that were exported, which
/// the folder's hidden `.gamearc-export` records. Without that record, it is edited if it differs
/// from both the game and the game's `.bak`. Unedited files change nothing, and may be deleted.
#[derive(Debug, Clone, Default)]
pub struct Importer {
    patch: Option<PathBuf>,
}

/// What an import did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Imported {
    /// The export's files that changed the game, each with its item.
    pub replaced: Vec<ExportedFile>,
    /// The files that were written: the game's files or the disc's image, or else the patch.
    pub written: Vec<PathBuf>,
    /// The backups that this import made.
    pub backups: Vec<PathBuf>,
    /// What each edit lost in its conversion, and the edited or misnamed files that were left out.
    pub warnings: Vec<Warning>,
}

impl Importer {
    /// An importer that changes the game itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes the changes to `path` as a [PPF patch](crate::disc::Ppf), and leaves the game
    /// unchanged. The game must be a disc. An existing file at `path` is replaced only if it is a
    /// patch too.
    pub fn set_ppf(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.patch = Some(path.into());
        self
    }

    /// Imports `folder` into the disc, game folder or file at `game`, on the calling thread. The
    /// first time that a file is replaced, its original is kept with `.bak` added to its name.
    ///
    /// Fails, and changes nothing, if any edited file is refused, if nothing in `folder` was
    /// exported from `game`, if a file cannot be read or written, or if the job is cancelled.
    ///
    /// The last step renames the finished files one by one. If that fails in a game folder, some
    /// files may be new and others old, and another import completes the change.
    pub fn run(
        &self,
        folder: impl AsRef<Path>,
        game: impl AsRef<Path>,
        job: &Job<'_>,
    ) -> Result<Imported> {
        run::import(folder.as_ref(), game.as_ref(), self.patch.as_deref(), job)
    }
}
