//! Checking the data files against the index.

use std::mem::discriminant;

use gamearc_core::{Job, Meter, Report, Workers};
use rayon::prelude::*;

use super::Archive;
use super::window::MOST_CHUNKS_AT_ONCE;
use crate::error::merge_repeated;
use crate::{Content, Error, IndexError, Warning};

impl Archive {
    /// Checks the index, decompresses every chunk, hashes every content, and reports all the
    /// problems that it finds.
    ///
    /// More than ten faults of one kind in one file are merged into one [`Error::Repeated`]. Chunks
    /// have no checksum, so damage to a resource is not detected if its chunk still decompresses.
    pub fn verify(&self, job: &Job<'_>) -> Report<Error, Warning> {
        let (index_faults, mut warnings) = self.index.verify().into_parts();
        let in_index = |cause: IndexError| Error::Index {
            path: self.path().to_owned(),
            cause,
        };
        let mut faults: Vec<_> = index_faults.into_iter().map(in_index).collect();

        // A container that is missing or short is one fault, and not one for each of its contents.
        let usable_lens = self.verify_containers(&mut faults, &mut warnings);
        let mut contents = self.index.contents_in_stored_order();
        contents.retain(|content| match usable_lens.get(content.container()) {
            Some(Some(usable_len)) => content.offset() + content.size() <= *usable_len,
            _ => false,
        });

        let workers = job.workers();
        let content_bytes: u64 = contents.iter().map(Content::size).sum();
        let meter = job.meter(self.index.stream_len() + content_bytes);
        faults.extend(self.verify_chunks(job, &workers, &meter));
        let check = |&content: &Content| {
            job.check_cancelled().ok()?;
            meter.advance(content.size());
            self.verify_content(content).err()
        };
        let damaged: Vec<_> = workers.run(|| contents.par_iter().filter_map(check).collect());
        faults.extend(merge_by_file(damaged));
        if let Err(cancelled) = job.check_cancelled() {
            faults.push(cancelled.into());
        }
        Report::new(faults, warnings)
    }

    /// Checks each container's length. Returns how many of its bytes can be read, if it opens at
    /// all.
    fn verify_containers(
        &self,
        faults: &mut Vec<Error>,
        warnings: &mut Vec<Warning>,
    ) -> Vec<Option<u64>> {
        let mut usable_lens = vec![None; self.containers.len()];
        for (number, usable_len) in usable_lens.iter_mut().enumerate() {
            let stated_len = self.index.containers()[number].size.get();
            let file = match self.container(number) {
                Ok(file) => file,
                Err(error) => {
                    faults.push(error.into());
                    continue;
                }
            };
            *usable_len = Some(file.len().min(stated_len));
            if let Err(fault) = file.require_len(stated_len) {
                faults.push(fault);
            }
            if file.len() > stated_len {
                warnings.push(Warning::ExcessBytes {
                    path: file.path.clone(),
                    count: file.len() - stated_len,
                });
            }
        }
        usable_lens
    }

    pub(crate) fn verify_content(&self, content: Content) -> Result<(), Error> {
        self.reader_of(content)?.stream_verified(|_| Ok(()))
    }

    /// Decompresses every chunk until the job is cancelled, and returns the faults.
    pub(crate) fn verify_chunks(
        &self,
        job: &Job<'_>,
        workers: &Workers,
        meter: &Meter<'_>,
    ) -> Vec<Error> {
        meter.advance(self.index.inline_stream().len() as u64);
        if let Err(fault) = self.require_whole_chunk_file() {
            return vec![fault];
        }
        let chunks = self.index.chunks();
        let check = |plain: &mut Vec<u8>, number: usize| {
            if job.check_cancelled().is_err() {
                return Ok(());
            }
            let size = chunks[number].plain_size.get();
            meter.advance(size.into());
            self.check_chunk(number)?;
            plain.resize(size as usize, 0);
            self.decompress(number, plain)
        };
        // Each share has a buffer of its own, so their number bounds the memory.
        let share = chunks.len().div_ceil(MOST_CHUNKS_AT_ONCE).max(1);
        let numbers = (0..chunks.len()).into_par_iter().with_min_len(share);
        let results = numbers.map_init(Vec::new, check);
        merge_by_file(workers.run(|| results.filter_map(Result::err).collect()))
    }

    fn require_whole_chunk_file(&self) -> Result<(), Error> {
        match self.chunk_file()? {
            Some(file) => file.require_len(self.index.packed_len()),
            None => Ok(()),
        }
    }
}

fn merge_by_file(faults: Vec<Error>) -> Vec<Error> {
    let kind = |fault: &Error| {
        let file = match fault {
            Error::ContentDamaged { path, .. } => Some(path.clone()),
            Error::File(error) => Some(error.path().to_owned()),
            _ => None,
        };
        (discriminant(fault), file)
    };
    merge_repeated(faults, kind, |first, count| Error::Repeated {
        first,
        count,
    })
}
