//! Truncating an archive's data files to what an index uses, and replacing links with copies.
//!
//! No step changes what the index refers to, so the archive is the same after a crash at any point.

use std::path::{Path, PathBuf};

use gamearc_core::Job;
use gamearc_core::fs::staging::{Disk, Staged, Step, is_shared, require_replaceable};
use gamearc_core::fs::{FileBytes, FileError};

use crate::Index;
use crate::files::Files;

/// The bytes that are copied between two reports of progress.
const COPY_STEP: u64 = 16 << 20;

/// A file, and the length that it is to have.
struct Cut {
    path: PathBuf,
    len: u64,
}

/// Changes to an archive's files that leave its entries as they are.
#[derive(Default)]
pub(super) struct Cleanup {
    /// Files that are replaced by a copy of their start, so that open readers and other names of
    /// the file keep their bytes.
    copies: Vec<Cut>,
    /// Files that are shortened in place, which needs no free space.
    truncations: Vec<Cut>,
    removals: Vec<PathBuf>,
}

impl Cleanup {
    /// Removes what the data files hold beyond `index`. The chunk file keeps at least
    /// `stock_packed_len` bytes, and containers before `first_container` are left alone.
    pub(super) fn beyond(
        files: &Files,
        index: &Index<FileBytes>,
        stock_packed_len: u64,
        first_container: usize,
    ) -> Result<Self, FileError> {
        let mut cleanup = Self::default();
        if index.version().is_chunked() {
            let len = index.packed_len().max(stock_packed_len);
            cleanup.copies.extend(if_longer(files.resources(), len));
        }
        for (number, container) in index.containers().iter().enumerate().skip(first_container) {
            let Some(cut) = if_longer(files.container(number), container.size.get()) else {
                continue;
            };
            // If the stated length is what is wrong, the bytes beyond it are in use.
            let mut inside = index
                .contents()
                .filter(|content| content.container() == number);
            if !inside.all(|content| index.holds(content)) {
                continue;
            }
            // A rebuild empties containers that open readers may still use.
            if cut.len == 0 || is_shared(&cut.path) {
                cleanup.copies.push(cut);
            } else {
                cleanup.truncations.push(cut);
            }
        }
        cleanup.removals = files.containers_from(index.containers().len())?;
        Ok(cleanup)
    }

    /// Also replaces the links through which a patch would change another folder's game, or through
    /// which a patch of that game would change this one. `added` are the containers that patches
    /// may write.
    pub(super) fn detach(&mut self, files: &Files, added: impl Iterator<Item = usize>) {
        // These two are only ever replaced, so hard links to them do no harm. The index goes
        // first, because it must not follow another game once the data files have stopped doing so.
        let mut linked = vec![files.index().to_owned(), files.backup()];
        linked.retain(|path| path.is_symlink());
        let containers = added.map(|number| files.container(number));
        let data_files = containers.chain([files.resources()]);
        linked.extend(data_files.filter(|path| is_shared(path)));

        let mut copies = Vec::new();
        for path in linked {
            let is_planned = self.copies.iter().any(|cut| cut.path == path);
            if !is_planned && let Ok(file) = path.metadata() {
                let len = file.len();
                copies.push(Cut { path, len });
            }
        }
        self.copies.splice(..0, copies);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.paths().next().is_none()
    }

    /// Whether a symbolic link will become a file.
    pub(super) fn replaces_links(&self) -> bool {
        self.copies.iter().any(|cut| cut.path.is_symlink())
    }

    fn paths(&self) -> impl Iterator<Item = &Path> {
        let cuts = self.copies.iter().chain(&self.truncations);
        let paths = cuts.map(|cut| &cut.path).chain(&self.removals);
        paths.map(PathBuf::as_path)
    }

    /// Fails if any of the files is read-only or in use.
    pub(super) fn require_writable(&self) -> Result<(), FileError> {
        self.paths().try_for_each(require_replaceable)
    }

    /// Makes the changes, durably. On Windows the archive must be closed. The job receives progress
    /// reports, but cannot cancel the work.
    pub(super) fn run(&self, disk: &Disk, files: &Files, job: &Job<'_>) -> Result<(), FileError> {
        // A power cut must not bring back an earlier index, which may use the data that is removed
        // here.
        disk.run(Step::SyncFolder, files.folder())?;
        // The steps that free space come before those that need it.
        for path in &self.removals {
            disk.run(Step::Remove, path)?;
        }
        for Cut { path, len } in &self.truncations {
            disk.run(Step::SetLen(*len), path)?;
        }
        let meter = job.meter(self.copies.iter().map(|cut| cut.len).sum());
        for Cut { path, len } in &self.copies {
            let mut staged = Staged::new(disk, path, path)?;
            for start in (0..*len).step_by(COPY_STEP as usize) {
                let end = (start + COPY_STEP).min(*len);
                staged.output().copy_from(path, start..end)?;
                meter.advance(end - start);
            }
            staged.replace()?;
        }
        disk.run(Step::SyncFolder, files.folder())
    }
}

fn if_longer(path: PathBuf, len: u64) -> Option<Cut> {
    let is_longer = path.metadata().is_ok_and(|file| file.len() > len);
    is_longer.then_some(Cut { path, len })
}
