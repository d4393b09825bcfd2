//! The methods of [`Edit`] that read and replace text, textures and sound.

use gamearc_core::ResourceId;
#[cfg(feature = "textures")]
use gamearc_core::{Guid, Image};

#[cfg(feature = "textures")]
use crate::assets::texture;
use crate::assets::{sound, text};
use crate::{Edit, Error, Sound, Text, TextId};
#[cfg(feature = "encoders")]
use crate::{Job, Warning, assets::import};

impl Edit {
    /// Like [`Game::text`](crate::Game::text), with the edits so far. Each call reads the
    /// language's whole table.
    pub fn text(&self, language: &str) -> Result<Text, Error> {
        text::edited_text(&self.workspace, language)
    }

    /// Like [`Game::icon`](crate::Game::icon), with the edits so far.
    #[cfg(feature = "textures")]
    pub fn icon(&self, item: Guid) -> Result<Option<Image>, Error> {
        texture::edited_icon(&self.workspace, item)
    }

    /// Changes or adds one string of a language. For many, [`set_texts`](Self::set_texts) is
    /// faster.
    pub fn set_text(
        &mut self,
        id: impl Into<TextId>,
        language: &str,
        text: &str,
    ) -> Result<(), Error> {
        self.set_texts(language, [(id.into(), text)])
    }

    /// Changes or adds strings of a language. The table stays sorted by id, and each string keeps
    /// its arguments.
    ///
    /// Fails if the game has no such language, or is a server.
    pub fn set_texts(
        &mut self,
        language: &str,
        strings: impl IntoIterator<Item = (TextId, impl AsRef<str>)>,
    ) -> Result<(), Error> {
        let changes = strings
            .into_iter()
            .map(|(id, text)| (id, Some(text.as_ref().to_owned())));
        text::change_strings(&mut self.workspace, language, &changes.collect())
    }

    /// Replaces the icon of the item with this GUID. See
    /// [`replace_texture`](Self::replace_texture).
    #[cfg(feature = "textures")]
    pub fn replace_icon(&mut self, item: Guid, image: &Image) -> Result<(), Error> {
        texture::replace_icon(&mut self.workspace, item, image)
    }

    /// Replaces the `UiTextureResource` `id` with a picture of any size, which is stored
    /// uncompressed in one mip level.
    ///
    /// An sRGB texture stays sRGB. An R16 texture stays R16: the picture must be opaque grey, and
    /// its values are multiplied by 257.
    ///
    /// Other types of texture must keep their pixel format. Use `encode_texture` for those, which
    /// needs the feature `encoders`.
    #[cfg(feature = "textures")]
    pub fn replace_texture(&mut self, id: &ResourceId, image: &Image) -> Result<(), Error> {
        texture::replace_texture(&mut self.workspace, id, image)
    }

    /// Replaces the `SoundResource` `id` with an uncompressed sound.
    ///
    /// Fails unless the sample rate is 48,000 Hz and the sound has 1, 2, 4, 6 or 8 channels.
    pub fn replace_sound(&mut self, id: &ResourceId, sound: &Sound) -> Result<(), Error> {
        sound::replace_sound(&mut self.workspace, id, sound)
    }

    /// Like [`replace_sound`](Self::replace_sound), but uses the lossy `FramelessQOA` format of the
    /// game's own sounds, which is a fifth of the size. Such a replacement has not been confirmed
    /// to play in the game.
    pub fn replace_sound_with_qoa(&mut self, id: &ResourceId, sound: &Sound) -> Result<(), Error> {
        sound::replace_sound_with_qoa(&mut self.workspace, id, sound)
    }

    /// Replaces a texture with a picture of any size, in the texture's own pixel format and with a
    /// full mip chain.
    ///
    /// `image_index` is the texture's [index](crate::Texture::image_index) in a material, or `None`
    /// for a render or UI texture. Other textures that shared the old pixels are not affected.
    ///
    /// The channels have the same meaning as in [`Texture::decode`](crate::Texture::decode), and a
    /// warning names any that the format cannot store. The smaller levels of an sRGB or HDR texture
    /// are filtered in linear light, and those of BC5 as unit normals.
    ///
    /// Fails if the texture is tiled or is not a single 2D picture, or if its format is signed BC6H
    /// or cannot be decoded.
    ///
    /// ```
    /// use gamearc_kfc_game::{Game, Image, Job};
    ///
    /// # let folder = gamearc_samples::kfc::temporary_crafting_game();
    /// # let (folder, sword) = (folder.path(), gamearc_samples::kfc::SWORD);
    /// let game = Game::open(folder)?;
    /// let material = game.find("RenderMaterialResource", game.model(sword)?.materials()[0])?;
    /// let textures = game.textures(&material)?;
    /// let albedo = textures.iter().find(|texture| texture.name().ends_with("albedo_map_0"));
    /// let index = albedo.expect("a PBR material has one").image_index();
    ///
    /// let gold = Image::from_fn(16, 16, |_, _| [255, 200, 40, 255]);
    /// let mut edit = game.edit();
    /// edit.encode_texture(&material, index, &gold, &Job::new())?;
    /// edit.commit(&Job::new())?;
    /// # Ok::<(), gamearc_kfc_game::Error>(())
    /// ```
    #[cfg(feature = "encoders")]
    pub fn encode_texture(
        &mut self,
        id: &ResourceId,
        image_index: Option<usize>,
        picture: &Image,
        job: &Job<'_>,
    ) -> Result<Vec<Warning>, Error> {
        import::encode_texture(&mut self.workspace, id, image_index, picture, job)
    }

    /// Like [`encode_texture`](Self::encode_texture), but copies the blocks of a DDS file
    /// unchanged. Missing mip levels are generated from the file's smallest level.
    ///
    /// The file must have the texture's format, apart from whether it is sRGB. For a UI texture it
    /// may have any format, and is then [stored uncompressed](Self::replace_texture).
    #[cfg(feature = "encoders")]
    pub fn replace_texture_with_dds(
        &mut self,
        id: &ResourceId,
        image_index: Option<usize>,
        dds: &[u8],
        job: &Job<'_>,
    ) -> Result<(), Error> {
        import::replace_texture_with_dds(&mut self.workspace, id, image_index, dds, job)
    }
}
