//! Replacing one picture of an RTIM, with its copies and without harm to the others.

use gamearc_core::Image;

use super::pairs::{Pair, pairs};
use crate::console::picture::overlap::{Neighbour, shared_vram};
use crate::console::picture::repaint::{Repainted, Reserved, repaint};
use crate::console::picture::{Block, Picture};
use crate::error::{Result, check_index};
use crate::warning::Warning;

/// Replaces the `index`th picture of `blocks`, which stay as they were if that fails.
pub(super) fn replace_image(
    blocks: &mut [Block],
    index: usize,
    image: &Image,
) -> Result<Vec<Warning>> {
    let pairs: Vec<_> = pairs(blocks).collect();
    check_index("picture", index, pairs.len())?;
    let before = blocks.to_vec();
    let edit = Edit {
        blocks: &before,
        pairs: &pairs,
        index,
    };
    let old = edit.picture();

    // A mere recolouring concerns only the palettes for the picture's own palette place. New
    // indices concern the palette of every copy, which may leave fewer entries free.
    let mut palettes = edit.palettes_of_copies();
    palettes.retain(|palette| edit.is_in_own_place(palette));
    let mut reserved = edit.entries_used_by_others(&palettes);
    let mut new = repaint(old, 0, &reserved, image)?;
    if new.pixels != *old.pixels {
        palettes = edit.palettes_of_copies();
        let reserved_in_any = edit.entries_used_by_others(&palettes);
        if reserved_in_any != reserved {
            reserved = reserved_in_any;
            new = repaint(old, 0, &reserved, image)?;
        }
    }
    if new.pixels == *old.pixels && new.palettes.as_ref() == old.palettes {
        return Ok(new.warnings);
    }

    for &pair in &pairs {
        if edit.is_copy(pair) {
            blocks[pair.pixels].clone_from(&new.pixels);
        }
    }
    let mut other_palettes_changed = 0;
    for palette in palettes {
        let updated = edit.updated_palette(palette, &new, &reserved);
        if updated != *palette && Some(palette) != old.palettes {
            other_palettes_changed += 1;
        }
        for copy in edit.copies_of_palette(palette) {
            blocks[copy].clone_from(&updated);
        }
    }

    let mut warnings = new.warnings;
    let replaced = pairs[index].picture(blocks);
    if let Some(warning) = shared_vram(old, replaced, &edit.neighbours(blocks)) {
        warnings.push(warning);
    }
    if other_palettes_changed > 0 {
        warnings.push(Warning::OtherPalettes {
            count: other_palettes_changed,
        });
    }
    Ok(warnings)
}

/// An RTIM as it was before the edit, and the picture that is replaced.
struct Edit<'a> {
    blocks: &'a [Block],
    pairs: &'a [Pair],
    index: usize,
}

impl<'a> Edit<'a> {
    fn picture(&self) -> Picture<'a> {
        self.pairs[self.index].picture(self.blocks)
    }

    /// Whether `pair` has the picture's pixels, in the same place. The picture is a copy of itself.
    fn is_copy(&self, pair: Pair) -> bool {
        let picture = self.picture();
        pair.depth == picture.depth && self.blocks[pair.pixels] == *picture.pixels
    }

    /// Whether `palette` goes to the same place in video memory as the picture's own.
    fn is_in_own_place(&self, palette: &Block) -> bool {
        self.picture()
            .palettes
            .is_some_and(|own| own.rect == palette.rect)
    }

    /// The distinct palettes that the picture's pixels are stored with.
    fn palettes_of_copies(&self) -> Vec<&'a Block> {
        let mut palettes = Vec::new();
        for &pair in self.pairs {
            if self.is_copy(pair)
                && let Some(palette) = pair.picture(self.blocks).palettes
                && !palettes.contains(&palette)
            {
                palettes.push(palette);
            }
        }
        palettes
    }

    /// The entries that different pictures use in a copy of any of `palettes`.
    fn entries_used_by_others(&self, palettes: &[&Block]) -> Reserved {
        let mut reserved = Reserved::NONE;
        for &pair in self.pairs {
            let picture = pair.picture(self.blocks);
            let shares_palette = picture.palettes.is_some_and(|own| palettes.contains(&own));
            if shares_palette && !self.is_copy(pair) {
                reserved.add(picture);
            }
        }
        reserved
    }

    /// The index of each block that is a copy of `palette`, with a picture or by itself.
    fn copies_of_palette(&self, palette: &Block) -> Vec<usize> {
        let mut copies = Vec::new();
        for pair in self.pairs {
            let first_block = pair.palette.unwrap_or(pair.pixels);
            if self.blocks[first_block] == *palette {
                copies.push(first_block);
            }
        }
        copies
    }

    /// The palette of a copy, with the colours that the edit brings.
    fn updated_palette(&self, palette: &Block, new: &Repainted, reserved: &Reserved) -> Block {
        let old_colours = self.picture().palettes.map_or(&[][..], Block::halfwords);
        let new_colours = new.palettes.as_ref().map_or(&[][..], Block::halfwords);
        // A palette for the same place is no variant: one of the two hides the other.
        let takes_all = self.is_in_own_place(palette);
        let mut updated = palette.clone();
        for (entry, &colour) in new_colours.iter().enumerate() {
            let is_new = colour != old_colours[entry];
            if is_new || (takes_all && !reserved.contains(entry)) {
                updated.halfwords[entry] = colour;
            }
        }
        updated
    }

    /// Every different picture, as it is in the edited `blocks`.
    fn neighbours<'b>(&self, blocks: &'b [Block]) -> Vec<Neighbour<'b>> {
        // The edit is loaded for the last time with the last copy.
        let last_copy = self.pairs.iter().rposition(|&pair| self.is_copy(pair));
        let mut neighbours = Vec::new();
        for (number, &pair) in self.pairs.iter().enumerate() {
            if !self.is_copy(pair) {
                neighbours.push(Neighbour {
                    number,
                    picture: pair.picture(blocks),
                    is_later: number > last_copy.unwrap_or(self.index),
                });
            }
        }
        neighbours
    }
}
