//! Reading and replacing textures.

use std::io::{Read, Seek, SeekFrom};

use gamearc_core::fs::IoContext;
use gamearc_core::{ContentHash, Guid, Image, ImageLimit, ResourceId, TypeHash};
use gamearc_kfc_resource::View;

use super::pixels::Format;
use super::{ContentField, debug_name};
use crate::error::about;
use crate::{Edit, Error, Game};

const UI_TEXTURE: TypeHash = TypeHash::of("keen::UiTextureResource");
const MATERIAL: TypeHash = TypeHash::of("keen::RenderMaterialResource");
pub(super) const TEXTURE_TYPES: [TypeHash; 3] = [
    UI_TEXTURE,
    TypeHash::of("keen::RenderTextureResource"),
    MATERIAL,
];
const CONTENT_FIELD: [&str; 2] = ["content", "data"];

/// The description of a UI, render or material texture. Its pixels are read by [`decode`](Self::decode).
#[derive(Debug, Clone)]
pub struct Texture<'g> {
    game: &'g Game,
    id: ResourceId,
    image: Option<usize>,
    name: String,
    format: String,
    size: [u32; 3],
    layers: u32,
    levels: u32,
    content: ContentHash,
    /// Holds the smallest levels of a material's texture.
    tail: ContentHash,
    limit: ImageLimit,
}

impl<'g> Texture<'g> {
    fn parse(
        game: &'g Game,
        id: ResourceId,
        image: Option<usize>,
        view: View<'_>,
    ) -> Result<Self, Error> {
        let number = |paths: &[&str]| {
            paths
                .iter()
                .find_map(|path| view.get(path).ok())
                .map(View::deserialize::<u32>)
                .transpose()
        };
        let side = |name, in_size| {
            number(&[name, in_size])?.map_or_else(|| view.field(name)?.deserialize(), Ok)
        };
        let count = |names: &[&str]| number(names).map(|count| count.unwrap_or(1).max(1));
        Ok(Self {
            game,
            id,
            image,
            name: debug_name(view),
            format: view.field("format")?.deserialize()?,
            size: [
                side("width", "size.x")?,
                side("height", "size.y")?,
                count(&["depth"])?,
            ],
            layers: count(&["layerCount", "arraySize"])?,
            levels: count(&["levelCount"])?.min(u32::BITS),
            content: ContentField::find(view, &CONTENT_FIELD)?.hash,
            tail: ContentField::find(view, &["mipTailContent"])
                .map(|field| field.hash)
                .unwrap_or_default(),
            limit: ImageLimit::default(),
        })
    }

    /// The resource that describes it.
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// For a material's texture, its position in `images`.
    pub fn image_index(&self) -> Option<usize> {
        self.image
    }

    /// Its `debugName`, which is empty in builds that have none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of its pixel format, such as `BC7_unorm_block`.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// The width of its largest level, in pixels.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// The height of its largest level, in pixels.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// The number of mip levels.
    pub fn level_count(&self) -> u32 {
        self.levels
    }

    /// The number of pictures in a level: array layers times the slices of a volume.
    pub fn layer_count(&self, level: u32) -> u32 {
        self.layers.saturating_mul(self.size_at(level)[2])
    }

    /// The same texture with another bound on the pictures that it will decode.
    pub fn with_limit(self, limit: ImageLimit) -> Self {
        Self { limit, ..self }
    }

    /// The pixels of its largest level.
    pub fn to_image(&self) -> Result<Image, Error> {
        self.decode(0)
    }

    /// The pixels of a mip level, of which 0 is the largest. One channel becomes grey, and HDR is clamped.
    pub fn decode(&self, level: u32) -> Result<Image, Error> {
        self.decode_layer(level, 0)
    }

    /// Like [`decode`](Self::decode), for one of several [layers](Self::layer_count).
    pub fn decode_layer(&self, level: u32, layer: u32) -> Result<Image, Error> {
        about(self.id, || {
            let format = Format::from_name(&self.format)
                .ok_or_else(|| Error::UnsupportedFormat(self.format.clone()))?;
            for (what, index, count) in [
                ("mip level", level, self.levels),
                ("layer", layer, self.layer_count(level)),
            ] {
                if index >= count {
                    return Err(Error::NoSuchPicture { what, index, count });
                }
            }
            let [width, height, _] = self.size_at(level);
            self.limit.check(width, height)?;
            let len = format.len(width, height);
            let (hash, start) = self.locate(format, level)?;
            let (mut reader, mut data) = (self.game.open_asset(hash)?, vec![0; len as usize]);
            let read = reader
                .seek(SeekFrom::Start(start + len * u64::from(layer)))
                .and_then(|_| reader.read_exact(&mut data));
            read.cannot("read a texture from", self.game.archive.path())?;
            Ok(format.decode(data, width, height)?)
        })
    }

