//! Runs one of BARF's scripts.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gamearc::core::text::wording::counted;
use gamearc::rff::script::{Options, Script};
use gamearc::rff::{self, Archive, Builder, Version};

/// Creates or updates an RFF archive from an .RFS script. Nothing is written after a syntax error.
#[derive(clap::Parser)]
struct Arguments {
    /// The script. Its input files are searched for in its folder, then in the working folder
    script: PathBuf,
    /// The archive. For an existing one, letter case is ignored and .RFF is optional
    path: PathBuf,
    /// A symbol for %ifdef; may be repeated
    #[arg(short = 'D', value_name = "NAME")]
    defines: Vec<String>,
    /// The folder in which BARF would run; it is searched first for input files
    #[arg(long, value_name = "DIR")]
    base: Option<PathBuf>,
}

fn main() -> ExitCode {
    cli::run(run_script)
}

fn run_script(arguments: Arguments, out: &mut (dyn Write + Send)) -> anyhow::Result<()> {
    let mut options = Options::new();
    for symbol in arguments.defines {
        options = options.define(symbol);
    }
    if let Some(base) = arguments.base {
        options = options.base(base);
    }
    let script = Script::open(arguments.script, &options)?;

    let path = rff::resolve_path(arguments.path);
    let action = if path.exists() {
        apply(&script, Archive::open(&path)?.edit(), &path)?;
        "updated"
    } else {
        apply(&script, Builder::new(Version::V301), &path)?;
        "created"
    };
    let entries = counted(Archive::open(&path)?.entries().len(), "entry");
    writeln!(out, "{action} {}, which has {entries}", path.display())?;
    Ok(())
}

fn apply(
    script: &Script,
    mut builder: Builder<impl AsRef<[u8]>>,
    path: &Path,
) -> anyhow::Result<()> {
    cli::warn(&script.apply(&mut builder)?);
    cli::warn(&builder.save(path)?);
    Ok(())
}
