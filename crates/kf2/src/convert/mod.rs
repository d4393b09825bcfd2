//! Export and import: between the game's data and the files of other programs.

#[cfg(feature = "gltf")]
pub mod export;
#[cfg(feature = "gltf")]
pub mod gltf;
pub mod import;
#[cfg(feature = "json")]
pub mod json;
mod names;
#[allow(
    dead_code,
    unused_imports,
    reason = "the import of folders is to use the rest"
)]
mod sound;
