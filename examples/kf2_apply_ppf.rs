//! Applies a PPF patch to a disc image.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use gamearc::core::fs;
use gamearc::kf2::disc::Ppf;

/// Applies a PPF 1.0, 2.0 or 3.0 patch to a disc image, whole or not at all. A backup is made only
/// if the patch is probably for another kind of image.
#[derive(clap::Parser)]
struct Arguments {
    /// The patch
    patch: PathBuf,
    /// The disc (.cue, .bin, .iso)
    disc: PathBuf,
    /// Take the patch back, if it has undo data
    #[arg(long)]
    undo: bool,
    /// Apply the patch even if its check block is from another release
    #[arg(long)]
    force: bool,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let patch_name = || arguments.patch.display().to_string();
        let bytes = fs::read(&arguments.patch)?;
        let mut patch = Ppf::parse(&bytes).with_context(patch_name)?;
        if arguments.undo {
            patch = patch.reversed().with_context(patch_name)?;
        }
        if arguments.force {
            patch = patch.allow_other_release();
        }
        cli::warn(&patch.apply_to_file(&arguments.disc, &cli::progress())?);
        writeln!(out, "patched {}", arguments.disc.display())?;
        Ok(())
    })
}
