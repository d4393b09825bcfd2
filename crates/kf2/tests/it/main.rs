//! The crate's tests, through its public API.

#[cfg(feature = "gltf")]
mod area;
mod corpus;
mod cue;
mod damage;
mod disc;
mod disc_edit;
#[cfg(feature = "gltf")]
mod export;
mod floors;
#[cfg(feature = "gltf")]
mod glb;
#[cfg(feature = "gltf")]
mod gltf;
mod import;
#[cfg(feature = "gltf")]
mod importer;
#[cfg(feature = "json")]
mod json;
mod messages;
mod mix;
mod mo;
mod ppf;
mod replace;
mod rtim;
mod shared_vram;
mod sound;
mod t;
mod tables;
mod tim;
mod tmd;
mod walk;
mod write_to;
