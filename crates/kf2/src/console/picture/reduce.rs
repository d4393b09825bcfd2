//! Fitting a picture's colours into a palette.

use crate::console::scalar::Colour16;
use crate::error::{Error, Result};
use crate::warning::Warning;

/// Changes `pixels` until they have at most `limit` different values. Transparent pixels stay
/// transparent.
pub(super) fn fit(pixels: &mut [Colour16], limit: usize) -> Result<Option<Warning>> {
    if distinct(pixels.iter().copied()) <= limit {
        return Ok(None);
    }
    let found = distinct(pixels.iter().map(|colour| colour.with_stp(false)));
    if found > limit {
        let opaque_limit = limit - usize::from(pixels.contains(&Colour16::TRANSPARENT));
        quantize(pixels, opaque_limit).ok_or(Error::TooManyColours { found, limit })?;
    }
    agree_on_stp(pixels);
    Ok((found > limit).then_some(Warning::ColoursReduced { found, limit }))
}

fn distinct(colours: impl Iterator<Item = Colour16>) -> usize {
    let mut seen = vec![false; 1 << 16];
    colours
        .filter(|colour| !std::mem::replace(&mut seen[usize::from(colour.0)], true))
        .count()
}

/// Gives all pixels of a colour the semi-transparency bit that most of them have, so that it takes
/// one entry.
fn agree_on_stp(pixels: &mut [Colour16]) {
    let key = |colour: Colour16| usize::from(colour.with_stp(false).0);
    let mut votes = vec![0i64; 1 << 16];
    for &colour in &*pixels {
        votes[key(colour)] += if colour.stp() { 1 } else { -1 };
    }
    for colour in pixels {
        *colour = colour.with_stp(votes[key(*colour)] > 0);
    }
}

/// Wu's method, without dithering: most pictures that get replaced are text.
#[cfg(feature = "quantize")]
fn quantize(pixels: &mut [Colour16], limit: usize) -> Option<()> {
    use quantette::PaletteSize;
    use quantette::deps::palette::Srgb;
    use quantette::wu::{BinnerU8x3, WuU8x3};

    let rgb = |colour: Colour16| {
        let [red, green, blue, _] = colour.to_rgba();
        [red, green, blue]
    };
    let opaque = pixels
        .iter()
        .filter(|&&colour| colour != Colour16::TRANSPARENT);
    let opaque: Vec<Srgb<u8>> = opaque.map(|&colour| rgb(colour).into()).collect();
    // One bin for each colour that the console has.
    let bins = BinnerU8x3::<32, 32, 32>::new();
    let means = WuU8x3::run_slice(&opaque, bins)
        .ok()?
        .palette(PaletteSize::try_from_usize(limit)?);
    let palette: Vec<_> = means
        .iter()
        .map(|mean| Colour16::from_rgba([mean.red, mean.green, mean.blue, 255]))
        .collect();

    let distance = |a, b| {
        rgb(a)
            .into_iter()
            .zip(rgb(b))
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum::<u32>()
    };
    let mut nearest = vec![None; 1 << 16];
    for colour in pixels
        .iter_mut()
        .filter(|colour| **colour != Colour16::TRANSPARENT)
    {
        let known = &mut nearest[usize::from(colour.0)];
        *known = known.or_else(|| {
            palette
                .iter()
                .copied()
                .min_by_key(|&entry| distance(entry, *colour))
        });
        *colour = (*known)?.with_stp(colour.stp() && *colour != Colour16::BLACK);
    }
    Some(())
}

#[cfg(not(feature = "quantize"))]
fn quantize(_: &mut [Colour16], _: usize) -> Option<()> {
    None
}
