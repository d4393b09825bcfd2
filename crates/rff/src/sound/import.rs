//! Matching each WAV file to a sound, and detecting whether it was edited.

use std::collections::HashMap;
use std::path::Path;

use gamearc_core::{Job, fs};

use super::convert::Conversion;
use super::index::{Index, Sound, is_sfx};
use super::sfx::UNCHANGED_PITCH;
use super::store::{self, Edit, Target};
use super::{Audio, Sfx};
use crate::{Archive, Builder, Error, Id, Name, Warning};

/// A set of sounds to import into an archive. Each is identified by [its file name](super).
#[derive(Debug, Clone, Default)]
pub struct Import {
    files: Vec<(String, Audio)>,
    warnings: Vec<Warning>,
}

/// The result of applying an [`Import`]: an edited archive that has not been saved yet.
#[derive(Debug)]
#[must_use = "nothing is written until the builder is saved"]
#[non_exhaustive]
pub struct Imported<B> {
    /// The edited archive. If there are no changes, it produces the original bytes.
    pub builder: Builder<B>,
    /// One change for each file that differs from the archive.
    pub changes: Vec<Change>,
    /// Warnings about files that were skipped, and about sounds that were converted so that the
    /// game can play them.
    pub warnings: Vec<Warning>,
}

/// A sound that an import replaced or added.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The name of the WAV file.
    pub file: String,
    /// The name of the SFX entry, or of the RAW entry if the sound has no SFX.
    pub entry: Name,
    /// The RAW that holds the sound.
    pub sample: Name,
    /// `true` if the sound was added, and `false` if it replaced one.
    pub is_new: bool,
}

impl Import {
    /// Creates an empty import.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the `.wav` files that are directly in `folder`. Any other file in the folder or its
    /// subfolders causes a warning.
    ///
    /// Fails if a WAV file cannot be read, or if there are none.
    pub fn from_folder(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let mut import = Self::new();
        for relative in fs::files_below(folder)? {
            let is_wav = relative
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("wav"));
            let path = folder.join(&relative);
            if !is_wav || relative.components().count() > 1 {
                import.warnings.push(Warning::IgnoredFile(path));
                continue;
            }
            let audio = Audio::from_wav(&fs::read(&path)?)
                .map_err(|cause| Error::from(cause).in_file(Some(&path)))?;
            import.add(relative.to_string_lossy(), audio);
        }
        if import.files.is_empty() {
            return Err(Error::NoSounds(folder.to_owned()));
        }
        Ok(import)
    }

    /// Adds a sound under the name that its file would have, such as `GONG.12000.wav`.
    pub fn add(&mut self, file_name: impl Into<String>, audio: Audio) -> &mut Self {
        self.files.push((file_name.into(), audio));
        self
    }

    /// Replaces each sound that differs from the one in the archive, and adds the sounds that have
    /// an unused id.
    ///
    /// Each sound is converted to 8-bit mono. If it has the sample rate that an export would give
    /// it, its SFX keeps its format and pitch. Otherwise it is resampled to the next of the game's
    /// three rates, and the pitch is reset so that the sound plays at its own speed.
    ///
    /// The SFX keeps its id, flags and volume. A new SFX has volume 80. If other sounds play the
    /// same RAW, the edited sound gets its own RAW and the others are unchanged.
    ///
    /// Fails if a file name does not have a form that the export writes, if its id belongs to
    /// another sound, or if two files refer to the same sound. It also fails if a sound is empty or
    /// cannot be resampled, for example because its rate is below 1,000 Hz.
    pub fn apply<B: AsRef<[u8]>>(&self, archive: Archive<B>) -> Result<Imported<B>, Error> {
        self.apply_with(archive, &Job::new())
    }

    /// Like [`apply`](Self::apply), but reports progress to `job` after each sound and can be
    /// cancelled.
    pub fn apply_with<B: AsRef<[u8]>>(
        &self,
        archive: Archive<B>,
        job: &Job<'_>,
    ) -> Result<Imported<B>, Error> {
        let index = Index::of(&archive);
        let lower_case = |sound: &Sound| sound.file_name.as_str().to_ascii_lowercase();
        let by_file_name = index.sounds.iter().map(|sound| (lower_case(sound), sound));
        let by_file_name: HashMap<_, _> = by_file_name.collect();

        let mut warnings = self.warnings.clone();
        let mut claims = HashMap::new();
        let mut edits = Vec::new();
        let meter = job.meter(self.files.len() as u64);
        for (file, audio) in &self.files {
            let in_file = |cause: Error| cause.in_sound(file);
            let target = match by_file_name.get(&file.to_ascii_lowercase()) {
                Some(sound) => Target::Existing(sound.entry),
                None => new_target(&archive, file).map_err(in_file)?,
            };
            if let Some(other) = claims.insert(Claim::of(target), file) {
                return Err(in_file(Error::SoundGivenTwice(other.clone())));
            }
            let edit = edit_of(&archive, target, file, audio, &mut warnings, job);
            // This comes first, so that a cancelled job is not reported as a fault of the sound.
            job.check_cancelled()?;
            edits.extend(edit.map_err(in_file)?);
            meter.advance(1);
        }
        let (builder, changes) = store::apply(archive, &index, edits, &mut warnings)?;
        Ok(Imported {
            builder,
            changes,
            warnings: Warning::group(warnings),
        })
    }
}

