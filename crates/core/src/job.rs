//! Threads, progress reports and cancellation for long operations.

use std::fmt;
use std::num::NonZeroUsize;
#[cfg(feature = "threads")]
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The progress of an operation, in a unit that the operation chooses.
///
/// An operation with several passes starts again from zero for each pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The amount of work that is finished.
    pub done: u64,
    /// The total amount of work.
    pub total: u64,
}

/// A handle that cancels the [`Job`]s that it was [given to](Job::cancel_with), from any thread.
/// Clones share the same state.
///
/// An operation stops after the current chunk or file. It then returns an error, or reports a
/// fault, whose `is_cancelled` method returns `true`. A cancelled patch, pack or import changes
/// nothing. A cancelled export keeps the files that it has already written.
///
/// ```
/// use gamearc_core::{CancelToken, Job};
///
/// let token = CancelToken::new();
/// let job = Job::new().cancel_with(&token);
/// token.cancel(); // for example, when the user presses a button
/// assert!(job.check_cancelled().is_err());
/// ```
#[derive(Debug, Clone, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// Creates a token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the operations to stop, and returns immediately. This cannot be undone.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// An error returned when an operation stops because its [`CancelToken`] was cancelled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the work was cancelled")]
#[non_exhaustive]
pub struct Cancelled;

type Listener<'a> = Arc<dyn Fn(Progress) + Send + Sync + 'a>;

/// The thread count, progress callback and [`CancelToken`] of a long operation. `&Job::new()` uses
/// every core and reports nothing.
///
/// ```
/// let job = gamearc_core::Job::new()
///     .threads(2)
///     .on_progress(|at| eprintln!("{} of {}", at.done, at.total));
/// job.meter(10).advance(4);
/// ```
#[derive(Clone, Default)]
pub struct Job<'a> {
    threads: Option<NonZeroUsize>,
    /// Started on first use and shared by all clones, because an operation may ask for its workers
    /// thousands of times.
    #[cfg(feature = "threads")]
    pool: Option<Arc<OnceLock<Workers>>>,
    listener: Option<Listener<'a>>,
    token: Option<CancelToken>,
}

impl<'a> Job<'a> {
    /// Creates a job that uses every core and does not report progress.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses at most `count` threads; 0 means one for each core. The threads start when they are
    /// first needed, and are kept until the job and its clones are dropped.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = NonZeroUsize::new(count);
        #[cfg(feature = "threads")]
        {
            self.pool = self.threads.map(|_| Arc::default());
        }
        self
    }

    /// Calls `listener` whenever the operation makes progress. It may be called from any thread,
    /// but never from two at once.
    pub fn on_progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Allows `token` to cancel the operation.
    pub fn cancel_with(mut self, token: &CancelToken) -> Self {
        self.token = Some(token.clone());
        self
    }

    /// Fails if the job has been cancelled. Operations call this between chunks or files, and
    /// before they make a change final.
    pub fn check_cancelled(&self) -> Result<(), Cancelled> {
        match &self.token {
            Some(CancelToken(is_cancelled)) if is_cancelled.load(Ordering::Relaxed) => {
                Err(Cancelled)
            }
            _ => Ok(()),
        }
    }

    /// Returns a job with the same threads and token, but without progress reports. Use it for a
    /// step inside an operation that reports its own progress.
    pub fn silent(&self) -> Job<'static> {
        Job {
            threads: self.threads,
            #[cfg(feature = "threads")]
            pool: self.pool.clone(),
            listener: None,
            token: self.token.clone(),
        }
    }

    /// Starts reporting a pass over `total` units of work. This is for code that implements an
    /// operation.
    pub fn meter(&self, total: u64) -> Meter<'a> {
        let meter = Meter {
            job: self.clone(),
            progress: Mutex::new(Progress { done: 0, total }),
        };
        meter.advance(0);
        meter
    }

    /// Returns the threads to run on. This is for code that implements an operation.
    #[cfg(feature = "threads")]
    pub fn workers(&self) -> Workers {
        let (Some(count), Some(pool)) = (self.threads, &self.pool) else {
            return Workers(None);
        };
        let Workers(pool) = pool.get_or_init(|| {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(count.get());
            // If the system cannot start more threads, the global pool does the work.
            Workers(builder.build().ok().map(Arc::new))
        });
        Workers(pool.clone())
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// Counts finished work and reports it to the progress callback of a [`Job`].
#[derive(Debug)]
pub struct Meter<'a> {
    job: Job<'a>,
    progress: Mutex<Progress>,
}

impl Meter<'_> {
    /// Records that `amount` more units are finished.
    pub fn advance(&self, amount: u64) {
        if let Some(listener) = &self.job.listener {
            let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
            progress.done += amount;
            listener(*progress);
        }
    }
}

/// The threads of a [`Job`].
#[cfg(feature = "threads")]
#[derive(Debug)]
pub struct Workers(Option<Arc<rayon::ThreadPool>>);

#[cfg(feature = "threads")]
impl Workers {
    /// Returns the number of threads.
    pub fn count(&self) -> usize {
        self.0.as_deref().map_or_else(
            rayon::current_num_threads,
            rayon::ThreadPool::current_num_threads,
        )
    }

    /// Runs `work` so that rayon's parallel iterators inside it use these threads.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Runs `background` on these threads while the calling thread runs `foreground`. If there is
    /// only one thread, `background` runs first.
    pub fn alongside<T>(
        &self,
        background: impl FnOnce() + Send,
        foreground: impl FnOnce() -> T,
    ) -> T {
        if self.count() == 1 {
            self.run(background);
            return foreground();
        }
        match &self.0 {
            Some(pool) => pool.in_place_scope(|scope| {
                scope.spawn(|_| background());
                foreground()
            }),
            None => rayon::in_place_scope(|scope| {
                scope.spawn(|_| background());
                foreground()
            }),
        }
    }
}
