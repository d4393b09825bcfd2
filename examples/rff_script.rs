//! Runs one of BARF's scripts.

use std::path::{Path, PathBuf};

use gamearc::rff::script::{Options, Script};
use gamearc::rff::{Archive, Builder, Error, Version, Warning};

/// Creates or updates an RFF from an .RFS script. A syntax error writes nothing.
#[derive(clap::Parser)]
struct Arguments {
    /// The script. The files that it names are found from its folder
    script: PathBuf,
    /// The archive
    path: PathBuf,
    /// A symbol for %ifdef; may be repeated
    #[arg(short = 'D', value_name = "NAME")]
    defines: Vec<String>,
}

fn run(
    script: &Script,
    mut builder: Builder<impl AsRef<[u8]>>,
    path: &Path,
) -> Result<Vec<Warning>, Error> {
    Ok([script.apply(&mut builder)?, builder.save(path)?].concat())
}

fn main() -> std::process::ExitCode {
    cli::run(
        |Arguments {
             script,
             path,
             defines,
         },
         out| {
            let script = Script::open(
                script,
                &defines.into_iter().fold(Options::new(), Options::define),
            )?;
            cli::warn(&if path.exists() {
                run(&script, Archive::open(&path)?.edit(), &path)
            } else {
                run(&script, Builder::new(Version::V301), &path)
            }?);
            Ok(writeln!(
                out,
                "{} has {} entries",
                path.display(),
                Archive::open(&path)?.entries().len()
            )?)
        },
    )
}
