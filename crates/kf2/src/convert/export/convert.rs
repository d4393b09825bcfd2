//! Turning one subject of the inventory into the bytes of its files.

use super::Exporter;
use super::products::{Product, Products};
use super::world::Scenery;
use crate::console::sound::{Seq, SoundError, SoundFontOptions};
use crate::convert::inventory::{Content, Editable, Fingerprint, Output, Part, Subject, View};
use crate::convert::sound::{Site, Sounds};
use crate::convert::textures::Library;
use crate::error::Result;
use crate::game::mo::Mo;
use crate::kind::Kind;
use crate::warning::Warning;

/// A file's bytes, and what was lost in making them.
pub(super) type Converted = (Vec<u8>, Vec<Warning>);

/// Adds the subject's pictures, samples and tables. A damaged sample is a fault of its own, and
/// costs no other.
pub(super) fn editable_files(products: &mut Products, subject: &Subject) -> Result<()> {
    for (output, view) in subject.views() {
        match (encode(view), output.part) {
            (Ok((bytes, fingerprint)), _) => products.write(output, bytes, fingerprint),
            (Err(cause), Part::Sample(number)) => {
                let place = format!("{}, sample {number}", subject.item);
                products.list.push(Product::Fault(cause.in_item(place)));
            }
            (Err(cause), _) => return Err(cause),
        }
    }
    Ok(())
}

fn encode(view: View<'_>) -> Result<(Vec<u8>, Fingerprint)> {
    let editable = view.decode()?;
    let bytes = match &editable {
        Editable::Image(image) => image.to_png()?,
        Editable::Audio(audio) => audio.to_wav().map_err(SoundError::Wav)?,
        Editable::Json(text) => text.clone().into_bytes(),
    };
    Ok((bytes, editable.fingerprint()))
}

/// What the models and areas of one file are built with.
pub(super) struct Surroundings<'a> {
    pub exporter: &'a Exporter,
    pub library: Library<'a>,
    pub scenery: Scenery,
}

/// Adds the subject's model, area, MIDI file or SoundFont. The first two need `surroundings`.
pub(super) fn whole_file(
    products: &mut Products,
    subject: &Subject,
    surroundings: Option<&Surroundings<'_>>,
) -> Result<()> {
    let is_whole = |output: &&Output| output.part == Part::Whole;
    let Some(output) = subject.outputs.iter().find(is_whole) else {
        return Ok(());
    };
    let (bytes, warnings) = match (&subject.content, surroundings) {
        (Content::Music(file), _) => Seq::parse(file)?.to_midi()?,
        (Content::Sounds(site), _) => sound_font(site)?,
        (Content::Model(kind, file), Some(surroundings)) => {
            surroundings.model(*kind, file, output)?
        }
        (Content::Area(area), Some(surroundings)) => surroundings.area(area)?,
        _ => return Ok(()),
    };
    for warning in warnings {
        products.warn(warning);
    }
    let fingerprint = Fingerprint::of_bytes(&bytes);
    products.write(output, bytes, fingerprint);
    Ok(())
}

/// Its own warnings are left out, because they are about the samples that are faults already.
fn sound_font(site: &Site) -> Result<Converted> {
    let options = SoundFontOptions::new().name(site.named_after.to_string());
    let font = match site.parse()? {
        Sounds::Bank(bank) => bank.to_sound_font(&options).0,
        Sounds::Vag(_) => Vec::new(),
    };
    Ok((font, Vec::new()))
}

impl Surroundings<'_> {
    fn model(&self, kind: Kind, file: &[u8], output: &Output) -> Result<Converted> {
        let model = Mo::parse_as(kind, file)?;
        let (vram, mut warnings) = self.library.vram_for(model.tmd(), output.role);
        let (glb, losses) = model.to_glb(&self.exporter.options.textures(&vram))?;
        warnings.extend(losses);
        Ok((glb, self.library.explained(warnings)))
    }
}
