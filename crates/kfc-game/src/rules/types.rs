//! The game's types that this crate gives a meaning to.

use gamearc_core::{ResourceId, TypeHash};
use gamearc_kfc_resource::View;

use crate::store::Game;
use crate::wording::excerpt;

pub(crate) const CONTENT_HASH: TypeHash = TypeHash::of("keen::ContentHash");
pub(crate) const ITEM: TypeHash = TypeHash::of("keen::ItemInfo");
pub(crate) const ITEM_REGISTRY: TypeHash = TypeHash::of("keen::ItemRegistryResource");
pub(crate) const RECIPE: TypeHash = TypeHash::of("keen::RecipeInfo");
pub(crate) const RECIPE_REGISTRY: TypeHash = TypeHash::of("keen::RecipeRegistryResource");
pub(crate) const KNOWLEDGE: TypeHash = TypeHash::of("keen::GameKnowledgeResource");
pub(crate) const TEMPLATE: TypeHash = TypeHash::of("keen::ecs::TemplateResource");
pub(crate) const UI_BUNDLE: TypeHash = TypeHash::of("keen::FbUiBundle");
pub(crate) const UI_TEXTURE: TypeHash = TypeHash::of("keen::UiTextureResource");
pub(crate) const RENDER_TEXTURE: TypeHash = TypeHash::of("keen::RenderTextureResource");
pub(crate) const MATERIAL: TypeHash = TypeHash::of("keen::RenderMaterialResource");
pub(crate) const MODEL: TypeHash = TypeHash::of("keen::RenderModel");
pub(crate) const SOUND: TypeHash = TypeHash::of("keen::SoundResource");
pub(crate) const TEXT_COLLECTION: TypeHash = TypeHash::of("keen::LocaTagCollectionResource");

/// The types of textures, sounds and text, which only a client has.
pub(crate) const ASSET_TYPES: [TypeHash; 5] =
    [UI_TEXTURE, RENDER_TEXTURE, MATERIAL, SOUND, TEXT_COLLECTION];

/// The name that people know a resource or an element by, if it has one.
pub(crate) fn debug_name(owner: View<'_>) -> Option<&str> {
    let fields = owner.fields().ok()?;
    let text = |name| fields.get(name)?.as_str().ok();
    let name = text("debugName").or_else(|| text("name"))?;
    (!name.is_empty()).then_some(name)
}

/// A resource in a message: its type, its name if it has one, and its GUID.
pub(crate) fn describe(game: &Game, id: ResourceId, name: Option<&str>) -> String {
    let Some(ty) = game.registry.by_hash(id.type_hash()) else {
        return format!("resource {id}");
    };
    let guid = match id.part() {
        0 => id.guid().to_string(),
        part => format!("{}, part {part}", id.guid()),
    };
    match name {
        Some(name) => format!("{} `{}` ({guid})", ty.name(), excerpt(name)),
        None => format!("{} {guid}", ty.name()),
    }
}
