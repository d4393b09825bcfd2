//! Packs an extracted folder.

use std::path::PathBuf;

/// Packs the folder that `extract` wrote, with its edited, added and deleted files.
/// Without a manifest.json, the files become a new RFF.
#[derive(clap::Parser)]
struct Arguments {
    /// The folder to read
    dir: PathBuf,
    /// The archive to write. An existing KFC archive is patched
    path: PathBuf,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { dir, path }, out| {
        let warnings = gamearc::pack(dir, &path, &cli::progress())?;
        cli::warn(&warnings);
        writeln!(out, "packed {}", path.display())?;
        Ok(())
    })
}
