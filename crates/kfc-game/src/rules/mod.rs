//! What the game demands of its data beyond the types: ids that go with GUIDs, registries, hash
//! maps.
//!
//! Every field is found by name, and a rule whose fields a build lacks does not apply to it.

pub(crate) mod ids;
pub(crate) mod items;
pub(crate) mod keys;
mod knowledge;
pub(crate) mod map;
pub(crate) mod recipes;
