//! Reading and replacing textures.

use std::io::{Read, Seek, SeekFrom};
use std::ops::{Deref, Range};
use std::sync::Arc;

use gamearc_core::fs::IoContext;
use gamearc_core::{ContentHash, Guid, Image, ImageLimit, ResourceId};
use gamearc_kfc_resource::View;
use gamearc_media::texture::Format;

use super::picture::Picture;
use super::{ContentField, absent, debug_name, open_asset, read_edited_asset, wrong_type};
use crate::error::about;
use crate::rules::server::is_server;
use crate::rules::types::{MATERIAL, RENDER_TEXTURE, UI_TEXTURE};
use crate::store::Workspace;
use crate::{Error, Game};

pub(super) const CONTENT_FIELD: [&str; 2] = ["content", "data"];

/// The description of a UI, render or material texture. Use [`decode`](Self::decode) to read its
/// pixels.
///
/// A texture from [`Game::shared_textures`] does not borrow the game.
#[derive(Debug, Clone)]
pub struct Texture<'g> {
    game: Owner<'g>,
    id: ResourceId,
    image: Option<usize>,
    name: String,
    pub(super) storage: Storage,
    limit: ImageLimit,
}

#[derive(Debug, Clone)]
enum Owner<'g> {
    Borrowed(&'g Game),
    Shared(Arc<Game>),
}

impl Deref for Owner<'_> {
    type Target = Game;

    fn deref(&self) -> &Game {
        match self {
            Self::Borrowed(game) => game,
            Self::Shared(game) => game,
        }
    }
}

/// All that a texture's pixels depend on.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Storage {
    format: String,
    /// Width, height and depth.
    size: [u32; 3],
    is_tiled: bool,
    layers: u32,
    levels: u32,
    content: ContentHash,
    /// Holds the smallest levels of a material's texture.
    tail: ContentHash,
}

/// The length of a side, which is in the field `name`, or in a UI texture at `ui_path`.
fn side(texture: View<'_>, name: &str, ui_path: &str) -> Result<u32, Error> {
    let field = texture.get(ui_path).or_else(|_| texture.field(name))?;
    Ok(field.deserialize()?)
}

/// The number in the first of these fields that the build has. It is at least 1.
fn count(texture: View<'_>, names: &[&str]) -> Result<u32, Error> {
    let Some(field) = names.iter().find_map(|name| texture.field(name).ok()) else {
        return Ok(1);
    };
    Ok(field.deserialize::<u32>()?.max(1))
}

impl<'g> Texture<'g> {
    fn parse(
        game: &'g Game,
        id: ResourceId,
        image: Option<usize>,
        view: View<'_>,
    ) -> Result<Self, Error> {
        let tail = ContentField::find(view, &["mipTailContent"]);
        let is_tiled = view.field("isTiled").and_then(View::as_bool);
        let storage = Storage {
            format: view.field("format")?.deserialize()?,
            size: [
                side(view, "width", "size.x")?,
                side(view, "height", "size.y")?,
                count(view, &["depth"])?,
            ],
            is_tiled: is_tiled.unwrap_or(false),
            layers: count(view, &["layerCount", "arraySize"])?,
            levels: count(view, &["levelCount"])?.min(u32::BITS),
            content: ContentField::find(view, &CONTENT_FIELD)?.hash,
            tail: tail.map(|field| field.hash).unwrap_or_default(),
        };
        Ok(Self {
            game: Owner::Borrowed(game),
            id,
            image,
            name: debug_name(view),
            storage,
            limit: ImageLimit::default(),
        })
    }

    /// Returns the id of the resource that describes the texture.
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// Returns the texture's index in its material's `images`, or `None` if it is not in a
    /// material.
    pub fn image_index(&self) -> Option<usize> {
        self.image
    }

    /// Returns the texture's `debugName`. It is empty in builds that lack this field.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the name of the pixel format, such as `BC7_unorm_block`.
    pub fn format(&self) -> &str {
        &self.storage.format
    }

    /// Returns the hash of the content that holds the mip levels, largest first. Several textures
    /// can share one content.
    pub fn content(&self) -> ContentHash {
        self.storage.content
    }

    /// Returns the width of its largest level, in pixels.
    pub fn width(&self) -> u32 {
        self.storage.size[0]
    }

    /// Returns the height of its largest level, in pixels.
    pub fn height(&self) -> u32 {
        self.storage.size[1]
    }

    /// Returns the number of mip levels.
    pub fn level_count(&self) -> u32 {
        self.storage.levels
    }

