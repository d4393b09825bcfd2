//! Checks an archive of any format.

use std::path::PathBuf;

/// Checks every structure, hash and checksum, and reports all faults.
/// In an Enshrouded, it also decodes and encodes every resource.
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
        writeln!(
            out,
            "{}, {} entries: {verdict}",
            archive.description(),
            archive.entries().count()
        )?;
        if let Some(gamearc::ReencodedCount {
            identical, total, ..
        }) = verified.reencoded
        {
            writeln!(
                out,
                "{identical} of {total} resources re-encode to identical bytes"
            )?;
        }
        cli::fail_on(verified.report.faults())
    })
}
