//! Checks an archive of any format.

use std::path::PathBuf;

use gamearc::core::text::wording::counted;

/// Checks every structure, hash and checksum, and reports all faults.
/// For Enshrouded, it also decodes and encodes every resource.
#[derive(clap::Parser)]
struct Arguments {
    /// An archive, a disc image, or Enshrouded's folder
    path: PathBuf,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { path }, out| {
        let archive = gamearc::open(path)?;
        let verified = archive.verify(&cli::progress());
        cli::warn(verified.report.warnings());
        let verdict = if verified.report.is_ok() {
            "ok"
        } else {
            "damaged"
        };
        let entries = counted(archive.entries().count(), "entry");
        writeln!(out, "{}, {entries}: {verdict}", archive.description())?;
        if let Some(reencoded) = verified.reencoded {
            writeln!(
                out,
                "{} of {} resources re-encode to identical bytes",
                reencoded.identical, reencoded.total
            )?;
        }
        cli::fail_on(verified.report.faults())
    })
}
