//! Reading many resources.

use gamearc_core::Job;
use rayon::prelude::*;

use super::Archive;
use super::window::Window;
use crate::{Error, Resource};

impl Archive {
    /// Calls `visit` with each of `resources` and its bytes, in stored order and on the calling
    /// thread.
    ///
    /// Each chunk is decompressed once, several at a time. A resource that cannot be read is
    /// visited with its error, and the walk ends only when `visit` fails. It holds at most
    /// about 100 MiB besides the largest resource.
    ///
    /// ```no_run
    /// use gamearc_kfc::{Archive, Error, Job};
    ///
    /// let archive = Archive::open("Enshrouded")?;
    /// archive.walk(
    ///     archive.index().resources(),
    ///     &Job::new(),
    ///     |resource, bytes| {
    ///         println!("{} has {} bytes", resource.id(), bytes?.len());
    ///         Ok::<_, Error>(())
    ///     },
    /// )?;
    /// # Ok::<_, Error>(())
    /// ```
    pub fn walk<E>(
        &self,
        resources: impl IntoIterator<Item = Resource>,
        job: &Job<'_>,
        mut visit: impl FnMut(Resource, Result<&[u8], Error>) -> Result<(), E>,
    ) -> Result<(), E> {
        let resources = in_stored_order(resources);
        let workers = job.workers();
        let meter = job.meter(resources.len() as u64);
        let mut window = Window::new(self, &workers);
        let mut pending = &resources[..];
        while !pending.is_empty() {
            let (batch, rest) = pending.split_at(window.advance(pending));
            for &resource in batch {
                visit(resource, window.bytes(resource))?;
            }
            meter.advance(batch.len() as u64);
            pending = rest;
        }
        Ok(())
    }

    /// Like [`walk`](Self::walk), but `visit` runs on all of the job's threads.
    /// What it returns is collected in stored order.
    pub fn par_walk<T: Send>(
        &self,
        resources: impl IntoIterator<Item = Resource>,
        job: &Job<'_>,
        visit: impl Fn(Resource, Result<&[u8], Error>) -> Option<T> + Sync,
    ) -> Vec<T> {
        let resources = in_stored_order(resources);
        let workers = job.workers();
        let meter = job.meter(resources.len() as u64);
        let mut window = Window::new(self, &workers);
        let mut pending = &resources[..];
        let mut results = Vec::new();
        while !pending.is_empty() {
            let (batch, rest) = pending.split_at(window.advance(pending));
            let visit_one = |&resource: &Resource| {
                let result = visit(resource, window.bytes(resource));
                meter.advance(1);
                result
            };
            // Sizes are very uneven, so the pieces are small enough to be stolen.
            let pieces = batch.par_iter().with_max_len(64);
            workers.run(|| results.par_extend(pieces.filter_map(visit_one)));
            pending = rest;
        }
        results
    }
}

fn in_stored_order(resources: impl IntoIterator<Item = Resource>) -> Vec<Resource> {
    let mut resources: Vec<_> = resources.into_iter().collect();
    resources.sort_unstable_by(|a, b| a.offset().cmp(&b.offset()).then_with(|| a.id.cmp(&b.id)));
    resources
}
