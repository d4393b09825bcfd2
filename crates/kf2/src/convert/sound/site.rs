//! One bank or VAG, with the rates and the file names of its samples.

use super::effects;
use crate::console::sound::{Audio, Bank, Sample, Tone, Vag};
use crate::error::Result;
use crate::game::role::Role;
use crate::game::tables::SoundEffect;
use crate::game::walk::ItemPath;

/// A bank or a VAG in a source.
#[derive(Clone)]
pub(crate) struct Site {
    /// The item whose exported name starts the names of the site's files.
    pub named_after: ItemPath,
    /// The VAG, or the bank's header.
    pub head: Part,
    pub role: Option<Role>,
    pub(super) form: Form,
    /// For a bank of the game's sound effects: those that play it, as far as they are known.
    pub(super) effects: Option<Vec<SoundEffect>>,
}

/// A copy of an item.
#[derive(Clone)]
pub(crate) struct Part {
    pub path: ItemPath,
    pub bytes: Vec<u8>,
}

#[derive(Clone)]
pub(super) enum Form {
    Vag,
    /// A bank whose body is in the same item as its header.
    WholeBank,
    /// A bank with this body.
    SplitBank(Part),
}

/// A site, parsed.
#[derive(Clone, Copy)]
pub(crate) enum Sounds<'a> {
    Vag(Vag<'a>),
    Bank(Bank<'a>),
}

/// How a sample sounds in its WAV file.
#[derive(Clone, Copy)]
pub(super) struct Playback {
    pub rate: u32,
    /// The note that plays it at that rate, if a tone uses it.
    note: Option<u8>,
}

/// The number that is given to the one sample of a VAG.
const ONLY_SAMPLE: usize = 1;

impl Site {
    /// Fails if the bank or the VAG is damaged.
    pub fn parse(&self) -> Result<Sounds<'_>> {
        let head = &self.head.bytes;
        match &self.form {
            Form::Vag => Vag::parse(head).map(Sounds::Vag),
            Form::WholeBank => Bank::parse(head).map(Sounds::Bank),
            Form::SplitBank(body) => Bank::from_parts(head, &body.bytes).map(Sounds::Bank),
        }
    }

    /// What follows the stem in the name of a sample's file, such as `-3.wav`.
    pub fn ending(&self, number: usize) -> String {
        match self.form {
            Form::Vag => ".wav".to_owned(),
            _ => format!("-{number}.wav"),
        }
    }

    /// The sound that is exported for a sample. Its root note matters only to a sampler, so it is
    /// given only with a loop.
    pub fn audio(&self, sounds: Sounds<'_>, number: usize) -> Result<Audio> {
        let playback = self.playback(sounds, number);
        let audio = sounds.sample(number)?.decode(playback.rate)?;
        Ok(match playback.note {
            Some(note) if audio.loop_range().is_some() => audio.with_root_note(note),
            _ => audio,
        })
    }

    pub(super) fn playback(&self, sounds: Sounds<'_>, number: usize) -> Playback {
        let bank = match sounds {
            Sounds::Bank(bank) => bank,
            Sounds::Vag(vag) => {
                let rate = vag.rate();
                return Playback { rate, note: None };
            }
        };
        let effects = self.effects.as_deref().unwrap_or_default();
        match effects::first_playing(effects, bank, number) {
            Some((tone, note)) => Playback {
                rate: tone.rate(note),
                note: Some(note),
            },
            None => Playback {
                rate: bank.rate(number),
                note: bank.first_tone_of(number).map(Tone::usual_note),
            },
        }
    }
}

impl<'a> Sounds<'a> {
    /// The samples that have any sound.
    pub fn numbers(self) -> impl Iterator<Item = usize> {
        let count = match self {
            Self::Vag(_) => ONLY_SAMPLE,
            Self::Bank(bank) => bank.sample_count(),
        };
        let has_sound = move |&number: &usize| {
            let sample = self.sample(number);
            sample.is_ok_and(|sample| sample.frames() > 0)
        };
        (1..=count).filter(has_sound)
    }

    pub(super) fn sample(self, number: usize) -> Result<Sample<'a>> {
        match self {
            Self::Vag(vag) => Ok(vag.sample()),
            Self::Bank(bank) => bank.sample(number),
        }
    }
}
