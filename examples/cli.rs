//! What the examples share: their exit status and their progress bar.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use gamearc::Job;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Parses the command line and runs `program` with standard output.
/// A failure is a message and status 1; a closed pipe is a quiet end.
pub fn run<A: clap::Parser>(
    program: impl FnOnce(A, &mut (dyn Write + Send)) -> anyhow::Result<()>,
) -> ExitCode {
    let arguments = match A::try_parse() {
        Ok(arguments) => arguments,
        Err(usage) => {
            let _ = usage.print();
            return ExitCode::from(u8::from(usage.use_stderr()));
        }
    };
    let mut out = Stdout {
        inner: io::BufWriter::new(io::stdout()),
        closed: false,
    };
    let result = program(arguments, &mut out);
    let closed_early = out.closed;
    let flushed = out.flush().or_else(|error| {
        if out.closed {
            Ok(())
        } else {
            Err(error.into())
        }
    });
    match result.and(flushed) {
        Err(error) if !closed_early => {
            let _ = writeln!(io::stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// A job that draws a progress bar while standard error is a terminal.
pub fn progress() -> Job<'static> {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {eta}")
        .unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::no_length()
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    Job::new().on_progress(move |progress| {
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    })
}

/// Prints each warning to standard error.
pub fn warn(warnings: &[impl Display]) {
    for warning in warnings {
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
}

/// Prints each fault to standard error, and fails if there is any.
pub fn fail_on(faults: &[impl Display]) -> anyhow::Result<()> {
    for fault in faults {
        let _ = writeln!(io::stderr(), "fault: {fault}");
    }
    anyhow::ensure!(
        faults.is_empty(),
        "{} fault{}",
        faults.len(),
        if faults.len() == 1 { "" } else { "s" }
    );
    Ok(())
}

/// Remembers that the reader has gone, whichever error type carries the news up.
struct Stdout {
    inner: io::BufWriter<io::Stdout>,
    closed: bool,
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner
            .write(bytes)
            .inspect_err(|error| self.closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner
            .flush()
            .inspect_err(|error| self.closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

/// Makes the code in the README and the guides part of the tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/guides/blood.md")]
#[doc = include_str!("../docs/guides/enshrouded.md")]
#[doc = include_str!("../docs/guides/kings-field.md")]
struct Manual;
