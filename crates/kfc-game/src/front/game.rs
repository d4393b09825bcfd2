//! The methods of [`Game`] that need the layers above the store.

use std::io::Write;
use std::path::Path;
#[cfg(feature = "textures")]
use std::sync::Arc;

use gamearc_core::{Guid, Job, ResourceId};
use gamearc_kfc_resource::View;

use crate::assets::check::GameCheck;
use crate::mods::{self, installed};
use crate::query::{follow, referrers};
use crate::store::{Workspace, lines, reencode, unpack};
use crate::{
    Edit, Error, Exported, Game, Installed, Model, Reencoded, References, Referrer, Resource,
    Sound, Text, TextId, Warning, assets, rules,
};
#[cfg(feature = "textures")]
use crate::{Image, Texture};

impl Game {
    /// Starts editing. The edit owns the game, so that its files can be released before they are
    /// replaced.
    pub fn edit(self) -> Edit {
        Edit::new(Workspace::new(self), false)
    }

    /// Starts editing the stock (unmodded) game. After the commit, the game has only these edits,
    /// so this is the way to update or remove a mod.
    ///
    /// [`Edit::game`] and [`Edit::changes`] see the stock game. Fails if the game has been patched
    /// and its backup is missing, damaged or not known to be stock.
    pub fn edit_from_stock(self) -> Result<Edit, Error> {
        Ok(Edit::new(Workspace::from_stock(self)?, true))
    }

    /// Returns `true` if this is a dedicated server, which has no text, textures, sound or models.
    pub fn is_server(&self) -> bool {
        rules::server::is_server(self)
    }

    /// Returns the installed mods, as recorded in `<stem>.kfc.mods`. Fails if that file is damaged,
    /// or if the game was not opened from a path.
    pub fn installed(&self) -> Result<Installed, Error> {
        installed::installed(self)
    }

    /// Returns the [warning](Warning::SavesLose) to show before the game is started, if an update
    /// or another tool has removed items or templates that the recorded mods had added.
    ///
    /// Fails if the record is damaged.
    pub fn lost_additions(&self) -> Result<Option<Warning>, Error> {
        installed::lost_additions(self)
    }

    /// Looks for textures, sounds and text whose contents are missing, for items without an icon,
    /// and for models that cannot be decoded or have positions outside their bounding box. Models
    /// in the layout of February 2025 are skipped.
    ///
    /// Returns one warning for each kind of problem. A server needs no assets, so it gets no
    /// warnings. If the job is cancelled, the only warning is [`Warning::Cancelled`].
    pub fn check_assets(&self, job: &Job<'_>) -> Vec<Warning> {
        let check = GameCheck::new(self);
        check.walk(job);
        check.finish(job)
    }

