//! Video memory.

use std::fmt;

use gamearc_core::Image;

use super::block::{VRAM_HEIGHT, VRAM_WIDTH};
use super::{Block, Texture};
use crate::console::scalar::Colour16;

/// The console's video memory, which remembers the parts that were loaded.
///
/// ```
/// use gamearc_kf2::{Depth, Texture, Tim, Vram};
///
/// # let file = gamearc_samples::kf2::tim();
/// let tim = Tim::parse(&file)?; // 4 bits at (640, 0), with its palette at (0, 500)
/// let mut vram = Vram::new();
/// vram.load(tim.blocks());
///
/// let texture = Texture::new([640, 0], Depth::Indexed4, [0, 500]);
/// assert_eq!(vram.texel(texture, [5, 0]).to_rgba(), tim.picture().to_image()?.pixels()[5]);
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Clone)]
pub struct Vram {
    halfwords: Vec<u16>,
    is_loaded: Vec<bool>,
}

impl Vram {
    /// The width in halfwords.
    pub const WIDTH: usize = VRAM_WIDTH;
    /// The number of rows.
    pub const HEIGHT: usize = VRAM_HEIGHT;

    /// Memory with nothing loaded.
    pub fn new() -> Self {
        Self {
            halfwords: vec![0; Self::WIDTH * Self::HEIGHT],
            is_loaded: vec![false; Self::WIDTH * Self::HEIGHT],
        }
    }

    /// Copies in the blocks of a TIM or RTIM, over what is there. As on the console, they wrap at
    /// the edges.
    pub fn load<'a>(&mut self, blocks: impl IntoIterator<Item = &'a Block>) {
        for block in blocks {
            for (y, row) in (usize::from(block.rect.y)..).zip(block.rows()) {
                for (x, &halfword) in (usize::from(block.rect.x)..).zip(row) {
                    let cell = cell(x, y);
                    self.halfwords[cell] = halfword;
                    self.is_loaded[cell] = true;
                }
            }
        }
    }

    /// The halfword at an x and y; `None` if nothing was loaded there.
    pub fn get(&self, [x, y]: [u16; 2]) -> Option<u16> {
        let cell = cell(x.into(), y.into());
        self.is_loaded[cell].then(|| self.halfwords[cell])
    }

    /// The colour of a texture at a polygon's `u` and `v`. Memory that was not loaded reads as
    /// zeros.
    pub fn texel(&self, texture: Texture, uv: [u8; 2]) -> Colour16 {
        let read = |[x, y]: [u16; 2]| self.halfwords[cell(x.into(), y.into())];
        let halfword = read(texture.texel_at(uv));
        let Some([palette_x, palette_y]) = texture.palette_at() else {
            return Colour16(halfword);
        };
        let bits = texture.depth().bits();
        let shift = u32::from(uv[0]) * bits % 16;
        let index = (halfword >> shift) & ((1 << bits) - 1);
        Colour16(read([palette_x + index, palette_y]))
    }

    /// All 256 x 256 texels of a texture.
    pub fn page(&self, texture: Texture) -> Image {
        Image::from_fn(256, 256, |u, v| {
            self.texel(texture, [u as u8, v as u8]).to_rgba()
        })
    }
}

/// The index of a halfword. Both coordinates wrap.
fn cell(x: usize, y: usize) -> usize {
    (y % VRAM_HEIGHT) * VRAM_WIDTH + x % VRAM_WIDTH
}

impl Default for Vram {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Vram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vram").finish_non_exhaustive()
    }
}
