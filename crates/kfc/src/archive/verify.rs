//! Checking the data files against the index.

use gamearc_core::{Job, Meter, Report, Workers};
use rayon::prelude::*;

use super::Archive;
use super::walk::MOST_CHUNKS_AT_ONCE;
use crate::{Content, Error, Warning};

impl Archive {
    /// Checks the index, decompresses every chunk and hashes every content, and reports all that is wrong.
    pub fn verify(&self, job: &Job<'_>) -> Report<Error, Warning> {
        let (faults, mut warnings) = self.index.verify().into_parts();
        let mut faults: Vec<_> = faults
            .into_iter()
            .map(|cause| self.files.fault(cause))
            .collect();

        // A container that is missing or short is one fault, and not one for each of its contents.
        let mut usable_lens = vec![0; self.containers.len()];
        for (number, (usable, stated)) in usable_lens
            .iter_mut()
            .zip(self.index.containers())
            .enumerate()
        {
            match self.container(number) {
                Ok(file) => {
                    *usable = file.len().min(stated.size.get());
                    faults.extend(file.require_len(stated.size.get()).err());
                    if file.len() > *usable {
                        warnings.push(Warning::ExcessBytes {
                            path: file.path.clone(),
                            count: file.len() - *usable,
                        });
                    }
                }
                Err(error) => faults.push(error.into()),
            }
        }
        let mut contents = self.index.contents_in_stored_order();
        contents.retain(|content| {
            let usable = usable_lens.get(content.container());
            usable.is_some_and(|&len| {
                content.offset() + content.size() <= len
                    && self.containers[content.container()].get().is_some()
            })
        });

        let workers = job.workers();
        let meter =
            job.meter(self.index.stream_len() + contents.iter().map(Content::size).sum::<u64>());
        faults.extend(self.verify_chunks(&workers, &meter));
        let check = |&content: &Content| {
            meter.advance(content.size());
            self.verify_content(content).err()
        };
        workers.run(|| faults.par_extend(contents.par_iter().filter_map(check)));
        Report::new(faults, warnings)
    }

    pub(crate) fn verify_content(&self, content: Content) -> Result<(), Error> {
        self.reader_of(content)?.stream_verified(|_| Ok(()))
    }

    pub(crate) fn verify_chunks(&self, workers: &Workers, meter: &Meter<'_>) -> Vec<Error> {
        meter.advance(self.index.inline_stream().len() as u64);
        let file = self
            .chunk_file()
            .and_then(|file| file.map_or(Ok(()), |file| file.require_len(self.index.packed_len())));
        if let Err(error) = file {
            return vec![error];
        }
        let chunks = self.index.chunks();
        let check = |plain: &mut Vec<u8>, number: usize| {
            let size = chunks[number].plain_size.get();
            meter.advance(size.into());
            let decompress = |()| {
                plain.resize(size as usize, 0);
                self.decompress(number, plain)
            };
            self.check_chunk(number).and_then(decompress).err()
        };
        let share = chunks.len().div_ceil(MOST_CHUNKS_AT_ONCE).max(1);
        workers.run(|| {
            (0..chunks.len())
                .into_par_iter()
                .with_min_len(share)
                .map_init(Vec::new, check)
                .flatten()
                .collect()
        })
    }
}