/// The sound that a file refers to. No two files may have the same claim.
#[derive(PartialEq, Eq, Hash)]
enum Claim {
    Entry(usize),
    NewId(Id),
}

impl Claim {
    fn of(target: Target) -> Self {
        match target {
            Target::Existing(entry) => Self::Entry(entry.index),
            Target::New { id, .. } => Self::NewId(id),
        }
    }
}

/// Finds the target of a file whose name is not one that the export writes.
fn new_target(archive: &Archive<impl AsRef<[u8]>>, file: &str) -> Result<Target, Error> {
    let parts: Vec<_> = file.split('.').collect();
    let [stem, id, extension] = parts[..] else {
        return Err(Error::BadSoundName);
    };
    let id: Id = id.parse().map_err(|_| Error::BadSoundName)?;
    let name: Name = format!("{stem}.SFX")
        .parse()
        .map_err(|_| Error::BadSoundName)?;
    if !extension.eq_ignore_ascii_case("wav") {
        return Err(Error::BadSoundName);
    }
    match archive.find_id("SFX", id) {
        None => Ok(Target::New { name, id }),
        // The id is only spelt in another way.
        Some(entry) if entry.name().canonical() == name => Ok(Target::Existing(entry)),
        Some(entry) => Err(Error::SoundIdTaken {
            id,
            owner: entry.name(),
        }),
    }
}

/// The edit that makes `target` sound like `new`; `None` if it does already.
fn edit_of(
    archive: &Archive<impl AsRef<[u8]>>,
    target: Target,
    file: &str,
    new: &Audio,
    warnings: &mut Vec<Warning>,
    job: &Job<'_>,
) -> Result<Option<Edit>, Error> {
    let (mut sfx, mut old) = match target {
        Target::Existing(entry) if is_sfx(entry) => {
            (Some(archive.sfx(entry)?), archive.sound(entry).ok())
        }
        Target::Existing(entry) => (None, archive.sound(entry).ok()),
        Target::New { .. } => (Some(Sfx::new()), None),
    };
    let mut keeps_rate = sfx
        .as_ref()
        .is_some_and(|sfx| sfx.pitched_rate() == new.rate());
    if !keeps_rate
        && let (Some(sfx), Some(pitched)) = (&sfx, &old)
        && is_export_without_pitch(new, pitched, sfx)
    {
        warnings.push(Warning::PitchKept(file.to_owned()));
        old = Some(sfx.audio_at(sfx.rate(), &pitched.to_8_bit())?);
        keeps_rate = true;
    }
    let conversion = Conversion {
        file,
        new,
        old: old.as_ref(),
        has_sfx: sfx.is_some(),
        keeps_rate,
    };
    let (audio, mut found) = conversion.run(job)?;
    let data = audio.to_8_bit();
    let keeps_sample = old.as_ref().is_some_and(|old| old.to_8_bit() == data);
    let plays_alike =
        |old: Audio| old.rate() == audio.rate() && old.loop_range() == audio.loop_range();
    if keeps_sample && old.is_some_and(plays_alike) {
        // The file may still differ in a loop that cannot be stored, which deserves a warning.
        found.retain(|warning| matches!(warning, Warning::LoopIgnored(_)));
        warnings.append(&mut found);
        return Ok(None);
    }
    if data.is_empty() {
        return Err(Error::EmptySound);
    }
    warnings.append(&mut found);
    if let Some(sfx) = &mut sfx {
        if !keeps_rate {
            if sfx.pitch() != UNCHANGED_PITCH {
                warnings.push(Warning::PitchReset {
                    file: file.to_owned(),
                    pitch: sfx.pitch(),
                });
            }
            sfx.set_rate(audio.rate());
        }
        sfx.set_loop_of(&audio);
    }
    Ok(Some(Edit {
        file: file.to_owned(),
        target,
        sfx,
        data: (!keeps_sample).then_some(data),
    }))
}

/// Whether `new` is the `old` sound at the rate of its format alone. Earlier releases exported
/// sounds that way, and importing such a folder must not reset the pitch of every unedited sound.
fn is_export_without_pitch(new: &Audio, old: &Audio, sfx: &Sfx) -> bool {
    new.rate() == sfx.rate() && new.to_mono().to_8_bit() == old.to_8_bit()
}
