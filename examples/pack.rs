//! Packs an extracted folder.

use std::path::PathBuf;

/// Packs the folder that `extract` wrote, with its edited, added and deleted files.
/// Without a manifest.json, the files become a new RFF.
#[derive(clap::Parser)]
struct Arguments {
    /// The folder to read
    dir: PathBuf,
    /// The archive to write. An existing KFC archive or disc image is patched
    path: PathBuf,
    /// Force the pack, even if it overwrites entries that did not come from this folder
    #[arg(long)]
    force: bool,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { dir, path, force }, out| {
        let options = gamearc::PackOptions::new().force(force);
        let warnings = gamearc::pack_with(dir, &path, &options, &cli::progress())?;
        cli::warn(&warnings);
        writeln!(out, "packed {}", path.display())?;
        Ok(())
    })
}
