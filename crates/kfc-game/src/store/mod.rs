//! The open game, the edits that are pending, and the commit. This layer knows none of the game's
//! types.

pub(crate) mod commit;
pub(crate) mod encoded;
mod game;
pub(crate) mod lines;
mod pending;
pub(crate) mod reencode;
mod resource;
mod undo;
pub(crate) mod unpack;
mod workspace;

pub use self::game::Game;
pub(crate) use self::pending::{NewContent, Pending, ResourceEdit};
pub use self::resource::{OwnedResource, Resource};
pub(crate) use self::undo::Savepoint;
pub(crate) use self::workspace::Workspace;
