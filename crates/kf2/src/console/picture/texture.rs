//! How a polygon finds its pixels in video memory.

use super::Depth;

/// How a semi-transparent polygon in front (F) is combined with the background (B).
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

/// The two fields by which a polygon refers to its texture. They give positions in video memory,
/// and not a file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Texture {
    /// The page in bits 0-4, the blend mode in bits 5-6 and the depth in bits 7-8.
    pub tsb: u16,
    /// The palette's x / 16 in bits 0-5, and its y in bits 6-14.
    pub cba: u16,
}

impl Texture {
    /// Creates the texture whose page contains the halfword `at`. Its palette is at `palette_at`,
    /// whose x must be a multiple of 16. Any depth without a palette is treated as 16 bits.
    pub fn new(at: [u16; 2], depth: Depth, palette_at: [u16; 2]) -> Self {
        let depth_code = match depth {
            Depth::Indexed4 => 0,
            Depth::Indexed8 => 1,
            _ => 2,
        };
        let page_column = (at[0] / 64) & 15;
        let page_row = (at[1] / 256) & 1;
        let palette_column = (palette_at[0] / 16) & 63;
        let palette_row = palette_at[1] & 511;
        Self {
            tsb: page_column | (page_row << 4) | (depth_code << 7),
            cba: palette_column | (palette_row << 6),
        }
    }

    /// The top left halfword of the page.
    pub fn page_at(self) -> [u16; 2] {
        let column = self.tsb & 15;
        let row = (self.tsb >> 4) & 1;
        [column * 64, row * 256]
    }

    /// The first halfword of the palette; `None` at 16 bits.
    pub fn palette_at(self) -> Option<[u16; 2]> {
        if self.depth() == Depth::Direct16 {
            return None;
        }
        let column = self.cba & 63;
        let row = (self.cba >> 6) & 511;
        Some([column * 16, row])
    }

    /// What a texel is made of: 4, 8 or 16 bits. The reserved fourth code reads as 16.
    pub fn depth(self) -> Depth {
        match (self.tsb >> 7) & 3 {
            0 => Depth::Indexed4,
            1 => Depth::Indexed8,
            _ => Depth::Direct16,
        }
    }

    /// How the polygon is blended, if it is semi-transparent.
    pub fn blend(self) -> Blend {
        match (self.tsb >> 5) & 3 {
            0 => Blend::Average,
            1 => Blend::Add,
            2 => Blend::Subtract,
            _ => Blend::AddQuarter,
        }
    }

    /// The halfword that holds a texel.
    pub(crate) fn texel_at(self, [u, v]: [u8; 2]) -> [u16; 2] {
        let [left, top] = self.page_at();
        let halfwords_across = u32::from(u) * self.depth().bits() / 16;
        [left + halfwords_across as u16, top + u16::from(v)]
    }
}
