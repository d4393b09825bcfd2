//! What a picture's format cannot store of a new image, and what the image lacks of the old one.

use gamearc_core::{Image, ImageLimit};

use super::{Depth, Picture};
use crate::console::scalar::Colour16;
use crate::error::Result;
use crate::warning::Warning;

const OPAQUE: u8 = 255;

/// The warnings for putting `image` in the place of `old`, drawn with its `palette`th palette.
pub(super) fn losses(old: Picture<'_>, palette: usize, image: &Image) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    let is_grey = old.depth.palette_len().is_some() && old.palette_count() == 0;
    let has_transparency = !is_grey && old.depth != Depth::Direct24;

    let mut to_transparent = 0;
    let mut to_opaque = 0;
    for &pixel in image.pixels() {
        let [.., alpha] = pixel;
        let becomes_transparent =
            has_transparency && Colour16::from_rgba(pixel) == Colour16::TRANSPARENT;
        if becomes_transparent && alpha != 0 {
            to_transparent += 1;
        } else if !becomes_transparent && alpha != OPAQUE {
            to_opaque += 1;
        }
    }
    if to_transparent + to_opaque > 0 {
        warnings.push(Warning::AlphaRounded {
            to_transparent,
            to_opaque,
        });
    }

    if count_with_alpha(image, OPAQUE) == image.pixels().len() {
        // The caller already holds an image of this size, so no limit applies.
        let before = old.to_image_with(palette, ImageLimit::new(u32::MAX))?;
        let count = count_with_alpha(&before, 0);
        if count > 0 {
            warnings.push(Warning::TransparencyLost { count });
        }
    }

    if is_grey {
        let is_coloured = |[red, green, blue, _]: &&[u8; 4]| red != green || green != blue;
        let count = image.pixels().iter().filter(is_coloured).count();
        if count > 0 {
            warnings.push(Warning::StoredAsGrey { count });
        }
    }
    Ok(warnings)
}

fn count_with_alpha(image: &Image, alpha: u8) -> usize {
    image
        .pixels()
        .iter()
        .filter(|pixel| pixel[3] == alpha)
        .count()
}
