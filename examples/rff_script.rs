//! Runs one of BARF's scripts.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gamearc::rff::script::{Options, Script};
use gamearc::rff::{self, Archive, Builder, Version};

/// Creates or updates an RFF from an .RFS script. A syntax error writes nothing.
#[derive(clap::Parser)]
struct Arguments {
    /// The script. Its files are looked for beside it, and then in the working folder
    script: PathBuf,
    /// The archive. One that exists is found in any letter case, and without its .RFF
    path: PathBuf,
    /// A symbol for %ifdef; may be repeated
    #[arg(short = 'D', value_name = "NAME")]
    defines: Vec<String>,
    /// The folder in which BARF would run; the script's files are looked for there first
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
    let count = Archive::open(&path)?.entries().len();
    writeln!(
        out,
        "{action} {}, which has {count} entries",
        path.display()
    )?;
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
