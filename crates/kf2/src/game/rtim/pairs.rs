//! Which blocks of an RTIM make a picture. The file does not say, so their shapes decide.

use crate::console::picture::{Block, Depth, Picture};

/// The blocks of one picture, by their indices.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub depth: Depth,
    pub palette: Option<usize>,
    pub pixels: usize,
}

impl Pair {
    pub fn picture(self, blocks: &[Block]) -> Picture<'_> {
        Picture {
            depth: self.depth,
            pixels: &blocks[self.pixels],
            palettes: self.palette.map(|palette| &blocks[palette]),
        }
    }
}

/// Every picture in order. Each block belongs to exactly one.
pub(super) fn pairs(blocks: &[Block]) -> impl Iterator<Item = Pair> {
    std::iter::successors(pair_at(blocks, 0), |previous| {
        pair_at(blocks, previous.pixels + 1)
    })
}

/// The picture that starts with the block at `index`; `None` past the last block.
fn pair_at(blocks: &[Block], index: usize) -> Option<Pair> {
    let indexed_depth = match &blocks[index..] {
        [] => return None,
        [_] => None,
        // Of two palettes before a picture, the second is the picture's.
        [_, second, third, ..]
            if palette_depth(second).is_some() && palette_depth(third).is_none() =>
        {
            None
        }
        [first, ..] => palette_depth(first),
    };
    Some(match indexed_depth {
        Some(depth) => Pair {
            depth,
            palette: Some(index),
            pixels: index + 1,
        },
        None => Pair {
            depth: Depth::Direct16,
            palette: None,
            pixels: index,
        },
    })
}

/// The depth that the block would be a palette for; `None` if it does not have the shape of one.
fn palette_depth(block: &Block) -> Option<Depth> {
    match (block.rect.width, block.rect.height) {
        (16, 1) => Some(Depth::Indexed4),
        (256, 1) => Some(Depth::Indexed8),
        _ => None,
    }
}
