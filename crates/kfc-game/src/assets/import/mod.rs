//! Replacing a texture in its own pixel format, with a full mip chain.

pub(crate) mod file;

use gamearc_core::{ContentHash, Image, Job, ResourceId};
use gamearc_kfc_resource::Value;
use gamearc_media::texture::{self, Chain, Dds, Format, level_lens};
use serde::Serialize;

use super::ContentField;
use super::texture::{CONTENT_FIELD, parse_textures, replace_texture};
use crate::error::about;
use crate::rules::types::{MATERIAL, UI_TEXTURE};
use crate::store::Workspace;
use crate::{Error, Warning};

/// A level is streamed if more than this many bytes remain from its start. The rest is the tail.
const LONGEST_TAIL: usize = 4096;

/// A texture that is to be replaced.
#[derive(Clone)]
pub(crate) struct Slot {
    id: ResourceId,
    /// What the paths of its fields start with.
    prefix: String,
    format_name: String,
    format: Format,
    /// The content that it has now.
    content: ContentHash,
}

/// What goes into a [`Slot`].
pub(crate) enum NewTexture {
    Chain {
        chain: Chain,
        warnings: Vec<Warning>,
    },
    /// For a UI texture, which need not keep its format.
    Uncompressed(Image),
}

#[derive(Debug, PartialEq, Serialize)]
struct ByteRange {
    start: usize,
    count: usize,
}

/// Where a chain is cut for streaming.
struct Split {
    /// Each runs from the start of a level to the end of the chain.
    ranges: Vec<ByteRange>,
    tail_start: usize,
}

impl Split {
    fn of(format: Format, width: u32, height: u32) -> Self {
        let total: usize = level_lens(format, width, height).sum();
        let mut ranges = Vec::new();
        let mut start = 0;
        for len in level_lens(format, width, height) {
            let count = total - start;
            if count <= LONGEST_TAIL {
                break;
            }
            ranges.push(ByteRange { start, count });
            start += len;
        }
        Self {
            ranges,
            tail_start: start,
        }
    }
}

fn convert_error(error: texture::Error) -> Error {
    match error {
        texture::Error::Cancelled(cancelled) => cancelled.into(),
        texture::Error::Image(error) => error.into(),
        texture::Error::Empty => Error::EmptyPicture,
        texture::Error::Unsupported(name) => Error::UnsupportedFormat(name),
        texture::Error::Dds(reason) => Error::Dds(reason),
        texture::Error::Short { expected, found } => Error::ShortAsset { expected, found },
    }
}

impl Slot {
    /// The texture of `id` that has the [index](crate::Texture::image_index) `image`, after the
    /// edits so far.
    pub(crate) fn find(
        workspace: &Workspace,
        id: ResourceId,
        image: Option<usize>,
    ) -> Result<Self, Error> {
        about(id, || {
            let value = workspace.value(&id)?;
            let textures = parse_textures(&workspace.game, id, value.view())?;
            let found = textures
                .iter()
                .find(|texture| texture.image_index() == image);
            let Some(texture) = found else {
                let indices = textures.iter().filter_map(crate::Texture::image_index);
                return Err(Error::NoSuchImage {
                    index: image,
                    available: indices.collect(),
                });
            };
            let prefix = match image {
                Some(index) if value.get(&format!("images[{index}].texture")).is_ok() => {
                    format!("images[{index}].texture.")
                }
                Some(index) => format!("images[{index}]."),
                None => String::new(),
            };

            let shape = value.get(&format!("{prefix}type"));
            let is_flat = match shape {
                Ok(shape) => shape.as_str()? == "Texture2D",
                Err(_) => true,
            };
            if !is_flat || texture.layer_count(0) > 1 {
                return Err(Error::NotAnAsset(
                    "single 2D texture; this one has layers or another shape, and cannot be \
                     replaced",
                ));
            }
            Ok(Self {
                id,
                prefix,
                format_name: texture.format().to_owned(),
                format: texture.linear_format()?,
                content: texture.content(),
            })
        })
    }

    /// Encodes on the current rayon pool.
    pub(crate) fn encode(&self, picture: &Image, job: &Job<'_>) -> Result<NewTexture, Error> {
        about(self.id, || {
            let chain = Chain::encode(picture, &self.format_name, job).map_err(convert_error)?;
            Ok(self.with_loss(chain, self.format.loss(picture)))
        })
    }

    /// Takes the levels of a DDS file, and encodes those that it lacks on the current rayon pool.
    pub(crate) fn read_dds(&self, file: &[u8], job: &Job<'_>) -> Result<NewTexture, Error> {
        let dds = Dds::parse(file).map_err(convert_error)?;
        let may_change_format = self.id.type_hash() == UI_TEXTURE && self.format != Format::R16;
        if may_change_format && !dds.format.has_blocks_of(self.format) {
            let picture = dds.to_image().map_err(convert_error)?;
            return Ok(NewTexture::Uncompressed(picture));
        }
        if !self.format.accepts(dds.format) {
            let mismatch = Error::OtherPixelFormat {
                expected: self.format_name.clone(),
                found: dds.format_name.to_owned(),
            };
            return Err(mismatch.in_resource(self.id));
        }
        let chain = about(self.id, || {
            Chain::from_dds(&dds, &self.format_name, job).map_err(convert_error)
        })?;
        Ok(NewTexture::Chain {
            chain,
            warnings: Vec::new(),
        })
    }

