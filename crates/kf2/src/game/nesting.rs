//! What a container that was opened from another one knows about its place in the game.

use std::sync::Arc;

use super::role::Role;
use crate::error::{Error, Result};

/// The game nests three deep.
const DEEPEST: usize = 16;

#[derive(Clone, Default)]
pub(crate) struct Nesting {
    /// The role of the container itself.
    pub role: Option<Role>,
    /// The number of containers around it.
    pub depth: usize,
    /// The game's `FDAT.T`, for its textures and the pitches of its sounds, if that is at hand.
    pub fdat: Option<Arc<[u8]>>,
    /// The game's `RTIM.T`, likewise.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only models need textures")
    )]
    pub rtim: Option<Arc<[u8]>>,
}

/// Fails if a container with `depth` others around it must not be entered.
pub(crate) fn check_depth(depth: usize) -> Result<()> {
    if depth >= DEEPEST {
        let what = "levels of nested containers";
        return Err(Error::too_many(what, DEEPEST + 1, DEEPEST));
    }
    Ok(())
}
