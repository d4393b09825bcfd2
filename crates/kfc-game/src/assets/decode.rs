//! Any resource in a form that a viewer can show.

use gamearc_core::ResourceId;
use gamearc_kfc_resource::JsonStyle;
use gamearc_media::Decoded;

use crate::Error;
use crate::error::about;
use crate::rules::types;
use crate::store::Game;

/// Decodes a texture, a sound or a model.
///
/// Any other resource is returned as JSON. So is an asset that cannot be decoded, for example on a
/// server, which has only the descriptions of assets. This function is for gamearc's own crates.
#[doc(hidden)]
pub fn decode_resource(game: &Game, id: &ResourceId) -> Result<Decoded, Error> {
    if let Some(asset) = decode_asset(game, id) {
        return Ok(asset);
    }
    about(*id, || {
        // `Game::resource` would keep the bytes for as long as the game is open.
        let bytes = game.archive.read_resource(id)?;
        let view = game.type_of(id.type_hash())?.view(&bytes)?;
        Ok(Decoded::Json(view.to_json(JsonStyle::Indented)?))
    })
}

fn decode_asset(game: &Game, id: &ResourceId) -> Option<Decoded> {
    match id.type_hash() {
        types::SOUND => Some(Decoded::Sounds(vec![game.sound(id).ok()?.into()])),
        #[cfg(feature = "textures")]
        types::UI_TEXTURE | types::RENDER_TEXTURE | types::MATERIAL => {
            let textures = game.textures(id).ok()?;
            let images = textures.iter().map(|texture| texture.to_image().ok());
            let images: Vec<_> = images.collect::<Option<_>>()?;
            (!images.is_empty()).then_some(Decoded::Images(images))
        }
        #[cfg(feature = "gltf")]
        types::MODEL => Some(Decoded::Glb(game.model_to_glb(id.guid(), 0).ok()?.bytes)),
        _ => None,
    }
}
