//! Pictures, and the video memory that they are loaded into.

mod block;
mod reduce;
mod repaint;
mod rtim;
mod rtim_stream;
mod tim;
mod view;
mod vram;

pub use block::{Block, Rect};
pub use rtim::Rtim;
pub(crate) use rtim_stream::{resembles_rtim, rtim_len};
pub use tim::Tim;
pub(crate) use tim::{TIM_SIGNATURE, resembles_tim, tim_len};
pub use view::{Depth, Picture};
pub use vram::{Blend, Texture, Vram};
