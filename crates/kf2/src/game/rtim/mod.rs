//! RTIM: the game's stream of textures.

mod pairs;
mod stream;

use gamearc_core::Image;

use self::pairs::{Pair, pairs};
use self::stream::Filler;
pub(crate) use self::stream::{resembles_rtim, rtim_len};
use crate::console::picture::repaint::repaint;
use crate::console::picture::{Block, Picture};
use crate::error::{Result, check_index};
use crate::warning::Warning;

/// The game's texture stream: blocks to copy into video memory, one after another.
///
/// The file does not say which blocks are palettes. [`pictures`](Self::pictures) pairs them as the
/// game's files do.
///
/// ```
/// # let file = gamearc_samples::kf2::rtim();
/// let textures = gamearc_kf2::Rtim::parse(&file)?;
/// for picture in textures.pictures() {
///     assert_eq!(picture.to_image()?.width(), picture.width());
/// }
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rtim {
    blocks: Vec<Block>,
    fillers: Vec<Filler>,
    trailing: Vec<u8>,
}

impl Rtim {
    /// A stream of these blocks.
    pub fn new(blocks: Vec<Block>) -> Self {
        Self {
            blocks,
            ..Self::default()
        }
    }

    /// Reads up to the terminator. What follows it is preserved, so that
    /// [`to_bytes`](Self::to_bytes) gives the same file.
    ///
    /// Fails if there is no terminator, or a rectangle is malformed or outside video memory.
    pub fn parse(file: &[u8]) -> Result<Self> {
        let contents = stream::read(file)?;
        Ok(Self {
            blocks: contents.blocks,
            fillers: contents.fillers,
            trailing: file[contents.end..].to_vec(),
        })
    }

    /// The file, with a gap wherever a header or row would cross a multiple of 32 KiB.
    /// A block that is empty, on which the game would hang, or outside video memory is an error.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut file = stream::write(&self.blocks, &self.fillers)?;
        file.extend(&self.trailing);
        Ok(file)
    }

    /// The blocks in the order of loading. Where they overlap, the last wins.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The blocks, for editing.
    pub fn blocks_mut(&mut self) -> &mut Vec<Block> {
        &mut self.blocks
    }

    /// Each row of 16 colours with the 4-bit picture after it, or of 256 with an 8-bit one.
    /// A block that is in no such pair is shown as a 16-bit picture.
    pub fn pictures(&self) -> impl Iterator<Item = Picture<'_>> {
        pairs(&self.blocks).map(|pair| pair.picture(&self.blocks))
    }

    /// The `index`th of the [`pictures`](Self::pictures).
    pub fn picture(&self, index: usize) -> Option<Picture<'_>> {
        self.pictures().nth(index)
    }

    /// Replaces the `index`th of the [`pictures`](Self::pictures), as
    /// [`Tim::replace_image`](crate::Tim::replace_image) does.
    ///
    /// A texture is often stored several times for one place, each time with another palette. Only
    /// the last copy would show, so every copy gets the new pixels, and each of their palettes the
    /// colours that are new.
    pub fn replace_image(&mut self, index: usize, image: &Image) -> Result<Vec<Warning>> {
        let pairs: Vec<_> = pairs(&self.blocks).collect();
        check_index("picture", index, pairs.len())?;
        let old = self.paired(pairs[index]);
        let new = repaint(old, 0, image)?;
        let mut warnings = Vec::from_iter(new.warning);
        let new_colours = old
            .palettes
            .zip(new.palettes.as_ref())
            .map_or(Vec::new(), changed_entries);
        let changed_palette = old
            .palettes
            .filter(|_| !new_colours.is_empty())
            .map(Block::rect);
        let pixels_changed = new.pixels != *old.pixels;
        if !pixels_changed && changed_palette.is_none() {
            return Ok(warnings);
        }

        let changed = [Some(old.pixels.rect), changed_palette];
        let is_copy = |picture: Picture<'_>| {
            (picture.depth, picture.pixels.rect) == (old.depth, old.pixels.rect)
        };
        let shares_vram = |picture: Picture<'_>| {
            let mut blocks = picture.palettes.into_iter().chain([picture.pixels]);
            !is_copy(picture)
                && blocks.any(|block| {
                    changed
                        .iter()
                        .flatten()
                        .any(|rect| rect.overlaps(block.rect))
                })
        };
        warnings.extend(
            self.pictures()
                .position(shares_vram)
                .map(|other| Warning::SharedVram { other }),
        );
        // A mere recolouring leaves the other palettes of the same pixels as they are.
        let is_affected = |copy: Picture<'_>| {
            pixels_changed
                || copy.pixels != old.pixels
                || copy.palettes.map(Block::rect) == changed_palette
        };
        let mut copies = pairs;
        copies.retain(|&pair| is_copy(self.paired(pair)) && is_affected(self.paired(pair)));
        if copies.len() > 1 && pixels_changed && changed_palette.is_some() {
            warnings.push(Warning::OtherPalettes {
                count: copies.len() - 1,
            });
        }

        for copy in copies {
            self.blocks[copy.pixels].clone_from(&new.pixels);
            let Some((palette, wanted)) = copy.palette.zip(new.palettes.as_ref()) else {
                continue;
            };
            let palette = &mut self.blocks[palette];
            // A palette for the same place is no variant: one of the two hides the other.
            if palette.rect == wanted.rect {
                palette.clone_from(wanted);
            }
            for &(entry, colour) in &new_colours {
                palette.halfwords[entry] = colour;
            }
        }
        Ok(warnings)
    }

    fn paired(&self, pair: Pair) -> Picture<'_> {
        pair.picture(&self.blocks)
    }
}

fn changed_entries((old, new): (&Block, &Block)) -> Vec<(usize, u16)> {
    new.halfwords
        .iter()
        .copied()
        .enumerate()
        .filter(|&(entry, colour)| old.halfwords[entry] != colour)
        .collect()
}
