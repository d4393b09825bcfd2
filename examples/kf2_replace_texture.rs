//! Replaces a picture of King's Field II with a PNG.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use gamearc::core::fs;
use gamearc::kf2::import::{self, Which};
use gamearc::kf2::{Image, ImageLimit};

/// Replaces a TIM, or one picture of an RTIM, with a PNG of the same size.
#[derive(clap::Parser)]
struct Arguments {
    /// A T archive, a MIX such as OP.D, or a loose TIM or RTIM
    archive: PathBuf,
    /// The slot or member, with a slash for each level, as in 7/1; 0 for a loose file
    slot: String,
    /// The new picture
    png: PathBuf,
    /// Which picture of an RTIM, or which palette of a TIM. Without it, the PNG's name must tell,
    /// as an exported 47-12.png or 20.palette1.png does
    number: Option<usize>,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, _| {
        let mut indices = Vec::new();
        for number in arguments.slot.split(['/', '\\']) {
            indices.push(number.parse().context("the slot must be like 47 or 7/1")?);
        }
        // No picture in the console's video memory is wider than this.
        let limit = ImageLimit::new(4096);
        let image = Image::from_png_with_limit(&fs::read(&arguments.png)?, limit)?;
        let png_name = arguments
            .png
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let which = match arguments.number {
            Some(number) => Which::Number(number),
            None => Which::ExportedAs(&png_name),
        };

        let path = &arguments.archive;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut file = fs::read(path)?;
        let warnings = import::replace_picture(&name, &mut file, &indices, which, &image)?;
        let link = fs::replace_in_folder(path, &file)?;
        cli::warn(&warnings);
        cli::warn(link.as_slice());
        Ok(())
    })
}
