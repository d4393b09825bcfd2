//! Converting items on the job's threads, and writing them in the order in which they were queued.
//! So the result does not depend on the threads.

use std::collections::BTreeMap;
use std::mem;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use gamearc_core::{Job, Meter, Workers};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::output::Output;
use super::products::{Product, Products};
use super::{Exported, ExportedFile};
use crate::error::{Error, Result};
use crate::game::walk::ItemPath;
use crate::report;
use crate::warning::Warning;

/// A batch is long enough that threads seldom wait at its end, and short enough to hold in memory.
const TASKS_PER_THREAD: usize = 32;
const MOST_QUEUED_BYTES: usize = 16 << 20;

type Convert<'a> = Box<dyn FnOnce(&mut Products) -> Result<()> + Send + 'a>;

struct Task<'a> {
    products: Products,
    convert: Convert<'a>,
}

pub(super) struct Queue<'a> {
    job: &'a Job<'a>,
    workers: Workers,
    tasks: Vec<Task<'a>>,
    queued_bytes: usize,
    writer: Writer<'a>,
}

impl<'a> Queue<'a> {
    /// A queue that writes into `folder`, and counts progress up to `size` bytes.
    pub fn new(folder: &Path, size: u64, job: &'a Job<'a>) -> Result<Self> {
        let writer = Writer {
            job,
            output: Output::create(folder)?,
            meter: job.meter(size),
            bytes_left: size,
            next: 0,
            early: BTreeMap::new(),
            files: Vec::new(),
            faults: Vec::new(),
            warnings: Vec::new(),
        };
        Ok(Self {
            job,
            workers: job.workers(),
            tasks: Vec::new(),
            queued_bytes: 0,
            writer,
        })
    }

    pub fn is_cancelled(&self) -> bool {
        self.job.check_cancelled().is_err()
    }

    /// Has `convert` add to `products` on some thread. Its error becomes a fault of their item.
    pub fn push(
        &mut self,
        products: Products,
        convert: impl FnOnce(&mut Products) -> Result<()> + Send + 'a,
    ) {
        self.queued_bytes += products.size;
        let convert = Box::new(convert);
        self.tasks.push(Task { products, convert });
        let is_full = self.tasks.len() >= TASKS_PER_THREAD * self.workers.count();
        if is_full || self.queued_bytes >= MOST_QUEUED_BYTES {
            self.run_batch();
        }
    }

    /// Reports a fault, which names its own place, after those of the items so far.
    pub fn fault(&mut self, fault: Error) {
        self.message(Product::Fault(fault));
    }

    /// Reports a warning, which names its own place, after those of the items so far.
    pub fn warn(&mut self, warning: Warning) {
        self.message(Product::Warning(warning));
    }

    fn message(&mut self, message: Product) {
        let mut products = Products::new(ItemPath::of_file(Vec::new()), 0);
        products.list.push(message);
        self.push(products, |_| Ok(()));
    }

    pub fn finish(mut self) -> Exported {
        self.run_batch();
        let mut writer = self.writer;
        if !writer.files.is_empty()
            && let Err(cause) = writer.output.save_record()
        {
            writer.warnings.push(Warning::NoRecord(cause));
        }
        match self.job.check_cancelled() {
            Ok(()) => writer.advance(u64::MAX),
            Err(cancelled) => writer.faults.push(cancelled.into()),
        }
        Exported {
            files: writer.files,
            report: report::grouped(writer.faults, writer.warnings),
        }
    }

    fn run_batch(&mut self) {
        let tasks = mem::take(&mut self.tasks);
        self.queued_bytes = 0;
        let job = self.job;
        let numbers = self.writer.next..;
        let writer = Mutex::new(&mut self.writer);
        let run = |(number, mut task): (usize, Task<'_>)| {
            if job.check_cancelled().is_ok()
                && let Err(cause) = (task.convert)(&mut task.products)
            {
                task.products.fail(cause);
            }
            let mut writer = writer.lock().unwrap_or_else(PoisonError::into_inner);
            writer.accept(number, task.products);
        };
        // The bridge hands out tasks in order, so few results wait for an earlier one.
        self.workers
            .run(|| numbers.zip(tasks).par_bridge().for_each(run));
    }
}

struct Writer<'a> {
    job: &'a Job<'a>,
    output: Output,
    meter: Meter<'a>,
    /// The bytes that the meter has yet to count.
    bytes_left: u64,
    /// The number of the task whose turn it is.
    next: usize,
    /// The products of later tasks, by their numbers.
    early: BTreeMap<usize, Products>,
    files: Vec<ExportedFile>,
    faults: Vec<Error>,
    warnings: Vec<Warning>,
}

impl Writer<'_> {
    /// Takes the products of a task, and writes all those whose turn has come.
    fn accept(&mut self, number: usize, products: Products) {
        self.early.insert(number, products);
        while let Some(products) = self.early.remove(&self.next) {
            self.next += 1;
            self.write(products);
        }
    }

    /// Writes the files of an item, up to the first that cannot be written.
    fn write(&mut self, products: Products) {
        let Products { item, size, list } = products;
        for product in list {
            if self.job.check_cancelled().is_err() {
                return;
            }
            match product {
                Product::Warning(warning) => self.warnings.push(warning),
                Product::Fault(fault) => self.faults.push(fault),
                Product::File(new) => match self.output.write(&item, &new) {
                    Ok(file) => {
                        let item = item.clone();
                        let role = new.output.role;
                        self.files.push(ExportedFile { item, role, file });
                    }
                    Err(cause) => {
                        self.faults.push(cause.in_item(&item));
                        break;
                    }
                },
            }
        }
        self.advance(size as u64);
    }

    /// Counts `bytes` as done, but never more than the total: a disc's files may overlap.
    fn advance(&mut self, bytes: u64) {
        let done = bytes.min(self.bytes_left);
        self.bytes_left -= done;
        self.meter.advance(done);
    }
}