    /// Points the description at `chain`, and returns the tail if the description has one.
    fn describe<'c>(&self, value: &mut Value, chain: &'c Chain) -> Result<Option<&'c [u8]>, Error> {
        let path = |field: &str| format!("{}{field}", self.prefix);
        let [width_field, height_field] = match self.id.type_hash() {
            UI_TEXTURE => ["size.x", "size.y"],
            _ => ["width", "height"],
        };
        let level_count = level_lens(self.format, chain.width, chain.height).len();
        value.set(&path(width_field), &chain.width)?;
        value.set(&path(height_field), &chain.height)?;
        value.set(&path("levelCount"), &level_count)?;

        let texture = value.get(self.prefix.trim_end_matches('.'))?;
        let content = ContentField::find(texture, &CONTENT_FIELD)?;
        let tail_field = ContentField::find(texture, &["mipTailContent"]);
        let has_ranges = texture.field("mipChainContentRanges").is_ok();
        value.set(&path(&content.path), &ContentHash::of(&chain.bytes))?;

        let split = Split::of(self.format, chain.width, chain.height);
        if has_ranges {
            value.set(&path("mipChainContentRanges"), &split.ranges)?;
        }
        let (MATERIAL, Ok(tail_field)) = (self.id.type_hash(), tail_field) else {
            return Ok(None);
        };
        let tail = &chain.bytes[split.tail_start..];
        value.set(&path(&tail_field.path), &ContentHash::of(tail))?;
        // The game sorts tails by the last word of their hash.
        if let Ok(last_word) = value.get(&path("mipTailContent.hash.hash2")) {
            let sort_key = last_word.as_u64()?;
            value.set(&path("mipTailContent.sortKey"), &sort_key)?;
        }
        Ok(Some(tail))
    }

    pub(crate) fn fill(
        &self,
        workspace: &mut Workspace,
        new: NewTexture,
    ) -> Result<Vec<Warning>, Error> {
        let (chain, warnings) = match new {
            NewTexture::Chain { chain, warnings } => (chain, warnings),
            NewTexture::Uncompressed(picture) => {
                replace_texture(workspace, &self.id, &picture)?;
                return Ok(Vec::new());
            }
        };
        let mut tail = None;
        workspace.update(&self.id, |value| {
            tail = self.describe(value, &chain)?;
            Ok(())
        })?;
        if let Some(tail) = tail {
            workspace.add_content(tail);
        }
        workspace.add_content(chain.bytes);
        Ok(warnings)
    }
}

pub(crate) fn encode_texture(
    workspace: &mut Workspace,
    id: &ResourceId,
    image_index: Option<usize>,
    picture: &Image,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let slot = Slot::find(workspace, *id, image_index)?;
    let new = job.workers().run(|| slot.encode(picture, job))?;
    slot.fill(workspace, new)
}

pub(crate) fn replace_texture_with_dds(
    workspace: &mut Workspace,
    id: &ResourceId,
    image_index: Option<usize>,
    dds: &[u8],
    job: &Job<'_>,
) -> Result<(), Error> {
    let slot = Slot::find(workspace, *id, image_index)?;
    let new = job.workers().run(|| slot.read_dds(dds, job))?;
    slot.fill(workspace, new)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_are_cut_as_the_games_are() {
        let bc1 = Format::Bc1 { has_alpha: false };
        let bc5 = Format::Bc5 { is_signed: false };
        for (format, width, height, levels, chain, ranges, last_range, tail) in [
            (Format::Bc7, 2048, 2048, 12, 5_592_432, 6, Some(5488), 1392),
            (bc5, 2048, 2048, 12, 5_592_432, 6, Some(5488), 1392),
            (bc1, 2048, 2048, 12, 2_796_216, 5, Some(10_936), 2744),
            (Format::Bc7, 1024, 512, 11, 699_088, 4, Some(10_960), 2768),
            (Format::Bc7, 16, 16, 5, 368, 0, None, 368),
        ] {
            let split = Split::of(format, width, height);
            assert_eq!(level_lens(format, width, height).len(), levels);
            assert_eq!(level_lens(format, width, height).sum::<usize>(), chain);
            assert_eq!(split.ranges.len(), ranges);
            assert_eq!(split.ranges.last().map(|range| range.count), last_range);
            assert_eq!(chain - split.tail_start, tail);
            for range in split.ranges {
                assert_eq!(range.start + range.count, chain);
            }
        }
    }
}
