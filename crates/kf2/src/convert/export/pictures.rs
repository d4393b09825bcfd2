//! Pictures as PNG.

use gamearc_core::ImageLimit;

use super::naming::Destination;
use super::products::{NewFile, Product, Products};
use crate::console::picture::{Depth, Picture, Tim};
use crate::convert::import::Fingerprint;
use crate::convert::names::PictureName;
use crate::error::Result;
use crate::game::rtim::Rtim;
use crate::game::walk::ItemPath;
use crate::warning::Warning;

/// A palette takes 32 bytes and gives a whole picture, so without a limit a small file could fill a
/// disk.
const MOST_PALETTES: usize = 64;

/// How many PNGs a picture gives: one for each of its first palettes.
pub(crate) fn exported_palettes(picture: Picture<'_>) -> usize {
    picture.palette_count().clamp(1, MOST_PALETTES)
}

/// Exports a TIM as the `number`th picture of the file at `named_after`.
pub(super) fn export_tim(
    products: &mut Products,
    file: &[u8],
    named_after: &ItemPath,
    number: usize,
) -> Result<()> {
    let tim = Tim::parse_truncated(file)?;
    export_picture(products, named_after, number, tim.picture())
}

pub(super) fn export_rtim(products: &mut Products, file: &[u8]) -> Result<()> {
    let rtim = Rtim::parse(file)?;
    let named_after = products.item.clone();
    for (number, picture) in rtim.pictures().enumerate() {
        export_picture(products, &named_after, number, picture)?;
    }
    Ok(())
}

/// Writes a PNG for each palette of the `number`th picture of the file at `named_after`.
fn export_picture(
    products: &mut Products,
    named_after: &ItemPath,
    number: usize,
    picture: Picture<'_>,
) -> Result<()> {
    if picture.width() == 0 || picture.height() == 0 || picture.depth() == Depth::Mixed {
        products.warn(Warning::NoPicture);
        return Ok(());
    }
    let count = picture.palette_count();
    let exported = exported_palettes(picture);
    if exported < count {
        products.warn(Warning::SkippedPalettes { count, exported });
    }
    for palette in 0..exported {
        let image = picture.to_image_with(palette, ImageLimit::default())?;
        let name = PictureName {
            picture: number,
            palette,
        };
        products.list.push(Product::File(NewFile {
            destination: Destination::named_after(named_after, &name.ending()),
            bytes: image.to_png()?,
            fingerprint: Fingerprint::of_image(image),
        }));
    }
    Ok(())
}
