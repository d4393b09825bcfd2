//! Putting a new image into a picture's place, changing as little as it can.

use gamearc_core::Image;

use super::losses::losses;
use super::reduce::{self, COLOUR_COUNT};
use super::{Block, Depth, Picture};
use crate::console::scalar::Colour16;
use crate::error::{Error, Result, check_index};
use crate::raw::{bytes_of, halfwords_of};
use crate::warning::Warning;

/// The blocks of a picture after a repaint.
pub(crate) struct Repainted {
    pub pixels: Block,
    pub palettes: Option<Block>,
    pub warnings: Vec<Warning>,
}

/// The entries of a palette that must keep their colours, since other pictures use them.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Reserved([bool; 256]);

impl Reserved {
    pub const NONE: Self = Self([false; 256]);

    /// Reserves every entry that `picture` uses.
    pub fn add(&mut self, picture: Picture<'_>) {
        for index in picture.indices().unwrap_or_default() {
            self.0[usize::from(index)] = true;
        }
    }

    pub fn contains(&self, entry: usize) -> bool {
        self.0[entry]
    }
}

/// The blocks that show `image` where `old`, drawn with its `palette`th palette, was.
pub(crate) fn repaint(
    old: Picture<'_>,
    palette: usize,
    reserved: &Reserved,
    image: &Image,
) -> Result<Repainted> {
    let expected = [old.width(), old.height()];
    let found = [image.width(), image.height()];
    if expected != found {
        return Err(Error::WrongSize { expected, found });
    }
    check_index("palette", palette, old.palette_count().max(1))?;

    let mut new = Repainted {
        pixels: old.pixels.clone(),
        palettes: old.palettes.cloned(),
        warnings: losses(old, palette, image)?,
    };
    match old.depth {
        Depth::Mixed => return Err(Error::MixedDepth),
        Depth::Direct24 => paint_rgb(&mut new.pixels, image),
        Depth::Direct16 => paint_direct(&mut new.pixels, image),
        Depth::Indexed4 | Depth::Indexed8 => {
            let mut indices = old.indices().unwrap_or_default();
            if let Some(block) = &mut new.palettes
                && let Some(range) = old.palette_range(palette)
            {
                let entries = &mut block.halfwords[range];
                if let Some(warning) = paint_indexed(&mut indices, entries, reserved, image)? {
                    new.warnings.push(warning);
                }
            } else {
                paint_grey(&mut indices, old.depth, image);
            }
            new.pixels.halfwords = pack_indices(&indices, old.depth);
        }
    }
    Ok(new)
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

/// Changes the indices, and the entries of `palette` that are not reserved, to show `image`.
fn paint_indexed(
    indices: &mut [u8],
    palette: &mut [u16],
    reserved: &Reserved,
    image: &Image,
) -> Result<Option<Warning>> {
    let old_palette: Vec<_> = palette.iter().copied().map(Colour16).collect();
    let colour_of = |&index: &u8| {
        old_palette
            .get(usize::from(index))
            .copied()
            .unwrap_or_default()
    };
    let before: Vec<_> = indices.iter().map(colour_of).collect();
    let mut wanted = wanted_colours(&before, image);
    if wanted == before {
        return Ok(None);
    }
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
        // An index that is right stays: a palette may hold a colour twice, where others differ.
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
    /// It takes the entry that its pixels had, so that a mere recolouring leaves the indices alone.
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
