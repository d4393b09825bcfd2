//! Putting a new image into a picture's place, changing as little as it can.

use gamearc_core::Image;

use super::{Block, Depth, Picture, reduce};
use crate::console::scalar::Colour16;
use crate::error::{Error, Result, check_index};
use crate::raw::{bytes_of, halfwords_of};
use crate::warning::Warning;

pub(crate) struct Repainted {
    pub pixels: Block,
    pub palettes: Option<Block>,
    pub warning: Option<Warning>,
}

pub(crate) fn repaint(old: Picture<'_>, palette: usize, image: &Image) -> Result<Repainted> {
    let (expected, found) = ([old.width(), old.height()], [image.width(), image.height()]);
    if expected != found {
        return Err(Error::WrongSize { expected, found });
    }
    check_index("palette", palette, old.palette_count().max(1))?;
    let mut new = Repainted {
        pixels: old.pixels.clone(),
        palettes: old.palettes.cloned(),
        warning: None,
    };
    match old.depth {
        Depth::Mixed => return Err(Error::MixedDepth),
        Depth::Direct24 => paint_rgb(&mut new.pixels, image),
        Depth::Direct16 => {
            let before: Vec<_> = old.pixels.halfwords.iter().copied().map(Colour16).collect();
            new.pixels.halfwords = wanted_colours(&before, image)
                .into_iter()
                .map(|colour| colour.0)
                .collect();
        }
        Depth::Indexed4 | Depth::Indexed8 => {
            let mut indices = old.indices().unwrap_or_default();
            match new.palettes.as_mut().zip(old.palette_range(palette)) {
                Some((block, range)) => {
                    new.warning = paint_indexed(&mut indices, &mut block.halfwords[range], image)?;
                }
                None => {
                    indices = image
                        .pixels()
                        .iter()
                        .map(|&pixel| grey(pixel) >> (8 - old.depth.bits()))
                        .collect();
                }
            }
            if old.depth == Depth::Indexed4 {
                indices = indices
                    .as_chunks()
                    .0
                    .iter()
                    .map(|[low, high]| low | high << 4)
                    .collect();
            }
            new.pixels.halfwords = halfwords_of(&indices).collect();
        }
    }
    Ok(new)
}

fn grey([red, green, blue, _]: [u8; 4]) -> u8 {
    ((77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue)) >> 8) as u8
}

/// Leaves the spare bytes at the end of each row alone.
fn paint_rgb(pixels: &mut Block, image: &Image) {
    let mut bytes: Vec<u8> = bytes_of(&pixels.halfwords).collect();
    let rows = bytes.chunks_mut((2 * usize::from(pixels.rect.width)).max(1));
    for (stored, &[red, green, blue, _]) in rows
        .flat_map(|row| row.as_chunks_mut().0)
        .zip(image.pixels())
    {
        *stored = [red, green, blue];
    }
    pixels.halfwords = halfwords_of(&bytes).collect();
}

/// The image's colours, each with the semi-transparency bit of the pixel that it replaces.
fn wanted_colours(before: &[Colour16], image: &Image) -> Vec<Colour16> {
    // In black and transparent pixels the bit says nothing of blending, so there the picture's
    // habit decides.
    let telling = |colour: &Colour16| ![Colour16::TRANSPARENT, Colour16::BLACK].contains(colour);
    let blended = before
        .iter()
        .filter(|colour| telling(colour) && colour.stp())
        .count();
    let habit = 2 * blended > before.iter().filter(|colour| telling(colour)).count();
    let stp = before
        .iter()
        .map(|old| if telling(old) { old.stp() } else { habit });
    image
        .pixels()
        .iter()
        .zip(stp)
        .map(|(&rgba, stp)| Colour16::from_rgba(rgba).with_stp(stp))
        .collect()
}

fn paint_indexed(
    indices: &mut [u8],
    palette: &mut [u16],
    image: &Image,
) -> Result<Option<Warning>> {
    let colour_at = |index: &u8| {
        Colour16(
            palette
                .get(usize::from(*index))
                .copied()
                .unwrap_or_default(),
        )
    };
    let before: Vec<_> = indices.iter().map(colour_at).collect();
    let mut wanted = wanted_colours(&before, image);
    if wanted == before {
        return Ok(None);
    }
    prefer_existing_entries(&mut wanted, palette);
    let warning = reduce::fit(&mut wanted, palette.len())?;

    let entry_of = assign_entries(&wanted, indices, palette);
    for (index, colour) in indices.iter_mut().zip(wanted) {
        // A palette may hold a colour twice, and other palettes may differ there.
        if palette.get(usize::from(*index)) != Some(&colour.0) {
            *index = entry_of[usize::from(colour.0)].unwrap_or_default();
        }
    }
    Ok(warning)
}

/// A colour that the palette has with only one value of the semi-transparency bit takes that value.
fn prefer_existing_entries(wanted: &mut [Colour16], palette: &[u16]) {
    let mut exists = vec![false; 1 << 16];
    for &colour in palette {
        exists[usize::from(colour)] = true;
    }
    for colour in wanted {
        let twin = colour.with_stp(!colour.stp());
        if !exists[usize::from(colour.0)] && exists[usize::from(twin.0)] {
            *colour = twin;
        }
    }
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

/// Gives each wanted colour an entry, and returns the entry of each colour value. There must be
/// enough entries.
fn assign_entries(wanted: &[Colour16], old_indices: &[u8], palette: &mut [u16]) -> Vec<Option<u8>> {
    let mut entry_of = vec![None; 1 << 16];
    let mut is_taken = vec![false; palette.len()];
    for pass in [Pass::Present, Pass::InPlace, Pass::Anywhere] {
        let mut searched = vec![false; 1 << 16];
        for (colour, &old) in wanted.iter().zip(old_indices) {
            let value = usize::from(colour.0);
            if entry_of[value].is_some() || std::mem::replace(&mut searched[value], true) {
                continue;
            }
            let old = Some(usize::from(old)).filter(|&old| is_taken.get(old) == Some(&false));
            let entry = match pass {
                Pass::Present => old
                    .into_iter()
                    .chain(0..palette.len())
                    .find(|&entry| palette[entry] == colour.0),
                Pass::InPlace => old,
                Pass::Anywhere => is_taken.iter().position(|taken| !taken),
            };
            if let Some(entry) = entry {
                (palette[entry], is_taken[entry], entry_of[value]) =
                    (colour.0, true, Some(entry as u8));
            }
        }
    }
    entry_of
}
