//! The sounds of an archive, and the name of each one's WAV file.

use std::collections::HashSet;

use gamearc_core::{SafeName, UniqueNames};

use super::Audio;
use super::sfx::{DEFAULT_RATE, Sfx};
use crate::{Archive, Entry, Error, Name, Warning};

/// An SFX that the game can find, or a RAW that no such SFX refers to.
pub(super) struct Sound {
    pub entry: Entry,
    pub file_name: SafeName,
    /// The RAW that it plays, which the archive may lack.
    pub sample: Option<Name>,
}

pub(super) struct Index {
    /// The SFX entries in the order of the FAT, and then the RAW entries.
    pub sounds: Vec<Sound>,
    /// A warning for each entry that is left out.
    pub shadowed: Vec<Warning>,
    file_names: UniqueNames,
}

pub(super) fn is_sfx(entry: Entry) -> bool {
    entry.name().extension().eq_ignore_ascii_case(b"SFX")
}

fn is_raw(entry: Entry) -> bool {
    entry.name().extension().eq_ignore_ascii_case(b"RAW")
}

impl Index {
    pub fn of(archive: &Archive<impl AsRef<[u8]>>) -> Self {
        let mut index = Self {
            sounds: Vec::new(),
            shadowed: Vec::new(),
            file_names: UniqueNames::new(),
        };
        let wins_name = |entry: Entry| archive.lookup().name(entry.name()) == Some(entry.index);
        for entry in archive.entries().filter(|&entry| is_sfx(entry)) {
            let sample = archive.sfx(entry).ok().and_then(|sfx| sfx.sample());
            match archive.lookup().winning_id(&entry) {
                Some(id) => index.push(entry, &format!(".{id}.wav"), sample),
                None if entry.id().is_none() && wins_name(entry) => {
                    index.push(entry, ".SFX.wav", sample);
                }
                None => index.shadowed.push(Warning::ShadowedSound(entry.name())),
            }
        }

        let named: HashSet<_> = index.sounds.iter().filter_map(|sfx| sfx.sample).collect();
        for entry in archive.entries().filter(|&entry| is_raw(entry)) {
            let name = entry.name().canonical();
            if !wins_name(entry) {
                index.shadowed.push(Warning::ShadowedSound(entry.name()));
            } else if !named.contains(&name) {
                index.push(entry, ".wav", Some(name));
            }
        }
        index
    }

    fn push(&mut self, entry: Entry, ending: &str, sample: Option<Name>) {
        let name = entry.name().canonical();
        let wanted = SafeName::escape([name.stem(), ending.as_bytes()].concat());
        self.sounds.push(Sound {
            entry,
            file_name: self.file_names.claim(wanted),
            sample,
        });
    }
}

impl<B: AsRef<[u8]>> Archive<B> {
    /// Decodes the sound of an entry.
    ///
    /// For an SFX entry, this is the result of [`Sfx::to_audio`], which applies the rate, pitch and
    /// loop, but not the volume. Any other entry is read as a RAW at 11,025 Hz.
    ///
    /// Fails if an SFX is truncated or its RAW is not in the archive, and in the same cases as
    /// [`read`](Self::read).
    pub fn sound(&self, entry: Entry) -> Result<Audio, Error> {
        if !is_sfx(entry) {
            return Ok(Audio::from_8_bit(1, DEFAULT_RATE, &self.read(entry)?)?);
        }
        let sfx = self.sfx(entry)?;
        let Some(raw) = sfx.sample().and_then(|sample| self.raw(sample)) else {
            let wanted = match sfx.sample() {
                Some(sample) => format!("{sample}, which {} plays", entry.name()),
                None => format!(
                    "for {} to play, because its sample name is empty",
                    entry.name()
                ),
            };
            return Err(Error::NoSuchEntry(wanted));
        };
        sfx.to_audio(&self.read(raw)?)
    }

    pub(super) fn sfx(&self, entry: Entry) -> Result<Sfx, Error> {
        Sfx::parse(&self.read(entry)?).map_err(|cause| cause.in_sound(entry.name()))
    }

    pub(super) fn raw(&self, name: Name) -> Option<Entry> {
        self.get(self.lookup().name(name)?)
    }
}
