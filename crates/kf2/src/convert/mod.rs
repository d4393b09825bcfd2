//! Export and import: between the game's data and the files of other programs.

#[cfg(feature = "gltf")]
pub mod export;
#[cfg(feature = "gltf")]
pub mod gltf;
#[cfg(feature = "gltf")]
mod names;
