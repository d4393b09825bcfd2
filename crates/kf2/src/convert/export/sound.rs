//! The files that samples, banks and music become.

use super::products::{Product, Products};
use crate::console::sound::{Seq, SoundError, SoundFontOptions};
use crate::convert::sound::{Site, Sounds};
use crate::error::Result;

pub(super) fn export_music(products: &mut Products, file: &[u8]) -> Result<()> {
    let (midi, warnings) = Seq::parse(file)?.to_midi()?;
    for warning in warnings {
        products.warn(warning);
    }
    let named_after = products.item.clone();
    products.write(&named_after, ".mid", midi);
    Ok(())
}

/// Writes a WAV for each sample and, for a bank, a SoundFont. A damaged sample is a fault of its
/// own, and costs no other.
pub(super) fn export_site(products: &mut Products, site: &Site) -> Result<()> {
    let sounds = site.parse()?;
    for number in sounds.numbers() {
        match wav_of(site, sounds, number) {
            Ok(wav) => products.write(&site.named_after, &site.ending(number), wav),
            Err(cause) => {
                let place = format!("{}, sample {number}", site.head.path);
                products.list.push(Product::Fault(cause.in_item(place)));
            }
        }
    }
    if let Sounds::Bank(bank) = sounds {
        let options = SoundFontOptions::new().name(site.named_after.to_string());
        // Its warnings are of the samples that are faults already.
        let (font, _warnings) = bank.to_sound_font(&options);
        products.write(&site.named_after, ".sf2", font);
    }
    Ok(())
}

fn wav_of(site: &Site, sounds: Sounds<'_>, number: usize) -> Result<Vec<u8>> {
    let audio = site.audio(sounds, number)?;
    Ok(audio.to_wav().map_err(SoundError::Wav)?)
}
