//! Export and import: between the game's data and the files of other programs.

pub mod browse;
#[cfg(feature = "gltf")]
pub mod export;
#[cfg(feature = "gltf")]
pub mod gltf;
pub mod import;
#[cfg(feature = "gltf")]
mod inventory;
#[cfg(feature = "json")]
pub mod json;
mod names;
mod sound;
#[cfg(feature = "gltf")]
mod textures;
