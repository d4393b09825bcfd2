//! Lists an archive of any format.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::Archive;

/// Prints a line for each entry: name, size and details, with tabs between them.
#[derive(clap::Parser)]
struct Arguments {
    /// An archive, a disc image, or Enshrouded's folder
    path: PathBuf,
    /// Also list the entries of nested archives, as outer/inner
    #[arg(long)]
    recursive: bool,
}

fn main() -> ExitCode {
    cli::run(|Arguments { path, recursive }, out| {
        let archive = gamearc::open(path)?;
        cli::warn(&archive.warnings());
        let mut faults = Vec::new();
        list(&archive, "", recursive, out, &mut faults)?;
        out.flush()?;
        cli::fail_on(&faults)
    })
}

/// A nested archive that is damaged is added to `faults`, and the listing goes on.
fn list(
    archive: &Archive,
    prefix: &str,
    recursive: bool,
    out: &mut dyn Write,
    faults: &mut Vec<String>,
) -> std::io::Result<()> {
    for entry in archive.entries() {
        writeln!(out, "{prefix}{entry}")?;
        if !recursive {
            continue;
        }
        let path = format!("{prefix}{}", cli::printable(entry.name()));
        match archive.open_entry(&entry) {
            Ok(Some(inner)) => list(&inner, &format!("{path}/"), recursive, out, faults)?,
            Ok(None) => {}
            Err(cause) => faults.push(format!("{path}: {cause}")),
        }
    }
    Ok(())
}