    fn size_at(&self, level: u32) -> [u32; 3] {
        self.size.map(|side| side.unbounded_shr(level).max(1))
    }

    /// The content that holds a whole level, and where. The chain starts in one content, and ends with the tail.
    fn locate(&self, format: Format, level: u32) -> Result<(ContentHash, u64), Error> {
        let len_of = |levels: std::ops::Range<u32>| {
            let len = |level| {
                format
                    .len(self.size_at(level)[0], self.size_at(level)[1])
                    .saturating_mul(self.layer_count(level).into())
            };
            levels.map(len).fold(0, u64::saturating_add)
        };
        let (expected, found) = (len_of(0..level + 1), u64::from(self.content.size()));
        if expected <= found {
            return Ok((self.content, len_of(0..level)));
        }
        let in_tail = u64::from(self.tail.size()).checked_sub(len_of(level..self.levels));
        in_tail
            .map(|start| (self.tail, start))
            .ok_or(Error::ShortAsset { expected, found })
    }
}

impl Game {
    /// The textures of a `UiTextureResource`, `RenderTextureResource` or `RenderMaterialResource`.
    /// A material can have several. Descriptions without pixels are left out.
    pub fn textures(&self, id: &ResourceId) -> Result<Vec<Texture<'_>>, Error> {
        about(*id, || self.parse_textures(*id, self.resource(id)?.view()?))
    }

    /// The icon of the item with this GUID, at its full size, if it has one.
    pub fn icon(&self, item: Guid) -> Result<Option<Image>, Error> {
        let textures = self
            .parts(UI_TEXTURE, item)
            .next()
            .map(|id| self.textures(&id))
            .transpose()?
            .unwrap_or_default();
        match textures.first() {
            None if self.is_server() => Err(Error::Server),
            icon => icon.map(Texture::to_image).transpose(),
        }
    }

    fn icon_id(&self, guid: Guid) -> Result<ResourceId, Error> {
        self.parts(UI_TEXTURE, guid).next().ok_or_else(|| {
            self.absent(Error::NoSuchGuid {
                name: "keen::UiTextureResource".to_owned(),
                guid,
            })
        })
    }

    pub(super) fn parse_textures(
        &self,
        id: ResourceId,
        view: View<'_>,
    ) -> Result<Vec<Texture<'_>>, Error> {
        let mut textures = match id.type_hash() {
            MATERIAL => {
                view.extent()?;
                // Before 1.0, an image held the fields of its texture itself.
                let image = |(index, image): (usize, View<'_>)| {
                    Texture::parse(
                        self,
                        id,
                        Some(index),
                        image.field("texture").unwrap_or(image),
                    )
                };
                view.field("images")?
                    .elements()?
                    .enumerate()
                    .map(image)
                    .collect::<Result<_, _>>()?
            }
            other if TEXTURE_TYPES.contains(&other) => vec![Texture::parse(self, id, None, view)?],
            _ => return Err(Error::NotAnAsset("texture or material")),
        };
        textures.retain(|texture| !(texture.content.is_nil() && texture.tail.is_nil()));
        Ok(textures)
    }
}

impl Edit {
    /// Replaces the icon of the item with this GUID. See [`replace_texture`](Self::replace_texture).
    pub fn replace_icon(&mut self, item: Guid, image: &Image) -> Result<(), Error> {
        self.replace_texture(&self.game.icon_id(item)?, image)
    }

    /// Replaces the `UiTextureResource` `id` with a picture of any size, stored without loss in one level.
    pub fn replace_texture(&mut self, id: &ResourceId, image: &Image) -> Result<(), Error> {
        if id.type_hash() != UI_TEXTURE {
            return Err(Error::NotAnAsset(
                "`UiTextureResource`, the only kind that can be replaced",
            )
            .in_resource(*id));
        }
        if image.rgba().is_empty() {
            return Err(Error::EmptyPicture);
        }
        self.update(id, |value| {
            value.set("format", "R8G8B8A8_unorm")?;
            value.set("size.x", &image.width())?;
            value.set("size.y", &image.height())?;
            value.set("levelCount", &1)?;
            if value.get("isTiled").is_ok() {
                value.set("isTiled", &false)?;
            }
            Ok(value.set(
                &ContentField::find(value.view(), &CONTENT_FIELD)?.path,
                &ContentHash::of(image.rgba()),
            )?)
        })?;
        self.add_content(image.rgba());
        Ok(())
    }
}
