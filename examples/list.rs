//! Lists an archive of any format.

use std::path::PathBuf;

/// Prints a line for each entry: name, size and details, with tabs between them.
#[derive(clap::Parser)]
struct Arguments {
    /// An archive, a disc image, or Enshrouded's folder
    path: PathBuf,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { path }, out| {
        let archive = gamearc::open(path)?;
        cli::warn(&archive.warnings());
        for entry in archive.entries() {
            writeln!(out, "{entry}")?;
        }
        Ok(())
    })
}
