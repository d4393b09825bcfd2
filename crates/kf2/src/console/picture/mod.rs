//! Pictures, and the video memory that they are loaded into.

mod block;
mod losses;
pub(crate) mod overlap;
mod reduce;
pub(crate) mod repaint;
mod texture;
mod tim;
mod tim_layout;
mod view;
mod vram;

pub(crate) use block::StoredRect;
pub use block::{Block, Rect};
pub use texture::{Blend, Texture};
pub use tim::Tim;
pub(crate) use tim_layout::{TIM_SIGNATURE, resembles_tim, tim_len};
pub use view::{Depth, Picture};
pub use vram::Vram;
