//! Putting the WAV files of a site back, where they were edited.

use super::site::{Form, Part, Site, Sounds};
use crate::console::sound::{Audio, Pitch, SoundError, SoundWarning};
use crate::error::{Error, Result};
use crate::game::walk::ItemPath;
use crate::warning::Warning;

/// The WAV file for one sample.
#[derive(Clone, Copy)]
pub(crate) struct SampleFile<'a> {
    /// What messages call the file.
    pub name: &'a str,
    pub number: usize,
    pub bytes: &'a [u8],
}

/// What the WAV files of a site ask for.
#[derive(Default)]
pub(crate) struct Replaced {
    /// The numbers of the samples that change.
    pub edited: Vec<usize>,
    /// Nothing if no sample changes.
    pub overwrites: Vec<Overwrite>,
    /// Each names its file.
    pub warnings: Vec<Warning>,
}

/// New bytes for an item, exactly as many as a walk shows it to have.
pub(crate) struct Overwrite {
    /// The body of a loose VH is another file of its folder, whose name may be in any letter case.
    pub item: ItemPath,
    pub bytes: Vec<u8>,
}

impl Site {
    /// Compares each file with its sample, and encodes those that differ. They share the bank's
    /// spare room, so one may grow by what another shrinks.
    ///
    /// Fails, naming the file, if one is not a WAV file, if its sample does not exist, or if it
    /// does not fit.
    pub fn replace(&self, files: &[SampleFile<'_>]) -> Result<Replaced> {
        let sounds = self
            .parse()
            .map_err(|cause| cause.in_item(&self.head.path))?;
        let mut replaced = Replaced::default();
        let mut edits = Vec::new();
        for &file in files {
            let edited = self.edited_audio(sounds, file, &mut replaced.warnings);
            if let Some(audio) = edited.map_err(|cause| cause.in_item(file.name))? {
                edits.push((file, audio));
            }
        }
        if edits.is_empty() {
            return Ok(replaced);
        }

        let mut warnings = Vec::new();
        let new = self.with_edits(sounds, &edits, &mut warnings)?;
        // A file that was imported before encodes to what is there.
        let new_sounds = new.parse()?;
        for (file, _) in &edits {
            if new_sounds.sample(file.number)?.bytes() != sounds.sample(file.number)?.bytes() {
                replaced.edited.push(file.number);
            }
        }
        if !replaced.edited.is_empty() {
            replaced.warnings.append(&mut warnings);
            replaced.overwrites = new.into_overwrites();
        }
        Ok(replaced)
    }

    /// The sound of a file, unless it is what the export writes.
    fn edited_audio(
        &self,
        sounds: Sounds<'_>,
        file: SampleFile<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<Audio>> {
        let sample = sounds.sample(file.number)?;
        let audio = Audio::from_wav(file.bytes).map_err(SoundError::Wav)?;
        if !sample.is_same_as(&audio) {
            return Ok(Some(audio));
        }
        let found = audio.rate();
        let expected = self.playback(sounds, file.number).rate;
        if found == expected {
            return Ok(None);
        }
        // An effect's rate depends on `FDAT.T`, which may have changed or gone since the export.
        if let Sounds::Bank(bank) = sounds
            && self.effects.is_some()
        {
            let mut tones = bank.tones().filter(|tone| tone.sample() == file.number);
            if tones.any(|tone| (0..=127).any(|note| tone.rate(note) == found)) {
                let warning = Warning::from(SoundWarning::OtherNote { expected, found });
                warnings.push(warning.in_item(file.name));
                return Ok(None);
            }
        }
        Ok(Some(audio))
    }

    /// This site with new sounds in it.
    fn with_edits(
        &self,
        sounds: Sounds<'_>,
        edits: &[(SampleFile<'_>, Audio)],
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut new = self.clone();
        let names: Vec<_> = edits.iter().map(|(file, _)| file.name).collect();
        let in_files = |cause: Error| cause.in_item(names.join(", "));
        let mut report = |name: &str, found: Vec<Warning>| {
            warnings.extend(found.into_iter().map(|warning| warning.in_item(name)));
        };
        match sounds {
            Sounds::Vag(vag) => {
                for (file, audio) in edits {
                    let (bytes, found) = vag.replace_sample(audio).map_err(in_files)?;
                    report(file.name, found);
                    new.head.bytes = bytes;
                }
            }
            Sounds::Bank(bank) => {
                let mut builder = bank.edit();
                for (file, audio) in edits {
                    let rate = self.playback(sounds, file.number).rate;
                    let found = builder
                        .replace_sample(file.number, audio, Pitch::Resample { rate })
                        .map_err(|cause| cause.in_item(file.name))?;
                    report(file.name, found);
                }
                let built = builder.finish().map_err(in_files)?;
                new.head.bytes = built.header;
                match &mut new.form {
                    Form::SplitBank(body) => body.bytes = built.body,
                    _ => new.head.bytes.extend(built.body),
                }
            }
        }
        Ok(new)
    }

    fn into_overwrites(self) -> Vec<Overwrite> {
        let mut parts = vec![self.head];
        if let Form::SplitBank(body) = self.form {
            parts.push(body);
        }
        let overwrite = |Part { path, bytes }| Overwrite { item: path, bytes };
        parts.into_iter().map(overwrite).collect()
    }
}

#[cfg(test)]
mod tests {
    use gamearc_samples::kf2 as samples;

    use super::*;
    use crate::convert::sound::Finder;
    use crate::game::walk::files::SourceFile;
    use crate::game::walk::nested::walk_file;

    fn sites(file: &SourceFile<'_>) -> (Vec<Site>, Vec<Warning>) {
        let mut finder = Finder::new(file);
        let mut sites = Vec::new();
        walk_file(&file.path, file.bytes, &mut |item| {
            sites.extend(finder.visit(item.unwrap()));
        });
        (sites, finder.finish())
    }

    /// The first site of a file, beside which is the sample game's `FDAT.T` if `has_fdat`.
    fn site(name: &str, bytes: &[u8], has_fdat: bool) -> Site {
        let file = SourceFile {
            path: ItemPath::of_file(vec![name.to_owned()]),
            bytes,
            sibling: &|name| (has_fdat && name == "FDAT.T").then(samples::full_fdat),
        };
        sites(&file).0.remove(0)
    }

    fn exported(site: &Site, number: usize) -> Audio {
        site.audio(site.parse().unwrap(), number).unwrap()
    }

    fn replace(site: &Site, number: usize, audio: &Audio) -> Result<Replaced> {
        let bytes = &audio.to_wav().unwrap();
        let name = "new.wav";
        site.replace(&[SampleFile {
            name,
            number,
            bytes,
        }])
    }

    fn vab() -> Vec<u8> {
        [samples::vh(), samples::vb()].concat()
    }

    #[test]
    fn an_export_is_unedited_with_or_without_its_loop_points_and_the_effects_table() {
        let with_table = site("VAB.T", &samples::vab_archive(), true);
        let without_table = site("VAB.T", &samples::vab_archive(), false);
        for (from, into, warnings) in [
            (&with_table, &with_table, 0),
            (&with_table, &without_table, 1),
            (&without_table, &with_table, 1),
        ] {
            let replaced = replace(into, 2, &exported(from, 2)).unwrap();
            assert!(replaced.overwrites.is_empty() && replaced.edited.is_empty());
            assert_eq!(replaced.warnings.len(), warnings);
        }
        let looped = exported(&with_table, 1);
        let bare = Audio::new(1, looped.rate(), looped.into_samples()).unwrap();
        assert!(replace(&with_table, 1, &bare).unwrap().edited.is_empty());
    }

    #[test]
    fn an_edit_keeps_sizes_and_is_not_made_twice() {
        for (name, mut file) in [("A.VAB", vab()), ("A.VAG", samples::vag())] {
            let before = site(name, &file, false);
            let old = exported(&before, 1);
            // The VAG has no room for the block of silence that a loud start needs.
            let len = old.frames() - if name == "A.VAG" { 28 } else { 0 };
            let loud = Audio::new(1, old.rate(), vec![9000; len]).unwrap();
            let replaced = replace(&before, 1, &loud).unwrap();
            assert_eq!(replaced.edited, [1]);
            let parts = replaced.overwrites.into_iter();
            let new: Vec<u8> = parts.flat_map(|part| part.bytes).collect();
            assert_eq!(new.len(), file.len());
            file = new;

            let after = site(name, &file, false);
            assert!(exported(&after, 1).samples()[100].abs_diff(9000) < 50);
            assert!(replace(&after, 1, &loud).unwrap().overwrites.is_empty());
        }
    }

    #[test]
    fn a_refusal_names_the_file() {
        let bank = site("A.VAB", &vab(), false);
        let long = Audio::new(1, exported(&bank, 2).rate(), vec![0; 9000]).unwrap();
        for (number, message) in [(2, "the new sound takes"), (3, "there is no sample 3")] {
            let error = replace(&bank, number, &long).err().unwrap().to_string();
            assert!(error.starts_with(&format!("new.wav: {message}")), "{error}");
        }
    }
}
