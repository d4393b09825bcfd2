//! Putting new images into the places of pictures, changing as little as possible.

use gamearc_core::Image;

use super::losses::losses;
use super::reduce::{self, COLOUR_COUNT};
use super::{Block, Depth, Picture};
use crate::console::scalar::Colour16;
use crate::error::{Error, Result, check_index};
use crate::raw::{bytes_of, halfwords_of};
use crate::warning::Warning;

/// A picture, and the image that it is to show.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub picture: Picture<'a>,
    pub image: &'a Image,
}

/// The blocks after a repaint.
pub(crate) struct Repainted {
    /// For each target.
    pub pixels: Vec<Block>,
    pub palettes: Option<Block>,
    /// Says that colours had to be changed to fit the palette.
    pub warning: Option<Warning>,
}

/// The entries of a palette that must keep their colours, since other pictures use them.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Reserved([bool; 256]);

impl Reserved {
    pub const NONE: Self = Self([false; 256]);

    /// Every entry that `picture` uses.
    pub fn used_by(picture: Picture<'_>) -> Self {
        let mut used = Self::NONE;
        for index in picture.indices().unwrap_or_default() {
            used.0[usize::from(index)] = true;
        }
        used
    }

    pub fn add(&mut self, other: &Self) {
        for (is_reserved, is_used) in self.0.iter_mut().zip(other.0) {
            *is_reserved |= is_used;
        }
    }

    pub fn contains(&self, entry: usize) -> bool {
        self.0[entry]
    }
}

impl Target<'_> {
    /// Fails unless the picture can be repainted through its `palette`th palette. Warns of what
    /// its format cannot store.
    pub fn check(self, palette: usize) -> Result<Vec<Warning>> {
        let expected = [self.picture.width(), self.picture.height()];
        let found = [self.image.width(), self.image.height()];
        if expected != found {
            return Err(Error::WrongSize { expected, found });
        }
        check_index("palette", palette, self.picture.palette_count().max(1))?;
        if self.picture.depth == Depth::Mixed {
            return Err(Error::MixedDepth);
        }
        losses(self.picture, palette, self.image)
    }

    /// The pixels of a picture that has no palette.
    fn painted_without_palette(self) -> Block {
        let depth = self.picture.depth;
        let mut pixels = self.picture.pixels.clone();
        match self.picture.indices() {
            Some(mut indices) => {
                paint_grey(&mut indices, depth, self.image);
                pixels.halfwords = pack_indices(&indices, depth);
            }
            None if depth == Depth::Direct24 => paint_rgb(&mut pixels, self.image),
            None => paint_direct(&mut pixels, self.image),
        }
        pixels
    }
}

