//! Putting a folder's edited files into a disc image.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use gamearc_core::Job;
use gamearc_core::fs::{self, FileBytes};
use gamearc_kf2::disc::{Disc, File, Form};

use super::{Description, escaped_path, hazards};
use crate::folder::{Folder, has_extension, unpackable};
use crate::formats::Format;
use crate::guard::{Guard, Guess, Loss};
use crate::manifest::Manifest;
use crate::pack::{Request, Target};
use crate::record::Digest;
use crate::{Error, Warning};

/// A file of the folder, and the path on the disc that it is for.
struct Input {
    on_disc: String,
    file: PathBuf,
}

pub(super) fn pack(request: Request<'_>) -> Result<Vec<Warning>, Error> {
    let manifest = request.required_manifest()?;
    let path = request.path;
    let found = match Target::open(path) {
        Target::Archive(disc) => {
            return replace_files(
                manifest,
                request.folder,
                disc,
                path,
                request.guard,
                request.job,
            );
        }
        Target::Other(reason) => reason,
        Target::Nothing => "there is no disc image".to_owned(),
    };
    // The folder has neither the licence data nor the layout of the sectors.
    Err(Error::WrongTarget {
        path: path.to_owned(),
        reason: format!("{found}; a disc's files are packed into its image, or a copy of that"),
    })
}

/// Replaces the files of `disc`, which was opened from `path`, that differ from the folder's.
fn replace_files(
    manifest: &Manifest,
    folder: Folder,
    disc: Disc,
    path: &Path,
    mut guard: Guard,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let mut warnings = disc.guesses();
    let inputs = inputs(manifest, folder, &disc, &mut warnings)?;

    let mut edits = Vec::new();
    let mut losses = Vec::new();
    let meter = job.meter(inputs.len() as u64);
    for Input { on_disc, file } in inputs {
        job.check_cancelled()?;
        let Some(old) = disc.get(&on_disc) else {
            return Err(Error::WrongTarget {
                path: path.to_owned(),
                reason: format!("it is another disc, without the file {on_disc}"),
            });
        };
        if !has_bytes(old, &FileBytes::open(&file)?)? {
            let bytes = fs::read(&file)?;
            // A stream has no digest, and the edit refuses it.
            if old.form() == Form::Data {
                let old_bytes = old.read()?;
                losses.push(Loss {
                    label: old.path(),
                    digest: Digest::of(old.path(), &old_bytes),
                    guess: Guess::EarlierEdit,
                });
            }
            edits.push((old.path(), bytes));
        }
        meter.advance(1);
    }

    let files: Vec<_> = edits
        .iter()
        .map(|(path, bytes)| (path.as_str(), bytes.as_slice()))
        .collect();
    warnings.extend(hazards(&disc, &files));

    let image = disc.source().path().to_owned();
    let is_edited = !edits.is_empty();
    let mut edit = disc.edit();
    let mut gains = Vec::new();
    for (on_disc, bytes) in edits {
        gains.push(Digest::of(&on_disc, &bytes));
        edit.replace(&on_disc, bytes)?;
    }
    guard.check_losses(losses)?;
    for digest in gains {
        guard.remember(digest);
    }
    warnings.extend(guard.finish());
    if is_edited {
        warnings.extend(edit.save(image, job)?.into_iter().map(Warning::Kf2));
    }
    Ok(warnings)
}

/// Pairs each file of the folder with its path on the disc. Fails on one that has none.
fn inputs(
    manifest: &Manifest,
    mut folder: Folder,
    disc: &Disc,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Input>, Error> {
    let mut inputs = Vec::new();
    // Older manifests list no files.
    let description: Option<Description> = manifest.archive()?;
    for item in description.unwrap_or_default().entries {
        match folder.take(&item.file) {
            Some(file) => inputs.push(Input {
                on_disc: item.path,
                file,
            }),
            None => warnings.push(Warning::KeptOnDisc { file: item.path }),
        }
    }
    // A file that was not extracted may have been put there since.
    for entry in disc.entries() {
        if let Some(file) = folder.take(&escaped_path(entry)) {
            inputs.push(Input {
                on_disc: entry.path(),
                file,
            });
        }
    }

    let mut seen = HashSet::new();
    for input in &inputs {
        if !seen.insert(input.on_disc.to_ascii_uppercase()) {
            let reason = format!(
                "another file would also replace {}; remove one",
                input.on_disc
            );
            return Err(unpackable(&input.file, reason));
        }
    }
    let image = disc.source().path().canonicalize().ok();
    for (_, file) in folder.into_rest() {
        // An import leaves backups, and the disc itself may be in the folder.
        let is_no_input = has_extension(&file, "bak")
            || has_extension(&file, "cue")
            || file.canonicalize().ok() == image;
        if !is_no_input {
            let reason = "the disc has no such file, and its files can only be replaced, not added \
                          or renamed; move it out of the folder";
            return Err(unpackable(&file, reason));
        }
    }
    Ok(inputs)
}

/// Whether `file` holds just `bytes`. A movie is compared without being read into memory.
fn has_bytes(file: File<'_>, bytes: &[u8]) -> Result<bool, Error> {
    let mut rest = bytes;
    for chunk in file.chunks()? {
        match rest.strip_prefix(chunk) {
            Some(after) => rest = after,
            None => return Ok(false),
        }
    }
    Ok(rest.is_empty())
}
