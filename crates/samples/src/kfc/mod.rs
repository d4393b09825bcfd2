//! Enshrouded's files: a small playable-looking game, and one of the real client's size.

mod crafting;
mod crowd;
mod executable;
mod game;
mod generator;
mod large;
mod models;
mod random;
mod textures;
mod types;

pub use crafting::{BENCH, CHEST, recipe_registry};
pub use crowd::with_crowd;
pub use executable::{executable, real_sized_executable};
pub use game::{
    MATERIAL, SWORD, TORCH, temporary_crafting_game, temporary_game, write_crafting_game,
    write_game,
};
pub use generator::random_resource;
pub use large::{Scale, cached_large_game, write_adding_mods};
pub use models::{BANNER, SWORD_MODEL, interleaved_model, models};
pub use random::random_registry;
pub use textures::write_texture_game;
pub use types::{Layout, registry};
