//! Appending contents to containers.

use std::fs::File;
use std::path::Path;

use gamearc_core::fs::IoContext;
use gamearc_core::fs::staging::Output;
use gamearc_core::{ContentHash, ContentHasher, Job, Meter, Workers};
use rayon::prelude::*;
use zerocopy::little_endian::U16;

use super::journal::Journal;
use super::{field, pump};
use crate::files::Files;
use crate::{ContentReader, Error, PAGE, Version, raw};

/// About the size of the game's own containers.
pub(crate) const DEFAULT_CONTAINER_SIZE: u32 = 1 << 30;

/// Where the bytes of a content come from.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Memory(&'a [u8]),
    File(&'a Path),
    Archive(&'a ContentReader<'a>),
}

impl Source<'_> {
    fn write_to(self, output: &mut Output, expected: ContentHash) -> Result<(), Error> {
        match self {
            Self::Memory(bytes) => Ok(output.write(bytes)?),
            Self::Archive(reader) => reader.stream_verified(|piece| Ok(output.write(piece)?)),
            Self::File(path) => {
                // The file may have changed since it was hashed.
                let found = hash_file(path, |piece| Ok(output.write(piece)?))?;
                if found == expected {
                    Ok(())
                } else {
                    Err(Error::ContentDamaged {
                        path: path.to_owned(),
                        expected,
                        found,
                    })
                }
            }
        }
    }
}

pub(crate) fn hash_bytes(bytes: &[u8]) -> Result<ContentHash, Error> {
    field(bytes.len() as u64, "the size of a content")?;
    Ok(ContentHash::of(bytes))
}

/// Hashes the files at `paths` in parallel.
pub(crate) fn hash_files(
    paths: &[impl AsRef<Path> + Sync],
    job: &Job<'_>,
    workers: &Workers,
    meter: &Meter<'_>,
) -> Result<Vec<ContentHash>, Error> {
    let hash = |path: &Path| {
        meter.advance(1);
        job.check_cancelled()?;
        hash_file(path, |_| Ok(()))
    };
    workers.run(|| paths.par_iter().map(|path| hash(path.as_ref())).collect())
}

/// Hashes the file at `path`, handing each piece to `consume` on the way.
pub(crate) fn hash_file(
    path: &Path,
    mut consume: impl FnMut(&[u8]) -> Result<(), Error>,
) -> Result<ContentHash, Error> {
    let file = File::open(path).cannot("open", path)?;
    let mut hasher = ContentHasher::new();
    let mut len = 0;
    pump(file, path, |piece| {
        len += piece.len() as u64;
        field(len, "the size of a content")?;
        hasher.update(piece);
        consume(piece)
    })?;
    Ok(hasher.finish())
}

pub(crate) struct ContainerWriter {
    files: Files,
    table: Vec<raw::Container>,
    /// The container to fill next. Those before it are never written.
    current: usize,
    output: Option<Output>,
    pub(crate) size_limit: u32,
}

impl ContainerWriter {
    /// Continues `table`, leaving its first `frozen` containers alone.
    pub(crate) fn new(files: Files, table: Vec<raw::Container>, frozen: usize) -> Self {
        let current = table
            .iter()
            .rposition(|container| container.size > 0)
            .map_or(frozen, |last| last.max(frozen));
        Self {
            files,
            table,
            current,
            output: None,
            size_limit: DEFAULT_CONTAINER_SIZE,
        }
    }

    /// Appends a content, and returns its entry for the index.
    pub(crate) fn push(
        &mut self,
        journal: &mut Journal,
        hash: ContentHash,
        source: Source<'_>,
    ) -> Result<raw::ContentEntry, Error> {
        let mut output = self.container_with_room(journal, hash.size().into())?;
        let Ok(container) = u16::try_from(self.current) else {
            return Err(Error::TooLarge {
                what: "the number of containers",
                size: self.current as u64 + 1,
            });
        };
        output.pad_to(PAGE)?;
        let offset = field(output.position(), "the offset of a content")?;
        source.write_to(&mut output, hash)?;
        output.pad_to(PAGE)?;
        let record = &mut self.table[self.current];
        record.size = output.position().into();
        record.count = record.count.get().saturating_add(1).into();
        self.output = Some(output);
        Ok(raw::ContentEntry {
            offset,
            flags: U16::ZERO,
            container: container.into(),
            reserved: [0; 8],
        })
    }

    /// Moves on to the first container that can take `size` more bytes, and hands over its file.
    fn container_with_room(&mut self, journal: &mut Journal, size: u64) -> Result<Output, Error> {
        loop {
            let used = self
                .table
                .get(self.current)
                .map_or(0, |container| container.size.get());
            let has_room = used == 0 || used.saturating_add(size) <= self.size_limit.into();
            match self.output.take() {
                Some(output) if has_room => return Ok(output),
                Some(full) => full.sync()?,
                None if has_room => {
                    if let Some(output) = self.open(journal, used)? {
                        return Ok(output);
                    }
                }
                None => {}
            }
            self.current += 1;
        }
    }

    /// Opens the current container, unless it is listed and its file is missing or not of the
    /// stated length.
    fn open(&mut self, journal: &mut Journal, stated_len: u64) -> Result<Option<Output>, Error> {
        let path = self.files.container(self.current);
        if self.current == self.table.len() {
            self.table.push(raw::Container::default());
            return Ok(Some(journal.recreate(path)?));
        }
        let is_intact = path.metadata().is_ok_and(|file| file.len() == stated_len);
        if !is_intact {
            return Ok(None);
        }
        Ok(Some(journal.append(path)?))
    }

    /// Syncs the files, adds the empty ones that `version` wants, and returns the whole table.
    pub(crate) fn finish(
        mut self,
        journal: &mut Journal,
        version: Version,
    ) -> Result<Vec<raw::Container>, Error> {
        if let Some(output) = &self.output {
            output.sync()?;
        }
        for number in self.table.len()..version.padded_container_count(self.table.len()) {
            journal.recreate(self.files.container(number))?;
            self.table.push(raw::Container::default());
        }
        Ok(self.table)
    }
}
