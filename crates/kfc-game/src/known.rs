//! The game's types that this crate gives a meaning to.

use gamearc_core::TypeHash;

pub(crate) const CONTENT_HASH: TypeHash = TypeHash::of("keen::ContentHash");
pub(crate) const ITEM: TypeHash = TypeHash::of("keen::ItemInfo");
pub(crate) const ITEM_REGISTRY: TypeHash = TypeHash::of("keen::ItemRegistryResource");
pub(crate) const RECIPE: TypeHash = TypeHash::of("keen::RecipeInfo");
pub(crate) const RECIPE_REGISTRY: TypeHash = TypeHash::of("keen::RecipeRegistryResource");
pub(crate) const KNOWLEDGE: TypeHash = TypeHash::of("keen::GameKnowledgeResource");
pub(crate) const TEMPLATE: TypeHash = TypeHash::of("keen::ecs::TemplateResource");
pub(crate) const TEMPLATE_COLLECTION: TypeHash =
    TypeHash::of("keen::ecs::TemplateCollectionResource");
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
