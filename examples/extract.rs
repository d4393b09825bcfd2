//! Extracts an archive of any format.

use std::path::PathBuf;

use gamearc::core::text::wording::counted;
use glob::{MatchOptions, Pattern};

/// Writes the raw entries, and a manifest.json with which `pack` puts them together again.
#[derive(clap::Parser)]
struct Arguments {
    /// An archive, a disc image, or Enshrouded's folder
    path: PathBuf,
    /// The folder to write into
    dir: PathBuf,
    /// Only the entries whose name or file matches one of these, in any letter case
    #[arg(value_name = "GLOB")]
    globs: Vec<Pattern>,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { path, dir, globs }, out| {
        let any_case = MatchOptions {
            case_sensitive: false,
            ..MatchOptions::new()
        };
        let wanted = |name: &str| {
            globs.is_empty() || globs.iter().any(|glob| glob.matches_with(name, any_case))
        };
        let archive = gamearc::open(path)?;
        let extracted = archive.extract_where(&dir, wanted, &cli::progress())?;
        cli::warn(extracted.report.warnings());
        let count = extracted.written;
        let entries = counted(count, "entry");
        writeln!(out, "{entries} written to {}", dir.display())?;
        cli::fail_on(extracted.report.faults())?;
        anyhow::ensure!(
            globs.is_empty() || count > 0,
            "no entry matches; `list` shows the names"
        );
        Ok(())
    })
}
