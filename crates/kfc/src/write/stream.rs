//! Appending resources to the plain stream, and compressing it into chunks.

use std::io;

use gamearc_core::Workers;
use gamearc_core::fs::IoContext;
use gamearc_core::fs::staging::Output;
use rayon::prelude::*;
use zerocopy::little_endian::U32;

use super::field;
use crate::{CHUNK_LEN, Error, PAGE, RESOURCE_ALIGNMENT, SIZE_WRAP, Version, raw};

/// The level that the game's own archives use.
pub(crate) const DEFAULT_LEVEL: i32 = 9;
const MOST_CHUNKS_AT_ONCE: usize = 4;

/// The room that a resource takes. An empty one gets some too, as the size rule needs each to have
/// its own offset.
pub(crate) fn padded_len(size: u64) -> u64 {
    size.max(1).next_multiple_of(RESOURCE_ALIGNMENT)
}

/// The index entry of a resource of `size` bytes.
pub(crate) fn entry(version: Version, offset: u64, size: u64) -> Result<raw::ResourceEntry, Error> {
    field(
        offset + padded_len(size),
        "the length of the resource stream",
    )?;
    let stored = if version.is_chunked() {
        size % SIZE_WRAP
    } else {
        size
    };
    Ok(raw::ResourceEntry {
        offset: U32::new(offset as u32),
        size: U32::new(stored as u32),
    })
}

/// The zeros that follow a resource of `size` bytes.
pub(crate) fn padding(size: usize) -> &'static [u8] {
    let size = size as u64;
    zeros(padded_len(size) - size)
}

/// `count` zeros, up to the alignment of resources.
pub(crate) fn zeros(count: u64) -> &'static [u8] {
    &[0; RESOURCE_ALIGNMENT as usize][..count as usize]
}

/// Continues a `.kfc_resources` file.
pub(crate) struct ChunkWriter {
    output: Output,
    workers: Workers,
    pub(crate) level: i32,
    chunks: Vec<raw::Chunk>,
    /// Plain bytes that are in no chunk yet.
    pending: Vec<u8>,
}

impl ChunkWriter {
    pub(crate) fn new(output: Output, chunks: Vec<raw::Chunk>, workers: Workers) -> Self {
        Self {
            output,
            workers,
            level: DEFAULT_LEVEL,
            chunks,
            pending: Vec::new(),
        }
    }

    pub(crate) fn write(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        let full = self.workers.count().min(MOST_CHUNKS_AT_ONCE) * CHUNK_LEN;
        while !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(full - self.pending.len()));
            self.pending.extend_from_slice(now);
            if self.pending.len() == full {
                self.flush()?;
            }
            bytes = later;
        }
        Ok(())
    }

    /// Syncs the file and returns the whole chunk table.
    pub(crate) fn finish(mut self) -> Result<Vec<raw::Chunk>, Error> {
        self.flush()?;
        self.output.sync()?;
        Ok(self.chunks)
    }

    /// Compresses the pending bytes in parallel, and writes them as chunks.
    fn flush(&mut self) -> Result<(), Error> {
        let level = self.level;
        let compress = |plain: &[u8]| zstd::bulk::compress(plain, level);
        let pieces = self.pending.par_chunks(CHUNK_LEN);
        let frames: io::Result<Vec<_>> = self.workers.run(|| pieces.map(compress).collect());
        let frames = frames.cannot("compress", self.output.path())?;
        for (frame, plain) in frames.iter().zip(self.pending.chunks(CHUNK_LEN)) {
            self.output.pad_to(PAGE)?;
            let offset = self.output.position();
            self.output.write(frame)?;
            self.output.pad_to(PAGE)?;
            field(
                self.output.position(),
                "the length of the .kfc_resources file",
            )?;
            let plain_offset = self.chunks.last().map_or(0, |last| last.plain_range().end);
            self.chunks.push(raw::Chunk {
                offset: U32::new(offset as u32),
                slot_size: U32::new((self.output.position() - offset) as u32),
                frame_size: U32::new(frame.len() as u32),
                plain_offset: field(plain_offset, "the length of the resource stream")?,
                plain_size: U32::new(plain.len() as u32),
            });
        }
        self.pending.clear();
        Ok(())
    }
}
