//! A bank as a SoundFont 2.

mod file;
mod zone;

use std::collections::BTreeMap;

use self::file::File;
use super::record::PROGRAMS;
use super::tone::CENTRE_RATE;
use super::{Bank, SoundWarning};
use crate::warning::Warning;

/// Players take the programs of channel 9 from bank 128, where the console has no special channel.
/// Each bank has a suffix for its presets, whose names must be unique and fit in 19 characters.
const MIDI_BANKS: [(u16, &str); 2] = [(0, ""), (128, " (ch 10)")];
/// The shortest sample that the format allows.
const SILENCE: [i16; 48] = [0; 48];

/// The choices in making a SoundFont.
#[derive(Debug, Clone)]
pub struct SoundFontOptions {
    name: String,
    attenuation_factor: f64,
}

impl Default for SoundFontOptions {
    fn default() -> Self {
        Self {
            name: "VAB".to_owned(),
            attenuation_factor: 2.5,
        }
    }
}

impl SoundFontOptions {
    /// Options for a font called `VAB` that has the right balance in FluidSynth.
    pub fn new() -> Self {
        Self::default()
    }

    /// What players call the font. Only ASCII is kept, and 255 characters at most.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// What each tone's attenuation is multiplied by. The default of 2.5 suits FluidSynth and the
    /// original sound cards, which apply 0.4 of it; 1 suits a player that follows the standard.
    pub fn attenuation_factor(mut self, factor: f64) -> Self {
        self.attenuation_factor = factor;
        self
    }
}

impl Bank<'_> {
    /// The programs as a SoundFont 2, for [MIDI files](super::Seq::to_midi) of this bank's music.
    ///
    /// Every program is there in MIDI banks 0 and 128, and one without tones is silent, so that no
    /// player substitutes another. A sample that cannot be decoded is left out, with a warning.
    /// Reverb, the limit of 24 voices and the ranges of pitch bends are not reproduced.
    pub fn to_sound_font(self, options: &SoundFontOptions) -> (Vec<u8>, Vec<Warning>) {
        let mut file = File::default();
        let mut warnings = Vec::new();
        let samples = self.add_samples(&mut file, &mut warnings);
        let mut zones_by_program = BTreeMap::<u8, Vec<_>>::new();
        for tone in self.tones().filter(|tone| !tone.notes().is_empty()) {
            if let Some(&sample) = samples.get(&tone.sample()) {
                let zone = zone::of_tone(tone, sample, options.attenuation_factor);
                zones_by_program
                    .entry(tone.program())
                    .or_default()
                    .push(zone);
            }
        }

        let mut instruments = BTreeMap::new();
        for (program, zones) in zones_by_program {
            let name = format!("Program {program}");
            instruments.insert(program, file.add_instrument(&name, &zones));
        }
        // Some players refuse a preset or an instrument that has no zone.
        let silence = file.add_sample("Silence", &SILENCE, None);
        let silent = file.add_instrument("Silence", &[zone::silent(silence)]);
        for (bank, suffix) in MIDI_BANKS {
            for program in 0..PROGRAMS as u8 {
                let (label, instrument) = match instruments.get(&program) {
                    Some(&instrument) => ("Program", instrument),
                    None => ("Silence", silent),
                };
                let name = format!("{label} {program}{suffix}");
                file.add_preset(&name, bank, program, instrument);
            }
        }
        (file.finish(&options.name), warnings)
    }

    /// Adds each sample that a tone uses and that is not empty, and returns them by number.
    fn add_samples(
        self,
        file: &mut File,
        warnings: &mut Vec<Warning>,
    ) -> BTreeMap<usize, file::SampleId> {
        let mut added = BTreeMap::new();
        for number in 1..=self.sample_count() {
            if self.first_tone_of(number).is_none() {
                continue;
            }
            match self
                .sample(number)
                .and_then(|sample| sample.decode(CENTRE_RATE))
            {
                Ok(audio) if audio.frames() == 0 => {}
                Ok(audio) => {
                    let name = format!("Sample {number}");
                    let id = file.add_sample(&name, audio.samples(), audio.loop_range());
                    added.insert(number, id);
                }
                Err(_) => warnings.push(SoundWarning::UndecodableSample { number }.into()),
            }
        }
        added
    }
}
