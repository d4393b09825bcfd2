//! Replaces a picture inside a T archive with a PNG.

use std::path::PathBuf;

use anyhow::{Context, bail};
use gamearc::kf2::{Image, Kind, Rtim, Tim, t};

/// Replaces a TIM, or one picture of an RTIM, with a PNG of the same size.
#[derive(clap::Parser)]
struct Arguments {
    archive: PathBuf,
    slot: usize,
    png: PathBuf,
    /// Which picture of an RTIM (12 for an exported 47-12.png), or which palette of a TIM
    #[arg(default_value_t = 0)]
    number: usize,
}

fn main() -> std::process::ExitCode {
    cli::run(
        |Arguments {
             archive: path,
             slot,
             png,
             number,
         },
         _| {
            let image = Image::open(png)?;
            let archive = t::Archive::open(&path)?;
            let entry = archive
                .get(slot)
                .with_context(|| format!("the archive has {} slots", archive.slot_count()))?;
            let (warnings, payload) = match entry.kind() {
                Kind::Tim => {
                    let mut tim = Tim::parse(entry.payload())?;
                    (tim.replace_image(number, &image)?, tim.to_bytes())
                }
                Kind::Rtim => {
                    let mut rtim = Rtim::parse(entry.payload())?;
                    (rtim.replace_image(number, &image)?, rtim.to_bytes()?)
                }
                other => bail!("slot {slot} holds {other} data, which is no picture"),
            };
            let mut edit = archive.edit();
            edit.set(slot, payload); // padded, and given a new checksum
            cli::warn(&[warnings, edit.save(&path)?].concat());
            Ok(())
        },
    )
}
