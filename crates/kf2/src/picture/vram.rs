//! Video memory, and how a polygon finds its pixels there.

use std::fmt;

use gamearc_core::Image;

use super::{Block, Depth};
use crate::Colour16;

/// How a semi-transparent polygon in front (F) is combined with what is behind it (B).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// B / 2 + F / 2.
    Average,
    /// B + F.
    Add,
    /// B - F.
    Subtract,
    /// B + F / 4.
    AddQuarter,
}

/// The two fields by which a polygon names its texture: places in video memory, and never a file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Texture {
    /// The page in bits 0-4, the blend mode in bits 5-6 and the depth in bits 7-8.
    pub tsb: u16,
    /// The palette's x / 16 in bits 0-5, and its y in bits 6-14.
    pub cba: u16,
}

impl Texture {
    /// The texture whose page holds the halfword `at`, with its palette at `palette_at`, whose x must be a multiple
    /// of 16. Any depth without a palette is taken as 16 bits.
    pub fn new(at: [u16; 2], depth: Depth, palette_at: [u16; 2]) -> Self {
        let code = match depth {
            Depth::Indexed4 => 0,
            Depth::Indexed8 => 1,
            _ => 2,
        };
        Self {
            tsb: (at[0] >> 6 & 15) | (at[1] >> 8 & 1) << 4 | code << 7,
            cba: (palette_at[0] >> 4 & 63) | (palette_at[1] & 511) << 6,
        }
    }

    /// The top left halfword of the page.
    pub fn page_at(self) -> [u16; 2] {
        [(self.tsb & 15) * 64, (self.tsb >> 4 & 1) * 256]
    }

    /// The first halfword of the palette; `None` at 16 bits.
    pub fn palette_at(self) -> Option<[u16; 2]> {
        self.depth()
            .palette_len()
            .map(|_| [(self.cba & 63) * 16, self.cba >> 6 & 511])
    }

    /// What a texel is made of.
    pub fn depth(self) -> Depth {
        match self.tsb >> 7 & 3 {
            0 => Depth::Indexed4,
            1 => Depth::Indexed8,
            _ => Depth::Direct16,
        }
    }

    /// How the polygon is blended, if it is semi-transparent.
    pub fn blend(self) -> Blend {
        [
            Blend::Average,
            Blend::Add,
            Blend::Subtract,
            Blend::AddQuarter,
        ][usize::from(self.tsb >> 5 & 3)]
    }

    /// Halfwords that are loaded if a polygon's texture is: its palette's first, and the one at its middle.
    /// Its corners will not do, since they often lie just outside the picture.
    #[cfg(feature = "gltf")]
    pub(crate) fn landmarks(
        self,
        corners: impl Iterator<Item = [u8; 2]>,
    ) -> impl Iterator<Item = [u16; 2]> {
        let add = |(sum, count): ([usize; 2], usize), uv: [u8; 2]| {
            ([0, 1].map(|at| sum[at] + usize::from(uv[at])), count + 1)
        };
        let (sum, count) = corners.fold(([0; 2], 0), add);
        self.palette_at()
            .into_iter()
            .chain([self.texel_at(sum.map(|sum| (sum / count.max(1)) as u8))])
    }

    /// The halfword that holds a texel.
    fn texel_at(self, [u, v]: [u8; 2]) -> [u16; 2] {
        let [x, y] = self.page_at();
        [
            x + (u32::from(u) * self.depth().bits() / 16) as u16,
            y + u16::from(v),
        ]
    }
}

/// The console's video memory, which remembers the parts that were loaded.
///
/// ```
/// use gamearc_kf2::{Depth, Texture, Tim, Vram};
///
/// let tim = Tim::parse(&gamearc_samples::kf2::tim())?;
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
    pub const WIDTH: usize = 1024;
    /// The number of rows.
    pub const HEIGHT: usize = 512;

    /// Memory with nothing loaded.
    pub fn new() -> Self {
        Self {
            halfwords: vec![0; Self::WIDTH * Self::HEIGHT],
            is_loaded: vec![false; Self::WIDTH * Self::HEIGHT],
        }
    }

    /// Copies in the blocks of a TIM or RTIM, over what is there. As on the console, they wrap at the edges.
    pub fn load<'a>(&mut self, blocks: impl IntoIterator<Item = &'a Block>) {
        for block in blocks {
            for (y, row) in (usize::from(block.rect.y)..).zip(block.rows()) {
                for (x, &halfword) in (usize::from(block.rect.x)..).zip(row) {
                    let cell = cell(x, y);
                    (self.halfwords[cell], self.is_loaded[cell]) = (halfword, true);
                }
            }
        }
    }

    /// The halfword at an x and y; `None` if nothing was loaded there.
    pub fn get(&self, [x, y]: [u16; 2]) -> Option<u16> {
        let cell = cell(x.into(), y.into());
        self.is_loaded[cell].then(|| self.halfwords[cell])
    }

    /// The colour of a texture at a polygon's `u` and `v`. Memory that was not loaded reads as zeros.
    pub fn texel(&self, texture: Texture, uv: [u8; 2]) -> Colour16 {
        let read = |[x, y]: [u16; 2]| self.halfwords[cell(x.into(), y.into())];
        let halfword = read(texture.texel_at(uv));
        let Some([x, y]) = texture.palette_at() else {
            return Colour16(halfword);
        };
        let bits = texture.depth().bits();
        Colour16(read([
            x + (halfword >> (u32::from(uv[0]) * bits % 16) & ((1 << bits) - 1)),
            y,
        ]))
    }

    /// All 256 x 256 texels of a texture.
    pub fn page(&self, texture: Texture) -> Image {
        Image::from_fn(256, 256, |u, v| {
            self.texel(texture, [u as u8, v as u8]).to_rgba()
        })
    }
}

fn cell(x: usize, y: usize) -> usize {
    y % Vram::HEIGHT * Vram::WIDTH + x % Vram::WIDTH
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
