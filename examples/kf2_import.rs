//! Puts the edited files of an export back into King's Field II.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kf2::import::Importer;

/// Puts back the pictures, samples and tables that were edited since they were exported.
/// A file that is replaced for the first time is kept as .bak.
#[derive(clap::Parser)]
struct Arguments {
    /// The export's folder
    dir: PathBuf,
    /// What it was exported from: a disc (.cue, .bin, .iso), a game folder, an archive or one file
    path: PathBuf,
    /// Leave the disc alone, and write the changes to this file as a PPF 3.0 patch
    #[arg(long, value_name = "FILE")]
    ppf: Option<PathBuf>,
}

fn main() -> ExitCode {
    cli::run(|Arguments { dir, path, ppf }, out| {
        let mut importer = Importer::new();
        if let Some(patch) = ppf {
            importer.set_ppf(patch);
        }
        let imported = importer.run(dir, path, &cli::progress())?;
        cli::warn(&imported.warnings);
        for file in &imported.replaced {
            writeln!(
                out,
                "replaced {} from {}",
                file.item(),
                cli::printable(file.file().display())
            )?;
        }
        if imported.replaced.is_empty() {
            writeln!(
                out,
                "nothing to change: the game already matches the folder"
            )?;
        }
        for backup in &imported.backups {
            writeln!(
                out,
                "kept the original as {}",
                cli::printable(backup.display())
            )?;
        }
        for file in &imported.written {
            writeln!(out, "wrote {}", cli::printable(file.display()))?;
        }
        Ok(())
    })
}
