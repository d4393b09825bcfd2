//! Encoding a mod's file for a texture, or reusing the result of an earlier edit.

use gamearc_core::{ContentHash, ImageLimit, Job};
use gamearc_kfc::Archive;
use gamearc_media::texture::{Chain, ENCODER_VERSION, Format, level_lens};

use super::{NewTexture, Slot, convert_error};
use crate::assets::picture::Picture;
use crate::error::about;
use crate::store::Workspace;
use crate::store::encoded::{EncodedTexture, EncodedTextures};
use crate::{Error, Warning};

/// A PNG or DDS file, and the texture that it is for.
pub(crate) struct Import<'a> {
    slot: Slot,
    file: &'a [u8],
    key: String,
}

/// The result of an [`Import`].
pub(crate) struct Imported {
    slot: Slot,
    new: NewTexture,
    /// The entry for the next rebuild.
    entries: EncodedTextures,
}

impl Imported {
    pub(crate) fn fill(self, workspace: &mut Workspace) -> Result<Vec<Warning>, Error> {
        let warnings = self.slot.fill(workspace, self.new)?;
        workspace.new_textures.0.extend(self.entries.0);
        Ok(warnings)
    }
}

impl<'a> Import<'a> {
    pub(crate) fn new(slot: Slot, file: &'a [u8]) -> Self {
        // The size and the number of levels follow from the file, and there are no options.
        let Slot {
            id,
            prefix,
            format_name,
            ..
        } = &slot;
        let source = ContentHash::of(file);
        let inputs = format!("{ENCODER_VERSION} {source} {format_name} {id} {prefix}");
        let key = ContentHash::of(inputs.as_bytes()).to_string();
        Self { slot, file, key }
    }

    /// The earlier result, if `known` lists one and `archive` still holds it undamaged.
    pub(crate) fn reuse(&self, known: &EncodedTextures, archive: &Archive) -> Option<Imported> {
        let entry = known.0.get(&self.key)?;
        // If the texture has other pixels now, the file might equal them and must then change
        // nothing.
        if ![entry.replaced, entry.content].contains(&self.slot.content) {
            return None;
        }
        let lost = match &entry.lost {
            Some(text) => Some(Format::LOSSES.into_iter().find(|known| known == text)?),
            None => None,
        };
        let EncodedTexture { width, height, .. } = *entry;
        ImageLimit::default().check(width, height).ok()?;
        let bytes = archive.read_content(&entry.content).ok()?;
        let len: usize = level_lens(self.slot.format, width, height).sum();
        if bytes.len() != len || ContentHash::of(&bytes) != entry.content {
            return None;
        }
        Some(Imported {
            slot: self.slot.clone(),
            new: self.slot.with_loss(
                Chain {
                    width,
                    height,
                    bytes,
                },
                lost,
            ),
            entries: EncodedTextures([(self.key.clone(), entry.clone())].into()),
        })
    }

    /// Encodes `picture`, which is the decoded file, or without one reads the file as DDS. It works
    /// on the current rayon pool.
    pub(crate) fn encode(
        self,
        picture: Option<&Picture>,
        job: &Job<'_>,
    ) -> Result<Imported, Error> {
        let Self { slot, file, key } = self;
        let new = match picture {
            None => slot.read_dds(file, job)?,
            Some(Picture::Rgba(image)) => slot.encode(image, job)?,
            Some(Picture::Grey { samples, lost }) => {
                let encode = || Chain::encode_grey(samples, job).map_err(convert_error);
                slot.with_loss(about(slot.id, encode)?, *lost)
            }
        };
        let mut entries = EncodedTextures::default();
        if let NewTexture::Chain { chain, warnings } = &new {
            let lost = warnings.iter().find_map(|warning| match warning {
                Warning::ChannelsDropped { lost, .. } => Some((*lost).to_owned()),
                _ => None,
            });
            let entry = EncodedTexture {
                content: ContentHash::of(&chain.bytes),
                width: chain.width,
                height: chain.height,
                replaced: slot.content,
                lost,
            };
            entries.0.insert(key, entry);
        }
        Ok(Imported { slot, new, entries })
    }
}

impl Slot {
    pub(super) fn with_loss(&self, chain: Chain, lost: Option<&'static str>) -> NewTexture {
        let warning = lost.map(|lost| Warning::ChannelsDropped {
            id: self.id,
            format: self.format_name.clone(),
            lost,
        });
        let warnings = warning.into_iter().collect();
        NewTexture::Chain { chain, warnings }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use gamearc_core::Image;
    use gamearc_samples::kfc::{SWORD, temporary_crafting_game};

    use super::*;
    use crate::store::Game;
    use crate::store::commit::commit;

    fn png(alpha: u8) -> Vec<u8> {
        let picture = Image::from_fn(16, 8, |x, y| [9 * x as u8, 7 * y as u8, 3, alpha]);
        picture.to_png().unwrap()
    }

    #[test]
    fn a_result_is_used_again_only_for_the_same_inputs_and_while_it_is_intact() {
        let folder = temporary_crafting_game();
        let game = Game::open(folder.path()).unwrap();
        let guid = game.model(SWORD).unwrap().materials()[0];
        let id = game.find("RenderMaterialResource", guid).unwrap();
        let mut workspace = Workspace::new(game);
        let slots = [0, 2].map(|image| Slot::find(&workspace, id, Some(image)).unwrap());
        let [bc7, bc1] = slots;
        let file = png(100);
        let picture = Picture::from_png(&file, None, 0).unwrap();
        let import = Import::new(bc1.clone(), &file);
        let first = import.encode(picture.as_ref(), &Job::new()).unwrap();
        let stored = serde_json::to_string(&first.entries).unwrap();
        let known: EncodedTextures = serde_json::from_str(&stored).unwrap();
        let reuse = |slot: &Slot, file: &[u8]| {
            let archive = Archive::open(folder.path()).unwrap();
            match Import::new(slot.clone(), file).reuse(&known, &archive)?.new {
                NewTexture::Chain { chain, warnings } => Some((chain.bytes, warnings)),
                NewTexture::Uncompressed(_) => unreachable!(),
            }
        };
        assert_eq!(reuse(&bc1, &file), None);

        let first_warnings = first.fill(&mut workspace).unwrap();
        assert_eq!(workspace.new_textures, known);
        let patched = Slot::find(&workspace, id, Some(2)).unwrap();
        commit(workspace, None, &Job::new()).unwrap();
        let (bytes, warnings) = reuse(&bc1, &file).unwrap();
        assert_eq!(ContentHash::of(&bytes), patched.content);
        assert_eq!((warnings.len(), warnings), (1, first_warnings));
        assert!(reuse(&patched, &file).is_some());

        let repainted = Slot {
            content: bc7.content,
            ..bc1.clone()
        };
        let reformatted = Slot {
            format_name: "BC1_RGB_srgb_block".to_owned(),
            ..bc1.clone()
        };
        for other in [&bc7, &repainted, &reformatted] {
            assert_eq!(reuse(other, &file), None);
        }
        assert_eq!(reuse(&bc1, &png(101)), None);

        for path in gamearc_samples::testing::files_in(folder.path(), "dat") {
            let mut container = fs::read(&path).unwrap();
            if let Some(at) = container
                .windows(bytes.len())
                .position(|part| part == bytes)
            {
                container[at] ^= 1;
                fs::write(path, container).unwrap();
            }
        }
        assert_eq!(reuse(&bc1, &file), None);
    }
}
