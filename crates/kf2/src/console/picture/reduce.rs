//! Fitting a picture's colours into a palette.

use crate::console::scalar::Colour16;
use crate::error::{Error, Result};
use crate::warning::Warning;

/// The length of a table with a place for every colour.
pub(super) const COLOUR_COUNT: usize = 1 << 16;

/// Changes `pixels` until they have at most `limit` different values. Transparent pixels stay
/// transparent.
pub(super) fn fit(pixels: &mut [Colour16], limit: usize) -> Result<Option<Warning>> {
    if count_distinct(pixels.iter().copied()) <= limit {
        return Ok(None);
    }
    let found = count_visibly_distinct(pixels);
    let mut warning = None;
    if found > limit {
        let Some(palette) = quantize(pixels, limit) else {
            return Err(Error::TooManyColours { found, limit });
        };
        if !take_nearest(pixels, &palette) {
            return Err(Error::TooManyColours { found, limit });
        }
        warning = Some(Warning::ColoursReduced { found, limit });
    }
    agree_on_stp(pixels);
    Ok(warning)
}

/// Changes `pixels` until they have at most `free` different values besides the colours in `fixed`.
pub(super) fn fit_beside(
    pixels: &mut [Colour16],
    fixed: &[Colour16],
    free: usize,
) -> Result<Option<Warning>> {
    let mut new_pixels = pixels.to_vec();
    new_pixels.retain(|colour| !fixed.contains(colour));
    if count_distinct(new_pixels.iter().copied()) <= free {
        return Ok(None);
    }

    // A colour that differs from a fixed one only in its semi-transparency bit can do without an
    // entry.
    new_pixels.retain(|colour| !fixed.contains(&colour.with_stp(!colour.stp())));
    let new = count_visibly_distinct(&new_pixels);
    let does_not_fit = Error::SharedPalette { new, free };
    let mut palette = fixed.to_vec();
    let mut warning = None;
    if new <= free {
        palette.extend(distinct(
            new_pixels.iter().map(|colour| colour.with_stp(false)),
        ));
    } else {
        let Some(reduced) = quantize(&new_pixels, free) else {
            return Err(does_not_fit);
        };
        palette.extend(reduced);
        warning = Some(Warning::SharedPalette { new, free });
    }
    if !take_nearest(pixels, &palette) {
        return Err(does_not_fit);
    }
    agree_on_stp(pixels);
    prefer_existing(pixels, fixed);
    Ok(warning)
}

/// Gives a colour the other value of its semi-transparency bit, if `palette` has it only that way.
pub(super) fn prefer_existing(pixels: &mut [Colour16], palette: &[Colour16]) {
    let mut exists = vec![false; COLOUR_COUNT];
    for colour in palette {
        exists[usize::from(colour.0)] = true;
    }
    for colour in pixels {
        let twin = colour.with_stp(!colour.stp());
        if !exists[usize::from(colour.0)] && exists[usize::from(twin.0)] {
            *colour = twin;
        }
    }
}

/// Each colour once, in the order of first appearance.
fn distinct(colours: impl Iterator<Item = Colour16>) -> Vec<Colour16> {
    let mut is_listed = vec![false; COLOUR_COUNT];
    let mut list = Vec::new();
    for colour in colours {
        if !is_listed[usize::from(colour.0)] {
            is_listed[usize::from(colour.0)] = true;
            list.push(colour);
        }
    }
    list
}

fn count_distinct(colours: impl Iterator<Item = Colour16>) -> usize {
    distinct(colours).len()
}

/// Counts colours without regard to the semi-transparency bit.
fn count_visibly_distinct(pixels: &[Colour16]) -> usize {
    count_distinct(pixels.iter().map(|colour| colour.with_stp(false)))
}

/// Gives all pixels of a colour the semi-transparency bit that most of them have, so that it takes
/// one entry.
fn agree_on_stp(pixels: &mut [Colour16]) {
    let key = |colour: Colour16| usize::from(colour.with_stp(false).0);
    let mut votes = vec![0i64; COLOUR_COUNT];
    for &colour in &*pixels {
        votes[key(colour)] += if colour.stp() { 1 } else { -1 };
    }
    for colour in pixels {
        *colour = colour.with_stp(votes[key(*colour)] > 0);
    }
}

/// Gives each pixel the nearest colour of `palette`, with the pixel's own semi-transparency bit.
/// Returns whether that was possible: a pixel never turns from transparent to opaque, or back.
#[must_use]
fn take_nearest(pixels: &mut [Colour16], palette: &[Colour16]) -> bool {
    let mut replacement = vec![Colour16::TRANSPARENT; COLOUR_COUNT];
    for colour in distinct(pixels.iter().copied()) {
        let is_transparent = colour == Colour16::TRANSPARENT;
        let alike = palette
            .iter()
            .filter(|&&entry| (entry == Colour16::TRANSPARENT) == is_transparent);
        let Some(nearest) = alike.min_by_key(|&&entry| distance(entry, colour)) else {
            return false;
        };
        let is_blended = colour.stp() && colour != Colour16::BLACK;
        replacement[usize::from(colour.0)] = nearest.with_stp(is_blended);
    }
    for colour in pixels {
        *colour = replacement[usize::from(colour.0)];
    }
    true
}

/// The square of the distance between two colours.
fn distance(a: Colour16, b: Colour16) -> u32 {
    let channels = a.to_rgba().into_iter().zip(b.to_rgba());
    channels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

/// Chooses at most `limit` colours to represent `pixels`. Transparency comes first if they have
/// any.
///
/// This is Wu's method. Nothing is dithered, since most pictures that get replaced are text.
#[cfg(feature = "quantize")]
fn quantize(pixels: &[Colour16], limit: usize) -> Option<Vec<Colour16>> {
    use quantette::PaletteSize;
    use quantette::deps::palette::Srgb;
    use quantette::wu::{BinnerU8x3, WuU8x3};

    let mut palette = Vec::new();
    if limit > 0 && pixels.contains(&Colour16::TRANSPARENT) {
        palette.push(Colour16::TRANSPARENT);
    }
    if palette.len() == limit {
        return Some(palette);
    }

    let mut opaque = Vec::<Srgb<u8>>::new();
    for &colour in pixels {
        if colour != Colour16::TRANSPARENT {
            let [red, green, blue, _] = colour.to_rgba();
            opaque.push([red, green, blue].into());
        }
    }
    // One bin for each colour that the console has.
    let bins = BinnerU8x3::<32, 32, 32>::new();
    let size = PaletteSize::try_from_usize(limit - palette.len())?;
    for mean in WuU8x3::run_slice(&opaque, bins).ok()?.palette(size) {
        palette.push(Colour16::from_rgba([mean.red, mean.green, mean.blue, 255]));
    }
    Some(palette)
}

#[cfg(not(feature = "quantize"))]
fn quantize(_: &[Colour16], _: usize) -> Option<Vec<Colour16>> {
    None
}
