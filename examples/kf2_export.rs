//! Exports King's Field II's pictures, models, areas, tables, sounds and music.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use gamearc::kf2::export::{Exported, Exporter};
use gamearc::kf2::walk::Source;

/// Writes every picture as .png, model as .glb, sample as .wav, bank as .sf2 and piece of music as
/// .mid, at any depth of nesting, and the game's areas/*.glb, tables/*.json and text/*.json. It
/// prints each file with what it shows.
#[derive(clap::Parser)]
struct Arguments {
    /// A disc (.cue, .bin, .iso), a game folder, an archive, or one picture, model or sound
    path: PathBuf,
    /// The folder to write into
    dir: PathBuf,
    /// A file whose pictures are loaded as textures, over the game's own; may be repeated
    #[arg(long, value_name = "FILE")]
    textures: Vec<PathBuf>,
    /// Also export the leftover area 10, built from this slot of RTMD.T
    #[arg(long, value_name = "SLOT")]
    leftover_tile_set: Option<usize>,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let source = Source::open(&arguments.path)?;
        let mut exporter = Exporter::new();
        exporter.set_sound(true);
        if let Some(slot) = arguments.leftover_tile_set {
            exporter.set_tile_set(10, slot);
        }
        for file in &arguments.textures {
            let textures = Source::open(file)?;
            cli::warn(textures.warnings());
            exporter
                .add_textures(&textures)
                .with_context(|| file.display().to_string())?;
        }
        let Exported { files, report, .. } =
            exporter.run(&source, &arguments.dir, &cli::progress())?;
        for file in &files {
            let role = file.role().map(|role| role.to_string()).unwrap_or_default();
            let path = cli::printable(file.file().display());
            writeln!(out, "{}\t{path}\t{role}", file.item())?;
        }
        out.flush()?;
        cli::warn(report.warnings());
        if files.is_empty() && report.is_ok() {
            cli::warn(&["there is no picture, model or sound to export"]);
        }
        cli::fail_on(report.faults())
    })
}
