//! The public methods of [`Game`](crate::Game) and [`Edit`], which call the layers.

mod authors;
mod checkpoint;
mod edit;
mod edit_assets;
mod game;
mod retry;

pub use self::checkpoint::Checkpoint;
pub use self::edit::Edit;
pub use self::retry::Uncommitted;