/// The blocks that show the images of `targets`, which are [checked](Target::check) and share
/// their depth and their palettes. Their colours are fitted together into the `palette`th palette.
pub(crate) fn repaint(
    targets: &[Target<'_>],
    palette: usize,
    reserved: &Reserved,
) -> Result<Repainted> {
    let first = targets.first().map(|target| target.picture);
    let mut palettes = first.and_then(|picture| picture.palettes).cloned();
    let range = first.and_then(|picture| picture.palette_range(palette));
    let (Some(block), Some(range)) = (&mut palettes, range) else {
        let painted = targets.iter().copied().map(Target::painted_without_palette);
        return Ok(Repainted {
            pixels: painted.collect(),
            palettes,
            warning: None,
        });
    };

    let entries = &mut block.halfwords[range];
    let mut indices = Vec::new();
    let mut wanted = Vec::new();
    for target in targets {
        let own_indices = target.picture.indices().unwrap_or_default();
        let before = colours_of(&own_indices, entries);
        wanted.extend(wanted_colours(&before, target.image));
        indices.extend(own_indices);
    }
    let mut warning = None;
    match recoloured(entries, &indices, &wanted, reserved) {
        Some(new_entries) => entries.copy_from_slice(&new_entries),
        None => warning = paint_indexed(&mut indices, entries, reserved, wanted)?,
    }

    let mut pixels = Vec::new();
    let mut rest = indices.as_slice();
    for target in targets {
        let (own_indices, later) = rest.split_at(target.image.pixels().len());
        pixels.push(Block {
            rect: target.picture.pixels.rect,
            halfwords: pack_indices(own_indices, target.picture.depth),
        });
        rest = later;
    }
    Ok(Repainted {
        pixels,
        palettes,
        warning,
    })
}

/// The first palette of the target's picture, changed so that the same pixels show the new image.
/// It is `None` if no palette can do that.
pub(crate) fn recoloured_palette(target: Target<'_>, reserved: &Reserved) -> Option<Block> {
    let mut block = target.picture.palettes?.clone();
    let indices = target.picture.indices()?;
    let wanted = wanted_colours(&colours_of(&indices, &block.halfwords), target.image);
    block.halfwords = recoloured(&block.halfwords, &indices, &wanted, reserved)?;
    Some(block)
}

/// The palette in which `indices` have the `wanted` colours. It is `None` if an index would need
/// two colours, or a reserved entry a new one.
fn recoloured(
    palette: &[u16],
    indices: &[u8],
    wanted: &[Colour16],
    reserved: &Reserved,
) -> Option<Vec<u16>> {
    let mut new = palette.to_vec();
    let mut is_settled = reserved.0;
    for (&index, &colour) in indices.iter().zip(wanted) {
        let index = usize::from(index);
        match new.get_mut(index) {
            Some(entry) if *entry == colour.0 || !is_settled[index] => *entry = colour.0,
            // An index past the end of a short palette is transparent.
            None if colour == Colour16::TRANSPARENT => {}
            _ => return None,
        }
        is_settled[index] = true;
    }
    Some(new)
}

fn colours_of(indices: &[u8], palette: &[u16]) -> Vec<Colour16> {
    let colour_of = |&index: &u8| palette.get(usize::from(index)).copied().unwrap_or_default();
    indices.iter().map(colour_of).map(Colour16).collect()
}

fn pack_indices(indices: &[u8], depth: Depth) -> Vec<u16> {
    if depth == Depth::Indexed8 {
        return halfwords_of(indices).collect();
    }
    let (pairs, _) = indices.as_chunks();
    let bytes: Vec<u8> = pairs.iter().map(|[low, high]| low | (high << 4)).collect();
    halfwords_of(&bytes).collect()
}

/// Stores each pixel's brightness as its index, for a picture without a palette.
fn paint_grey(indices: &mut [u8], depth: Depth, image: &Image) {
    for (index, pixel) in indices.iter_mut().zip(image.pixels()) {
        let [red, green, blue, _] = pixel.map(u32::from);
        let brightness = (77 * red + 150 * green + 29 * blue) >> 8;
        *index = (brightness >> (8 - depth.bits())) as u8;
    }
}

/// Stores 24-bit pixels, leaving the spare bytes at the end of each row alone.
fn paint_rgb(pixels: &mut Block, image: &Image) {
    let mut bytes: Vec<u8> = bytes_of(&pixels.halfwords).collect();
    let row_len = 2 * usize::from(pixels.rect.width);
    let mut new_pixels = image.pixels().iter();
    for row in bytes.chunks_mut(row_len.max(1)) {
        let (stored_pixels, _spare) = row.as_chunks_mut();
        for (stored, &[red, green, blue, _]) in stored_pixels.iter_mut().zip(&mut new_pixels) {
            *stored = [red, green, blue];
        }
    }
    pixels.halfwords = halfwords_of(&bytes).collect();
}

fn paint_direct(pixels: &mut Block, image: &Image) {
    let before: Vec<_> = pixels.halfwords.iter().copied().map(Colour16).collect();
    let wanted = wanted_colours(&before, image);
    pixels.halfwords = wanted.iter().map(|colour| colour.0).collect();
}

/// The image's colours, each with the semi-transparency bit of the pixel that it replaces.
///
/// In black and transparent pixels that bit says nothing of blending, so their replacements get the
/// bit that most other pixels have.
fn wanted_colours(before: &[Colour16], image: &Image) -> Vec<Colour16> {
    let shows_stp = |colour: Colour16| colour != Colour16::TRANSPARENT && colour != Colour16::BLACK;
    let voters = before.iter().filter(|&&colour| shows_stp(colour));
    let blended = voters.clone().filter(|colour| colour.stp()).count();
    let majority_stp = 2 * blended > voters.count();

    let mut wanted = Vec::with_capacity(before.len());
    for (&old, &rgba) in before.iter().zip(image.pixels()) {
        let stp = if shows_stp(old) {
            old.stp()
        } else {
            majority_stp
        };
        wanted.push(Colour16::from_rgba(rgba).with_stp(stp));
    }
    wanted
}

/// Changes the indices, and the entries of `palette` that are not reserved, to show `wanted`.
fn paint_indexed(
    indices: &mut [u8],
    palette: &mut [u16],
    reserved: &Reserved,
    mut wanted: Vec<Colour16>,
) -> Result<Option<Warning>> {
    let old_palette: Vec<_> = palette.iter().copied().map(Colour16).collect();
    reduce::prefer_existing(&mut wanted, &old_palette);

    let mut entries = Entries::new(palette);
    let mut fixed = Vec::new();
    for (entry, &colour) in old_palette.iter().enumerate() {
        if reserved.contains(entry) {
            entries.take(entry, colour);
            fixed.push(colour);
        }
    }
    let free = old_palette.len() - fixed.len();
    let warning = if fixed.is_empty() {
        reduce::fit(&mut wanted, free)?
    } else {
        reduce::fit_beside(&mut wanted, &fixed, free)?
    };

    entries.assign(&wanted, indices);
    for (index, colour) in indices.iter_mut().zip(wanted) {
        // An index that is already right is kept, because the picture's other palettes may tell two
        // equal entries apart.
        if entries.palette.get(usize::from(*index)) != Some(&colour.0) {
            *index = entries.entry_of[usize::from(colour.0)].unwrap_or_default();
        }
    }
    Ok(warning)
}

/// A palette whose entries are being given to colours.
struct Entries<'a> {
    palette: &'a mut [u16],
    is_taken: Vec<bool>,
    /// For each colour value, the entry that it was given.
    entry_of: Vec<Option<u8>>,
}

