//! The files that samples, banks and music become.

use super::run::Run;
use crate::console::sound::{Seq, SoundError, SoundFontOptions};
use crate::convert::sound::{Site, Sounds};
use crate::error::Result;
use crate::game::walk::Item;

impl Run<'_> {
    pub(super) fn export_music(&mut self, item: Item<'_>) -> Result<()> {
        let (midi, warnings) = Seq::parse(item.bytes())?.to_midi()?;
        for warning in warnings {
            self.warn(item, warning);
        }
        self.write(item, item.path(), ".mid", &midi)
    }

    /// Writes a WAV for each sample and, for a bank, a SoundFont. A damaged sample is a fault of its
    /// own, and costs no other.
    pub(super) fn export_site(&mut self, site: &Site) -> Result<()> {
        let sounds = site.parse()?;
        for number in sounds.numbers() {
            if let Err(cause) = self.export_sample(site, sounds, number) {
                let place = format!("{}, sample {number}", site.head.path);
                self.faults.push(cause.in_item(place));
            }
        }
        if let Sounds::Bank(bank) = sounds {
            let options = SoundFontOptions::new().name(site.named_after.to_string());
            // Its warnings are of the samples that are faults already.
            let (font, _warnings) = bank.to_sound_font(&options);
            self.write(site.item(), &site.named_after, ".sf2", &font)?;
        }
        Ok(())
    }

    fn export_sample(&mut self, site: &Site, sounds: Sounds<'_>, number: usize) -> Result<()> {
        let audio = site.audio(sounds, number)?;
        let wav = audio.to_wav().map_err(SoundError::Wav)?;
        self.write(site.item(), &site.named_after, &site.ending(number), &wav)
    }
}
