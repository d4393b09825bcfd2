//! Textures to and from PNG files, with 16 bits for those that have them.

use gamearc_core::{ContentHash, Grey16, Image, ResourceId};
use gamearc_kfc_resource::{Value, View};
use gamearc_media::texture::{Format, require_plausible_size};

use super::ContentField;
use super::texture::{CONTENT_FIELD, Texture};
use crate::store::Workspace;
use crate::{Error, Warning};

/// New pixels for a texture.
pub(crate) enum Picture {
    Rgba(Image),
    /// For an R16 texture, such as the world map's height, which must keep its format.
    Grey {
        samples: Grey16,
        /// The channels of the source that were left out.
        lost: Option<&'static str>,
    },
}

fn is_16_bit(format_name: &str) -> bool {
    Format::from_name(format_name) == Some(Format::R16)
}

/// The samples of the largest level of an R16 texture.
fn samples_of(texture: &Texture<'_>, layer: u32) -> Result<Grey16, Error> {
    let bytes = texture.read(texture.linear_format()?, 0, layer)?;
    let [width, height, _] = texture.size_at(0);
    Ok(Grey16::from_le_bytes(width, height, &bytes)?)
}

/// A PNG of the largest level, with an error that names no resource.
#[cfg(feature = "wav")]
pub(super) fn to_png(texture: &Texture<'_>, layer: u32) -> Result<Vec<u8>, Error> {
    if is_16_bit(texture.format()) {
        return Ok(samples_of(texture, layer)?.to_png()?);
    }
    Ok(texture.decode_anonymously(0, layer)?.to_png()?)
}

impl Picture {
    /// Decodes a PNG that is to replace a layer of the texture `present`. It is `None` if the layer
    /// has these pixels already, as far as the file's depth can show.
    pub(crate) fn from_png(
        png: &[u8],
        present: Option<&Texture<'_>>,
        layer: u32,
    ) -> Result<Option<Self>, Error> {
        let [width, height] = Image::size_of_png(png)?;
        let same_size = present.filter(|old| [old.width(), old.height()] == [width, height]);
        if same_size.is_none() {
            require_plausible_size(width, height)?;
        }
        let image = Image::from_png(png)?;
        let format_name = present.map(Texture::format).unwrap_or_default();
        if is_16_bit(format_name)
            && let Some(samples) = Grey16::from_png(png)?
        {
            let lost = Format::R16.loss(&image);
            let old = same_size.and_then(|old| samples_of(old, layer).ok());
            let is_unchanged = lost.is_none() && old.as_ref() == Some(&samples);
            return Ok((!is_unchanged).then_some(Self::Grey { samples, lost }));
        }
        let old = same_size.and_then(|old| old.decode_layer(0, layer).ok());
        if old.as_ref() == Some(&image) {
            return Ok(None);
        }
        Self::for_format(image, format_name).map(Some)
    }

    fn for_format(image: Image, format_name: &str) -> Result<Self, Error> {
        if !is_16_bit(format_name) {
            return Ok(Self::Rgba(image));
        }
        Ok(Self::Grey {
            samples: Grey16::from_red(&image)?,
            lost: Format::R16.loss(&image),
        })
    }

    /// Stores `image` in the UI texture `id`, and fails where [`store`](Self::store) would warn.
    pub(super) fn store_whole(
        workspace: &mut Workspace,
        id: &ResourceId,
        image: &Image,
    ) -> Result<(), Error> {
        let format_name = format_of(&workspace.value(id)?);
        let picture = Self::for_format(image.clone(), &format_name)?;
        if let Self::Grey { lost: Some(_), .. } = picture {
            return Err(Error::NotGrey(format_name).in_resource(*id));
        }
        picture.store(workspace, id)?;
        Ok(())
    }

    /// Stores it uncompressed, in one level, in the UI texture `id`.
    pub(crate) fn store(
        self,
        workspace: &mut Workspace,
        id: &ResourceId,
    ) -> Result<Vec<Warning>, Error> {
        let old_format = format_of(&workspace.value(id)?);
        let mut warnings = Vec::new();
        let (format, size, bytes) = match self {
            Self::Rgba(image) => {
                let is_srgb = old_format.to_ascii_lowercase().contains("_srgb");
                let format = if is_srgb {
                    "R8G8B8A8_srgb"
                } else {
                    "R8G8B8A8_unorm"
                };
                (format, [image.width(), image.height()], image.into_rgba())
            }
            Self::Grey { samples, lost } => {
                warnings.extend(lost.map(|lost| Warning::ChannelsDropped {
                    id: *id,
                    format: old_format.clone(),
                    lost,
                }));
                let size = [samples.width(), samples.height()];
                (old_format.as_str(), size, samples.le_bytes().to_vec())
            }
        };
        workspace.update(id, |value| describe(value, format, size, &bytes))?;
        workspace.add_content(bytes);
        Ok(warnings)
    }
}

fn format_of(texture: &Value) -> String {
    let name = texture.get("format").and_then(View::as_str);
    name.unwrap_or_default().to_owned()
}

/// Points a UI texture at one level of `bytes`.
fn describe(
    value: &mut Value,
    format: &str,
    [width, height]: [u32; 2],
    bytes: &[u8],
) -> Result<(), Error> {
    value.set("format", format)?;
    value.set("size.x", &width)?;
    value.set("size.y", &height)?;
    value.set("levelCount", &1)?;
    if value.get("isTiled").is_ok() {
        value.set("isTiled", &false)?;
    }
    if value.get("type").is_ok() {
        value.set("type", "Texture2D")?;
    }
    let content = ContentField::find(value.view(), &CONTENT_FIELD)?;
    Ok(value.set(&content.path, &ContentHash::of(bytes))?)
}
