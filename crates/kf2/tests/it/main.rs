//! The crate's tests, through its public API.

#[cfg(feature = "gltf")]
mod area;
mod behaviours;
mod corpus;
mod cue;
mod damage;
mod disc;
mod disc_edit;
mod executable;
#[cfg(feature = "gltf")]
mod export;
#[cfg(feature = "gltf")]
mod glb;
#[cfg(feature = "gltf")]
mod gltf;
mod grid;
mod import;
#[cfg(feature = "gltf")]
mod importer;
#[cfg(feature = "gltf")]
mod inventory;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "json")]
mod json_classes;
mod layers;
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