    /// Returns the number of pictures in a level: array layers times the slices of a volume.
    pub fn layer_count(&self, level: u32) -> u32 {
        self.storage.layers.saturating_mul(self.size_at(level)[2])
    }

    /// Sets the size limit for the pictures that this texture decodes.
    pub fn with_limit(self, limit: ImageLimit) -> Self {
        Self { limit, ..self }
    }

    /// Decodes the largest mip level.
    pub fn to_image(&self) -> Result<Image, Error> {
        self.decode(0)
    }

    /// Decodes a mip level. Level 0 is the largest.
    ///
    /// A single channel becomes grey. HDR values are clipped at white and converted to sRGB.
    ///
    /// Fails if the format is not supported, the texture is [tiled](Error::Tiled), or its content
    /// is missing or too short.
    pub fn decode(&self, level: u32) -> Result<Image, Error> {
        self.decode_layer(level, 0)
    }

    /// Like [`decode`](Self::decode), for one of several [layers](Self::layer_count).
    pub fn decode_layer(&self, level: u32, layer: u32) -> Result<Image, Error> {
        about(self.id, || self.decode_anonymously(level, layer))
    }

    /// Returns the stored bytes of one layer of a mip level: rows of pixels, or rows of 4x4 blocks,
    /// in the texture's [format](Self::format). Fails for the same reasons as
    /// [`decode`](Self::decode).
    pub fn blocks(&self, level: u32, layer: u32) -> Result<Vec<u8>, Error> {
        about(self.id, || self.read(self.linear_format()?, level, layer))
    }

    /// Like [`decode_layer`](Self::decode_layer), with an error that names no resource.
    pub(super) fn decode_anonymously(&self, level: u32, layer: u32) -> Result<Image, Error> {
        let format = self.linear_format()?;
        let data = self.read(format, level, layer)?;
        let [width, height, _] = self.size_at(level);
        Ok(format.decode(data, width, height)?)
    }

    /// The format, if it is known and the texture is not tiled.
    pub(super) fn linear_format(&self) -> Result<Format, Error> {
        let name = self.format();
        match Format::from_name(name) {
            None => Err(Error::UnsupportedFormat(name.to_owned())),
            Some(_) if self.storage.is_tiled => Err(Error::Tiled),
            Some(format) => Ok(format),
        }
    }

    pub(super) fn read(&self, format: Format, level: u32, layer: u32) -> Result<Vec<u8>, Error> {
        let (hash, range) = self.locate_layer(format, level, layer)?;
        let mut reader = open_asset(&self.game, hash)?;
        let mut data = vec![0; range.len()];
        let start = SeekFrom::Start(range.start as u64);
        let read = reader
            .seek(start)
            .and_then(|_| reader.read_exact(&mut data));
        read.cannot("read a texture from", self.game.archive.path())?;
        Ok(data)
    }

    /// Like [`to_image`](Self::to_image), from a content that `workspace` may have added.
    fn to_edited_image(&self, workspace: &Workspace) -> Result<Image, Error> {
        let format = self.linear_format()?;
        let (hash, range) = self.locate_layer(format, 0, 0)?;
        let content = read_edited_asset(workspace, hash)?;
        let short = Error::ShortAsset {
            expected: range.end as u64,
            found: content.len() as u64,
        };
        let data = content.get(range).ok_or(short)?;
        let [width, height, _] = self.size_at(0);
        Ok(format.decode(data.to_vec(), width, height)?)
    }

    /// The content that holds one layer of a mip level, and that layer's bytes in it.
    fn locate_layer(
        &self,
        format: Format,
        level: u32,
        layer: u32,
    ) -> Result<(ContentHash, Range<usize>), Error> {
        require_below("mip level", level, self.level_count())?;
        require_below("layer", layer, self.layer_count(level))?;
        let [width, height, _] = self.size_at(level);
        self.limit.check(width, height)?;

        let len = format.len(width, height);
        let (hash, level_start) = self.locate(format, level)?;
        // The level is within the content, whose size has 32 bits.
        let start = level_start + len * u64::from(layer);
        Ok((hash, start as usize..(start + len) as usize))
    }

    pub(super) fn size_at(&self, level: u32) -> [u32; 3] {
        self.storage
            .size
            .map(|side| side.unbounded_shr(level).max(1))
    }

    /// The content that holds a whole level, and where. The chain starts in one content, and ends
    /// with the tail.
    fn locate(&self, format: Format, level: u32) -> Result<(ContentHash, u64), Error> {
        let expected = self.len_of_levels(format, 0..level + 1);
        let found = u64::from(self.storage.content.size());
        if expected <= found {
            return Ok((self.storage.content, self.len_of_levels(format, 0..level)));
        }
        let rest = self.len_of_levels(format, level..self.storage.levels);
        match u64::from(self.storage.tail.size()).checked_sub(rest) {
            Some(start) => Ok((self.storage.tail, start)),
            None => Err(Error::ShortAsset { expected, found }),
        }
    }

