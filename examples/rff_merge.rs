//! Merges mods' partial archives into Blood's own.

use std::path::PathBuf;

use gamearc::rff::{Archive, resolve_path};

/// Merges each mod into the base archive by name and id, and writes the result.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's archive, such as SOUNDS.RFF
    base: PathBuf,
    /// The mods' partial archives; later ones override earlier ones
    #[arg(required = true)]
    mods: Vec<PathBuf>,
    /// The archive to write
    #[arg(short, long)]
    output: PathBuf,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { base, mods, output }, out| {
        let base = resolve_path(base);
        let mut merged = Archive::open(&base)?.edit();
        for path in mods {
            let partial = Archive::open(resolve_path(path))?;
            for done in merged.overlay(&partial)? {
                let name = done.entry.name();
                match done.replaced {
                    Some(old) => writeln!(out, "{name} replaces {}", old.name())?,
                    None => writeln!(out, "{name} is added")?,
                }
            }
        }
        // An output that differs from the base only in spelling must not become a second archive.
        let is_in_place = resolve_path(&output) == base;
        let output = if is_in_place { base } else { output };
        let overwrites_another_file = !is_in_place && output.exists();
        cli::warn(&merged.save(&output)?);
        if overwrites_another_file {
            writeln!(out, "the existing {} was overwritten", output.display())?;
        }
        Ok(())
    })
}