/// The ways in which a colour gets its palette entry, best first.
#[derive(Clone, Copy)]
enum Pass {
    /// It is there already.
    Present,
    /// It takes the entry that its pixels had, so that few indices change.
    InPlace,
    Anywhere,
}

impl<'a> Entries<'a> {
    fn new(palette: &'a mut [u16]) -> Self {
        Self {
            is_taken: vec![false; palette.len()],
            entry_of: vec![None; COLOUR_COUNT],
            palette,
        }
    }

    fn take(&mut self, entry: usize, colour: Colour16) {
        self.palette[entry] = colour.0;
        self.is_taken[entry] = true;
        self.entry_of[usize::from(colour.0)] = Some(entry as u8);
    }

    /// Gives each wanted colour an entry. There must be enough that are free.
    fn assign(&mut self, wanted: &[Colour16], old_indices: &[u8]) {
        // Each colour is placed by its first pixel.
        let mut is_seen = vec![false; COLOUR_COUNT];
        let mut first_pixels = Vec::new();
        for (&colour, &old_index) in wanted.iter().zip(old_indices) {
            if !is_seen[usize::from(colour.0)] {
                is_seen[usize::from(colour.0)] = true;
                first_pixels.push((colour, usize::from(old_index)));
            }
        }
        for pass in [Pass::Present, Pass::InPlace, Pass::Anywhere] {
            for &(colour, old_entry) in &first_pixels {
                if self.entry_of[usize::from(colour.0)].is_none()
                    && let Some(entry) = self.find(pass, colour, old_entry)
                {
                    self.take(entry, colour);
                }
            }
        }
    }

    /// The entry that `pass` offers to a colour whose pixel had `old_entry`.
    fn find(&self, pass: Pass, colour: Colour16, old_entry: usize) -> Option<usize> {
        let old_is_free = self.is_taken.get(old_entry) == Some(&false);
        match pass {
            Pass::Present if old_is_free && self.palette[old_entry] == colour.0 => Some(old_entry),
            Pass::Present => self.palette.iter().position(|&entry| entry == colour.0),
            Pass::InPlace => old_is_free.then_some(old_entry),
            Pass::Anywhere => self.is_taken.iter().position(|taken| !taken),
        }
    }
}