    fn len_of_levels(&self, format: Format, levels: Range<u32>) -> u64 {
        let mut total = 0_u64;
        for level in levels {
            let [width, height, _] = self.size_at(level);
            let len = format
                .len(width, height)
                .saturating_mul(self.layer_count(level).into());
            total = total.saturating_add(len);
        }
        total
    }
}

fn require_below(what: &'static str, index: u32, count: u32) -> Result<(), Error> {
    if index < count {
        Ok(())
    } else {
        Err(Error::NoSuchPicture { what, index, count })
    }
}

pub(crate) fn textures<'g>(game: &'g Game, id: &ResourceId) -> Result<Vec<Texture<'g>>, Error> {
    about(*id, || {
        parse_textures(game, *id, game.resource(id)?.view()?)
    })
}

pub(crate) fn shared_textures(
    game: &Arc<Game>,
    id: &ResourceId,
) -> Result<Vec<Texture<'static>>, Error> {
    let share = |texture: Texture<'_>| Texture {
        game: Owner::Shared(Arc::clone(game)),
        id: texture.id,
        image: texture.image,
        name: texture.name,
        storage: texture.storage,
        limit: texture.limit,
    };
    Ok(textures(game, id)?.into_iter().map(share).collect())
}

pub(crate) fn icon(game: &Game, item: Guid) -> Result<Option<Image>, Error> {
    let textures = match game.parts(UI_TEXTURE, item).next() {
        Some(id) => textures(game, &id)?,
        None => Vec::new(),
    };
    match textures.first() {
        Some(icon) => Ok(Some(icon.to_image()?)),
        None if is_server(game) => Err(Error::Server),
        None => Ok(None),
    }
}

/// The icon of an item after the edits so far.
pub(crate) fn edited_icon(workspace: &Workspace, item: Guid) -> Result<Option<Image>, Error> {
    let game = &workspace.game;
    let textures = match workspace.parts(UI_TEXTURE, item).first() {
        Some(&id) => about(id, || parse_textures(game, id, workspace.view(&id)?))?,
        None => Vec::new(),
    };
    match textures.first() {
        Some(icon) => about(icon.id, || icon.to_edited_image(workspace)).map(Some),
        None if is_server(game) => Err(Error::Server),
        None => Ok(None),
    }
}

pub(crate) fn parse_textures<'g>(
    game: &'g Game,
    id: ResourceId,
    view: View<'_>,
) -> Result<Vec<Texture<'g>>, Error> {
    let mut textures = Vec::new();
    match id.type_hash() {
        MATERIAL => {
            // This refuses overlapping blobs, so the work is bounded by the resource's size.
            view.extent()?;
            for (index, image) in view.field("images")?.elements()?.enumerate() {
                // Before 1.0, an image held the fields of its texture itself.
                let texture = image.field("texture").unwrap_or(image);
                textures.push(Texture::parse(game, id, Some(index), texture)?);
            }
        }
        UI_TEXTURE | RENDER_TEXTURE => textures.push(Texture::parse(game, id, None, view)?),
        _ => return Err(wrong_type(game, id, "texture or a material")),
    }
    textures.retain(|texture| !(texture.content().is_nil() && texture.storage.tail.is_nil()));
    Ok(textures)
}

pub(crate) fn replace_icon(
    workspace: &mut Workspace,
    item: Guid,
    image: &Image,
) -> Result<(), Error> {
    let Some(id) = workspace.parts(UI_TEXTURE, item).first().copied() else {
        return Err(absent(
            &workspace.game,
            Error::NoSuchGuid {
                name: "keen::UiTextureResource".to_owned(),
                guid: item,
            },
        ));
    };
    replace_texture(workspace, &id, image)
}

pub(crate) fn replace_texture(
    workspace: &mut Workspace,
    id: &ResourceId,
    image: &Image,
) -> Result<(), Error> {
    if id.type_hash() != UI_TEXTURE {
        let expected = "`UiTextureResource`, the only type that the game accepts uncompressed; use \
            `Edit::encode_texture` for other textures";
        return Err(wrong_type(&workspace.game, *id, expected));
    }
    if image.rgba().is_empty() {
        return Err(Error::EmptyPicture);
    }
    Picture::store_whole(workspace, id, image)
}
