//! The PlayStation's own formats, which any game may use. Nothing here imports `game` or `convert`.

pub mod disc;
pub(crate) mod picture;
pub(crate) mod scalar;
pub mod sound;
mod stream;
pub mod tmd;
