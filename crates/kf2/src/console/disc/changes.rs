//! New bytes for some ranges of an image. Both an edit and a patch are reduced to this.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::staging::Staged;
use gamearc_core::fs::{FileBytes, IoContext};

use super::{Disc, clone_cd};
use crate::error::{Error, Result};

/// The bytes that are copied between two reports of progress.
const COPY_STEP: u64 = 16 << 20;

/// Bytes that lie back to back.
pub(super) struct Run {
    pub offset: u64,
    pub bytes: Vec<u8>,
}

impl Run {
    pub fn end(&self) -> u64 {
        self.offset + self.bytes.len() as u64
    }

    /// Writes the bytes that fall within `window`, which is the part of the image at `offset`.
    pub fn copy_into(&self, window: &mut [u8], offset: u64) {
        let start = self.offset.max(offset);
        let end = self.end().min(offset + window.len() as u64);
        if start < end {
            let len = (end - start) as usize;
            let bytes = &self.bytes[(start - self.offset) as usize..][..len];
            window[(start - offset) as usize..][..len].copy_from_slice(bytes);
        }
    }
}

/// Runs to be written in order. A run past the end of the image makes it longer.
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

    /// The offset after the last byte that is written.
    fn end(&self) -> u64 {
        self.0.iter().map(Run::end).max().unwrap_or_default()
    }

    /// A copy of `image` with the changes.
    pub fn applied_to(&self, image: &[u8]) -> Vec<u8> {
        let mut changed = vec![0; image.len().max(self.end() as usize)];
        changed[..image.len()].copy_from_slice(image);
        for run in &self.0 {
            changed[run.offset as usize..run.end() as usize].copy_from_slice(&run.bytes);
        }
        changed
    }

    /// Writes the disc's image with the changes to a temporary file that will replace `path`. The
    /// disc is dropped, so that its image is unmapped before it is replaced.
    #[expect(
        clippy::needless_pass_by_value,
        reason = "dropping it unmaps the image"
    )]
    pub fn stage(&self, disc: Disc, path: &Path, job: &Job<'_>) -> Result<Staged> {
        let image = disc.source();
        if self.end() > image.len() as u64 {
            clone_cd::check_can_grow(path)?;
        }
        let mut staged = Staged::in_folder(path)?;
        let output = staged.file();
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
