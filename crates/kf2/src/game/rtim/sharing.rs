//! An RTIM's pictures with their copies merged, so that an edit of one block reaches every copy.

use std::collections::{HashMap, HashSet};

use super::pairs::{Pair, pairs};
use crate::console::picture::repaint::Reserved;
use crate::console::picture::{Block, Depth, Picture};

/// Pixels with one place and contents, however often the file has them.
pub(super) struct SharedPixels {
    pub block: Block,
    depth: Depth,
    /// The palette entries that they use.
    pub used: Reserved,
    /// The palettes that they are stored with, by their ids.
    pub palettes: Vec<usize>,
}

/// A palette with one place and contents, however often the file has it.
pub(super) struct SharedPalette {
    pub block: Block,
    /// The pixels that it is stored with, by their ids.
    pub users: Vec<usize>,
    /// The id of its copy without a picture, which is shown as pixels, if the file has one.
    lone_copy: Option<usize>,
}

/// A picture as the ids of its blocks. Copies of a picture have the same link.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub pixels: usize,
    pub palette: Option<usize>,
}

pub(super) struct Sharing {
    pub pixels: Vec<SharedPixels>,
    pub palettes: Vec<SharedPalette>,
    /// For each picture.
    pub links: Vec<Link>,
    pairs: Vec<Pair>,
}

impl Sharing {
    pub fn of(blocks: &[Block]) -> Self {
        let pairs: Vec<_> = pairs(blocks).collect();
        let mut pixels = Vec::new();
        let mut palettes = Vec::new();
        let mut links = Vec::new();
        let mut pixel_ids = HashMap::new();
        let mut palette_ids = HashMap::new();
        for pair in &pairs {
            let picture = pair.picture(blocks);
            let pixels_id = pixel_ids
                .entry((picture.pixels, picture.depth))
                .or_insert_with(|| push(&mut pixels, SharedPixels::of(picture)));
            let palette_id = picture.palettes.map(|block| {
                let add = || push(&mut palettes, SharedPalette::of(block));
                *palette_ids.entry(block).or_insert_with(add)
            });
            links.push(Link {
                pixels: *pixels_id,
                palette: palette_id,
            });
        }

        let mut seen = HashSet::new();
        for &link in &links {
            if let Some(palette) = link.palette
                && seen.insert(link)
            {
                pixels[link.pixels].palettes.push(palette);
                palettes[palette].users.push(link.pixels);
            }
        }
        for (palette, id) in palette_ids {
            palettes[id].lone_copy = pixel_ids.get(&(palette, Depth::Direct16)).copied();
        }
        Self {
            pixels,
            palettes,
            links,
            pairs,
        }
    }

    pub fn picture(&self, link: Link) -> Picture<'_> {
        let pixels = &self.pixels[link.pixels];
        Picture {
            depth: pixels.depth,
            pixels: &pixels.block,
            palettes: link.palette.map(|id| &self.palettes[id].block),
        }
    }

    pub fn set_pixels(&mut self, link: Link, block: Block) {
        self.pixels[link.pixels].block = block;
        self.pixels[link.pixels].used = Reserved::used_by(self.picture(link));
    }

    /// Replaces a palette, and its lone copy unless that has an edit of its own.
    pub fn set_palette(&mut self, id: usize, block: Block) {
        let palette = &mut self.palettes[id];
        if let Some(copy) = palette.lone_copy
            && self.pixels[copy].block == palette.block
        {
            self.pixels[copy].block = block.clone();
        }
        palette.block = block;
    }

    /// The entries of `palettes` that any pixels but the `edited` ones use.
    pub fn used_by_others(&self, palettes: &[usize], edited: &HashSet<usize>) -> Reserved {
        let mut reserved = Reserved::NONE;
        for &palette in palettes {
            for user in &self.palettes[palette].users {
                if !edited.contains(user) {
                    reserved.add(&self.pixels[*user].used);
                }
            }
        }
        reserved
    }

    /// Gives each of the `blocks` that this was made of its new contents.
    pub fn write_back(&self, blocks: &mut [Block]) {
        for (pair, link) in self.pairs.iter().zip(&self.links) {
            blocks[pair.pixels].clone_from(&self.pixels[link.pixels].block);
            if let (Some(index), Some(id)) = (pair.palette, link.palette) {
                blocks[index].clone_from(&self.palettes[id].block);
            }
        }
    }
}

impl SharedPixels {
    fn of(picture: Picture<'_>) -> Self {
        Self {
            block: picture.pixels.clone(),
            depth: picture.depth,
            used: Reserved::used_by(picture),
            palettes: Vec::new(),
        }
    }
}

impl SharedPalette {
    fn of(block: &Block) -> Self {
        Self {
            block: block.clone(),
            users: Vec::new(),
            lone_copy: None,
        }
    }
}

/// Adds `item`, and returns its index.
fn push<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}
