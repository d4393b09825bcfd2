//! New bytes for some places of an image: what an edit and a patch both come down to.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::staging::Staged;
use gamearc_core::fs::{FileBytes, IoContext};

use super::Disc;
use crate::error::{Error, Result};

/// The bytes that are copied between two reports of progress.
const COPY_STEP: u64 = 16 << 20;

/// Bytes that lie back to back.
pub(super) struct Run {
    pub offset: u64,
    pub bytes: Vec<u8>,
}

impl Run {
    fn end(&self) -> u64 {
        self.offset + self.bytes.len() as u64
    }
}

/// Runs to be written in order. One past the image's end makes that longer.
#[derive(Default)]
pub(super) struct Changes(Vec<Run>);

impl Changes {
    pub fn push(&mut self, offset: u64, bytes: &[u8]) {
        match self.0.last_mut() {
            _ if bytes.is_empty() => {}
            Some(last) if last.end() == offset => last.bytes.extend(bytes),
            _ => self.0.push(Run {
                offset,
                bytes: bytes.to_vec(),
            }),
        }
    }

    pub fn runs(&self) -> &[Run] {
        &self.0
    }

    /// A copy of `image` with the changes.
    pub fn applied_to(&self, image: &[u8]) -> Vec<u8> {
        let end = self.0.iter().map(Run::end).max().unwrap_or_default();
        let mut changed = vec![0; image.len().max(end as usize)];
        changed[..image.len()].copy_from_slice(image);
        for run in &self.0 {
            changed[run.offset as usize..run.end() as usize].copy_from_slice(&run.bytes);
        }
        changed
    }

    /// Writes the disc's image with the changes to a file that waits to replace `path`. The disc
    /// is dropped, so that its image is unmapped before it is replaced.
    #[expect(
        clippy::needless_pass_by_value,
        reason = "dropping it unmaps the image"
    )]
    pub fn stage(&self, disc: Disc, path: &Path, job: &Job<'_>) -> Result<Staged> {
        let mut staged = Staged::in_folder(path)?;
        let output = staged.file();
        let image = disc.source();
        if disc.is_mapped {
            copy(image, output, path, job)?;
        } else {
            output.write_all(image).cannot("write", path)?;
        }
        for run in &self.0 {
            let start = SeekFrom::Start(run.offset);
            output.seek(start).cannot("write", path)?;
            output.write_all(&run.bytes).cannot("write", path)?;
        }
        // Most of the time goes here, so the last checks come after it.
        staged.sync()?;
        job.check_cancelled()?;
        if disc.is_mapped && !image.is_current() {
            return Err(Error::ChangedMeanwhile.in_file(image.path()));
        }
        Ok(staged)
    }
}

/// Copies from the file and not from its mapping, so that the system can do it without our memory.
fn copy(image: &FileBytes, output: &mut File, path: &Path, job: &Job<'_>) -> Result<()> {
    let input = File::open(image.path()).cannot("open", image.path())?;
    let meter = job.meter(image.len() as u64);
    loop {
        job.check_cancelled()?;
        let copied = io::copy(&mut (&input).take(COPY_STEP), output).cannot("write", path)?;
        if copied == 0 {
            return Ok(());
        }
        meter.advance(copied);
    }
}