    /// [`reencode`](Self::reencode) and [`check_assets`](Self::check_assets) in one pass over the
    /// game. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn reencode_and_check_assets(&self, job: &Job<'_>) -> (Reencoded, Vec<Warning>) {
        let check = GameCheck::new(self);
        let reencoded = reencode::reencode(self, job, |id, view| check.visit(id, view));
        (reencoded, check.finish(job))
    }

    /// Returns a warning for each [rule](crate::Rule) that is broken where the game differs from
    /// stock. There are none if the game has no usable backup. If the job is cancelled, the only
    /// warning is [`Warning::Cancelled`].
    pub fn check_rules(&self, job: &Job<'_>) -> Vec<Warning> {
        mods::install::broken_since_stock(self, job).unwrap_or_else(|_| vec![Warning::Cancelled])
    }

    /// Writes all resources, or those of one type, to `<folder>/<TypeName>/<id>.json` in parallel.
    ///
    /// If a resource fails, it is reported in the result and the export continues. The whole call
    /// fails if the types are from another build.
    pub fn unpack(
        &self,
        folder: impl AsRef<Path>,
        type_name: Option<&str>,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        unpack::unpack(self, folder, type_name, job)
    }

    /// Like [`unpack`](Self::unpack), but writes JSON Lines in stored order. It stops early only if
    /// `writer` fails or the job is cancelled.
    pub fn unpack_lines(
        &self,
        writer: impl Write,
        type_name: Option<&str>,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        lines::unpack_lines(self, writer, type_name, job)
    }

    /// Decodes every resource, encodes it again and compares the bytes. Resources of up to 1 MiB
    /// are converted to JSON and back, and larger ones are encoded directly.
    pub fn reencode(&self, job: &Job<'_>) -> Reencoded {
        reencode::reencode(self, job, |_, _| {})
    }

    /// Returns the resource that a reference or GUID refers to, or `None` if it is null or not in
    /// this archive.
    ///
    /// Several resources can share a GUID. The type that the reference names is preferred, then its
    /// subtypes, and then its stored form (`SoundContainerResource` for `SoundContainer`). If
    /// several parts remain, the first is returned.
    ///
    /// Many references name an editor type, which has no resources. In that case a type whose name
    /// shares a word with it also matches, such as `RenderModel` for `Model`. Unrelated types never
    /// match. To get every resource with a GUID, use
    /// [`Index::resources_with_guid`](gamearc_kfc::Index::resources_with_guid).
    pub fn follow(&self, reference: View<'_>) -> Result<Option<Resource<'_>>, Error> {
        follow::follow(self, reference)
    }

    /// Returns every reference or GUID field that holds `guid`, in stored order. Each call reads
    /// the whole game, so use [`references`](Self::references) for more than a few GUIDs.
    ///
    /// Fails if a resource cannot be read, or if one that contains the GUID's bytes cannot be
    /// decoded.
    pub fn referrers(&self, guid: Guid, job: &Job<'_>) -> Result<Vec<Referrer>, Error> {
        referrers::referrers(self, guid, job)
    }

    /// Reads the whole game once, and indexes what refers to what. [`References`] describes which
    /// fields count.
    ///
    /// Fails if the job is cancelled, or if a resource cannot be read or cannot be decoded.
    /// Resources whose type is unknown are [listed](References::skipped) instead.
    ///
    /// ```
    /// use gamearc_kfc_game::{Game, Job};
    ///
    /// # let folder = gamearc_samples::kfc::temporary_crafting_game();
    /// # let (folder, torch) = (folder.path(), gamearc_samples::kfc::TORCH);
    /// let references = Game::open(folder)?.references(&Job::new())?;
    /// let paths: Vec<_> = references.to(torch).map(|found| found.path).collect();
    /// assert!(paths.contains(&"recipes[0].output[0].itemRef"));
    /// # Ok::<(), gamearc_kfc_game::Error>(())
    /// ```
    pub fn references(&self, job: &Job<'_>) -> Result<References, Error> {
        rules::references::references(self, job)
    }

    /// Returns the names of the languages, such as `En_Us`, with [the fallback](Text::FALLBACK)
    /// first.
    pub fn languages(&self) -> Result<impl ExactSizeIterator<Item = &str>, Error> {
        Ok(assets::text::languages(self)?.names())
    }

    /// Returns all strings of a language. The name is not case-sensitive. The strings are read once
    /// and then cached.
    pub fn text(&self, language: &str) -> Result<&Text, Error> {
        assets::text::text(self, language)
    }

    /// Returns the string with this id or tag GUID. If the language lacks it, the [fallback
    /// language](Text::FALLBACK) is used.
    pub fn translate(&self, id: impl Into<TextId>, language: &str) -> Result<Option<&str>, Error> {
        assets::text::translate(self, id, language)
    }

    /// Returns the name of the item with this GUID in a language, if it has one.
    pub fn item_name(&self, item: Guid, language: &str) -> Result<Option<&str>, Error> {
        assets::text::item_name(self, item, language)
    }

    /// Returns the textures of a `UiTextureResource`, `RenderTextureResource` or
    /// `RenderMaterialResource`. A material can have several. Descriptions without pixels are left
    /// out.
    #[cfg(feature = "textures")]
    pub fn textures(&self, id: &ResourceId) -> Result<Vec<Texture<'_>>, Error> {
        assets::texture::textures(self, id)
    }

    /// Like [`textures`](Self::textures), but each keeps the game alive, so it can be stored or
    /// sent to any thread.
    #[cfg(feature = "textures")]
    pub fn shared_textures(
        self: &Arc<Self>,
        id: &ResourceId,
    ) -> Result<Vec<Texture<'static>>, Error> {
        assets::texture::shared_textures(self, id)
    }

    /// Returns the icon of the item with this GUID, at its full size. It is `None` if the item has
    /// none, and also if there is no such item.
    #[cfg(feature = "textures")]
    pub fn icon(&self, item: Guid) -> Result<Option<Image>, Error> {
        assets::texture::icon(self, item)
    }

    /// Decodes the `SoundResource` `id`, whether it is PCM or QOA, inline or streamed.
    pub fn sound(&self, id: &ResourceId) -> Result<Sound, Error> {
        assets::sound::sound(self, id)
    }

    /// Writes `textures/*.png` at their full size, `sounds/*.wav` and `text/<language>.json` into
    /// `folder`. A content that several assets share is decoded once.
    ///
    /// If an asset fails, for example because its format is not supported, it is reported in the
    /// result and the export continues. If the job is cancelled, the finished files are kept.
    #[cfg(all(feature = "textures", feature = "wav"))]
    pub fn export_assets(
        &self,
        folder: impl AsRef<Path>,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        assets::export::export_assets(self, folder, job)
    }

    /// Like [`export_assets`](Self::export_assets), but writes only the assets that match `filter`.
    /// Fails if none match.
    ///
    /// ```
    /// use gamearc_kfc_game::{AssetFilter, AssetKind, Game, Job};
    ///
    /// # let folder = gamearc_samples::kfc::temporary_game();
    /// # let (folder, out) = (folder.path(), folder.path().join("out"));
    /// let swords = AssetFilter::new().kind(AssetKind::UiTexture).name("*sword*");
    /// let exported = Game::open(folder)?.export_matching_assets(out, &swords, &Job::new())?;
    /// assert_eq!(exported.written, 1);
    /// # Ok::<(), gamearc_kfc_game::Error>(())
    /// ```
    #[cfg(all(feature = "textures", feature = "wav"))]
    pub fn export_matching_assets(
        &self,
        folder: impl AsRef<Path>,
        filter: &crate::AssetFilter,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        assets::export::export_matching_assets(self, folder, filter, job)
    }

    /// Loads the model with this GUID, or [the model of the item](Self::item_model) with this GUID.
    ///
    /// Fails if there is no such model, if its content is missing, or if it has the
    /// [layout](Error::ModelLayout) of February 2025.
    pub fn model(&self, guid: Guid) -> Result<Model, Error> {
        assets::model::model(self, guid)
    }

    /// Returns the GUID of an item's model, or `None` if the item names no existing model. The
    /// model of the held, placed or worn item is preferred to that of the dropped item.
    ///
    /// Fails if there is no such item.
    pub fn item_model(&self, item: Guid) -> Result<Option<Guid>, Error> {
        assets::model::item::item_model(self, item)
    }

    /// Converts one level of detail of a [model or an item](Self::model) to binary glTF, with its
    /// PBR materials and, in game version 1.0, its skin. Level 0 is the most detailed.
    ///
    /// Fails as [`model`](Self::model) and [`Model::meshes`] do, or if the level has no triangles.
    /// A material, image or skin that cannot be converted is left out with a warning. Blend shapes,
    /// cloth, and a material's second layer, height and tint are always left out.
    ///
    /// ```
    /// use gamearc_kfc_game::Game;
    ///
    /// # let folder = gamearc_samples::kfc::temporary_crafting_game();
    /// # let (folder, sword) = (folder.path(), gamearc_samples::kfc::SWORD);
    /// let glb = Game::open(folder)?.model_to_glb(sword, 0)?;
    /// assert!(glb.warnings.is_empty());
    /// std::fs::write(folder.join("sword.glb"), glb.bytes)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "gltf")]
    pub fn model_to_glb(&self, guid: Guid, lod: usize) -> Result<crate::Glb, Error> {
        assets::model::gltf::model_to_glb(self, guid, lod)
    }
}
