//! What the examples share: their exit status and their progress bar.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use gamearc::Job;
pub use gamearc::core::text::printable;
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
            // `--help` comes as an error too, and is printed to standard output.
            let is_mistake = usage.use_stderr();
            return ExitCode::from(u8::from(is_mistake));
        }
    };
    let mut out = Stdout {
        inner: io::BufWriter::new(io::stdout()),
        closed: false,
    };
    let result = program(arguments, &mut out);
    if out.closed {
        return ExitCode::SUCCESS;
    }
    let flushed = out.flush();
    let error = match (result, flushed) {
        (Err(error), _) => error,
        (Ok(()), Err(error)) if !out.closed => error.into(),
        (Ok(()), _) => return ExitCode::SUCCESS,
    };
    report("error", format_args!("{error:#}"));
    ExitCode::FAILURE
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
        report("warning", warning);
    }
}

/// Prints each fault to standard error, and fails if there is any.
pub fn fail_on(faults: &[impl Display]) -> anyhow::Result<()> {
    for fault in faults {
        report("fault", fault);
    }
    match faults.len() {
        0 => Ok(()),
        1 => anyhow::bail!("1 fault"),
        count => anyhow::bail!("{count} faults"),
    }
}

/// Prints a message to standard error, with its control characters escaped. Further lines are
/// indented, so that none can pass for another message.
fn report(label: &str, message: impl Display) {
    let message = format!("{label}: {message}");
    let mut stderr = io::stderr().lock();
    for (number, line) in message.split('\n').enumerate() {
        let needs_indent = number > 0 && !line.starts_with(' ');
        let indent = if needs_indent { "  " } else { "" };
        let _ = writeln!(stderr, "{indent}{}", printable(line));
    }
}

/// Standard output, which remembers that its reader has gone. The error that says so may be
/// wrapped in any other by the time that it reaches [`run`].
struct Stdout {
    inner: io::BufWriter<io::Stdout>,
    closed: bool,
}

impl Stdout {
    fn note_if_closed<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        if let Err(error) = &result
            && error.kind() == io::ErrorKind::BrokenPipe
        {
            self.closed = true;
        }
        result
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.inner.write(bytes);
        self.note_if_closed(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.inner.flush();
        self.note_if_closed(result)
    }
}

/// Makes the code in the README and the guides part of the tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/guides/blood.md")]
#[doc = include_str!("../docs/guides/enshrouded.md")]
#[doc = include_str!("../docs/guides/extract-and-pack.md")]
#[doc = include_str!("../docs/guides/kings-field.md")]
struct Manual;
