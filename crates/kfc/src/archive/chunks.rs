//! Decompressing chunks.

use std::ops::Range;

use gamearc_core::fs::FileError;
use zstd::zstd_safe;

use super::{Archive, DataFile, Storage};
use crate::files::Files;
use crate::{Error, Version, raw};

/// A zstd block takes at least four bytes and gives at most 128 KiB, so a chunk that claims a
/// higher ratio is damaged.
const BEST_RATIO: u64 = 128 * 1024 / 4;

/// The `.kfc_resources` file.
pub(super) struct ChunkFile {
    /// Opened together with the index, so that the two are consistent. `None` in KFC2.
    file: Option<Result<DataFile, FileError>>,
    limit: u64,
}

impl ChunkFile {
    pub(super) fn open(files: &Files, storage: &Storage, version: Version, limit: u64) -> Self {
        let file = version
            .is_chunked()
            .then(|| storage.open(files, ".kfc_resources"));
        Self { file, limit }
    }
}

/// The numbers of the chunks that hold part of the non-empty `range` of the plain stream.
pub(super) fn covering(chunks: &[raw::Chunk], range: &Range<u64>) -> Range<usize> {
    let first = chunks.partition_point(|chunk| chunk.plain_range().end <= range.start);
    first..chunks.partition_point(|chunk| chunk.plain_range().start < range.end)
}

impl Archive {
    /// The open `.kfc_resources` file; `None` in KFC2.
    pub(super) fn chunk_file(&self) -> Result<Option<&DataFile>, Error> {
        match &self.chunks.file {
            None => Ok(None),
            Some(Ok(file)) => Ok(Some(file)),
            Some(Err(error)) => Err(error.clone().into()),
        }
    }

    /// Runs [`check_chunk`](Self::check_chunk) on each of `numbers`.
    pub(super) fn check_chunks(&self, numbers: Range<usize>) -> Result<(), Error> {
        for number in numbers {
            self.check_chunk(number)?;
        }
        Ok(())
    }

    /// Checks a chunk's sizes against the limit and the file, before memory is set aside for it.
    pub(super) fn check_chunk(&self, number: usize) -> Result<(), Error> {
        let chunk = &self.index.chunks()[number];
        let size = u64::from(chunk.plain_size.get());
        let frame_size = u64::from(chunk.frame_size.get());
        let Some(file) = self.chunk_file()?.filter(|_| size > 0) else {
            return Ok(());
        };
        if size > self.chunks.limit {
            return Err(Error::ChunkTooLarge {
                chunk: number,
                size,
                limit: self.chunks.limit,
            });
        }
        file.require_len(u64::from(chunk.offset.get()) + frame_size)?;
        if size > frame_size * BEST_RATIO {
            return Err(self.damaged_chunk(
                file,
                number,
                "its compressed data is too short for the size in the index",
            ));
        }
        Ok(())
    }

    /// Fills `plain`, which has the length of the checked chunk `number`.
    pub(super) fn decompress(&self, number: usize, plain: &mut [u8]) -> Result<(), Error> {
        let Some(file) = self.chunk_file()?.filter(|_| !plain.is_empty()) else {
            return Ok(());
        };
        let chunk = &self.index.chunks()[number];
        let decode = |frame: &[u8]| zstd_safe::decompress(plain, frame);
        let written = file.lend(
            chunk.offset.get().into(),
            chunk.frame_size.get() as usize,
            decode,
        )?;
        match written {
            Ok(len) if len == plain.len() => Ok(()),
            Ok(_) => Err(self.damaged_chunk(file, number, "it is shorter than the index says")),
            Err(code) => Err(self.damaged_chunk(file, number, zstd_safe::get_error_name(code))),
        }
    }

    fn damaged_chunk(&self, file: &DataFile, chunk: usize, reason: &'static str) -> Error {
        Error::Chunk {
            path: file.path.clone(),
            chunk,
            offset: self.index.chunks()[chunk].offset.get().into(),
            reason,
        }
    }
}
