//! Writing every sound as a WAV file.

use std::path::{Path, PathBuf};

use gamearc_core::fs::OutputDir;
use gamearc_core::{Job, Report};

use super::index::{Index, Sound, is_sfx};
use crate::{Archive, Error, Warning};

/// The result of an [`export`]: the files that were written, and the sounds that were not.
#[derive(Debug, Clone)]
#[must_use = "an export continues after a damaged sound, and reports it only here"]
#[non_exhaustive]
pub struct Exported {
    /// The paths of the written files. Each starts with the folder that was passed to [`export`].
    pub files: Vec<PathBuf>,
    /// A fault for each sound that is damaged, and a warning for any other that was left out.
    pub report: Report<Error, Warning>,
}

/// Writes every sound into `folder` as an 8-bit WAV file, whose samples are the bytes of its RAW.
///
/// It runs on the calling thread. Fails if a file cannot be written, or the job is cancelled.
pub fn export(
    archive: &Archive<impl AsRef<[u8]>>,
    folder: impl AsRef<Path>,
    job: &Job<'_>,
) -> Result<Exported, Error> {
    let folder = OutputDir::create(folder)?;
    let index = Index::of(archive);
    let meter = job.meter(index.sounds.len() as u64);
    let mut files = Vec::new();
    let mut faults = Vec::new();
    let mut cut_short = Vec::new();
    let mut warnings = index.shadowed;
    for sound in &index.sounds {
        job.check_cancelled()?;
        match wav_of(archive, sound, &mut warnings) {
            Ok(Some(wav)) => files.push(folder.write(&sound.file_name, &wav)?),
            Ok(None) => {}
            Err(fault) if matches!(fault.innermost(), Error::EntryTruncated { .. }) => {
                cut_short.push(fault);
            }
            Err(fault) => faults.push(fault),
        }
        meter.advance(1);
    }
    faults.extend(Error::merge(cut_short));
    let report = Report::new(faults, Warning::group(warnings));
    Ok(Exported { files, report })
}

/// The sound's file; `None` if its RAW is missing, as is normal in a mod's partial archive.
fn wav_of(
    archive: &Archive<impl AsRef<[u8]>>,
    sound: &Sound,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Vec<u8>>, Error> {
    let name = sound.entry.name();
    if let Some(sample) = sound.sample
        && archive.raw(sample).is_none()
    {
        warnings.push(Warning::MissingSample {
            sound: name,
            sample,
        });
        return Ok(None);
    }
    let audio = archive.sound(sound.entry)?;
    if is_sfx(sound.entry) {
        let sfx = archive.sfx(sound.entry)?;
        if sfx.loop_start().is_some() && audio.loop_range().is_none() {
            warnings.push(Warning::LoopBeyondSample(name));
        }
        warnings.extend(sfx.long_name_warning(name));
    }
    Ok(Some(audio.to_8_bit_wav()?))
}
