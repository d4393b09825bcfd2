//! Exports Blood's sounds as WAV files, and imports them again.

use std::path::PathBuf;

use gamearc::core::text::wording::counted;
use gamearc::rff::sound::{self, Import};
use gamearc::rff::{Archive, resolve_path};

/// Exports each sound as NAME.ID.wav, or imports such files into the archive.
#[derive(clap::Parser)]
struct Arguments {
    /// The archive, such as SOUNDS.RFF
    path: PathBuf,
    /// The folder of WAV files
    dir: PathBuf,
    /// Replace the sounds whose files were edited, and add those with a new id
    #[arg(long)]
    import: bool,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { path, dir, import }, out| {
        let path = resolve_path(path);
        let archive = Archive::open(&path)?;
        if !import {
            let exported = sound::export(&archive, &dir, &cli::progress())?;
            cli::warn(exported.report.warnings());
            let sounds = counted(exported.files.len(), "sound");
            writeln!(out, "{sounds} written to {}", dir.display())?;
            return cli::fail_on(exported.report.faults());
        }

        let imported = Import::from_folder(&dir)?.apply_with(archive, &cli::progress())?;
        cli::warn(&imported.warnings);
        if imported.changes.is_empty() {
            writeln!(out, "no sound was edited, so nothing was written")?;
            return Ok(());
        }
        cli::warn(&imported.builder.save(&path)?);
        for change in imported.changes {
            let verb = if change.is_new { "adds" } else { "replaces" };
            writeln!(
                out,
                "{} {verb} {}, whose samples are in {}",
                cli::printable(&change.file),
                change.entry,
                change.sample
            )?;
        }
        Ok(())
    })
}
