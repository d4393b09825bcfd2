//! Reading many resources.

use gamearc_core::{Job, Workers};
use rayon::prelude::*;

use super::Archive;
use super::window::Window;
use crate::index::in_stored_order;
use crate::{Error, Resource};

impl Archive {
    /// Calls `visit` with each of `resources` and its bytes, in stored order and on the calling
    /// thread.
    ///
    /// Each chunk is decompressed once, and several are decompressed at a time. If a resource
    /// cannot be read, `visit` receives the error, and the walk stops early only if `visit` fails.
    /// After the job is cancelled, every remaining resource is visited with [`Error::Cancelled`].
    ///
    /// The walk uses at most about 100 MiB of memory in addition to the largest resource.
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
        let meter = job.meter(resources.len() as u64);
        self.each_batch(&resources, job, &job.workers(), |batch| {
            for &resource in batch.resources {
                visit(resource, batch.bytes(resource))?;
            }
            meter.advance(batch.resources.len() as u64);
            Ok(())
        })
    }

    /// Like [`walk`](Self::walk), but calls `visit` on all of the job's threads. The values that it
    /// returns are collected in stored order.
    pub fn par_walk<T: Send>(
        &self,
        resources: impl IntoIterator<Item = Resource>,
        job: &Job<'_>,
        visit: impl Fn(Resource, Result<&[u8], Error>) -> Option<T> + Sync,
    ) -> Vec<T> {
        let resources = in_stored_order(resources);
        let workers = job.workers();
        let meter = job.meter(resources.len() as u64);
        let mut results = Vec::new();
        let Ok(()) = self.each_batch(&resources, job, &workers, |batch| {
            let visit_one = |&resource: &Resource| {
                let result = visit(resource, batch.bytes(resource));
                meter.advance(1);
                result
            };
            // Sizes are very uneven, so the pieces are small enough to be stolen.
            let pieces = batch.resources.par_iter().with_max_len(64);
            workers.run(|| results.par_extend(pieces.filter_map(visit_one)));
            Ok::<_, std::convert::Infallible>(())
        });
        results
    }

    /// Like [`walk`](Self::walk), but `visit` gets all the resources that are in memory together,
    /// and the threads to spread its work over. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn walk_batches<E>(
        &self,
        resources: impl IntoIterator<Item = Resource>,
        job: &Job<'_>,
        mut visit: impl FnMut(&[(Resource, Result<&[u8], Error>)], &Workers) -> Result<(), E>,
    ) -> Result<(), E> {
        let resources = in_stored_order(resources);
        let workers = job.workers();
        let meter = job.meter(resources.len() as u64);
        self.each_batch(&resources, job, &workers, |batch| {
            let with_bytes = |&resource: &Resource| (resource, batch.bytes(resource));
            let loaded: Vec<_> = batch.resources.iter().map(with_bytes).collect();
            visit(&loaded, &workers)?;
            meter.advance(loaded.len() as u64);
            Ok(())
        })
    }

    fn each_batch<E>(
        &self,
        resources: &[Resource],
        job: &Job<'_>,
        workers: &Workers,
        mut visit: impl FnMut(Batch<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut window = Window::new(self, workers);
        let mut pending = resources;
        while !pending.is_empty() {
            let count = match job.check_cancelled() {
                Ok(()) => window.advance(pending),
                Err(_) => pending.len(),
            };
            let (resources, rest) = pending.split_at(count);
            visit(Batch {
                resources,
                window: &window,
                job,
            })?;
            pending = rest;
        }
        Ok(())
    }
}

/// Resources whose bytes are in memory together, unless the job is cancelled.
struct Batch<'a> {
    resources: &'a [Resource],
    window: &'a Window<'a>,
    job: &'a Job<'a>,
}

impl Batch<'_> {
    fn bytes(&self, resource: Resource) -> Result<&[u8], Error> {
        self.job.check_cancelled()?;
        self.window.bytes(resource)
    }
}
